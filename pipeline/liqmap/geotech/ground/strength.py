"""The unconfined strength qu, where a layer has a sample that gives it."""

from collections.abc import Iterator

import numpy as np

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.base.findings import Finding
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.ground.depth_search import nearest
from liqmap.geotech.ground.soils import FINE_SOILS
from liqmap.geotech.ground.strata import sample_depths_m

VERY_SOFT_DEPTH_M, _VERY_SOFT_KPA = 3.0, 20.0


def unconfined_strength_kpa(columns: Columns, layer: Ints, depth_m: Floats) -> Floats:
    """qu of the nearest sample in the same layer, or NaN."""
    own_layer, own_depth_m, qu_kpa = _samples(columns)
    return np.append(qu_kpa, np.nan)[nearest(own_layer, own_depth_m, layer, depth_m)]


def mean_strength_kpa(columns: Columns) -> Floats:
    """The mean qu of each layer, or NaN."""
    layer, _, qu_kpa = _samples(columns)
    count = np.bincount(layer, minlength=len(columns.strata.boring))
    return np.where(count > 0, np.bincount(layer, qu_kpa, len(count)) / np.maximum(count, 1), np.nan)


def is_very_soft(columns: Columns, layer: Ints, depth_m: Floats) -> Bools:
    """As the highway code defines it: clay or silt within 3 m of the surface, with qu of 20 kPa or less."""
    shallow_clay = np.isin(columns.strata.soil[layer], FINE_SOILS) & (depth_m <= VERY_SOFT_DEPTH_M)
    return np.asarray(shallow_clay & (unconfined_strength_kpa(columns, layer, depth_m) <= _VERY_SOFT_KPA))


def strength_findings(columns: Columns) -> Iterator[Finding]:
    """Asks for qu where N suggests very soft clay, since only qu can establish it."""
    slices = columns.slices
    soft = (slices.n_value < 1) & (slices.depth_m <= VERY_SOFT_DEPTH_M) & np.isin(columns.soil, FINE_SOILS)
    unknown = np.isnan(unconfined_strength_kpa(columns, slices.layer, slices.depth_m))
    return columns.findings_at(soft & unknown, "info", "qu_missing")


def _samples(columns: Columns) -> tuple[Ints, Floats, Floats]:
    """The layer, depth and qu of each sample that has a qu."""
    samples = columns.logs.samples
    known = samples["qu_kpa"].notna().to_numpy()
    depth_m = sample_depths_m(samples)[known]
    layer = columns.strata.at(samples["boring"].to_numpy()[known], depth_m)
    return layer, depth_m, samples["qu_kpa"].to_numpy()[known]
