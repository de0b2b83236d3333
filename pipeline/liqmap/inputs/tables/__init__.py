"""The one reader of tables, for logs, corrections, places and observations. A kind adds its columns."""
