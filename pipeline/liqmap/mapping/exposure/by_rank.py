"""A housing-lot map's area, people and households, by district and rank."""

import numpy as np
import pandas as pd

from liqmap.base.arrays import Codes
from liqmap.mapping.exposure.assets import Assets, classes_under
from liqmap.mapping.exposure.tally import whole_numbers
from liqmap.mapping.screening.screen import Screening
from liqmap.mapping.surface.classes import LOT_CLASSES, cells_by_district


def tally_ranks(assets: Assets, classes: Codes, screening: Screening) -> pd.DataFrame:
    """The whole first, with no district. `rank` is A to C, or the code of the class that stands for none."""
    sums = {"area_km2": cells_by_district(classes, screening, LOT_CLASSES) * screening.grid.cell_area_km2}
    for measure in (name for name in ("people", "households") if name in assets.measures):
        table, size = assets.tables["people"], len(screening.districts) + 1
        under = classes_under(table, classes)
        by_class = [
            np.bincount(table["district"], table[measure] * (under == code), size) for code in LOT_CLASSES
        ]
        sums[measure] = whole_numbers(np.column_stack(by_class)[1:].astype(float)).astype(np.int64)
    names = [("", ""), *zip(screening.districts, screening.district_codes, strict=True)]
    rows = pd.DataFrame(
        [(*name, rank) for name in names for rank in LOT_CLASSES.values()],
        columns=["district", "district_code", "rank"],
    )
    for column, by_district in sums.items():
        rows[column] = np.vstack([by_district.sum(axis=0), by_district]).ravel().round(6)
    return rows[(rows.index < len(LOT_CLASSES)) | (rows["district"] != "")].reset_index(drop=True)
