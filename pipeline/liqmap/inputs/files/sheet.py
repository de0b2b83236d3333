"""A sheet as rows of text, whatever file it came from."""

import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from liqmap.base.findings import SetAside
from liqmap.inputs.files import limits

NumberedRow = tuple[int, list[str]]  # the row number that Excel shows, and the cells


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[NumberedRow]  # no empty rows
    decimal_comma: bool = False
    delimited: bool = False
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    struck: Mapping[int, set[int]] = field(default_factory=dict)  # the struck-out cells of a row, by index


def filled_rows(rows: Iterable[list[str]]) -> list[NumberedRow]:
    kept = []
    for number, row in enumerate(rows, start=1):
        cells = list(map(str.strip, row[: limits.TABLE_COLUMNS]))
        if text := "".join(cells):
            if not unicodedata.is_normalized("NFC", text):
                cells = [unicodedata.normalize("NFC", cell) for cell in cells]
            kept.append((number, cells))
        if len(kept) > limits.TABLE_ROWS:
            raise SetAside("too_many_rows", limit=limits.TABLE_ROWS)
    return kept
