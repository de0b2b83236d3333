"""One boring, typed and mistyped as officers and drillers do. All the cases are read in one go."""

import csv
import io

import pytest

import liqmap
from log_files import workbook, write_files

HEADER = "孔名,経度,緯度,孔口標高,地下水位,下端深度,土質名,深度,N値"
GROUND = [
    "1.8,粘土,1.3,3",
    "7.0,細砂,2.3,4",
    "7.0,細砂,4.3,7",
    "7.0,細砂,6.3,6",
    "11.0,シルト質砂,8.3,9",
    "11.0,シルト質砂,10.3,5",
    "20.4,粘土,14.3,2",
]
HEAD = "@,136.2,36.1,12.5,1.2"
ROWS = [f"{HEAD},{ground}" for ground in GROUND]
CLEAN = "\n".join([HEADER, *ROWS]) + "\n"
BODY = ["下端深度,土質名,深度,N値", *GROUND]


def lines(*parts):
    return "\n".join(line for part in parts for line in ([part] if isinstance(part, str) else part)) + "\n"


def typed(*swaps, table=CLEAN):
    for old, new in zip(swaps[::2], swaps[1::2], strict=True):
        assert old in table, old
        table = table.replace(old, new)
    return table


def water(cell, heading="地下水位"):
    return typed(",1.2,", f',"{cell}",', "地下水位", heading)


def n_of_7(cell):
    return typed("4.3,7\n", f'4.3,"{cell}"\n')


def soil(name):
    return typed("細砂", f'"{name}"')


def with_column(heading, cells, table=CLEAN):
    cells = [cells] * len(ROWS) if isinstance(cells, str) else cells
    return lines([f"{row},{cell}" for row, cell in zip(table.splitlines(), [heading, *cells], strict=True)])


def ground(*rows):
    return lines(HEADER, [f"{HEAD},{row}" for row in rows])


