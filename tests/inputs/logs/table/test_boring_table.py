import datetime

import pytest

from log_files import TABLE, codes, read_files, read_table, values, workbook

HEADER, *ROWS = TABLE.splitlines()
JAPANESE = "孔名,経度,緯度,地下水位（ｍ）,下端深度(m),土質名,細粒分含有率 Fc(%),深度 m,Ｎ値"
CELLS = [line.split(",") for line in TABLE.splitlines()]
ONE_TEST = {
    "boring": "A",
    "lon": 136.2,
    "lat": 36.1,
    "layer_bottom_m": 8,
    "soil": "砂",
    "depth_m": 2,
    "n_value": 5,
}


def one_row(*without, **cells):
    row = {heading: cell for heading, cell in (ONE_TEST | cells).items() if heading not in without}
    return "\n".join(",".join(f'"{text}"' for text in line) for line in (row, row.values()))


def assert_clean(intake):
    logs = intake.logs
    assert values(logs.borings, "id", "lon", "lat") == [("B-1", 136.2, 36.1), ("B-2", 136.21, 36.11)]
    assert values(logs.layers, "boring", "bottom_m", "soil") == [
        (0, 2, "silt"),
        (0, 8, "sand"),
        (1, 6, "gravel"),
    ]
    assert values(logs.tests, "depth_m", "n_value") == [(1.3, 4), (3.3, 9), (5.3, 12), (2.3, 25)]
    assert sorted(values(logs.samples, "top_m", "fines_pct")) == [(1.3, 80), (3.3, 12.5)]
    assert values(logs.water, "boring", "depth_m") == [(0, 1.5), (1, 2)]
    assert {finding.level for finding in intake.findings} <= {"info"}


SAVED_AND_TYPED = {
    "clean": TABLE,
    "cp932": TABLE.replace(HEADER, JAPANESE).encode("cp932"),
    "EUC-JP": TABLE.replace(HEADER, JAPANESE).encode("euc_jp"),
    "BOM and CRLF": TABLE.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 with tabs": TABLE.replace(",", "\t").encode("utf-16"),
    "decimal commas": TABLE.replace(",", ";").replace(".", ","),
    "title": "ボーリング一覧,,\n\n令和5年度\n" + TABLE,
    "empty rows": TABLE.replace("\n", "\n,,,,\n\n"),
    "row of units": "\n".join([HEADER, ",-,-,m,m,,%,m,回", *ROWS]),
    "page header": "\n".join([HEADER, *ROWS[:2], HEADER, *ROWS[2:]]),
    "footnote": TABLE + "※水位は調査時の値",
    "totals": TABLE + "合計,,,,,,,,50",
    "other column": "\n".join([HEADER + ",色調", *(row + ",灰" for row in ROWS)]),
    "blank repeats": "\n".join([HEADER, ROWS[0], ",,,,8,細砂,12.5,3.3,9", ",,,,,,,5.3,12", ROWS[3]]),
    "ditto marks": TABLE.replace(ROWS[2], "〃,〃,〃,同上,〃,〃,,5.3,12"),
    "unsorted": "\n".join([HEADER, ROWS[2], ROWS[3], ROWS[0], ROWS[1]]),
    "full-width": TABLE.translate({code: code + 0xFEE0 for code in b"0123456789.B-"}),
    "GL": TABLE.replace(",1.5,", ",GL-1.5m,"),
    "GL heading": TABLE.replace("water_table_m", "地下水位(GL m)").replace(",1.5,", ",-1.5,"),
    "centimetres": TABLE.replace("water_table_m", "水位(cm)")
    .replace(",1.5,", ",150cm,")
    .replace("11,2,", "11,200,"),
    "percent signs": TABLE.replace(",80,", ",80%,"),
}


@pytest.mark.parametrize("form", SAVED_AND_TYPED)
def test_a_table_reads_alike_however_it_was_saved_or_typed(tmp_path, form):
    assert_clean(read_table(tmp_path, SAVED_AND_TYPED[form]))


def test_a_workbook_with_merged_cells_and_other_sheets(tmp_path):
    rows = [["ボーリング一覧"], *CELLS]
    rows[2] = ["B-1", 136.2, 36.1, 1.5, 2, "シルト", 80, 1.3, 4]
    merged = ["A1:I1", "A3:A5", "B3:B5", "C3:C5", "D3:D5", "E4:E5", "F4:F5"]
    intake = read_files(tmp_path, {"a.xlsx": workbook({"柱状図": rows, "メモ": [["注記"]]}, merged)})
    assert_clean(intake)
    assert codes(intake) == ["sheets_skipped"]


