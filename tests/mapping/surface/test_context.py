import numpy as np

from liqmap.mapping.screening.context import CONTEXT_NAMES, as_shares, landform_context
from surface_cases import HILL, NONE, PLAIN, UNITS, WATER


def share_of_hills(west, east):
    unit = np.tile(np.array([west] * 40 + [east] * 40, dtype=np.uint16), (10, 1))
    return as_shares(landform_context(UNITS, unit, 25))[5, :, CONTEXT_NAMES.index("low")]


def test_the_share_of_hills_falls_from_all_to_none_across_their_foot():
    np.testing.assert_allclose(share_of_hills(HILL, PLAIN)[[0, 39, 40, 79]], [1, 0.5, 0.5, 0], atol=0.04)


def test_water_and_unmapped_ground_do_not_dilute_a_share():
    assert share_of_hills(HILL, WATER)[39] > 0.95
    assert share_of_hills(HILL, NONE)[39] > 0.95
