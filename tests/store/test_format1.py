"""format1/ is a project as version 0.1.0 left it, less its cache, its pages and its link `current`."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import liqmap
from small_town import lon_lat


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
