"""The only code that knows output formats: results in; rasters, vectors, pages and reports out."""
