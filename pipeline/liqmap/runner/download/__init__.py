"""GSI's tiles, saved as layers of a project. This is the only code that uses the network."""
