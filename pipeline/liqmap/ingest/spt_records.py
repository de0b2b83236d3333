"""Standard penetration tests in exchange XML, and the rule from blows and penetration to N."""

from collections.abc import Mapping, Sequence
from math import isnan
from statistics import median

from liqmap.findings import SetAside, listed
from liqmap.ingest.log import Log, PenetrationTest
from liqmap.ingest.typed_values import NAN, number_or_nan

REFUSAL_N = 300.0
STANDARD_CM = 30.0
_REFUSAL_BLOWS = 99  # some programs write this, with no penetration, for 貫入不能
_STOPPING_BLOWS = 50  # a test is ended short of 30 cm only at about this count


def n_value(blows: float, penetration_cm: float) -> float:
    """Blows scaled to 30 cm. No blows is the loosest soil there is; no penetration is refusal."""
    if blows == 0:
        return 0.0
    return min(blows * STANDARD_CM / penetration_cm, REFUSAL_N) if penetration_cm else REFUSAL_N


def read(log: Log, records: Sequence[Mapping[str, str]], millimetre_era: bool) -> None:
    rows = [
        (
            number_or_nan(record.get("標準貫入試験_開始深度")),
            _total(record, "打撃回数"),
            _total(record, "貫入量"),
            record.get("標準貫入試験_備考", ""),
        )
        for record in records
    ]
    units_a_cm = _units_a_cm(log, records, rows, millimetre_era)
    skipped, guessed = 0, []
    for start_m, blows, penetration, remark in rows:
        penetration_cm = penetration / units_a_cm
        if isnan(blows) and "自沈" in remark:
            blows = 0
        refused = ("不能" in remark or "反発" in remark or blows == _REFUSAL_BLOWS) and not penetration_cm > 0
        refused |= "不能" in remark and not blows > 0
        if isnan(start_m) or (isnan(blows) and not refused):
            skipped += 1
        elif refused:
            log.tests.append(PenetrationTest(start_m, REFUSAL_N, blows, 0.0))
        elif blows < 0 or penetration_cm < 0:
            raise SetAside("impossible_test", depth_m=f"{start_m:g}")
        else:
            if isnan(penetration_cm) and blows:
                guessed.append(start_m)
            driven_cm = STANDARD_CM if isnan(penetration_cm) else penetration_cm
            depth_m = round(start_m + driven_cm / 200, 4) if start_m >= 0 else start_m
            log.tests.append(PenetrationTest(depth_m, n_value(blows, driven_cm), blows, penetration_cm))
    if skipped:
        log.note("warning", "tests_skipped", count=skipped)
    if guessed:
        log.note("warning", "penetration_assumed", depths=listed(guessed))


def _total(record: Mapping[str, str], quantity: str) -> float:
    """The stated total or, failing that, the sum of the three increments."""
    if text := record.get(f"標準貫入試験_合計{quantity}"):
        return number_or_nan(text)
    parts = [number_or_nan(text) for tag, text in record.items() if text and str(tag).endswith(quantity)]
    return sum(parts) if parts else NAN


def _units_a_cm(
    log: Log,
    records: Sequence[Mapping[str, str]],
    rows: Sequence[tuple[float, float, float, str]],
    millimetre_era: bool,
) -> int:
    """1 for centimetres, 10 for millimetres. The tags say which, unless the values plainly disagree."""
    tags = records[0] if records else {}
    in_mm = "標準貫入試験_0_100貫入量" in tags or (millimetre_era and "標準貫入試験_0_10貫入量" not in tags)
    driven_in_full = [length for _, blows, length, _ in rows if 0 < blows < _STOPPING_BLOWS and length > 0]
    if len(driven_in_full) >= 2:
        usual = median(driven_in_full)
        if (30 <= usual <= 60) if in_mm else (300 <= usual <= 600):
            in_mm = not in_mm
            log.note("warning", "penetration_unit", unit="mm" if in_mm else "cm")
    return 10 if in_mm else 1
