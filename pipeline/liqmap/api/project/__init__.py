"""What is read from a project's own files and inputs, and what is changed in them."""