ALIKE = {
    # Layout
    "labels above": lines("孔名,@", "経度,136.2,緯度,36.1", "孔口標高,12.5,孔内水位,GL-,1.2,m", BODY),
    "labels with colons": lines(
        "孔名：@　孔口標高：T.P.+12.5m", "北緯:36°06′00″,東経:136°12′00″,水位:GL-1.2m", BODY
    ),
    "labels over values": lines("孔名,経度,緯度,孔口標高,地下水位", HEAD, "", BODY),
    "angles in cells above": lines(
        "孔名,@,地下水位,1.2", "東経,136,度,12,分,0,秒", "北緯,36,度,6,分,0,秒", BODY
    ),
    "the file's name": lines([line.partition(",")[2] for line in CLEAN.splitlines()]),
    "a column of numbers first": lines(
        "No.," + HEADER, [f"{i},{r}" for i, r in enumerate(ROWS, 1)], "合計,,,,,,,,,36"
    ),
    "three rows of header": lines(
        "孔名,位置,,孔口標高,地下水位,地層,,標準貫入試験,",
        ",経度,緯度,,,下端深度,土質名,深度,N値",
        ",度,度,T.P.m,GL-m,m,,m,回",
        ROWS,
    ),
    "water as both depth and elevation": lines(
        "孔名,経度,緯度,孔口標高,地下水位,,下端深度,土質名,深度,N値",
        ",,,,深度,標高,,,,",
        [f"{HEAD},11.3,{row}" for row in GROUND],
    ),
    "深度 twice": typed("下端深度", "深度"),
    "a heading over two lines": typed("下端深度", '"下端\n深度\n(m)"'),
    "a footnote mark on a heading": typed("N値", "N値※1", "地下水位", "地下水位*2"),
    "elevations beside depths": with_column("下端標高,水位標高", "5.5,11.3"),
    "a page header with its title": lines(
        "柱状図一覧", HEADER, ROWS[:3], "", "柱状図一覧 (2/2)", HEADER, ROWS[3:]
    ),
    "page numbers": lines(HEADER, ROWS[:3], "- 1 -", ROWS[3:], "- 2 -"),
    "two lists side by side": ground(
        "1.8,粘土,1.3,3",
        "7,細砂,2.3,4",
        "11,シルト質砂,4.3,7",
        "20.4,粘土,6.3,6",
        ",,8.3,9",
        ",,10.3,5",
        ",,14.3,2",
    ),
    "the bottom in a layer's last row": ground(
        GROUND[0], ",細砂,2.3,4", ",,4.3,7", "7,,6.3,6", ",シルト質砂,8.3,9", "11,,10.3,5", GROUND[-1]
    ),
    "deepest first": lines(HEADER, ROWS[::-1]),
    "tops too": with_column("上端深度", [0, 1.8, 1.8, 1.8, 7, 7, 11]),
    "three lists": lines(
        "孔名,経度,緯度,孔口標高,地下水位",
        HEAD,
        "",
        "孔名,下端深度,土質名",
        "@,1.8,粘土",
        "@,7,細砂",
        "@,11,シルト質砂",
        "@,20.4,粘土",
        "",
        "孔名,深度,N値",
        [f"@,{row.split(',', 2)[2]}" for row in GROUND],
    ),
    # Notes and totals
    "a mean after each layer": lines(HEADER, ROWS[:4], ",,,,,,細砂 平均,,5.7", ROWS[4:]),
    "a subtotal by name": CLEAN + "@ 集計,,,,,,,,36\n総計,,,,,,,,36\n",
    "greatest and least": CLEAN + ",,,,,,,最大値,9\n,,,,,,,最小値,2\n,,,,,,,標準偏差,2.3\n",
    "a sign-off": CLEAN + "以上\n作成日,2024/4/1\n作成者,防災課\n",
    "the end of drilling": CLEAN + ",,,,,,掘止め,,\n,,,,,,以下余白,,\n",
    "a note in the middle": lines(HEADER, ROWS[:2], ",,,,,,,※この間コア流失,", ROWS[2:]),
    "a legend": CLEAN + "\n凡例\nN値,標準貫入試験の打撃回数\nFc,細粒分含有率\n",
    "a legend in the middle": lines(HEADER, ROWS[:3], "N値,標準貫入試験による,深度,地表から", ROWS[3:]),
    "a note that water is a depth": CLEAN + "※地下水位は孔口標高からの深さ\n",
    "a remark that says mean": with_column("備考", ["", "平均", "", "", "", "", ""]),
    # Cells
    "units in cells": typed(",7.0,", ",7.0m,", ",2.3,", ",230cm,", ",12.5,", ",12.5ｍ,"),
    "a collar with its datum": typed(",12.5,", ",EL=12.5,"),
    "a middle dot": typed(",4.3,", ",4・3,", ",6.3,", ",6。3,"),
    "an apostrophe": typed(",4.3,", ",'4.3,"),
    "GL in depths": typed(",4.3,", ",GL-4.3,", ",7.0,", ",G.L.－7.0m,"),
    "negative under GL": typed("下端深度", "下端深度(GL±m)", ",1.8,", ",-1.8,", ",7.0,", ",▲7.0,"),
    "units in words": typed(",深度,", ",深度(メートル),", "下端深度", "下端深度（GL-ｍ）"),
    "a range with units": typed(",4.3,", ",4.15m～4.45m,", ",6.3,", ",GL-6.15~-6.45,"),
    "only the end of a range": typed(",7.0,", ",～7.0,"),
    **{
        f"N as {c}": n_of_7(c)
        for c in (
            "N=7",
            "7回",
            "7/30",
            "7/300",
            "7※",
            "7?",
            "7程度",
            "7～9",
            "⑦",
            "7.0 ",
            "7(礫当たり)",
            "2+2+3",
        )
    },
    **{
        f"water as {c}": water(c)
        for c in (
            "GLー1.2",
            "GL=-1.2m",
            "120cm",
            "1200mm",
            "▽1.2",
            "1.2/2.5",
            "2.5→1.2",
            "1.2 (TP+11.3)",
            "TP+11.3",
            "標高11.3m",
            "11.3(T.P.)",
            "1.2m以深",
            "(1.2)",
            "初期2.5 平衡1.2",
            "1.2\n(R5.4.1)",
            "1.2 R5.4.1測定",
        )
    },
    **{
        f"soil as {name}": soil(name)
        for name in (
            "細 砂",
            "細砂層",
            "細～中砂",
            "さいさ(砂)",
            "細砂(緩い)",
            "沖積砂層(As1)",
            "As",
            "FS",
            "細砂(花崗岩質)",
            "砂(花崗岩起源)",
            "暗灰色細砂",
            "貝殻混じり細砂",
            "すな",
            "非粘性土",
            "細砂(非洪積)",
            "fine SAND",
        )
    },
    **{
        f"longitude as {c}": typed("136.2,", f"{c},")
        for c in (
            "E136.2",
            "136.2°E",
            "136度12分",
            "136-12-00",
            "136.12.00",
            "1361200.0",
            "136ﾟ12'00''",
            "136°12´00˝",
        )
    },
    "packed angles under their heading": typed("経度", "経度(度分秒)", "136.2,", "136.12,"),
    "converted to the world datum": "座標は日本測地系を世界測地系に変換した値\n" + CLEAN,
    "JGD2011 by its full name": "座標:日本測地系2011\n" + CLEAN,
    "a space after a name": typed(ROWS[2], ROWS[2].replace("@", "@ ")),
    "an arrow for a ditto": typed("細砂,4.3", "↓,4.3"),
    "water as an absolute height": water("11.3", "地下水位(絶対高)"),
    "an age that is denied": with_column("地質時代", "非洪積"),
    "a bound on the fines": with_column("細粒分含有率", ["", "5未満", "", "", "", "", ""]),
}

