"""Vs, qu and the two unit weights against the rest of a table."""

import pytest

import liqmap
from log_files import Cases

LAYERS = ((4, "粘土", 1), (12, "砂", 6), (21, "砂礫", 50))
ODD_SPEEDS = [(900, 1500, 1800), (330, 500, 1300), (210, 320, 900), (10, 15, 40)]
# Each column has a value a layer.
COLUMNS = {
    "plain": {},
    "likely": {"Vs": (140, 220, 900), "qu": (90, "", ""), "γt1": (16, 18, 20), "γt2": (16, 19, 21)},
    "strong": {"qu": (1500, "", "")},
    "light": {"γt1": (16, 19, 20), "γt2": (14, 17, 21)},
    **{speeds: {"Vs": speeds} for speeds in ODD_SPEEDS},
}


def table(name, columns):
    rows = [",".join(["boring,lon,lat,water_table_m,layer_bottom_m,soil,depth_m,n_value", *columns])]
    for depth_m in range(1, 22):
        layer = sum(depth_m > bottom_m for bottom_m, _, _ in LAYERS)
        bottom_m, soil, n_value = LAYERS[layer]
        own = [str(values[layer]) for values in columns.values()]
        rows.append(",".join([f"{name},136.2,36.1,2,{bottom_m},{soil},{depth_m},{n_value}", *own]))
    return "\n".join(rows)


@pytest.fixture(scope="module")
def assessed(tmp_path_factory):
    tables = {case: table(f"B{number}", COLUMNS[case]) for number, case in enumerate(COLUMNS)}
    return Cases(tmp_path_factory.mktemp("stiffness"), tables, ".csv", liqmap.assess, method="jra2002")


def warnings(assessed, case):
    return set(assessed.codes(case, ["warning"])) - set(assessed.codes("plain"))


def layers(assessed, case):
    every = assessed.result.layers
    return every[every["boring"] == assessed.borings(case)["id"].item()]


@pytest.mark.parametrize("speeds", ODD_SPEEDS)
def test_a_velocity_that_belies_n_gives_way_to_n(assessed, speeds):
    assert warnings(assessed, speeds) == {"vs_doubted"}
    assert assessed.borings(speeds)["tg_s"].item() == assessed.borings("plain")["tg_s"].item()


def test_likely_values_stand(assessed):
    assert not warnings(assessed, "likely") and list(layers(assessed, "likely")["vs_m_s"]) == [140, 220, 900]


def test_a_strength_that_belies_n_is_not_used(assessed):
    assert (
        warnings(assessed, "strong") == {"qu_doubted"} and layers(assessed, "strong")["qu_kpa"].isna().all()
    )


def test_soil_that_is_lighter_under_water_takes_the_lighter_weight(assessed):
    assert warnings(assessed, "light") == {"saturated_lighter"}
    assert list(layers(assessed, "light")["unit_weight_kn_m3"]) == [14, 17, 20]
