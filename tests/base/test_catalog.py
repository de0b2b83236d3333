import pytest

from liqmap.base.catalog import FOLDER, Catalog, Row
from liqmap.base.errors import UsageError
from liqmap.geotech.ground.soils import SoilDefaults
from liqmap.geotech.methods import METHODS
from soil_columns import at_first_point, boring, calculated

TABLES = sorted(path.stem for path in FOLDER.glob("*.csv"))


class Sourced(Row):
    item: str
    source: str


class Word(Row):
    group: str = ""


def replacing(folder, name, old, new, encoding="utf-8"):
    text = (FOLDER / name).read_text(encoding="utf-8")
    assert old in text
    (folder / name).write_text(text.replace(old, new), encoding=encoding, newline="\r\n")
    return Catalog.with_replacements(folder)


def test_every_table_and_method_has_an_evidence_level_and_a_source():
    items = {row.item for row in Catalog().rows("evidence", Sourced)}
    assert {*TABLES, *METHODS} - items == {"evidence"}
    assert {Catalog().evidence(item) for item in items} == {"reproduced", "checked", "provisional"}


def test_the_readme_lists_every_table():
    readme = (FOLDER / "README.md").read_text(encoding="utf-8")
    assert [table for table in TABLES if f"`{table}.csv`" not in readme] == []


@pytest.mark.parametrize("table", ["soils", "soils-housing"])
def test_every_soil_group_has_defaults(table):
    named = {row.group for row in Catalog().rows("soil-words", Word)} - {""}
    assert named <= {row.group for row in Catalog().rows(table, SoilDefaults)}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp932", "utf-16"])
def test_a_replaced_table_changes_the_result_however_it_was_saved(tmp_path, encoding):
    catalog = replacing(tmp_path, "soils.csv", "\nsand,189,4,False", "\nsand,実測, 40 ,FALSE", encoding)
    point = at_first_point(calculated(boring([(10, "砂")], [(5, 5)]), "jra2017", catalog=catalog))
    assert point["cfc"] == 2  # (40 − 16)/12
    assert [table for table in TABLES if catalog.digests[table] != Catalog().digests[table]] == ["soils"]


def test_a_bad_cell_is_named_by_table_line_and_column(tmp_path):
    catalog = replacing(tmp_path, "soils.csv", "clay,154,76", "clay,154,980")
    with pytest.raises(UsageError, match=r"soils\.csv, line 2, column fines_pct"):
        catalog.rows("soils", SoilDefaults)


def test_a_missing_row_is_named(tmp_path):
    with pytest.raises(UsageError, match=r"soils\.csv .*\"sand\""):
        calculated(
            boring([(10, "砂")]), "jra2017", catalog=replacing(tmp_path, "soils.csv", "\nsand,", "\nsnd,")
        )
    with pytest.raises(UsageError, match=r"constants\.csv .*cw_level1"):
        replacing(tmp_path, "constants.csv", "cw_level1", "cw").constant("cw_level1")


def test_a_misnamed_table_is_not_ignored(tmp_path):
    (tmp_path / "soil.csv").write_text("group\n")
    with pytest.raises(UsageError, match=r"soil\.csv.*soils"):
        Catalog.with_replacements(tmp_path)


@pytest.mark.parametrize("text", ["1月6日", "1/0"])
def test_a_fraction_that_is_none_is_named(tmp_path, text):
    catalog = replacing(tmp_path, "reduction-jra.csv", ",0,1/6,", f",0,{text},")
    with pytest.raises(UsageError, match=f"line 2, column level1_2002: .{text}. is neither"):
        calculated(boring([(10, "砂")], [(5, 5)]), "jra2002", catalog=catalog)


@pytest.mark.parametrize(
    ("old", "new"),
    [(",", "\t"), (",", ";"), ("group,samples,fines_pct", ",,\nGroup,samples, Fines_pct"), ("4", "４")],
)
def test_a_replaced_table_reads_the_same_however_it_was_typed(tmp_path, old, new):
    typed, built_in = replacing(tmp_path, "soils.csv", old, new), Catalog()
    (tmp_path / "._soils.csv").write_bytes(b"\0")  # left by macOS
    assert Catalog.with_replacements(tmp_path) == typed
    assert repr(typed.rows("soils", SoilDefaults)) == repr(built_in.rows("soils", SoilDefaults))


def test_an_empty_file_does_not_pass_for_the_built_in_table(tmp_path):
    (tmp_path / "constants.csv").touch()
    with pytest.raises(UsageError, match="lacks the rows"):
        Catalog.with_replacements(tmp_path).constant("cw_level1")


def test_a_table_saved_as_a_workbook_is_not_ignored(tmp_path):
    (tmp_path / "soils.xlsx").touch()
    with pytest.raises(UsageError, match=r"soils\.xlsx .* Save it as CSV"):
        Catalog.with_replacements(tmp_path)
    assert replacing(tmp_path, "soils.csv", "sand", "sand").replaced_names == ["soils"]


@pytest.mark.parametrize(
    ("table", "old", "new", "said"),
    [
        ("soils.csv", "sand,189,4,", "sand,189,,", 'no fines_pct for "sand"'),
        ("soils.csv", "fines_pct", "FC", 'no fines_pct for "sand"'),
        ("seismic-coefficients-jra.csv", "2017,type1,0.5,0.45", "2017,type1,0.5,0", "must be > 0"),
        ("reduction-jra.csv", ",0,1/6,", ",33,1/6,", "must be ≤ 1"),
        (
            "reduction-jra.csv",
            (FOLDER / "reduction-jra.csv").read_text("utf-8").partition("\n")[2],
            "",
            "lacks",
        ),
    ],
    ids=["blank FC", "no column of FC", "no load", "DE in per cent", "no rows"],
)
def test_a_table_that_would_make_the_ground_look_safe_is_refused(tmp_path, table, old, new, said):
    with pytest.raises(UsageError, match=said):
        calculated(boring([(10, "砂")], [(5, 5)]), "jra2017", catalog=replacing(tmp_path, table, old, new))
