import geopandas as gpd
import numpy as np
import pytest
import shapely

import liqmap
from liqmap.api.demo import geography
from liqmap.api.demo.exchange_xml import exchange_xml
from liqmap.api.demo.geology import true_pl
from liqmap.api.demo.survey import drill
from liqmap.api.demo.town import create_demo
from liqmap.api.demo.trial import CONDITIONS
from liqmap.inputs.layers.landform import LandformSource, read_landform
from liqmap.inputs.project.loading import load_project

POINTS = geography.CORNER + np.random.default_rng(0).uniform(0, geography.SIZE_M, (1500, 2))


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    create_demo(folder, "en")
    return folder


def test_the_logs_are_read_with_the_gaps_of_a_real_survey(town):
    reading = liqmap.read(town / "borings")
    codes = [finding.code for finding in reading.findings]
    assert 200 < len(reading.borings) == len(list((town / "borings").iterdir())) - 1
    assert [finding.code for finding in reading.findings if finding.level == "error"] == ["broken_xml"]
    assert codes.count("water_assumed") >= 3 and codes.count("short_boring") >= 3
    assert "unknown" not in set(reading.layers["soil"])


def test_the_language_changes_only_the_names_and_both_say_synthetic(town, tmp_path):
    create_demo(tmp_path, "ja")
    files = [path.relative_to(town) for path in town.rglob("*") if path.is_file()]
    differing = {path.name for path in files if (town / path).read_bytes() != (tmp_path / path).read_bytes()}
    assert differing == {"liqmap.toml", "boundary.geojson"}
    english, japanese = (load_project(folder).file for folder in (town, tmp_path))
    assert english.synthetic and "synthetic" in english.name and "架空" in japanese.name
    words = {
        "name": True,
        "language": True,
        "publish": {"credits", "contact"},
        "scenario": {"__all__": {"title"}},
    }
    assert english.model_dump(exclude=words) == japanese.model_dump(exclude=words)


def test_the_landform_reads_back_and_covers_every_district(town):
    landform = read_landform(LandformSource(town / "landform.geojson"), load_project(town).catalog)
    assert landform["landform"].tolist() == geography.landform()[1].tolist()
    assert shapely.area(geography.landform()[0]).sum() == pytest.approx(geography.SIZE_M.prod(), rel=1e-4)
    boundary = gpd.read_file(town / "boundary.geojson")
    assert boundary.is_valid.all() and boundary.within(shapely.box(*landform.total_bounds)).all()


@pytest.mark.parametrize("version", ["3.00", "4.00"])
def test_a_log_survives_the_trip_through_xml(version, tmp_path):
    logs = {log.name: log for log in drill(POINTS[:30], np.random.default_rng(0))}
    for name, log in logs.items():
        (tmp_path / f"{name}.xml").write_bytes(exchange_xml(log, version))
    read = liqmap.read(tmp_path).to_dict()["borings"]
    assert len(read) == 30
    for boring in read:
        log = logs[boring["name"]]
        assert (boring["lon"], boring["lat"]) == pytest.approx((log.lon, log.lat), abs=1e-6)
        assert [(own["bottom_m"], own["name"]) for own in boring["layers"]] == [own[:2] for own in log.layers]
        tests = [(test["depth_m"], test["n_value"]) for test in boring["tests"]]
        np.testing.assert_allclose(tests, [test[:2] for test in log.tests], atol=0.01)
        assert not log.water or boring["water_table_m"] == log.water[0].depth_m


def test_the_truth_follows_the_landform():
    pl, landform = true_pl(POINTS, CONDITIONS), geography.landform_at(POINTS)
    means = [pl[landform == name].mean() for name in ("terrace", "fan", "flood_plain", "old_channel")]
    assert means[0] == 0 < means[1] < 5 < means[2] < 15 < means[3]


def test_the_town_repeats_beyond_its_edges():
    assert (geography.landform_at(POINTS - 3 * geography.SIZE_M) == geography.landform_at(POINTS)).all()
