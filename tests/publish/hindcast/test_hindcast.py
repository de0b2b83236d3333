import numpy as np
import pandas as pd
import pytest
from scipy.stats import mannwhitneyu

from liqmap.publish.hindcast.auc import auc
from small_town import HOSTILE, Town, box, lon_lat, write_features

HILL, PLAIN, CHANNEL, FAR_PLAIN = 550, 1550, 3150, 12_050  # eastings


@pytest.fixture(scope="module")
def town(tmp_path_factory, without_pages):
    """The hill at (550, 550) is given as having liquefied."""
    town = Town.build(tmp_path_factory.mktemp("hindcast"), sources='liquefied_sites = "sites.geojson"')
    write_features(town.folder / "sites.geojson", [({}, box(520, 520, 580, 580))])
    town.run()
    return town


def write_points(path, outcomes, column="液状化"):
    rows = [(*lon_lat(east_m, north_m), outcome) for east_m, north_m, outcome in outcomes]
    pd.DataFrame(rows, columns=["経度", "緯度", column]).to_csv(path, index=False, encoding="cp932")
    return path


def test_the_auc_is_mann_whitneys_and_copies_of_a_cluster_do_not_narrow_it():
    random = np.random.default_rng(0)
    liquefied, block = random.random(60) < 0.4, np.arange(60)
    score = (liquefied + random.normal(0, 1, 60)).round()
    value, interval = auc(score, liquefied, block)
    pairs = liquefied.sum() * (~liquefied).sum()
    assert value == pytest.approx(
        mannwhitneyu(score[liquefied], score[~liquefied]).statistic / pairs, abs=1e-4
    )
    assert interval[0] < value < interval[1]
    assert auc(*(np.repeat(own, 50) for own in (score, liquefied, block)))[1] == interval
    assert auc(score, liquefied, block % 3)[1] is None


def test_the_interval_of_scattered_places_is_delongs():
    random = np.random.default_rng(0)
    liquefied = random.random(600) < 0.5
    score = liquefied + random.normal(0, 1, 600)
    wins = score[liquefied, None] > score[~liquefied]
    error = np.sqrt(sum(own.var(ddof=1) / len(own) for own in (wins.mean(axis=0), wins.mean(axis=1))))
    low, high = auc(score, liquefied, np.arange(600))[1]
    assert high - low == pytest.approx(2 * 1.96 * error, rel=0.08)


def test_a_survey_is_scored_without_the_sites_that_the_map_was_given(town, cli, tmp_path):
    outcomes = [(CHANNEL, 550, "あり"), (HILL, 550, "あり"), (PLAIN, 550, "なし"), (HILL, 2550, "なし")]
    outcomes += [(FAR_PLAIN, 550, "なし"), (PLAIN, 950, ""), (14_250, 550, "あり")]
    path = write_points(tmp_path / "survey.csv", outcomes)
    scored = cli("hindcast", town.folder, "--observed", path, "--json", "--out", tmp_path).json
    # The channel outranks all three; the hill ties with one, and is below two.
    assert scored["auc"]["screening"] == scored["auc"]["tendency"] == pytest.approx(3.5 / 6, abs=1e-4)
    assert scored["column"] == "液状化"
    assert scored["lowland_auc"]["screening"] == 1 and scored["history_ignored"]
    assert scored["rates"]["screening"][0] == {"class": 1, "places": 2, "liquefied": 1, "rate": 0.5}
    assert scored["rates"]["map"][-1] == {"class": None, "places": 1, "liquefied": 0, "rate": 0}
    channel_is_worse = town.at("default/pl", CHANNEL, 550) > town.at("default/pl", PLAIN, 550)
    assert scored["auc"]["map"] == (1.5 + channel_is_worse) / 4
    assert {finding["code"] for finding in scored["findings"]} >= {"outcome_blank", "observed_off_land"}


@pytest.mark.parametrize("language", ["en", "ja"])
def test_liquefied_ground_alone_is_held_against_all_other_land(town, cli, tmp_path, language):
    write_features(path := tmp_path / "seen.geojson", [({HOSTILE: 1}, box(3000, 0, 3300, 1500))])
    options = ("--observed", path, "--column", HOSTILE, "--out", tmp_path, "--lang", language)
    scored = cli("hindcast", town.folder, *options, "--json").json
    # 45 cells of the channel's 90 liquefied, out of 4,200 cells of land.
    assert (scored["places"], scored["liquefied"]) == (4200, 45)
    assert scored["auc"]["screening"] == pytest.approx(1 - 45 / 2 / 4155, abs=1e-4)
    assert "0.99" in cli("hindcast", town.folder, *options).out
    (page,) = tmp_path.glob("*.html")
    assert "<img src=x" not in page.read_text(encoding="utf-8") and town.is_whole()


@pytest.mark.parametrize(("outcome", "told"), [("多分", "does not say"), ("0", "no place in")])
def test_a_file_that_cannot_be_scored_is_refused(town, cli, tmp_path, outcome, told):
    path = write_points(tmp_path / "survey.csv", [(PLAIN, 550, outcome)], "結果")
    ran = cli("hindcast", town.folder, "--observed", path, "--column", "結果")
    assert ran.code == 1 and told in ran.err
