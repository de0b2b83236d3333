"""Rollbacks, and the model and status that move with the current release."""

import shutil
from itertools import count

import numpy as np
import pytest
import rasterio

from liqmap.cli import main
from processes import killed_during, needs_fork
from small_town import Town


def copied(town, folder):
    return Town(shutil.copytree(town.folder, folder, symlinks=True))


def publish(town, name, east_m=2000, **options):
    town.add(name, east_m, 1000, n_value=3)
    outcome = town.run(**options)
    assert outcome.status == "published"
    return outcome.release_id


def releases(town):
    return sorted(path.name for path in (town.folder / "output" / "releases").iterdir())


def states(cli, town):
    return [release["state"] for release in cli("releases", town.folder, "--json").json["releases"]]


@pytest.fixture(scope="module")
def originals(tmp_path_factory, without_pages):
    """A project after its first release, after a second with the log `wrong`, and after a refit with it."""
    folder = tmp_path_factory.mktemp("originals")
    (once := Town.build(folder / "once")).run()
    publish(twice := copied(once, folder / "twice"), "wrong")
    publish(refitted := copied(once, folder / "refitted"), "wrong", refit=True)
    return once, twice, refitted


@pytest.fixture
def once(originals, tmp_path):
    return copied(originals[0], tmp_path / "once")


@pytest.fixture
def twice(originals, tmp_path):
    return copied(originals[1], tmp_path / "twice")


@pytest.fixture
def refitted(originals, tmp_path):
    return copied(originals[2], tmp_path / "refitted")


@pytest.fixture
def rolled_back(twice, cli):
    assert cli("rollback", twice.folder).code == 0
    return twice


def test_a_withdrawn_release_that_is_restored_no_longer_holds_its_inputs(rolled_back, cli):
    assert cli("rollback", rolled_back.folder, releases(rolled_back)[1]).code == 0
    assert rolled_back.run(refit=True).status == "published"


def test_a_rollback_outlasts_a_quiet_night(rolled_back, cli):
    town, (first, second) = rolled_back, releases(rolled_back)
    assert town.run().status == "unchanged" and town.current_id == first
    assert cli("rollback", town.folder).code == 2
    assert cli("rollback", town.folder, second).code == 0 and town.current_id == second


def test_a_release_that_was_altered_is_not_rolled_back_to(twice, cli):
    first, second = releases(twice)
    (twice.folder / "output" / "releases" / first / "default" / "pl.tif").write_bytes(b"x")
    ran = cli("rollback", twice.folder)
    assert ran.code == 1 and "pl.tif" in ran.err and twice.current_id == second


def test_held_releases_push_out_no_published_one_and_the_current_one_is_always_kept(twice):
    published = releases(twice)
    twice.configure(tables="[publish]\nkeep_releases = 2", scenario="pga_gal = 60")
    held = twice.run().release_id
    assert releases(twice) == [*published, held]
    twice.configure(tables="[publish]\nkeep_releases = 1", scenario="pga_gal = 70")
    held = twice.run().release_id
    assert releases(twice) == [published[-1], held]


def test_the_share_that_holds_a_small_map_is_of_30_km2(once):
    before = once.raster("default/hazard")
    once.configure(scenario="pga_gal = 60")
    outcome = once.run()
    with rasterio.open(outcome.folder / "default" / "hazard.tif") as raster:
        share = (raster.read(1) != before).sum() / 3000
    # Less than 30 km² is assessed, so unassessed lowland makes that up.
    assert np.isin(before, (1, 2, 3, 4)).sum() < 3000 < np.isin(before, (1, 2, 3, 4, 6)).sum()
    assert f"{share:.0%}" in outcome.held_because[0].message()


def test_a_second_rollback_passes_over_what_the_first_withdrew(rolled_back, cli):
    town, first = rolled_back, rolled_back.current_id
    publish(town, "C", 4000)
    assert cli("diff", town.folder, "--json").json["before"] == first
    assert cli("rollback", town.folder).code == 0 and town.current_id == first
    assert states(cli, town) == ["current", "withdrawn", "withdrawn"]


def test_a_first_release_has_nothing_to_be_compared_with(once, cli):
    ran = cli("diff", once.folder)
    assert ran.code == 2 and "nothing to compare" in ran.err


def test_a_held_refit_pins_nothing(once, cli):
    model = once.pinned_model
    once.configure(tables="[review]\nmost_changed_share = 0")
    for number in range(12):
        once.add(f"N{number}", 1500 + 300 * number, 500, n_value=30)
    ran = cli("run", once.folder, "--refit", "--workers", 1)
    assert ran.code == 3 and "--refit --force" in ran.err and once.pinned_model == model
    once.run(force=True)
    assert once.json("manifest.json")["model"] == once.pinned_model == model


def test_a_rollback_restores_the_model_the_ids_and_the_status(once, refitted, cli):
    first, second = releases(refitted)
    assert refitted.pinned_model != once.pinned_model
    cli("rollback", refitted.folder)
    for name in ("model.json", "ids.json"):
        assert (refitted.folder / name).read_bytes() == (once.folder / name).read_bytes()
    assert (refitted.status["current"], refitted.status["counts"]["borings"]) == (first, 24)
    assert second not in str(refitted.status)


