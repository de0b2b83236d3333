"""What a surface is made of. Each is interpolated as its square root, which keeps it from going negative."""

from dataclasses import dataclass
from math import inf

from liqmap.geotech.indices.potential import PL_LIMITS


@dataclass(frozen=True)
class Quantity:
    name: str
    limits: tuple[float, ...]  # the upper limit of each step of its legend but the last
    usual_spread: float  # of its root over the Fukui plain: what a town with few borings starts from
    most: float = inf
    more_is_safer: bool = False


PL = Quantity("pl", PL_LIMITS, 1.9, most=100)
