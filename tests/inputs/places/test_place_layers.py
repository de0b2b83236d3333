"""Base maps, addresses and shelters in the layouts that they come in."""

import json
import zipfile

import pandas as pd
import pytest

import liqmap
from liqmap.base.errors import InputError
from liqmap.base.findings import unreported
from liqmap.base.grid import Grid
from liqmap.inputs.places.addresses import read_addresses
from liqmap.inputs.places.assets import read_population
from liqmap.inputs.project.loading import load_project
from liqmap.inputs.project.places import read_place_layers
from liqmap.mapping.places.town import arrange_places
from map_layers import with_codes, write_layer
from small_town import SOUTH, WEST, Town, box, lon_lat, write_features

GRID = Grid.covering((WEST, SOUTH, WEST + 14_500, SOUTH + 3000), 6674, 100)
LON, LAT = lon_lat(2450, 1250)
POINT = {"type": "Point", "coordinates": [LON, LAT]}
LINE = {"type": "LineString", "coordinates": [lon_lat(2000, 1000), lon_lat(3000, 1000)]}


def read(town, sources):
    """The places as a run reads them, without mapping the town."""
    town.configure(sources=sources)
    return arrange_places(read_place_layers(load_project(town.folder), GRID), GRID)


@pytest.fixture
def town(tmp_path):
    return Town.build(tmp_path, borings=0)


def test_each_publishers_features_are_drawn_as_what_they_are(town):
    layers = {
        "gis_osm_roads_free_1": [({"fclass": "motorway_link"}, LINE), ({"fclass": "footway"}, LINE)],
        "rdcl": [({"rdCtg": "国道"}, LINE), ({"rdCtg": "市区町村道等"}, LINE)],
        "anno": [({"ftCode": "0422", "knj": "甲駅"}, POINT), ({"ftCode": "0710", "knj": "こう"}, POINT)],
        "N02_Station": [({"N02_003": "本線", "N02_005": "乙"}, LINE)],
        "N02_RailroadSection": [({"N02_003": "本線"}, LINE)],
        "P29": [({"P29_001": "18201", "P29_004": "丙小学校", "P29_005": "大手1-2"}, POINT)],
        "町の河川": [({"名称": "丁川"}, LINE)],
        "家屋": [({}, box(2000, 2000, 2010, 2010))],
        "等高線": [({}, LINE)],
    }
    (town.folder / "base").mkdir()
    for name, features in layers.items():
        write_features(town.folder / "base" / f"{name}.geojson", features)
    places = read(town, 'basemap = "base"')
    assert sorted(places.shapes["kind"]) == ["building", "highway", "motorway", "railway", "river", "street"]
    assert dict(zip(places.labels["name"], places.labels["kind"], strict=True)) == {
        "甲駅": "station", "乙駅": "station", "丙小学校": "school", "丁川": "waterside",
    }  # fmt: skip
    assert [f.source for f in places.findings if f.code == "basemap_unknown"] == ["base/等高線.geojson"]
    assert {"osm", "gsi", "mlit"} <= set(places.about["publishers"])


def write_published_layouts(town):
    folder = town.folder / "addresses"
    folder.mkdir()
    published = (
        '"都道府県名","市区町村名","大字_丁目名","小字_通称名","街区符号_地番","座標系番号","Ｘ座標","Ｙ座標","緯度","経度",'
        '"住居表示フラグ","代表フラグ","更新前履歴フラグ","更新後履歴フラグ"\r\n'
        f'"試県","試市","大島町","柳","12","6","0","0","{LAT}","{LON}","0","1","0","0"\r\n'
        f'"試県","試市","大島町","","99","6","0","0","{LAT}","{LON}","0","1","0","3"\r\n'
        '"試県","遠市","遠町","","1","6","0","0","35.5","135.7","0","1","0","0"\r\n'
    )
    with zipfile.ZipFile(folder / "18000-23.0a.zip", "w") as archive:
        archive.writestr("18000-23.0a/18_2024.csv", published.encode("cp932"))
    towns = [
        {"town": "新保町", "koaza": "", "lat": LAT, "lng": LON},
        {"town": "無町", "lat": None, "lng": None},
    ]
    (folder / "試市.json").write_text(json.dumps(towns), encoding="utf-8")
    write_features(
        folder / "estat.geojson", [({"CITY_NAME": "試市", "S_NAME": "春山２丁目"}, box(0, 0, 99, 99))]
    )
    own = [["住所の一覧", "", ""], ["住所", "経度", "緯度"], ["試県試市栄町１丁目４－２", LAT, LON]]
    pd.DataFrame(own).to_excel(folder / "own.xlsx", header=False, index=False)


