"""No slip in a table lowers a class in silence. LIQMAP_TEST_SLIPS sets the number of trials."""

import os
import random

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
