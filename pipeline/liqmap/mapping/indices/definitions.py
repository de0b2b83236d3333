"""Each index that can be mapped, defined once. To map another, add it to `INDICES` and give it a title."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from liqmap.base.arrays import Floats
from liqmap.geotech.indices.calculation import Calculation
from liqmap.geotech.indices.housing_rank import RANKS, rank_number
from liqmap.geotech.indices.potential import MOST_THRESHOLD_GAL, PL_LIMITS
from liqmap.geotech.methods.triggering import Index
from liqmap.mapping.indices import measures
from liqmap.mapping.indices.measures import ACCELERATIONS_GAL, Measure, Reader, result
from liqmap.mapping.surface import quantities
from liqmap.mapping.surface.quantities import Quantity

# Each measure by its name, with a row a boring and the rungs of the shaking last. PL is always among them.
Measured = Mapping[str, Floats]


@dataclass(frozen=True)
class MappedIndex:
    quantity: Quantity  # its name, its unsafe direction, and the steps that it is shown and validated in
    read: Reader  # a boring's own value
    measures: tuple[Measure, ...]  # what is completed under a short hole
    of_completed: Callable[[Floats, Measured], Floats]  # from the own value and the completed measures
    unit: str = ""
    labels: tuple[str, ...] = ()  # of its steps, where it is a scale of grades and not a number
    needs: Index = Index.PL  # what the method must give
    reaches_pl: float | None = None  # for an acceleration, the PL that it brings about
    # Taking off an embankment never makes an index safer than the hole's own: the bank may be loose fill
    # under water. PL makes an exception of an estimated level, which would flood the bank.
    floor_needs_read_level: bool = False

    @property
    def name(self) -> str:
        return self.quantity.name

    def worse(self, first: Floats, second: Floats) -> Floats:
        return np.asarray((np.minimum if self.quantity.more_is_safer else np.maximum)(first, second))

    def in_step_with_pl(self, values: NDArray[Any], pl: NDArray[Any], pga_gal: NDArray[Any]) -> NDArray[Any]:
        """Ground whose PL is above a limit cannot need stronger shaking to reach it, nor the reverse."""
        if self.reaches_pl is None:
            return values
        bounded = np.where(pl > self.reaches_pl, np.minimum(values, pga_gal), np.maximum(values, pga_gal))
        return np.where(np.isnan(pga_gal), values, bounded).astype(values.dtype)


def _measured(measure: Measure, quantity: Quantity, **rest: Any) -> MappedIndex:
    """An index that is itself a measure."""
    return MappedIndex(quantity, measure.whole, (measure,), lambda _, done: done[measure.name], **rest)


def _acceleration_for(pl: float) -> MappedIndex:
    name = f"pga_pl{pl:g}_gal"
    return MappedIndex(
        Quantity(name, (200, 300, 400, 600), 13, most=MOST_THRESHOLD_GAL, more_is_safer=True),
        lambda calculation: np.nan_to_num(result(name)(calculation), nan=MOST_THRESHOLD_GAL),
        (measures.PL_BY_ACCELERATION,),
        partial(_crossing_gal, pl),
        unit=" gal",
        reaches_pl=pl,
        floor_needs_read_level=True,
    )


def _crossing_gal(pl: float, own_gal: Floats, done: Measured) -> Floats:
    """Where the completed PL passes `pl`. Between two accelerations it is linear in 1/PGA."""
    curve = done[measures.PL_BY_ACCELERATION.name]
    upper = np.clip((curve <= pl).sum(axis=1, keepdims=True), 1, len(ACCELERATIONS_GAL) - 1)
    (pl_at, pl_before) = (np.take_along_axis(curve, place, axis=1) for place in (upper, upper - 1))
    share = np.clip((pl - pl_before) / np.maximum(pl_at - pl_before, 1e-9), 0, 1)
    inverse = (1 - share) / ACCELERATIONS_GAL[upper - 1] + share / ACCELERATIONS_GAL[upper]
    return np.asarray(np.minimum(own_gal, 1 / inverse[:, 0]))


def _rank_number(calculation: Calculation) -> Floats:
    return np.array([np.nan if rank is None else RANKS.index(rank) for rank in result("rank")(calculation)])


def _completed_rank(own: Floats, done: Measured) -> Floats:
    return rank_number(done["h1_m"], np.maximum(done["pl"], done["dcy_cm"]), done["rank_stage"] == 1)


_CENTIMETRES = (5, 10, 20, 40)
PL = _measured(measures.PL, quantities.PL, floor_needs_read_level=True)
RANK = MappedIndex(
    Quantity("rank", (0.5, 1.5, 2.5, 3.5), 0.9, most=len(RANKS) - 1),
    _rank_number,
    (measures.CRUST, measures.DCY, measures.RANK_STAGE),
    _completed_rank,
    labels=RANKS,
    needs=Index.RANK,
)
FLOW_THICKNESS = _measured(
    measures.FLOW_THICKNESS, Quantity("flow_thickness_m", (1, 2.5, 5, 10), 1.1, most=20), unit=" m"
)
INDICES = {
    index.name: index
    for index in (
        PL,
        _measured(measures.SETTLEMENT, Quantity("settlement_cm", _CENTIMETRES, 2.2), unit=" cm"),
        _measured(measures.DCY, Quantity("dcy_cm", _CENTIMETRES, 1.4), unit=" cm", needs=Index.DCY),
        _measured(
            measures.CRUST, Quantity("h1_m", (2, 3, 5, 10), 1.3, most=20, more_is_safer=True), unit=" m"
        ),
        RANK,
        *map(_acceleration_for, PL_LIMITS[1:]),
        FLOW_THICKNESS,
    )
}
# What a scenario may list in `maps`. PL is always mapped, and the thickness that flows wherever walls are.
CHOICES = tuple(name for name in INDICES if name not in (PL.name, FLOW_THICKNESS.name))
