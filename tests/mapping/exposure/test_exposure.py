"""People, shelters, buildings and pipes by class and district, their damage, and the scenarios together."""

import shutil
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from liqmap.base.catalog import Catalog
from liqmap.base.errors import InputError, UsageError
from liqmap.inputs.places.assets import read_buildings, read_population
from liqmap.mapping.exposure.assets import classes_under
from liqmap.mapping.exposure.damage import building_rates, check_tables, outage_share
from liqmap.mapping.surface.classes import worst_class
from liqmap.publish.release.stored import StoredRelease
from small_town import HOSTILE, Town, box, lon_lat, write_features

SOURCES = """boundary = "areas.geojson"
population = "census.geojson"
buildings = "houses.geojson"
pipes = "mains.geojson"
tables = "tables"
"""
SCENARIOS = """intensity = 6.2
[[scenario]]
name = "mild"
method = "jra2017"
pga_gal = 20
"""
TABLES = {
    "damage-buildings-pl": "type,pl_class,liquefied_share,destroyed_share\n木造,4,0.5,0.2\n",
    "damage-mains-rate": "coefficient,threshold_cm_s,exponent\n0.01,20,1\n",
    "damage-mains-pipes": "type,factor\nVP,1.5\n",
}


def point(*at):
    return {"type": "Point", "coordinates": lon_lat(*at)}


def line(*points):
    return {"type": "LineString", "coordinates": [lon_lat(*at) for at in points]}


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    """Loose sand from 1 to 3.5 km east, hills west of it, and nothing known from 5 km on."""
    town = Town.build(folder := tmp_path_factory.mktemp("town"), borings=0)
    town.configure(sources=town.write_places() + SOURCES, scenario=SCENARIOS)
    for number, at in enumerate([(1500, 1000), (2500, 1000), (1500, 2000), (2500, 2000)]):
        town.add(f"B{number}", *at, n_value=2)
    areas = [
        ({"name": "西", "code": "01"}, box(0, 0, 5000, 3000)),
        ({"name": HOSTILE}, box(5000, 0, 14_000, 3000)),
    ]
    write_features(folder / "areas.geojson", areas)
    census = [
        (1001, box(0, 1200, 2500, 1300)),  # two fifths is hill, but its addresses are on the plain
        (30, box(500, 500, 520, 520)),  # smaller than a cell, on the hill
        ("2,000", box(8000, 0, 9000, 3000)),  # no address, and no boring
        (7, box(50_000, 0, 51_000, 1000)),  # another town
    ]
    write_features(folder / "census.geojson", [({"人口": n, "世帯数": 3}, shape) for n, shape in census])
    houses = [
        ({"構造": "木造", "棟数": 100}, point(2050, 1550)),
        ({"構造": "RC", "棟数": 5}, point(2050, 1550)),
    ]
    write_features(folder / "houses.geojson", [*houses, ({"構造": "木造", "棟数": 9}, point(12_050, 1550))])
    mains = [
        ({"管種": "ｖｐ"}, line((1500, 1550), (2500, 1550))),
        ({"管種": "VP"}, line((9000, 550), (9500, 550))),
    ]
    write_features(folder / "mains.geojson", mains)
    (folder / "tables").mkdir()
    for name, text in TABLES.items():
        (folder / "tables" / f"{name}.csv").write_text(text, encoding="cp932")
    town.run()
    return town


def exposure(town, scenario="default"):
    table = pd.read_csv(town.current / scenario / "exposure.csv", dtype={"district_code": str})
    return table[table["district"].isna()].set_index("class"), table.dropna(subset="district")


def test_everybody_is_counted_where_the_homes_are(town):
    whole, districts = exposure(town)
    assert whole["people"].to_dict() == {1: 0, 2: 0, 3: 0, 4: 1001, 5: 30, 6: 2000, 255: 7}
    assert whole["households"].sum() == 12
    assert districts.groupby("district")["people"].sum().to_dict() == {"西": 1031, f"'{HOSTILE}": 2000}
    assert set(districts["district_code"].dropna()) == {"01"}
    chances = [town.at("default/exceed_15", east_m, 1250) for east_m in (1850, 2150, 2350, 2450)]
    assert whole["people_expected_above_15"][4] == pytest.approx(1001 * np.mean(chances), rel=0.01)
    assert whole["people_expected_above_15"][[5, 6, 255]].isna().all()


