"""The port method (Ministry of Transport, 1997): equivalent N against equivalent acceleration.

It gives a zone, not FL, and needs τmax from a response analysis. Its charts are read by `port_charts`.
"""

import numpy as np

from liqmap.base.arrays import Floats, Texts
from liqmap.base.errors import UsageError
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.methods.conditions import GRAVITY_GAL, Conditions
from liqmap.geotech.methods.port_charts import ZONES, has_envelopes, outside_grading, zone_number
from liqmap.geotech.methods.triggering import KPA_PER_KGF_CM2, Index, Method, Reason, Triggering, reasons

_VALID_N65 = (2, 40)


def evaluate(columns: Columns, conditions: Conditions, pga_gal: Floats | None) -> Triggering:
    raise UsageError("needs_record", method=conditions.method)


def judge(columns: Columns, stress_ratio: Floats, surface_pga_gal: Floats) -> tuple[Triggering, Texts]:
    """The steps of the method, and each point's zone: None without the chart, or where it does not apply."""
    too_fine, too_coarse = outside_grading(columns)
    reason = reasons(columns, {Reason.FINE_OR_PLASTIC: too_fine, Reason.TOO_COARSE: too_coarse})
    judged = reason == Reason.ASSESSED
    n65 = equivalent_n(columns.slices.n_value, columns.effective_stress_kpa)
    acceleration_gal = 0.7 * stress_ratio * GRAVITY_GAL
    corrected_n65, zone = corrected_zone(columns, n65, acceleration_gal)
    result = Triggering(
        reason=np.where(judged, Reason.ZONE_NOT_FL, reason),
        resistance=np.full(len(n65), np.nan),
        load=stress_ratio,
        steps={"n65": n65, "n65_corrected": corrected_n65, "equivalent_acceleration_gal": acceleration_gal},
        pga_gal=surface_pga_gal,
        flags={
            "port_chart_missing": judged & np.isnan(zone),
            "port_grading_missing": judged & (not has_envelopes(columns.catalog)),
            "port_n65_range": judged & ((n65 < _VALID_N65[0]) | (n65 > _VALID_N65[1])),
        },
    )
    place = np.where(judged & ~np.isnan(zone), zone, len(ZONES)).astype(int)
    return result, np.array([*ZONES, None], dtype=object)[place]


def equivalent_n(n_value: Floats, effective_stress_kpa: Floats) -> Floats:
    """N65: the count that the soil would give under 0.66 kgf/cm²."""
    excess = effective_stress_kpa / KPA_PER_KGF_CM2 - 0.66
    return np.maximum((n_value - 1.828 * excess) / (0.399 * excess + 1), 0)


def corrected_zone(columns: Columns, n65: Floats, acceleration_gal: Floats) -> tuple[Floats, Floats]:
    """The count with which the chart is read, and the zone's place in `ZONES`.

    FC < 15, or Ip < 10          N65/cN, where cN falls from 1 at FC = 5 to 0.5 at FC = 15
    FC ≥ 15 and Ip ≥ 20          N + 8 + 0.4 (Ip − 10)
    FC ≥ 15 and 10 ≤ Ip < 20     the same if that gives zone I or II; otherwise N65/0.5, and III at the worst
    """
    grading, catalog, zone_iii = columns.grading, columns.catalog, ZONES.index("III")
    # An unknown Ip counts as 0, or as 15 in soil that is plastic by its name.
    ip = np.where(np.isnan(grading.plasticity_index), 15 * grading.plastic_by_name, grading.plasticity_index)
    by_fines = n65 / np.interp(grading.fines_pct, xp=[5, 15], fp=[1, 0.5])
    by_plasticity = columns.slices.n_value + 8 + 0.4 * (ip - 10)
    plastic = (grading.fines_pct >= 15) & (ip >= 10)
    count = np.where(plastic, by_plasticity, by_fines)
    zone = zone_number(count, acceleration_gal, catalog)
    read_again = plastic & (ip < 20) & (zone >= zone_iii)
    second_zone = np.maximum(zone_number(by_fines, acceleration_gal, catalog), zone_iii)
    return np.where(read_again, by_fines, count), np.where(read_again, second_zone, zone)


METHOD = Method(
    name="port",
    family="port",
    evaluate=evaluate,
    keys=("pga_gal",),
    formulas=(
        "L = τmax/σ′",
        "αeq = 0.7 · L · 980;  N65 = (N − 1.828 (s − 0.66))/(0.399 (s − 0.66) + 1);  s = σ′/98.07",
        "N65/cN;  cN = 1 (FC ≤ 5) … 0.5 (FC ≥ 15)",
        "N + 8 + 0.4 (Ip − 10)  (FC ≥ 15, Ip ≥ 10)",
    ),
    indices=Index.ZONES,
)
