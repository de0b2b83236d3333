"""Standard penetration tests in exchange XML."""

import re
from collections.abc import Sequence
from functools import lru_cache
from math import isnan
from statistics import median

from lxml import etree

from liqmap.base.findings import SetAside, listed
from liqmap.base.typed_values import NAN, number_or_nan
from liqmap.inputs.files import limits
from liqmap.inputs.logs.log import Log, PenetrationTest
from liqmap.inputs.logs.n_values import REFUSAL_N, STANDARD_CM, n_value
from liqmap.inputs.logs.xml.records import Records

_REFUSAL_BLOWS = 99  # some programs write this, with no penetration, for 貫入不能
_STOPPING_BLOWS = 50  # a test is ended short of 30 cm only at about this count
# 試料採取不能 and 測定不能 are no refusal: the softest soil is the hardest to sample.
_SAYS_REFUSAL = re.compile(r"(貫入|打撃|打込み?|^|\s)不(能|可)|反発")
_TAG = "標準貫入試験"

_Row = tuple[float, float, float, str]  # start depth, blows, penetration as written, remark


def read(log: Log, records: Records, millimetre_era: bool) -> None:
    rows = _rows(records)
    units_a_cm = _units_a_cm(log, records, rows, millimetre_era)
    skipped, guessed = 0, []
    for start_m, blows, penetration, remark in rows:
        penetration_cm = penetration / units_a_cm
        if start_m >= 0 and blows > 0 and penetration_cm > 0:
            log.tests.append(_driven(start_m, blows, penetration_cm))
            continue
        refused = blows == _REFUSAL_BLOWS
        if "自沈" in remark:
            blows = blows if blows > 0 else 0
        elif _SAYS_REFUSAL.search(remark):
            refused = "反発" not in remark or not penetration_cm > 0
        if isnan(start_m) or (isnan(blows) and not refused):
            skipped += 1
        elif start_m < 0:
            raise SetAside("impossible_depth", depth_m=f"{start_m:g}", limit=limits.DEPTH_M)
        elif refused:
            log.tests.append(PenetrationTest(start_m, REFUSAL_N, blows, 0.0))
        elif blows < 0 or penetration_cm < 0:
            raise SetAside("impossible_test", depth_m=f"{start_m:g}")
        elif isnan(penetration_cm):
            guessed += [start_m] if blows else []
            log.tests.append(_driven(start_m, blows, STANDARD_CM)._replace(penetration_cm=NAN))
        else:
            log.tests.append(_driven(start_m, blows, penetration_cm))
    if skipped:
        log.note("warning", "tests_skipped", count=skipped)
    if guessed:
        log.note("warning", "penetration_assumed", depths=listed(guessed))


@lru_cache(maxsize=20_000)  # 1.15 m, 3 blows, 30 cm recurs in log after log
def _driven(start_m: float, blows: float, penetration_cm: float) -> PenetrationTest:
    depth_m = round(start_m + penetration_cm / 200, 4)
    return PenetrationTest(depth_m, n_value(blows, penetration_cm), blows, penetration_cm)


def _rows(records: Records) -> list[_Row]:
    starts, blows, lengths, remarks = records.columns(_TAG, "開始深度", "合計打撃回数", "合計貫入量", "備考")
    start_m, total_blows, length = (map(number_or_nan, column) for column in (starts, blows, lengths))
    rows = list(zip(start_m, total_blows, length, remarks, strict=True))
    for place in [place for place, row in enumerate(rows) if not (row[1] >= 0 and row[2] > 0)]:
        # 自沈 is also typed in place of a number.
        remark = f"{remarks[place]} {blows[place]} {lengths[place]}"
        rows[place] = (*_completed(rows[place], records.elements[_TAG][place]), remark)
    return rows


def _completed(row: _Row, element: etree._Element) -> tuple[float, float, float]:
    """A total that is left out is the sum of its increments."""
    start_m, blows, length, _ = row
    if isnan(blows):
        blows = _sum_of_increments(element, "打撃回数")
    # A total of 0 beside increments that moved is a field left at its default, not a refusal.
    if (isnan(length) or length == 0) and not isnan(summed := _sum_of_increments(element, "貫入量")):
        length = summed
    return start_m, blows, length


def _sum_of_increments(element: etree._Element, quantity: str) -> float:
    parts = [
        number_or_nan(child.text)
        for child in element
        if child.tag.endswith(quantity) and "合計" not in child.tag and (child.text or "").strip()
    ]
    return sum(parts) if parts else NAN


def _units_a_cm(log: Log, records: Records, rows: Sequence[_Row], millimetre_era: bool) -> int:
    """1 for centimetres, 10 for millimetres. The tags say which, unless the values plainly disagree."""
    tags = [child.tag for element in records.elements[_TAG][:1] for child in element]
    in_mm = f"{_TAG}_0_100貫入量" in tags or (millimetre_era and f"{_TAG}_0_10貫入量" not in tags)
    driven_in_full = [length for _, blows, length, _ in rows if 0 < blows < _STOPPING_BLOWS and length > 0]
    if driven_in_full:
        usual = median(driven_in_full)
        if (30 <= usual <= 60) if in_mm else (300 <= usual <= 600):
            in_mm = not in_mm
            log.note("warning", "penetration_unit", unit="mm" if in_mm else "cm")
    return 10 if in_mm else 1
