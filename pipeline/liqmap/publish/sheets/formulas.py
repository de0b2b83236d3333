"""The conditions and formulas that a sheet prints: those of its method, as they were applied."""

from dataclasses import dataclass

from liqmap.geotech.indices.calculation import pl_weight
from liqmap.geotech.indices.potential import DepthWeight
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.conditions import Conditions
from liqmap.geotech.methods.triggering import Index
from liqmap.geotech.methods.wording import stated_conditions
from liqmap.publish.sheets.sheet import Case


@dataclass(frozen=True)
class PrintedMethod:
    family: str  # names the text on which soils are assessed
    conditions: tuple[tuple[str, object], ...]
    formulas: tuple[str, ...]


def printed_method(case: Case) -> PrintedMethod:
    conditions, method = case.conditions, METHODS[case.conditions.method]
    stated, (load, *resistance) = stated_conditions(conditions), method.formulas
    is_cone = case.record["kind"] == "cpt" and "cpt" in method.kinds
    if not is_cone:
        stated.pop("cone_fines_fit", None)
    elif any(point["origin"] == "assumed" for point in case.points):  # a gap in the readings was given an N
        resistance = [*method.cone_formulas, *resistance]
    else:
        resistance = list(method.cone_formulas)
        stated.pop("energy_ratio_pct", None)
    if "cw" in stated:
        resistance[-1] = f"R = cw RL;  cw = {conditions.cw:g}"
    if case.response:
        load, stated = method.record_load, stated | case.response.model_dump()
        if method.counts_cycles:
            resistance.append("R20 = R;  Σ 1/(2 Nc) = 1 → RD;  R = (1 + 2 K0)/3 · RD")
    of_pl = _pl_formulas(conditions) if Index.PL in method.indices else []
    return PrintedMethod(
        "cone" if is_cone else method.family, tuple(stated.items()), (load, *resistance, *of_pl)
    )


def _pl_formulas(conditions: Conditions) -> list[str]:
    weight, is_scaled = pl_weight(conditions), conditions.pl_prime_weight == "scaled"
    pl = f"∫ max(0, 1 − FL)({weight.at_surface:g} − {weight.slope:g} z) dz, 0–{weight.depth_m:g} m"
    if weight == DepthWeight() and not is_scaled:
        return [f"FL = R/L;  PL = {pl};  PL′ = PL · (20/D)/15"]
    pl_to_depth = f"∫ max(0, 1 − FL)({'10 − 10 z/D' if is_scaled else '10 − 0.5 z'}) dz, 0–D"
    return [f"FL = R/L;  PL = {pl}", f"PL′ = PL* · (20/D)/15;  PL* = {pl_to_depth}"]
