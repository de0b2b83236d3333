import pandas as pd
import pytest

import liqmap


def assessed(folder, soil="シルト質砂", n_value=8, **options):
    rows = {"boring": "B", "lon": 136.2, "lat": 36.1, "water_table_m": 1, "layer_bottom_m": 20, "soil": soil}
    rows |= {"depth_m": range(1, 20), "n_value": n_value, "fines_pct": options.pop("fines_pct", None)}
    pd.DataFrame(rows | {"d50_mm": options.pop("d50_mm", None)}).to_csv(folder / "log.csv", index=False)
    return liqmap.assess(folder / "log.csv", method="jra2017", pga_gal=350, **options).borings.iloc[0]


def test_central_pl_is_below_the_cautious_one_and_within_its_own_range(tmp_path):
    central, cautious = assessed(tmp_path, assumptions="central"), assessed(tmp_path)
    assert central["pl_p05"] < central["pl"] < cautious["pl"] <= central["pl_p95"]
    assert "pl_p05" not in cautious


def test_lab_results_leave_nothing_to_assume(tmp_path):
    measured = {"soil": "砂", "fines_pct": 12, "d50_mm": 0.3}
    central, cautious = assessed(tmp_path, assumptions="central", **measured), assessed(tmp_path, **measured)
    assert central[["pl_p05", "pl", "pl_p95"]].tolist() == pytest.approx([cautious["pl"]] * 3)


def test_a_soil_that_is_not_understood_stays_cautious(tmp_path):
    assert assessed(tmp_path, "ほげ", assumptions="central")["pl"] == pytest.approx(
        assessed(tmp_path, "ほげ")["pl"]
    )


@pytest.mark.parametrize("soil", ["砂", "シルト混り砂", "シルト質砂", "砂質シルト", "砂礫", "シルト質砂礫"])
def test_firmer_soil_never_has_a_higher_pl_although_it_is_given_less_fines(tmp_path, soil):
    pl = [
        assessed(tmp_path, soil, n_value, assumptions="central")["pl"]
        for n_value in (1, 3, 6, 10, 14, 20, 30, 50)
    ]
    assert pl == sorted(pl, reverse=True)