def test_shelters_buildings_and_lines(town):
    whole, _ = exposure(town)
    assert whole.loc[4, ["shelters", "evacuation_sites", "buildings", "pipe_km"]].tolist() == [2, 1, 105, 1]
    assert whole.loc[6, ["buildings", "pipe_km"]].tolist() == [9, 0.5]
    assert whole["road_km"].sum() == pytest.approx(14 + 3, abs=0.06)


def test_damage_has_a_number_only_where_there_is_a_rate(town):
    whole, _ = exposure(town)
    assert whole.loc[4, ["buildings_destroyed", "buildings_unrated"]].tolist() == [100 * 0.5 * 0.2, 5]
    # Intensity 6.2 is 81.6 cm/s.
    assert whole["pipe_breaks"][4] == pytest.approx(0.01 * (81.6 - 20) * 8.8 * 1.5, abs=0.1)
    assert (
        whole.loc[6, ["buildings_destroyed", "pipe_breaks"]].isna().all()
        and whole["pipe_km_unrated"][6] == 0.5
    )
    assert "buildings_half_destroyed" not in whole
    assert '"RC"' in town.findings().set_index("code")["message"]["types_without_rate"]


def test_rates_by_settlement_and_none_by_default():
    types, classes, settlement_cm = (
        pd.Series(["any"] * 4),
        np.array([3, 4, 5, 6]),
        np.array([5, 90, np.nan, 5]),
    )
    assert building_rates(types, classes, settlement_cm, Catalog()) is None
    curve = "type,settlement_cm,destroyed_share\n*,20,0.04\n*,0,0\n"
    rates = building_rates(types, classes, settlement_cm, Catalog((("damage-buildings-settlement", curve),)))
    np.testing.assert_allclose(rates.by_measure["buildings_destroyed"], [0.01, 0.04, 0, np.nan])
    assert (outage_share(0), outage_share(1)) == (0, pytest.approx(1 / 1.307))


def test_the_workbook_and_the_pages(town):
    workbook = openpyxl.load_workbook(town.current / "default/exposure.xlsx")
    rows = list(workbook["全体"].values)
    assert rows[0][:3] == ("液状化の危険度", "人口", "世帯数") and rows[2][:2] == (
        "Very high (PL > 15)",
        1001,
    )
    assert {cell.data_type for cell in workbook["地区別"]["A"] if cell.value == HOSTILE} == {"s"}
    report, side_by_side, web_map = (
        (town.current / f"{name}.html").read_text(encoding="utf-8")
        for name in ("report", "scenarios", "index")
    )
    assert "Of 3,031 people, 1,001 live on very high ground" in report and "<img src=x" not in report
    assert "1,001 people, 2 shelters" in web_map
    assert side_by_side.count("data:image/png") == 3 and "<td>1,001<td>1,001<td>0" in side_by_side
    assert (town.raster("worst") == town.raster("default/hazard")).all()


def test_drilling_goes_where_the_people_are(town):
    lon = town.json("default/drill_sites.geojson")["features"][0]["geometry"]["coordinates"][0]
    assert lon_lat(8000, 1500)[0] < lon < lon_lat(9000, 1500)[0]


def test_the_changes_tell_of_people(town, tmp_path, without_paper):
    copy = Town(shutil.copytree(town.folder, tmp_path / "copy", symlinks=True))
    copy.configure(sources=copy.write_places() + SOURCES, scenario="pga_gal = 20")
    copy.run(force=True)
    assert "changed for 1,001 people: higher for 0, lower for 1,001" in (
        copy.current / "changes.html"
    ).read_text(encoding="utf-8")


def test_people_whose_ground_is_no_longer_assessed_are_not_told_that_it_is_lower(
    town, tmp_path, without_paper
):
    copy = town.copied(tmp_path / "copy")
    for number in range(4):
        copy.log(f"B{number}").unlink()
    copy.add("far", 6000, 1500)
    copy.run(force=True)
    page = (copy.current / "changes.html").read_text(encoding="utf-8")
    assert "changed for 1,001 people: higher for 0, lower for 0" in page


def test_damage_is_unknown_and_not_nil_where_no_building_has_a_rate(town, tmp_path, without_pages):
    copy = town.copied(tmp_path / "copy")
    houses = [({"構造": "RC"}, point(2050, 1550)), ({"構造": "木造"}, point(550, 550))]
    write_features(copy.folder / "houses.geojson", houses)
    copy.run()
    whole, _ = exposure(copy)
    assert whole["buildings_unrated"][4] == 1 and np.isnan(whole["buildings_destroyed"][4])


