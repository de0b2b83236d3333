import json
import sqlite3
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import liqmap
from liqmap.runner.stages import reading
from small_town import box, lon_lat, write_features

pytestmark = pytest.mark.usefixtures("without_web_map")
SCHOOL = {"type": "Point", "coordinates": lon_lat(2750, 1250)}


def last_log(town):
    return max((town.folder / "run-logs").iterdir()).read_text(encoding="utf-8")


def test_a_quiet_night_publishes_nothing(mapped, cli):
    first = mapped.current_id
    mapped.log("B0").touch()
    ran = cli("run", mapped.folder)
    assert ran.code == 0 and "No change" in ran.out
    assert [path.name for path in (mapped.folder / "output" / "releases").iterdir()] == [first]


def test_one_new_log_is_all_that_is_parsed_and_acts_only_nearby(town):
    town.add("east", 13_500, 1500)
    town.run()
    before, model = town.raster("default/pl"), (town.folder / "model.json").read_bytes()
    town.add("new", 13_600, 1000, n_value=1)
    town.run()
    assert "Parsed 1 of 26 files" in last_log(town) and "Interpolated 2 of 3 tiles" in last_log(town)
    after = town.raster("default/pl")
    assert np.array_equal(before[:, :100], after[:, :100], equal_nan=True)
    assert np.nanmax(after - before) > 1
    assert (town.folder / "model.json").read_bytes() == model
    assert (town.current / "default" / town.features("default/borings")["sheet"][0]).stat().st_nlink == 2


def test_a_refit_is_advised_once_the_logs_have_grown_by_a_fifth(mapped):
    for number in range(5):
        mapped.add(f"N{number}", 2000 + 500 * number, 1000, n_value=12)
    assert [notice.key for notice in mapped.run(force=True).warnings] == ["warnings.refit"]
    assert not mapped.run(refit=True, force=True).warnings
    assert json.loads((mapped.folder / "model.json").read_bytes())["borings"] == 29


