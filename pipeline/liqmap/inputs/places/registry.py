"""The Address Base Registry, which keeps names and positions in separate files, joined by their ids."""

from collections.abc import Iterator, Sequence

import pandas as pd

from liqmap.inputs.tables.columns import headed, texts

TOWN_ID = "町字id machiazaid"
_IDS = (
    "全国地方公共団体コード lgcode",
    TOWN_ID,
    "街区id blkid",
    "住居id rsdtid",
    "住居2id rsdt2id",
    "地番id prcid",
)
_NUMBERS = (
    *("街区符号 blknum", "住居番号 rsdtnum", "住居番号2 rsdtnum2"),
    *("地番1 prcnum1", "地番2 prcnum2", "地番3 prcnum3"),
)

Labelled = tuple[str, pd.DataFrame]


def joined(tables: Sequence[Labelled], names: str) -> Iterator[Labelled]:
    """The tables, with the registry's positions moved to the rows that they belong to.

    `names` is the pattern of a town's name, which a file of positions lacks.
    """
    of_positions = [
        own for own in tables if _is_registry(own[1]) and "lon" in own[1] and not headed(own[1], names)
    ]
    points = [table[["lon", "lat"]].set_axis(_keys(table)) for _, table in of_positions]
    known = pd.concat(points) if points else pd.DataFrame(columns=["lon", "lat"])
    known, used = known[~known.index.duplicated()], set[str]()
    for label, table in tables:
        if any(table is other for _, other in of_positions):
            continue
        if _is_registry(table) and "lon" not in table and (keys := _keys(table)).isin(known.index).any():
            used.update(keys)
            lon, lat = known.reindex(keys).to_numpy(float).T
            table = table.assign(lon=lon, lat=lat, 街区符号地番=_numbers(table))
        yield label, table
    # Positions that no names go with are left for the reader to report.
    yield from (own for own, rows in zip(of_positions, points, strict=True) if used.isdisjoint(rows.index))


def _is_registry(table: pd.DataFrame) -> bool:
    return headed(table, TOWN_ID) is not None


def _keys(table: pd.DataFrame) -> pd.Index:
    """Excel drops the zeros that an id starts with."""
    ids = [texts(table, pattern).str.lstrip("0") for pattern in _IDS]
    return pd.Index(ids[0].str.cat(ids[1:], sep="/"), dtype=object)


def _numbers(table: pd.DataFrame) -> pd.Series:
    parts = [texts(table, pattern) for pattern in _NUMBERS]
    return parts[0].str.cat(parts[1:], sep=" ").str.split().str.join("-")
