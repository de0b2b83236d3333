import numpy as np
import pandas as pd
import pytest
from pytest import approx

import liqmap
from cone_files import as_table, readings, usgs_text
from log_files import Cases


def assessed(path):
    """PL, or None for a sounding that is set aside, and the codes of the warnings and errors."""
    result = liqmap.assess(path, "bi2014", pga_gal=300)
    codes = {finding.code for finding in result.findings if finding.level != "info"}
    return (result.borings["pl"].item() if len(result.borings) else None), codes


@pytest.fixture(scope="module")
def true_pl(tmp_path_factory):
    pl, codes = assessed(as_table(tmp_path_factory.mktemp("cone"), readings()))
    assert pl > 20 and not codes
    return pl


def test_the_layers_follow_the_readings(tmp_path):
    reading = liqmap.read(as_table(tmp_path, readings()))
    layers = reading.layers.groupby((reading.layers["soil"] == "sand").diff().ne(0).cumsum())[
        "bottom_m"
    ].max()
    assert list(layers) == approx([8.025, 12.025, 20])
    assert (reading.borings["kind"].item(), len(reading.tests)) == ("cpt", 400)


@pytest.mark.parametrize("encoding", ["ascii", "utf-16"])
def test_the_usgs_form_reads_like_the_table(tmp_path, true_pl, encoding):
    table = readings()
    table.loc[398:, "fs_kpa"] = -32768
    (tmp_path / "any.txt").write_text(usgs_text(table), encoding, newline="")
    assert assessed(tmp_path) == (approx(true_pl, abs=0.01), set())
    boring = liqmap.read(tmp_path).borings.iloc[0]
    # The false easting lies on the zone's central meridian.
    assert list(boring[["id", "lon", "lat", "elevation_m"]]) == [
        "X001",
        approx(-123),
        approx(37.9476, abs=1e-4),
        2.5,
    ]


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("(MN/m2)", "(ton/ft2)", "unit_unknown"),
        ("1983 NAD", "local", "no_position"),
        ("\n5.0\t", "\n5.O\t", "unreadable_cell"),
        ('m:"\t1\r', 'm:"\t\r', "water_assumed"),
    ],
)
def test_faults_of_the_usgs_form_are_named(tmp_path, old, new, code):
    (tmp_path / "any.txt").write_text(usgs_text(readings()).replace(old, new), newline="")
    assert assessed(tmp_path)[1] == {code}


def headed(column, heading, factor):
    return lambda table: table.assign(**{heading: table[column] * factor}).drop(columns=column)


def with_a_row_of_units(table):
    units = pd.DataFrame([{"water_table_m": "m", "depth_m": "m", "qc": "kgf/cm2", "fs": "bar"}])
    table = table.assign(qc=table.pop("qc_mpa") / 0.0980665, fs=table.pop("fs_kpa") / 100)
    return pd.concat([units, table])[table.columns]


ALIKE = {
    "qc (kPa)": headed("qc_mpa", "qc (kPa)", 1000),
    "qc_kpa": headed("qc_mpa", "qc_kpa", 1000),
    "kgf/cm²": headed("qc_mpa", "先端抵抗(kgf/cm²)", 1 / 0.0980665),
    "MN/m2": headed("fs_kpa", "周面摩擦 fs (MN/m2)", 0.001),
    "cm": headed("depth_m", "深度(cm)", 100),
    "qt": lambda t: t.rename(columns={"qc_mpa": "qt (MPa)"}).assign(u2_kpa=500),
    "Rf": lambda t: t.assign(**{"Rf (%)": t["fs_kpa"] / t["qc_mpa"] / 10}).drop(columns="fs_kpa"),
    "qt and Rf as well": lambda t: t.assign(qt=2 * t["qc_mpa"], Rf=9),
    "a row of units": with_a_row_of_units,
}


@pytest.mark.parametrize(
    ("retyped", "said"),
    [
        (lambda t: t.drop(columns="fs_kpa"), "missing: fs_kpa (周面摩擦)."),
        (lambda t: t.drop(columns="qc_mpa"), "missing: qc_mpa (先端抵抗)."),
        (lambda t: t.assign(qc_mpa=4000), "range -1 to 150 MPa."),
        (lambda t: t.assign(**{"u2 (MPa)": 50}), "range -0.2 to 20 MPa."),
    ],
)
def test_an_error_names_only_what_is_wrong_in_the_tables_own_unit(tmp_path, retyped, said):
    (finding,) = liqmap.read(as_table(tmp_path, retyped(readings()))).findings
    assert said in finding.message("en")


def scaled(**factors):
    return lambda table: table.assign(**{name: table[name] * factor for name, factor in factors.items()})


def in_the_sand(**values):
    return lambda t: t.assign(
        **{name: t[name].mask(t["depth_m"] < 7, value) for name, value in values.items()}
    )


