from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from lxml import html

import liqmap
from liqmap.base.findings import Finding
from liqmap.geotech.assessment import BoringBatch, CalculationSettings
from liqmap.geotech.ground.columns import GroundModel
from liqmap.geotech.methods.conditions import Conditions
from liqmap.publish.sheets.sheet_set import SheetSet
from log_files import as_bytes, boring_xml
from soil_columns import uniform_sand

HEADING = "boring,lon,lat,water_table_m,layer_bottom_m,soil,depth_m,n_value\n"


def sand_log(folder, depth_m):
    """A metre of untested clay on sand at N = 27, for which Vs is 240 m/s."""
    rows = [f"B,136.2,36.1,1,{depth_m},砂,{depth}.5,27\n" for depth in range(1, depth_m)]
    (folder / "log.csv").write_text(HEADING + "B,136.2,36.1,1,1,粘土,,\n" + "".join(rows), encoding="utf-8")
    return folder / "log.csv"


def sheet_of(log, method="jra2017", **options):
    (path,) = liqmap.assess(log, method, pga_gal=100, **options).write_sheets(log.parent, "en")
    return html.fromstring(path.read_text(encoding="utf-8"))


def layer_rows(page):
    rows = page.xpath("(//table[@class='numbers'])[1]//tr[td]")
    return [[cell.text_content().strip() for cell in row.xpath("th|td")] for row in rows]


@pytest.mark.parametrize(("depth_m", "warned"), [(8, True), (20, False)])
def test_the_verdict_of_a_short_boring_carries_a_warning(cli, tmp_path, depth_m, warned):
    log = sand_log(tmp_path, depth_m)
    banners = sheet_of(log).xpath("//p[@class='banner']/text()")
    assert ["only down to 8.00 m" in banner for banner in banners] == [True] * warned
    assert ("short_boring" in cli("assess", log, "--method", "jra2017").err) == warned


def test_the_rows_of_the_layers_add_up_to_the_site_period(tmp_path):
    log = sand_log(tmp_path, 8)
    rows = layer_rows(sheet_of(log))
    assert (rows[-1][0], rows[-1][-1]) == ("20.00", "(0.0500)")  # 12 m at 240 m/s
    total_s = 4 * sum(float(row[-1].strip("()")) for row in rows)
    assert total_s == pytest.approx(liqmap.assess(log, "jra2017").borings["tg_s"][0], abs=1e-3)


def test_they_also_do_where_a_test_lies_below_the_last_layer(tmp_path):
    log, tests = tmp_path / "log.xml", [(depth_m + 0.15, 8, 30) for depth_m in range(1, 22)]
    log.write_bytes(as_bytes(boring_xml(layers=[(21, "砂")], tests=tests)))
    rows = layer_rows(sheet_of(log))
    assert [(row[0], row[-1]) for row in rows] == [("21.00", "0.1313"), ("21.30", "(0.0019)")]  # at 160 m/s


def test_the_mean_n_of_an_untested_layer_is_marked_as_assumed(tmp_path):
    clay, sand = layer_rows(sheet_of(sand_log(tmp_path, 20)))
    assert clay[6].startswith("(") and sand[6] == "27.0"


def test_a_housing_sheet_leads_with_the_rank(tmp_path):
    assert sheet_of(sand_log(tmp_path, 20), "housing").xpath("//strong/text()")[0].startswith("Rank A")


def test_a_runaway_fl_is_shown_as_large_and_kept_in_the_data(cli, tmp_path):
    log = tmp_path / "log.csv"
    log.write_text(HEADING + "B,136.2,36.1,1,5,砂,3,90\n", encoding="utf-8")
    assert liqmap.assess(log, "aij2019").tests["fl"].item() > 1e3
    assert sheet_of(log, "aij2019").xpath("//td/text()").count(">10") == 3  # R, and FL in two tables
    assert cli("assess", log, "--method", "aij2019").out.count(">10") == 2


def test_the_housing_verdict_is_given_in_words(cli, tmp_path):
    log = tmp_path / "log.csv"
    log.write_text(HEADING + "B,136.2,36.1,0,10,砂,3,0\n", encoding="utf-8")
    (path,) = liqmap.assess(log, "housing").write_sheets(tmp_path)
    assert "液状化対策が必要です" in path.read_text(encoding="utf-8")
    assert "C: Marked damage is likely  needed" in cli("assess", log, "--method", "housing").out


@pytest.mark.parametrize(
    ("method", "options", "formula"),
    [
        ("jra2017", {}, "0–20 m;  PL′ = PL · (20/D)/15"),
        ("jra2017", {"pl_prime_weight": "scaled"}, "PL* = ∫ max(0, 1 − FL)(10 − 10 z/D) dz, 0–D"),
        ("housing", {}, "PL* = ∫ max(0, 1 − FL)(10 − 0.5 z) dz, 0–D"),
        ("jra2017", {"cw": 0.8}, "R = cw RL;  cw = 0.8"),
    ],
)
def test_the_formulas_are_those_that_were_applied(tmp_path, method, options, formula):
    assert formula in sheet_of(sand_log(tmp_path, 8), method, **options).text_content()


def test_each_depth_has_its_verdict_and_marks_what_was_assumed(tmp_path):
    rows = ["1,砂,0.5,1,", "4,砂,3,1,", "9,砂,6,40,12", "12,砂,,,"]
    log = tmp_path / "log.csv"
    text = HEADING.replace("\n", ",fines_pct\n") + "".join(f"B,136.2,36.1,1,{row}\n" for row in rows)
    log.write_text(text, encoding="utf-8")
    shown = [
        [cell.text_content().strip() for cell in row]
        for row in sheet_of(log).xpath("(//table[@class='numbers'])[2]//tr[td]")
    ]
    assert [(row[0], row[1], row[4], row[-1]) for row in shown] == [
        ("0.50", "1.0", "(4.0)", "above the water table"),
        ("3.00", "1.0", "(4.0)", "liquefies"),
        ("6.00", "40.0", "12.0", "holds"),
        ("10.50", "(10.0)", "(4.0)", "holds"),
    ]


def test_a_layers_name_stays_text_on_the_page_and_in_the_workbook(tmp_path):
    log = tmp_path / "log.csv"
    log.write_text(HEADING + "B,136.2,36.1,1,10,=1+<img>砂,3,5\n", encoding="utf-8")
    page = sheet_of(log)
    assert not page.xpath("//img") and page.text_content().count("=1+<img>砂") >= 3  # the plot and two tables
    cells = [cell for row in openpyxl.load_workbook(next(tmp_path.glob("*.xlsx")))["layers"] for cell in row]
    assert [cell.data_type for cell in cells if cell.value == "=1+<img>砂"] == ["s"]


def test_a_sheets_digest_changes_with_all_that_it_shows():
    settings = CalculationSettings("default", GroundModel(), Conditions(method="jra2017"))
    batch = BoringBatch(uniform_sand(5), None, np.array([False]), None)
    usual = SheetSet.of(settings, batch, [], {}, synthetic=False)
    changes = [
        {},
        {"settings": replace(settings, conditions=Conditions(method="jra2012"))},
        {"batch": replace(batch, logs=uniform_sand(6))},
        {"batch": replace(batch, pga_gal=np.array([300.0]))},
        {"findings": [[Finding("made-up.csv", "B-1", "warning", "no_tests")]]},
        {"file_digests": ["0a"]},
        {"synthetic": True},
        {"pl_mapped": {"B-1": 3.0}},
    ]
    digests = [*usual.digests("ja"), *(replace(usual, **change).digests("en")[0] for change in changes)]
    assert len(set(digests)) == len(digests)
