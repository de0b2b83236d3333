"""However a table of places is laid out or typed, it reads like the plain one. The trials are seeded."""

import csv
import os
import random

import openpyxl
import pytest
from pyproj import Transformer

from liqmap.base.errors import InputError
from liqmap.base.findings import unreported
from liqmap.inputs.layers.observed import read_observed
from liqmap.inputs.places.addresses import read_addresses
from liqmap.inputs.places.assets import read_population
from liqmap.inputs.places.shelters import read_shelters

WITHIN = (136, 36, 137, 37)
PLACES = [(36.0641, 136.2195), (36.0755, 136.2111), (36.0662, 136.2081), (36.0701, 136.2302)]
TO_TOKYO = Transformer.from_crs(6668, 4301, allow_ballpark=False)


def points(frame):
    return zip(frame.geometry.y, frame.geometry.x, strict=True)


def shelters(path):
    rows = read_shelters(path, WITHIN, unreported)
    return rows[["name", "kind"]], zip(rows["lat"], rows["lon"], strict=True)


def addresses(path):
    rows = read_addresses(path, WITHIN, unreported)
    return rows[["town", "block"]], zip(rows["lat"], rows["lon"], strict=True)


def people(path):
    rows = read_population([path], None, unreported)
    return rows[["people", "households"]], points(rows)


def observed(path):
    rows = read_observed(path, None, unreported).parts
    return rows[["liquefied"]], points(rows)


# The reader, the columns as typed, and the rows that it must give.
KINDS = {
    "shelters": (
        shelters,
        {"名称": "甲乙丙丁", "種別": ["避難所", "避難所", "福祉避難所", "福祉避難所"], "地震": "○×○○"},
        [["甲", "shelter"], ["乙", "other_disaster"], ["丙", "welfare"], ["丁", "welfare"]],
    ),
    "addresses": (
        addresses,
        {"町名": ["中央", "中央", "大手", "大手"], "番地": "1234"},
        [["中央", "1"], ["中央", "2"], ["大手", "3"], ["大手", "4"]],
    ),
    "people": (
        people,
        {"地区": "甲乙丙丁", "人口": [1250, 830, 830, 12], "世帯数": [610, 402, 400, 5]},
        [[1250, 610], [830, 402], [830, 400], [12, 5]],
    ),
    "observed": (observed, {"地点": "甲乙丙丁", "液状化": "○××○"}, [[True], [False], [False], [True]]),
}


class Typed:
    def __init__(self, columns):
        self.header = [[*columns, "緯度", "経度"]]
        self.body = [[*cells, *place] for *cells, place in zip(*columns.values(), PLACES, strict=True)]
        self.above, self.below, self.merges = [], [], False


def tokyo_datum(table, rng):
    for row in table.body:
        row[-2:] = (round(angle, 7) for angle in TO_TOKYO.transform(*row[-2:]))
    if (way := rng.randrange(3)) == 0:
        table.above.append(["座標は日本測地系"])
    elif way == 1:
        table.header[0][-2:] = "緯度(日本測地系)", "経度(日本測地系)"
    else:
        table.header[0].insert(-2, "測地系")
        for row in table.body:
            row.insert(-2, "日本測地系")


def sexagesimal(table, _):
    for row in table.body:
        row[-2:] = (f"{int(a)}°{int(a * 60 % 60)}′{a * 3600 % 60:.3f}″" for a in row[-2:])


def marked_headings(table, rng):
    form = rng.choice(["①{}", "{}※必須", "2. {}", "*{}", "{}（必須）", "{}※1"])
    table.header[0] = [form.format(heading) for heading in table.header[0]]


def two_rows(table, rng):
    *own, lat, lon = table.header[0]
    blanks = [""] * len(own)
    table.header = rng.choice(
        [
            [[*own, "位置", ""], [*blanks, lat, lon]],
            [[*blanks, "位置", ""], [*own, lat, lon]],
            [[*own, lat, lon], [*blanks, "(度)", "(度)"]],
        ]
    )


def repeats(table, rng):
    if rng.random() < 0.5:
        table.merges = True
        return
    mark = rng.choice(["〃", "同上"])
    for above, row in reversed(list(zip(table.body, table.body[1:], strict=False))):
        row[:] = [mark if own == upper else own for own, upper in zip(row, above, strict=True)]


def total(table, rng):
    table.body.append(
        [rng.choice(["合計", "総 計", "試市計"]), *["2922"] * (len(table.body[0]) - 3), *PLACES[0]]
    )


def second_page(table, _):
    table.body[2:2] = [] if table.merges else table.header


WAYS = (
    *(tokyo_datum, sexagesimal, marked_headings, two_rows, repeats, total, second_page),
    lambda table, _: table.above.insert(0, ["令和6年4月1日現在"]),
    lambda table, _: table.below.append(["※緯度・経度は目安です"]),
)


def saved(table, path, rng):
    rows = [*table.above, *table.header, *table.body, *table.below]
    if not table.merges and rng.random() < 0.7:
        with path.with_suffix(".csv").open(
            "w", encoding=rng.choice(["cp932", "utf-8-sig"]), newline=""
        ) as file:
            csv.writer(file).writerows(rows)
        return path.with_suffix(".csv")
    sheet = openpyxl.Workbook().active
    for row in rows:
        sheet.append(row)
    first = len(table.above) + len(table.header) + 1
    for row in (first, first + 2) if table.merges else ():
        for column in range(1, len(table.body[0]) + 1):
            if sheet.cell(row, column).value == sheet.cell(row + 1, column).value:
                sheet.merge_cells(start_row=row, end_row=row + 1, start_column=column, end_column=column)
    sheet.parent.save(path.with_suffix(".xlsx"))
    return path.with_suffix(".xlsx")


