"""The N that a screw weight sounding stands for."""


def converted_n(wsw_kn: float, nsw: float, soil: str) -> float:
    """Inada (1960). A soil that is neither sandy nor clayey takes the lower of the two."""
    sandy = 2 * wsw_kn + 0.067 * nsw
    clayey = 3 * wsw_kn + 0.050 * nsw
    if soil in ("sand", "gravel"):
        return sandy
    return clayey if soil in ("silt", "clay", "organic") else min(sandy, clayey)
