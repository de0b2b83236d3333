"""Keys are changed in a project file, and all else stays."""

import pytest

from liqmap.base.errors import UsageError
from liqmap.inputs.project.editing import read_keys, set_keys

TYPED = """# 見本町の設定
name = "見本町"  # 地図に出る名前

[sources]
borings = "D:\\new\\柱状図"
landform　＝　"landform.gpkg"

[publish]
keep_releases = 30

# 地震ごとに繰り返す
[[scenario]]
pga_gal = 350  # 地表
"""


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "utf-16"])
def test_comments_and_line_ends_stay_however_the_file_was_saved(tmp_path, encoding):
    path = tmp_path / "liqmap.toml"
    path.write_text(TYPED, encoding, newline="\r\n")
    changes = {"name": 'A "町"', "publish.credits": ["国土地理院"], "scenario[1].pga_gal": 400}
    set_keys(tmp_path, changes | {"scenario[2].method": "khk", "grid.cell_size_m": 25, "review.x": None})
    keys, text = read_keys(tmp_path), path.read_bytes().decode()
    assert (keys["name"], keys["grid"]) == ('A "町"', {"cell_size_m": 25})
    assert keys["scenario"] == [{"pga_gal": 400}, {"method": "khk"}]
    assert keys["sources"]["borings"] == "D:\\new\\柱状図"
    assert '30\r\ncredits = ["国土地理院"]\r\n\r\n# 地震ごとに繰り返す\r\n[[scenario]]\r\n' in text
    assert text.startswith("# 見本町の設定") and "400  # 地表" in text


def test_a_change_that_adds_a_fault_is_refused_but_an_old_fault_does_not_stop_one(tmp_path):
    (tmp_path / "liqmap.toml").write_text(TYPED.replace("= 30", "= 0"), "utf-8")
    with pytest.raises(UsageError, match="cell_size_m"):
        set_keys(tmp_path, {"name": "other", "grid.cell_size_m": -1})
    assert read_keys(tmp_path)["name"] == "見本町"
    set_keys(tmp_path, {"name": None})
    assert "name" not in read_keys(tmp_path) and len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize("first", ['[scenario]\nmethod = "khk"', 'scenario = { method = "khk" }'])
def test_a_scenario_that_is_added_never_overwrites_one_written_as_a_single_table(tmp_path, first):
    (tmp_path / "liqmap.toml").write_text(f'{first}\n[sources]\nlandform = "a.shp"\n', "utf-8")
    set_keys(tmp_path, {"scenario[2].name": "b", "scenario[2].method": "aij2019"})
    assert read_keys(tmp_path) == {
        "scenario": [{"method": "khk"}, {"name": "b", "method": "aij2019"}],
        "sources": {"landform": "a.shp"},
    }
