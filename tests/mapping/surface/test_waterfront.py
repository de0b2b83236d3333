import numpy as np
import shapely

from liqmap.mapping.surface.classes import Hazard
from liqmap.mapping.surface.waterfront import Flow, Walls, flow_classes
from surface_cases import ground


def walls(*northings_and_heights_m):
    lines = [shapely.LineString([(0, north), (400, north)]) for north, _ in northings_and_heights_m]
    height_m = np.array([height for _, height in northings_and_heights_m], dtype=float)
    return Walls(np.array(lines), height_m, height_m - 1, np.zeros(len(lines), dtype=bool))


def test_a_high_wall_in_reach_governs_before_a_nearer_low_one():
    points = np.array([(200, 70), (200, 150), (200, 300)], dtype=float)
    governing = walls((0, 8), (80, 2)).governing(points)
    np.testing.assert_array_equal(governing.distance_m, [70, 70, np.nan])
    np.testing.assert_array_equal(governing.wall_height_m, [8, 2, np.nan])


def test_flow_is_mapped_within_100_m_of_a_high_wall_and_unknown_is_not_safe():
    grid = ground(400, 50).grid
    hazard, thickness_m = np.full(grid.shape, Hazard.HIGH, dtype=np.uint8), np.full(grid.shape, 8.0)
    thickness_m[:, 1:3] = 0, np.nan
    hazard[:, 2:4] = Hazard.NOT_ASSESSED, Hazard.NONE
    classes = flow_classes(walls((0, 8), (400, 2)), grid, hazard, thickness_m)
    assert classes[6:, :4].tolist() == [[Flow.AT_RISK, Flow.UNLIKELY, Flow.NOT_ASSESSED, Flow.NONE]] * 2
    assert (classes[:6] == Flow.NONE).all()
