"""What the forms write, and what they refuse."""

import re
import tomllib

import lxml.html
import openpyxl
import pytest

import liqmap
from liqmap.base.messages import section
from liqmap.inputs.project.editing import set_keys
from small_town import HOSTILE, Town, box, lon_lat, write_features

SHOWN = {"title": "", "method": "jra2017", "strength": "pga_gal", "pga_gal": "300", "motion": "type1"}


@pytest.fixture
def town(tmp_path, without_paper):
    return Town.build(tmp_path / "town", borings=4)


def text_of(town):
    return (town.folder / "liqmap.toml").read_text(encoding="utf-8")


def faults(response):
    assert response.status_code == 422
    return dict(re.findall(r'id="(\w+)-fault"><strong>.*?</strong> (.*?)</p>', response.text))


def test_a_form_writes_only_what_was_changed_in_it(town, visitor):
    town.configure(scenario='pga_gal = 300  # 県の想定\nwater_rise_m = 1\ntitle = "typed meanwhile"')
    before, officer = text_of(town), visitor(town.folder)
    assert (
        officer.post("earthquake?name=default", SHOWN, **SHOWN | {"pga_gal": "１,０００ガル"}).status_code
        == 303
    )
    assert text_of(town) == before.replace("= 300", "= 1000")
    officer.post("titles", {"name": "x"}, name="x", contact=f'防災課\r\n\r\n"{HOSTILE}"')
    keys = tomllib.loads(text_of(town))
    assert (keys["name"], keys["publish"]) == ("Test town", {"contact": ["防災課", f'"{HOSTILE}"']})


@pytest.mark.parametrize(
    ("typed", "field", "words"),
    [
        ({"pga_gal": "3.5"}, "pga_gal", "Give it in gal"),
        ({"pga_gal": "12"}, "pga_gal", "Give it in gal"),
        ({"pga_gal": "強い"}, "pga_gal", "Type a number"),
        ({"strength": "instrumental", "instrumental": "62"}, "instrumental", "6.2"),
        ({"strength": "by_code", "regional_factor": "12"}, "regional_factor", "out of range"),
        ({"pga_gal": ""}, "pga_gal", "Fill this in"),
        ({"method": "aij2019", "magnitude": "12"}, "magnitude", "out of range"),
    ],
)
def test_a_wrong_value_is_told_beside_its_field_and_nothing_is_written(town, visitor, typed, field, words):
    before = text_of(town)
    response = visitor(town.folder).post("earthquake?name=default", SHOWN, **SHOWN | typed)
    assert words in faults(response)[field] and f'value="{typed[field]}"' in response.text
    assert text_of(town) == before


def test_earthquakes_are_added_and_removed_but_never_the_last(town, visitor):
    officer = visitor(town.folder)
    officer.post("earthquake", SHOWN, **SHOWN | {"motion": "type2", "title": "活断層"})
    officer.post("earthquake/remove", name="default")
    assert officer.post("earthquake/remove", name="quake2").status_code == 409
    added = {"name": "quake2", "title": "活断層", "method": "jra2017", "motion": "type2", "pga_gal": 300}
    assert tomllib.loads(text_of(town))["scenario"] == [added]


def test_an_intensity_takes_the_place_of_the_acceleration(town, visitor):
    officer = visitor(town.folder)
    officer.post("earthquake?name=default", SHOWN, **SHOWN | {"strength": "intensity", "intensity": "6強"})
    assert tomllib.loads(text_of(town))["scenario"] == [
        {"name": "default", "method": "jra2017", "intensity": "6強"}
    ]
    assert 'value="6強" selected' in officer.get("earthquake", name="default").text
    officer.post(
        "earthquake?name=default", SHOWN, **SHOWN | {"strength": "instrumental", "instrumental": "６．２"}
    )
    assert (
        "intensity = 6.2" in text_of(town) and 'value="6.2"' in officer.get("earthquake", name="default").text
    )
    assert " gal" in officer.get("earthquakes").text


def test_another_method_leaves_no_key_that_the_form_hides_and_a_run_would_warn_of(town, visitor):
    town.configure(scenario='pga_gal = 300\nmotion = "type2"\nwater_rise_m = 1')
    visitor(town.folder).post(
        "earthquake?name=default", {"method": "jra2017"}, method="aij2019", magnitude="8"
    )
    assert tomllib.loads(text_of(town))["scenario"] == [
        {"name": "default", "method": "aij2019", "pga_gal": 300, "water_rise_m": 1, "magnitude": 8}
    ]