def test_a_damaged_cache_is_rebuilt_with_a_warning(mapped, cli):
    for number, path in enumerate(sorted((mapped.folder / "cache").iterdir())):
        data = path.read_bytes()
        path.write_bytes(data[: len(data) // 2] if number % 2 else data[:50] + b"?" + data[51:] + b"?")
    mapped.add("new", 2000, 1000)
    ran = cli("run", mapped.folder, "--workers", 1)
    assert ran.code == 0 and "damaged cache" in ran.err
    mended = mapped.results()
    mapped.run(full=True)
    assert mended == mapped.results()


def test_a_damaged_model_is_not_replaced_in_silence(mapped, cli):
    (mapped.folder / "model.json").write_text("{")
    ran = cli("run", mapped.folder, "--workers", 1)
    assert ran.code == 1 and "--refit" in ran.err
    assert mapped.run(refit=True).status == "published"


def test_a_boring_keeps_its_id_when_a_namesake_arrives(mapped):
    mapped.add("B0", 8000, 1000, n_value=25, file="A")
    mapped.run()
    ids = mapped.features("default/borings").set_index("source")["id"]
    assert ids["logs/B0.csv"] == "B0" != ids["logs/A.csv"]


def test_a_changed_built_in_table_is_a_change(mapped, other_install, tmp_path):
    before = mapped.raster("default/pl")
    words = other_install.tables / "soil-words.csv"
    rows = words.read_text(encoding="utf-8").splitlines()
    clay = next(row for row in rows if row.startswith("粘土,"))
    words.write_text(
        "\n".join(clay.replace("粘土", "砂", 1) if row.startswith("砂,") else row for row in rows),
        encoding="utf-8",
    )
    assert other_install("run", mapped.folder, "--force", "--workers", 1).code == 0
    assert np.nanmax(mapped.raster("default/pl")) < 1 < np.nanmax(before)


def test_a_replaced_soil_table_is_not_overridden_by_the_pinned_fines(town, tmp_path):
    pd.read_csv(town.log("B0")).assign(fines_pct=12).to_csv(town.log("B0"), index=False)
    town.run()
    before = town.features("default/borings")["pl"]
    (town.folder / "tables").mkdir()
    soils = pd.read_csv(Path(__file__).parents[2] / "data_catalog" / "soils.csv")
    soils.assign(fines_pct=34).to_csv(town.folder / "tables" / "soils.csv", index=False)
    town.configure(sources='tables = "tables"')
    town.run(force=True)
    assert town.features("default/borings")["pl"].sum() < 0.9 * before.sum()
    (town.folder / "model.json").unlink()
    assert town.results() == town.rebuilt(tmp_path / "afresh").results()


def test_files_that_would_have_one_name_are_both_mapped_every_night(town, tmp_path):
    """`a/logs/x.csv` is in the folder `a`, and also in a folder that is told from `logs` as `a/logs`."""
    for name, folder in (("one", town.folder / "a" / "logs"), ("two", tmp_path / "drive" / "a" / "logs")):
        town.add(name, 2000, 1000 if name == "one" else 2000)
        folder.mkdir(parents=True)
        town.log(name).rename(folder / "x.csv")
    path = town.folder / "liqmap.toml"
    path.write_text(path.read_text().replace('"logs"', '["logs", "a", "../drive/a/logs"]'))
    assert town.run().counts["borings"] == len(town.json("manifest.json")["inputs"]) == 26
    town.add("new", 4000, 1000)
    assert town.run().counts["borings"] == 27


def test_a_log_that_changes_while_it_is_read_is_read_again(town, monkeypatch):
    whole, read_batch = town.log("B0").read_bytes(), reading.read_batch

    def read_while_saving(files, options):
        town.log("B0").write_bytes(b"")
        batch = read_batch(files, options)
        town.log("B0").write_bytes(whole)
        return batch

    with monkeypatch.context() as patch:
        patch.setattr(reading, "read_batch", read_while_saving)
        assert town.run().counts["borings"] == 23
    assert town.run().counts["borings"] == 24


def test_no_changed_layer_or_setting_meets_a_stale_cache(town, tmp_path):
    """No night changes two things that one cached stage depends on."""

    def replace_in(name, old, new):
        path = town.folder / name
        path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")

    def people():
        return town.json("manifest.json")["scenarios"]["default"]["exposure"]

    write_features(town.folder / "people.geojson", [({"population": 900}, box(2000, 1000, 2500, 1500))])
    write_features(town.folder / "boils.geojson", [({}, box(9000, 1000, 9100, 1100))])
    town.configure(
        sources=town.write_places() + 'population = "people.geojson"\nliquefied_sites = "boils.geojson"'
    )
    town.run()
    replace_in("blocks.csv", "霞ケ丘", "緑ケ丘")
    town.run()
    assert liqmap.open_release(town.folder).query_address("緑ケ丘5")["precision"] == "block"
    write_features(town.folder / "shelters.geojson", [({"施設・場所名": "新小学校"}, SCHOOL)])
    write_features(town.folder / "boils.geojson", [({}, box(500, 1000, 600, 1100))])
    town.run()
    assert liqmap.open_release(town.folder).query_address("緑ケ丘5")["shelters"][0]["name"] == "新小学校"
    assert town.at("screening", 550, 1050) == 3
    replace_in("people.geojson", "900", "700")
    replace_in("liqmap.toml", "pga_gal = 300", 'pga_gal = 300\nmaps = "settlement_cm"')
    town.run()
    assert town.at("default/settlement_cm", 1500, 1500) > 0
    assert sum(own["people"] for own in people().values()) == pytest.approx(700)
    replace_in("landform.geojson", "10101", "10701")
    town.run(force=True)
    assert town.at("screening", 500, 1500) == 2
    replace_in("liqmap.toml", "[grid]", "[surface]\nmax_distance_m = 300\n[grid]")
    town.run(force=True)
    assert town.results() == town.rebuilt(tmp_path / "whole").results()


def test_a_change_to_any_part_of_a_shapefile_is_a_change(mapped):
    gpd.read_file(mapped.folder / "landform.geojson").to_file(mapped.folder / "landform.shp")
    settings = mapped.folder / "liqmap.toml"
    settings.write_text(settings.read_text().replace("landform.geojson", "landform.shp"))
    mapped.run()
    table = mapped.folder / "landform.dbf"
    table.write_bytes(table.read_bytes().replace(b"10101", b"10701"))
    mapped.run(force=True)
    assert mapped.at("screening", 500, 1500) == 2


def test_an_edit_that_qgis_has_not_yet_merged_into_a_geopackage_is_a_change(mapped):
    path, settings = mapped.folder / "landform.gpkg", mapped.folder / "liqmap.toml"
    gpd.read_file(mapped.folder / "landform.geojson").to_file(path, SPATIAL_INDEX="NO")
    settings.write_text(settings.read_text().replace("landform.geojson", "landform.gpkg"))
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("PRAGMA journal_mode = WAL")
        mapped.run()
        database.execute("UPDATE landform SET code = 10701 WHERE code = 10101")
        assert mapped.run(force=True).status == "published"


def test_a_model_that_was_put_in_by_hand_is_a_change(mapped):
    model = mapped.pinned_model
    (mapped.folder / "model.json").write_text(json.dumps(model | {"scenarios": {}, "borings": 23}))
    assert mapped.run().status == "published"


def test_a_project_inside_its_folder_of_logs_does_not_read_its_own_files(mapped):
    settings = mapped.folder / "liqmap.toml"
    settings.write_text(settings.read_text().replace('"logs"', '"."'))
    assert mapped.run(force=True).counts["files"] == 24
    assert mapped.run().status == "unchanged"
