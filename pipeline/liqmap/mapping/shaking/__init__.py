"""The earthquake of a scenario, in one form whatever it was made from."""
