import pandas as pd
import pytest
import shapely

from liqmap.base.catalog import Catalog
from liqmap.base.errors import LiqmapError
from liqmap.inputs.layers.landform import LandformSource, read_landform
from log_files import values, write_files, zipped
from map_layers import ZONE_VI, square, with_codes, write_layer

NAMES, CLASSES = ["旧河道", "台地・段丘", "旧水部"], ["old_channel", "terrace", "former_water"]
MESH = """# J-SHIS
#
# CODE, JCODE, AVS, ARV
5238337032,15,180.5,1.9
5238337033N, 1,640.0,0.7
5238337034, 0,0,0
"""


def read(path, within=None, **options):
    return read_landform(LandformSource(path, **options), Catalog(), within)


def refusal(path, **options):
    with pytest.raises(LiqmapError) as raised:
        read(path, **options)
    assert raised.value.message("en") != raised.value.message("ja")
    return raised.value.code


@pytest.mark.parametrize(
    "labels",
    [
        NAMES,
        ["旧河道 ", "台地･段丘", "旧 水 部"],
        CLASSES,
        [10704, 10301, 10904],
        [10704.0, 10301.0, 10904.0],
        ["10704", "１０３０１", "5010301"],
    ],
)
def test_codes_and_names_give_the_same_classes(tmp_path, labels):
    path = write_layer(tmp_path / "a.gpkg", serial=[1, 2, 3], attribute=labels)
    assert read(path)["landform"].tolist() == CLASSES


@pytest.mark.parametrize(
    ("name", "crs"),
    [("a.geojson", 4326), ("a.gpkg", 3857), ("a.shp", ZONE_VI), ("a.gml", 6668), ("a.gpkg", 4612)],
)
def test_any_format_and_crs(tmp_path, name, crs):
    path = write_layer(tmp_path / name, crs=crs, name=NAMES)
    before = sorted(tmp_path.iterdir())
    frame = read(path)
    assert frame["landform"].tolist() == CLASSES
    assert frame.to_crs(ZONE_VI).total_bounds == pytest.approx([0, 0, 300, 100], abs=0.5)
    assert sorted(tmp_path.iterdir()) == before


@pytest.mark.parametrize("encoding", ["cp932", "utf-8"])
@pytest.mark.parametrize("packed", [False, True])
def test_a_shapefile_with_no_cpg_is_not_garbled(tmp_path, encoding, packed):
    path = write_layer(tmp_path / "a.shp", encoding=encoding, 地形=NAMES)
    path.with_suffix(".cpg").unlink(missing_ok=True)
    if packed:
        path = (
            write_files(tmp_path, {"a.zip": zipped({p.name: p.read_bytes() for p in tmp_path.iterdir()})})
            / "a.zip"
        )
    assert read(path, column="地形")["label"].tolist() == NAMES


@pytest.mark.parametrize("encoding", ["cp932", "utf-8-sig", "utf-16"])
def test_geojson_saved_on_windows(tmp_path, encoding):
    path = write_layer(tmp_path / "a.geojson", crs=4326, name=NAMES)
    path.write_bytes(path.read_text(encoding="utf-8").encode(encoding))
    assert read(path)["landform"].tolist() == CLASSES


def test_a_missing_crs_must_be_stated(tmp_path):
    path = write_layer(tmp_path / "a.shp", name=NAMES)
    path.with_suffix(".prj").unlink()
    assert refusal(path) == "no_crs"
    assert refusal(path, crs="zone six") == "unknown_crs"
    assert read(path, crs=f"EPSG:{ZONE_VI}").total_bounds[:2] == pytest.approx([136, 36])


def test_folders_and_layers_are_read_whole_unless_one_is_named(tmp_path):
    write_layer(tmp_path / "a.gpkg", layer="natural", name=NAMES[:2])
    write_layer(tmp_path / "a.gpkg", layer="artificial", code=[10904])
    write_layer(tmp_path / "b.geojson", name=["砂丘"])
    assert read(tmp_path)["landform"].tolist() == [*CLASSES, "dune"]
    assert read(tmp_path / "a.gpkg", layer="artificial")["landform"].tolist() == ["former_water"]


