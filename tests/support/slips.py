"""Logs written as tables, and the slips that people make in them, one at a time.

A table is a list of rows, each a dictionary by heading. A slip changes it in place. It may add a row that
is a string: a title when it comes first, and otherwise a footnote.
"""

import csv
import random
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

import liqmap

NAME, LON, LAT, COLLAR, WATER = "孔名", "経度", "緯度", "孔口標高", "地下水位"
TOP, BOTTOM, SOIL, DEPTH, N = "上端深度", "下端深度", "土質名", "深度", "N値"
BLOWS, LENGTH, WEIGHT, AGE = "打撃回数", "貫入量", "単位体積重量", "地質時代"
FINES, IP, D50 = "細粒分含有率", "塑性指数", "平均粒径"


def tables_of(reading):
    """A table for each log that has a water level and tests."""
    layers, tests = (dict(list(part.groupby("boring"))) for part in (reading.layers, reading.tests))
    for boring in reading.borings.dropna(subset=["water_table_m", "elevation_m"]).itertuples():
        if boring.id not in tests:
            continue
        own, rows = layers[boring.id], []
        head = {NAME: "B", LON: round(boring.lon, 6), LAT: round(boring.lat, 6), COLLAR: boring.elevation_m}
        made = tests[boring.id][["depth_m", "n_value"]].round(3).to_numpy().tolist()
        places = np.searchsorted(own["bottom_m"], [depth for depth, _ in made]).clip(max=len(own) - 1)
        for place, layer in enumerate(own.itertuples()):
            inside = [test for test, at in zip(made, places, strict=True) if at == place] or [("", "")]
            shared = head | {WATER: boring.water_table_m, BOTTOM: layer.bottom_m, SOIL: layer.name}
            rows += [shared | {DEPTH: depth, N: n} for depth, n in inside]
        yield rows


def with_tests(rows):
    return [row for row in rows if row[DEPTH] != ""]


def is_sand(row):
    return row[SOIL].endswith("砂")


def in_sand(rows):
    return [row for row in with_tests(rows) if is_sand(row) and row[DEPTH] < 20] or with_tests(rows)


def one_layer(rows, rng):
    bottom = rng.choice(in_sand(rows))[BOTTOM]
    return [row for row in rows if row[BOTTOM] == bottom]


def put(rows, heading, value):
    for row in rows:
        row[heading] = value(row) if callable(value) else value


def scale(rows, factor, *headings):
    for heading in headings:
        put(
            [row for row in rows if row[heading] != ""],
            heading,
            lambda row, h=heading: round(row[h] * factor, 6),
        )


def rename(rows, old, new):
    rows[:] = [{new if key == old else key: value for key, value in row.items()} for row in rows]


def swap(rows, first, second):
    for row in rows:
        row[first], row[second] = row[second], row[first]


def as_blows(rows):
    for row in with_tests(rows):
        n = row[N]
        row[BLOWS], row[LENGTH] = (n, 30) if n <= 50 else (50, round(1500 / n, 3))
    for row in rows:
        del row[N]
    return with_tests(rows)


def as_elevation(rows):
    put(rows, WATER, round(rows[0][COLLAR] - rows[0][WATER], 3))


def without_point(value):
    return f"{value:.2f}".replace(".", "")


def tops(rows):
    bottoms = sorted({row[BOTTOM] for row in rows})
    return dict(zip(bottoms, [0, *bottoms], strict=False))


def add_tops(rows):
    top = tops(rows)
    put(rows, TOP, lambda row: top[row[BOTTOM]])


def bottoms_as(rows, value):
    top = tops(rows)
    put(rows, BOTTOM, lambda row: value(top[row[BOTTOM]], row[BOTTOM]))


def lose_layer(rows, rng):
    add_tops(rows)
    last = rows[-1][BOTTOM]
    lost = rng.choice([row for row in in_sand(rows) if row[BOTTOM] != last] or rows[:1])[BOTTOM]
    rows[:] = [row for row in rows if row[BOTTOM] != lost or lost == last]


def ditto_under_blank(rows, _):
    """The values above the blank are those of a topsoil that lies above the water."""
    if rows[0][BOTTOM] < rows[0][WATER] and not is_sand(rows[0]):
        rows[0] |= {FINES: 60, IP: 40}
    for row in rows[2:]:
        row[FINES] = row[IP] = "〃"


