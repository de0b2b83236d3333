"""Several tables as the bytes of one Parquet file, and arrays and findings as such tables."""

import io
import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.parquet as parquet
from numpy.typing import NDArray

from liqmap.base.findings import Finding
from liqmap.base.tables import table_of

Tables = Mapping[str, pd.DataFrame]

_FINDINGS = dict.fromkeys(("source", "boring", "level", "code", "details"), object)


def pack(tables: Tables) -> bytes:
    """Tables of any lengths share one file as one row, in which each cell is a whole column."""
    cells = {}
    for table, frame in tables.items():
        for name, column in frame.items():
            values = pyarrow.array(column.to_numpy())
            cells[f"{table}/{name}"] = pyarrow.LargeListArray.from_arrays([0, len(values)], values)
    sink = pyarrow.BufferOutputStream()
    parquet.write_table(
        pyarrow.table(cells), sink, compression="zstd", write_statistics=False, use_dictionary=False
    )
    return bytes(sink.getvalue())


def unpack(data: bytes) -> Tables:
    stored = parquet.ParquetFile(pyarrow.BufferReader(data)).read(use_threads=False)
    columns: dict[str, dict[str, pd.Series]] = {}
    for path, cell in zip(stored.column_names, stored.columns, strict=True):
        table, _, name = path.partition("/")
        plain = _as_numpy(cell.chunk(0).values)
        columns.setdefault(table, {})[name] = pd.Series(plain, dtype=plain.dtype, copy=False)
    return {table: pd.DataFrame(named, copy=False) for table, named in columns.items()}


def _as_numpy(values: pyarrow.Array) -> NDArray[Any]:
    if values.type == pyarrow.null():
        return np.full(len(values), None)
    if values.type == pyarrow.string():  # one Python object for each distinct text, not for each row
        coded = values.dictionary_encode(null_encoding="encode")
        return np.array(coded.dictionary.to_pylist(), dtype=object).take(np.asarray(coded.indices))
    return np.asarray(values.to_numpy(zero_copy_only=False, writable=True))


def arrays_table(arrays: Mapping[str, NDArray[Any]]) -> pd.DataFrame:
    """A row for each array of numbers, of any shape."""

    def saved(values: NDArray[Any]) -> bytes:
        np.save(stream := io.BytesIO(), values, allow_pickle=False)
        return stream.getvalue()

    return table_of({"name": object, "npy": object}, [(name, saved(own)) for name, own in arrays.items()])


def arrays_from(table: pd.DataFrame) -> dict[str, NDArray[Any]]:
    return {name: np.load(io.BytesIO(npy)) for name, npy in zip(table["name"], table["npy"], strict=True)}


def findings_table(findings: Sequence[Finding]) -> pd.DataFrame:
    def details(finding: Finding) -> str:
        return json.dumps(dict(finding.details), default=np.generic.item) if finding.details else "{}"

    rows = [(f.source, f.boring, f.level, f.code, details(f)) for f in findings]
    return table_of(_FINDINGS, rows)


def findings_from(table: pd.DataFrame) -> list[Finding]:
    *plain, details = (table[name].tolist() for name in _FINDINGS)
    parsed = {text: json.loads(text) for text in set(details)}
    return [
        Finding(source, boring, level, code, parsed[text])
        for source, boring, level, code, text in zip(*plain, details, strict=True)
    ]