def test_an_upgrade_does_not_publish_a_withdrawn_map(rolled_back, other_install):
    town, first = rolled_back, rolled_back.current_id
    other_install.upgrade()
    ran = other_install("run", town.folder, "--workers", 1)
    assert ran.code == 0 and "rolled back" in ran.err and town.current_id == first
    assert town.run(full=True).status == "published"


def test_a_withdrawn_map_is_held_whatever_else_has_changed(rolled_back, cli):
    town, (first, wrong) = rolled_back, releases(rolled_back)
    (town.folder / "logs" / "Thumbs.db").write_bytes(b"x")
    ran = cli("run", town.folder, "--workers", 1)
    assert ran.code == 3 and wrong in ran.err and town.current_id == first


def test_a_withdrawn_map_does_not_come_back_when_a_later_log_is_removed(rolled_back):
    rolled_back.add("later", 4000, 1000)
    outcome = rolled_back.run()
    (warning,) = outcome.warnings
    assert outcome.status == "published" and "logs/wrong.csv" in warning.message()
    rolled_back.log("later").unlink()
    assert [reason.key for reason in rolled_back.run().held_because] == ["held.was_withdrawn"]


@needs_fork
def test_a_rollback_never_picks_a_release_whose_run_was_killed(once, cli, tmp_path):
    first = once.current_id
    once.add("B", 2000, 1000)
    for step in count(1):
        copy = copied(once, tmp_path / str(step))
        if not killed_during(copy.run, step):
            break
        shown = copy.current_id
        assert copy.is_whole()
        publish(copy, "C", 4000)
        left = {path.name for path in (copy.folder / "output").iterdir()}
        assert left == {"current", "history.json", "releases"}
        assert cli("rollback", copy.folder).code == 0 and copy.current_id == shown
        assert cli("rollback", copy.folder).code == (2 if shown == first else 0)
    assert step > 6


@needs_fork
def test_a_rollback_that_is_killed_has_happened_wholly_or_not_at_all(refitted, tmp_path):
    def roll_back(folder):
        with pytest.raises(SystemExit):
            main(["rollback", str(folder)])

    for step in count(1):
        copy = copied(refitted, tmp_path / str(step))
        if not killed_during(lambda folder=copy.folder: roll_back(folder), step):
            break
        shown = copy.current_id
        assert copy.run().status == "unchanged" and copy.current_id == copy.status["current"] == shown
        assert copy.pinned_model == copy.json("manifest.json")["model"]
    assert step > 3


def test_a_lost_history_is_worked_out_from_the_releases(rolled_back, cli):
    town, first = rolled_back, rolled_back.current_id
    (town.folder / "output" / "history.json").write_text("")
    assert town.run().status == "unchanged" and states(cli, town) == ["current", "withdrawn"]
    publish(town, "C", 4000)
    (town.folder / "output" / "history.json").unlink()
    assert cli("rollback", town.folder).code == 0 and town.current_id == first


def test_a_link_that_was_moved_to_a_withdrawn_release_is_moved_back(rolled_back, cli):
    town, (first, wrong) = rolled_back, releases(rolled_back)
    town.remove_link()
    shutil.copytree(town.folder / "output" / "releases" / wrong, town.current)
    ran = cli("run", town.folder)
    assert ran.code == 0 and wrong in ran.err and town.current_id == first


def test_a_history_from_a_backup_does_not_undo_a_rollback(refitted, cli):
    town, path = refitted, refitted.folder / "output" / "history.json"
    backup = path.read_bytes()
    cli("rollback", town.folder)
    path.write_bytes(backup)
    ran = cli("run", town.folder)
    assert "rolled back" in ran.err and town.current_id == releases(town)[0]
    assert states(cli, town) == ["current", "withdrawn"]


def test_with_the_link_and_the_history_both_lost_the_status_tells_what_was_current(once):
    first = once.current_id
    once.remove_link()
    (once.folder / "output" / "history.json").unlink()
    assert once.run().status == "unchanged" and once.current_id == first


def test_with_the_releases_and_the_logs_gone_an_empty_map_is_held(once):
    shutil.rmtree(once.folder / "output")
    for path in (once.folder / "logs").iterdir():
        path.unlink()
    assert [reason.key for reason in once.run().held_because] == ["held.logs_removed"]
    assert not once.current.exists()


def test_whoever_overrides_a_hold_is_told_what_it_was_for(once, cli):
    for number in range(8):
        once.log(f"B{number}").unlink()
    held = once.run().release_id
    assert "8 of 24 logs" in cli("rollback", once.folder, held).err
    for number in range(8, 14):
        once.log(f"B{number}").unlink()
    assert "6 of 16 logs" in cli("run", once.folder, "--force", "--workers", 1).err


def test_damage_is_mended_after_a_refit_was_rolled_back(twice, cli):
    twice.run(refit=True)
    cli("rollback", twice.folder)
    (twice.current / "areas.csv").write_bytes(b"")
    assert twice.run().status == "published" and twice.is_whole()


def test_a_damaged_sheet_that_releases_share_does_not_bar_a_rollback(once, cli):
    second = publish(once, "new")
    min((once.current / "default" / "sheets").rglob("B0*.html")).write_bytes(b"")
    once.run()
    ran = cli("rollback", once.folder)
    assert ran.code == 0 and "the same as" in ran.err and once.current_id == second and once.is_whole()
