"""What acts on a pile in each case: the head's loads, the ground's movement, or the pressure of its flow."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from liqmap.base.arrays import Floats
from liqmap.base.findings import Finding
from liqmap.geotech.foundations import ground_movement
from liqmap.geotech.foundations.beam import Support
from liqmap.geotech.foundations.ground_movement import Movement
from liqmap.geotech.foundations.settings import LoadCase, PileSettings
from liqmap.geotech.foundations.site import Site
from liqmap.geotech.foundations.springs import Springs
from liqmap.geotech.indices.lateral_flow import flow_pressures
from liqmap.geotech.indices.liquefied_mass import liquefied_mass

_PRESSURE_FORMULAS = ("q = cs · cNL · Kp · σ (crust), cs · 0.3 · σ (liquefied layer)",)


@dataclass(frozen=True)
class Loading:
    name: str
    movement: Movement = field(default_factory=Movement)
    load_share: float = 0  # of the head's horizontal load and moment
    pressures: Floats = field(default_factory=lambda: np.empty((0, 4)))  # top, bottom, and kPa at each
    formulas: tuple[str, ...] = ()
    rests_on: tuple[str, ...] = ()

    @property
    def breaks_m(self) -> Floats:
        return np.append(self.pressures[:, 1], self.movement.breaks_m)

    def support(self, springs: Springs, depth_m: Floats) -> Support:
        """Ground that presses on the pile gives it no support."""
        pile = springs.pile
        width_m = np.where(depth_m < pile.head_depth_m - 1e-9, pile.footing_width_m, pile.diameter_m)
        pressure_kpa, flowing = np.zeros(len(depth_m)), np.zeros(len(depth_m), dtype=bool)
        for top_m, bottom_m, *ends_kpa in self.pressures:
            within = (top_m <= depth_m) & (depth_m <= bottom_m)
            pressure_kpa[within] = np.interp(depth_m[within], [top_m, bottom_m], ends_kpa)
            flowing |= within
        reduced_width_m = np.where(flowing, 0, springs.site.reduction(depth_m) * width_m)
        return Support(
            reduced_width_m * springs.kh_kn_m3(depth_m),
            reduced_width_m * np.where(reduced_width_m > 0, springs.limit_kpa(depth_m), 0),
            self.movement.at(depth_m),
            pressure_kpa * width_m,
            softens=springs.kind == "aij",
        )


def loadings(site: Site, pile: PileSettings) -> tuple[list[Loading], list[Finding]]:
    """Those of the cases that were asked for which arise at this site, and why any other is left out."""
    cases: list[LoadCase] = [*dict.fromkeys(pile.cases)] or ["shaking", "flow", "pressure"]
    found, findings = [], []
    if "inertia" in cases:
        found.append(Loading("inertia", load_share=1))
    if "shaking" in cases:
        found += _of_shaking(site, pile)
        if not (site.columns.site.reaches_base[site.row] or pile.base_depth_m or pile.ground_displacement):
            depth_m = f"{ground_movement.base_depth_m(site):g}"
            findings.append(
                site.finding("warning", "base_assumed", depth_m=depth_m, vs_m_s=f"{pile.base_vs_m_s:g}")
            )
    for case, build in _OF_FLOW.items():
        outcome = build(site, pile) if case in cases else None
        if isinstance(outcome, Loading):
            found.append(outcome)
        elif outcome:
            findings.append(outcome)
    if pile.head_depth_m and not pile.footing_width_m and {"flow", "pressure"} & {one.name for one in found}:
        findings.append(site.finding("warning", "pile_footing_unloaded", depth_m=f"{pile.head_depth_m:g}"))
    return found, findings


def left_out(site: Site, pile: PileSettings) -> list[LoadCase]:
    """The cases that arise at this site, or may for want of a waterfront, and were not asked for."""
    if not pile.cases:
        return []
    cases: list[LoadCase] = [] if "shaking" in pile.cases else ["shaking"]
    for case, build in _OF_FLOW.items():
        if case not in pile.cases:
            outcome = build(site, pile)
            if isinstance(outcome, Loading) or outcome.code != "pile_no_flow":
                cases.append(case)
    return cases


def _of_shaking(site: Site, pile: PileSettings) -> list[Loading]:
    """The structure may swing with the ground or against it."""
    movement, is_stated = ground_movement.of_shaking(site, pile), pile.ground_displacement is not None
    shares = {"shaking": 1}
    if pile.horizontal_load_kn or pile.head_moment_kn_m:
        shares["shaking_opposed"] = -1
    rests_on = ["pile_shaking", "cyclic-strain-aij"]
    if site.calculation.conditions.motion == "level1" and pile.shaking_factor is None:
        rests_on.append("pile_shaking_level1")
    formulas, items = ((), ()) if is_stated else (ground_movement.SHAKING_FORMULAS, tuple(rests_on))
    return [
        Loading(name, movement, share, formulas=formulas, rests_on=items) for name, share in shares.items()
    ]


def _of_flow(site: Site, pile: PileSettings) -> Loading | Finding:
    surface_m, rests_on = pile.flow_displacement_m, ["pile_flow"]
    if not site.index("h2_m") > 0:
        return site.finding("info", "pile_no_flow")
    if surface_m is None:
        if why_not := _why_no_flow(site):
            return why_not
        surface_m = float(site.index("flow_displacement_m"))
        rests_on.append("khk_displacement")
    if np.isnan(surface_m):
        return site.finding("warning", "pile_flow_unknown")
    movement = ground_movement.of_flow(site, surface_m)
    return Loading("flow", movement, formulas=ground_movement.FLOW_FORMULAS, rests_on=tuple(rests_on))


def _of_pressure(site: Site, pile: PileSettings) -> Loading | Finding:
    if why_not := _why_no_flow(site):
        return why_not
    columns, calculation = site.columns, site.calculation
    rows = flow_pressures(
        columns,
        liquefied_mass(columns, calculation.triggering.fl),
        np.arange(len(columns)) == site.row,
        calculation.indices.borings["cs"],
        calculation.indices.borings["cnl"],
        calculation.conditions.passive_coefficient,
    )
    return Loading(
        "pressure",
        Movement(steps={name: float(site.index(name)) for name in ("cs", "cnl")}),
        pressures=np.column_stack([rows[name] for name in ("top_m", "bottom_m", "top_kpa", "bottom_kpa")]),
        formulas=_PRESSURE_FORMULAS,
        rests_on=("pile_pressure",),
    )


_OF_FLOW: dict[LoadCase, Callable[[Site, PileSettings], Loading | Finding]] = {
    "flow": _of_flow,
    "pressure": _of_pressure,
}


def _why_no_flow(site: Site) -> Finding | None:
    """None if the ground flows, for which the conditions of either JRA or KHK are enough."""
    if site.index("h2_m") > 0 and np.isnan(site.index("flow_jra")):
        return site.finding("warning", "pile_no_waterfront")
    flows = 1 in (site.index("flow_jra"), site.index("flow_khk"))
    return None if flows else site.finding("info", "pile_no_flow")
