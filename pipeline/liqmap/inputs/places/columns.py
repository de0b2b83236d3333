"""What the readers of places share: finding a column by its heading, and its cells as text."""

import re
import unicodedata
from functools import lru_cache

import pandas as pd

from liqmap.inputs.files import limits

ESTAT_WATER = "8154"  # the HCODE of a census area that is water


@lru_cache(maxsize=20_000)
def plain(heading: str) -> str:
    """In lower case and half width, with no space or separator."""
    return re.sub(r"[\s・_\ufeff]", "", unicodedata.normalize("NFKC", heading)).lower()


def headed(table: pd.DataFrame, pattern: str) -> str | None:
    """The first filled column that the earliest of the pattern's space-separated alternatives matches."""
    matches = (c for one in pattern.split() for c in table.columns if re.fullmatch(one, plain(str(c))))
    return next((column for column in matches if (as_text(table[column]) != "").any()), None)


def texts(table: pd.DataFrame, pattern: str) -> pd.Series:
    """The cells of that column; blank where there is none."""
    column = headed(table, pattern)
    return as_text(table[column]) if column else pd.Series("", index=table.index, dtype=object)


def as_text(cells: pd.Series) -> pd.Series:
    """On one line, with no control character, and with whole numbers as they were typed."""
    codes, distinct = pd.factorize(cells.astype(str) if cells.dtype == object else cells)
    shown = (f"{cell:.15g}" if isinstance(cell, float) else str(cell) for cell in distinct)
    lines = [
        re.sub(r"[\x00-\x20\x7f\ud800-\udfff]+", " ", text).strip()[: limits.NAME_LENGTH] for text in shown
    ]
    return pd.Series([*lines, ""], dtype=object).take(codes).set_axis(cells.index)
