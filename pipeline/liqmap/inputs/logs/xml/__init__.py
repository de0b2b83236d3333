"""Boring exchange XML and the lab results of electronic deliveries."""