def shift_left(rows, rng):
    row = rng.choice(with_tests(rows))
    lost = rng.choice([COLLAR, WATER, BOTTOM])
    row.update(zip(row, [*(value for key, value in row.items() if key != lost), ""], strict=True))


def drag(rows, heading, value):
    for count, row in enumerate(rows):
        row[heading] = value(row, count)


def from_some_row(rows, rng):
    return rows[rng.randrange(1, len(rows)) :] if len(rows) > 1 else []


def dittos(rows, rng):
    mark = rng.choice(["〃", "同上", "同 上", "仝", "″", "↑"])
    for above, row in reversed(list(pairwise(rows))):
        row |= {key: mark for key in (NAME, LON, LAT, COLLAR, WATER, BOTTOM, SOIL) if row[key] == above[key]}


def blank_repeats(rows, _):
    for above, row in reversed(list(pairwise(rows))):
        row |= dict.fromkeys((NAME, LON, LAT, COLLAR, WATER), "")
        row |= dict.fromkeys((BOTTOM, SOIL) if row[BOTTOM] == above[BOTTOM] else (), "")


def cut_after_first_row(rows, _):
    del rows[1:]


def then(*steps):
    return steps


WIDE = {code: code + 0xFEE0 for code in b"0123456789.-"}

# Other ways to type the same log. Each must give the same PL.
RETYPINGS = {
    "ditto marks": dittos,
    "blank repeats": blank_repeats,
    "full-width digits": lambda t, _: [
        put(t, h, lambda r, h=h: str(r[h]).translate(WIDE)) for h in (DEPTH, N, WATER)
    ],
    "layers as ranges": lambda t, r: bottoms_as(t, r.choice(["{}～{}", "{} ~ {}", "{}-{}"]).format),
    "tests as ranges": lambda t, _: put(
        [row for row in with_tests(t) if row[DEPTH] > 0.15],
        DEPTH,
        lambda r: f"{r[DEPTH] - 0.15:.3f}～{r[DEPTH] + 0.15:.3f}",
    ),
    "name spelt two ways": lambda t, r: put(
        from_some_row(t, r), NAME, t[0][NAME].lower().replace("-", r.choice(["ー", " -", "_"]))
    ),
    "soil with a space": lambda t, r: put(
        [r.choice(in_sand(t))], SOIL, lambda row: row[SOIL].replace("質", "質 ")
    ),
    "water as a stated elevation": lambda t, r: then(
        as_elevation(t), rename(t, WATER, WATER + r.choice(["(T.P.m)", " EL", "標高", "(海抜)", "(O.P.+m)"]))
    ),
    "water with a remark": lambda t, r: put(
        t, WATER, r.choice(["約{}", "{}(H25.3.4)", "GL-{}m", "{}m付近"]).format(t[0][WATER])
    ),
    "centimetres in the title": lambda t, _: then(
        scale(t, 100, BOTTOM, DEPTH, WATER), t.insert(0, "単位:cm")
    ),
    "row of means": lambda t, _: t.append({DEPTH: "平均", N: 45}),
    "footnote": lambda t, r: t.insert(
        r.randrange(1, len(t) + 1), r.choice(["※土質は目視", "注1 水位は無水掘り"])
    ),
    "ditto under a blank": ditto_under_blank,
    "negative depths": lambda t, _: then(scale(t, -1, BOTTOM, DEPTH), put(t, WATER, -t[0][WATER])),
    "thicknesses": lambda t, _: then(
        bottoms_as(t, lambda top, bottom: round(bottom - top, 3)), rename(t, BOTTOM, "層厚")
    ),
    "marked headings": lambda t, r: [
        rename(t, h, r.choice(["①{}", "{}※必須", "3. {}", "*{}", "{}(必須)"]).format(h)) for h in list(t[0])
    ],
    "position in one cell": lambda t, r: [
        row.update({"緯度経度": f"{row.pop(LAT)}, {row.pop(LON)}"}) for row in t
    ],
    "a deeper second level": lambda t, _: put(t, "平衡水位", t[0][WATER] + 0.5),
    "closing row": lambda t, _: t.append({NAME: t[0][NAME], SOIL: "掘止め", DEPTH: t[-1][BOTTOM]}),
    "a stand-in for a lab value": lambda t, r: put(
        t, r.choice([IP, D50, FINES, WEIGHT]), r.choice([999, 999.9, -999, 9999, "2024/9/15"])
    ),
    "penetration in mm": lambda t, _: scale(as_blows(t), 10, LENGTH),
}

