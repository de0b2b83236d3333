import pytest

from liqmap.geotech.ground.slices import Origin
from soil_columns import boring, calculated, columns_of, of_boring

TEST, CARRIED, ASSUMED = Origin


def slices_of(*log):
    """(top, bottom, N, origin) of each slice that has a thickness."""
    slices = columns_of(boring(*log)).slices
    rows = zip(slices.top_m, slices.bottom_m, slices.n_value, slices.origin, strict=True)
    return [row for row in rows if row[1] > row[0]]


def test_a_test_stands_for_the_nearest_part_of_its_own_layer():
    found = slices_of([(4.5, "砂"), (9, "砂礫")], [(2, 5), (4, 6), (6, 30)], 1)
    assert found == [(1, 3, 5, TEST), (3, 4.5, 6, TEST), (4.5, 9, 30, TEST)]


def test_a_test_on_a_boundary_belongs_to_the_layer_above():
    assert slices_of([(3, "砂"), (6, "粘土")], [(3, 5), (5, 2)], 0) == [(0, 3, 5, TEST), (3, 6, 2, TEST)]


def test_tests_outside_the_range_lend_their_n_to_the_part_inside():
    found = slices_of([(30, "砂")], [(1, 4), (5, 6), (17, 8), (21, 9)], 2)
    assert found == [(2, 3, 4, CARRIED), (3, 11, 6, TEST), (11, 19, 8, TEST), (19, 20, 9, CARRIED)]


def test_the_last_layer_reaches_a_test_just_below_it():
    assert slices_of([(5, "砂")], [(5.5, 4)], 1) == [(1, 5.5, 4, TEST)]


@pytest.mark.parametrize(("nearby_n", "assumed_n"), [(30, 10), (3, 3)])
def test_an_untested_layer_takes_the_looser_of_the_default_and_the_same_soil_nearby(nearby_n, assumed_n):
    found = slices_of([(3, "砂"), (4, "粘土"), (8, "砂")], [(3.5, 0), (6, nearby_n)], 1)
    assert found[0] == (1, 3, assumed_n, ASSUMED)


def test_an_assumed_n_counts_towards_pl_and_is_reported():
    calculation = calculated(boring([(4, "砂"), (20, "粘土")], [(10, 2)]), "jra2017", pga_gal=400)
    result = of_boring(calculation)
    assert result["pl_from_assumed_n"] == result["pl"] > 0
    assert [(f.code, f.details) for f in calculation.findings()] == [("n_assumed", {"depths": "2.5"})]


def test_nothing_is_assumed_for_rock_or_for_a_boring_with_no_test():
    assert slices_of([(3, "砂"), (9, "砂岩")], [(2, 5)], 1) == [(1, 3, 5, TEST)]
    assert slices_of([(9, "砂")], [], 1) == []