def test_unknown_in_one_scenario_is_never_low_in_the_worst():
    first, second = np.array([[1, 2, 3, 4, 1, 3, 5, 255], [6, 6, 6, 6, 2, 4, 5, 255]], dtype=np.uint8)
    assert worst_class(np.stack([first, second]), axis=0).tolist() == [6, 6, 3, 4, 2, 4, 5, 255]


def test_a_census_is_counted_once(tmp_path):
    def area(code, people, west, **more):
        return {"KEY_CODE": code, "JINKO": people, "SETAI": 1, **more}, box(west, 0, west + 100, 100)

    areas = [area("a", 50, 0), area("a", 0, 200), area("b", 8, 400), area("b", 8, 600), area("c", "X", 800)]
    write_features(tmp_path / "areas.geojson", areas)
    write_features(tmp_path / "mesh.geojson", [({"PTN_2020": 57.5}, box(0, 0, 1000, 500))])
    findings = []
    frame = read_population([tmp_path], None, findings.append)
    assert frame["people"].sum() == 58 and frame.geometry[0].geom_type == "MultiPolygon"
    assert {"population_repeated", "population_counted_once", "values_not_numbers"} <= {
        f.code for f in findings
    }
    write_features(tmp_path / "mesh.geojson", [({"residents": 5}, box(0, 0, 1000, 500))])
    with pytest.raises(InputError, match="population_column"):
        read_population([tmp_path / "mesh.geojson"], None, findings.append)
    assert read_population([tmp_path / "mesh.geojson"], "residents", findings.append)["people"].sum() == 5


@pytest.fixture(scope="module")
def sparse(tmp_path_factory):
    """Two known houses, and one pipe whose breaks a km are the PGV itself."""
    town = Town.build(folder := tmp_path_factory.mktemp("sparse"), borings=0)
    town.add("B", 2000, 1550, n_value=2)
    town.configure(sources=SOURCES)
    write_features(folder / "areas.geojson", [({"name": "西"}, box(0, 0, 5000, 3000))])
    census = [
        (40, box(2000, 2000, 3000, 6000)),
        (1000, box(2000, 0, 3000, 1000)),
        (50, box(0, 0, 2000, 1000)),
    ]
    write_features(folder / "census.geojson", [({"人口": n}, shape) for n, shape in census])
    write_features(folder / "houses.geojson", [({}, point(2550, north_m)) for north_m in (550, 2550)])
    write_features(folder / "mains.geojson", [({}, line((1500, 1550), (2500, 1550)))])
    tables = {
        "rate": "coefficient,threshold_cm_s,exponent\n1,0,1\n",
        "ground": "pl_class,factor\n3,1\n4,1\n",
        "pipes": "type,factor\n*,1\n",
    }
    (folder / "tables").mkdir()
    for name, text in tables.items():
        (folder / "tables" / f"damage-mains-{name}.csv").write_text(text)
    with pytest.MonkeyPatch.context() as patch:
        for products in ("OF_THE_RELEASE", "ON_PAPER", "OF_EACH_SCENARIO"):
            patch.setattr(f"liqmap.publish.products.{products}", ())
        town.run()
    return town


def test_a_few_known_homes_draw_neither_a_crowd_nor_the_people_beyond_the_map(sparse):
    assert exposure(sparse)[0]["people"][255] == pytest.approx(30, abs=1)
    # One hectare holds 100, and its hundredth of the other 900.
    assert StoredRelease(sparse.current).assets.tables["people"]["people"].max() == pytest.approx(109)


def test_an_area_with_no_known_home_has_nobody_on_its_mountain(sparse):
    assert exposure(sparse)[0]["people"][5] == 0


def test_an_acceleration_gives_the_pipes_a_velocity(sparse):
    """300 gal is intensity (log 300 + 0.23) / 0.51 = 5.31, which is 27.5 cm/s."""
    assert exposure(sparse)[0]["pipe_breaks"].sum() == pytest.approx(27.5, abs=0.15)


def test_what_stands_on_water_inside_the_boundary_is_not_assessed():
    assets = pd.DataFrame({"cell": [0, 1, 0], "district": [1, 1, 0]})
    assert classes_under(assets, np.array([[2, 255]], dtype=np.uint8)).tolist() == [2, 6, 255]


def test_a_table_of_rates_as_excel_saves_it():
    rows = "type,pl_class,liquefied_share,destroyed_share\n*,４,18%,０．１\n"
    rates = building_rates(pd.Series(["any"]), np.array([4]), None, Catalog((("damage-buildings-pl", rows),)))
    assert rates.by_measure["buildings_destroyed"] == pytest.approx([0.018])


