"""Tables of counts by mesh code, such as e-Stat's 地域メッシュ統計, which come with no shapes."""

import re

import geopandas as gpd
import pandas as pd

from liqmap.base.decoding import decode
from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Report
from liqmap.base.grid import JGD2011
from liqmap.base.typed_values import tidy
from liqmap.inputs.layers import tables
from liqmap.inputs.layers.jshis import mesh_cells
from liqmap.inputs.layers.packages import LayerFile
from liqmap.inputs.layers.vectors import VectorLayer
from liqmap.inputs.places.columns import plain

_HEAD_BYTES = 20_000
_CODE_HEADING = re.compile(r"keycode|mesh(code|id)?|.*メッシュ(コード|番号)")
_POSITION_HEADING = re.compile(r"wkt|geom(etry)?|経度|lon(gitude)?|xcode")
# 1 km to 125 m, in Japan: a small area's KEY_CODE has as many digits.
_CODE = r"[3-6]\d[2-5]\d[0-7]{2}\d{2}[1-4]{0,3}"


def read_mesh_statistics(file: LayerFile, report: Report) -> list[VectorLayer]:
    """Each table of the file on its mesh cells. Empty for any other kind of file."""
    if not tables.is_table(file):
        return []
    if file.suffix in tables.DELIMITED and not _is_header(
        re.split('[,\t;|"\r\n]', decode(file.head(_HEAD_BYTES)))
    ):
        return []
    findings: list[Finding] = []
    placed = [_on_cells(table, file) for _, table in tables.read_tables(file, _is_header, findings.append)]
    layers = [VectorLayer(file.label, file.stem, features) for features in placed if features is not None]
    for finding in findings if layers else ():  # the reader of any other table reports for itself
        report(finding)
    return layers


def _is_header(cells: list[str]) -> bool:
    return any(_CODE_HEADING.fullmatch(plain(cell)) for cell in cells)


def _on_cells(table: pd.DataFrame, file: LayerFile) -> gpd.GeoDataFrame | None:
    if table.empty or any(_POSITION_HEADING.fullmatch(plain(name)) for name in table.columns):
        return None
    coded = next(name for name in table.columns if _CODE_HEADING.fullmatch(plain(name)))
    # e-Stat heads a column with an item's number, and gives its name in a second row with no code.
    names = table.iloc[0] if not table[coded].iloc[0] else table.columns.to_series()
    is_heading = (table == table.columns).all(axis=1) | (table == names).all(
        axis=1
    )  # joined files repeat them
    is_total = table[coded].str.fullmatch(r"\D+")  # or a note
    table = table[~is_heading & ~is_total]
    codes = table[coded].map(tidy).astype(str).str.removesuffix(".0")
    is_mesh = codes.str.fullmatch(_CODE)
    if is_mesh.sum() <= len(codes) / 2:
        return None
    if not is_mesh.all():
        raise InputError("bad_mesh_code", path=file.shown, code=codes[~is_mesh].iloc[0][:20])
    # The code is left out: a cell on a prefecture's border has a row for each side, and both count.
    counts = table.drop(columns=coded).replace({"*": "", "-": ""}).set_axis(range(1, len(table) + 1))
    columns = {tidy(name): counts[own] for own in counts for name in (own, names[own]) if name}
    return gpd.GeoDataFrame(columns, index=counts.index, geometry=mesh_cells(codes), crs=JGD2011)
