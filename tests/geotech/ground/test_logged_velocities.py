import pytest
from pytest import approx

from liqmap.geotech.logs import Logs
from soil_columns import boring, columns_of


def sand(velocities):
    """N = 8 gives Vs = 160 m/s."""
    return boring([(10, "砂"), (20, "砂")], [(5, 8), (15, 8)], velocities=velocities)


@pytest.mark.parametrize(
    ("velocities", "tg_s", "measured"),
    [
        ([], 4 * 20 / 160, [False, False]),
        ([(0, 4, 100), (4, 30, 125)], 4 * (4 / 100 + 16 / 125), [True, True]),
        ([(0, 5, 100)], 4 * (5 / 100 + 15 / 160), [True, False]),
        ([(0, 10, 100), (0, 10, 100)], 4 * (10 / 100 + 10 / 160), [True, False]),  # logged twice
        ([(0, 10, 250), (10, 20, 300)], 4 * 10 / 250, [True, True]),  # the base
    ],
)
def test_tg_takes_ps_logging_where_there_is_any(velocities, tg_s, measured):
    site = columns_of(Logs.concat([sand([(0, 20, 50)]), sand(velocities)])).site
    assert site.tg_s == approx([1.6, tg_s])
    assert list(site.vs_measured[2:]) == measured
