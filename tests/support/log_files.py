"""Small boring logs, lab files, tables and zips, and a way to read them."""

import io
import zipfile

from openpyxl import Workbook

import liqmap
from liqmap.base.catalog import Catalog
from liqmap.inputs.files.documents import find_files
from liqmap.inputs.logs.assembly import assemble
from liqmap.inputs.logs.batches import read_batch
from liqmap.inputs.logs.corrections import read_corrections
from liqmap.inputs.logs.reader import ReadOptions

ENGINEER, TELEPHONE = "試験用の氏名", "000-1234-5678"
LAYERS = ((2, "シルト"), (8, "細砂"))
TESTS = ((1.15, 4, 30), (3.15, 9, 30), (5.15, 12, 30))

_LAYER_TAGS = {
    "1.10": ("地質区分", "深度", "地質名称1", "地質名称2"),
    "2.10": ("土質岩種区分", "下端深度", "土質岩種区分1", "土質岩種区分2"),
    "3.00": ("岩石土区分", "下端深度", "岩石土名"),
    "4.00": ("工学的地質区分名現場土質名", "下端深度", "工学的地質区分名現場土質名"),
}

TABLE = """\
boring,lon,lat,water_table_m,layer_bottom_m,soil,fines_pct,depth_m,n_value
B-1,136.2,36.1,1.5,2,シルト,80,1.3,4
B-1,136.2,36.1,1.5,8,細砂,12.5,3.3,9
B-1,136.2,36.1,1.5,8,細砂,,5.3,12
B-2,136.21,36.11,2,6,砂礫,,2.3,25
"""


def element(tag, prefix="", **children):
    inner = "".join(f"<{prefix}{name}>{text}</{prefix}{name}>\n" for name, text in children.items())
    return f"<{tag}>\n{inner}</{tag}>\n"


def record(tag, **children):
    """An element whose children's tags start with its own."""
    return element(tag, f"{tag}_", **children)


def _records(tag, endings, rows):
    """A row may be shorter than the endings, or a dictionary by ending."""
    return "".join(
        record(tag, **(row if isinstance(row, dict) else dict(zip(endings, row, strict=False))))
        for row in rows
    )


def boring_xml(
    name="B-1",
    *,
    version="3.00",
    declared_version=None,
    lon=(136, 12, 0),
    lat=(36, 6, 0),
    datum="1",
    elevation="5.20",
    angle="0.00",
    layers=LAYERS,
    tests=TESTS,
    water=(("1.50", "12"),),
    more="",
):
    """Tests are (start, blows, penetration, remark), and water readings (level, code, remark)."""
    place = {
        f"{axis}_{part}": value
        for axis, values in (("経度", lon), ("緯度", lat))
        for part, value in zip("度分秒", values, strict=True)
    }
    layer_tag, *layer_endings = _LAYER_TAGS[version]
    return (
        '<?xml version="1.0" encoding="Shift_JIS"?>\n<!DOCTYPE ボーリング情報 SYSTEM "BED0300.DTD">\n'
        f'<ボーリング情報 DTD_version="{declared_version or version}">\n<標題情報>\n'
        + element("調査基本情報", 調査名="試験調査", ボーリング名=name, ボーリング連番=1)
        + element("経度緯度情報", **place, 測地系=datum)
        + record("調査会社", TEL=TELEPHONE, 主任技師=ENGINEER)
        + element(
            "ボーリング基本情報", 孔口標高=elevation, **{"角度" if version == "4.00" else "掘進角度": angle}
        )
        + "</標題情報>\n<コア情報>\n"
        + _records(layer_tag, layer_endings, layers)
        + _records("標準貫入試験", ("開始深度", "合計打撃回数", "合計貫入量", "備考"), tests)
        + _records("孔内水位", ("孔内水位", "水位種別コード", "水位種別備考"), water)
        + more
        + "</コア情報>\n</ボーリング情報>\n"
    )


def lab_list(*samples, folder=None):
    """Each sample is a dictionary by tag. 2.10 names the folder in each, later versions once."""
    header = element("標題情報", 整理担当者=ENGINEER, **({"フォルダ名": folder} if folder else {}))
    return f"<SOILTESTLIST>{header}{''.join(element('試験情報', **s) for s in samples)}</SOILTESTLIST>"


def grain_size_sheet(folder, top_m, bottom_m, **curve):
    header = element("標題情報", 試験者=ENGINEER, フォルダ名=folder, 上端深度=top_m, 下端深度=bottom_m)
    root = "土の粒度試験データシート情報"
    return f"<{root}>{header}{record('粒径加積曲線', **curve)}</{root}>"


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, as_bytes(content))
    return buffer.getvalue()


def workbook(sheets, merged=()):
    """An xlsx file from rows by sheet name. `merged` holds ranges of the first sheet."""
    book, buffer = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cells in merged:
        book.worksheets[0].merge_cells(cells)
    book.save(buffer)
    return buffer.getvalue()


def write_files(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(as_bytes(content))
    return folder


def take_in(*paths, corrections=None, zone=None, known_ids=None):
    fixes = read_corrections(corrections, Catalog()) if corrections else []
    batch = read_batch(find_files(paths, as_typed=False), ReadOptions(plane_zone=zone))
    intake = assemble([batch], fixes, known_ids or {})
    for finding in intake.findings:  # fails on a detail that a message needs and does not get
        finding.explain("en"), finding.explain("ja")
    return intake


def read_files(tmp_path, files, **options):
    """Reads these files from a new folder named `logs`."""
    folder = tmp_path / str(len(list(tmp_path.iterdir()))) / "logs"
    return take_in(write_files(folder, files), **options)


class Cases:
    """Files that are read in one go, which is far quicker than one by one. No two may hold the same log."""

    def __init__(self, folder, files, suffix, read=liqmap.read, **options):
        self.names = {case: f"{number}{suffix}" for number, case in enumerate(files)}
        self.result = read(write_files(folder, {self.names[case]: files[case] for case in files}), **options)

    def borings(self, case):
        borings = self.result.borings
        return borings[borings["source"].str.endswith(f"/{self.names[case]}")]

    def tests(self, case):
        tests = self.result.tests
        return tests[tests["boring"].isin(self.borings(case)["id"])]

    def codes(self, case, levels=("info", "warning", "error")):
        own = [f for f in self.result.findings if f.source.endswith(f"/{self.names[case]}")]
        return sorted(f.code for f in own if f.level in levels and f.explain("en") != f.explain("ja"))


def xml_cases(folder, cases, **options):
    """Each case is a dictionary of arguments to `boring_xml`, and gets a name and a place of its own."""
    logs = {case: boring_xml(f"B-{n}", lon=(136, 12, n / 10), **cases[case]) for n, case in enumerate(cases)}
    return Cases(folder, logs, ".xml", **options)


def read_xml(tmp_path, **options):
    return read_files(tmp_path, {"log.xml": boring_xml(**options)})


def read_table(tmp_path, content, **options):
    return read_files(tmp_path, {"table.csv": content}, **options)


def codes(intake):
    return sorted(finding.code for finding in intake.findings)


def values(table, *columns):
    """Rows as tuples, with None for NaN."""
    rows = table[list(columns)].itertuples(index=False)
    return [tuple(None if cell != cell else cell for cell in row) for row in rows]
