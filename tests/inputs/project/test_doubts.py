"""Slips in a project file that would make its map safer."""

import numpy as np
import pandas as pd
import pytest

import liqmap
from small_town import Town, box, write_features


@pytest.mark.parametrize("pga_gal", [0.35, 3.5, 6, 12])
def test_an_acceleration_in_another_unit_is_refused(tmp_path, pga_gal):
    town = Town.build(tmp_path, borings=1, scenario=f"pga_gal = {pga_gal}")
    for attempt in (town.run, lambda: liqmap.assess(town.log("B0"), "jra2017", pga_gal=pga_gal)):
        with pytest.raises(liqmap.LiqmapError, match="m/s²"):
            attempt()


@pytest.mark.parametrize(
    ("options", "codes"),
    [
        ({"pga_gal": 200}, []),
        ({"pga_gal": 35}, ["weak_shaking"]),
        ({"pga_gal": 200, "magnitude": 6}, ["lenient_setting"]),
        ({"pga_gal": 200, "assumed_water_table_m": 15}, ["lenient_setting"]),
    ],
)
def test_a_lenient_option_is_pointed_out(tmp_path, options, codes):
    findings = liqmap.assess(Town.build(tmp_path, borings=1).log("B0"), "aij2019", **options).findings
    assert [finding.code for finding in findings if finding.source == "options"] == codes


def test_a_run_tells_of_every_doubtful_layer_and_setting(tmp_path, without_paper):
    sources = 'water_table = "water.tif"\nboundary = "areas.geojson"\nliquefied_sites = "sites.geojson"'
    scenario, tables = 'shaking = "pga.tif"\nmagnitude = 9', "[surface]\nmax_distance_m = 10000"
    town = Town.build(tmp_path, borings=4, sources=sources, tables=tables, scenario=scenario)
    town.add("deeper", 2000, 1500, water_m=None), town.add("far deeper", 4000, 1500, water_m=None)
    town.write_raster("water.tif", lambda east_m: np.where(east_m < 3000, 3, 15))
    town.write_raster("pga.tif", lambda east_m: np.where(east_m < 5000, 300, 0))
    write_features(tmp_path / "sites.geojson", [({}, box(90_000, 0, 90_100, 100))])
    areas = [
        ({"KEY_CODE": code, "S_NAME": "本町"}, box(west, 0, west + 3000, 3000))
        for code, west in (("a", 0), ("b", 3000))
    ]
    write_features(tmp_path / "areas.geojson", [*areas, ({}, None)])
    town.run()
    assert set(town.findings().query("level == 'warning'")["code"]) >= {
        "features_without_shape", "layer_misses_area", "lenient_setting", "setting_ignored", "shaking_gaps",
        "water_raster_deep", "water_raster_doubted",
    }  # fmt: skip
    levels_m = town.features("default/borings").set_index("id")["water_table_m"]
    assert levels_m["deeper"] == 3 and levels_m["far deeper"] <= 1.5
    by_code = pd.read_csv(town.current / "areas.csv").groupby("district_code")["area_km2"].sum()
    assert by_code.to_dict() == pytest.approx({"a": 9, "b": 9})
