"""One pile at one boring: every load case, and the verdict against the pile's capacities."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from liqmap.base.catalog import Evidence
from liqmap.base.errors import LiqmapError
from liqmap.base.findings import Finding
from liqmap.base.messages import Language, say
from liqmap.geotech.foundations.beam import NoEquilibrium
from liqmap.geotech.foundations.doubts import LEAVE_UNDECIDED, doubts
from liqmap.geotech.foundations.load_cases import Loading, left_out, loadings
from liqmap.geotech.foundations.settings import CAPACITIES, PileSettings
from liqmap.geotech.foundations.site import Site
from liqmap.geotech.foundations.solved_case import SolvedCase, solve_case
from liqmap.geotech.foundations.springs import Springs

Verdict = Literal["holds", "fails", "undecided"]


@dataclass(frozen=True)
class Check:
    """One capacity against the case that comes nearest to it."""

    quantity: str
    case: str
    demand: float
    capacity: float

    @property
    def ratio(self) -> float:
        return self.demand / self.capacity


@dataclass(frozen=True)
class CheckedPile:
    springs: Springs
    cases: Sequence[SolvedCase]
    findings: Sequence[Finding] = ()
    cases_left_out: str | None = None

    @property
    def checks(self) -> list[Check]:
        checks = []
        for quantity, key in CAPACITIES.items():
            if self.cases and (capacity := getattr(self.springs.pile, key)):
                demand, case = max((case.peaks[quantity], case.loading.name) for case in self.cases)
                checks.append(Check(quantity, case, demand, capacity))
        return checks

    @property
    def verdict(self) -> Verdict:
        if any(check.ratio > 1 for check in self.checks):
            return "fails"
        in_doubt = any(finding.code in LEAVE_UNDECIDED for finding in self.findings)
        return "holds" if self.checks and not in_doubt else "undecided"

    @property
    def evidence(self) -> dict[str, Evidence]:
        springs = self.springs
        items = ["pile_beam", "pile_reduction"]
        if springs.pile.kh_kn_m3 is None or springs.kind == "aij":
            items.append("pile_springs_aij" if springs.kind == "aij" else "pile_springs_jra")
        if springs.kind != "linear":
            items.append("pile_limits")
        items += [item for case in self.cases for item in case.loading.rests_on]
        return {item: springs.site.columns.catalog.evidence(item) for item in items}

    def explain(self, language: Language) -> str:
        """What these cases gave, for the error of another that has no solution."""
        lines = [say("pile.solved_case", language, case=one.loading.name, **one.peaks) for one in self.cases]
        lines += [
            say("pile.exceeded", language, case=one.case, key=CAPACITIES[one.quantity], ratio=one.ratio)
            for one in self.checks
            if one.ratio > 1
        ]
        return "\n  ".join(["\n" + say("pile.solved", language), *lines]) if lines else ""


def check_pile(site: Site, pile: PileSettings) -> CheckedPile:
    """Raises LiqmapError where there is no result to give."""
    name = site.columns.logs.borings["id"].iloc[site.row]
    if not site.columns.tested[site.row]:
        raise LiqmapError("pile_needs_tests", boring=name)
    springs = Springs.of(site, pile)
    own_loadings, findings = loadings(site, pile)
    cases = _solve_all(name, springs, own_loadings)
    if not_run := ", ".join(left_out(site, pile)):
        findings.append(site.finding("warning", "pile_cases_left_out", cases=not_run))
    return CheckedPile(springs, cases, findings + doubts(site, pile, cases), not_run or None)


def _solve_all(boring: str, springs: Springs, own_loadings: Sequence[Loading]) -> list[SolvedCase]:
    """Every case is tried, so that the error of one can tell what the others gave."""
    cases, unsolved = [], []
    for loading in own_loadings:
        try:
            cases.append(solve_case(springs, loading))
        except NoEquilibrium:
            unsolved.append(loading.name)
    others = CheckedPile(springs, [case for case in cases if case.has_settled])
    if unsolved:
        raise LiqmapError("pile_no_equilibrium", boring=boring, case=", ".join(unsolved), others=others)
    for case in cases:
        if not case.has_settled:
            name, change = case.loading.name, f"{case.mesh_change:.1%}"
            raise LiqmapError("pile_mesh_unsettled", boring=boring, case=name, change=change, others=others)
    return cases
