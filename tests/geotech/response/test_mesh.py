import numpy as np
import pytest
from pytest import approx

from liqmap.geotech.response.mesh import build_mesh
from liqmap.geotech.response.settings import ResponseSettings
from soil_columns import boring, columns_of, round_layer


def mesh_of(logs, **settings):
    return build_mesh(columns_of(logs), ResponseSettings(**settings))


def test_ps_logging_comes_before_n():
    logs = boring(
        [(4, "砂"), (8, "粘土"), (12, "砂岩")], [(2, 8), (6, 8)], velocities=[(0, 3, 110), (8, 12, 700)]
    )
    mesh = mesh_of(logs)
    assert mesh.vs_m_s == approx(np.select([mesh.depth_m < 3, mesh.depth_m < 4], [110, 160], 200))
    assert list(mesh.vs_measured) == list(mesh.depth_m < 3)
    assert mesh.base_vs_m_s == 700


def test_elements_break_at_layers_slices_and_the_water_table():
    mesh = mesh_of(boring([(2.2, "粘土"), (5, "砂")], [(3, 5), (4.4, 5)], 1.3))
    assert {1.3, 2.2, 3.7, 5} <= set(np.cumsum(mesh.thickness_m).round(9))
    assert mesh.thickness_m.max() <= 0.5
    assert list(mesh.point) == list(np.digitize(mesh.depth_m, [1.3, 2.2, 3.7]) - 1)


@pytest.mark.parametrize(
    ("layers", "counts", "base_m"),
    [
        ([(6, "砂"), (30, "砂岩")], [], 6),
        ([(6, "砂"), (30, "砂礫")], [50, 50, 50], 20),  # dense gravel is still assessed to 20 m
        ([(26, "砂"), (30, "砂礫")], [50, 50, 50], 26),
        ([(6, "砂"), (30, "粘土")], [5, 5, 5], 30),
    ],
)
def test_depth_of_the_base(layers, counts, base_m):
    mesh = mesh_of(boring(layers, [(3, 5), *zip((27, 28, 29), counts, strict=False)]), base_vs_m_s=450)
    assert (mesh.thickness_m.sum(), mesh.base_vs_m_s) == (approx(base_m), 450)


def test_reference_strains_by_hand():
    mesh = mesh_of(boring([round_layer(4), round_layer(8, "粘土")], [(2, 1), (6, 1)], 0))
    sand = 0.0007 * np.sqrt(np.maximum(10 * mesh.depth_m, 10) / 98)
    assert mesh.reference_strain == approx(np.where(mesh.depth_m < 4, sand, 0.002))


def test_hardin_drnevich_is_never_weaker_than_the_soil():
    mesh = mesh_of(boring([round_layer(20)], [(10, 1)], 0), soil_model="hardin_drnevich")
    assert (mesh.modulus_kpa * mesh.reference_strain)[-1] == approx(0.58 * 10 * 19.75)
