import json
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest


def test_the_status_and_the_operators_command_tell_of_each_outcome(town, cli):
    script = (
        "import os, sys; open('told.txt', 'a').write(os.environ['LIQMAP_OUTCOME'] + sys.argv[1]); sys.exit(4)"
    )
    hook = f"[publish]\nafter_run = {json.dumps([sys.executable, '-c', script, '; $HOME'])}"
    town.configure(tables=hook)
    assert [notice.key for notice in town.run().warnings] == ["warnings.after_run"]
    success = town.status
    assert (success["outcome"], success["counts"]["borings"]) == ("published", 24)
    (town.folder / "landform.geojson").write_text("no map")
    assert cli("run", town.folder, "--workers", 1).code == 1
    assert town.status["outcome"] == "failed" and town.status["last_success"] == success["last_success"]
    assert (town.folder / "told.txt").read_text() == "published; $HOMEfailed; $HOME"
    assert len(list((town.folder / "run-logs").iterdir())) == 2


@pytest.mark.parametrize("name", ["model.json", "output/current/manifest.json", "output/history.json"])
def test_a_newer_format_is_refused(mapped, cli, name):
    path = mapped.folder / name
    path.write_text(json.dumps(json.loads(path.read_bytes()) | {"format_version": 2}))
    ran = cli("run", mapped.folder)
    assert ran.code == 2 and path.name in ran.err and "newer" in ran.err


@pytest.mark.parametrize("name", ["index.html", "default/hazard.tif", "default/pl.tif", "layers.gpkg"])
def test_an_emptied_output_is_made_again(mapped, cli, name):
    first = mapped.current_id
    (mapped.current / name).write_bytes(b"")
    ran = cli("run", mapped.folder, "--workers", 1)
    assert ran.code == 0 and Path(name).name in ran.err
    assert mapped.current_id != first and mapped.is_whole()


def test_a_geopackage_that_qgis_has_opened_is_not_damaged(mapped):
    with closing(sqlite3.connect(mapped.current / "layers.gpkg")) as database:
        database.execute("PRAGMA journal_mode = WAL")
    assert not mapped.is_whole() and mapped.run().status == "unchanged"


def test_a_geopackage_that_was_edited_is_made_again(mapped):
    with closing(sqlite3.connect(mapped.current / "layers.gpkg")) as database, database:
        database.execute("DELETE FROM default_hazard")
    assert mapped.run().status == "published" and mapped.is_whole()


def test_an_emptied_sheet_is_not_passed_on_to_the_next_release(mapped):
    name = Path("default", mapped.features("default/borings")["sheet"][0])
    whole = (mapped.current / name).read_bytes()
    (mapped.current / name).write_bytes(b"")
    mapped.run()
    assert (mapped.current / name).read_bytes() == whole
