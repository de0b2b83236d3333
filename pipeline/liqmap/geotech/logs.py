"""Boring logs as tables: the form in which they leave their readers, many at once."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from liqmap.base.arrays import Bools, Ints
from liqmap.base.findings import Finding, Level
from liqmap.base.tables import table_of

SAMPLE_PROPERTIES = (
    *("fines_pct", "clay_pct", "plasticity_index", "d50_mm", "d10_mm", "wet_density_g_cm3"),
    "cyclic_strength_ratio",  # from cyclic triaxial tests, at 20 cycles
    "qu_kpa",
)

SCHEMA: dict[str, dict[str, Any]] = {
    "borings": {
        "id": object,
        "name": object,
        "source": object,
        "format": object,  # xml, table or usgs
        "kind": object,  # spt, sws or cpt
        "delivery": object,  # the key on which a delivery's lab results join, or ""
        "lon": float,
        "lat": float,
        "lon_if_swapped": float,  # for plane coordinates: where the boring lies if X and Y were swapped
        "lat_if_swapped": float,
        "elevation_m": float,
        "depth_m": float,
        "corrected": object,  # what the corrections file changed, or ""
        "embankment_m": float,  # of the log's top: set by the corrections file, or else by a map run
        "embankment_load": float,  # the share of its weight that has raised N, as a map run finds it
    },
    "layers": {
        "boring": np.int64,
        "top_m": float,
        "bottom_m": float,
        "name": object,
        "soil": object,
        "group": object,  # the row of soils.csv that holds its default properties
        "fill": bool,
        "material_assumed": bool,
        "old": bool,  # Pleistocene or older
        "unit_weight_kn_m3": float,
        "submerged_unit_weight_kn_m3": float,
        "mean_n_value": float,
        "saturated_unit_weight_kn_m3": float,  # below the water table, where it differs
        "passive_coefficient": float,
    },
    "tests": {
        "boring": np.int64,
        "depth_m": float,
        "n_value": float,
        "blows": float,
        "penetration_cm": float,
        "wsw_kn": float,
        "nsw": float,
        "qc_mpa": float,
        "fs_kpa": float,
        "u2_kpa": float,
    },
    "samples": {"boring": np.int64, "top_m": float, "bottom_m": float}
    | dict.fromkeys(SAMPLE_PROPERTIES, float),
    # kind: level, mud, zero (an unflagged 0), dry or corrected
    "water": {"boring": np.int64, "depth_m": float, "kind": object},
    "velocities": {"boring": np.int64, "top_m": float, "bottom_m": float, "vs_m_s": float},  # PS logging
}
# The most fines that pass for each name. Measured values stray far from the names that drillers give.
_MOST_FINES_PCT = {
    **dict.fromkeys(("sand", "gravel"), 50.0),
    **dict.fromkeys(("sand_some_fines", "gravel_some_fines"), 65.0),
    **dict.fromkeys(("sand_much_fines", "gravel_much_fines"), 80.0),
}
_PARTS = tuple(name for name in SCHEMA if name != "borings")
# Stored logs may lack these columns, and a log that leaves them empty keeps the digest that it had without.
LATER_COLUMNS = frozenset(
    {"saturated_unit_weight_kn_m3", "passive_coefficient", "qc_mpa", "fs_kpa", "u2_kpa", "qu_kpa"}
    | {"embankment_m", "embankment_load"}
)


@dataclass(frozen=True)
class Logs:
    """Borings and their parts. A part is sorted by its `boring` column, a row number in `borings`."""

    borings: pd.DataFrame
    layers: pd.DataFrame
    tests: pd.DataFrame
    samples: pd.DataFrame
    water: pd.DataFrame
    velocities: pd.DataFrame

    def __len__(self) -> int:
        return len(self.borings)

    @classmethod
    def from_rows(cls, rows: Mapping[str, Sequence[Sequence[object]]]) -> "Logs":
        return cls(**{name: table_of(schema, rows.get(name, ())) for name, schema in SCHEMA.items()})

    @classmethod
    def concat(cls, batches: Sequence["Logs"]) -> "Logs":
        if len(batches) <= 1:
            return batches[0] if batches else cls.from_rows({})
        sizes = [len(batch) for batch in batches]
        tables = {"borings": pd.concat([batch.borings for batch in batches], ignore_index=True)}
        for name in _PARTS:
            tables[name] = joined_part([getattr(batch, name) for batch in batches], sizes)
        return cls(**tables)

    @classmethod
    def from_tables(cls, tables: Mapping[str, pd.DataFrame]) -> "Logs":
        """`tables` may come from an earlier version, and lack the later columns."""

        def whole(name: str) -> pd.DataFrame:
            lacking = [column for column in SCHEMA[name] if column in LATER_COLUMNS - {*tables[name]}]
            return tables[name].assign(**dict.fromkeys(lacking, np.nan))

        return cls(**{name: whole(name) for name in SCHEMA})

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: getattr(self, name) for name in SCHEMA}

    def take(self, rows: Ints | Bools) -> "Logs":
        """The chosen borings, in the order given."""
        chosen = np.arange(len(self))[rows]
        tables = {"borings": self.borings.iloc[chosen].reset_index(drop=True)}
        for name in _PARTS:
            part = getattr(self, name)
            own_rows, counts = part_rows(part, chosen)
            owner = np.repeat(np.arange(len(chosen)), counts)
            tables[name] = part.take(own_rows).reset_index(drop=True).assign(boring=owner)
        return Logs(**tables)

    def batches(self, size: int) -> Iterator["Logs"]:
        """Runs of `size` borings; one empty run when there are none."""
        for start in range(0, max(len(self), 1), size):
            yield self.take(np.arange(start, min(start + size, len(self))))

    def finding(self, row: int, level: Level, code: str, /, **details: object) -> Finding:
        """A finding about the boring in this row."""
        source, boring = self._labels[row]
        return Finding(source, boring, level, code, details)

    def belie_their_layer(self, layer: Ints) -> Bools:
        """Whether each sample has too many fines for the sand or gravel in its row of `layers`."""
        most_pct = self.layers["group"].map(_MOST_FINES_PCT).mask(self.layers["material_assumed"])
        stated_pct = np.fmax(self.samples["fines_pct"].to_numpy(), self.samples["clay_pct"].to_numpy())
        return np.asarray(stated_pct > most_pct.to_numpy(dtype=float)[layer])

    def digests(self) -> Ints:
        """A number for each boring that changes with anything in its log, but not with its file's name."""
        return self._digests

    @cached_property
    def _digests(self) -> Ints:
        own = self.borings.drop(columns=["id", "source", "delivery"])
        later = [column for column in own if column in LATER_COLUMNS]
        digests = pd.util.hash_pandas_object(own.drop(columns=later), index=False).to_numpy(copy=True)
        for column in later:
            digests += (
                pd.util.hash_pandas_object(own[column], index=False).to_numpy()
                * own[column].notna().to_numpy()
            )
        for salt, name in enumerate(_PARTS):
            part = getattr(self, name)
            owner = part["boring"].to_numpy()
            place = np.arange(len(part)) - np.searchsorted(owner, owner)
            part = part.assign(boring=place * len(_PARTS) + salt)
            later = [column for column in part if column in LATER_COLUMNS]
            filled = part[later].notna().any(axis=1).to_numpy()
            for rows, owners in ((part.drop(columns=later), owner), (part[filled], owner[filled])):
                np.add.at(digests, owners, pd.util.hash_pandas_object(rows, index=False).to_numpy())
        return np.asarray(digests.view(np.int64))

    @cached_property
    def _labels(self) -> list[tuple[str, str]]:
        return list(zip(self.borings["source"], self.borings["id"], strict=True))


def by_boring(part: pd.DataFrame) -> pd.DataFrame:
    """A part in the order that `Logs` needs."""
    return part.sort_values("boring", kind="stable", ignore_index=True)


def joined_part(parts: Sequence[pd.DataFrame], borings: Sequence[int]) -> pd.DataFrame:
    """One part of several batches, renumbered for batches that hold these numbers of borings."""
    starts = np.cumsum([0, *borings[:-1]])
    shifted = [part.assign(boring=part["boring"] + start) for part, start in zip(parts, starts, strict=True)]
    return pd.concat(shifted, ignore_index=True)


def part_rows(part: pd.DataFrame, borings: Ints) -> tuple[Ints, Ints]:
    """The rows of a part that belong to these borings, in their order, and how many each has."""
    starts, ends = (np.searchsorted(part["boring"].to_numpy(), borings, side) for side in ("left", "right"))
    counts = ends - starts
    return np.repeat(ends - np.cumsum(counts), counts) + np.arange(counts.sum()), counts