# Each is assessed as no safer than the clean log, or is set aside, and earns this finding.
MISTYPED = {
    "an unknown unit": (typed(",深度,", ",深度(yd),"), "unit_unknown"),
    "a title in cm over metres": ("単位:cm\n" + CLEAN, "depths_not_metres"),
    "a footnote in cm over metres": (CLEAN + "※深度の単位はcm\n", "depths_not_metres"),
    "point lost in a depth": (typed(",4.3,", ",43,"), "test_outside_layer"),
    "a bottom typed one row late": (typed("7.0,細砂,2.3", "1.8,細砂,2.3"), "conflicting_cells"),
    "a layer's name and bottom forgotten": (typed("7.0,細砂", ","), "layer_gap"),
    "heights above the sea by a footnote": (
        water("11.3") + "注) 水位は東京湾平均海面からの高さ\n",
        "water_depth_or_elevation",
    ),
    "99 for no test": (n_of_7("99"), "n_not_measured"),
    "a cross for no test": (n_of_7("×"), "n_not_measured"),
    "a zero too many in gravel": (typed("細砂", "砂礫", table=n_of_7("70")), "lone_high_n"),
    "a low elevation for the water": (typed("12.5,1.2", "5.8,4.6"), "water_may_be_elevation"),
    "a bottom forgotten": (typed(",11.0,", ",,"), "conflicting_cells"),
    "overlapping ranges": (typed(",7.0,", ",1.8～7,", ",11.0,", ",5～11,"), "layers_overlap"),
    "a range backwards": (typed(",7.0,", ",7～1.8,"), "unreadable_cell"),
    "a gap between ranges": (typed(",20.4,", ",13～20.4,"), "layer_gap"),
    "a boring pasted twice": (lines(HEADER, ROWS, ROWS), "repeated_test_depth"),
    "a name mistyped in one row": (typed(ROWS[2], ROWS[2].replace("@", "@x")), "name_splits_boring"),
    "a summary below": (CLEAN + "\n孔名,地下水位,平均N値\n@,1.2,5\n", "missing_columns"),
    "the example left in": (typed("@", "記入例"), "example_rows"),
    "letter O for zero": (typed(",7.0,", ",7.O,"), "unreadable_cell"),
    "N as increments with slashes": (n_of_7("2/2/3"), "unreadable_cell"),
    "N over a short penetration": (n_of_7("7/3"), "test_stopped_early"),
    "N below a high bound": (n_of_7("<50"), "unreadable_cell"),
    "N as a formula error": (n_of_7("#DIV/0!"), "unreadable_cell"),
    "N with a digit twice": (n_of_7("77"), "lone_high_n"),
    "water as a date": (water("2024-01-02"), "stand_in"),
    "water with its point lost": (water("120"), "water_below_hole"),
    "water in a dry hole below the sea": (water("水位なし"), "water_below_sea"),
    "water as an unmarked elevation": (water("11.3"), "water_may_be_elevation"),
    "water above a benchmark": (water("11.3", "地下水位(BM)"), "water_depth_or_elevation"),
    "water as an elevation by the title": ("水位は標高表示\n" + water("11.3"), "water_depth_or_elevation"),
    "water as an elevation by a remark": (
        with_column("備考", "水位はTP", water("11.3")),
        "water_depth_or_elevation",
    ),
    "water on another datum": (
        typed("孔口標高", "孔口標高(O.P.)", table=water("10", "地下水位(T.P.)")),
        "height_datums_differ",
    ),
    "water as an elevation with no collar": (
        typed(",12.5,", ",,", table=water("EL11.3")),
        "water_without_collar",
    ),
    "a soil in an unknown word": (soil("シルト質〇〇"), "soil_unknown"),
    "a soil taken for rock": (soil("細砂岩"), "rock_too_soft"),
    "a soil called old": (soil("洪積細砂"), "age_doubted"),
    "clay's fines in sand": (with_column("Fc,Ip", ["90,30", "62,30", *[","] * 5]), "fines_doubted"),
    "D10 and D50 swapped": (with_column("D50,D10", [",", "0.1,0.3", *[","] * 5]), "grain_size_doubted"),
    "wet weight for submerged": (with_column("γt,γ'", "18,18"), "weight_doubted"),
    "density of the grains": (with_column("湿潤密度", "2.68"), "weight_doubted"),
    "a sum for the mean N": (with_column("平均N値", ["", 57, 57, 57, "", "", ""]), "mean_n_doubted"),
    "a datum not yet converted": ("座標は日本測地系のままで世界測地系ではない\n" + CLEAN, "datum_assumed"),
    "a datum for some borings": (CLEAN + "※一部の座標は旧測地系\n", "datum_in_note"),
}
STAND_AS_TYPED = ("lone_high_n", "water_may_be_elevation")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """A case's borings, and the codes of its warnings and errors."""
    cases = {"clean": CLEAN, **ALIKE, **{case: table for case, (table, _) in MISTYPED.items()}}
    names = {case: f"B-{number}" for number, case in enumerate(cases)}
    files = {f"{names[case]}.csv": table.replace("@", names[case]) for case, table in cases.items()}
    result = liqmap.assess(write_files(tmp_path_factory.mktemp("typed"), files), "jra2017", pga_gal=350)
    borings = result.borings

    def of(case):
        ending = f"/{names[case]}.csv"
        found = [
            f for f in result.findings if f.source.endswith(ending) and f.explain("ja") and f.explain("en")
        ]
        own = borings[borings["source"].str.endswith(ending)]
        return own, {f.code for f in found if f.level != "info"}

    return of


