"""The columns under a header of one or more rows, and the values that stand above it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from liqmap.base.findings import SetAside
from liqmap.base.typed_values import has_digit, height_datum, tidy
from liqmap.inputs.files.sheet import NumberedRow
from liqmap.inputs.logs.table.headings import Identify, Named, key_of

WATER_COLUMNS = ("water_table_m", "second_water_table_m", "third_water_table_m")
_ANGLE_PART = re.compile(r"(経度|緯度|東経|北緯|lon|lat|longitude|latitude)?(分|秒|min|sec)")
_LABELLED = re.compile(r"([^\s:=]+)\s*[:=]\s*([^\s:=]\S*)")  # 孔名:B-1
_MARK = re.compile(r"[度分秒°′'\"]+|g\.?l\.?\s*[-+]?|t\.?p\.?\s*\+?|[:=]", re.IGNORECASE)
_MOST_CELLS_TO_A_VALUE = 4  # a label may be merged over several


@dataclass(frozen=True)
class Column:
    index: int
    heading: str  # as typed
    remark: str  # what the heading adds to the name, usually a unit
    above: str = ""  # an upper heading of its own
    beside: str = ""  # an upper heading to its left, which may be merged over it
    parts: tuple[int, ...] = ()  # the columns that hold an angle's minutes and seconds
    stated: tuple[int, str] | None = None  # for a value that stands above the header: its row and text
    stands_for: str = ""  # "position" or "layer_thickness_m", where the value is worked out from that


def columns_under(header: Sequence[list[str]], identify: Identify) -> tuple[dict[str, Column], list[str]]:
    """The columns by name, and the headings that are not known."""
    found: list[tuple[str, Column]] = []
    unknown, beside, group = [], "", ""
    for index, stack in enumerate(zip_longest(*header, fillvalue="")):
        heading = " ".join(filter(None, stack))
        named, above = _named([cell for cell in stack if cell], identify)
        group = stack[0] or group
        if len(stack) > 1 and heading and not stack[0]:  # 地下水位 merged over 深度 and 標高
            named = identify(f"{group} {heading}") or named
        if found and _continues_angle(*found[-1], index, heading):
            name, column = found.pop()
            found.append((name, replace(column, parts=(*column.parts, index))))
        elif named:
            found.append(
                (named.column, Column(index, heading, named.remark, above, "" if stack[0] else beside))
            )
        elif heading:
            unknown.append(heading)
        beside = above if stack[0] else beside
    columns, unused = _one_a_name(_worked_out(found, unknown), identify)
    return columns, unknown + unused


def _named(stack: list[str], identify: Identify) -> tuple[Named | None, str]:
    """What the headings of one column name together, or else the lowest that names anything."""
    if whole := identify(" ".join(stack)):
        return whole, ""
    for place in reversed(range(len(stack))):
        if named := identify(f"{stack[place]}({' '.join(stack[place + 1 :]).strip('()（）')})"):
            return named, tidy(" ".join(stack[:place])).lower()
    return None, ""


def _continues_angle(name: str, column: Column, index: int, heading: str) -> bool:
    """As under 経度 度 | 分 | 秒."""
    part = _ANGLE_PART.fullmatch(re.sub(r"[()\[\]]", "", key_of(heading)))
    offset = 0 if part is None else 1 if part[2] in ("分", "min") else 2
    return name in ("lon", "lat") and offset == len(column.parts) + 1 == index - column.index


def _worked_out(found: list[tuple[str, Column]], unused: list[str]) -> list[tuple[str, Column]]:
    """A position in one cell, or a thickness, serves only where the table lacks what it gives."""
    names, result = {name for name, _ in found}, []
    has_bottoms = not names.isdisjoint(("layer_bottom_m", "end_depth_m"))
    has_bottoms |= sum(name == "depth_m" for name, _ in found) > 1
    for name, column in found:
        if name not in ("position", "layer_thickness_m"):
            result.append((name, column))
        elif has_bottoms if name == "layer_thickness_m" else "lon" in names:
            unused.append(column.heading)
        else:
            gives = ("lon", "lat") if name == "position" else ("layer_bottom_m",)
            result += [(own, replace(column, stands_for=name)) for own in gives]
    return result


def _one_a_name(found: list[tuple[str, Column]], identify: Identify) -> tuple[dict[str, Column], list[str]]:
    names = [name for name, _ in found]
    if names.count("depth_m") == 2 and "layer_bottom_m" not in names and "soil" in names:
        # As on a printed log, where 深度 heads the layers and then the tests.
        first = names.index("depth_m")
        if "soil" in names[: names.index("depth_m", first + 1)]:
            names[first] = "layer_bottom_m"
    if "depth_m" in names and "layer_bottom_m" not in names:
        names = [{"start_depth_m": "layer_top_m", "end_depth_m": "layer_bottom_m"}.get(n, n) for n in names]
    columns: dict[str, Column] = {}
    unused = []
    pairs = zip(names, (column for _, column in found), strict=True)
    for name, column in sorted(pairs, key=lambda pair: _is_height(pair[1])):
        if name not in columns:
            columns[name] = column
        elif name != "elevation_m" and _is_height(column) and not _is_height(columns[name]):
            unused.append(column.heading)  # the same depth again, as an elevation
        elif name == WATER_COLUMNS[0] and (
            spare := [n for n in WATER_COLUMNS if n not in columns and identify(n)]
        ):
            columns[spare[0]] = column  # several readings, as of the wet and the dry season
        elif name != "reason":  # 理由 and 備考 may stand side by side
            raise SetAside("repeated_column", first=columns[name].heading, second=column.heading)
    return columns, unused


def _is_height(column: Column) -> bool:
    return bool(height_datum(f"{column.above} {column.remark}"))


def labelled_values(rows: Sequence[NumberedRow], identify: Identify) -> Iterator[tuple[str, Column]]:
    """What the head of a printed log says of its boring: 孔名 | B-1 | 孔口標高 | 8.5, or 孔名:B-1."""
    for number, cells in rows:
        for index, cell in enumerate(cells):
            pairs = _LABELLED.findall(tidy(cell)) or [(cell, "")]
            for label, value in pairs:
                if (named := identify(label)) and (
                    text := value or _value_in(cells[index + 1 :], named, identify)
                ):
                    yield named.column, Column(-1, label, named.remark, stated=(number, text))


def _value_in(cells: list[str], label: Named, identify: Identify) -> str:
    """The value after a label. It may take several cells: GL- | 1.5, or 136 | 度 | 12 | 分 | 36."""
    if not any(cells[:_MOST_CELLS_TO_A_VALUE]):
        return ""
    parts: list[str] = []
    numbers_left = 3 if label.column in ("lon", "lat") else 1
    for cell in filter(None, cells):
        is_mark = bool(_MARK.fullmatch(tidy(cell)))
        if identify(cell) or not numbers_left or (parts and not is_mark and not has_digit(cell)):
            break
        parts += [cell] if tidy(cell) not in ":=" else []
        numbers_left -= not is_mark
    return " ".join(parts)