SLIPS = {
    "qc in kPa": scaled(qc_mpa=1000),
    "qc in kgf/cm²": scaled(qc_mpa=10.2),
    "qc a tenth": scaled(qc_mpa=0.1),
    "both a thousandth": scaled(qc_mpa=0.001, fs_kpa=0.001),
    "both tenfold": scaled(qc_mpa=10, fs_kpa=10),
    "both in kgf/cm²": scaled(qc_mpa=10.2, fs_kpa=0.0102),
    "qc negative": scaled(qc_mpa=-1),
    "fs in MPa": scaled(fs_kpa=0.001),
    "fs tenfold": scaled(fs_kpa=10),
    "fs in Pa": scaled(fs_kpa=1000),
    "depth in cm": scaled(depth_m=100),
    "depth in feet": scaled(depth_m=3.2808),
    "depth a hundredth": scaled(depth_m=0.01),
    "depth negative": scaled(depth_m=-1),
    "water in cm": scaled(water_table_m=100),
    "water 15 for 1.5": scaled(water_table_m=15),
    "no water level": lambda table: table.drop(columns="water_table_m"),
    "no fs column": lambda table: table.drop(columns="fs_kpa"),
    "swapped": lambda table: table.rename(columns={"qc_mpa": "fs_kpa", "fs_kpa": "qc_mpa"}),
    "unknown unit": lambda table: table.rename(columns={"qc_mpa": "qc (psi)"}),
    "zeros in a drilled start": in_the_sand(qc_mpa=0, fs_kpa=0),
    "no qc": in_the_sand(qc_mpa=-9999),
    "no fs": in_the_sand(fs_kpa=np.nan),
    "drift": in_the_sand(qc_mpa=-0.05),
    "rows lost": lambda table: table[(table["depth_m"] < 0.5) | (table["depth_m"] > 9)],
    "two under one name": lambda table: pd.concat([scaled(qc_mpa=3, fs_kpa=3)(table), table]),
}


@pytest.fixture(scope="module")
def retyped_soundings(tmp_path_factory):
    cases = enumerate((ALIKE | SLIPS).items())
    tables = {case: retyped(readings(f"C-{n}")).to_csv(index=False) for n, (case, retyped) in cases}
    return Cases(
        tmp_path_factory.mktemp("cones"), tables, ".csv", liqmap.assess, method="bi2014", pga_gal=300
    )


@pytest.mark.parametrize("form", ALIKE)
def test_other_forms_of_a_sounding_read_alike(retyped_soundings, true_pl, form):
    assert retyped_soundings.borings(form)["pl"].item() == approx(true_pl)
    assert retyped_soundings.codes(form, ["warning", "error"]) == []


@pytest.mark.parametrize("slip", SLIPS)
def test_no_slip_passes_in_silence(retyped_soundings, slip):
    assert retyped_soundings.codes(slip, ["warning", "error"])


def test_ground_with_no_readings_counts_as_loose_sand(tmp_path):
    pl, codes = assessed(as_table(tmp_path, readings().query("depth_m > 9")))
    assert pl > 15 and {"cone_gap", "n_assumed"} <= codes and "soil_unknown" not in codes


def test_a_cone_that_stops_in_dense_sand_is_a_short_log(tmp_path):
    table = readings().query("depth_m <= 6")
    table.loc[table["depth_m"] > 5.5, ["qc_mpa", "fs_kpa"]] = 50, 300
    assert (
        liqmap.assess(as_table(tmp_path, table), "bi2014", pga_gal=300).borings["reliability"].item() == 0.3
    )


def test_a_sounding_at_every_centimetre_to_60_m_is_read(tmp_path):
    table = readings().iloc[[0] * 6000].assign(depth_m=np.arange(1, 6001) / 100)
    tests = liqmap.read(as_table(tmp_path, table)).tests
    assert (tests["depth_m"] <= 20).sum() == 2000 and tests["depth_m"].max() == 60


def test_the_alameda_soundings_are_all_read(real_data):
    reading = liqmap.read(real_data / "alameda-cpt")
    warned = {finding.code for finding in reading.findings if finding.level != "info"}
    assert len(reading.borings) == 21 and warned == {"water_assumed", "cone_zero_drift"}


@pytest.mark.parametrize(
    ("slip", "code"),
    [
        ("zeros in a drilled start", "cone_gap"),
        ("no fs", "cone_friction_missing"),
        ("drift", "cone_zero_drift"),
        ("fs in MPa", "cone_units_wrong"),
        ("both a thousandth", "cone_units_wrong"),
        ("fs tenfold", "cone_units_doubted"),
        ("depth in feet", "cone_step_unusual"),
        ("depth in cm", "cone_depths_not_metres"),
    ],
)
def test_a_slip_is_named_for_what_it_is(retyped_soundings, slip, code):
    assert code in retyped_soundings.codes(slip)


def test_zeros_in_a_drilled_start_do_not_pass_for_clay(retyped_soundings):
    assert retyped_soundings.borings("zeros in a drilled start")["pl"].item() > 15
