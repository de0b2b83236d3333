"""Whether the ground can be as a log says. Readers check form; this checks sense, whatever the format."""
