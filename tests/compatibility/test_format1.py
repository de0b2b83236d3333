"""format1/ is a project as version 0.1.0 left it, less its cache, its pages and its link `current`.

format1-rolled-back.zip is the same project after six steps under that version: publish, publish a wrong log,
roll back, publish, publish another wrong log with --refit, roll back. Only the sheets of boring A are kept.

format1-0.2.0-rolled-back.zip is a project of version 0.2.0 with a correction, a lot map and the public
edition, less its pages: publish, publish with boring D, roll back.
"""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest

import liqmap
from small_town import Town, lon_lat


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(Path(__file__).parent / "format1", tmp_path / "project")


def test_its_release_opens_whole(stored):
    release = liqmap.open_release(stored)
    place = release.query(*lon_lat(1750, 750))
    assert release.manifest["format_version"] == 1 and release.scenarios == ["default"]
    assert place["pl"] in release.raster("pl") and place["class"] == 4
    assert {boring["id"] for boring in place["borings"]} == set(release.borings()["id"]) == {"A", "B", "C"}


def test_its_project_runs_on_its_pinned_model_and_rolls_back(stored, cli):
    old, model = liqmap.open_release(stored), json.loads((stored / "model.json").read_bytes())
    assert liqmap.run(stored, full=True).status == "published"
    new = liqmap.open_release(stored)
    assert (
        new.manifest["model"]["scenarios"]["default"]["surfaces"] == model["scenarios"]["default"]["surfaces"]
    )
    assert np.allclose(new.raster("pl"), old.raster("pl"), equal_nan=True, rtol=1e-4)
    assert not any(cli("diff", stored, "--json").json["logs"].values())
    assert cli("rollback", stored).code == 0 and liqmap.open_release(stored).id == old.id


@pytest.fixture
def rolled_back(tmp_path):
    shutil.unpack_archive(Path(__file__).parent / "format1-rolled-back.zip", tmp_path)
    return Town(tmp_path)


def test_its_rollbacks_still_stand(rolled_back, cli):
    listed = cli("releases", rolled_back.folder, "--json").json["releases"]
    assert [release["state"] for release in listed] == ["earlier", "withdrawn", "current", "withdrawn"]
    assert rolled_back.pinned_model["borings"] == 5  # the withdrawn refit's
    assert rolled_back.run().warnings[0].key == "warnings.rolled_back"
    assert rolled_back.current_id == rolled_back.status["current"] == listed[2]["id"]
    assert rolled_back.pinned_model["borings"] == 3
    assert cli("rollback", rolled_back.folder).code == 0 and rolled_back.current_id == listed[0]["id"]


def test_its_sheets_agree_with_its_map_although_it_kept_no_logs(rolled_back, cli, tmp_path):
    mapped = liqmap.open_release(rolled_back.folder).query(*lon_lat(1750, 750))["borings"]
    pl = {boring["id"]: f"{boring['pl']:.3f}" for boring in mapped}
    for name in "AC":
        rolled_back.add(name, 2000, 750, n_value=40)
    for name in "AD":
        ran = cli("sheet", rolled_back.folder, name, "--out", tmp_path / "sheets")
        assert pl[name] in Path(ran.out.strip()).read_text(encoding="utf-8")
    ran = cli("sheet", rolled_back.folder, "C", "--out", tmp_path / "sheets")
    assert ran.code == 1 and "would not agree" in ran.err


def test_fines_that_it_pinned_give_way_to_todays(stored, cli, without_paper):
    old, pinned = liqmap.open_release(stored), stored / "model.json"
    pinned.write_text(json.dumps(json.loads(pinned.read_bytes()) | {"fines_pct": {"sand": 60.0}}))
    assert liqmap.run(stored).status == "published"
    assert "model_predates_soils" in (stored / "output" / "current" / "findings.csv").read_text("utf-8")
    assert np.allclose(liqmap.open_release(stored).raster("pl"), old.raster("pl"), equal_nan=True, rtol=1e-4)
    assert cli("rollback", stored).code == 0 and liqmap.open_release(stored).id == old.id


@pytest.fixture
def of_second_version(tmp_path, without_paper):
    shutil.unpack_archive(Path(__file__).parent / "format1-0.2.0-rolled-back.zip", tmp_path)
    return Town(tmp_path)


def test_a_project_of_the_second_version_opens_runs_and_rolls_back(of_second_version, cli):
    town = of_second_version
    old, model = liqmap.open_release(town.folder), town.pinned_model
    assert old.query(*lon_lat(1750, 750), "lots")["rank"] == 4
    town.log("D").unlink()
    assert town.run().status == "published"
    new = liqmap.open_release(town.folder)
    for scenario in ("default", "lots"):
        np.testing.assert_allclose(new.raster("pl", scenario), old.raster("pl", scenario), rtol=1e-5)
        pinned = (own["scenarios"][scenario]["surfaces"]["pl"] for own in (model, town.pinned_model))
        assert next(pinned) == next(pinned)
    # Boring B ends at 6 m, which that version took for all the settlement there is.
    settlement_cm = [release.query(*lon_lat(2050, 1050))["settlement_cm"] for release in (old, new)]
    assert settlement_cm[1] > 1.2 * settlement_cm[0]
    assert cli("rollback", town.folder).code == 0
    assert (town.current_id, town.pinned_model) == (old.id, model)


@pytest.mark.skipif(os.name == "nt", reason="Its digests are of GeoTIFFs as Linux writes them")
@pytest.mark.parametrize("is_pruned", [False, True])
def test_a_map_that_the_second_version_withdrew_stays_withdrawn(of_second_version, is_pruned):
    town = of_second_version
    withdrawn = max((town.folder / "output" / "releases").iterdir())
    if is_pruned:
        shutil.rmtree(withdrawn)
    project = town.folder / "liqmap.toml"
    project.write_text(project.read_text().replace("[publish]", "[publish]\ncontact = 'Office'"))
    assert town.run().held_because[0].details == {"id": withdrawn.name}
