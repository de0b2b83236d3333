"""Soil columns: all that a method needs to know about many borings, as arrays."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from operator import itemgetter

import numpy as np

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.base.catalog import Catalog
from liqmap.base.findings import Finding, Level, listed
from liqmap.geotech.ground.central import CENTRE, QUANTILES, STRONG, Calibration, CentralLayers, FinesCentre
from liqmap.geotech.ground.grading import Grading, grade
from liqmap.geotech.ground.settings import GroundSettings
from liqmap.geotech.ground.site_period import SitePeriod, site_period
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M, Origin, Slices, cut_slices
from liqmap.geotech.ground.soils import Soil
from liqmap.geotech.ground.strata import Strata, build_strata
from liqmap.geotech.ground.water import WaterTables, water_findings, water_tables
from liqmap.geotech.logs import Logs


@dataclass(frozen=True)
class GroundModel:
    """How gaps are filled: the user's settings, the reference tables and the project's calibration."""

    settings: GroundSettings = field(default_factory=GroundSettings)
    catalog: Catalog = field(default_factory=Catalog)
    fines_pct: Mapping[str, float] = field(default_factory=dict)
    soil_table: str = "soils"
    water_rise_m: float = 0.0
    calibration: Calibration = field(default_factory=Calibration)  # for central assumptions
    fines_centre: FinesCentre = "mean"

    @property
    def is_central(self) -> bool:
        """A method that prescribes its own default soils keeps them."""
        return self.settings.assumptions == "central" and self.soil_table == "soils"


@dataclass(frozen=True)
class Columns:
    """A batch of borings. A point is a depth at which FL is computed; `slices` lists them."""

    logs: Logs
    catalog: Catalog
    water: WaterTables
    strata: Strata
    site: SitePeriod
    slices: Slices
    grading: Grading
    # One entry a point:
    soil: Ints
    saturated: Bools
    too_old: Bools
    total_stress_kpa: Floats
    effective_stress_kpa: Floats
    central: CentralLayers | None = None  # under central assumptions

    def __len__(self) -> int:
        return len(self.logs)

    @property
    def tested(self) -> Bools:
        """Borings with a test. Nothing is known of the others, however their soil is named."""
        return np.bincount(self.slices.boring, minlength=len(self)) > 0

    @property
    def known_depth_m(self) -> Floats:
        """D: how much of the top 20 m is known. Nothing liquefies below the base, so reaching it will do."""
        depth_m = self.logs.borings["depth_m"].to_numpy()
        return np.where(self.site.reaches_base, ASSESSED_DEPTH_M, np.minimum(depth_m, ASSESSED_DEPTH_M))

    def at_end(self, end: int) -> "Columns":
        """With every central assumption at its `WEAK` or its `STRONG` end."""
        assert self.central is not None
        central, slices = self.central, self.slices
        ratio = (central.untested_n_value[:, end] + 1) / (central.untested_n_value[:, CENTRE] + 1)
        is_assumed = (slices.origin == Origin.ASSUMED) & central.has_centre[slices.layer]
        n_value = np.maximum((slices.n_value + 1) * ratio[slices.layer] - 1, 0)
        slices = replace(slices, n_value=np.where(is_assumed, n_value, slices.n_value))
        plastic = np.where(
            central.has_centre, central.plastic_share > 1 - QUANTILES[end], self.strata.plastic_by_name
        )
        d50_mm = np.where(central.has_centre, central.d50_mm[:, end], self.strata.default_d50_mm)
        strata = replace(self.strata, plastic_by_name=plastic, default_d50_mm=d50_mm)
        fines_pct = _default_fines_pct(strata, self.slices, central, self.catalog, end)
        grading = grade(self.logs, strata, slices, fines_pct)
        if end == STRONG:  # a sand, too, may then have so much fines that a code leaves it out
            grading = replace(grading, fine_by_name=np.ones_like(grading.fine_by_name))
        return replace(self, slices=slices, grading=grading)

    def of_tests(self, name: str) -> Floats:
        """A column of `Logs.tests` at each point; NaN at a point that has no test."""
        return np.append(self.logs.tests[name].to_numpy(), np.nan)[self.slices.test]

    def total(self, values: Floats | Bools) -> Floats:
        """The sum over each boring's points; NaN for a boring with no test."""
        return np.where(self.tested, np.bincount(self.slices.boring, values, len(self)), np.nan)

    def findings_at(self, points: Bools, level: Level, code: str) -> Iterator[Finding]:
        """A finding for each boring that has any of these points, with their depths."""
        flagged = zip(self.slices.boring[points].tolist(), self.slices.depth_m[points].tolist(), strict=True)
        for row, own in groupby(flagged, itemgetter(0)):
            yield self.logs.finding(row, level, code, depths=listed(depth_m for _, depth_m in own))


