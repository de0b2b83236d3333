"""From values at borings to grids: interpolate, validate, classify."""
