"""Tables with stated columns and types."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd


def table_of(schema: Mapping[str, Any], rows: Sequence[Sequence[object]]) -> pd.DataFrame:
    """A table with the schema's columns and types, even when it has no rows."""
    columns = list(zip(*rows, strict=True)) or [()] * len(schema)
    return table_from_columns(schema, dict(zip(schema, columns, strict=True)))


def table_from_columns(schema: Mapping[str, Any], columns: Mapping[str, Any]) -> pd.DataFrame:
    # Only a Series keeps pandas from making text a type of its own, but an array is far quicker to make.
    return pd.DataFrame(
        {
            name: pd.Series(columns[name], dtype=object) if kind is object else np.array(columns[name], kind)
            for name, kind in schema.items()
        }
    )
