"""Which releases are held for review."""

import json
import shutil

import pytest
from lxml import html

from small_town import Town, box, write_features

pytestmark = pytest.mark.usefixtures("without_web_map")
WEAK = "pga_gal = 80"


def reasons(outcome):
    return [reason.key.removeprefix("held.") for reason in outcome.held_because]


def rename_scenario(town, name):
    path = town.folder / "liqmap.toml"
    path.write_text(path.read_text().replace('name = "default"', f'name = "{name}"'))


def edit_counts(folder):
    manifest = json.loads((folder / "manifest.json").read_bytes())
    manifest["counts"]["borings"] = 10_000
    (folder / "manifest.json").write_text(json.dumps(manifest))


def test_vanished_logs_hold_the_release_until_it_is_forced(mapped, cli):
    good = mapped.current_id
    for number in range(10):
        mapped.log(f"B{number}").unlink()
    for _ in range(2):
        ran = cli("run", mapped.folder, "--workers", 1)
        assert ran.code == 3 and "10 of 24 logs have vanished" in ran.err and "--force" in ran.err
        assert f"liqmap rollback DIR {mapped.status['release']}" in ran.err
    assert mapped.current_id == good and mapped.status["outcome"] == "held"
    assert [release["state"] for release in cli("releases", mapped.folder, "--json").json["releases"]] == [
        "current",
        "held",
    ]
    assert mapped.run(force=True).release_id == mapped.current_id != good
    assert mapped.run().status == "unchanged"


def test_an_unmounted_drive_is_held_and_mends_itself(mapped, tmp_path):
    good, model = mapped.current_id, (mapped.folder / "model.json").read_bytes()
    shutil.move(mapped.folder / "logs", tmp_path / "away")
    assert mapped.run(refit=True).status == "held"
    assert (mapped.folder / "model.json").read_bytes() == model
    shutil.move(tmp_path / "away", mapped.folder / "logs")
    assert mapped.run().status == "unchanged" and mapped.current_id == good


def test_a_large_change_of_class_is_held(mapped):
    mapped.configure(scenario="pga_gal = 80")
    assert [reason.key for reason in mapped.run().held_because] == ["held.area_changed"]
    mapped.configure(tables="[review]\nmost_changed_share = 1", scenario="pga_gal = 81")
    assert mapped.run().status == "published"


def test_ground_that_stays_unassessed_does_not_dilute_a_change(tmp_path):
    """The borings reach about 20 km² of a plain of 200 km²."""
    town = Town.build(tmp_path / "town", borings=12)
    write_features(town.folder / "landform.geojson", [({"code": 10701}, box(0, 0, 20_000, 10_000))])
    town.run()
    town.configure(scenario=WEAK)
    assert reasons(town.run()) == ["area_changed"]


def test_hills_do_not_dilute_a_change(tmp_path):
    town = Town.build(tmp_path / "town", borings=0)
    plain, hills = ({"code": 10701}, box(0, 0, 1000, 1000)), ({"code": 10101}, box(1000, 0, 9000, 1000))
    write_features(town.folder / "landform.geojson", [plain, hills])
    town.add("B", 500, 500, n_value=3)
    town.run()
    town.configure(scenario=WEAK)
    assert "100% of the area" in town.run().held_because[0].message()


def test_one_log_does_not_hold_a_map_that_has_few(tmp_path):
    town = Town.build(tmp_path / "town", borings=0)
    for name, east_m in (("west", 2000), ("east", 9000)):
        town.add(name, east_m, 1500, n_value=3)
    town.run()
    before = town.at("default/hazard", 9000, 1500)
    town.add("east", 9000, 1500, n_value=30)
    assert town.run().status == "published" and town.at("default/hazard", 9000, 1500) < before


def test_raising_the_limit_ends_a_hold(mapped):
    mapped.configure(scenario=WEAK)
    held = mapped.run().release_id
    assert mapped.run().release_id == held
    mapped.configure(tables="[review]\nmost_changed_share = 1", scenario=WEAK)
    assert mapped.run().status == "published"


@pytest.mark.parametrize(
    "damage",
    [
        lambda folder: (folder / "default" / "hazard.tif").unlink(),
        lambda folder: (folder / "default" / "borings.parquet").write_bytes(b""),
        lambda folder: (folder / "manifest.json").write_text("{"),
        lambda folder: (folder / "manifest.json").write_text('{"format_version": 1}'),
        edit_counts,
        shutil.rmtree,
    ],
    ids=["raster", "borings", "cut manifest", "hollow manifest", "edited manifest", "folder"],
)
def test_a_run_that_cannot_compare_is_held(mapped, cli, damage):
    first = mapped.current.resolve()
    damage(first)
    for path in mapped.log("").parent.iterdir():
        path.unlink()
    for _ in range(2):
        ran = cli("run", mapped.folder, "--workers", 1)
        assert ran.code == 3 and f"could not be compared with release {first.name}" in ran.err
    page = (mapped.run().folder / "changes.html").read_text(encoding="utf-8")
    assert "could not be compared" in page and "first release" not in page
    assert mapped.current.resolve().name == mapped.status["current"] == first.name
    assert mapped.run(force=True).status == "published" and mapped.is_whole()


