"""The public Python names, and all else that the command line and the app may call."""
