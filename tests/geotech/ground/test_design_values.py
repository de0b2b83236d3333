"""What a table may state of a layer for design: two unit weights, qu and Kp."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import liqmap
from liqmap.base.packing import pack, unpack
from liqmap.geotech.logs import LATER_COLUMNS, Logs
from soil_columns import uniform_sand

HEADER = "孔名,経度,緯度,地下水位,下端深度,土質名,深度,N値,γt1,γt2,一軸圧縮強さ,受働土圧係数"
WALL = {"waterfront_distance_m": 10, "wall_height_m": 6}


def site(folder, qu_kpa=""):
    """Sand to 1 m, clay to 5 m with the water table at 2 m, and loose sand to 20 m."""
    rows = ["1,砂,0.5,8,,,,", f"5,粘土,2.5,2,15,17,{qu_kpa},2", "5,粘土,4,2,,,,", "20,砂,10,3,,20,,"]
    (folder / "log.csv").write_text("\n".join([HEADER, *(f"B,136.2,36.1,2,{row}" for row in rows)]), "utf-8")
    return folder / "log.csv"


def test_soil_weighs_more_below_the_water_table(tmp_path):
    result = liqmap.assess(site(tmp_path), "jra2002")
    total_kpa = result.layers["unit_weight_kn_m3"][0] + 15 + 3 * 17 + 5 * 20
    point = result.tests.query("depth_m == 10").iloc[0]
    assert [point["total_stress_kpa"], point["effective_stress_kpa"]] == approx(
        [total_kpa, total_kpa - 8 * 9.81]
    )
    assert list(result.layers["unit_weight_assumed"]) == [True, False, False]


@pytest.mark.parametrize(("qu_kpa", "de"), [(20, 0), (23, 1), ("", 1)])
def test_very_soft_clay_near_the_surface_has_no_strength(tmp_path, qu_kpa, de):
    path = site(tmp_path, qu_kpa)
    result = liqmap.assess(path, "jra2002")
    clay = result.tests.query("soil == 'clay'")
    assert clay[["de", "de_smaller", "de_level1"]].to_numpy().tolist() == [[de] * 3, [1] * 3]
    assert list(result.layers.loc[1, ["de", "de_least"]]) == [(de + 1) / 2, de]
    assert (liqmap.assess(path, "aij2019").tests.query("soil == 'clay'")["de"] == 1).all()
    pile = liqmap.pile(path, "jra2002", diameter_m=1, length_m=20, ei_kn_m2=1e6).profiles.set_index("depth_m")
    assert list(pile.loc[[1.5, 3, 3.125], "de"]) == [de, de, 1]
    assert pile.loc[4, "py_kpa"] == approx(9 * (qu_kpa or 25) / 2)


@pytest.mark.parametrize(
    ("qu_kpa", "method", "asked"), [("", "khk", True), (15, "khk", False), ("", "aij2019", False)]
)
def test_qu_is_asked_for_where_it_could_set_de(tmp_path, qu_kpa, method, asked):
    path = site(tmp_path, qu_kpa)
    path.write_text(path.read_text("utf-8").replace("2.5,2,", "2.5,0,"), "utf-8")
    assert ("qu_missing" in {f.code for f in liqmap.assess(path, method, pga_gal=300).findings}) == asked


def test_a_layers_own_kp_sets_its_flow_pressure(tmp_path):
    result = liqmap.assess(site(tmp_path), "jra2002", **WALL)
    rows, top_kpa = result.flow_pressures, result.layers["unit_weight_kn_m3"][0]
    assert list(rows["passive_coefficient"]) == approx([3, 2, np.nan], nan_ok=True)
    assert list(rows["bottom_kpa"][:2]) == approx([3 * top_kpa, 2 * (top_kpa + 15 + 3 * 17)])


def test_a_short_log_says_why_its_crust_settles_the_housing_verdict(tmp_path):
    path = tmp_path / "short.csv"
    path.write_text("\n".join([HEADER, *(f"B,136.2,36.1,1,4,砂,{z},40,,,," for z in (1, 2, 3, 4))]), "utf-8")
    page = liqmap.assess(path, "housing").write_sheets(tmp_path, "en")[0].read_text("utf-8")
    assert "Rank B1" in page and "are not needed" in page and "needed only at rank C" in page


def test_qu_comes_from_a_deliverys_lab_list(real_data):
    samples = liqmap.read(sorted((real_data / "fukui" / "deliveries").iterdir())[:12]).to_dict()["borings"]
    assert 20 < np.median([s["qu_kpa"] for b in samples for s in b["samples"] if s["qu_kpa"]]) < 200


def test_logs_stored_without_these_columns_open_and_keep_their_digests():
    logs = uniform_sand(5)
    earlier = {
        name: table.drop(columns=LATER_COLUMNS, errors="ignore") for name, table in logs.tables.items()
    }
    opened = Logs.from_tables(unpack(pack(earlier)))
    pd.testing.assert_frame_equal(opened.tests, logs.tests[opened.tests.columns])
    assert opened.digests() == Logs(**earlier).digests() == logs.digests()
    assert replace(logs, layers=logs.layers.assign(passive_coefficient=2.0)).digests() != logs.digests()
