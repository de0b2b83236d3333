"""What a heading names, and what it adds to that name."""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

from liqmap.base.catalog import Catalog, Row
from liqmap.base.typed_values import BRACKETED, tidy
from liqmap.inputs.tables.layout import TRAILING_UNIT
from liqmap.inputs.tables.marks import unmarked

_NAME_AND_SYMBOL = re.compile(r"([^\x00-\x7f]+?)([a-zγρ][a-z0-9'′]*)")  # 細粒分含有率 Fc
_OF_THE_TEST = re.compile(r"^(標準貫入試験|貫入試験|spt)の?")
_PER_METRE = re.compile(r"/\s*1?m|1m")


class Heading(Row):
    column: str
    heading: str


class Named(NamedTuple):
    column: str
    remark: str  # usually a unit


Identify = Callable[[str], Named | None]


def key_of(heading: str) -> str:
    return re.sub(r"[\s_\-・.:*※]", "", tidy(heading).lower())


@cache
def identifier(catalog: Catalog, wanted: frozenset[str]) -> Identify:
    rows = catalog.rows("table-headings", Heading)
    known = {key_of(row.heading): row.column for row in rows if row.column in wanted}
    known |= {key_of(column): column for column in wanted}

    @lru_cache(maxsize=20_000)  # every cell of a sheet is asked whether it is a heading
    def identify(heading: str) -> Named | None:
        if not heading or (heading[0].isdigit() and heading[-1].isdigit() and heading.isascii()):
            return None
        text = unmarked(heading)
        remarks = BRACKETED.findall(text)
        name = BRACKETED.sub(" ", text).strip()
        if key_of(name) not in known and (unit := TRAILING_UNIT.search(name)):
            name, remarks = name[: unit.start()], [unit[0], *remarks]
        column = known.get(key_of(name)) or known.get(_OF_THE_TEST.sub("", key_of(name)))
        if column is None and (named := _NAME_AND_SYMBOL.fullmatch(key_of(name))):
            column, remarks = known.get(named[1]), [named[2], *remarks]
            is_a_name = column == "boring" and named[2] not in ("no", "id", "name")  # 地点A
            if is_a_name or known.get(named[2], column) != column:
                return None
        # A symbol that names the column again adds nothing: 平均粒径(D50).
        remark = " ".join(part for part in remarks if known.get(key_of(part)) != column).strip()
        if column == "half_turns" and (_PER_METRE.search(remark) or "nsw" in remark):
            column = "nsw"
        return Named(column, remark) if column else None

    return identify
