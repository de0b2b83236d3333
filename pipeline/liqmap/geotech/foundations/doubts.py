"""What puts a pile's result in doubt: an unlikely input, a short log, or a pile outside the theory."""

from collections.abc import Iterator, Sequence

import numpy as np

from liqmap.base.findings import Finding, listed
from liqmap.geotech.foundations.settings import PileSettings
from liqmap.geotech.foundations.site import Site
from liqmap.geotech.foundations.solved_case import SolvedCase
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M

# With one of these findings a pile can be shown to fail, but not to hold.
LEAVE_UNDECIDED = (
    *("pile_below_log", "pile_flow_unknown", "pile_large_deflection", "pile_tip_in_liquefied"),
    *("pile_stiffness_unlikely", "pile_capacity_unlikely", "pile_kh_unlikely"),
)
_LIKELY_KH_KN_M3 = (500, 2e6)  # N = 1 gives over 1,000
# From a thin steel pipe or timber to solid steel, as the modulus of a solid section of the same diameter.
_LIKELY_MODULUS_KPA = (1e6, 2.1e8)
_STEEL_KPA = 325e3  # no pile is as strong as a solid bar of this steel
_MOST_DRIFT = 0.1  # of the length: beyond it the theory of small deflections is rough
_MOST_DEFLECTION_M = 1.0


def doubts(site: Site, pile: PileSettings, cases: Sequence[SolvedCase]) -> list[Finding]:
    return [*_of_units(site, pile), *_of_ground(site, pile), *_of_deflection(site, pile, cases)]


def _of_units(site: Site, pile: PileSettings) -> Iterator[Finding]:
    """Values that suggest another unit, such as capacities in N·m and N."""
    modulus_kpa = pile.ei_kn_m2 / (np.pi * pile.diameter_m**4 / 64)
    if not _LIKELY_MODULUS_KPA[0] <= modulus_kpa <= _LIKELY_MODULUS_KPA[1]:
        yield site.finding("warning", "pile_stiffness_unlikely", modulus=f"{modulus_kpa / 1000:.3g}")
    of_solid_steel = {
        "moment_capacity_kn_m": _STEEL_KPA * pile.diameter_m**3 / 6,
        "shear_capacity_kn": _STEEL_KPA / 3**0.5 * np.pi * pile.diameter_m**2 / 4,
    }
    for key, most in of_solid_steel.items():
        if (capacity := getattr(pile, key) or 0) > most:
            yield site.finding("warning", "pile_capacity_unlikely", key=key, value=f"{capacity:,.0f}")
    if pile.kh_kn_m3 is not None and not _LIKELY_KH_KN_M3[0] <= pile.kh_kn_m3 <= _LIKELY_KH_KN_M3[1]:
        yield site.finding("warning", "pile_kh_unlikely", value=f"{pile.kh_kn_m3:,.0f}")


def _of_ground(site: Site, pile: PileSettings) -> Iterator[Finding]:
    # What liquefies below a short log moves the ground above it, wherever the tip is.
    needed_m = max(pile.tip_depth_m, ASSESSED_DEPTH_M)
    if site.drilled_m < needed_m - 1e-6 and not site.columns.site.reaches_base[site.row]:
        yield site.finding(
            "warning", "pile_below_log", depth_m=f"{site.drilled_m:g}", needed_m=f"{needed_m:g}"
        )
    elif site.drilled_m < pile.tip_depth_m - 1e-6:
        yield site.finding("warning", "pile_in_continued_base", depth_m=f"{site.drilled_m:g}")
    if site.liquefied_below_m(np.array([pile.tip_depth_m - 1e-6]))[0] > 0:
        yield site.finding("warning", "pile_tip_in_liquefied", depth_m=f"{pile.tip_depth_m:g}")
    depth_m = site.columns.slices.depth_m[site.points]
    at_n_zero = (site.n_value(depth_m) == 0) & (pile.head_depth_m <= depth_m) & (depth_m <= pile.tip_depth_m)
    if at_n_zero.any() and pile.kh_kn_m3 is None:
        yield site.finding("warning", "pile_n_zero", depths=listed(depth_m[at_n_zero]))


def _of_deflection(site: Site, pile: PileSettings, cases: Sequence[SolvedCase]) -> Iterator[Finding]:
    for case in cases:
        # A pile that the ground carries along hardly bends, but that does not mean that it holds.
        moved_mm = max(np.ptp(case.profile["deflection_mm"]), case.peaks["max_deflection_mm"])
        if moved_mm > 1000 * min(_MOST_DRIFT * pile.length_m, _MOST_DEFLECTION_M):
            yield site.finding(
                "warning", "pile_large_deflection", case=case.loading.name, moved_mm=f"{moved_mm:,.0f}"
            )
