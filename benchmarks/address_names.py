"""How many of a list's towns and 小字 the search finds, as listed and in three shorthands.

    python benchmarks/address_names.py LIST... [--every N] [--show N]

Each LIST is a folder or a zip of Geolonia's towns, named after its prefecture, and is searched as one map.
A name counts as found when it is the one match, and the point given is its own.
"""

import argparse
import re
import time
from collections import Counter
from pathlib import Path

import pandas as pd

from liqmap.inputs.places.addresses import read_addresses
from liqmap.mapping.places.gazetteer import build_gazetteer, metres_between
from liqmap.mapping.places.search import Finder

JAPAN = (120, 20, 155, 46)
DIGITS = "一二三四五六七八九"
COUNTERS = "丁目|条通|条|線|番町|地割|区$|号$|部$|[のノ]町"
NUMBER = f"([{DIGITS}]?十[{DIGITS}]?|[{DIGITS}])(?={COUNTERS})"


def in_digits(name: str) -> str:
    def value(numerals: re.Match[str]) -> str:
        tens, ten, ones = numerals[0].rpartition("十")
        return str(10 * (DIGITS.find(tens) + 1) * bool(ten) + (DIGITS.find(ones) + 1) * bool(ones))

    return re.sub(NUMBER, value, name)


def spellings(prefecture: str, city: str, town: str, koaza: str) -> dict[str, str]:
    digits = in_digits(town) + in_digits(koaza)
    dashed = re.sub(f"第?([0-9]+)({COUNTERS})(?=[0-9]|$)", r"\1-", digits)
    return {
        "as listed": f"{prefecture}{city}{town}{koaza}15番地1",
        "in digits": f"{city}{digits}15-1",
        "with dashes": f"{city}{dashed}15-1",
        "no county or 字": f"{re.sub('^.+郡', '', city)} {re.sub('^大?字', '', town)} {koaza} 15番1号",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lists", type=Path, nargs="+")
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--show", type=int, default=0, help="how many misses of each kind to print")
    arguments = parser.parse_args()
    counts, names, slowest = Counter(), 0, 0.0
    for path in arguments.lists:
        rows = read_addresses(path, JAPAN, lambda finding: None)
        finder = Finder(build_gazetteer(rows, pd.DataFrame(columns=["name", "kana", "kind", "lon", "lat"])))
        for row in list(rows.itertuples())[:: arguments.every]:
            names += 1
            for style, text in spellings(path.stem, row.city, row.town, row.koaza).items():
                started = time.process_time()
                match, candidates, _ = finder.find(text)
                slowest = max(slowest, time.process_time() - started)
                is_right = match and metres_between(match.points[0], (row.lon, row.lat)) < 1
                outcome = "found" if is_right else "another place" if match else "asked or not found"
                counts[style, outcome] += 1
                if not is_right and counts[style, outcome] <= arguments.show:
                    print(text, "→", match.name if match else [one.name for one in candidates[:3]])
    for (style, outcome), count in sorted(counts.items()):
        print(f"{style:16} {outcome:20} {count:7,} {count / names:8.2%}")
    print(f"{names:,} names; the slowest search took {1000 * slowest:.0f} ms")


if __name__ == "__main__":
    main()
