"""From the blows and penetration of a standard penetration test to its N value."""

REFUSAL_N = 300.0
STANDARD_CM = 30.0


def n_value(blows: float, penetration_cm: float) -> float:
    """Blows scaled to 30 cm. No blows is the loosest soil there is; no penetration is refusal."""
    if blows == 0:
        return 0.0
    return min(blows * STANDARD_CM / penetration_cm, REFUSAL_N) if penetration_cm else REFUSAL_N