# Slips that leave a log which cannot be. None may lower its class in silence.
SLIPS = {
    "all depths in cm": lambda t, _: scale(t, 100, BOTTOM, DEPTH, WATER),
    "all depths in mm": lambda t, _: scale(t, 1000, BOTTOM, DEPTH),
    "layers in cm": lambda t, _: scale(t, 100, BOTTOM),
    "tests in cm": lambda t, _: scale(t, 100, DEPTH),
    "metres under a heading of cm": lambda t, _: then(
        rename(t, DEPTH, "深度(cm)"), rename(t, BOTTOM, "下端深度(cm)")
    ),
    "point lost in a test's depth": lambda t, r: put(
        [r.choice(with_tests(t))], DEPTH, lambda row: without_point(row[DEPTH])
    ),
    "point lost in a layer's bottom": lambda t, r: put(
        one_layer(t, r), BOTTOM, lambda row: without_point(row[BOTTOM])
    ),
    "thickness for bottom": lambda t, _: bottoms_as(t, lambda top, bottom: round(bottom - top, 3)),
    "top for bottom": lambda t, _: bottoms_as(t, lambda top, _: top),
    "elevations for depths": lambda t, _: [
        put([r for r in t if r[h] != ""], h, lambda r, h=h: round(r[COLLAR] - r[h], 3))
        for h in (BOTTOM, DEPTH)
    ],
    "depth and N swapped": lambda t, _: swap(t, DEPTH, N),
    "depth and bottom swapped": lambda t, _: swap(with_tests(t), DEPTH, BOTTOM),
    "a cell left out of a row": shift_left,
    "a layer's rows lost": lose_layer,
    "water in cm": lambda t, _: put(t, WATER, round(max(t[0][WATER], 0.11) * 100)),
    "a stand-in for water": lambda t, r: put(t, WATER, r.choice([99, 99.9, 99.99, 999, -999, 9999])),
    "water in words": lambda t, r: put(
        t, WATER, r.choice(["無水", "確認できず", "測定不能", "不明", "水位なし"])
    ),
    "water as elevation by a footnote": lambda t, _: then(as_elevation(t), t.append("※地下水位は標高で示す")),
    "water above an unknown zero": lambda t, _: then(as_elevation(t), rename(t, WATER, "地下水位(WP)")),
    "N not measured": lambda t, r: put(
        one_layer(t, r), N, r.choice(["測定不能", "判読不能", "欠測", "-", "?", "不能"])
    ),
    "a stand-in for N": lambda t, r: put(r.sample(in_sand(t), 1), N, r.choice([999, 9999, -99, 999.9])),
    "N turned into a date": lambda t, r: put(
        r.sample(with_tests(t), 1), N, r.choice(["3月30日", "Mar-30", 45381])
    ),
    "penetration in m": lambda t, _: scale(as_blows(t), 0.01, LENGTH),
    "a zero lost from a penetration": lambda t, r: put(
        r.sample([x for x in as_blows(t) if x[BLOWS] < 30] or [{}], 1), LENGTH, 3
    ),
    "blows and penetration swapped": lambda t, _: swap(as_blows(t), BLOWS, LENGTH),
    "name dragged down": lambda t, _: drag(t, NAME, lambda row, count: f"{row[NAME]}-{count + 1}"),
    "name mistyped from some row on": lambda t, r: put(from_some_row(t, r), NAME, t[0][NAME] + "l"),
    "penetration for N": lambda t, _: put(with_tests(t), N, 30),
    "a date for water": lambda t, r: put(t, WATER, r.choice(["9/15", "H25.3.4", "3月4日"])),
    "soil left blank": lambda t, r: put(one_layer(t, r), SOIL, ""),
    "soil misconverted": lambda t, r: put(
        one_layer(t, r), SOIL, r.choice(["シルト質少", "最左", "粘土混じり沙", "シルト質"])
    ),
    "soil with a trailing rock": lambda t, r: put(
        one_layer(t, r), SOIL, lambda row: row[SOIL] + " 石灰岩礫混じり"
    ),
    "D50 in µm": lambda t, _: put(in_sand(t), D50, 210),
    "sand content for fines": lambda t, _: put([row for row in in_sand(t) if is_sand(row)], FINES, 88),
    "a clay sample from below the log": lambda t, _: t.append({DEPTH: t[-1][BOTTOM] + 8, FINES: 90, IP: 30}),
    "density of grains for unit weight": lambda t, _: put(t, WEIGHT, 26.5),
    "age with a question mark": lambda t, _: put(t, AGE, "洪積?"),
}

