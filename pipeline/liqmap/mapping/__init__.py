"""Borings to cells. It opens no file, and knows no cache or worker."""
