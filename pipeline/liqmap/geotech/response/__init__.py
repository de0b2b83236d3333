"""Detailed prediction: a record sent up through the soil column of a boring."""
