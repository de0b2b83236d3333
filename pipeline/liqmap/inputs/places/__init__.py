"""The layers by which a resident finds a home: the base map, addresses and shelters."""
