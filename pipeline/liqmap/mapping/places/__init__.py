"""What a resident finds a home by: streets, names, addresses and shelters."""