def test_shaking_that_an_engineer_set_is_left_alone(town, visitor):
    fault = 'kind = "crustal"\nmoment_magnitude = 6.7\ntrace = [[136.28, 36.0], [136.28, 36.25]]\n'
    town.configure(scenario=f"[scenario.fault]\n{fault}top_km = 3\nwidth_km = 12\ndip_deg = 90")
    (before,) = tomllib.loads(text_of(town))["scenario"]
    officer = visitor(town.folder)
    assert 'name="strength"' not in officer.get("earthquake", name="default").text
    officer.post("earthquake?name=default", {"title": ""}, title="県の想定")
    officer.post("earthquake", SHOWN, **SHOWN)
    first, second = tomllib.loads(text_of(town))["scenario"]
    assert first == before | {"title": "県の想定"} and second["pga_gal"] == 300
    assert "from a fault" in officer.get("earthquakes").text


def test_each_source_is_judged_by_itself_and_can_be_taken_back(town, visitor, home):
    officer = visitor(town.folder)
    (home / "notes.geojson").write_text("not a layer")
    officer.post("data/boundary", path=f'"{home / "notes.geojson"}"')
    assert "cannot be used" in officer.get("data/boundary/check").text
    assert "Landform polygons read" in officer.get("data/landform/check").text
    assert "Logs read: 4," in officer.get("data/borings/check").text
    town.add("late", 2000, 2000)
    assert "Logs read: 5," in officer.get("data/borings/check").text
    officer.post("data/landform/remove", text="landform.geojson")
    assert 'data-step="data"' in officer.get("").text and (town.folder / "landform.geojson").exists()


def test_the_zone_and_a_landforms_options_are_set_and_cleared(town, visitor):
    officer, before = visitor(town.folder), tomllib.loads(text_of(town))["sources"]
    officer.post("data/borings/zone", zone="6")
    officer.post("data/landform/options", text="landform.geojson", column="code", crs="")
    changed = {"plane_zone": 6, "landform": [{"path": "landform.geojson", "column": "code"}]}
    assert tomllib.loads(text_of(town))["sources"] == before | changed
    officer.post("data/borings/zone", zone="")
    officer.post("data/landform/options", text="landform.geojson", column="")
    assert "also holds this map" in officer.post("data/basemap", path=str(town.folder.parent)).text
    assert tomllib.loads(text_of(town))["sources"] == before | {"landform": ["landform.geojson"]}


def test_a_project_file_that_cannot_be_read_is_named_with_its_line(town, visitor):
    (town.folder / "liqmap.toml").write_text("name = 'x'\n[sources\n")
    for path in ("", "data", "earthquakes", "titles", "logs", "run"):
        assert "[sources" in visitor(town.folder).get(path).text, path
    assert "Open the file in Notepad" in visitor(town.folder).get("").text


def test_decisions_reach_the_logs_and_can_be_taken_back(town, visitor):
    officer, (lon, lat) = visitor(town.folder), lon_lat(2500, 2500)
    wrong = officer.post("log?id=B1", decision="correct", water_table_m="深い", lon=lat, lat=lon, reason=" ")
    assert faults(wrong).keys() == {"water_table_m", "lon", "reason"}
    officer.post("log?id=B0", decision="exclude", reason="=1+1, 盛土の前")
    officer.post("log?id=B1", decision="correct", water_table_m="9", reason="first thought")
    officer.post(
        "log?id=B1", decision="correct", water_table_m="ＧＬ－０．８ｍ", lon=lon, lat=lat, reason="report"
    )
    officer.post("log?id=B2", decision="keep", reason="fine")
    officer.post("log?id=B3", decision="exclude", reason="slip")
    officer.post("log/undo?id=B3")
    path = town.folder / tomllib.loads(text_of(town))["sources"]["corrections"]
    borings = liqmap.read(town.folder / "logs", corrections=path).borings.set_index("id")
    assert list(borings.index) == ["B1", "B2", "B3"]
    assert list(borings.loc["B1", ["water_table_m", "lon"]]) == pytest.approx([0.8, lon])
    assert "'=1+1, 盛土の前" in path.read_text("utf-8-sig") and "Decided (3)" in officer.get("logs").text


@pytest.mark.parametrize("name", ["補正.csv", "補正.xlsx"])
def test_an_engineers_own_corrections_keep_their_rows(town, visitor, name):
    rows = [["補正一覧"], ["理由", "孔名", "除外"], ["古い; 不鮮明", "B0.csv", "○"], ["誤り", "b-1", "○"]]
    if name.endswith(".csv"):
        (town.folder / name).write_text("\r\n".join(map("\t".join, rows)), encoding="cp932", newline="")
    else:
        workbook = openpyxl.Workbook()
        for row in rows:
            workbook.active.append(row)
        workbook.save(town.folder / name)
    town.configure(sources=f'corrections = "{name}"')
    assert (
        visitor(town.folder).post("log?id=B1", decision="correct", water_table_m="2", reason="髙").status_code
        == 303
    )
    read = liqmap.read(town.folder / "logs", corrections=town.folder / name)
    assert {(f.boring, f.code, f.details["reason"]) for f in read.findings if "reason" in f.details} == {
        ("B0", "excluded", "古い; 不鮮明"),
        ("B1", "water_corrected", "髙"),
    }


