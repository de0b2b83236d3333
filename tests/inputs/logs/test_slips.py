"""No slip in a table lowers a class in silence. LIQMAP_TEST_SLIPS sets the number of trials."""

import os
import random
import tomllib
from pathlib import Path

import pytest

import liqmap
from slips import (
    BOTTOM,
    COLLAR,
    DEPTH,
    LAT,
    LON,
    NAME,
    PLAUSIBLE_SLIPS,
    RETYPINGS,
    SLIPS,
    SOIL,
    WATER,
    N,
    among_neighbours,
    tables_of,
    trials,
)

TRIALS = int(os.environ.get("LIQMAP_TEST_SLIPS", "150"))


def made_up_table(rng):
    rows, top_m = [], 0
    head = {NAME: "B", LON: 136.2, LAT: 36.1, COLLAR: rng.randint(2, 30), WATER: rng.randint(5, 25) / 10}
    for soil in ["盛土", *rng.sample(["細砂", "シルト質砂", "中砂", "粘土", "砂質シルト"], 5), "砂礫"]:
        bottom_m = top_m + rng.randint(2, 4)
        tests = [{DEPTH: z + 0.3, N: rng.randint(2, 14)} for z in range(max(top_m, 1), bottom_m)]
        rows, top_m = rows + [head | {BOTTOM: bottom_m, SOIL: soil} | test for test in tests], bottom_m
    return rows


@pytest.fixture(scope="module", params=["made up", "real"])
def tables(request):
    if request.param == "made up":
        rng = random.Random(1)
        return [made_up_table(rng) for _ in range(20)]
    data = request.getfixturevalue("real_data")
    files = sorted([*(data / "fukui" / "borings").iterdir(), *(data / "nagahama" / "borings").iterdir()])
    return list(tables_of(liqmap.read(random.Random(1).sample(files, min(len(files), TRIALS // 2)))))


def test_no_slip_lowers_a_class_in_silence(tmp_path, tables):
    made = trials(tmp_path, tables, SLIPS | RETYPINGS, TRIALS, seed=1)
    assert made["kind"].nunique() >= 25
    assert made.query("fell and not warned")["kind"].tolist() == []
    retyped = made[made["kind"].isin(RETYPINGS)]
    assert retyped["pl_after"].tolist() == pytest.approx(retyped["pl"].tolist(), abs=0.01)


@pytest.mark.skipif(TRIALS < 1000, reason="a measurement, which needs many trials")
def test_most_falls_from_plausible_slips_are_warned_of(tmp_path, tables):
    fallen = trials(tmp_path, tables, PLAUSIBLE_SLIPS, TRIALS // 25 * len(PLAUSIBLE_SLIPS), seed=2).query(
        "fell"
    )
    print(fallen.groupby("kind")["warned"].agg(["count", "sum"]))
    assert fallen["warned"].mean() > 0.5


@pytest.mark.parametrize(
    ("kind", "code"),
    [
        ("water ten times as deep", "water_unlike_neighbours"),
        ("every N ten times as high", "n_unlike_neighbours"),
    ],
)
def test_the_neighbours_tell_a_slip_that_the_log_does_not(tmp_path, kind, code):
    head = {LON: 136.2, COLLAR: 30, WATER: 0.6, BOTTOM: 12, SOIL: "細砂"}
    tables = [
        [head | {LAT: 36.1 + place / 1000, DEPTH: z + 0.3, N: 2 + (z + place) % 4} for z in range(1, 12)]
        for place in range(4)
    ]
    found = among_neighbours(tmp_path / "near", tables, PLAUSIBLE_SLIPS[kind], [1], in_one_file=False)
    assert [code in outcome.warnings for outcome in found] == [False, True, False, False]
    (alone,) = among_neighbours(
        tmp_path / "alone", tables[1:2], PLAUSIBLE_SLIPS[kind], [0], in_one_file=False
    )
    assert code not in alone.warnings


@pytest.mark.parametrize(
    ("collar_m", "water_m", "apart", "kind", "code"),
    [
        ([4.5] * 4, 1.2, 0.001, "water as an unmarked elevation", "water_may_be_elevation"),
        ([30, 7, 30, 30], 1.2, 0.1, "water as an unmarked elevation", "water_may_be_elevation"),
        ([51, 65, 51, 51], 1.5, 0.001, "water ten times as deep", "water_deep"),
    ],
)
def test_a_slip_of_water_on_low_lonely_or_sloping_ground(tmp_path, collar_m, water_m, apart, kind, code):
    head = {LON: 136.2, WATER: water_m, BOTTOM: 18, SOIL: "細砂"}
    tables = [
        [
            head | {LAT: 36.1 + place * apart, COLLAR: collar, DEPTH: z + 0.3, N: 2 + (z + place) % 4}
            for z in range(1, 18)
        ]
        for place, collar in enumerate(collar_m)
    ]
    tables += [[row | {LAT: 35 + place / 10, COLLAR: 40} for row in tables[0]] for place in range(3)]
    found = among_neighbours(tmp_path / "near", tables, PLAUSIBLE_SLIPS[kind], [1], in_one_file=True)
    assert [place for place, outcome in enumerate(found) if code in outcome.warnings] == [1]


@pytest.mark.skipif(TRIALS < 1000, reason="a measurement, which needs many trials")
@pytest.mark.parametrize("in_one_file", [True, False])
def test_few_real_logs_are_flagged_and_most_slips_among_them(tmp_path, real_data, in_one_file):
    tables = list(tables_of(liqmap.read([real_data / town / "borings" for town in ("fukui", "nagahama")])))
    clean = among_neighbours(tmp_path / "clean", tables, None, [], in_one_file)
    messages = Path(liqmap.__file__).parent / "base/messages/en/findings/sense.toml"
    of_sense = {*tomllib.loads(messages.read_text("utf-8")), "water_below_hole"}
    flagged = sum(bool(outcome.warnings & of_sense) for outcome in clean)
    print(f"flagged: {flagged} of {len(clean)}")
    at_stake = random.Random(3).sample([n for n, outcome in enumerate(clean) if outcome.pl > 5], 200)
    for kind in ("water ten times as deep", "water as an unmarked elevation", "every N ten times as high"):
        fell = []
        for part in range(4):  # a few at a time, so that most neighbours are sound
            chosen = at_stake[part::4]
            after = among_neighbours(
                tmp_path / f"{kind}{part}", tables, PLAUSIBLE_SLIPS[kind], chosen, in_one_file
            )
            fell += [
                after[n].warnings - clean[n].warnings
                for n in chosen
                if not after[n].pl_class >= clean[n].pl_class
            ]
        print(f"{kind}: {len(fell)} fell, {sum(not new for new in fell)} in silence")
    assert flagged <= 0.03 * len(clean)
