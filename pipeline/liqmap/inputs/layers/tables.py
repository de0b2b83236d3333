"""Layers that come as a table in CSV or Excel: shelters, addresses, mesh statistics and other points."""

import re
from collections.abc import Callable, Iterable, Iterator

import geopandas as gpd
import pandas as pd
import shapely

from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Report, listed
from liqmap.base.typed_values import degrees_or_nan, tidy
from liqmap.inputs.files import limits
from liqmap.inputs.files.sheet import Sheet
from liqmap.inputs.files.spreadsheets import read_sheets
from liqmap.inputs.layers.packages import LayerFile, stopping_at

# A .txt file in a folder is mostly a read-me, so only some readers look for a table in one.
SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")
DELIMITED = (".csv", ".tsv", ".txt")
_MOST_TITLE_ROWS = 20
_POSITION_HEADINGS = {
    "wkt": r"wkt|geom(etry)?",
    "lon": r"lon(g(itude)?)?|lng|.*経度|東経",
    "lat": r"lat(itude)?|.*緯度|北緯",
}


def is_table(file: LayerFile) -> bool:
    return file.suffix in SUFFIXES + DELIMITED


def read_tables(
    file: LayerFile, is_header: Callable[[list[str]], object], report: Report
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each visible sheet's name, and its cells as text. A sheet with no such header has no columns."""
    data = file.load(limits.TABLE_BYTES)
    with stopping_at(file.shown):
        sheets = [sheet for sheet in read_sheets(data) if sheet.rows]
    for sheet in sheets:
        starts = (n for n, (_, cells) in enumerate(sheet.rows[:_MOST_TITLE_ROWS]) if is_header(cells))
        header = next(starts, None)
        if sheet.hidden:
            if header is not None:
                report(Finding(file.label, None, "warning", "hidden_sheet", {"sheet": sheet.name}))
        elif header is None:
            yield sheet.name, pd.DataFrame()
        else:
            *widths, last = (len(cells) for _, cells in sheet.rows[header:])
            if sheet.delimited and last < min(widths, default=0) and not data.endswith((b"\r", b"\n")):
                raise InputError("layer_cut_short", path=file.shown)
            yield sheet.name, _table_under(header, sheet, file.label, report)


def _table_under(header: int, sheet: Sheet, label: str, report: Report) -> pd.DataFrame:
    """What is struck out is left out: a shelter that has closed may be marked in no other way."""
    (_, names), *body = sheet.rows[header:]
    if struck := [number for number, _ in body if number in sheet.struck]:
        report(Finding(label, None, "warning", "struck_out", {"rows": listed(struck)}))
    rows = []
    for number, cells in body:
        if number in sheet.struck:
            cells = ["" if index in sheet.struck[number] else cell for index, cell in enumerate(cells)]
        if any(cells):
            rows.append((cells + [""] * (len(names) - len(cells)))[: len(names)])
    table = pd.DataFrame(rows, columns=names, dtype=object)
    return table.loc[:, ~table.columns.duplicated()]


def read_table_frames(file: LayerFile, report: Report) -> Iterator[tuple[str, gpd.GeoDataFrame]]:
    """Each sheet that has a column of WKT, or columns of longitude and latitude."""
    for name, table in read_tables(file, position_columns, report):
        columns = {key: table[heading] for key, heading in position_columns(table.columns).items()}
        if not columns:
            continue
        if "wkt" in columns:
            # A curve, which shapely refuses, is counted as a feature with no shape.
            straight = columns["wkt"].mask(columns["wkt"].str.contains("(?i)curve|circular|surface"), "")
            shapes = shapely.force_2d(shapely.from_wkt(straight.to_numpy(object), on_invalid="ignore"))
        else:
            shapes = shapely.points(degrees_in(columns["lon"]), degrees_in(columns["lat"]))
        attributes = table.drop(columns="geometry", errors="ignore")
        yield name or file.stem, gpd.GeoDataFrame(attributes, geometry=shapes)


def position_columns(headings: Iterable[str]) -> dict[str, str]:
    """The heading of the WKT, or those of the longitude and the latitude. Empty if there are none."""
    found: dict[str, str] = {}
    for heading in headings:
        for key, pattern in _POSITION_HEADINGS.items():
            if re.fullmatch(pattern, re.sub(r"\s|\(.*\)", "", tidy(heading).lower())):
                found.setdefault(key, heading)
    return found if "wkt" in found or len(found) == 2 else {}


def degrees_in(cells: pd.Series) -> pd.Series:
    """Decimal degrees, however they were typed. NaN where a cell holds none."""
    numbers = pd.to_numeric(cells, errors="coerce").astype(float)
    is_plain = numbers.abs() <= 180  # 1361236.5 is degrees, minutes and seconds
    return numbers.where(is_plain, cells[~is_plain].map(degrees_or_nan).astype(float))