def test_a_type_may_be_spelled_in_another_way_in_each_row():
    rows = "type,pl_class,liquefied_share,destroyed_share\nRC,3,0.5,0.1\nｒｃ,4,0.5,0.2\n"
    types, classes = pd.Series(["Rc"] * 4), np.array([1, 2, 3, 4])
    rates = building_rates(types, classes, None, Catalog((("damage-buildings-pl", rows),)))
    np.testing.assert_allclose(rates.by_measure["buildings_destroyed"], [0, np.nan, 0.05, 0.1])


@pytest.mark.parametrize(
    ("table", "rows", "told"),
    [
        ("damage-mains-pipes", "type,factor\nVP,1.5\nｖｐ,0.1\n", "同じ条件（vp）"),
        ("damage-mains-rate", "coefficient,threshold_cm_s,exponent\n1,20,1\n2,15,1\n", "複数"),
        ("damage-mains-pipes", "type,factor\nVP,高\n", "「高」は数値"),
        ("damage-mains-pipes", "管種,factor\nVP,1\n", "列がありません"),
        ("damage-buildings-pl", "type,pl_class,liquefied_share,destroyed_share\n*,4,18,0.1\n", "≤ 1"),
    ],
)
def test_a_wrong_table_of_rates_is_refused(table, rows, told):
    with pytest.raises(UsageError) as raised:
        check_tables(Catalog(((table, rows),)))
    assert told in raised.value.message("ja")


def test_a_census_by_mesh_code(tmp_path):
    text = (
        "KEY_CODE,HTKSYORI,HTKSAKI,GASSAN,T001101001,T001101002,T001101034\r\n"
        ",,,,\u3000人口（総数）,\u3000人口（総数）\u3000男,\u3000世帯総数\r\n"
        "543601771,0,,,120,55,40\r\n543601774,2,543601771,,3,*,1\r\n"
    )
    with zipfile.ZipFile(tmp_path / "census.zip", "w") as archive:
        archive.writestr("tblT001101H5436.txt", text.encode("cp932"))
    findings = []
    frame = read_population([tmp_path], None, findings.append)
    assert frame[["people", "households"]].to_numpy().tolist() == [[120, 40], [3, 1]] and not findings
    west, south = 136 + 1 / 8 + 7 / 80, 54 / 1.5 + 7 / 120
    assert frame.geometry[0].bounds == pytest.approx((west, south, west + 1 / 160, south + 1 / 240))
    assert read_population([tmp_path], "T001101002", findings.append)["people"].sum() == 55
    (own := tmp_path / "own.csv").write_text(
        "国勢調査\nメッシュコード,人口\n54360177.0,9\n", encoding="utf-8-sig"
    )
    assert read_population([own], None, findings.append)["people"].tolist() == [9]
    with pytest.raises(InputError, match="棟数"):
        read_buildings(own, None, findings.append)
    own.write_text(text + "5.44E+08,0,,,1,1,1\n", encoding="utf-8", newline="")
    with pytest.raises(InputError, match="44E"):
        read_population([own], None, findings.append)


def test_the_people_expected_above_pl_15_follow_the_chance_of_15_and_not_of_5(tmp_path, without_pages):
    town = Town.build(tmp_path / "town", borings=0, sources='population = "census.geojson"')
    for number, n_value in enumerate((18, 20, 21, 23)):
        town.add(f"B{number}", 2000 + 200 * number, 1500, n_value=n_value)
    write_features(town.folder / "census.geojson", [({"人口": 1000}, box(2320, 1620, 2380, 1680))])
    town.run()
    above_5, above_15 = (town.at(f"default/exceed_{limit}", 2350, 1650) for limit in (5, 15))
    assert above_5 > above_15 + 0.2
    expected = exposure(town)[0]["people_expected_above_15"].sum()
    assert expected == pytest.approx(1000 * above_15, abs=0.1)


def test_a_road_that_is_drawn_by_its_edges_is_counted_once(tmp_path):
    town = Town.build(tmp_path, borings=0)
    edges = [({"type": "真幅道路"}, line((1000, north), (3000, north))) for north in (1520, 1526)]
    write_features(tmp_path / "FG-GML-543601-RdEdg-20250401-0001.geojson", edges)
    town.configure(sources='basemap = "FG-GML-543601-RdEdg-20250401-0001.geojson"\n')
    town.run()
    assert exposure(town)[0]["road_km"].sum() == pytest.approx(2, abs=0.02)
