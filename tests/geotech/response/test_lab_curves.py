import numpy as np
import pytest
from pytest import approx

import liqmap

HEADER = "boring,soil,top_m,bottom_m,strain_pct,modulus_ratio,damping_pct"
STRAINS_PCT = np.geomspace(1e-4, 10, 26)


def hyperbola(scope, reference_pct=0.2, strain_unit=1, damping_unit=1):
    """The default curves of clay under Hardin–Drnevich, unless the reference strain is another."""
    ratios = 1 / (1 + STRAINS_PCT / reference_pct)
    return [
        f"{scope},{strain * strain_unit},{ratio},{(2 + 20 * (1 - ratio)) * damping_unit}"
        for strain, ratio in zip(STRAINS_PCT, ratios, strict=True)
    ]


@pytest.fixture
def respond(tmp_path):
    rows = [f"B,136.2,36.1,1,6,粘土,{depth_m},8" for depth_m in range(1, 7)]
    log, record = tmp_path / "log.csv", tmp_path / "record.csv"
    log.write_text(
        "\n".join(["boring,lon,lat,water_table_m,layer_bottom_m,soil,depth_m,n_value", *rows]), "utf-8"
    )
    waves = (f"{t:.2f},{300 * np.sin(25 * t) * np.sin(np.pi * t / 3)}" for t in np.arange(300) / 100)
    record.write_text("\n".join(["time_s,acceleration_gal", *waves]))

    def run(analysis, curves):
        (tmp_path / "tables").mkdir(exist_ok=True)
        (tmp_path / "tables" / "soil-curves.csv").write_text("\n".join([HEADER, *curves]), "cp932")
        options = {"tables": tmp_path / "tables", "soil_model": "hardin_drnevich", "element_m": 1}
        result = liqmap.respond(log, record, analysis, **options)
        return result.tests["max_strain_pct"].to_numpy(), {finding.code for finding in result.findings}

    return run


@pytest.mark.parametrize("analysis", ["total", "effective"])
def test_the_default_curves_typed_in_change_nothing_and_softer_ones_strain_more(respond, analysis):
    by_default, _ = respond(analysis, [])
    typed, codes = respond(analysis, hyperbola(",clay,,"))
    assert typed == approx(by_default, rel=0.01)
    assert "lab_curves_used" in codes
    softer, _ = respond(analysis, hyperbola(",clay,,") + hyperbola("B,粘土,3,6", reference_pct=0.05))
    assert softer[-1] > 1.2 * by_default[-1]


def test_curves_that_fit_no_layer_are_reported(respond):
    assert "lab_curves_unused" in respond("effective", hyperbola("other,,,") + hyperbola(",sand,,"))[1]


def test_a_curve_that_the_soil_model_cannot_follow_is_reported(respond):
    cliff = [",,,,0.001,1,2", ",,,,0.05,0.99,3", ",,,,0.1,0.2,15"]
    assert "lab_curve_misfit" in respond("effective", cliff)[1]


@pytest.mark.parametrize(
    ("curves", "said"),
    [
        (hyperbola(",,,", strain_unit=0.01), "per cent"),
        (hyperbola(",,,", damping_unit=0.01), "per cent"),
        (hyperbola(",,,")[:2], "3 or more"),
        (hyperbola(",,,") * 2, "3 or more"),
        ([",,,,0.1,50,5"], "modulus_ratio"),
    ],
)
def test_slips_are_refused(respond, curves, said):
    with pytest.raises(liqmap.LiqmapError, match=said):
        respond("effective", curves)
