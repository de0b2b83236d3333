"""No folder's or file's name is published as a title or a credit."""

import pytest

from liqmap.inputs.project.editing import set_keys
from small_town import Town, box, lon_lat, write_features


@pytest.fixture
def town(tmp_path, without_pages):
    return Town.build(tmp_path / "town", borings=0)


def run_init(cli, town, *options):
    """Gives what the run printed, and the manifest."""
    folder = town.folder.parent / "work folder"
    logs, landform = town.folder / "logs", town.folder / "landform.geojson"
    town.add("B", 2000, 1000)
    assert cli("init", folder, "--borings", logs, "--landform", landform, *options).code == 0
    set_keys(folder, {"scenario[2]": None, "grid.cell_size_m": 250})
    return cli("run", folder, "--workers", 1), Town(folder).json("manifest.json")


@pytest.mark.parametrize(
    ("features", "name"),
    [
        (
            [
                {"N03_001": "福井県", "N03_003": "吉田郡", "N03_004": "永平寺町"},
                {"N03_003": "横浜市", "N03_004": "中区"},
            ],
            "永平寺町・横浜市",
        ),
        ([{"CITY_NAME": "中央区", "S_NAME": "八重洲１丁目"}], "中央区"),
        ([{"name": name} for name in ("福井県あわら市", "堺市北区", "堺市南区")], "あわら市・堺市"),
    ],
)
def test_the_name_comes_from_the_boundary(cli, town, features, name):
    strips = [(properties, box(0, 1000 * n, 3000, 1000 * n + 1000)) for n, properties in enumerate(features)]
    write_features(town.folder / "edge.geojson", strips)
    assert run_init(cli, town, "--boundary", town.folder / "edge.geojson")[1]["town"] == name


def test_the_name_comes_from_the_addresses_and_the_credits_from_the_codes(cli, town):
    town.write_places()
    _, manifest = run_init(cli, town, "--addresses", town.folder / "blocks.csv")
    credits = " ".join(manifest["credits"])
    assert manifest["town"] == "試市・隣町"
    assert "国土地理院" in credits and "位置参照情報" in credits and "landform.geojson" not in credits


def test_a_neighbours_town_on_the_edge_does_not_name_the_map(cli, town):
    towns = [("試市", f"第{number}町", 1000 + 50 * number) for number in range(40)] + [("隣市", "境町", 5000)]
    rows = ["{},{},{},{}".format(city, name, *lon_lat(east_m, 1500)) for city, name, east_m in towns]
    path = town.folder / "towns.csv"
    path.write_text("\n".join(["市区町村名,大字町丁目名,経度,緯度", *rows]), encoding="utf-8")
    assert run_init(cli, town, "--addresses", path)[1]["town"] == "試市"


def test_what_the_data_do_not_show_is_asked_for(cli, town):
    write_features(town.folder / "landform.geojson", [({"name": "自然堤防"}, box(0, 0, 6000, 3000))])
    ran, manifest = run_init(cli, town)
    assert manifest["town"] == "" and "name_missing" in ran.err and "credits_missing" in ran.err
