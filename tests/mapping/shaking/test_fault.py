"""Shaking from a fault."""

import numpy as np
import pytest

import liqmap
from liqmap.base.grid import Grid
from liqmap.inputs.project.loading import load_project
from liqmap.mapping.hazard.avs30 import avs30_at_borings
from liqmap.mapping.shaking import attenuation
from liqmap.mapping.shaking.fault import Fault
from liqmap.mapping.shaking.ladder import ladder_gal, rung_of
from small_town import SOUTH, WEST, Town, lon_lat
from soil_columns import boring, calculated

pytestmark = pytest.mark.usefixtures("without_paper")


def trace(*points):
    return [list(lon_lat(*point)) for point in points]


# Vertical, with its centre 10 km deep and its top 6 km deep, 8 km west of the cell at (2050, 1550): X = 10.
KEYS = {"kind": "crustal", "moment_magnitude": 7, "top_km": 6, "width_km": 8}
KEYS["trace"] = trace((-5950, -10_000), (-5950, 10_000))


def scenario(more="", **changes):
    return f"{more}\n[scenario.fault]\n" + "\n".join(f"{k} = {v!r}" for k, v in (KEYS | changes).items())


@pytest.mark.parametrize(
    ("kind", "magnitude", "depth_km", "x_km", "expected"),
    [  # by hand, for AVS30 = 200: PGV on the base, the direct PGA, PGV at the surface, intensity
        ("crustal", 7, 10, 10, (32.55, 484.6, 83.0, 6.21)),
        ("crustal", 7, 10, 0, (72.58, 817.8, 185.1, 6.81)),
        ("interplate", 8, 30, 50, (28.31, 378.3, 72.2, 6.10)),
        ("intraplate", 7, 10, 10, (42.91, 804.2, 109.4, 6.424)),  # the first, times 10^0.12 and 10^0.22
    ],
)
def test_the_relations(kind, magnitude, depth_km, x_km, expected):
    fault = Fault(**KEYS | {"kind": kind, "moment_magnitude": magnitude, "top_km": depth_km - 4})
    base = attenuation.base_pgv_cm_s(fault, x_km)
    surface = base * attenuation.amplification(200)
    intensity = attenuation.intensity_of(surface)
    assert (base, attenuation.direct_pga_gal(fault, x_km), surface, intensity) == pytest.approx(
        expected, rel=1e-3
    )
    assert attenuation.pgv_of(intensity) == pytest.approx(surface)


def test_the_relation_grows_no_further_above_mw_8_3():
    pgv = [attenuation.base_pgv_cm_s(Fault(**KEYS | {"moment_magnitude": mw}), 50) for mw in (8.2, 8.3, 9)]
    assert pgv[0] < pgv[1] == pgv[2]


def test_the_ladder_of_accelerations_spans_the_shaking():
    ladder = ladder_gal(110, 390)
    assert ladder == pytest.approx(100 * 2 ** (np.arange(11) / 5))
    assert rung_of(np.array([200, 2**0.1 * 100, np.nan]), ladder) == pytest.approx(
        [5, 0.5, np.nan], nan_ok=True
    )


@pytest.mark.parametrize(
    ("east_km", "north_km", "squared"),
    [(-4, 5, 4**2 + 3**2), (9, 5, 12**2 / 2), (40, 5, 30**2 + 13**2), (0, 14, 4**2 + 3**2)],
)
def test_the_distance_is_to_the_nearest_point_of_a_plane_that_dips_to_the_right(east_km, north_km, squared):
    """The plane runs north, and dips at 45° from 3 km deep to 13 km deep and 10 km east."""
    points = trace((0, 0), (0, 6000), (0, 6000), (0, 10_000))
    fault = Fault(**KEYS | {"trace": points, "top_km": 3, "width_km": 200**0.5, "dip_deg": 45})
    cell = Grid(6674, WEST + 1000 * east_km - 5, SOUTH + 1000 * north_km + 5, 10, 1, 1)
    assert fault.distance_km(cell).item() ** 2 == pytest.approx(squared, rel=1e-4)
    assert fault.source_depth_km == pytest.approx(8)


