"""Water levels as any format writes them: which texts and values are readings."""

import re
from functools import lru_cache

from liqmap.base.typed_values import NAN, depth, ends
from liqmap.inputs.logs.log import Log
from liqmap.inputs.logs.plausible_values import is_stand_in

# 無水 alone is left out: 無水掘り is drilling without fluid, which gives the best readings.
SAYS_DRY = re.compile(r"(水位|孔内水|地下水)\s*[はが]?(無し|なし|ナシ|無(?!水))|^dry$", re.IGNORECASE)


def level(log: Log, text: str, unit_m: float = 1.0) -> float:
    """The depth that tidy text gives, or NaN for no reading. Raises ValueError when it cannot be read."""
    depth_m, is_range = _parsed(text, unit_m)
    if is_range:
        log.note("warning", "water_range", text=text, depth_m=f"{depth_m:g}")
    return depth_m


@lru_cache(maxsize=20_000)
def _parsed(text: str, unit_m: float) -> tuple[float, bool]:
    start, end = ends(text)
    if start:
        return min(abs(depth(start)), abs(depth(end))) * unit_m, True
    typed = depth(text)
    depth_m = typed * unit_m
    is_none = is_stand_in("water_table_m", abs(typed)) or abs(depth_m) >= 1000 or depth_m <= -99
    return NAN if is_none else depth_m, False
