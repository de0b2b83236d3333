"""The housing-lot map: the borings around a cell vote, and its rank is chosen from the chances.

Ranks are never averaged: ground that is half A and half C is not B.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from liqmap.base.arrays import Bools, Codes, Floats, Ints
from liqmap.geotech.indices.housing_rank import HIGH_INDEX, RANKS
from liqmap.mapping.indices.definitions import RANK
from liqmap.mapping.screening.screen import Screening
from liqmap.mapping.surface.classes import Hazard
from liqmap.mapping.surface.neighbours import nearest, normalised, weighted_sum
from liqmap.mapping.surface.settings import SurfaceSettings
from liqmap.mapping.surface.sites import Observations, Sites
from liqmap.mapping.surface.tiles import Raster
from liqmap.mapping.surface.validation import block_folds, errors

_A, _B1, _B2, _B3, _C = range(len(RANKS))
_LETTERS = np.array([0, 1, 1, 1, 2])
_VOTERS, _AS_NEAR_M, _OTHER_LANDFORM = 12, 30, 0.5
# A missed C costs more than a needless survey. Lower, the map has over 1.5 times the borings' share of C.
LEAST_CHANCE_OF_C = 0.35
_CELLS_AT_ONCE = 100_000


@dataclass(frozen=True)
class Ballot:
    sites: Sites
    ranks: Ints  # each boring's own, under its own shaking
    votes: Floats  # by boring, rung and rank
    on_hill: Bools  # such a boring speaks for its own square alone, and has no vote
    settings: SurfaceSettings

    @classmethod
    def of(cls, ranks: Observations, pl: Observations, on_hill: Bools, settings: SurfaceSettings) -> "Ballot":
        """A B1 or B3 gives part of its vote to the next rank: the chance that lab results would raise it."""
        ranked = np.flatnonzero(~np.isnan(ranks.values).any(axis=1))
        ranks, pl, on_hill = ranks.take(ranked), pl.take(ranked), on_hill[ranked]
        own, each = np.rint(ranks.values).astype(np.int64), np.eye(len(RANKS))
        spread = np.sqrt(np.zeros(len(pl)) if pl.assumed_variance is None else pl.assumed_variance)[:, None]
        above = scipy.special.ndtr((np.sqrt(pl.values) - np.sqrt(HIGH_INDEX)) / np.maximum(spread, 1e-9))
        raised = (above * np.isin(own, (_B1, _B3)))[..., None]
        shares = (1 - raised) * each[own] + raised * each[np.minimum(own + 1, _C)]
        return cls(
            ranks.sites,
            np.rint(ranks.sites.at_own_rung(ranks.values)).astype(np.int64),
            shares,
            on_hill,
            settings,
        )

    def take(self, rows: Bools) -> "Ballot":
        return Ballot(
            self.sites.take(rows), self.ranks[rows], self.votes[rows], self.on_hill[rows], self.settings
        )

    def chances(self, targets: Sites) -> Floats:
        """Of each rank, a row a target. All are 0 where no boring is within reach."""
        distance_m, rows = nearest(self.sites.points, targets.points, _VOTERS, self.settings.reach_m)
        is_alike = np.append(self.sites.unit, -1)[rows] == targets.unit[:, None]
        weights = normalised(np.where(is_alike, 1, _OTHER_LANDFORM) / np.maximum(distance_m, _AS_NEAR_M) ** 2)
        by_rank = np.moveaxis(self.votes, -1, 0)
        return np.column_stack([targets.at_own_rung(weighted_sum(rows, weights, own)) for own in by_rank])

    def chosen(self, chances: Floats) -> Floats:
        """C where it is likely enough. Otherwise the likelier of A and B, and of the Bs the likeliest."""
        of_b = chances[:, _B1:_C]
        ranks = np.where(chances[:, _A] > of_b.sum(axis=1), _A, _B3 - of_b[:, ::-1].argmax(axis=1))
        ranks[chances[:, _C] >= LEAST_CHANCE_OF_C] = _C
        if quantile := self.settings.classify_quantile:
            ranks = np.maximum(ranks, (chances.cumsum(axis=1) < quantile).sum(axis=1))
        return np.where(chances.any(axis=1), ranks, np.nan)

    def layers(self, screening: Screening, hazard: Codes, rung: Raster | None) -> dict[str, Raster]:
        """`rank`, from 0 (A) to 4 (C), and `chance_c`, on the cells that have a class of PL."""
        grid, voters = screening.grid, self.take(~self.on_hill)
        ranks, chance_c = np.full((2, *grid.shape), np.nan, dtype=np.float32)
        assessed = np.flatnonzero((hazard <= Hazard.VERY_HIGH) & ~screening.overruled_cells)
        for start in range(0, len(assessed), _CELLS_AT_ONCE):
            cells = np.divmod(assessed[start : start + _CELLS_AT_ONCE], grid.columns)
            points, unit = grid.centres(*cells), screening.unit[cells].astype(np.int64)
            own_rung = np.zeros(len(points)) if rung is None else rung[cells].astype(float)
            chances = voters.chances(
                Sites(screening.units, points, unit, np.empty((len(points), 0)), own_rung)
            )
            ranks[cells] = self.chosen(chances)
            chance_c[cells] = np.where(chances.any(axis=1), chances[:, _C], np.nan)
        self._raise_squares(ranks, chance_c, screening, hazard <= Hazard.VERY_HIGH)
        return {RANK.name: ranks, "chance_c": chance_c}

    def _raise_squares(self, ranks: Raster, chance_c: Raster, screening: Screening, assessed: Bools) -> None:
        """No boring of rank C is outvoted where it stands. An overruled hill has its borings' worst rank."""
        grid, overruled = screening.grid, screening.overruled_cells & assessed
        cells, chances = grid.cells(self.sites.points), self.sites.at_own_rung(self.votes[..., _C])
        on_the_grid = grid.distance_outside_m(self.sites.points) == 0
        for row in np.flatnonzero(on_the_grid & ((self.ranks == _C) | overruled[cells])):
            cell = cells[0][row], cells[1][row]
            square = grid.square_around(*cell)
            if overruled[cell]:
                for layer, value in ((ranks, self.ranks[row]), (chance_c, chances[row])):
                    np.fmax(layer[square], value, out=layer[square], where=overruled[square])
            if self.ranks[row] == _C:
                ranks[square][assessed[square]] = _C

    def validation(self) -> dict[str, Any] | None:
        """Each boring's rank from the other blocks, beside that of the nearest boring there."""
        voters = self.take(~self.on_hill)
        folds = block_folds(voters.sites.points)[0]
        mapped, copied = np.full((2, len(folds)), np.nan)
        for fold in np.unique(folds).tolist() if folds.any() else ():
            known, hidden = voters.take(folds != fold), voters.sites.take(folds == fold)
            mapped[folds == fold] = known.chosen(known.chances(hidden))
            copied[folds == fold] = known.ranks[nearest(known.sites.points, hidden.points, 1)[1][:, 0]]
        if not (scored := ~np.isnan(mapped)).any():
            return None
        own, rival = (rank_scores(voters.ranks[scored], each[scored]) for each in (mapped, copied))
        return {"borings": int(scored.sum()), "map": own, "baselines": {"nearest": rival}}


def rank_scores(observed: Ints, mapped: Floats) -> dict[str, Any]:
    """`letter_shares` are the map's shares of A, B and C, each divided by the borings'."""
    true, shown = _LETTERS[observed], _LETTERS[mapped.astype(np.int64)]
    counts = zip(*(np.bincount(letters, minlength=3).tolist() for letters in (shown, true)), strict=True)
    return errors(observed.astype(float), mapped, RANK.quantity) | {
        "letter_accuracy": round(float(np.mean(true == shown)), 4),
        "c_found": round(float(np.mean(mapped[observed == _C] == _C)), 4) if _C in observed else None,
        "letter_shares": [round(on_map / found, 3) if found else None for on_map, found in counts],
    }