TYPED = ["試市順化1-2-3", "試市大手3-10-1", "試市 大手３－１０－２５", "試市大手三丁目十一番一号"]
TYPED += ["試市北1条西2丁目1", "試市上番7番地"]
POINTS = [lon_lat(2000 + 100 * place, 1000) for place in range(len(TYPED))]
ON_A_HILL = [
    ("山田", "", *lon_lat(500, 500)),
    ("山田", "1", *lon_lat(950, 500)),
    ("山田", "2", *lon_lat(1550, 500)),
]


@pytest.fixture(scope="module")
def mapped(tmp_path_factory):
    town = Town.build(tmp_path_factory.mktemp("addresses"), borings=12, sources='addresses = "addresses"')
    write_published_layouts(town)
    folder = town.folder / "addresses"
    pd.DataFrame(POINTS, columns=["経度", "緯度"]).assign(住所=TYPED).to_csv(
        folder / "typed.csv", index=False
    )
    pd.DataFrame(ON_A_HILL, columns=["町名", "番地", "経度", "緯度"]).to_csv(folder / "hill.csv")
    with pytest.MonkeyPatch.context() as patch:
        for products in ("ON_PAPER", "OF_EACH_SCENARIO"):
            patch.setattr(f"liqmap.publish.products.{products}", ())
        town.run()
    return town


def test_addresses_are_read_from_every_layout_at_once(mapped):
    release = liqmap.open_release(mapped.folder)
    expected = {
        "大島町字柳12": "試市大島町柳12", "大島町12": "試市大島町12", "大島町99": "試市大島町",
        "試市新保町1": "試市新保町", "春山二丁目": "試市春山２丁目", "栄町1-4-2": "試市栄町1丁目4-2",
    }  # fmt: skip
    assert {typed: release.query_address(typed)["matched"] for typed in expected} == expected
    with pytest.raises(liqmap.LiqmapError):
        release.query_address("遠町1")


def test_every_row_of_a_typed_list_finds_itself(mapped):
    release = liqmap.open_release(mapped.folder)
    others = [("順化一丁目2番3号", POINTS[0]), ("大手3-11-9", POINTS[3])]
    for text, point in (*zip(TYPED, POINTS, strict=True), *others):
        place = release.query_address(text)
        assert (place["precision"], place["lon"]) == ("block", pytest.approx(point[0], abs=1e-6)), text
    assert release.query_address("順化1-20-8")["number_not_found"]


def test_a_town_whose_point_lies_on_its_hill_is_found_among_its_houses(mapped, cli):
    place = liqmap.open_release(mapped.folder).query_address("山田99")
    assert place["lon"] == pytest.approx(ON_A_HILL[1][2], abs=1e-6)
    assert (place["class"], place["worst_class"]) == (5, mapped.at("default/hazard", 1550, 500))
    said = cli("query", mapped.folder, "--address", "山田99").out
    assert "not in the list" in said and "also goes by this name" in said


def test_a_towns_own_list_of_shelters_is_read_by_its_marks(town):
    rows = [
        ("甲小学校", "指定避難所", "○", ""),
        ("乙公園", "指定緊急避難場所", "○", "○"),
        ("丙タワー", "指定緊急避難場所", "×", "○"),
        ("丁園", "福祉避難所", "○", ""),
    ]
    table = pd.DataFrame(rows, columns=["名称", "種別", "災害種別_地震", "災害種別_津波"]).assign(
        緯度=LAT, 経度=LON
    )
    table.to_csv(town.folder / "list.csv", index=False, encoding="cp932")
    shelters = read(town, 'shelters = "list.csv"').nearest_refuges(LON, LAT, 9)
    assert [(one["name"], one["kind"]) for one in shelters] == [("甲小学校", "shelter"), ("乙公園", "site")]


