"""Real logs. Each expected value was worked out from the text of its file."""

import pytest

import liqmap
from log_files import codes, take_in, values

# For each oddity: findings that it earns, then a table of the reading and a row that must be in it.
QUIRKS = {
    "angle-90-with-spt": ({"angle_read_as_vertical"}, "tests", {"depth_m": 1.225, "n_value": 100}),
    "blank-blows": ({"tests_skipped"}, "tests", {"depth_m": 8.06, "n_value": 125}),
    "blank-layer-name": ({"soil_unknown"}, "layers", {"bottom_m": 0.3, "soil": "unknown"}),
    "far-from-its-address": (set(), "borings", {"lon": 139 + 45 / 60 + 58.059 / 3600}),
    "half-width-kana": (set(), "layers", {"bottom_m": 0.6, "soil": "gravel"}),
    "inclined": ({"slightly_inclined"}, "borings", {"elevation_m": 158.68}),
    "no-elevation": (set(), "borings", {"elevation_m": None}),
    "no-layers": ({"no_tests", "soil_unknown"}, "layers", {"bottom_m": 6.5, "soil": "unknown"}),
    "offshore": (set(), "borings", {"elevation_m": -16.47}),
    "refusal-as-99-blows": (set(), "tests", {"depth_m": 15, "n_value": 300}),
    "refusal-with-0-blows": (set(), "tests", {"blows": 0, "n_value": 300}),
    "repeated-spt-depth": ({"repeated_test_depth"}, "tests", {"depth_m": 14.3, "n_value": 35}),
    "second-layer-name": (set(), "layers", {"bottom_m": 2, "name": "埋土・砂", "soil": "sand"}),
    "self-sinking-100-cm": (set(), "tests", {"depth_m": 6.5, "n_value": 0}),
    "self-sinking-blank-penetration": (set(), "tests", {"depth_m": 14.3, "n_value": 0}),
    "shift-jis": (set(), "layers", {"bottom_m": 11.2, "name": "玉石混じり砂礫"}),
    "tokyo-datum": ({"tokyo_datum"}, "borings", {"lon": pytest.approx(136.02898, abs=1e-4)}),
    "v300-with-v210-tags": (set(), "tests", {"depth_m": 1.31, "n_value": 1.875}),
    "v400-one-digit-datum": (set(), "tests", {"depth_m": 2.3, "n_value": 15}),
    "water-0-flagged-dry": (set(), "borings", {"water_table_m": 8.66}),
    "water-99.99": (set(), "borings", {"water_table_m": 13.8}),
    "water-as-range": ({"water_range"}, "borings", {"water_table_m": 0}),
    "water-drilling-mud": (set(), "borings", {"water_table_m": 3.3}),
    "water-many-readings": (set(), "borings", {"water_table_m": 1.5}),
    "water-minus-9999": ({"water_dry"}, "borings", {"elevation_m": 67.82}),
    "water-value-flagged-dry": ({"water_dry"}, "borings", {"elevation_m": 368.72}),
    "zero-thickness-layer": ({"empty_layers"}, "layers", {"top_m": 0.5, "bottom_m": 4.5, "soil": "clay"}),
}


@pytest.fixture(scope="module")
def quirks(real_data):
    return liqmap.read(real_data / "quirks")


@pytest.mark.parametrize("quirk", QUIRKS)
def test_quirk(quirks, quirk):
    found, name, row = QUIRKS[quirk]
    own = [f for f in quirks.findings if f.source.endswith(f"/{quirk}.xml")]
    borings = quirks.borings[quirks.borings["source"].str.endswith(f"/{quirk}.xml")]
    # One real log may show two oddities, and is then read once.
    boring = borings["id"].item() if len(borings) else own[0].boring
    table = getattr(quirks, name)
    assert found <= {f.code for f in quirks.findings if f.boring == boring}
    assert pytest.approx(tuple(row.values())) in values(
        table[table["id" if name == "borings" else "boring"] == boring], *row
    )


def test_a_level_hole_with_a_placeholder_test_is_set_aside(real_data):
    intake = take_in(real_data / "quirks" / "placeholder-spt-row.xml")
    assert (len(intake.logs), codes(intake)) == (0, ["inclined"])


@pytest.mark.parametrize("version", ["0110", "0210", "0300", "0400"])
def test_the_standards_own_example(real_data, version):
    intake = take_in(real_data / "format-examples" / f"BED{version}.XML")
    logs = intake.logs
    expected = [2, 3, 17, 12, 2.5, 0, 8, 26, 24, 27, 33, 44, 75, 50 * 30 / 13, 100]
    assert logs.tests["n_value"].tolist() == pytest.approx(expected)
    assert logs.layers["bottom_m"].tolist()[:9] == [1.8, 3, 7.4, 10.6, 22.45, 23.7, 24.55, 27.95, 30.15]
    assert logs.layers["old"].tolist()[:9] == [False] * 7 + [True] * 2
    # Its made-up velocities are 50, 500 and 300 m/s, and from 2.10 on the 500 lies in sand of N = 10.
    doubted = [finding.details["speeds"] for finding in intake.findings if finding.code == "vs_doubted"]
    kept = logs.velocities["vs_m_s"].tolist()
    assert (kept, doubted) == (([50, 500, 300], []) if version == "0110" else ([50], ["500"]))
    assert 5.05 in logs.water["depth_m"].tolist()


def test_every_real_log_is_a_boring_a_copy_or_an_inclined_hole(real_data):
    intake = take_in(real_data / "fukui" / "borings", real_data / "fukui" / "deliveries")
    assert {f.code for f in intake.findings if f.level == "error"} == {"inclined"}
    assert len(intake.logs) + codes(intake).count("duplicate") + codes(intake).count("inclined") == 1324 + 224
    assert intake.logs.borings["id"].is_unique
    assert intake.logs.samples["fines_pct"].count() > 500


def test_real_logs_that_would_pass_for_safe(real_data):
    expected = {
        "18000230751000858-BED0001": (30, "water_dry"),
        "18000230751703920-BED0001": (15, "water_dry"),
        "BEDKK54360195001": (5, "water_below_sea"),
        "18000230651700820-BED0004": (5, "age_doubted"),
    }
    paths = [next((real_data / "fukui" / "borings").glob(f"*{ending}.xml")) for ending in expected]
    result = liqmap.assess(paths, "jra2017", pga_gal=350)
    for path, (least_pl, code) in zip(paths, expected.values(), strict=True):
        assert result.borings.set_index("source")["pl"][path.as_posix()] > least_pl
        assert (path.as_posix(), code) in [(finding.source, finding.code) for finding in result.findings]
