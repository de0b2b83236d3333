"""Files to typed values: the project file, logs, layers, places and records."""
