"""Places to estimate at, and the borings to estimate from."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from liqmap.base.arrays import Bools, Floats, Ints, Texts
from liqmap.mapping.screening.units import Unit


@dataclass(frozen=True)
class Sites:
    """Cells or borings. Where shaking varies, values are known at each rung of a ladder of accelerations."""

    units: list[Unit]
    points: Floats  # rows of (easting, northing)
    unit: Ints  # a place in `units`
    context: Floats  # rows of the shares of the ground around: see `screening.context`
    rung: Floats  # the site's own shaking as a place on the ladder; 0 where shaking is uniform

    def __len__(self) -> int:
        return len(self.points)

    def take(self, rows: Ints | Bools) -> "Sites":
        return Sites(self.units, self.points[rows], self.unit[rows], self.context[rows], self.rung[rows])

    @property
    def keys(self) -> Texts:
        return np.array([unit.key for unit in self.units], dtype=object)[self.unit]

    @property
    def on_low_landform(self) -> Bools:
        return np.array([unit.susceptibility == "low" for unit in self.units], dtype=bool)[self.unit]

    def at_own_rung(self, by_rung: Floats) -> Floats:
        """From a row of values for each site, the value at its own shaking."""
        rows, lower = np.arange(len(self)), self.rung.astype(int)
        below, above = by_rung[rows, lower], by_rung[rows, np.minimum(lower + 1, by_rung.shape[1] - 1)]
        return np.asarray(below + (self.rung - lower) * (above - below))


@dataclass(frozen=True)
class Observations:
    sites: Sites
    values: Floats  # a row a boring, a column a rung
    extra_variance: Floats  # added error variance, as a multiple of the kriging nugget
    supports: Bools  # whether the ground around it counts as assessed
    shallow: Bools | None = None  # whether it ends too high up to show that ground is good
    assumed_variance: Floats | None = None  # of its √PL, for the soil that was assumed in it

    @property
    def supports_any_class(self) -> Bools:
        """Whether it is deep enough to support a low class as well as a high one."""
        return self.supports if self.shallow is None else self.supports & ~self.shallow

    def __len__(self) -> int:
        return len(self.sites)

    def take(self, rows: Ints | Bools) -> "Observations":
        parts = {name: part[rows] for name, part in vars(self).items() if isinstance(part, np.ndarray)}
        return Observations(self.sites.take(rows), **parts)


def untied(points: Floats, ids: Iterable[str]) -> Floats:
    """Each point moved under a millimetre by its id, so that "the nearest" never depends on their order."""
    hashes = np.array([zlib.crc32(name.encode()) for name in ids], dtype=np.int64)
    return np.asarray(points + np.column_stack(np.divmod(hashes, 2**16)) / 2**16 * 5e-4)
