"""The shaking that a fault gives each cell, with the words that say how, and how far to trust it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from liqmap.base.arrays import Bools, Floats
from liqmap.base.errors import UsageError
from liqmap.base.findings import Finding
from liqmap.base.grid import Field, Grid
from liqmap.base.messages import LANGUAGES, Language, say
from liqmap.mapping.shaking import attenuation
from liqmap.mapping.shaking.fault import Fault
from liqmap.mapping.shaking.intensity import Conversion
from liqmap.mapping.shaking.kinds import Shaking, conversion_words
from liqmap.mapping.shaking.ladder import ladder_gal

# The range of the data behind the relation, as recalled. Outside it a fault gets a warning or is refused.
_LEAST_MAGNITUDE, _FARTHEST_KM = 5.8, 300
_DEEPEST_KM = {"crustal": 30, "interplate": 120, "intraplate": 120}
# A town's own earthquake is seldom farther: a slip of one degree in the trace is some 100 km.
_DOUBTED_BEYOND_KM = {"crustal": 50, "interplate": 200, "intraplate": 200}
# A plane of A km² gives about Mw = 4 + log A. A fivefold area is some three standard deviations off.
_MAGNITUDE_OF_A_KM2, _MOST_MAGNITUDE_GAP = 4.0, 0.7


@dataclass(frozen=True)
class Avs30:
    field_m_s: Field  # on the map's grid with its margin
    origin: Literal["number", "file", "borings", "assumed"]
    name: str = ""  # the number, or the file
    # What the ladder of accelerations spans. From borings it is fixed, or a new log could unpin the model.
    span_m_s: tuple[float, float] | None = None


def from_fault(
    fault: Fault,
    avs30: Avs30,
    conversion: Conversion,
    grid: Grid,
    land: Bools,
    source: str,
    scenario: str,
    direct: bool = False,
) -> Shaking:
    """`land` lies on `grid`. `source` and `scenario` say where the fault was given.

    The acceleration comes through the intensity or, if `direct`, from its own relation.
    """
    padded, avs30_m_s = avs30.field_m_s.grid, avs30.field_m_s.values

    def on_land(values: Floats) -> Floats:
        """Or all the values, if the land has none."""
        inner = Field(padded, values.astype(np.float32)).within(grid)
        return np.asarray(inner[land] if np.isfinite(inner[land]).any() else values, dtype=float)

    x_km = fault.distance_km(padded)
    land_km = _range(on_land(x_km))
    if not land_km[0] <= _FARTHEST_KM:
        raise UsageError(
            "fault_too_far", scenario=scenario, distance_km=f"{land_km[0]:.0f}", limit=_FARTHEST_KM
        )
    pgv_cm_s = attenuation.base_pgv_cm_s(fault, x_km) * attenuation.amplification(avs30_m_s.astype(float))
    intensity = attenuation.intensity_of(pgv_cm_s)
    pga_gal = conversion.pga_gal(intensity)
    span_gal = _range(on_land(pga_gal))
    if avs30.span_m_s:
        ends = attenuation.base_pgv_cm_s(fault, land_km) * attenuation.amplification(np.array(avs30.span_m_s))
        span_gal = _range(conversion.pga_gal(attenuation.intensity_of(ends)))

    figures = {
        "intensities": _span_text(on_land(np.floor(intensity.round(2) * 10) / 10), ".1f"),
        "accelerations": _span_text(on_land(pga_gal), ".0f"),
        "direct": _span_text(attenuation.direct_pga_gal(fault, land_km), ".0f"),
        **_scatter(float(np.nanmedian(on_land(pgv_cm_s))), conversion),
    }
    from_borings = ["avs30_borings"] if avs30.origin in ("borings", "assumed") else []
    doubts = list(_doubts(fault, land_km[0], fault.length_km(grid)))
    if avs30.origin == "assumed":
        doubts.append(("avs30_assumed", {"value": avs30.name}))
    shaking = Shaking(
        words={language: _in_words(fault, avs30, conversion, language) for language in LANGUAGES},
        field_gal=Field(padded, pga_gal.astype(np.float32)),
        ladder=ladder_gal(*span_gal),
        rests_on=("si_midorikawa", "amplification", *from_borings, "intensity_on_pgv", *conversion.rests_on),
        findings=tuple(
            Finding(source, None, "warning", code, own | {"scenario": scenario}) for code, own in doubts
        ),
        intensity=Field(padded, intensity.astype(np.float32)),
        note={language: say("shaking.scatter", language, **figures) for language in LANGUAGES},
    )
    if not direct:
        return shaking
    return replace(
        shaking,
        words={own: _in_words(fault, avs30, conversion, own, "of_fault_direct") for own in LANGUAGES},
        field_gal=Field(padded, attenuation.direct_pga_gal(fault, x_km).astype(np.float32)),
        ladder=ladder_gal(*_range(attenuation.direct_pga_gal(fault, land_km))),
        rests_on=tuple(item for item in shaking.rests_on if item not in conversion.rests_on),
        note={own: say("shaking.scatter_direct", own, **figures) for own in LANGUAGES},
    )


def _in_words(
    fault: Fault, avs30: Avs30, conversion: Conversion, language: Language, key: str = "of_fault"
) -> str:
    return say(
        f"shaking.{key}",
        language,
        kind=say(f"shaking.kinds.{fault.kind}", language),
        magnitude=f"{fault.moment_magnitude:g}",
        avs30=say(f"shaking.avs30.{avs30.origin}", language, name=avs30.name),
        conversion=conversion_words(conversion, language),
    )


def _scatter(median_pgv_cm_s: float, conversion: Conversion) -> dict[str, str]:
    """One standard deviation of the relation, as a step of intensity and as a factor of acceleration."""
    pgv_cm_s = median_pgv_cm_s * 10 ** np.array([0, attenuation.SIGMA_LOG_PGV])
    sigma = float(np.ptp(attenuation.intensity_of(pgv_cm_s)))
    return {"sigma": f"{sigma:.1f}", "factor": f"{10 ** (conversion.log_pga_slope * sigma):.1f}"}


def _range(values: Floats) -> Floats:
    return np.array([np.nanmin(values), np.nanmax(values)])


def _span_text(values: Floats, digits: str) -> str:
    return "–".join(format(end, digits) for end in _range(values))


def _doubts(fault: Fault, nearest_km: float, length_km: float) -> Iterator[tuple[str, dict[str, object]]]:
    magnitude, depth_km = fault.moment_magnitude, fault.source_depth_km
    if magnitude > attenuation.MOST_MAGNITUDE:
        yield "magnitude_capped", {"value": f"{magnitude:g}", "limit": attenuation.MOST_MAGNITUDE}
    if magnitude < _LEAST_MAGNITUDE:
        yield "fault_too_small", {"value": f"{magnitude:g}", "limit": _LEAST_MAGNITUDE}
    if depth_km > _DEEPEST_KM[fault.kind]:
        yield "fault_too_deep", {"value": f"{depth_km:.0f}", "limit": _DEEPEST_KM[fault.kind]}
    if nearest_km > _DOUBTED_BEYOND_KM[fault.kind]:
        yield "fault_far", {"value": f"{nearest_km:.0f}"}
    usual = _MAGNITUDE_OF_A_KM2 + np.log10(length_km * fault.width_km)
    if abs(magnitude - usual) > _MOST_MAGNITUDE_GAP:
        size = {"length": f"{length_km:.0f}", "width": f"{fault.width_km:g}"}
        yield "fault_size", {"value": f"{magnitude:g}", "usual": f"{usual:.1f}", **size}