@pytest.mark.parametrize(
    ("more", "changes", "told"),
    [
        ("", {"trace": [[36.0, 136.28], [36.25, 136.28]]}, "latitude first"),
        ("", {"trace": [[16_000, 8000], [16_000, 9000]]}, "not in or near Japan"),
        ("", {"trace": [[136.28, 36.0], [136.28, 36.0]]}, "no length"),
        ("", {"trace": []}, "no length"),
        ("", {"trace": [136.28, 36.0]}, "points of the fault"),
        ("", {"top_km": 3000}, "top_km = 3000 is out of range"),
        ("", {"avs30": 240}, "Move it above"),
        ("avs30 = 0.24", {}, "100 to 1500 m/s"),
        ("avs30 = 'no.tif'", {}, "does not exist"),
        ("pga_gal = 300", {}, "fault and pga_gal"),
    ],
)
def test_a_wrong_fault_is_refused_before_any_work(tmp_path, more, changes, told):
    with pytest.raises(liqmap.LiqmapError, match=told):
        load_project(Town.build(tmp_path, borings=0, scenario=scenario(more, **changes)).folder)


def test_a_map_from_a_fault(tmp_path):
    town = Town.build(tmp_path, borings=4, scenario=scenario("avs30 = 'avs.tif'"))
    town.write_raster("avs.tif", lambda east_m: np.where(east_m < 5000, 200, 0))
    town.add("here", 2050, 1550)
    town.run()
    assert town.at("default/intensity", 2050, 1550) == pytest.approx(6.21, abs=0.005)
    assert town.at("default/pga_gal", 2050, 1550) == pytest.approx(868, abs=1)
    assert town.at("default/hazard", 5150, 1550) == 6 and "shaking_gaps" in set(town.findings()["code"])
    alone = liqmap.assess(town.log("here"), "jra2017", pga_gal=868).borings["pl"][0]
    assert town.features("default/borings").set_index("id")["pl"]["here"] == pytest.approx(alone, abs=0.02)
    entry = town.json("manifest.json")["scenarios"]["default"]
    assert "Si and Midorikawa" in entry["description"] and "one place in six" in entry["notes"][-1]

    def assessed(more, **changes):
        town.configure(scenario=scenario(more, **changes))
        return liqmap.assess(town.log("here"), "aij2019", project=tmp_path)

    far = assessed("avs30 = 200", moment_magnitude=9, trace=trace((-90_000, 0), (-90_000, 50_000)))
    assert {"magnitude_capped", "fault_far", "fault_size"} <= {finding.code for finding in far.findings}
    assert far.conditions["magnitude"] == 9
    assert "fault_size" not in {f.code for f in assessed("avs30 = 200", moment_magnitude=6.4).findings}
    with pytest.raises(liqmap.LiqmapError, match="holds to 300 km"):
        assessed("avs30 = 200", trace=[[143, 42], [143, 43]])
    town.write_raster("avs.tif", lambda east_m: np.full(len(east_m), 1.8))
    with pytest.raises(liqmap.LiqmapError, match="no AVS30"):
        assessed("avs30 = 'avs.tif'")


def test_avs30_comes_from_the_borings_and_a_new_log_acts_only_near_itself(tmp_path):
    town = Town.build(tmp_path, borings=0, scenario=scenario())
    for number, east_m in enumerate((1500, 2050, 2500, 9000)):
        town.add(f"B{number}", east_m, 1550, n_value=15.625)  # Vs = 80 × 2.5
    town.run()
    assert town.at("default/intensity", 2050, 1550) == pytest.approx(6.21, abs=0.005)
    model, before = town.pinned_model, town.raster("default/intensity")
    town.add("soft", 9500, 1550, n_value=1)
    town.run(force=True)
    risen = town.raster("default/intensity") - before
    assert town.pinned_model == model and not np.nansum(abs(risen[:, :60])) and risen[15, 95] > 0.1


@pytest.mark.parametrize("depth_m", [15, 30, 45])
def test_avs30_is_the_mean_by_travel_time_with_the_last_layer_continued(depth_m):
    log = boring([(10, "粘土"), (depth_m, "砂")], [(5, 1), (12, 27)])
    assert avs30_at_borings(calculated(log, "jra2017").columns) == pytest.approx([30 / (10 / 100 + 20 / 240)])


def test_a_fault_can_take_the_direct_acceleration(tmp_path):
    town = Town.build(tmp_path, borings=3, scenario=scenario('avs30 = 200\nacceleration = "direct"'))
    town.run()
    assert town.at("default/pga_gal", 2050, 1550) == pytest.approx(
        484.6, rel=5e-3
    )  # as in test_the_relations
    assert town.at("default/intensity", 2050, 1550) == pytest.approx(6.21, abs=0.01)
    others = town.json("manifest.json")["scenarios"]["default"]["alternatives"]
    assert [row["value"] for row in others if row["choice"] == "conversion"] == ["by_intensity"]
