"""基盤地図情報, PLATEAU and the Address Base Registry, in small files made after their layouts."""

import numpy as np
import pytest

from liqmap.base.catalog import Catalog
from liqmap.base.errors import InputError
from liqmap.base.findings import unreported
from liqmap.base.grid import Grid
from liqmap.inputs.files import limits
from liqmap.inputs.layers.areas import read_boundary
from liqmap.inputs.layers.elevation import read_elevation_m
from liqmap.inputs.places.addresses import read_addresses
from liqmap.inputs.places.assets import read_buildings
from liqmap.inputs.places.basemap import read_basemap
from log_files import zipped
from map_layers import ZONE_VI, with_codes, write_layer, write_raster

WITHIN = (135.9, 35.9, 137, 37)
GRID = Grid.covering((0, 0, 200, 200), ZONE_VI, 100)
DATASET = (
    '<?xml version="1.0" encoding="Shift_JIS"?>\n<Dataset xmlns:gml="http://www.opengis.net/gml/3.2" '
    'xmlns="http://fgd.gsi.go.jp/spec/2008/FGD_GMLSchema" gml:id="D">{}</Dataset>'
)


def dem(heights, start="0 0"):
    """Two points by two, over the four cells of the grid."""
    points = "".join(f"{'海水面' if height == -9999 else '地表面'},{height:.2f}\n" for height in heights)
    return DATASET.format(
        '<DEM gml:id="A"><gml:lowerCorner>36 136</gml:lowerCorner><gml:upperCorner>36.0018 136.0022'
        "</gml:upperCorner><gml:low>0 0</gml:low><gml:high>1 1</gml:high>"
        f'<gml:tupleList>\n{points}</gml:tupleList><gml:sequenceRule order="+x-y">Linear</gml:sequenceRule>'
        f"<gml:startPoint>{start}</gml:startPoint></DEM>"
    ).encode("cp932")


def test_elevation_runs_from_its_start_point_and_a_coarser_survey_fills_the_gaps(tmp_path):
    laser, photo = dem([-1.5, -9999], start="1 0"), dem([7, 7, 8])
    inner = zipped({"FG-GML-5436-00-00-DEM5B.xml": photo, "FG-GML-5436-00-00-DEM5A.xml": laser})
    (tmp_path / "PackDLMap.zip").write_bytes(zipped({"FG-GML-5436-00-DEM5A.zip": inner}))
    np.testing.assert_equal(
        read_elevation_m(tmp_path / "PackDLMap.zip", GRID).values, [[7, -1.5], [8, np.nan]]
    )


@pytest.mark.parametrize(
    ("data", "limit", "code"),
    [
        (dem([1, 2, 3, 4])[:-90], None, "layer_cut_short"),
        (dem([1, 2, 3, 4, 5]), None, "bad_elevation_xml"),
        (dem([1]), "ELEVATION_XML_BYTES", "bad_file"),
        (dem([1]), "ALL_ELEVATION_XML_BYTES", "elevation_too_large"),
    ],
    ids=["cut", "too many points", "one too large", "all too large"],
)
def test_elevation_that_is_damaged_or_too_large_is_refused(tmp_path, monkeypatch, data, limit, code):
    if limit:
        monkeypatch.setattr(limits, limit, 100)
    (tmp_path / "a.xml").write_bytes(data)
    with pytest.raises(InputError) as raised:
        read_elevation_m(tmp_path / "a.xml", GRID)
    assert raised.value.code == code


def test_real_elevation(real_data):
    """The file's first point is 145.30 m, at the north-west corner of mesh 52387400."""
    x, y = Grid(6676, 0, 0, 1, 1, 1).project(np.array([138.50002]), np.array([35.25831]))[0]
    grid = Grid.covering((x - 0.1, y - 0.1, x + 0.1, y + 0.1), 6676, 1)
    heights_m = read_elevation_m(real_data / "layouts" / "FG-GML-5238-74-DEM5A.zip", grid).values
    assert heights_m == pytest.approx(145.3)


def test_the_base_maps_names_are_names_and_its_survey_points_are_left_out(tmp_path):
    points = {
        "AdmPt": ("郡市・東京都の区", "試市"),
        "CommPt": ("大字・町・丁目", "大手"),
        "GCP": ("三角点", "甲山"),
    }
    for tag, (kind, name) in points.items():
        feature = (
            f'<{tag} gml:id="K"><pos><gml:Point gml:id="P" srsName="fguuid:jgd2011.bl"><gml:pos>36.06 136.22'
            f"</gml:pos></gml:Point></pos><type>{kind}</type><name>{name}</name></{tag}>"
        )
        (tmp_path / f"FG-GML-543601-{tag}-20250401-0001.xml").write_bytes(
            DATASET.format(feature).encode("cp932")
        )
    found = read_basemap(tmp_path, WITHIN, Catalog(), unreported)
    assert dict(zip(found["name"], found["kind"], strict=True)) == {"試市": "city", "大手": "place"}


