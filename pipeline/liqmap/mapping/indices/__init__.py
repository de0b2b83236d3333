"""The indices that can be mapped. `definitions` says all that is particular to each."""