def test_each_sheet_of_borings_is_read(tmp_path):
    intake = read_files(tmp_path, {"a.xlsx": workbook({"北": CELLS[:4], "南": [CELLS[0], CELLS[4]]})})
    assert_clean(intake)
    assert intake.logs.borings["source"].tolist() == ["logs/a.xlsx[北]", "logs/a.xlsx[南]"]


@pytest.mark.parametrize(
    ("cell", "code"), [(datetime.date(1950, 12, 1), "n_not_measured"), ("=5*5", "unreadable_cell")]
)
def test_a_date_or_an_uncalculated_formula_is_not_taken_for_n(tmp_path, cell, code):
    intake = read_files(tmp_path, {"a.xlsx": workbook({"a": [*CELLS[:4], [*CELLS[4][:-1], cell]]})})
    assert [(f.boring, f.code, f.message()[:5]) for f in intake.findings] == [("B-2", code, "Row 5")]


def test_n_as_typed(tmp_path):
    n_values = {"50/12": 125, "５０／１２": 125, "50/120": 125, "15/300": 15, "50/60mm": 250, "50/0": 300}
    n_values |= {"1/100": 0.3, "3/45": 2, "0/45": 0, "自沈": 0, "モンケン自沈": 0, "0": 0}
    n_values |= {">50": 50, "50以上": 50, "50+": 50, "貫入不能": 300, "12回": 12, "750": 300}
    files = {f"{n}.csv": one_row(boring=f"A{n:02}", n_value=typed) for n, typed in enumerate(n_values)}
    assert read_files(tmp_path, files).logs.tests["n_value"].tolist() == list(n_values.values())


def test_blows_and_penetration_in_columns_of_their_own(tmp_path):
    table = one_row("n_value", 打撃回数=50, **{"貫入量(mm)": 120})
    assert read_table(tmp_path, table).logs.tests["n_value"].tolist() == [125]


def test_degrees_minutes_and_seconds(tmp_path):
    angles = [
        "136°12′36″",
        "東経136度12分36秒",
        "136:12:36.0E",
        "136 12 36",
        "１３６°１２’３６”",
        "136°12.6′",
    ]
    files = {f"{n}.csv": one_row(boring=f"A{n}", lon=typed) for n, typed in enumerate(angles)}
    assert read_files(tmp_path, files).logs.borings["lon"].tolist() == pytest.approx([136.21] * len(angles))


@pytest.mark.parametrize(
    "header",
    [
        "孔名,経度,,,緯度,,,下端深度,土質名,深度,N値\n,度,分,秒,度,分,秒,,,,",
        "孔名,経度_度,経度_分,経度_秒,緯度_度,緯度_分,緯度_秒,下端深度,土質名,深度,N値",
        "孔名,経度(度),経度(分),経度(秒),緯度(度),緯度(分),緯度(秒),下端深度,土質名,深度,N値",
    ],
)
def test_degrees_minutes_and_seconds_in_three_columns(tmp_path, header):
    logs = read_table(tmp_path, f"{header}\nA,136,12,36,36,6,,8,砂,2,5\n,,,,,,,,,3,6").logs
    assert values(logs.borings, "lon", "lat") == [pytest.approx((136.21, 36.1))]


@pytest.mark.parametrize(
    ("title", "cells", "zone"),
    [
        ("", {"系番号": 6}, None),
        ("", {"zone": "6.0"}, 9),
        ("", {"座標系": "第Ⅵ系"}, None),
        ("平面直角座標 第6系\n", {}, None),
        ("", {}, 6),
    ],
)
def test_in_plane_coordinates_x_is_the_northing(tmp_path, title, cells, zone):
    # Zone VI starts at 136°E 36°N, where 0.1° of latitude is 11,096 m, times the scale factor of 0.9999.
    table = title + one_row("lon", "lat", X座標="11,094.9", Y座標=0, **cells)
    borings = read_table(tmp_path, table, zone=zone).logs.borings
    assert values(borings, "lon", "lat") == [pytest.approx((136, 36.1), abs=1e-5)]
    assert values(borings, "lon_if_swapped", "lat_if_swapped") == [pytest.approx((136.123, 36), abs=1e-3)]


def test_a_stated_tokyo_datum_is_converted(tmp_path):
    borings = read_table(tmp_path, one_row(測地系="日本測地系")).logs.borings
    assert values(borings, "lon", "lat") == [pytest.approx((136.1971, 36.1031), abs=2e-4)]


def test_plane_coordinates_on_the_tokyo_datum(tmp_path):
    # On Bessel's ellipsoid, 0.1° north of zone VI's origin is X = 11,093.7 m.
    # The usual linear formula from the Tokyo Datum puts 136°E 36.1°N at 135.99708°E 36.10312°N.
    table = one_row("lon", "lat", X座標=11_093.7, Y座標=0, 測地系="日本測地系")
    borings = read_table(tmp_path, table, zone=6).logs.borings
    assert values(borings, "lon", "lat") == [pytest.approx((135.99708, 36.10312), abs=1e-4)]


