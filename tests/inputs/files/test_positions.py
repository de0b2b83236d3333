import pytest
from pyproj import Geod

from log_files import codes, read_table

HEADER = "孔名,{},下端深度,土質名,深度,N値\nA,{},8,砂,2,5\n"


def position(tmp_path, headings, cells, title="", note="", zone=None):
    intake = read_table(tmp_path, f"{title}\n{HEADER.format(headings, cells)}{note}", zone=zone)
    return intake.logs.borings[["lon", "lat"]].to_numpy().ravel().tolist(), codes(intake)


@pytest.mark.parametrize(
    ("tokyo", "world"),
    [
        ((124.16, 24.345), (124.160397, 24.350487)),  # Ishigaki, by GSI's TKY2JGD
        ((140.091149167, 36.100578889), (140.087870829, 36.103770771)),  # Tsukuba, by the same
    ],
)
def test_the_tokyo_datum_is_converted_on_the_islands_too(tmp_path, tokyo, world):
    found, _ = position(tmp_path, "経度,緯度,測地系", f"{tokyo[0]},{tokyo[1]},日本測地系")
    assert Geod(ellps="GRS80").inv(*found, *world)[2] < 5


@pytest.mark.parametrize(
    ("words", "shifted", "found"),
    [
        ({"title": "座標は旧日本測地系"}, True, ["tokyo_datum"]),
        ({"title": "世界測地系から日本測地系に変換した"}, True, ["tokyo_datum"]),
        ({"title": "旧測地系より変換"}, False, []),
        ({"title": "日本測地系→JGD2011"}, False, []),
        ({"title": "日本測地系と世界測地系が混在"}, False, ["datum_assumed"]),
        ({"title": "日本測地系から変換していない"}, False, ["datum_assumed"]),
        ({"note": "注) 位置は日本測地系による"}, True, ["datum_in_note", "row_skipped", "tokyo_datum"]),
    ],
)
def test_a_datum_in_words(tmp_path, words, shifted, found):
    (lon, _), noted = position(tmp_path, "経度,緯度", "136.2,36.1", **words)
    assert (lon != 136.2, noted) == (shifted, found)


def test_plane_coordinates_in_kilometres(tmp_path):
    # Zone VI starts at 136°E 36°N, where 0.1° of latitude is 11,095 m.
    assert position(tmp_path, "X(km),Y(km)", "11.0949,0", zone=6)[0] == pytest.approx([136, 36.1], abs=1e-5)


def test_plane_coordinates_of_zero_are_no_position(tmp_path):
    assert position(tmp_path, "X,Y", "0,0", zone=6) == ([], ["no_position"])
