"""Boring logs: each format's reader gives a `Log`, and `assembly` makes one set of borings of them."""
