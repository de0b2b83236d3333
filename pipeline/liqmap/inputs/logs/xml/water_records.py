"""Water levels in exchange XML: which values are readings, and of what kind."""

from math import isnan

from liqmap.base.typed_values import NAN, tidy
from liqmap.inputs.logs.log import Log, WaterReading
from liqmap.inputs.logs.water_levels import SAYS_DRY, level
from liqmap.inputs.logs.xml.records import Records


def read(log: Log, records: Records) -> None:
    for record in records.rows("孔内水位", "孔内水位", "水位種別コード", "水位種別備考", "水位種別"):
        text, code, words = tidy(record[0]), tidy(record[1]), record[2] + record[3]
        if SAYS_DRY.search(text):
            log.water.append(WaterReading(NAN, "dry"))
            continue
        try:
            depth_m = level(log, text)
        except ValueError:
            log.note("warning", "water_unreadable")
            continue
        if (len(code) == 2 and code[1] == "1") or SAYS_DRY.search(words):
            # Drillers put this code on real readings too, so it vouches for no ground below its number.
            log.water.append(WaterReading(depth_m if depth_m > 0 else NAN, "dry"))
        elif not isnan(depth_m):
            in_mud = (len(code) == 2 and code[0] == "2") or "泥水" in words
            flagged = bool(code.strip("09")) or "水位" in words or "圧" in words
            kind = "zero" if depth_m == 0 and not flagged else "mud" if in_mud else "level"
            log.water.append(WaterReading(depth_m, kind))
