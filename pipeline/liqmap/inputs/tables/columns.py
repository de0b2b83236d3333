"""Finding a column by its heading, and its cells as text."""

import re
import unicodedata
from functools import lru_cache

import pandas as pd

from liqmap.base.typed_values import BRACKETED, printable
from liqmap.inputs.files import limits
from liqmap.inputs.tables.marks import unmarked

STACKED = " / "  # between the headings of one column that stand above one another


@lru_cache(maxsize=20_000)
def plain(heading: str) -> str:
    """In lower case and half width, with no space or separator."""
    return re.sub(r"[\s・_\ufeff]", "", unicodedata.normalize("NFKC", heading.replace(STACKED, ""))).lower()


@lru_cache(maxsize=20_000)
def spellings(heading: str) -> tuple[str, ...]:
    """A heading as it is, then with less and less: its number and star, its brackets, its upper headings."""
    parts = [unmarked(part) for part in heading.split(STACKED)]
    bare = [BRACKETED.sub("", part) for part in parts]
    return plain(heading), plain("".join(parts)), plain("".join(bare)), plain(bare[-1])


def all_headed(table: pd.DataFrame, pattern: str, unless: str = "") -> list[str]:
    """The columns that the pattern's space-separated alternatives match: the earliest and closest first."""
    known = {c: spellings(str(c)) for c in table.columns if not (unless and re.search(unless, plain(str(c))))}
    matches = (
        column
        for one in pattern.split()
        for closeness in range(len(spellings("")))
        for column, own in known.items()
        if re.fullmatch(one, own[closeness])
    )
    return list(dict.fromkeys(matches))


def headed(table: pd.DataFrame, pattern: str, unless: str = "") -> str | None:
    """The first of those columns that is filled."""
    return next((c for c in all_headed(table, pattern, unless) if (as_text(table[c]) != "").any()), None)


def texts(table: pd.DataFrame, pattern: str, unless: str = "") -> pd.Series:
    """The cells of that column; blank where there is none."""
    column = headed(table, pattern, unless)
    return as_text(table[column]) if column else pd.Series("", index=table.index, dtype=object)


def as_text(cells: pd.Series) -> pd.Series:
    """On one line, with no control character, and with whole numbers as they were typed."""
    codes, distinct = pd.factorize(cells.astype(str) if cells.dtype == object else cells)
    shown = (f"{cell:.15g}" if isinstance(cell, float) else str(cell) for cell in distinct)
    lines = [re.sub(r"[\x00-\x20\x7f]+", " ", text) for text in shown]
    lines = [printable(line).strip()[: limits.NAME_LENGTH] for line in lines]
    return pd.Series([*lines, ""], dtype=object).take(codes).set_axis(cells.index)
