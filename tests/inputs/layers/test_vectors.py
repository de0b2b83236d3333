"""Vector layers as they are shipped, and as they go wrong."""

import json
import shutil

import pytest
import shapely
from pyproj import CRS

from liqmap.base.errors import InputError
from liqmap.inputs.files import positions
from liqmap.inputs.layers.vectors import POLYGONS, read_features, read_layers
from log_files import write_files, zipped
from map_layers import with_codes, write_layer

NAMES = ["旧河道", "自然堤防", "盛土地"]
BESSEL = 'GEOGCS["{}",DATUM["D_unknown",SPHEROID["Bessel_1841",6377397.155,299.1528128]],PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]]'  # noqa: E501


def polygons(path):
    return with_codes(lambda report: read_features(path, report, POLYGONS))


def shapefile(folder, name="a", **options):
    """The bytes of its parts, by name."""
    folder.mkdir(exist_ok=True)
    write_layer(folder / f"{name}.shp", **({"name": NAMES} | options))
    return {path.name: path.read_bytes() for path in folder.glob(f"{name}.*")}


def geojson(path, *shapes):
    features = [{"type": "Feature", "properties": {"name": "盛土地"}, "geometry": shape} for shape in shapes]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def ring(lon=136, lat=36):
    return [[lon, lat], [lon + 0.01, lat], [lon + 0.01, lat + 0.01], [lon, lat + 0.01], [lon, lat]]


PACKINGS = {
    "a folder in a zip": lambda parts: {f"data/shape/{name}": data for name, data in parts.items()},
    "a zip in a zip": lambda parts: {"inner.zip": zipped(parts), "readme.txt": "text"},
    "upper case": lambda parts: {name.upper(): data for name, data in parts.items()},
    "mixed case": lambda parts: {name.replace("a.dbf", "A.DBF"): data for name, data in parts.items()},
    "from macOS": lambda parts: parts | {f"__MACOSX/._{name}": b"\0\5" for name in parts},
    "with metadata": lambda parts: (
        parts | {"KS-META.xml": "<MD_Metadata/>", "a.shp.xml": "<m/>", "i.json": "{}"}
    ),
    "backslashes": lambda parts: {f"data\\{name}": data for name, data in parts.items()},
    "a way out of the folder": lambda parts: {f"../../{name}": data for name, data in parts.items()},
}


@pytest.mark.parametrize("packing", PACKINGS)
def test_a_zip_as_it_is_shipped(tmp_path, packing):
    write_files(tmp_path, {"a.zip": zipped(PACKINGS[packing](shapefile(tmp_path / "s")))})
    frame, codes = polygons(tmp_path / "a.zip")
    assert (frame["name"].tolist(), codes) == (NAMES, [])


def test_member_names_in_cp932(tmp_path):
    packed = zipped({f"XXXX/{name}": data for name, data in shapefile(tmp_path / "s").items()})
    write_files(tmp_path, {"a.zip": packed.replace(b"XXXX", "地表".encode("cp932"))})
    (layer,), _ = with_codes(read_layers, tmp_path / "a.zip")
    assert layer.label == "a.zip/地表/a.shp"


@pytest.mark.parametrize(
    "name", ["a.fgb", "a.kml", "a.gml", "a.tab", "a.mif", "a.gdb", "a.geojsonl", "a.gpkg"]
)
def test_other_formats_in_a_folder_with_an_odd_name(tmp_path, name):
    (folder := tmp_path / "plain").mkdir()
    write_layer(folder / name, crs=4326, name=["fill", "dune"])
    shutil.make_archive(tmp_path / "packed", "zip", folder)
    for path in (folder.rename(tmp_path / "地形 #1; 50%!"), tmp_path / "packed.zip"):
        frame, codes = polygons(path)
        assert (sorted(frame.filter(regex="(?i)^name$").iloc[:, 0]), codes) == (["dune", "fill"], [])


def test_one_layer_in_several_formats_is_read_once_unless_they_differ(tmp_path):
    shapefile(tmp_path / "Shift-JIS", encoding="cp932")
    shapefile(tmp_path / "UTF-8")
    write_layer(tmp_path / "UTF-8/a.geojson", crs=6668, name=NAMES)
    frame, codes = polygons(tmp_path)
    assert (len(frame), codes) == (3, ["layer_repeated"] * 2)
    write_layer(tmp_path / "UTF-8/a.geojson", crs=6668, name=["埋立地", *NAMES[1:]])
    assert "埋立地" in set(polygons(tmp_path)[0]["name"])