def test_the_users_own_mapping_comes_first(tmp_path):
    path = write_layer(tmp_path / "a.gpkg", kind=["A", "B", "山地", "C", None])
    frame = read(path, mapping={"A": "旧河道", "B": "low", "山地": "possible"})
    assert frame["landform"].tolist() == ["old_channel", "low", "possible", "unknown", "unknown"]


def test_small_integers_are_not_taken_for_jshis_codes(tmp_path):
    assert set(read(write_layer(tmp_path / "a.gpkg", code=[1, 3, 8]))["landform"]) == {"unknown"}


def test_material_and_year_of_fill(tmp_path):
    path = write_layer(
        tmp_path / "a.gpkg",
        name=["埋立地"] * 4,
        材料=["浚渫砂", "粘性土", "盛土", None],
        造成年=["1975", "昭和30年", "H元年", None],
    )
    assert values(read(path), "material", "year") == [
        ("sand", 1975),
        ("clay", 1955),
        ("unknown", 1989),
        ("unknown", None),
    ]


def test_an_invalid_polygon_keeps_its_area(tmp_path):
    bow_tie = shapely.Polygon([(0, 0), (100, 100), (100, 0), (0, 100)])
    frame = read(write_layer(tmp_path / "a.gpkg", [bow_tie, None, square(1).centroid], name=NAMES))
    assert frame.is_valid.all()
    assert frame.to_crs(ZONE_VI).area.sum() == pytest.approx(5000, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({}, "no_landform_column"),
        ({"column": "地形"}, "no_such_column"),
        ({"layer": "b"}, "no_such_layer"),
        ({"mapping": {"x": "swampy"}}, "bad_mapping"),
    ],
)
def test_a_wrong_setting_is_refused(tmp_path, options, code):
    assert refusal(write_layer(tmp_path / "a.gpkg", area=[1.5]), **options) == code