@pytest.mark.parametrize("kind", KINDS)
def test_any_layout_reads_like_the_plain_table(tmp_path, kind):
    read, columns, expected = KINDS[kind]
    for seed in range(int(os.environ.get("LIQMAP_TEST_SLIPS", "150")) // 12):
        rng, table = random.Random(f"{kind}{seed}"), Typed(columns)
        for way in WAYS:
            if rng.random() < 0.5:
                way(table, rng)
        rows, places = read(saved(table, tmp_path / str(seed), rng))
        assert rows.to_numpy().tolist() == expected, seed
        assert list(places) == [pytest.approx(place, abs=2e-6) for place in PLACES], seed


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("ending", ["", "\n" + "\0" * 40])
def test_a_file_that_was_cut_short_is_refused(tmp_path, kind, ending):
    read, columns, _ = KINDS[kind]
    table = Typed(columns)
    text = "\n".join(",".join(map(str, row)) for row in table.header + table.body)
    (tmp_path / "a.csv").write_text(text.rpartition(",")[0] + ending, encoding="utf-8")
    with pytest.raises(InputError, match="ends before it should"):
        read(tmp_path / "a.csv")


def counted(tmp_path, text):
    (tmp_path / "a.csv").write_text(text.replace("@", "36.06,136.2") + "\n", encoding="utf-8")
    return read_population([tmp_path / "a.csv"], None, unreported)


@pytest.mark.parametrize(
    ("text", "total"),
    [
        ("緯度,経度,人口,,\n,,男,女,計\n@,600,650,1250", 1250),
        ("緯度,経度,人口(男),人口(女)\n@,600,650", 1250),
        ("緯度,経度,男,女,計\n@,600,650,1251", 1251),
        ("緯度,経度,人口(65歳以上),人口(人)\n@,300,1250", 1250),
        ("緯度,経度,人口,,,,\n,,日本人,,外国人,,計\n,,男,女,男,女,\n@,500,550,100,100,1250", 1250),
        ("町名,緯度,経度,人口\n試市,@,1250\n大手,@,1000\n文京,@,250", 1250),
        ("町名,緯度,経度,人口\n甲,@,500\n大手,@,250\n文京,@,250", 1000),
        ("町名,緯度,経度,人口\n大手,@,1250\nうち外国人,@,50\n(再掲)一丁目,@,300", 1250),
        ("町名,緯度,経度,年齢,人口\n大手,@,総数,1250\n〃,〃,〃,65歳以上,300", 1250),
        ("緯度,経度,人口(千人)\n@,1.250", 1250),
        ("緯度,経度,人口\n@,1250\n@,99999\n@,999", 2249),
        ("KEY_CODE,T000847001,T000847002\n,人口（総数）,人口総数　男\n543601771,1250,600", 1250),
    ],
)
def test_the_whole_population_is_counted_once(tmp_path, text, total):
    assert counted(tmp_path, text)["people"].sum() == total


def test_several_years_are_not_added_up(tmp_path):
    with pytest.raises(InputError, match="年度"):
        counted(tmp_path, "緯度,経度,年度,人口\n@,2015,1300\n@,2020,1250")


@pytest.mark.parametrize("cells", ["座標系\n@,5,日本測地系", "EPSG\n@,5,4301", "備考\n@,5,旧測地系"])
def test_a_datum_is_found_under_other_headings(tmp_path, cells):
    stated = counted(tmp_path, "緯度,経度,人口,測地系\n@,5,日本測地系").total_bounds
    assert counted(tmp_path, f"緯度,経度,人口,{cells}").total_bounds == pytest.approx(stated)
    assert stated[0] < 136.198


def test_a_count_that_may_be_thousands_or_a_fraction_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"1\.250"):
        counted(tmp_path, "緯度,経度,人口\n@,1.250\n@,830")


# Mesh 543601 starts at 136°07′30″ E, 36°00′ N. A 1 km cell is 45″ by 30″.
@pytest.mark.parametrize(
    ("code", "seconds"),
    [
        ("5436017609", (310.5, 210, 315, 213)),
        ("543601465", (270, 120, 360, 180)),
        ("5436014", (225, 150, 450, 300)),
    ],
)
def test_meshes_of_100_m_2_km_and_5_km(tmp_path, code, seconds):
    edges = (counted(tmp_path, f"メッシュコード,人口\n{code},10").total_bounds - [136.125, 36] * 2) * 3600
    assert edges == pytest.approx(seconds)


def test_positions_on_a_plane_or_in_three_columns(tmp_path):
    assert counted(tmp_path, "X座標,Y座標,系番号,人口\n0,0,6,5").total_bounds[:2] == pytest.approx([136, 36])
    text = "緯度,,,経度,,,人口\n度,分,秒,度,分,秒,\n36,3,36,136,12,0,5"
    assert counted(tmp_path, text).total_bounds[:2] == pytest.approx([136.2, 36.06])
