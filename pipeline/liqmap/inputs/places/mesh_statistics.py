"""Tables of counts by mesh code, such as e-Stat's 地域メッシュ統計, which come with no shapes."""

import re

import geopandas as gpd
import pandas as pd

from liqmap.base.decoding import decode
from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Report, listed
from liqmap.base.grid import JGD2011
from liqmap.base.mesh_codes import are_codes
from liqmap.base.typed_values import tidy
from liqmap.inputs.layers import tables
from liqmap.inputs.layers.jshis import mesh_cells
from liqmap.inputs.layers.packages import LayerFile
from liqmap.inputs.layers.vectors import VectorLayer
from liqmap.inputs.tables.columns import STACKED, all_headed, plain

ESTAT_WATER = "8154"  # the HCODE of a census area that is water
_HEAD_BYTES = 20_000
_CODE = "keycode mesh(code|id)? .*メッシュ(コード|番号|id)"
_POSITION = "wkt geom(etry)? 経度 lon(gitude)? xcode"
_is_code = tables.matcher(_CODE)


def read_mesh_statistics(file: LayerFile, report: Report) -> list[VectorLayer]:
    """Each table of the file on its mesh cells. Empty for any other kind of file."""
    if not tables.is_table(file):
        return []
    head = re.split('[,\t;|"\r\n]', decode(file.head(_HEAD_BYTES)))
    if file.suffix in tables.DELIMITED and not any(_is_code(cell.strip()) for cell in head):
        return []
    findings: list[Finding] = []
    placed = [
        _on_cells(frame.cells, file, findings.append)
        for frame in tables.read_tables(file, _is_code, findings.append)
    ]
    layers = [VectorLayer(file.label, file.stem, features) for features in placed if features is not None]
    for finding in findings if layers else ():  # the reader of any other table reports for itself
        report(finding)
    return layers


def _on_cells(table: pd.DataFrame, file: LayerFile, report: Report) -> gpd.GeoDataFrame | None:
    if table.empty or all_headed(table, _POSITION) or not (coded := all_headed(table, _CODE)):
        return None
    has_none = table[coded[0]].str.fullmatch(r"\D+")
    if len(lost := table.index[has_none & ((table != "").sum(axis=1) > 1)]):  # the others are remarks
        report(Finding(file.label, None, "warning", "mesh_rows_without_code", {"rows": listed(lost)}))
    table = table[~has_none]
    codes = (
        table[coded[0]].map(tidy).astype(str).str.removesuffix(".0").str.replace(r"[-,\s]", "", regex=True)
    )
    is_mesh = are_codes(codes.to_numpy(str))
    if table.empty or (is_mesh.mean() <= 0.5 and plain(coded[0]) == "keycode"):  # as of small areas
        return None
    if not is_mesh.all():
        raise InputError("bad_mesh_code", path=file.shown, code=codes[~is_mesh].iloc[0][:20])
    # The code is left out: a cell on a prefecture's border has a row for each side, and both count.
    counts = table.drop(columns=coded[0]).replace({"*": "", "-": ""}).set_axis(range(1, len(table) + 1))
    # Under e-Stat's two rows of headings, a column goes by its item's number and by its name.
    columns = {
        tidy(name): counts[own]
        for own in counts
        for name in (own.split(STACKED) if own[:2] == "T0" else [own])
    }
    return gpd.GeoDataFrame(columns, index=counts.index, geometry=mesh_cells(codes), crs=JGD2011)
