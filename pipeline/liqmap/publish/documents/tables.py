"""CSV files that Excel opens correctly, and in which no text becomes a formula."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from liqmap.base.findings import Finding
from liqmap.base.messages import Language, say
from liqmap.publish.release.manifest import DistrictArea, ScenarioEntry
from liqmap.publish.titles import placeholder_note

_FORMULA_STARTS = tuple("=+-@\t\r＝＋－＠")


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    # Without the BOM, Japanese Excel reads UTF-8 as cp932.
    with path.open("w", encoding="utf-8-sig", newline="", errors="replace") as stream:
        writer = csv.writer(stream)
        writer.writerow(header)
        writer.writerows(map(_as_text, row) for row in rows)


def write_findings(path: Path, findings: Iterable[Finding], language: Language) -> None:
    header = ("source", "boring", "level", "code", "message", "advice")
    write_csv(path, header, (finding.to_dict(language).values() for finding in findings))


def write_areas(path: Path, scenarios: Mapping[str, ScenarioEntry], language: Language) -> None:
    """A row with no district is the whole area."""
    rows = [
        (name, part.name, code, say(f"legends.hazard.label.{code}", language), area_km2, part.code)
        for name, scenario in scenarios.items()
        for part in (DistrictArea(name="", area_km2=scenario.area_km2), *scenario.districts)
        for code, area_km2 in part.area_km2.items()
    ]
    table = pd.DataFrame(
        rows, columns=["scenario", "district", "class", "label", "area_km2", "district_code"]
    )
    notes = {name: placeholder_note(scenario.placeholder, language) for name, scenario in scenarios.items()}
    if any(notes.values()):
        table["note"] = table["scenario"].map(notes)
    write_csv(path, list(table), rows_of(table))


def write_comparison(path: Path, borings: Mapping[str, pd.DataFrame]) -> None:
    """Each boring in each scenario. Not being assessed agrees with no class."""
    table = next(iter(borings.values()))[["id", "source"]].copy()
    for name, own in borings.items():
        table[f"pl_{name}"], table[f"class_{name}"] = own["pl"].round(3), own["pl_class"].astype("Int64")
    classes = np.column_stack([own["pl_class"].fillna(0) for own in borings.values()])
    table["agree"] = (classes == classes[:, :1]).all(axis=1)
    write_csv(path, list(table), rows_of(table))


def write_classified(path: Path, table: pd.DataFrame, language: Language, note: str) -> None:
    """With each row's `class` in words too."""
    labels = table["class"].map(lambda code: say(f"legends.hazard.label.{code}", language))
    table = table.assign(label=labels, **({"note": note} if note else {}))
    write_csv(path, list(table), rows_of(table))


def rows_of(table: pd.DataFrame) -> list[list[object]]:
    """With None for what is not known."""
    return list(table.astype(object).where(table.notna(), None).to_numpy().tolist())


def _as_text(cell: object) -> object:
    return "'" + cell if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell
