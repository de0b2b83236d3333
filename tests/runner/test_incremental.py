import json
import random
import shutil

import numpy as np
import pytest

from small_town import Town


def last_log(town):
    return max((town.folder / "run-logs").iterdir()).read_text(encoding="utf-8")


def change_something(town, chance, step):
    paths = sorted(town.log("").parent.iterdir())
    path, place = chance.choice(paths), (chance.uniform(500, 13_000), chance.uniform(0, 3000))
    action = chance.choice(["add", "add", "edit", "remove", "rename", "copy", "setting"])
    if action in ("add", "edit"):
        name = f"N{step}" if action == "add" else path.stem
        town.add(name, *place, chance.randint(1, 30), chance.choice([None, 1, 3]), chance.choice([6, 12, 20]))
    elif action == "remove":
        path.unlink()
    elif action == "rename":
        path.rename(town.log(f"A{step}"))
    elif action == "copy":
        shutil.copy(path, town.log(f"A{step}"))
    else:
        tables = chance.choice(
            [
                "",
                "[surface]\nmax_distance_m = 700",
                '[surface]\nestimator = "idw"',
                "[ground]\nassumed_water_table_m = 2",
            ]
        )
        town.configure(tables=tables, scenario=f"pga_gal = {chance.choice([200, 300, 400])}")


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_each_night_equals_a_full_rebuild(town, tmp_path, seed):
    chance = random.Random(seed)
    town.run()
    for night in range(3):
        for step in range(3):
            change_something(town, chance, f"{night}{step}")
        town.run(force=True)
        rebuilt = Town(
            shutil.copytree(
                town.folder, tmp_path / str(night), ignore=shutil.ignore_patterns("output", "cache")
            )
        )
        rebuilt.run(full=True)
        assert town.results() == rebuilt.results()


def test_a_quiet_night_publishes_nothing(town, cli):
    first = town.run()
    town.log("B0").touch()
    ran = cli("run", town.folder)
    assert ran.code == 0 and "No change" in ran.out
    assert [path.name for path in (town.folder / "output" / "releases").iterdir()] == [first.release_id]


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


def test_a_refit_is_advised_once_the_logs_have_grown_by_a_fifth(town):
    town.run()
    for number in range(5):
        town.add(f"N{number}", 2000 + 500 * number, 1000, n_value=12)
    assert [notice.key for notice in town.run(force=True).warnings] == ["warnings.refit"]
    assert not town.run(refit=True, force=True).warnings
    assert json.loads((town.folder / "model.json").read_bytes())["borings"] == 29


def test_a_damaged_cache_is_rebuilt_with_a_warning(town, cli):
    town.run()
    for number, path in enumerate(sorted((town.folder / "cache").iterdir())):
        data = path.read_bytes()
        path.write_bytes(data[: len(data) // 2] if number % 2 else data[:50] + b"?" + data[51:] + b"?")
    town.add("new", 2000, 1000)
    ran = cli("run", town.folder, "--workers", 1)
    assert ran.code == 0 and "damaged cache" in ran.err
    mended = town.results()
    town.run(full=True)
    assert mended == town.results()


def test_a_damaged_model_is_not_replaced_in_silence(town, cli):
    town.run()
    (town.folder / "model.json").write_text("{")
    ran = cli("run", town.folder, "--workers", 1)
    assert ran.code == 1 and "--refit" in ran.err
    assert town.run(refit=True).status == "published"


def test_a_boring_keeps_its_id_when_a_namesake_arrives(town):
    town.run()
    town.add("B0", 8000, 1000, n_value=25, file="A")
    town.run()
    ids = town.features("default/borings").set_index("source")["id"]
    assert ids["logs/B0.csv"] == "B0" != ids["logs/A.csv"]
