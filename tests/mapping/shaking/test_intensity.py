"""A stated intensity, a stated cw, and a regional factor that was not stated."""

import json

import pytest

import liqmap
from liqmap.mapping.shaking.intensity import read_intensity
from small_town import Town

pytestmark = pytest.mark.usefixtures("without_pages")


@pytest.fixture
def log(tmp_path):
    town = Town.build(tmp_path, borings=0)
    town.add("B", 2000, 1500, n_value=12)
    return town.log("B")


# By hand: 10^(−0.23 + 0.51 I) at 6.4, 5.9, 4.9, 6.2 and 7.
@pytest.mark.parametrize(
    ("spellings", "pga_gal"),
    [
        (["6強", "震度６強", " 6 + ", "6 Upper", "upper 6", "六強"], 1081),
        (["6弱", "6-", "６－", "6-lower"], 601),
        (["5弱"], 186),
        ([6.2, "6.2", "計測震度 ６．２"], 855),
        ([7, "震度7"], 2188),
    ],
)
def test_an_intensity_is_an_acceleration(log, spellings, pga_gal):
    assert len({read_intensity(typed) for typed in spellings}) == 1
    assessment = liqmap.assess(log, "jra2017", intensity=spellings[-1])
    assert [assessment.conditions["pga_gal"], assessment.borings["pga_gal"][0]] == pytest.approx(
        [pga_gal] * 2
    )
    assert assessment.evidence["pga_on_intensity"] == "provisional"


@pytest.mark.parametrize("typed", ["7強", "強", "-6", 62, 350, 3, True, "nan", "", [6]])
def test_what_is_no_intensity_is_refused(log, typed):
    with pytest.raises(liqmap.LiqmapError, match="6強"):
        liqmap.assess(log, "jra2017", intensity=typed)


def test_the_command_takes_one_kind_of_shaking(cli, log):
    command = ("assess", log, "--method", "bi2014", "--intensity", "5.3")
    ran = cli(*command, "--set", "intensity_conversion=kawasumi", "--json")
    assert json.loads(ran.out)["conditions"]["pga_gal"] == 200  # 5.3 = 2 log 200 + 0.7
    ran = cli(*command, "--pga", "200")
    assert ran.code == 2 and "intensity and pga_gal" in ran.err


def test_the_map_says_what_the_intensity_became(tmp_path):
    town = Town.build(tmp_path, borings=3, sources='tables = "tables"', scenario='intensity = "5強"')
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables/intensity-conversions.csv").write_text(
        "name,log_pga_at_0,log_pga_slope\npga_on_intensity,-0.7,0.5\n"
    )
    town.run()
    entry = town.json("manifest.json")["scenarios"]["default"]
    assert (
        "5 upper, taken at its top (5.4): 100 gal at the surface by log PGA = −0.7 + 0.5 I"
        in entry["description"]
    )
    assert entry["conditions"]["pga_gal"] == 100 and "Provisional" in entry["notes"][0]
    assert liqmap.assess(town.log("B0"), project=tmp_path, pga_gal=300).conditions["pga_gal"] == 300


@pytest.mark.parametrize("motion", ["type1", "type2"])
def test_a_stated_cw_replaces_the_codes_own(log, motion):
    usual = liqmap.assess(log, "jra2017", pga_gal=300).tests["fl"].dropna()
    long = liqmap.assess(log, "jra2017", pga_gal=300, motion=motion, cw=0.8).tests["fl"].dropna()
    assert len(long) and long.tolist() == pytest.approx((0.8 * usual).tolist())


@pytest.mark.parametrize(
    ("method", "options", "warned"),
    [
        ("jra2017", {}, True),
        ("railway", {"regional_zone": "A"}, True),  # which it does not read
        ("jra2017", {"regional_zone": "A2"}, False),
        ("jra2017", {"regional_factor": 1}, False),
        ("jra2017", {"intensity": 6}, False),
        ("aij2019", {}, False),
        ("khk", {}, False),  # its default is the severest zone
    ],
)
def test_a_regional_factor_that_nobody_chose_is_told(log, tmp_path, method, options, warned):
    assessment = liqmap.assess(log, method, **options)
    assert ("regional_factor_assumed" in [finding.code for finding in assessment.findings]) == warned
    (sheet,) = assessment.write_sheets(tmp_path / "sheets", "en")
    assert ("because none was stated" in sheet.read_text(encoding="utf-8")) == warned


def test_a_class_is_never_taken_at_its_bottom(log):
    assert liqmap.assess(log, "jra2017", intensity="震度４").conditions["pga_gal"] == 103  # at 4.4
    for typed in ("震度5", "震度 ６"):
        with pytest.raises(liqmap.LiqmapError, match="5弱, 5強"):
            liqmap.assess(log, "jra2017", intensity=typed)
