"""CSV files and Excel workbooks as rows of text, however they were saved."""

import csv
import io
import re

from liqmap.base.decoding import UNREADABLE, decode
from liqmap.base.findings import SetAside
from liqmap.inputs.files import limits
from liqmap.inputs.files.sheet import Sheet, filled_rows
from liqmap.inputs.files.workbooks import read_xls, read_xlsx

_DELIMITERS = ",\t;|"
_FILLED_LINE = re.compile(r'^[,\t;| "]*+\S()', re.MULTILINE)
_LEAST_PADDING = 8  # some programs end a whole file with a zero or two
_ZIP_START = b"PK\x03\x04"
_OLD_EXCEL_START = b"\xd0\xcf\x11\xe0"


def read_sheets(data: bytes) -> list[Sheet]:
    """The content decides the format: people rename files."""
    if data.startswith(_OLD_EXCEL_START):
        return read_xls(data)
    return read_xlsx(data) if data.startswith(_ZIP_START) else [_delimited(decode(data))]


def _delimited(text: str) -> Sheet:
    ends_in_rubbish = text.endswith(("\x00" * _LEAST_PADDING, UNREADABLE))
    text = text.rstrip("\x1a\x00")
    if "\x00" in text:
        raise SetAside("binary_file")
    # Counting is far quicker than parsing. Excel may leave a million rows of bare delimiters, which are none.
    if text.count("\n") > limits.TABLE_ROWS and len(_FILLED_LINE.findall(text)) > limits.TABLE_ROWS:
        raise SetAside("too_many_rows", limit=limits.TABLE_ROWS)
    lines = text[:50_000].splitlines()[:60]
    if lines and (stated := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "))):
        delimiter = stated[1]
    else:
        # Commas may be decimal marks, so the header's delimiter is told by the words that it separates.
        delimiter = max(_DELIMITERS, key=lambda mark: max((_words(line, mark) for line in lines), default=0))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = filled_rows(reader)
    except csv.Error:
        raise SetAside("broken_csv", row=reader.line_num) from None
    # A quote that is never closed swallows the rest of the file into one cell.
    for number, cells in rows[-1:]:
        if text.count('"') % 2 and "\n" in cells[-1]:
            raise SetAside("broken_csv", row=number)
    return Sheet(
        "",
        rows,
        decimal_comma=delimiter == ";",
        delimited=True,
        ends_inside_line=not text.endswith(("\r", "\n")),
        ends_in_rubbish=ends_in_rubbish,
    )


def _words(line: str, delimiter: str) -> int:
    return sum(any(map(str.isalpha, cell)) for cell in line.split(delimiter))
