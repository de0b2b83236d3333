"""A sheet as rows of text, whatever file it came from."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from liqmap.base.findings import SetAside
from liqmap.base.typed_values import printable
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
    merged: Sequence[tuple[int, int, int]] = ()  # the first row, last row and column of each merged cell
    ends_inside_line: bool = False
    ends_in_rubbish: bool = False  # zeros or half a character, as a copy leaves that was broken off


def filled_rows(rows: Iterable[list[str]]) -> list[NumberedRow]:
    kept = []
    for number, row in enumerate(rows, start=1):
        cells = list(map(str.strip, row[: limits.TABLE_COLUMNS]))
        if text := "".join(cells):
            if not text.isprintable():
                cells = list(map(printable, cells))
            if not unicodedata.is_normalized("NFC", text):
                cells = [unicodedata.normalize("NFC", cell) for cell in cells]
            kept += [(number, cells)] if any(cells) else []
        if len(kept) > limits.TABLE_ROWS:
            raise SetAside("too_many_rows", limit=limits.TABLE_ROWS)
    return kept
