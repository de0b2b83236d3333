"""The fitted model of one mapped quantity: what is pinned, so that a new log acts only near itself.

√value = trend(landform, the landform around, the region) + scale × (a field with the covariance of `kriging`)
"""

from collections.abc import Sequence

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from liqmap.base.arrays import Floats
from liqmap.mapping.screening.context import CONTEXT_NAMES
from liqmap.mapping.screening.units import Unit
from liqmap.mapping.surface.kriging import Covariance
from liqmap.mapping.surface.regional import regional_levels
from liqmap.mapping.surface.sites import Sites

# Variances, in units of scale², of what may differ between landforms before any boring is seen.
# They are small, since borings lie in clusters and a cluster easily passes for the effect of its landform.
_LANDFORM_PRIOR = 0.03
_TERM_PRIORS = {"mean": 1e4, "low": 1.0, "high": 0.03, "height_around": 0.3}
_AROUND_PRIOR = 0.05
_UNDRILLED_VARIANCE = 0.1  # added to the range on a landform with no boring


class Rung(BaseModel):
    """The trend at one level of shaking."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    scale: float = Field(gt=0)
    terms: dict[str, float]  # `landform:<key>`, `region:<node>` and `term_priors`; one that is absent is 0
    mean: float
    landform_means: dict[str, float]  # of the values themselves: the simple estimator's


class SurfaceModel(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    borings: int = Field(gt=0)
    default_covariance: bool  # too few borings to fit one
    covariance: dict[str, float]
    landform_counts: dict[str, int]
    rungs: list[Rung] = Field(min_length=1)
    # Of the estimate, the part that is taken by inverse distance. Older models have none.
    idw_share: float = Field(default=0, ge=0, le=1, exclude_if=lambda share: not share)

    @property
    def kernel(self) -> Covariance:
        return Covariance(**self.covariance)

    def trend(self, sites: Sites) -> Floats:
        """A row a site, a column a rung."""
        names = list(term_priors(sites.units))
        coefficients = np.array([[rung.terms.get(name, 0.0) for rung in self.rungs] for name in names])
        by_unit = _unit_terms(sites.units) @ coefficients[len(CONTEXT_NAMES) :]
        around = (sites.context[:, [row]] * coefficients[row] for row in range(len(CONTEXT_NAMES)))
        regional = regional_levels(sites.points, [rung.terms for rung in self.rungs])
        return np.asarray(sum(around, by_unit[sites.unit] + regional))

    def trend_variance(self, sites: Sites) -> Floats:
        """A landform with few borings has a doubtful mean, which widens the range there."""
        counts = np.array([self.landform_counts.get(unit.key, 0) for unit in sites.units])
        return np.asarray(1 / (1 / _UNDRILLED_VARIANCE + counts))[sites.unit]


def term_priors(units: Sequence[Unit]) -> dict[str, float]:
    """The trend's terms, in the order of `design_matrix`, with their prior variances."""
    names = [*(f"{name}_around" for name in CONTEXT_NAMES), "mean", "low", "high"]
    priors = {name: _TERM_PRIORS.get(name, _AROUND_PRIOR) for name in names}
    return priors | {f"landform:{unit.key}": _LANDFORM_PRIOR for unit in units}


def design_matrix(sites: Sites) -> Floats:
    return np.column_stack([sites.context, _unit_terms(sites.units)[sites.unit]])


def _unit_terms(units: Sequence[Unit]) -> Floats:
    """A landform with no boring takes the mean of its screening class, never that of the hills."""
    classes = [[1, unit.susceptibility == "low", unit.susceptibility == "high"] for unit in units]
    return np.column_stack([np.array(classes, dtype=float), np.eye(len(units))])
