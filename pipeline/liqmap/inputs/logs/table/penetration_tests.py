"""Standard penetration tests in a table: N as people type it, or blows and penetration."""

import re
from collections.abc import Sequence
from functools import lru_cache
from math import isnan

from liqmap.base import typed_values
from liqmap.base.findings import listed
from liqmap.base.typed_values import NAN, has_digit
from liqmap.geotech.logs import SAMPLE_PROPERTIES
from liqmap.inputs.logs.log import Log, PenetrationTest
from liqmap.inputs.logs.n_values import REFUSAL_N, n_value
from liqmap.inputs.logs.plausible_values import is_stand_in
from liqmap.inputs.logs.table.cells import Cells

_BLOWS_OVER_PENETRATION = re.compile(r"(\d+\.?\d*)回?\s*/\s*(\d+\.?\d*)\s*(cm|mm)?")
# 測定不能 and 採取不能 are no refusal: the softest soil is the hardest to test and to sample.
_REFUSAL = re.compile(r"(貫入|打撃|打込み?)\s*不(能|可)|反発|リバウンド|refusal")
_NOT_MEASURED = re.compile(
    r".*(不能|不可|不明|せず|でき[ずな]|中止|省略|欠測|未[測実試]|なし|無し).*|-9|[×✕]"
)
_REMARK = re.compile(r"(?<=\S)\s*\((?!.*自沈|[cm]m)\D*\)$")  # 50(礫当たり)
_INCREMENTS = re.compile(r"\d+\+\d+\+\d+")
_FIRM_BLOWS, _REFUSAL_BLOWS = 10, 50


def read(log: Log, rows: Sequence[Cells]) -> None:
    in_mm = _is_in_millimetres(rows)
    if in_mm:
        log.note("warning", "penetration_in_mm", in_rows=listed(in_mm))
    skipped, unmeasured = [], []
    for row in rows:
        column = "blows" if row.text("blows") and typed_values.is_blank(row.text("n_value")) else "n_value"
        depth_m, text = row.depth_m, _bare(row.text(column))
        if _is_unmeasured(text, column):
            unmeasured.append(row)
            continue
        n, blows, penetration_cm = _test(row, column, text, bool(in_mm))
        if not isnan(depth_m + n):
            log.tests.append(PenetrationTest(depth_m, n, blows, penetration_cm, row=row.number))
        elif not isnan(n) or (not isnan(depth_m) and not any(map(row.text, SAMPLE_PROPERTIES))):
            skipped.append(row.number)
    if skipped:
        log.note("warning", "test_rows_skipped", rows=listed(skipped))
    if unmeasured:
        text = unmeasured[0].text("n_value") or unmeasured[0].text("blows")
        log.note(
            "warning", "n_not_measured", in_rows=listed(row.number for row in unmeasured), text=text[:40]
        )


@lru_cache(maxsize=20_000)
def _bare(text: str) -> str:
    return _REMARK.sub("", text.lower().removeprefix("'"))


@lru_cache(maxsize=20_000)
def _is_unmeasured(text: str, column: str) -> bool:
    if _REFUSAL.search(text) or "自沈" in text:
        return False
    # Some write an N of 99 for a refusal, and some for no test.
    is_none = is_stand_in(column, typed_values.number_or_nan(text)) or typed_values.is_date(text, True)
    return is_none or bool(_NOT_MEASURED.fullmatch(text))


def _test(row: Cells, column: str, text: str, in_mm: bool) -> tuple[float, float, float]:
    """N, blows and penetration in cm, from ``12``, ``50/12``, ``>50``, ``自沈`` or ``貫入不能``."""
    if (
        column == "n_value"
        and 0 <= (plain := typed_values.number_or_nan(text)) <= REFUSAL_N
        and "m" not in text
    ):
        return plain, NAN, NAN
    if "自沈" in text:
        return 0.0, 0.0, NAN
    if _REFUSAL.fullmatch(text):
        return REFUSAL_N, NAN, 0.0
    if typed_values.is_blank(text):
        return NAN, NAN, NAN
    if has_digit(text):
        text = _REFUSAL.sub("", text).strip()
    text = re.sub(r"^n\s*値?\s*=?\s*", "", typed_values.unqualified(text))
    with row.reading(column):
        if fraction := _BLOWS_OVER_PENETRATION.fullmatch(text):
            blows, length = float(fraction[1]), float(fraction[2])
            is_mm = fraction[3] == "mm" or (not fraction[3] and _is_millimetres(blows, length))
            penetration_cm = length / 10 if is_mm else length
        elif _INCREMENTS.fullmatch(text):
            blows, penetration_cm = sum(map(float, text.split("+"))), NAN
        else:
            blows = row.plausible(column, typed_values.least(text.replace("回", "")))
            # A column headed N値 is already scaled to 30 cm; one headed 打撃回数 is not.
            penetration_cm = row.value("penetration_cm") / (10 if in_mm else 1) if column == "blows" else NAN
    if isnan(penetration_cm):
        return min(blows, REFUSAL_N), NAN, NAN
    return n_value(blows, penetration_cm), blows, penetration_cm


def _is_in_millimetres(rows: Sequence[Cells]) -> list[int]:
    """The rows whose penetration is 300 or so, if most are: no test is driven 3 m.

    A refusal is short in either unit, so it has no say.
    """
    rows = [row for row in rows if row.text("blows")]
    lengths = {row.number: row.value("penetration_cm") for row in rows}
    long = [number for number, length in lengths.items() if length > 100]
    refusals = {row.number for row in rows if typed_values.number_or_nan(row.text("blows")) >= _REFUSAL_BLOWS}
    short = [number for number, length in lengths.items() if 0 < length <= 100 and number not in refusals]
    return long if len(long) > len(short) else []


def _is_millimetres(blows: float, length: float) -> bool:
    """15/300 and 50/120 are; 1/100 is one blow that sank a metre into soft clay."""
    return length >= 300 or (length >= 100 and blows >= _FIRM_BLOWS)