@pytest.mark.parametrize(
    "name", ["a.shp", "a.shx", "a.dbf", "a.prj", "a.geojson", "a.gpkg", "a.fgb", "a.gml", "a.kml", "a.zip"]
)
def test_a_file_cut_short_is_refused(tmp_path, name):
    given = tmp_path / ("a.shp" if name[2:] in ("shx", "dbf", "prj") else name)
    if name == "a.zip":
        given.write_bytes(zipped(shapefile(tmp_path / "s")))
    else:
        write_layer(given, crs=4326, name=NAMES * 4)
    whole = (tmp_path / name).read_bytes().rstrip(b"\x1a\n")
    braces = [place + 1 for place, byte in enumerate(whole[:-1]) if byte == ord("}") and name == "a.geojson"]
    for size in {*range(7, len(whole), len(whole) // 9), len(whole) - 2, *braces[-4:]}:
        (tmp_path / name).write_bytes(whole[:size])
        with pytest.raises(InputError):
            polygons(given)


@pytest.mark.parametrize("part", ["a.dbf", "a.shx", "a.shp"])
def test_parts_of_two_shapefiles_are_refused(tmp_path, part):
    shapefile(tmp_path / "s")
    shutil.copy(write_layer(tmp_path / "a.shp", name=NAMES * 2).with_name(part), tmp_path / "s")
    with pytest.raises(InputError, match="same features"):
        polygons(tmp_path / "s/a.shp")


def test_a_shapefile_that_lost_its_shapes_is_not_passed_over(tmp_path):
    shapefile(tmp_path, "a"), shapefile(tmp_path, "b")
    (tmp_path / "b.shp").unlink()
    with pytest.raises(InputError, match=r"no \.shp"):
        polygons(tmp_path)


@pytest.mark.parametrize(
    ("shape", "count", "code"),
    [
        (None, 2, "features_without_shape"),
        ({"type": "Polygon", "coordinates": []}, 2, "features_without_shape"),
        ({"type": "Point", "coordinates": [136, 36]}, 2, "features_of_other_kind"),
        ({"type": "LineString", "coordinates": ring()[:3]}, 2, "features_of_other_kind"),
        ({"type": "Polygon", "coordinates": [[*ring()[:2], *ring()[1::-1]]]}, 2, "features_of_other_kind"),
        ({"type": "Polygon", "coordinates": [ring(0, 0)]}, 2, "features_outside_japan"),
        ({"type": "LineString", "coordinates": ring()}, 3, "lines_closed"),
        ({"type": "LineString", "coordinates": [*ring()[:4], [136.000001, 36]]}, 3, "lines_closed"),
        ({"type": "MultiLineString", "coordinates": [ring()[:3], ring()[2:]]}, 3, "lines_closed"),
        (
            {"type": "GeometryCollection", "geometries": [{"type": "LineString", "coordinates": ring()}]},
            3,
            "lines_closed",
        ),
        ({"type": "Polygon", "coordinates": [ring()[:4]]}, 3, None),
        ({"type": "Polygon", "coordinates": [[[*corner, 5] for corner in ring()]]}, 3, None),
    ],
)
def test_no_feature_is_lost_without_a_count(tmp_path, shape, count, code):
    plain = {"type": "Polygon", "coordinates": [ring()]}
    frame, codes = polygons(geojson(tmp_path / "a.geojson", plain, shape, plain))
    assert (len(frame), codes) == (count, [code] if code else [])


def test_a_feature_that_gdal_passes_over_is_counted(tmp_path):
    path = geojson(tmp_path / "a.geojson", *[{"type": "Polygon", "coordinates": [ring()]}] * 2)
    path.write_text(path.read_text().replace('"Feature"', '"feature"', 1))
    assert polygons(path)[1] == ["features_unread"]


def test_a_crs_that_gdal_does_not_know_is_not_taken_for_wgs_84(tmp_path):
    path = geojson(tmp_path / "a.geojson", {"type": "Polygon", "coordinates": [ring()]})
    path.write_text(path.read_text()[:-1] + ', "crs": {"type": "name", "properties": {"name": "our own"}}}')
    assert polygons(path)[1] == ["layer_datum_assumed"]


def test_mapinfo_in_cp932(tmp_path):
    assert (
        polygons(write_layer(tmp_path / "a.tab", crs=6668, encoding="cp932", name=NAMES))[0]["name"].tolist()
        == NAMES
    )


def test_latitude_first(tmp_path):
    frame, codes = polygons(
        geojson(tmp_path / "a.geojson", {"type": "Polygon", "coordinates": [ring(36, 136)]})
    )
    assert (frame.total_bounds[:2].tolist(), codes) == ([136, 36], ["layer_latitude_first"])


@pytest.mark.parametrize(
    ("prj", "is_moved", "expected"),
    [
        (CRS(4301).to_wkt("WKT1_ESRI").encode(), True, ["layer_tokyo_datum"]),
        (BESSEL.format("GCS_Bessel").encode(), True, ["layer_tokyo_datum"]),
        (BESSEL.format("日本測地系").encode("cp932"), True, ["layer_tokyo_datum"]),
        (CRS(6668).to_wkt("WKT1_ESRI").replace("2011", "2024").encode("utf-8-sig"), False, []),
        (CRS(4267).to_wkt("WKT1_ESRI").encode(), False, ["layer_datum"]),
        (b"", False, ["layer_datum_assumed"]),
    ],
)
def test_no_datum_is_guessed_in_silence(tmp_path, prj, is_moved, expected):
    shapefile(tmp_path, crs=6668)
    (tmp_path / "a.prj").write_bytes(prj)
    frame, codes = polygons(tmp_path / "a.shp")
    # The usual approximation of the shift, at 136°E 36°N, good to some metres.
    lon = 136 - 0.000046038 * 36 - 0.000083043 * 136 + 0.010040
    lat = 36 - 0.00010695 * 36 + 0.000017464 * 136 + 0.0046017
    assert frame.total_bounds[:2] == pytest.approx([lon, lat] if is_moved else [136, 36], abs=1e-4)
    assert codes == expected


@pytest.mark.parametrize(
    "crs", ["JGD2024 / Japan Plane Rectangular CS VI", "平面直角座標系 第６系", "ＥＰＳＧ：6674", "6674"]
)
def test_a_crs_as_people_name_it(tmp_path, crs):
    shapefile(tmp_path)
    (tmp_path / "a.prj").unlink()
    (layer,), codes = with_codes(read_layers, tmp_path / "a.shp", crs=crs)
    assert (layer.features.total_bounds[:2], codes) == (pytest.approx([136, 36]), [])


def test_the_tokyo_datum_on_an_island_is_that_of_a_boring_there(tmp_path):
    path = geojson(tmp_path / "a.geojson", {"type": "Polygon", "coordinates": [ring(124.163, 24.347)]})
    (layer,), _ = with_codes(read_layers, path, crs="日本測地系")
    expected = positions.to_jgd2011(124.163, 24.347, positions.TOKYO_DATUM)
    assert layer.features.total_bounds[:2] == pytest.approx(expected, abs=1e-5)


def test_jgd2024_is_jgd2011_in_position(tmp_path):
    (layer,), codes = with_codes(
        read_layers, write_layer(tmp_path / "a.gpkg", crs=6668, a=[1]), crs="JGD2024"
    )
    assert (layer.features.total_bounds[:2], codes) == (pytest.approx([136, 36]), [])


@pytest.mark.parametrize("encoding", ["utf-8", "cp932", "euc_jp"])
def test_a_value_cut_inside_a_character_spoils_no_other(tmp_path, encoding):
    cut = ("あい".encode(encoding)[:-1]).decode("latin-1")
    raw = [name.encode(encoding).decode("latin-1") for name in NAMES]
    frame, _ = polygons(write_layer(tmp_path / "a.shp", encoding="ISO-8859-1", note=[cut] * 3, name=raw))
    assert (frame["name"].tolist(), set(frame["note"])) == (NAMES, {"あ"})


def test_a_table_of_points_or_wkt(tmp_path):
    outline = shapely.Polygon(ring()).wkt
    files = {
        "a.csv": "一覧\n名称,緯度,経度\n甲,36°06′00″,136.2\n乙,,\n".encode("cp932"),
        "b.csv": f'WKT,n\n"{outline}",1\n',
    }
    (points, areas), codes = with_codes(read_layers, write_files(tmp_path, files | {"c.csv": "a,b\n1,2\n"}))
    assert points.features.geometry.tolist() == [shapely.Point(136.2, 36.1)]
    assert areas.features.geometry.iloc[0].wkt == outline
    assert set(codes) == {"features_without_shape", "layer_datum_assumed", "not_a_layer"}


@pytest.mark.parametrize(
    ("slip", "count", "code"), [("136.3,36.1", 2, "features_swapped"), ("0,0", 1, "features_outside_japan")]
)
def test_one_slip_does_not_spoil_a_short_list(tmp_path, slip, count, code):
    (path := tmp_path / "list.csv").write_text(f"名称,緯度,経度\n学校,36.1,136.3\n公民館,{slip}\n", "cp932")
    findings = []
    (layer,) = read_layers(path, findings.append)
    assert [(point.x, point.y) for point in layer.features.geometry] == [(136.3, 36.1)] * count
    assert code in [finding.code for finding in findings]
