"""The reference tables in data_catalog/, and a project's replacements for them."""

import csv
import hashlib
import io
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Literal, TypeVar, cast

from pydantic import BaseModel, ConfigDict, ValidationError

from liqmap.base.decoding import decode
from liqmap.base.errors import UsageError

Evidence = Literal["reproduced", "checked", "provisional"]

_LARGEST_TABLE_MB = 2  # a replaced table travels to every worker
_PACKAGE = Path(__file__).resolve().parents[1]
# The wheel holds the tables inside the package; a checkout holds them at its root.
FOLDER = next(p for p in (_PACKAGE / "data_catalog", _PACKAGE.parents[1] / "data_catalog") if p.is_dir())
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_NUMBER = re.compile(r"[-+]?[\d./]+(e[-+]?\d+)?", re.IGNORECASE)


class Row(BaseModel):
    """A row of a table. The stage that reads a table declares its columns by subclassing this."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class _Constant(Row):
    name: str
    value: float


class _Evidence(Row):
    item: str
    evidence: Evidence


T = TypeVar("T")
RowT = TypeVar("RowT", bound=Row)


@dataclass(frozen=True)
class Catalog:
    """Holds the text of each replaced table, so that it can travel to a worker and serve as a cache key."""

    replaced: tuple[tuple[str, str], ...] = ()

    @classmethod
    def with_replacements(cls, folder: Path) -> "Catalog":
        """The built-in tables, each replaced by the file of the same name in `folder`."""
        known = sorted(path.stem for path in FOLDER.glob("*.csv"))
        files = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
        paths = [path for path in files if path.suffix.lower() == ".csv"]
        for path in paths:
            if path.stem not in known:
                raise UsageError("unknown_table", path=path, known=", ".join(known))
            if path.stat().st_size > _LARGEST_TABLE_MB * 2**20:
                raise UsageError("table_too_large", path=path, limit_mb=_LARGEST_TABLE_MB)
        # Excel saves an edited table as a workbook by default, and the built-in one would be used unnoticed.
        not_replaced = {*known} - {path.stem for path in paths}
        for path in files:
            if path.suffix.lower() in _WORKBOOKS and path.stem in not_replaced:
                raise UsageError("table_not_csv", path=path)
        return cls(tuple((path.stem, decode(path.read_bytes())) for path in paths))

    def rows(self, table: str, row_type: type[RowT]) -> list[RowT]:
        """The rows of ``<table>.csv``, checked against `row_type`."""
        return cast(list[RowT], list(_parsed(table, self._text(table), row_type)))

    def constant(self, name: str) -> float:
        """A value of constants.csv: one that no source has confirmed, so the user may replace it."""
        values = {row.name: row.value for row in self.rows("constants", _Constant)}
        return _look_up("constants", name, values)

    def evidence(self, item: str) -> Evidence:
        """How well a method, formula or table is confirmed."""
        # A project's own evidence.csv may be older than the item, so the built-in one stands behind it.
        rows = [*Catalog().rows("evidence", _Evidence), *self.rows("evidence", _Evidence)]
        return _look_up("evidence", item, {row.item: row.evidence for row in rows})

    @cached_property
    def digests(self) -> dict[str, str]:
        """The SHA-256 of each table in use."""
        tables = sorted(path.stem for path in FOLDER.glob("*.csv"))
        return {table: hashlib.sha256(self._text(table).encode()).hexdigest() for table in tables}

    @property
    def replaced_names(self) -> list[str]:
        return [name for name, _ in self.replaced]

    def _text(self, table: str) -> str:
        return dict(self.replaced).get(table, _built_in(table))


def _look_up(table: str, name: str, values: Mapping[str, T]) -> T:
    if name not in values:
        raise UsageError("missing_table_row", table=table, row=name)
    return values[name]


@cache
def _built_in(table: str) -> str:
    return (FOLDER / f"{table}.csv").read_text(encoding="utf-8")


@cache
def _parsed(table: str, text: str, row_type: type[Row]) -> tuple[Row, ...]:
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    lines = (cells for cells in reader if "".join(cells).strip())
    headings = [unicodedata.normalize("NFKC", heading).strip().lower() for heading in next(lines, [])]
    rows = []
    for cells in lines:
        filled = {
            name: _plain(cell) for name, cell in zip(headings, cells, strict=False) if name and cell.strip()
        }
        try:
            rows += [row_type.model_validate(filled)] if filled else []
        except ValidationError as error:
            fault = error.errors()[0]
            raise UsageError(
                "bad_table_row", table=table, row=reader.line_num, column=fault["loc"][0], cause=_cause(fault)
            ) from None
    return tuple(rows)


def _plain(cell: str) -> str:
    """Without spaces around it and, if it is a number, in half width."""
    narrow = unicodedata.normalize("NFKC", cell).strip().replace("−", "-")
    return narrow if _NUMBER.fullmatch(narrow) else cell.strip()


def _cause(fault: Mapping[str, Any]) -> UsageError | str:
    """The fault of a cell in the user's language. pydantic's own words are English only."""
    if fault["type"] == "missing":
        return UsageError("cell_missing")
    if fault["type"] == "value_error":  # a stage's own check knows more
        return str(fault["msg"])
    limits, cell = fault.get("ctx", {}), str(fault["input"])[:40]
    if fault["type"] == "not_a_fraction":
        return UsageError("cell_not_a_fraction", cell=cell)
    for name, sign in {"ge": "≥", "gt": ">", "le": "≤", "lt": "<"}.items():
        if name in limits:
            return UsageError("cell_out_of_range", cell=cell, limit=f"{sign} {limits[name]:g}")
    if "expected" in limits:
        return UsageError("cell_not_a_choice", cell=cell, choices=limits["expected"].replace(" or ", ", "))
    return UsageError("cell_unreadable", cell=cell)
