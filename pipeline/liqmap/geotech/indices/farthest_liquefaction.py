"""How far from an epicentre liquefaction has been seen."""

LEAST_MAGNITUDE = 6.0


def radius_km(magnitude: float) -> float:
    """log R = 0.77 M − 3.6, for M of 6 or more."""
    return float(10 ** (0.77 * magnitude - 3.6))