def build_columns(logs: Logs, model: GroundModel) -> Columns:
    water = water_tables(logs, model.settings)
    water = replace(water, depth_m=np.maximum(water.depth_m - model.water_rise_m, 0))
    strata = build_strata(logs, model.catalog, model.soil_table, model.fines_pct)
    central = (
        CentralLayers.of(logs.layers, model.catalog, model.calibration, model.fines_centre)
        if model.is_central
        else None
    )
    if central:
        strata = replace(
            strata,
            default_d50_mm=np.where(central.has_centre, central.d50_mm[:, CENTRE], strata.default_d50_mm),
            untested_n_value=np.where(
                central.has_centre, central.untested_n_value[:, CENTRE], strata.untested_n_value
            ),
        )
    # A dry hole is dry to its very bottom, where its last test may lie.
    dry_throughout = (water.origin == "dry") & (water.depth_m >= logs.borings["depth_m"].to_numpy())
    level_m = np.where(dry_throughout, np.inf, water.depth_m)
    slices = cut_slices(logs, strata, level_m)
    total_kpa, effective_kpa = strata.stresses_kpa(slices.layer, slices.depth_m, level_m)
    return Columns(
        logs=logs,
        catalog=model.catalog,
        water=water,
        strata=strata,
        site=site_period(logs, strata, model.catalog),
        slices=slices,
        grading=grade(
            logs, strata, slices, _default_fines_pct(strata, slices, central, model.catalog, CENTRE)
        ),
        soil=strata.soil[slices.layer],
        saturated=(slices.depth_m >= level_m[slices.boring]) & (slices.depth_m > 0),
        too_old=strata.old[slices.layer] & (not model.settings.assess_old_layers),
        total_stress_kpa=total_kpa,
        effective_stress_kpa=effective_kpa,
        central=central,
    )


def _default_fines_pct(
    strata: Strata, slices: Slices, central: CentralLayers | None, catalog: Catalog, end: int
) -> Floats:
    cautious = strata.default_fines_pct[slices.layer]
    if central is None:
        return cautious
    own = central.fines_pct(slices.layer, slices.n_value, catalog)[:, end]
    return np.where(central.has_centre[slices.layer], own, cautious)


def ground_findings(columns: Columns) -> Iterator[Finding]:
    """What was assumed whatever the method. Layers that no method would assess are not worth a finding."""
    logs, strata, tested = columns.logs, columns.strata, columns.tested
    for row in np.flatnonzero(~tested).tolist():
        yield logs.finding(row, "warning", "no_tests")
    yield from water_findings(logs, columns.water)
    in_range = (strata.bottom_m > columns.water.depth_m[strata.boring]) & (strata.top_m < ASSESSED_DEPTH_M)
    names = logs.layers["name"].to_numpy()
    cone_gap = (names == "") & (logs.borings["kind"] == "cpt").to_numpy()[strata.boring]
    # Both at once mark a name that was understood but not believed, which the check of sense has told of.
    is_unknown, is_assumed = strata.soil == Soil.UNKNOWN, logs.layers["material_assumed"].to_numpy()
    for code, flagged in (
        ("cone_gap", cone_gap),
        ("soil_unknown", is_unknown & ~is_assumed & ~cone_gap),
        ("material_assumed", is_assumed & ~is_unknown & in_range),
        ("old_layer", strata.old & in_range & (strata.soil != Soil.ROCK)),
    ):
        level: Level = "info" if code == "old_layer" else "warning"
        for layer in np.flatnonzero(flagged).tolist():
            span = f"{strata.top_m[layer]:g}–{strata.bottom_m[layer]:g}"
            yield logs.finding(strata.boring[layer], level, code, name=names[layer], span=span)
    for row in np.flatnonzero(tested & (columns.known_depth_m < ASSESSED_DEPTH_M)).tolist():
        yield logs.finding(row, "info", "short_boring", depth_m=f"{round(columns.known_depth_m[row], 2):g}")
