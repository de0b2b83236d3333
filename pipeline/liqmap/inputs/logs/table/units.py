"""The unit of each column: from its heading, or else from the title or a note."""

import re

from liqmap.base.findings import SetAside
from liqmap.base.typed_values import height_datum, tidy
from liqmap.inputs.logs.table.headers import WATER_COLUMNS
from liqmap.inputs.logs.table.layout import Table

_GRAVITY = 9.80665
_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "dm": 0.1, "km": 1000.0, "ft": 0.3048, "尺": 10 / 33}
_WEIGHTS = {"kn/m3": 1.0, "kg/m3": _GRAVITY / 1000, "kgf/m3": _GRAVITY / 1000} | dict.fromkeys(
    ("t/m3", "tf/m3", "g/cm3", "gf/cm3", "mg/m3"), _GRAVITY
)
_KILOPASCALS = {"kpa": 1.0, "kn/m2": 1.0, "pa": 0.001, "bar": 100.0, "tsf": 95.76, "tf/m2": _GRAVITY}
_KILOPASCALS |= dict.fromkeys(("mpa", "mn/m2", "n/mm2"), 1000.0)
_KILOPASCALS |= dict.fromkeys(("kgf/cm2", "kg/cm2"), 10 * _GRAVITY)
_MEGAPASCALS = {"mpa": 1.0} | {unit: factor / 1000 for unit, factor in _KILOPASCALS.items()}
GROUND_DEPTHS = ("depth_m", "start_depth_m", "end_depth_m", "layer_top_m", "layer_bottom_m")
DEPTHS = (*GROUND_DEPTHS, *WATER_COLUMNS)
# For each column, the units that it may have. The first is the one that it has if none is stated.
_UNITS: dict[str, dict[str, float]] = {
    **dict.fromkeys((*DEPTHS, "elevation_m", "embankment_m", "x_m", "y_m"), _METRES),
    **dict.fromkeys(("d50_mm", "d10_mm"), {"mm": 1.0, "cm": 10.0, "m": 1000.0, "μm": 0.001}),  # noqa: RUF024
    **dict.fromkeys(("unit_weight_kn_m3", "submerged_unit_weight_kn_m3"), _WEIGHTS),
    **dict.fromkeys(("fines_pct", "clay_pct", "plasticity_index", "friction_ratio_pct"), {"%": 1.0}),  # noqa: RUF024
    **dict.fromkeys(("n_value", "blows", "half_turns"), {"回": 1.0}),  # noqa: RUF024
    "wet_density_g_cm3": {"g/cm3": 1.0, "t/m3": 1.0, "mg/m3": 1.0, "kg/m3": 0.001, "kn/m3": 1 / _GRAVITY},
    "saturated_unit_weight_kn_m3": _WEIGHTS,
    **dict.fromkeys(("qu_kpa", "fs_kpa", "u2_kpa"), _KILOPASCALS),
    **dict.fromkeys(("qc_mpa", "qt_mpa"), _MEGAPASCALS),
    "penetration_cm": {"cm": 1.0, "mm": 0.1, "m": 100.0, "in": 2.54},
    "wsw_kn": {"kn": 1.0, "n": 0.001, "kg": _GRAVITY / 1000, "kgf": _GRAVITY / 1000},
    "vs_m_s": {"m/s": 1.0, "m/sec": 1.0, "km/s": 1000.0, "km/sec": 1000.0},
}
_SPELLINGS = {
    "cm": r"センチ(メートル)?|centimet(er|re)s?",
    "mm": r"ミリ(メートル)?|millimet(er|re)s?",
    "μm": r"ミクロン|マイクロメートル|microns?|(?<![a-z])um|μ(?!m)",
    "m": r"メートル|met(er|re)s?",
    "ft": r"フィート|feet",
    "in": r"インチ|inch(es)?",
}
_WORD = re.compile(r"[a-zμ%尺]+(?:/[a-z]+\d?)?")
_NO_UNIT = re.compile(r"[a-z]|b?gl|bgs|below|ground|level|from|surface|depth|spt|sws|[wg]?wl|sat|rad")
_FOR_THE_SHEET = re.compile(
    r"(?:^|[\s(※*。、,]|深[度さ]の?)(?:単位|units?)\s*[:はの=]?\s*(?:全て|すべて)?\s*\(?([cm]m)\b"
)
_PRESSURES = ("qc_mpa", "qt_mpa", "fs_kpa", "qu_kpa")
_CHECKED = (*GROUND_DEPTHS, *_PRESSURES, "penetration_cm", "d50_mm", "d10_mm", "x_m", "y_m")
_CAPITALS = {"mpa": "MPa", "pa": "Pa", "kn": "kN", "mn": "MN", "n/": "N/", "mg": "Mg"}


def unit_of(table: Table, column: str) -> tuple[str, float]:
    """The unit that a column has, and the factor to the unit in the column's public name."""
    if column not in table.units:
        units, own = _UNITS.get(column, {"": 1.0}), table.columns[column]
        stated = _words(own.remark) + _words(own.above)
        if column in DEPTHS:
            stated += _FOR_THE_SHEET.findall(_spelt(tidy(" ".join(table.title + table.notes)).lower()))
        unit = next((word for word in stated if word in units), next(iter(units)))
        table.units[column] = unit, units[unit]
    return table.units[column]


def without_unit(table: Table, column: str, text: str) -> tuple[str, float]:
    """A cell's number, and its factor. A unit in the cell outranks the heading's."""
    units, text = _UNITS.get(column, {}), _spelt(text.lower()) if not text[-1:].isdigit() else text
    for unit in sorted(units, key=len, reverse=True):
        if text.endswith(unit):
            return text.removesuffix(unit).rstrip(), units[unit]
    return text, unit_of(table, column)[1]


def name_of(table: Table, column: str, factor: float) -> str:
    """The unit in which a cell with this factor was read, as it is printed. Counts have none."""
    heading_unit, heading_factor = unit_of(table, column)
    others = (unit for unit, own in _UNITS.get(column, {}).items() if own == factor)
    unit = heading_unit if heading_factor == factor else next(others, "")
    return re.sub("|".join(_CAPITALS), lambda found: _CAPITALS[found[0]], unit).replace("回", "")


def is_from_ground_level(table: Table, column: str) -> bool:
    """Under a heading such as 深度(GL m), -1.5 is how one writes 1.5 m below ground."""
    return bool(re.search(r"g\.?l", f"{table.columns[column].remark} {table.columns[column].above}"))


def unknown_words(table: Table, column: str) -> list[str]:
    """The words in a heading that may be a unit or a datum, and are not understood."""
    words = _words(table.columns[column].remark.replace(".", ""))
    return [word for word in words if word not in _UNITS[column] and not _NO_UNIT.fullmatch(word)]


def check_headings(table: Table) -> None:
    """A column of elevations, or one in an unknown unit, would be misread in every row."""
    for name, column in table.columns.items():
        if name in GROUND_DEPTHS and height_datum(f"{column.above} {column.remark}"):
            raise SetAside("elevation_for_depth", heading=column.heading)
        has_unit = name not in _CHECKED or not _UNITS[name].keys().isdisjoint(_words(column.remark))
        if not has_unit and unknown_words(table, name):
            raise SetAside("unit_unknown", heading=column.heading)


def _words(remark: str) -> list[str]:
    return _WORD.findall(_spelt(remark.replace("^", "")))


def _spelt(text: str) -> str:
    for unit, spelling in _SPELLINGS.items():
        text = re.sub(spelling, unit, text)
    return text