def test_lab_values_and_layer_properties(tmp_path):
    cells = {
        "塑性指数": "NP",
        "D50": 0.2,
        "液状化強度比": 0.24,
        "単位体積重量(t/m3)": 1.8,
        "S波速度(m/s)": "1,200",
        "地質時代": "洪積層",
        "n_value": 50,
    }
    logs = read_table(tmp_path, one_row(**cells)).logs
    assert values(logs.samples, "top_m", "plasticity_index", "d50_mm", "cyclic_strength_ratio") == [
        (2, 0, 0.2, 0.24)
    ]
    assert values(logs.layers, "unit_weight_kn_m3", "old") == [(pytest.approx(17.65, abs=0.01), True)]
    assert values(logs.velocities, "top_m", "bottom_m", "vs_m_s") == [(0, 8, 1200)]


def test_a_row_with_no_depth_is_a_layer_with_no_test(tmp_path):
    intake = read_table(tmp_path, TABLE + "B-2,136.21,36.11,2,10,粘土,95,,")
    assert values(intake.logs.layers, "top_m", "bottom_m", "soil")[-1] == (6, 10, "clay")
    assert values(intake.logs.samples, "top_m", "fines_pct")[-1] == (8, 95)
    assert (len(intake.logs.tests), codes(intake)) == (4, [])


@pytest.mark.parametrize(
    ("typed", "read", "found"),
    [
        ("水位なし", [(None, "dry")], []),
        ("不明", [], []),
        ("GL+0.3", [(-0.3, "level")], []),
        ("150", [], ["water_below_hole"]),
    ],
)
def test_water_as_typed(tmp_path, typed, read, found):
    intake = read_table(tmp_path, one_row(water_table_m=typed))
    assert (values(intake.logs.water, "depth_m", "kind"), codes(intake)) == (read, found)


@pytest.mark.parametrize(
    ("row", "code", "quoted"),
    [
        ("B-2,136.21,36.11,2,9,砂,140,7.3,5", "impossible_cell", "140"),
        ("B-2,136.21,36.11,2,9,砂,,-7.3,5", "impossible_cell", "-7.3"),
        ("B-2,136.21,36.11,2,9,砂,,7.3,l5", "unreadable_cell", "l5"),
        ("B-2,136.21,36.11,2,9,砂,,3-Jul,9", "cell_is_date", "3-Jul"),
        ("B-2,136.31,36.11,2,9,砂,,7.3,5", "conflicting_cells", "136.31"),
        ("B-2,136.21,36.11,2,6,粘土,,4.3,5", "conflicting_cells", "粘土"),
        ("B-2,136.21,36.11,2,9,砂,,7,3,5", "extra_cells", ""),
    ],
)
def test_a_bad_row_is_named_and_costs_only_its_boring(tmp_path, row, code, quoted):
    intake = read_table(tmp_path, TABLE + row)
    (finding,) = intake.findings
    assert (finding.boring, finding.level, finding.code) == ("B-2", "error", code)
    assert "Row 6" in finding.message()
    assert quoted in finding.message()
    assert intake.logs.borings["id"].tolist() == ["B-1"]


@pytest.mark.parametrize(
    ("table", "code"),
    [
        (one_row("soil"), "missing_columns"),
        (one_row(N値=6), "repeated_column"),
        (one_row(boring=""), "no_boring_name"),
        (one_row(layer_bottom_m=""), "layer_without_depth"),
        (one_row(unit_weight_kn_m3=1.8), "unit_weight_in_tonnes"),
        (one_row(RL20=24), "impossible_cell"),
        (one_row(**{"地下水位(T.P.m)": 3}), "water_without_collar"),
        (one_row("depth_m", **{"深度(T.P.m)": 3}), "elevation_for_depth"),
        (one_row(lon=36.1, lat=136.2), "axes_swapped"),
        (one_row("lon", "lat", x=100, y=200), "no_plane_zone"),
        (one_row("lon", "lat", x=136.2, y=36.1, zone=6), "degrees_as_plane"),
    ],
    ids=lambda value: value if "\n" not in value else "",
)
def test_what_would_be_misread_is_set_aside(tmp_path, table, code):
    intake = read_table(tmp_path, table)
    assert (len(intake.logs), codes(intake)) == (0, [code])


def test_half_a_test_is_reported(tmp_path):
    intake = read_table(tmp_path, TABLE + ",,,,,,,4.3,\n,,,,,,,,7")
    assert [(f.code, f.details) for f in intake.findings] == [("test_rows_skipped", {"rows": "6, 7"})]
