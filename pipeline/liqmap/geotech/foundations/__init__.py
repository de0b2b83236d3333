"""A single pile in ground that liquefies: a beam on springs, moved by the ground or pressed by its flow."""
