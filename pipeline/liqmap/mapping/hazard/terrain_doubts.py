"""Where the borings contradict the terrain model, or the screening that rests on it or on a coarse layer."""

from collections.abc import Iterator

import numpy as np

from liqmap.base.arrays import Bools, Floats
from liqmap.base.findings import PROJECT_FILE, Finding
from liqmap.mapping.hazard.study_area import StudyArea
from liqmap.mapping.screening.cover import Points, Role
from liqmap.mapping.screening.screen import Terrain

_FAR_OFF_M = 15
_LEAST_COLLARS = 3


def collar_findings(area: StudyArea, points: Floats, collar_m: Floats) -> Iterator[Finding]:
    """A model in the wrong unit makes a plain steep, and only the collar heights can show that."""
    if area.terrain.relief is None:
        return
    off_m = np.abs(area.terrain.relief.at(points) - collar_m)
    off_m = off_m[~np.isnan(off_m)]
    if len(off_m) >= _LEAST_COLLARS and (usual_m := np.median(off_m)) > _FAR_OFF_M:
        details = {"count": len(off_m), "off_m": f"{usual_m:.0f}"}
        yield Finding(PROJECT_FILE, None, "warning", "elevation_off_collars", details)


def lacks_fine_landform(terrain: Terrain, points: Floats) -> Bools:
    """Whether what is known of the ground could only come from a coarse layer or the slope."""
    if terrain.relief is None and not (terrain.cover.role == Role.COARSE).any():
        return np.zeros(len(points), dtype=bool)
    fine = terrain.cover.polygons[terrain.cover.role != Role.COARSE]
    return np.asarray(Points(points).highest(fine, np.ones(len(fine), dtype=int)) == 0)
