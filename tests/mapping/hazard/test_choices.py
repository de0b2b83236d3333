import pytest

from small_town import Town

CENTRAL = '[ground]\nassumptions = "central"'
OTHERS = {
    ("motion", "type2"): 'intensity = "5+"\nmotion = "type2"',
    ("intensity_at", "middle"): 'intensity = "5+"\nintensity_at = "middle"',
    ("intensity_conversion", "kawasumi"): 'intensity = "5+"\nintensity_conversion = "kawasumi"',
    ("water_higher", 1): 'intensity = "5+"\nwater_rise_m = 1',
}


def test_the_estimated_areas_are_near_those_of_a_map_made_with_that_choice(tmp_path, without_paper):
    more = "".join(
        f'\n[[scenario]]\nname = "{key}"\nmethod = "jra2017"\n{keys}' for (key, _), keys in OTHERS.items()
    )
    town = Town.build(tmp_path, borings=40, tables=CENTRAL, scenario='intensity = "5+"' + more)
    town.run()
    scenarios = town.json("manifest.json")["scenarios"]
    estimated = {(row["key"], row["value"]): row["area_km2"] for row in scenarios["default"]["alternatives"]}
    for key, value in OTHERS:
        areas = scenarios[key]["area_km2"]
        assert areas != scenarios["default"]["area_km2"]
        mapped = [areas["1"] + areas["2"], areas["3"], areas["4"]]
        assert estimated[key, value] == pytest.approx(mapped, abs=0.08 * sum(mapped))
    assert {row["choice"] for row in scenarios["default"]["alternatives"]} == {
        *("earthquake", "conversion", "fines", "water", "short_holes")
    }
    assert "What the areas owe to each choice" in (town.current / "report.html").read_text(encoding="utf-8")


def test_the_report_leads_with_the_share_of_the_assessed_land(tmp_path, without_paper):
    town = Town.build(tmp_path, borings=0, scenario="pga_gal = 500")
    town.add("loose", 2500, 1500, n_value=2)
    town.run()
    assert town.json("manifest.json")["scenarios"]["default"]["area_km2"]["6"] > 30
    assert "that were assessed, the hazard is high on 100%" in (town.current / "report.html").read_text(
        "utf-8"
    )


@pytest.mark.parametrize(("pga_gal", "is_marked"), [(350, True), (360, False)])
def test_a_placeholder_is_marked_until_its_strength_is_chosen(tmp_path, without_paper, pga_gal, is_marked):
    town = Town.build(tmp_path, borings=3, scenario=f"pga_gal = {pga_gal}\nplaceholder = true")
    town.run()
    assert ("placeholder_earthquake" in set(town.findings()["code"])) == is_marked
    files = (
        "report.html",
        "areas.csv",
        "layers.gpkg",
        "default/hazard.geojson",
        "default/pl.tif",
    )
    for name in files:
        assert (b"is a placeholder" in (town.current / name).read_bytes()) == is_marked, name
