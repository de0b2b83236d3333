"""What can be mapped. Each is interpolated as its square root, which keeps it from going negative."""

from dataclasses import dataclass
from math import inf
from typing import Literal

from liqmap.geotech.indices.housing_rank import RANKS
from liqmap.geotech.indices.potential import MOST_THRESHOLD_GAL

MappedIndex = Literal["settlement_cm", "dcy_cm", "h1_m", "rank", "pga_pl5_gal", "pga_pl15_gal"]


@dataclass(frozen=True)
class Quantity:
    name: str
    usual_spread: float  # of its root over the Fukui plain: what a town with few borings starts from
    most: float = inf
    more_is_safer: bool = False


PL = Quantity("pl", 1.9, most=100)
# Firmer ground is taken as this. N alone never gives more than 295 m/s.
AVS30 = Quantity("avs30_m_s", 1.7, most=400, more_is_safer=True)
QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        PL,
        Quantity("settlement_cm", 2.2),
        Quantity("dcy_cm", 1.4),
        Quantity("flow_thickness_m", 1.1, most=20),
        Quantity("h1_m", 1.3, most=20, more_is_safer=True),
        Quantity("rank", 0.9, most=len(RANKS) - 1),
        Quantity("pga_pl5_gal", 13, most=MOST_THRESHOLD_GAL, more_is_safer=True),
        Quantity("pga_pl15_gal", 13, most=MOST_THRESHOLD_GAL, more_is_safer=True),
    )
}
