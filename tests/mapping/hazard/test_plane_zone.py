"""Zones as MLIT's notice 9 of 2002 gives them, for a square of 4 km around each city hall."""

import numpy as np
import pytest
import shapely

from liqmap.base.catalog import Catalog
from liqmap.mapping.hazard.plane_zone import legal_epsg
from small_town import Town

CITIES = {
    "Kobe": (135.196, 34.690, 5), "Takamatsu": (134.047, 34.343, 4), "Yokkaichi": (136.624, 34.965, 6),
    "Maebashi": (139.063, 36.389, 9), "Amagasaki": (135.407, 34.733, 5), "Kuwana": (136.684, 35.062, 6),
    "Shimonoseki": (130.941, 33.958, 3), "Atami": (139.072, 35.096, 8), "Sasebo": (129.715, 33.180, 1),
    "Yonezawa": (140.117, 37.922, 10), "Otaru": (140.995, 43.191, 11), "Muroran": (140.974, 42.315, 12),
    "Obihiro": (143.196, 42.924, 13), "Amami": (129.494, 28.377, 1), "Ishigaki": (124.156, 24.341, 16),
}  # fmt: skip


@pytest.mark.parametrize("city", CITIES)
def test_a_city_gets_the_zone_of_its_prefecture(city):
    lon, lat, zone = CITIES[city]
    area = shapely.box(lon - 0.02, lat - 0.02, lon + 0.02, lat + 0.02)
    assert legal_epsg(np.array([area]), Catalog()) == 6668 + zone


def test_a_project_pinned_in_the_neighbours_zone_stays_there_until_a_refit(
    tmp_path, without_pages, monkeypatch, cli
):
    monkeypatch.setattr("small_town.WEST", 50_000)
    monkeypatch.setattr("small_town.SOUTH", -116_000)  # Yokkaichi
    town = Town.build(tmp_path / "town")
    with monkeypatch.context() as first_version:
        first_version.setattr("liqmap.mapping.hazard.study_area.legal_epsg", lambda *_: 6675)
        town.run()
    model, classes = town.pinned_model, town.raster("default/hazard")
    assert town.run(full=True).status == "published" and town.json("manifest.json")["grid"]["epsg"] == 6675
    assert town.pinned_model == model and (town.raster("default/hazard") == classes).all()
    assert "zone_kept" in set(town.findings()["code"])
    assert town.run(refit=True).status == "published" and town.json("manifest.json")["grid"]["epsg"] == 6674
    assert "zone_kept" not in set(town.findings()["code"])
    assert cli("rollback", town.folder).code == 0 and town.pinned_model == model
