"""Turns logs into soil columns: fills the gaps, and marks each value that was assumed."""
