import json
import re

import numpy as np
import pytest
from liquepy.field import CPT
from liquepy.trigger import calc_volumetric_strain_zhang_2002, run_bi2014
from liquepy.trigger.boulanger_and_idriss_2014 import calc_m
from pytest import approx

import liqmap
from cone_files import as_table, readings
from liqmap.base.catalog import Catalog
from liqmap.geotech.indices.deformation import cone_strain_pct
from liqmap.geotech.methods import METHODS
from small_town import Town, lon_lat

BORING = "boring,lon,lat,water_table_m,layer_bottom_m,soil,depth_m,n_value\nB,136.2,36.1,1,20,砂,5,4\n"


@pytest.mark.parametrize(("magnitude", "fines_fit"), [(6, 0), (8.5, 0.2)])
def test_each_reading_agrees_with_liquepy(tmp_path, magnitude, fines_fit):
    table = readings().assign(unit_weight_kn_m3=18)
    table["fs_kpa"] *= np.geomspace(0.5, 3, 400)
    result = liqmap.assess(
        as_table(tmp_path, table), "bi2014", pga_gal=294, magnitude=magnitude, cone_fines_fit=fines_fit
    )
    depth_m, qc_mpa, fs_kpa = (table[name].to_numpy() for name in ("depth_m", "qc_mpa", "fs_kpa"))
    same_ground = {"unit_wt_clips": (18, 18), "gamma_predrill": 0, "p_a": 101.3, "s_g_water": 9.81 / 9.8}
    cone = CPT(depth_m, 1000 * qc_mpa, fs_kpa, 0 * depth_m, 1)
    theirs = run_bi2014(cone, pga=0.3, m_w=magnitude, cfc=fines_fit, **same_ground)
    ours = result.tests.query("origin == 'test'")
    sandy = (theirs.i_c <= 2.6) & (depth_m >= 1)
    assert list(ours["ic"]) == approx(theirs.i_c, rel=1e-3)
    assert list(ours["fl"].notna()) == list(sandy)
    # liquepy stops iterating once CN has twice hit its cap, even where its own formula then gives less.
    cn = np.minimum((101.3 / theirs.sigma_veff) ** np.vectorize(calc_m)(theirs.q_c1n_cs), 1.7)
    settled = sandy & np.isclose(theirs.q_c1n, cn * 1000 * qc_mpa / 101.3, rtol=1e-4)
    assert settled.sum() > 0.9 * sandy.sum()
    assert ours["fl"][settled].to_numpy() == approx((theirs.crr / theirs.csr)[settled], rel=5e-3)
    strain = calc_volumetric_strain_zhang_2002(theirs.factor_of_safety, theirs.q_c1n_cs)[sandy]
    assert result.borings["settlement_cm"].item() == approx(5 * strain.sum(), rel=0.03)


def test_pore_pressure_adds_to_the_tip(tmp_path):
    plain = readings()
    tables = plain.assign(u2_kpa=500), plain.assign(qc_mpa=plain["qc_mpa"] + 0.1)
    with_u2, raised = (liqmap.assess(as_table(tmp_path, t), "bi2014", pga_gal=300).tests for t in tables)
    assert list(with_u2["ic"]) == approx(list(raised["ic"]), rel=0.01, nan_ok=True)


def test_volumetric_strain_by_hand():
    strain_pct = cone_strain_pct(
        np.array([20, 100, 100, 100, 100]), np.array([0.3, 0.8, 1.05, 3, np.nan]), Catalog()
    )
    by_hand = [102 * 33**-0.82, 1690 * 100**-1.46, (64 * 100**-0.93 + 11 * 100**-0.65) / 2, 0, np.nan]
    assert strain_pct == approx(by_hand, nan_ok=True)


def test_only_one_method_uses_a_cone():
    assert [name for name, method in METHODS.items() if "cpt" in method.kinds] == ["bi2014"]


@pytest.mark.parametrize("method", ["jra2017", "housing"])
def test_a_method_that_cannot_use_a_cone_says_so_and_gives_no_result(tmp_path, method):
    as_table(tmp_path, readings().iloc[:60])
    (tmp_path / "boring.csv").write_text(BORING, encoding="utf-8")
    result = liqmap.assess(tmp_path, method, pga_gal=300)
    boring, cone = result.to_dict()["borings"]
    assert boring["pl"] > 0
    assert [cone.get(name) for name in ("pl", "pl_class", "settlement_cm", "h1_m", "rank")] == [None] * 5
    assert [finding.code for finding in result.findings if finding.boring == "C-1"] == ["kind_not_in_method"]


def test_a_response_analysis_keeps_to_the_same_rule(tmp_path):
    path, record = as_table(tmp_path, readings()), tmp_path / "record.csv"
    record.write_text(
        "time_s,acceleration_gal\n" + "".join(f"{t / 50},{90 * np.sin(t / 3)}\n" for t in range(99))
    )
    result = liqmap.respond(path, record, "effective")
    assert result.borings["pl"].isna().all() and result.findings[0].code == "kind_not_in_method"


def test_the_sheet_and_the_terminal_list_a_reading_each_half_metre(cli, tmp_path):
    path = as_table(tmp_path, readings())
    ran = cli("assess", path, "--method", "bi2014,jra2017", "--pga", 300, "--sheet", tmp_path, "--lang", "en")
    page = next(tmp_path.glob("*.html")).read_text(encoding="utf-8")
    assert "qc (MPa)" in ran.out and 40 < len(ran.out.splitlines()) < 80
    assert "qc1Ncs" in page and "jra2017 cannot use a cone" in page and page.count("<tr") < 130


def test_a_cones_sheet_adds_up_and_speaks_only_of_the_cone(cli, tmp_path):
    path = as_table(tmp_path, readings())
    ran = cli("assess", path, "--method", "bi2014", "--pga", 300, "--sheet", tmp_path, "--lang", "en")
    page = next(tmp_path.glob("*.html")).read_text(encoding="utf-8")
    header, *rows = page.split("What follows from FL")[1].split("</table>")[0].split("<tr")[1:]
    place = re.split("<t[hd][^>]*>", header).index("Part of PL")
    parts = [float(re.split("<t[hd][^>]*>", row)[place]) for row in rows]
    assert sum(parts) == approx(float(re.search(r"PL = (\d+\.\d+)", page)[1]), abs=0.02)
    assert "energy" not in page.lower() and "Soil" not in ran.out


def test_soundings_stand_on_the_map_beside_borings(tmp_path, cli, without_paper):
    town = Town.build(tmp_path, borings=4)
    as_table(town.folder / "logs", readings("C-1", *lon_lat(5000, 1500)))
    as_table(town.folder / "logs", readings("abroad", -122.3, 37.8).iloc[:50], "abroad.csv")
    town.configure(scenario='pga_gal = 300\n[[scenario]]\nname = "cones"\nmethod = "bi2014"\npga_gal = 300')
    ran = cli("run", town.folder, "--workers", 1)
    (told,) = (line for line in ran.err.splitlines() if "cone soundings" in line)
    assert "(1)" in told and "cones" not in told
    release = liqmap.open_release(town.folder)
    by_code, by_cone = (release.borings(name).set_index("id")["pl"] for name in release.scenarios)
    assert np.isnan(by_code["C-1"]) and by_cone["C-1"] > 20 and "abroad" not in by_cone
    assert by_cone.notna().all()
    assert "C-1" in json.dumps(release.query(*lon_lat(5000, 1500), "cones"))
    assert cli("sheet", town.folder, "C-1", "--scenario", "cones", "--out", town.folder / "out").code == 0
