"""One boring: its log, its ground, FL and what follows from it. It knows no file and no map."""
