from dataclasses import replace

import pytest

from liqmap.geotech.ground.embankments import at_foot
from soil_columns import boring, columns_of


@pytest.mark.parametrize(
    ("reading", "depth_m", "origin"),
    [
        ((5, "level"), 2, "level"),
        ((2, "level"), 1, "assumed"),  # it stood within the bank
        ((5, "neighbours"), 5, "neighbours"),  # an estimate is already that of the ground around
    ],
)
def test_the_water_table_under_a_bank_of_3_m(reading, depth_m, origin):
    logs = boring([(3, "盛土"), (20, "砂")], [(2, 5), (10, 5)], [reading])
    water = columns_of(at_foot(replace(logs, borings=logs.borings.assign(embankment_m=3.0)))).water
    assert (water.depth_m[0], water.origin[0]) == (depth_m, origin)
