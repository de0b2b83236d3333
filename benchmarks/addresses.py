"""How many of a town's blocks the search finds, in each way of writing them.

    python benchmarks/addresses.py PROJECT BLOCKS.csv [--every N]

PROJECT has been run with BLOCKS.csv (街区レベル位置参照情報) among its addresses. A block counts as found
when it is the one match, at the precision of a block, and the point given is one of its own.
"""

import argparse
import re
import time
from collections import Counter
from pathlib import Path

import pandas as pd

from liqmap.api.releases import stored_release
from liqmap.mapping.places.search import Finder

FULL_WIDTH = str.maketrans("0123456789-", "０１２３４５６７８９－")
CHOME = dict(zip(["一", "二", "三", "四", "五", "六", "七", "八", "九", "十"], range(1, 11), strict=True))


def spellings(prefecture: str, city: str, town: str, block: str) -> dict[str, str]:
    name, chome = re.fullmatch("(.+?)(?:(.)丁目)?", town).groups()
    short_city, swapped = re.sub("^.+郡", "", city), name.replace("ケ", "ヶ")
    typed = f"{swapped}{CHOME[chome]}丁目{block}-1" if chome else f"大字{swapped}{block}-1"
    return {
        "formal": f"{prefecture}{city}{town}{block}{'番1号' if chome else '番地'}",
        "with dashes": f"{short_city}{name}{f'{CHOME[chome]}-' if chome else ''}{block}-1",
        "full width": f"〒910-0000 {short_city}　{typed} さくらハイツ201".translate(FULL_WIDTH),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", type=Path)
    parser.add_argument("blocks", type=Path)
    parser.add_argument("--every", type=int, default=1)
    arguments = parser.parse_args()
    finder = Finder(stored_release(arguments.project, None).places.gazetteer)
    points: dict[tuple[str, ...], set[tuple[float, float]]] = {}
    columns = ["都道府県名", "市区町村名", "大字・丁目名", "街区符号・地番", "経度", "緯度"]
    for *block, lon, lat in pd.read_csv(arguments.blocks, encoding="cp932", dtype=str)[columns].to_numpy():
        points.setdefault(tuple(block), set()).add((float(lon), float(lat)))
    blocks, counts, started = list(points)[:: arguments.every], Counter(), time.process_time()
    for block in blocks:
        for style, text in spellings(*block).items():
            match = finder.find(text).match
            is_right = match and match.precision == "block" and tuple(match.points[0]) in points[block]
            outcome = "found" if is_right else "another place" if match else "asked which"
            counts[style, outcome] += 1
            if outcome == "another place":
                print(f"{text} → {match.name}")
    for (style, outcome), count in sorted(counts.items()):
        print(f"{style:12} {outcome:14} {count:7,} {count / len(blocks):8.2%}")
    print(f"{1000 * (time.process_time() - started) / counts.total():.2f} ms a search")


if __name__ == "__main__":
    main()
