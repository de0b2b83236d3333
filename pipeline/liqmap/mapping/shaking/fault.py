"""A fault's plane, and the distance to it."""

from itertools import pairwise
from math import cos, radians, sin
from typing import Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from liqmap.base.arrays import Floats
from liqmap.base.errors import UsageError
from liqmap.base.grid import Grid

FaultKind = Literal["crustal", "interplate", "intraplate"]
_SHORTEST_DEGREES = 0.005  # about 500 m


class Fault(BaseModel):
    """[scenario.fault]. Each leg of the trace is the top edge of a rectangle that dips to its right."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    kind: FaultKind
    moment_magnitude: float = Field(ge=5, le=9.5)
    trace: list[tuple[float, float]] = Field(max_length=200)
    top_km: float = Field(ge=0, le=150)
    width_km: float = Field(gt=0, le=300)
    dip_deg: float = Field(default=90, ge=2, le=90)  # less is surely in radians

    @property
    def source_depth_km(self) -> float:
        """Of the plane's centre."""
        return self.top_km + self.width_km / 2 * sin(radians(self.dip_deg))

    def length_km(self, grid: Grid) -> float:
        legs = np.diff(grid.project(*np.array(self.trace).T), axis=0)
        return float(np.hypot(*legs.T).sum() / 1000)

    def check_trace(self) -> None:
        for lon, lat in self.trace:
            if not is_near_japan(lon, lat):
                raise UsageError(
                    "trace_swapped" if is_near_japan(lat, lon) else "trace_outside", lon=lon, lat=lat
                )
        if len(self.trace) < 2 or np.ptp(self.trace, axis=0).max() < _SHORTEST_DEGREES:
            raise UsageError("trace_without_length")

    def distance_km(self, grid: Grid) -> Floats:
        """From the surface at each cell's centre to the nearest point of the plane."""
        size_km, dip = grid.cell_size_m / 1000, radians(self.dip_deg)
        east = grid.west / 1000 + (np.arange(grid.columns) + 0.5) * size_km
        north = grid.north / 1000 - (np.arange(grid.rows)[:, None] + 0.5) * size_km
        nearest = np.full(grid.shape, np.inf)
        for start, end in pairwise(grid.project(*np.array(self.trace).T) / 1000):
            if not (length := np.hypot(*(end - start))):
                continue
            (to_east, to_north), x, y = (end - start) / length, east - start[0], north - start[1]
            along, right = x * to_east + y * to_north, x * to_north - y * to_east
            down_dip = np.clip(right * cos(dip) - self.top_km * sin(dip), 0, self.width_km)
            squared = (
                (along - np.clip(along, 0, length)) ** 2
                + (right - down_dip * cos(dip)) ** 2
                + (self.top_km + down_dip * sin(dip)) ** 2
            )
            nearest = np.minimum(nearest, squared)
        return np.asarray(np.sqrt(nearest))


def is_near_japan(lon: float, lat: float) -> bool:
    return 110 <= lon <= 170 and 10 <= lat <= 60