@pytest.mark.parametrize(
    ("key", "text", "said"),
    [
        ("addresses", "住所,緯度,経度\n遠市遠町1,35.0,135.0\n", "nothing inside"),
        ("addresses", "a,b\n1,2\n", "no addresses"),
        ("addresses", f"町名,緯度,経度\n甲町,{LAT},{LON}\n乙町,36.0", "ends before it should"),
        ("shelters", "名称,住所\n甲,大手1\n", "no shelter with a position"),
        ("shelters", f"番号,緯度,経度\n1,{LAT},{LON}\n", "no names in any column"),
        ("basemap", "name,lat,lon\nfar,35.0,135.0\n", "nothing inside"),
    ],
)
def test_a_wrong_file_is_named_with_its_cause(town, key, text, said):
    (town.folder / "wrong.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=rf"wrong\.csv.*{said}"):
        read(town, f'{key} = "wrong.csv"')


def test_no_refuge_is_offered_that_is_not_for_everyone_after_an_earthquake(town):
    lists = {
        "floods": ({"洪水": "○", "津波": ""}, []),
        "words": ({"対象災害": "洪水のみ"}, []),
        "crossed": ({"地震時": "×"}, []),
        "welfare": ({"福祉避難所": "○"}, []),
        "tower": ({"種別": "津波避難ビル"}, []),
        "unclear": ({"地震": "要確認"}, []),
        "blank": ({"種別": "指定避難所", "地震": "", "洪水": ""}, ["shelter"]),
        "yard": ({"地震": "○（校庭のみ）"}, ["site"]),
        "residents": ({"受入対象者": "順化地区の住民"}, ["shelter"]),
        "both": ({"災害種別_地震": 1.0, "指定避難所との重複": 1}, ["shelter", "site"]),
    }
    (town.folder / "lists").mkdir()
    for number, (name, (cells, _)) in enumerate(lists.items()):
        pd.DataFrame([{"名称": name, "緯度": LAT, "経度": LON} | cells]).to_csv(
            town.folder / "lists" / f"{number}.csv"
        )
    pd.DataFrame([{"名称": "slip", "緯度": 36.6504, "経度": LON}]).to_csv(town.folder / "lists" / "far.csv")
    places = read(town, 'shelters = "lists"')
    offered = [(one["name"], one["kind"]) for one in places.nearest_refuges(LON, LAT, 99)]
    assert sorted(offered) == sorted((name, kind) for name, (_, kinds) in lists.items() for kind in kinds)
    told = {finding.code: finding.message() for finding in places.findings}
    assert "slip" in told["shelters_outside"] and "unclear" in told["shelter_mark_unknown"]


def test_tables_as_a_spreadsheet_saves_them(tmp_path):
    addresses = pd.DataFrame(
        {"町名": "大手", "丁目": [3, None], "番地": [10, None], "緯度": LAT, "経度": LON}
    )
    addresses.to_csv(tmp_path / "own.csv")
    rows = read_addresses(tmp_path / "own.csv", GRID.bounds_in_degrees, unreported)
    assert rows[["town", "block"]].to_numpy().tolist() == [["大手3丁目", "10"], ["大手", ""]]
    census = pd.DataFrame({"メッシュコード": [54360177, 54360178, "合計"], "人口": [1200, 35, 1235]})
    census.to_excel(tmp_path / "mesh.xlsx", index=False)
    assert read_population([tmp_path / "mesh.xlsx"], None, unreported)["people"].tolist() == [1200, 35]


def test_addresses_that_are_gone_or_on_water_are_left_out(tmp_path):
    rows = pd.DataFrame({"町名": ["甲", "乙", "丙", "丁"], "緯度": [LAT, LAT, LAT, None], "経度": LON})
    rows.assign(廃止日=["", "2020-04-01", "", ""], HCODE=[8101, 8101, 8154, 8101]).to_csv(tmp_path / "a.csv")
    kept, codes = with_codes(read_addresses, tmp_path / "a.csv", GRID.bounds_in_degrees)
    assert (kept["town"].tolist(), codes) == (["甲"], ["addresses_unplaced"])


def test_a_count_that_is_withheld_or_typed_with_its_unit(tmp_path):
    counts = {"人口": ["1,200人", "-1", "秘匿", "30"], "世帯数": ["400世帯", "5", "2", "-9999"]}
    path = write_layer(tmp_path / "a.gpkg", **counts)
    people, codes = with_codes(read_population, [path], None)
    assert people[["people", "households"]].to_numpy().tolist() == [[1200, 400], [0, 5], [0, 2], [30, 0]]
    assert codes == ["values_not_numbers"]