def city_model(*members):
    return (
        '<core:CityModel xmlns:core="http://www.opengis.net/citygml/2.0" '
        'xmlns:gml="http://www.opengis.net/gml" '
        'xmlns:bldg="b" xmlns:uro="u"><gml:Envelope srsName="http://www.opengis.net/def/crs/EPSG/0/6697"/>'
        + "".join(f"<core:cityObjectMember>{member}</core:cityObjectMember>" for member in members)
        + "</core:CityModel>"
    )


def building(tag, structure):
    roof, wall = (
        "36 136 9 36 136.0001 9 36.0001 136.0001 9 36 136 9",
        "36 136 0 36 136.0001 0 36 136 9 36 136 0",
    )
    rings = "".join(
        f"<gml:exterior><gml:LinearRing><gml:posList>{ring}</gml:posList></gml:LinearRing></gml:exterior>"
        for ring in (wall, roof)
    )
    return (
        f'<bldg:Building gml:id="b"><bldg:{tag}>{rings}</bldg:{tag}>'
        f"<uro:buildingStructureType>{structure}</uro:buildingStructureType></bldg:Building>"
    )


def test_a_citys_package_gives_its_buildings_with_their_structure(tmp_path):
    files = {
        "54360000_bldg_6697_op.gml": city_model(building("lod0RoofEdge", 601), building("lod1Solid", 611)),
        "54360000_tran_6697_op.gml": city_model("<Road/>"),
        "Building_class.xml": '<gml:Dictionary xmlns:gml="http://www.opengis.net/gml"></gml:Dictionary>',
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    found = read_buildings(tmp_path, None, unreported)
    assert found[["buildings", "type"]].to_numpy().tolist() == [[1, "木造"], [1, ""]]
    assert found.total_bounds == pytest.approx([136, 36, 136.0001, 36.0001], abs=1e-9)


@pytest.mark.parametrize(
    ("name", "data", "said"),
    [
        ("a.pdf", b"%PDF-1.7\n", "format PDF"),
        ("a.gpkg", b"AC1032\0\0", "format AutoCAD DWG"),
        ("a.xml", b"<LandXML><a/></LandXML>", "format LandXML"),
        ("a.xml", b"<LandXML><a/>", "cut short"),
        ("a.xml", dem([1]), "format 基盤地図情報 DEM"),
        ("a.gml", city_model("<Road/>").encode(), "format CityGML"),
    ],
    ids=range(6),
)
def test_a_whole_file_of_another_format_is_named_as_that(tmp_path, name, data, said):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=said):
        read_boundary(tmp_path / name)


def test_a_raster_and_a_vector_layer_that_changed_places(tmp_path):
    with pytest.raises(InputError, match="format GeoTIFF"):
        read_boundary(write_raster(tmp_path / "a.tif", [1, 2]))
    with pytest.raises(InputError, match="format GeoPackage"):
        read_elevation_m(write_layer(tmp_path / "a.gpkg", name=["甲"]), GRID)


def test_the_registrys_positions_are_joined_to_its_names(tmp_path):
    files = {
        "mt_town": "lg_code,machiaza_id,city,oaza_cho,chome\n182010,0001003,試市,大手,三丁目",
        "mt_town_pos": "lg_code,machiaza_id,rep_lon,rep_lat\n"
        "182010,1003,136.21,36.06\n182020,1003,136.5,36.5",
        "mt_rsdt": "lg_code,machiaza_id,blk_id,rsdt_id,city,oaza_cho,chome,blk_num,rsdt_num\n"
        "182010,0001003,010,001,試市,大手,三丁目,10,1",
        "mt_rsdt_pos": "lg_code,machiaza_id,blk_id,rsdt_id,rep_lon,rep_lat\n"
        "182010,0001003,010,001,136.22,36.07",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text + "\n", encoding="utf-8")
    rows, codes = with_codes(read_addresses, tmp_path, WITHIN)
    assert sorted(rows[["town", "block", "lon", "publisher"]].to_numpy().tolist()) == [
        ["大手三丁目", "", 136.21, "abr"],
        ["大手三丁目", "10-1", 136.22, "abr"],
    ]
    assert codes == []


def test_a_character_that_no_document_can_hold_is_dropped_from_a_name(tmp_path):
    assert read_boundary(write_layer(tmp_path / "a.gpkg", name=["東\uffff区"]))["district"].tolist() == [
        "東区"
    ]
