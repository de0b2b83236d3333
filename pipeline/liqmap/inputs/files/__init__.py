"""Whatever a file holds: finding and opening it, its rows, and values as people type them."""
