"""Cone penetration tests (CPT): from a table or the USGS text form, to a log whose tests are its readings."""
