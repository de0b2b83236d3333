"""Boring logs typed into CSV or Excel."""
