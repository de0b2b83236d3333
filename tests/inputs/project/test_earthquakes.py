"""What a file of shaking is taken to hold."""

import numpy as np
import pytest

import liqmap
from liqmap.base.mesh_codes import codes_of_250_m
from small_town import Town, lon_lat


@pytest.mark.parametrize(
    ("column", "pga_gal"), [("PGA", 250), ("AVE_SI", 10 ** (-0.23 + 0.51 * 5.5))]
)  # the default conversion: log PGA = −0.23 + 0.51 I
def test_a_mesh_table_holds_intensity_unless_its_column_names_an_acceleration(tmp_path, column, pga_gal):
    town = Town.build(tmp_path, borings=0, scenario=f'shaking = "mesh.csv"\nshaking_column = "{column}"')
    town.add("B", 2000, 1500)
    places = [
        lon_lat(east_m, north_m) for east_m in range(1500, 2500, 100) for north_m in range(1000, 2000, 100)
    ]
    codes = set(codes_of_250_m((np.array(places) * [320, 480]).astype(int)))
    (tmp_path / "mesh.csv").write_text(
        "# CODE, AVE_SI, PGA\n" + "".join(f"{code}, 5.5, 250\n" for code in codes)
    )
    assert liqmap.assess(town.log("B"), project=tmp_path).borings["pga_gal"].item() == pytest.approx(
        pga_gal, rel=1e-4
    )