def test_an_embankment_that_an_engineer_set_is_shown_and_outlasts_another_correction(town, visitor):
    (path := town.folder / "fixes.csv").write_text("boring,embankment_m,reason\nB1,2.5,levee\n")
    town.configure(sources='corrections = "fixes.csv"')
    page = (officer := visitor(town.folder)).get("log", id="B1").text
    assert 'value="correct" checked' in page and "Corrected" in page
    fields = dict(re.findall(r'<input id="\w+" name="(\w+)" value="(.*?)"', page)) | {"decision": "correct"}
    assert faults(officer.post("log?id=B1", **fields | {"embankment_m": "31"})).keys() == {"embankment_m"}
    officer.post("log?id=B1", **fields | {"water_table_m": "1"})
    assert (
        liqmap.read(town.log("B1"), corrections=path).borings["corrected"].item() == "water_table,embankment"
    )


def test_a_row_that_another_repeats_by_a_ditto_mark_is_not_changed(town, visitor):
    (path := town.folder / "fixes.csv").write_text(
        text := "孔名,除外,理由\nB0,○,古い\nB1,〃,〃\n", encoding="utf-8"
    )
    town.configure(sources='corrections = "fixes.csv"')
    response = visitor(town.folder).post("log?id=B0", decision="keep", reason="fine")
    assert "was left alone" in response.text and path.read_text(encoding="utf-8") == text


def test_home_does_not_offer_a_run_while_a_source_is_shown_as_unusable(town, visitor):
    officer = visitor(town.folder)
    (path := town.folder / "shelters.csv").write_text("name,lat,lon\nschool,1,2\n")
    officer.post("data/shelters", path=str(path))
    assert "cannot be used" in officer.get("data/shelters/check").text
    assert 'data-step="mend"' in (home := officer.get("").text) and "shelters.csv" in home
    path.write_text("name,lon,lat\nschool,{},{}\n".format(*lon_lat(2000, 2000)))
    assert 'data-step="first"' in officer.get("").text


@pytest.mark.parametrize(
    ("names", "is_landform"), [(["扇状地", "旧河道"], True), (["大手", "砂子田"], False), (["1", "2"], False)]
)
def test_landform_chosen_as_the_boundary_gets_no_tick(town, visitor, names, is_landform):
    areas = [({"name": name}, box(1000 * at, 0, 1000 * at + 1000, 1000)) for at, name in enumerate(names)]
    write_features(path := town.folder / "chosen.geojson", areas)
    (officer := visitor(town.folder)).post("data/boundary", path=str(path))
    text = officer.get("data/boundary/check").text
    assert ("looks like landform" in text, "Districts read" in text) == (is_landform, not is_landform)


def test_files_that_give_no_log_of_their_own_are_accounted_for(town, visitor):
    (town.folder / "logs" / "copy.csv").write_bytes((town.folder / "logs" / "B0.csv").read_bytes())
    (town.folder / "logs" / "report.pdf").write_text("%PDF")
    text = visitor(town.folder).get("data/borings/check").text
    assert "Logs read: 4, from 6" in text and "counted once: 1" in text and "hold no log: 1" in text


def test_a_mistyped_position_far_from_the_town_is_refused(town, visitor):
    lon, lat = lon_lat(2500, 2500)
    response = visitor(town.folder).post("log?id=B1", decision="correct", lon=lon + 0.7, lat=lat, reason="x")
    assert "far outside" in faults(response)["lon"]


def test_a_hold_names_the_earthquake_by_its_title_and_a_rollback_is_not_called_an_update(town, visitor):
    town.run()
    first, officer = town.current_id, visitor(town.folder)
    town.configure(scenario='pga_gal = 50\ntitle = "Small quake"')
    town.run()
    assert re.search("In scenario “.*Small quake", officer.get("").text)
    held = max(path.name for path in (town.folder / "output" / "releases").iterdir())
    officer.post(f"releases/{held}", sure="on", compared_with=first)
    assert "The current map was replaced." in officer.get("").text
    officer.post(f"releases/{first}", sure="on", compared_with=held)
    assert "An earlier map was made current again." in officer.get("").text


def test_japanese_pages_speak_of_screens_and_not_of_keys_or_flags(town, visitor):
    town.configure(tables="[publish]\npublic_edition = true", scenario='pga_gal = 50\ntitle = "小さな地震"')
    set_keys(town.folder, {"language": "ja"})
    town.run()
    officer = visitor(town.folder, "ja")
    words = lxml.html.fromstring(officer.get("run").text).find("body").text_content()
    assert "想定「小さな地震" in words and "「題名・問い合わせ先」の画面で" in words
    assert not re.search(r"default|シナリオ|liqmap\.toml|\[publish\]|--\w", words), words


def test_what_the_app_says_in_place_of_a_message_names_one_that_exists():
    assert section("app.advice", "en").keys() <= section("findings", "en").keys()
    assert section("app.plainer", "en").keys() <= section("errors", "en").keys()