@pytest.mark.parametrize(
    ("name", "content", "code"),
    [
        ("a.gpkg", "", "unreadable_vector"),
        ("a.geojson", '{"type": "FeatureCollection", "feat', "unreadable_vector"),
        ("a.geojson", '{"type": "FeatureCollection", "features": []}', "no_features"),
        ("a.csv", "a,b\n1,2", "not_a_mesh_table"),
        ("a.csv", "JCODE,CODE\n15", "not_a_mesh_table"),
        ("a.csv", "CODE,JCODE\n5.24E+09,15", "bad_mesh_code"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, name, content, code):
    assert refusal(write_files(tmp_path, {name: content}) / name) == code


@pytest.mark.parametrize(
    "text", [MESH, MESH.replace("ARV", "ARV, AVS_EB, AVS_REF"), MESH.replace("32,15", "32.0,15.0")]
)
def test_a_jshis_mesh(tmp_path, text):
    frame = read(write_files(tmp_path, {"a.csv": text}) / "a.csv")
    assert frame["landform"].tolist() == ["delta", "mountain", "water"]
    corner = (138.37813, 34.97917)
    assert frame.geometry[0].bounds == pytest.approx(
        (*corner, corner[0] + 1 / 320, corner[1] + 1 / 480), abs=1e-5
    )


def test_a_mesh_is_cut_to_the_area(tmp_path):
    path = write_files(tmp_path, {"a.csv": MESH}) / "a.csv"
    assert read(path, within=(138.379, 34.9795, 138.380, 34.980))["landform"].tolist() == ["delta"]


def test_every_jshis_class_is_known(tmp_path):
    text = "CODE,JCODE" + "".join(f"\n523833{code:02}11,{code}" for code in range(25))
    classes = read(write_files(tmp_path, {"a.csv": text}) / "a.csv")["landform"]
    assert "unknown" not in set(classes)
    assert classes[[9, 13, 14, 19, 20, 24]].tolist() == [
        "terrace",
        "back_marsh",
        "old_channel",
        "polder",
        "fill",
        "water",
    ]


def test_every_gsi_code_is_read_like_its_name(tmp_path, real_data):
    legend = pd.read_csv(real_data / "gsi-landform-codes.csv")
    path = write_layer(tmp_path / "a.gpkg", code=legend["code"], name=legend["name"])
    by_code, by_name = (read(path, column=column)["landform"].tolist() for column in ("code", "name"))
    assert by_code == by_name
    assert "unknown" not in by_code


def read_with_codes(path, **options):
    frame, codes = with_codes(read_landform, LandformSource(path, **options), Catalog())
    return frame["landform"].tolist(), codes


@pytest.mark.parametrize(
    ("columns", "options", "classes", "codes"),
    [
        ({"name": ["旧河道"]}, {"mapping": {"旧河道": "low"}}, ["low"], ["mapping_lowers"]),
        ({"name": ["埋立地B"]}, {"mapping": {"埋立地B": "water"}}, ["water"], ["mapping_lowers"]),
        ({"name": ["台地"]}, {"mapping": {"大地": "high"}}, ["terrace"], ["mapping_unused"]),
        ({"name": ["A"]}, {"mapping": {"a": "high", "Ａ": "low"}}, ["high"], []),
        ({"name": ["低", "高"]}, {}, ["low", "high"], ["landform_label_low"]),
        ({"name": ["低"]}, {"mapping": {"低": "low"}}, ["low"], []),
        ({"name": ["台地上の浅い谷", "山地?", "盛土（台地）"]}, {}, ["unknown"] * 3, []),
        ({"name": ["\ufffd然堤防", "\ufffd丘崖"]}, {}, ["levee", "unknown"], ["landform_label_damaged"]),
        (
            {"自然": ["台地"] * 2, "人工": [None, "盛土地"]},
            {},
            ["terrace", "fill"],
            ["landform_columns_differ"],
        ),
        ({"code": [10301], "name": ["旧河道"]}, {}, ["old_channel"], ["landform_columns_differ"]),
        ({"code": [10301], "name": ["旧河道"]}, {"column": "CODE"}, ["terrace"], []),
        ({"name": ["台地"] * 3, "字": ["浜", "本町", "栄"]}, {}, ["terrace"] * 3, []),
    ],
)
def test_no_label_lowers_the_screening_in_silence(tmp_path, columns, options, classes, codes):
    assert read_with_codes(write_layer(tmp_path / "a.gpkg", **columns), **options) == (classes, codes)


@pytest.mark.filterwarnings("ignore")  # GDAL's, that it cuts the name
def test_a_column_name_that_a_shapefile_cut(tmp_path):
    path = write_layer(tmp_path / "a.shp", 地形分類名=NAMES)
    assert read_with_codes(path) == read_with_codes(path, column="地形分類名") == (CLASSES, [])


def test_a_layer_with_no_landform_is_counted(tmp_path):
    write_layer(tmp_path / "a.gpkg", name=["台地"]), write_layer(tmp_path / "fill.gpkg", area=[1.5])
    assert read_with_codes(tmp_path) == (["terrace"], ["layer_without_landform"])


def test_a_mesh_cut_inside_a_row_is_never_read_in_silence(tmp_path):
    text = "# CODE, JCODE, AVS\n" + "".join(f"523833{cell:02}11,15,180.5\n" for cell in range(20))
    for lost in range(2, 20):
        assert refusal(write_files(tmp_path, {"a.csv": text[:-lost]}) / "a.csv") == "layer_cut_short"
    assert read_with_codes(write_files(tmp_path, {"a.csv": text[:-1]}) / "a.csv")[1] == ["mesh_may_be_cut"]


def test_a_folder_of_meshes_of_which_one_is_elsewhere(tmp_path):
    write_files(tmp_path, {"a.csv": MESH, "b.csv": "# CODE, JCODE\n6441000011,1\n"})
    assert read(tmp_path, within=(138.379, 34.9795, 138.380, 34.980))["landform"].tolist() == ["delta"]


def test_far_rows_of_a_large_mesh_are_passed_over(tmp_path):
    rows = [
        f"{first}{cell:02}11,15" for first in (*range(644100, 644106), 523833, 473000) for cell in range(100)
    ]
    path = (
        write_files(tmp_path, {"a.zip": zipped({"Z/a.csv": "\n".join(["# CODE,JCODE", *rows, ""])})})
        / "a.zip"
    )
    assert len(read(path, within=(138.3, 34.8, 138.6, 35.1))) == 100
