"""Who published a landform layer, as its codes show."""

import pandas as pd

from liqmap.base.catalog import Catalog, Row

_LEAST_SHARE = 0.9  # of a layer's polygons: a user's own numbers may match a few codes by chance


class _Codes(Row):
    landform: str
    gsi_codes: str = ""
    jshis_codes: str = ""


def landform_publishers(landform: pd.DataFrame, catalog: Catalog) -> list[str]:
    rows, kinds = (
        catalog.rows("landform-labels", _Codes),
        pd.MultiIndex.from_frame(landform[["landform", "label"]]),
    )
    schemes = {
        "gsi_landform": [(row.landform, code) for row in rows for code in row.gsi_codes.split()],
        "jshis": [(row.landform, code) for row in rows for code in row.jshis_codes.split()],
    }
    return [
        publisher
        for publisher, codes in schemes.items()
        if (pd.Series(kinds.isin(codes)).groupby(landform["source"].to_numpy()).mean() >= _LEAST_SHARE).any()
    ]