@pytest.mark.parametrize("case", ALIKE)
def test_it_reads_like_the_clean_table(read, case):
    (borings, warnings), clean = read(case), read("clean")[0]
    columns = ["pl", "lon", "lat", "water_table_m", "depth_m"]
    assert warnings == set()
    assert borings[columns].to_numpy() == pytest.approx(clean[columns].to_numpy())


@pytest.mark.parametrize("case", MISTYPED)
def test_a_slip_is_named_and_lowers_no_class(read, case):
    (borings, warnings), code = read(case), MISTYPED[case][1]
    assert code in warnings
    assert code in STAND_AS_TYPED or (borings["pl_class"] >= read("clean")[0]["pl_class"].item()).all()


def test_borings_in_blocks_and_on_sheets_keep_their_own_values(tmp_path):
    blocks = {
        name: lines(f"孔名,{name}", f"経度,{lon},緯度,36.1", *[f"地下水位,{level}"] * bool(level), BODY)
        for name, lon, level in (("A", 136.2, 2.5), ("B", 136.3, None), ("C", 136.4, 0.5))
    }
    sheets = {name: list(csv.reader(io.StringIO(text)))[1:] for name, text in blocks.items()}
    for name, content in (("blocks.csv", "".join(blocks.values())), ("sheets.xlsx", workbook(sheets))):
        borings = liqmap.read(write_files(tmp_path, {name: content}) / name).borings.fillna(
            {"water_table_m": -1}
        )
        assert borings[["id", "lon", "water_table_m"]].to_numpy().tolist() == [
            ["A", 136.2, 2.5],
            ["B", 136.3, -1],
            ["C", 136.4, 0.5],
        ]


def test_names_alike_at_different_places_are_different_borings(tmp_path):
    others = [row.replace("@,136.2", "b1,136.3") for row in ROWS] + [row.replace("@", "B-2") for row in ROWS]
    reading = liqmap.read(write_files(tmp_path, {"a.csv": lines(typed("@", "B-1"), others)}))
    assert reading.borings["id"].tolist() == ["B-1", "B-2", "b1"]


def test_millimetres_are_told_where_most_tests_are_refusals(tmp_path):
    rows = [f"{HEAD},9,砂礫,{test}" for test in ("2.3,12,300", "3.2,50,100", "4.2,50,60")]
    table = lines(HEADER.replace("N値", "打撃回数,貫入量"), rows).replace("@", "B-1")
    assert liqmap.read(write_files(tmp_path, {"a.csv": table})).tests["n_value"].tolist() == [12, 150, 250]
