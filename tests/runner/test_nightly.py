import json
import shutil
import sys

import pytest


def status(town):
    return json.loads((town.folder / "status.json").read_bytes())


def current_id(town):
    return town.json("manifest.json")["id"]


def test_vanished_logs_hold_the_release_until_it_is_forced(town, cli):
    good = town.run().release_id
    for number in range(10):
        town.log(f"B{number}").unlink()
    for _ in range(2):
        ran = cli("run", town.folder, "--workers", 1)
        assert ran.code == 3 and "10 of 24 logs have vanished" in ran.err and "--force" in ran.err
    assert current_id(town) == good and status(town)["outcome"] == "held"
    assert [release["state"] for release in cli("releases", town.folder, "--json").json["releases"]] == [
        "current",
        "held",
    ]
    assert town.run(force=True).release_id == current_id(town) != good
    assert town.run().status == "unchanged"


def test_an_unmounted_drive_is_held_and_mends_itself(town, tmp_path):
    good, model = town.run().release_id, (town.folder / "model.json").read_bytes()
    shutil.move(town.folder / "logs", tmp_path / "away")
    assert town.run(refit=True).status == "held"
    assert (town.folder / "model.json").read_bytes() == model
    shutil.move(tmp_path / "away", town.folder / "logs")
    assert town.run().status == "unchanged" and current_id(town) == good


def test_a_large_change_of_class_is_held(town):
    town.run()
    town.configure(scenario="pga_gal = 80")
    assert [reason.key for reason in town.run().held_because] == ["held.area_changed"]
    town.configure(tables="[review]\nmost_changed_share = 1", scenario="pga_gal = 81")
    assert town.run().status == "published"


def test_a_rollback_outlasts_a_quiet_night(town, cli):
    first = town.run().release_id
    town.add("new", 2000, 1000)
    second = town.run().release_id
    assert cli("rollback", town.folder).code == 0
    assert town.run().status == "unchanged" and current_id(town) == first
    assert cli("rollback", town.folder).code == 2
    assert cli("rollback", town.folder, second).code == 0 and current_id(town) == second
    cli("rollback", town.folder, first)
    town.add("newer", 2100, 1000)
    assert town.run().status == "published"


def test_a_release_that_was_altered_is_not_rolled_back_to(town, cli):
    first = town.run().folder
    second = town.run(full=True).release_id
    (first / "default" / "pl.tif").write_bytes(b"x")
    ran = cli("rollback", town.folder)
    assert ran.code == 1 and "pl.tif" in ran.err and current_id(town) == second


def test_pruning_spares_the_current_release(town):
    town.configure(tables="[publish]\nkeep_releases = 1")
    town.run()
    kept = town.run(full=True).release_id
    for pga_gal in (60, 70):
        town.configure(tables="[publish]\nkeep_releases = 1", scenario=f"pga_gal = {pga_gal}")
        held = town.run().release_id
    assert sorted(path.name for path in (town.folder / "output" / "releases").iterdir()) == [kept, held]


def test_the_status_and_the_operators_command_tell_of_each_outcome(town, cli):
    script = (
        "import os, sys; open('told.txt', 'a').write(os.environ['LIQMAP_OUTCOME'] + sys.argv[1]); sys.exit(4)"
    )
    hook = f"[publish]\nafter_run = {json.dumps([sys.executable, '-c', script, '; $HOME'])}"
    town.configure(tables=hook)
    assert [notice.key for notice in town.run().warnings] == ["warnings.after_run"]
    success = status(town)
    assert (success["outcome"], success["counts"]["borings"]) == ("published", 24)
    (town.folder / "landform.geojson").write_text("no map")
    assert cli("run", town.folder, "--workers", 1).code == 1
    assert status(town)["outcome"] == "failed" and status(town)["last_success"] == success["last_success"]
    assert (town.folder / "told.txt").read_text() == "published; $HOMEfailed; $HOME"
    assert len(list((town.folder / "run-logs").iterdir())) == 2


@pytest.mark.parametrize("name", ["model.json", "output/current/manifest.json"])
def test_a_newer_format_is_refused(town, cli, name):
    town.run()
    path = town.folder / name
    path.write_text(json.dumps(json.loads(path.read_bytes()) | {"format_version": 2}))
    ran = cli("run", town.folder)
    assert ran.code == 2 and path.name in ran.err and "newer" in ran.err
