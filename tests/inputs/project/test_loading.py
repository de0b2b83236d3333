import re

import pytest

from liqmap.base.errors import UsageError
from liqmap.inputs.project.loading import load_project
from liqmap.inputs.project.schema import Sources
from small_town import Town


@pytest.fixture
def town(tmp_path):
    return Town.build(tmp_path / "town", borings=0)


@pytest.mark.parametrize(
    ("settings", "told"),
    [
        ({"tables": "cell_size = 5"}, ["grid.cell_size", "cell_size_m"]),
        ({"tables": "pga_gal = 300"}, ["grid.pga_gal", "scenario"]),
        ({"tables": "[surface]\nneighbours = 0"}, ["surface.neighbours", "≥ 1"]),
        ({"tables": '[publish]\nafter_run = "mail me"'}, ["publish.after_run"]),
        ({"scenario": "pga_gal = 0.35"}, ["pga_gal", "gal"]),
        ({"scenario": 'pga_gal = "strong"'}, ["scenario[1].pga_gal"]),
        ({"scenario": 'motion = "typ1"'}, ["motion", "type1"]),
        ({"scenario": 'maps = ["rank"]'}, ["rank", "jra2017"]),
        ({"scenario": 'regional_zone = "Z"'}, ["regional_zone", "A1"]),
        ({"scenario": "epicentre = [136.0, 36.0]"}, ["magnitude"]),
        ({"scenario": '[[scenario]]\nname = "../up"\nmethod = "jra2017"'}, ["../up"]),
        ({"scenario": '[[scenario]]\nname = "Default"\nmethod = "jra2017"'}, ["Default"]),
        ({"scenario": '[[scenario]]\nname = "b"\nmethod = "jra2071"'}, ["jra2071", "jra2017"]),
        ({"scenario": '[[scenario]]\nname = "b"\nmethod = "khk"\nimportance = "II"'}, ["II"]),
        ({"sources": 'boundary = "gone.shp"'}, ["sources.boundary", "gone.shp"]),
        ({"sources": "boundary = gone.shp"}, ["6", "boundary = gone.shp"]),
    ],
)
def test_a_fault_is_named_before_any_work(town, cli, settings, told):
    town.configure(**settings)
    ran = cli("run", town.folder)
    assert ran.code == 2 and "liqmap.toml" in ran.err
    assert all(words in ran.err for words in told), ran.err
    assert not (town.folder / "output").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "utf-16"])
def test_a_file_from_a_japanese_editor_reads_like_a_clean_one(town, encoding):
    path = town.folder / "liqmap.toml"
    clean = path.read_text().replace("Test town", "福井市　本町")
    path.write_text(clean, encoding="utf-8")
    expected = load_project(path)
    typed = clean.replace("cell_size_m = 100", "cell_size_m　＝　１００").replace('"jra2017"', "“jra2017”")
    path.write_text(typed.replace('"logs"', r'".\new\..\logs"'), encoding=encoding, newline="\r\n")
    project = load_project(path)
    assert (project.name, project.file.grid, project.file.scenario) == (
        "福井市　本町",
        expected.file.grid,
        expected.file.scenario,
    )
    assert project.path(project.file.sources.borings[0]) == town.folder / "logs"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (r'credits = ["D:\new\"、 "柱状図\"]  # "a"', {"credits": ["D:\\new\\", "柱状図\\"]}),
        (r'credits = ["\\nas\柱状図", "a \"b\"", "C:\\x"]', {"credits": [r"\\nas\柱状図", 'a "b"', r"C:\x"]}),
        ("credits = [\n  “（１）”,  ＃ it's “x”\n  ‘b’,\n]", {"credits": ["（１）", "b"]}),
        ('contact = """\n防災課（１階） #1 "a"\n= True"""', {"contact": ['防災課（１階） #1 "a"\n= True']}),
        ("public_edition = True", {"public_edition": True}),
    ],
)
def test_text_stays_as_it_was_typed_whatever_quotes_it(town, typed, meant):
    town.configure(tables=f"[publish]\n{typed}")
    assert load_project(town.folder).file.publish.model_dump(exclude_unset=True) == meant


def test_every_layer_is_known_as_an_input_and_so_is_missed_when_it_is_not_there(town):
    keys = [
        key for key in Sources.model_fields if not key.endswith(("borings", "landform", "_column", "_zone"))
    ]
    town.configure(
        sources="\n".join(f'{key} = "gone"' for key in keys),
        tables='[publish]\nlearning = "gone"',
        scenario='shaking = "gone"\nrecord = "gone"\navs30 = "gone"',
    )
    with pytest.raises(UsageError) as refusal:
        load_project(town.folder)
    named = re.findall(r"\.(\w+)(?:\[1\])?: .*gone does not exist", str(refusal.value))
    assert sorted(named) == sorted([*keys, "learning", "shaking", "record", "avs30"])


def test_the_status_tells_of_a_fault_in_the_language_of_the_project(town, cli):
    (town.folder / "liqmap.toml").write_text("[sources", encoding="utf-8")
    assert "cannot be read" in cli("run", town.folder).err and "読み取れません" in town.status["message"]
    (town.folder / "liqmap.toml").write_text("language = “ＥＮ”\n[sources", encoding="utf-8")
    assert cli("run", town.folder).code == 2 and "cannot be read" in town.status["message"]


def test_a_newer_project_file_is_refused(town):
    path = town.folder / "liqmap.toml"
    path.write_text("format = 2\nunheard_of = 1\n" + path.read_text())
    with pytest.raises(UsageError) as refusal:
        load_project(town.folder)
    assert refusal.value.code == "newer_format"


def test_a_choice_may_be_typed_in_any_case_or_width(town):
    path = town.folder / "liqmap.toml"
    town.configure(scenario='motion = "Type2 "\nmaps = "H1_M"\nimportance = "ia"\ntitle = "JA"')
    path.write_text(path.read_text().replace('"jra2017"', '"ＪＲＡ2017"'), encoding="utf-8")
    (scenario,) = load_project(path).file.scenario
    assert (scenario.method, scenario.motion, scenario.maps) == ("jra2017", "type2", ["h1_m"])
    assert (scenario.importance, scenario.title) == ("Ia", "JA")
