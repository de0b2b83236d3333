"""The municipalities that a boundary covers, and who published it."""

from pathlib import Path

import pandas as pd

from liqmap.base.findings import unreported
from liqmap.base.grid import Bounds
from liqmap.inputs.layers import vectors
from liqmap.inputs.tables.columns import as_text, headed

_PUBLISHERS = {"n03004": "mlit", "keycode": "estat"}


def read_municipalities(path: Path, within: Bounds) -> tuple[list[str], list[str]]:
    """The names of those that reach `within`, in the file's order, and the boundary's publishers."""
    names, publishers = [], []
    for layer in vectors.read_layers(path, unreported):
        table = pd.DataFrame(layer.touching(within)[layer.columns])
        publishers += [publisher for heading, publisher in _PUBLISHERS.items() if headed(table, heading)]
        names += _names(table)
    return list(dict.fromkeys(filter(None, names))), publishers


def _names(table: pd.DataFrame) -> list[str]:
    if column := headed(table, "n03004 gstname cityname 市区?町村名? 自治体名"):
        cells = as_text(table[column])
        # Until 2023, N03 gave a ward in this column, and its city in the one before.
        before = as_text(table[city]) if (city := headed(table, "n03003")) else cells
        return list(cells.where(~before.str.endswith("市"), before))
    # A plain column of names may be of neighbourhoods, which also end in 町, 村 or 区.
    for cells in (as_text(table[column]) for column in table.columns):
        is_sure = cells.str.contains("(?:市$|県|郡)").any() or cells.nunique() == 1
        if is_sure and cells.str.fullmatch(r"\D+[市町村]|\D*[^地]区").all():
            return list(cells)
    return []
