"""Expected damage to buildings and water mains. Where a table has no rate, the damage is NaN and never 0."""

import re
from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import BeforeValidator, Field

from liqmap.base.arrays import Codes, Floats, Texts
from liqmap.base.catalog import Catalog, Row, RowT
from liqmap.base.errors import UsageError
from liqmap.base.typed_values import tidy
from liqmap.mapping.surface.classes import Hazard

ANY_TYPE = "*"
BY_SETTLEMENT, BY_PL = "damage-buildings-settlement", "damage-buildings-pl"
MAINS_RATE, MAINS_GROUND, MAINS_PIPES = "damage-mains-rate", "damage-mains-ground", "damage-mains-pipes"
_CASE_COLUMNS = ("type", "pl_class", "settlement_cm")


def _fraction(cell: str) -> str | float:
    """Excel saves a cell that it shows as a percentage with its sign."""
    percent = re.fullmatch(r"(\d+(?:\.\d+)?) ?%", text := tidy(cell))
    return float(percent[1]) / 100 if percent else text


def _plain(name: str) -> str:
    """VP, vp and ＶＰ are one type."""
    return tidy(name).casefold()


Share = Annotated[float, Field(ge=0, le=1), BeforeValidator(_fraction)]
PlClass = Annotated[int, Field(ge=1, le=4), BeforeValidator(tidy)]
AssetType = Annotated[str, BeforeValidator(_plain)]


class _BuildingRate(Row):
    type: AssetType
    destroyed_share: Share
    half_destroyed_share: Share | None = None


class _RateByPl(_BuildingRate):
    pl_class: PlClass
    liquefied_share: Share


class _RateBySettlement(_BuildingRate):
    settlement_cm: float = Field(ge=0)


class _StandardRate(Row):
    coefficient: float = Field(gt=0)
    threshold_cm_s: float = Field(ge=0)
    exponent: float = Field(gt=0)


class _GroundFactor(Row):
    pl_class: PlClass
    factor: float = Field(ge=0)


class _PipeFactor(Row):
    type: AssetType
    factor: float = Field(ge=0)


@dataclass(frozen=True)
class Rates:
    """For each row of some assets, the expected damage to one building or one kilometre."""

    by_measure: dict[str, Floats]
    tables: tuple[str, ...]  # that the rates come from; the last one lists the types
    unknown_types: list[str]


def building_rates(
    types: pd.Series, classes: Codes, settlement_cm: Floats | None, catalog: Catalog
) -> Rates | None:
    """By settlement where there is both a curve and a map of it; otherwise by PL. None with neither table."""
    if settlement_cm is not None and (curves := _rows(catalog, BY_SETTLEMENT, _RateBySettlement)):
        table, (matched, unknown) = BY_SETTLEMENT, _matched(types, {row.type for row in curves})
        shares = _shares_by_settlement(curves, matched, classes, settlement_cm)
    elif rows := _rows(catalog, BY_PL, _RateByPl):
        table, (matched, unknown) = BY_PL, _matched(types, {row.type for row in rows})
        shares = _shares_by_pl(rows, matched, _as_pl_classes(classes))
    else:
        return None
    by_measure = {"buildings_destroyed": shares[:, 0], "buildings_half_destroyed": shares[:, 1]}
    return Rates(by_measure, (table,), unknown)


def _shares_by_settlement(
    curves: list[_RateBySettlement], types: Texts, classes: Codes, settlement_cm: Floats
) -> Floats:
    shares = np.full((len(types), 2), np.nan)
    settlement_cm = np.where(classes == Hazard.SCREENED_OUT, 0, settlement_cm)
    for name in {row.type for row in curves}:
        points = sorted((row.settlement_cm, *_shares(row)) for row in curves if row.type == name)
        at_cm, *columns = np.array(points).T
        own = types == name
        shares[own] = np.column_stack([np.interp(settlement_cm[own], at_cm, column) for column in columns])
    shares[np.isnan(settlement_cm) | (classes > Hazard.SCREENED_OUT)] = np.nan
    return shares


def _shares_by_pl(rows: list[_RateByPl], types: Texts, classes: Codes) -> Floats:
    shares = np.full((len(types), 2), np.nan)
    for row in rows:  # nothing liquefies at PL = 0, unless the table says otherwise
        shares[(types == row.type) & (classes == Hazard.VERY_LOW)] = 0 * _shares(row)
    for row in rows:
        shares[(types == row.type) & (classes == row.pl_class)] = row.liquefied_share * _shares(row)
    return shares


def pipe_rates(types: pd.Series, classes: Codes, pgv_cm_s: Floats, catalog: Catalog) -> Rates | None:
    """Breaks a km = standard rate(PGV) × the ground's factor × the pipe's. None with no standard rate."""
    if not (standards := _rows(catalog, MAINS_RATE, _StandardRate)):
        return None
    standard = standards[0]
    ground = {row.pl_class: row.factor for row in _rows(catalog, MAINS_GROUND, _GroundFactor)}
    pipes = {row.type: row.factor for row in _rows(catalog, MAINS_PIPES, _PipeFactor)}
    matched, unknown = _matched(types, set(pipes))
    factors = pd.Series(_as_pl_classes(classes)).map(ground) * pd.Series(matched).map(pipes)
    rate = standard.coefficient * np.maximum(pgv_cm_s - standard.threshold_cm_s, 0) ** standard.exponent
    tables = MAINS_RATE, MAINS_GROUND, MAINS_PIPES
    return Rates({"pipe_breaks": rate * factors.to_numpy(dtype=float)}, tables, unknown)


def outage_share(breaks_a_km: float) -> float:
    """The share of homes without water on the day after the earthquake, by Kawakami (1996)."""
    return float(1 / (1 + 0.307 * breaks_a_km**-1.17)) if breaks_a_km else 0.0


def check_tables(catalog: Catalog) -> None:
    """Raises the error of a wrong cell in any table of rates."""
    _rows(catalog, BY_SETTLEMENT, _RateBySettlement)
    _rows(catalog, BY_PL, _RateByPl)
    _rows(catalog, MAINS_RATE, _StandardRate)
    _rows(catalog, MAINS_GROUND, _GroundFactor)
    _rows(catalog, MAINS_PIPES, _PipeFactor)


def _rows(catalog: Catalog, table: str, row_type: type[RowT]) -> list[RowT]:
    """Two rows for one case are refused, since either might be the lower."""
    rows = catalog.rows(table, row_type)
    by_case: dict[tuple[str, ...], RowT] = {}
    for row in rows:
        case = tuple(str(cell) for name, cell in row if name in _CASE_COLUMNS)
        if by_case.setdefault(case, row) != row:
            if not case:
                raise UsageError("several_standard_rates", table=table)
            raise UsageError("rate_repeated", table=table, case=", ".join(case))
    return rows


def _shares(row: _BuildingRate) -> Floats:
    return np.array([row.destroyed_share, row.half_destroyed_share], dtype=float)


def _as_pl_classes(classes: Codes) -> Codes:
    return np.where(classes == Hazard.SCREENED_OUT, np.uint8(Hazard.VERY_LOW), classes)


def _matched(types: pd.Series, listed: set[str]) -> tuple[Texts, list[str]]:
    """The listed type that stands for each asset's, or None; and the types for which there is none."""
    fallback = ANY_TYPE if ANY_TYPE in listed else None
    names = {name: _plain(name) if _plain(name) in listed else fallback for name in types.unique()}
    unknown = sorted(name for name, found in names.items() if found is None)
    return np.array([names[name] for name in types], dtype=object), unknown
