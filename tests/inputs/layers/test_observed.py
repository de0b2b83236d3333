"""Where an earthquake did, and did not, liquefy the ground."""

import pytest

from liqmap.base.errors import InputError, UsageError
from liqmap.inputs.layers.observed import read_observed
from map_layers import with_codes, write_layer


@pytest.mark.parametrize(
    ("columns", "liquefied", "found"),
    [
        ({"name": ["甲", "乙"]}, [True, True], []),
        ({"液状化": ["液状化あり", "非液状化", "液状化なし", "×"]}, [True, False, False, False], []),
        ({"liq_grade": [2, 0]}, [True, False], []),
        ({"液状化": ["○", "", "不明"]}, [True], ["outcome_blank"]),
        ({"噴砂": ["あり", "なし"]}, [True, False], []),
        ({"非液状化": [1, 0]}, [False, True], []),
        ({"液状化の程度": ["大", "小", "なし"]}, [True, True, False], []),
    ],
)
def test_only_a_place_that_is_said_to_have_liquefied_counts(tmp_path, columns, liquefied, found):
    (places, _), codes = with_codes(read_observed, write_layer(tmp_path / "a.gpkg", **columns), None)
    assert (places["liquefied"].tolist(), codes) == (liquefied, found)


@pytest.mark.parametrize(
    "columns",
    [
        {"結果": ["あり", "なし"]},
        {"液状化": [1, 2]},
        {"液状化": ["", ""]},
        {"液状化": ["不明", "－"]},
        {"噴砂": ["確認", "未確認"]},
        {"被害": ["なし", "なし"]},
    ],
)
def test_a_column_that_may_mean_no_is_not_passed_over(tmp_path, columns):
    with pytest.raises(UsageError, match=next(iter(columns))):
        with_codes(read_observed, write_layer(tmp_path / "a.gpkg", **columns), None)


@pytest.mark.parametrize(
    "columns", [{"液状化": ["○", "x"]}, {"判定": [1, 0]}, {"①液状化※": ["あり", "なし"]}]
)
def test_a_no_is_read_however_it_is_typed(tmp_path, columns):
    (places, _), _ = with_codes(read_observed, write_layer(tmp_path / "a.gpkg", **columns), None)
    assert places["liquefied"].tolist() == [True, False]


def test_a_mark_that_is_not_understood_stops_the_command(tmp_path):
    with pytest.raises(InputError, match="△"):
        with_codes(read_observed, write_layer(tmp_path / "a.gpkg", 液状化=["○", "△"]), None)
