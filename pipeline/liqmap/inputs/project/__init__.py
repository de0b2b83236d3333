"""The project file, liqmap.toml."""
