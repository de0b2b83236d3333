"""Each form: its fields as the project has them, and what was typed as changes to the project."""