def test_a_hold_for_damage_ends_when_the_file_is_restored(mapped):
    path = mapped.current / "default" / "hazard.tif"
    whole = path.read_bytes()
    path.unlink()
    mapped.add("new", 2000, 1000)
    assert reasons(mapped.run()) == ["cannot_compare"]
    path.write_bytes(whole)
    assert mapped.run().status == "published"


def test_a_renamed_scenario_is_compared_with_what_it_was(mapped, cli):
    rename_scenario(mapped, "same")
    assert mapped.run().status == "published"
    mapped.configure(scenario=WEAK)
    rename_scenario(mapped, "weak")
    held = mapped.run()
    assert reasons(held) == ["area_changed"] and "same → weak" in held.held_because[0].message()
    changes = cli("diff", mapped.folder, "current", held.release_id, "--json").json
    assert changes["scenarios"]["weak"]["changed_cells"] > 100


def test_a_new_first_scenario_is_compared_with_the_old_first(mapped):
    mapped.configure(scenario=f'{WEAK}\n[[scenario]]\nname = "kept"\nmethod = "jra2017"\npga_gal = 300')
    rename_scenario(mapped, "weak")
    assert reasons(mapped.run()) == ["area_changed"]


def test_a_map_that_loses_most_of_its_land_is_held(mapped):
    write_features(mapped.folder / "corner.geojson", [({}, box(1000, 0, 3000, 3000))])
    mapped.configure(sources='boundary = "corner.geojson"')
    assert "area_changed" in reasons(mapped.run())


def test_the_page_of_a_held_release_names_the_setting_and_how_to_accept_it(mapped, cli):
    mapped.configure(scenario="pga_gal = 60")
    held = mapped.run()
    page = html.fromstring((held.folder / "changes.html").read_text(encoding="utf-8"))
    assert [cell.text.strip() for cell in page.xpath("//tr[th='scenario[1].pga_gal']/td")] == [
        "300.0",
        "60.0",
    ]
    assert (
        f"liqmap rollback DIR {held.release_id}" in page.text_content() and "-0.00" not in page.text_content()
    )


def test_the_operator_is_told_of_a_new_log_that_is_far_safer_than_expected(mapped, cli):
    mapped.add("slip", 1500, 1500, n_value=45)
    assert "logs/slip.csv. See changes.html" in cli("run", mapped.folder, "--workers", 1).err


def test_a_small_town_may_lose_a_log_or_two_but_not_its_last(tmp_path, without_paper):
    town = Town.build(tmp_path, borings=3, tables="[review]\nmost_changed_share = 1")
    town.run()
    town.log("B0").unlink()
    assert town.run().status == "published"
    for name in ("B1", "B2"):
        town.log(name).unlink()
    assert reasons(town.run()) == ["logs_removed"]


ANOTHER_SCENARIO = 'pga_gal = 300\n[[scenario]]\nname = "weak"\nmethod = "jra2017"\npga_gal = 150'


@pytest.mark.parametrize(
    "harmless",
    [
        {"tables": "[publish]\npublic_edition = true\ncontact = 'Office'"},
        {},
        {"tables": "[publish]\npublic_edition = true", "scenario": ANOTHER_SCENARIO},
        {"scenario": 'pga_gal = 300\ntitle = "renamed"'},
    ],
    ids=["a contact", "the public edition off", "another scenario", "another name"],
)
def test_a_withdrawn_map_with_a_public_edition_is_held_after_a_harmless_change(town, cli, harmless):
    town.configure(tables="[publish]\npublic_edition = true")
    town.run()
    town.add("wrong", 2000, 1000, n_value=45)
    withdrawn = town.run().release_id
    assert cli("rollback", town.folder).code == 0
    town.configure(**harmless)
    if "renamed" in (text := (town.folder / "liqmap.toml").read_text()):
        (town.folder / "liqmap.toml").write_text(text.replace('"default"', '"other"'))
    outcome = town.run()
    assert outcome.status == "held" and outcome.held_because[0].details == {"id": withdrawn}


def test_a_rollback_over_several_releases_withdraws_them_all(mapped, cli):
    good = mapped.current_id
    for name, east_m in (("wrong", 2000), ("worse", 4000)):
        mapped.add(name, east_m, 1000, n_value=45)
        assert mapped.run().status == "published"
    assert cli("rollback", mapped.folder, good).code == 0
    listed = cli("releases", mapped.folder, "--json").json["releases"]
    assert [release["state"] for release in listed] == ["current", "withdrawn", "withdrawn"]
    mapped.log("worse").unlink()
    mapped.configure(tables="[publish]\ncontact = 'Office'")
    assert mapped.run().held_because[0].details == {"id": listed[1]["id"]}
