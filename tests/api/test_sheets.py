"""`liqmap sheet` says what the map says."""

import numpy as np
import openpyxl
import pytest

from small_town import Town


def pl_on_sheet(cli, town, out, *arguments):
    ran = cli("sheet", town.folder, "B3", "--out", out, *arguments)
    assert ran.code == 0, ran.err
    (book,) = out.glob("*.xlsx")
    return next(row[2].value for row in openpyxl.load_workbook(book)["boring"] if row[0].value == "pl")


def pl_on_map(town):
    return town.features("default/borings").set_index("id").loc["B3", "pl"]


def test_a_sheet_is_of_the_release_whatever_has_changed_since(cli, tmp_path, without_paper, monkeypatch):
    too_many, out = "[publish]\nmost_sheets = 3", tmp_path / "sheets"
    town = Town.build(tmp_path / "town", borings=4, tables=too_many)
    before_any_run = pl_on_sheet(cli, town, out)
    first, mapped = town.run().release_id, pl_on_map(town)
    assert before_any_run == pytest.approx(mapped) and mapped > 5
    assert not (town.current / "default" / "sheets").exists()

    town.add("B3", 2000, 1000, n_value=50)
    town.configure(tables=too_many, scenario="pga_gal = 200")
    assert pl_on_sheet(cli, town, out) == pytest.approx(mapped)
    assert f"{mapped:.3f}" in next(out.glob("*.html")).read_text(encoding="utf-8")
    town.run(force=True)
    town.log("B3").unlink()
    assert pl_on_sheet(cli, town, out) == pl_on_map(town) == 0
    assert pl_on_sheet(cli, town, out, "--release", first) == pytest.approx(mapped)

    # A later version of liqmap that computes otherwise must not pass its sheet off as the map's.
    monkeypatch.setattr("liqmap.geotech.indices.potential.severity", lambda fl: np.fmax(2 - fl, 0))
    ran = cli("sheet", town.folder, "B3", "--release", first, "--out", tmp_path / "later")
    assert ran.code == 1 and "would not agree" in ran.err and not list(tmp_path.glob("later/*"))


def test_a_sheet_on_demand_is_the_one_that_the_release_holds(cli, published, tmp_path):
    for scenario in ("default", "homes"):
        ran = cli("sheet", published.folder, "valley", "--scenario", scenario, "--out", tmp_path / scenario)
        (page,) = (tmp_path / scenario).glob("*.html")
        own = published.current / scenario / "sheets" / page.name
        made, held = (path.read_text(encoding="utf-8").partition("<h1")[2] for path in (page, own))
        assert ran.code == 0 and made and made == held