# Slips that often leave a log which could be true. They are only counted.
PLAUSIBLE_SLIPS = {
    "water ten times as deep": lambda t, _: scale(t, 10, WATER),
    "water as an unmarked elevation": lambda t, _: as_elevation(t),
    "one N ten times as high": lambda t, r: scale(r.sample(in_sand(t), 1), 10, N),
    "every N ten times as high": lambda t, _: scale(t, 10, N),
    "increments run together": lambda t, r: put(with_tests(t), N, lambda _: r.randint(111, 134)),
    "table cut after its first row": cut_after_first_row,
    "sand named as sandstone": lambda t, r: put(one_layer(t, r), SOIL, "砂岩"),
    "all layers called Pleistocene": lambda t, _: put(t, AGE, "洪積層"),
}


def write_table(path, rows):
    headings = list(dict.fromkeys(key for row in rows if isinstance(row, dict) for key in row))
    lines = [[row] if isinstance(row, str) else [row.get(key, "") for key in headings] for row in rows]
    lines.insert(isinstance(rows[0], str), headings)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(lines)


@dataclass
class Outcome:
    pl: float  # the lowest, where a slip has made several borings; NaN where it left none
    pl_class: float
    warnings: set[str]


def outcomes(folder, tables):
    """Of each table, assessed in one go. Each has its own name, or they would be taken for copies."""
    folder.mkdir()
    for number, (rows, slip, rng) in enumerate(tables):
        rows = [row | {NAME: f"T{number}-1"} for row in rows]
        slip(rows, rng)
        write_table(folder / f"{number}.csv", rows)
    result = liqmap.assess(folder, "jra2017", pga_gal=350)
    lowest = result.borings.groupby("source")[["pl", "pl_class"]].min()
    warned = {}
    for finding in result.findings:
        finding.explain("ja"), finding.explain("en")
        warned.setdefault(finding.source, set()).update([finding.code] * (finding.level != "info"))
    sources = [f"{folder.as_posix()}/{number}.csv" for number in range(len(tables))]
    return [Outcome(*lowest.reindex([s]).iloc[0], warned.get(s, set())) for s in sources]


def among_neighbours(folder, tables, slip, chosen, in_one_file):
    """The outcome of each table, when all are read together and the chosen ones have slipped."""
    folder.mkdir()
    named = [[row | {NAME: f"T{number}x"} for row in rows] for number, rows in enumerate(tables)]
    for number in chosen:
        slip(named[number], random.Random(number))
    files = [[row for rows in named for row in rows]] if in_one_file else named
    for number, rows in enumerate(files):
        write_table(folder / f"{number}.csv", rows)
    result = liqmap.assess(folder, "jra2017", pga_gal=350)
    warned = {f"T{number}x": set() for number in range(len(tables))}
    for finding in result.findings:
        warned.get(finding.boring, set()).update([finding.code] * (finding.level != "info"))
    classes = result.borings.set_index("id")[["pl", "pl_class"]].reindex(list(warned))
    return [Outcome(*row, codes) for row, codes in zip(classes.to_numpy(), warned.values(), strict=True)]


def trials(folder, tables, kinds, count, seed):
    """Each kind in turn, on logs with a class to lose. A warning counts only if the clean table lacks it."""
    rng = random.Random(seed)
    tables = rng.sample(tables, min(len(tables), count))
    clean = outcomes(folder / "clean", [(rows, lambda *_: None, rng) for rows in tables])
    at_stake = [pair for pair in zip(tables, clean, strict=True) if pair[1].pl > 5]
    chosen = [(list(kinds)[trial % len(kinds)], *rng.choice(at_stake)) for trial in range(count)]
    slipped = outcomes(folder / "slipped", [(rows, kinds[kind], rng) for kind, rows, _ in chosen])
    return pd.DataFrame(
        {
            "kind": kind,
            "pl": before.pl,
            "pl_after": after.pl,
            "fell": not after.pl_class >= before.pl_class,
            "warned": bool(after.warnings - before.warnings),
        }
        for (kind, _, before), after in zip(chosen, slipped, strict=True)
    )
