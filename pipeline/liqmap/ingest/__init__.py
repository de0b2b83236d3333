"""The only code that knows input formats: files in; tables of logs, landform and findings out."""
