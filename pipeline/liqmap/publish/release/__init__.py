"""A release: its manifest, and reading, comparing and querying what lies in its folder."""
