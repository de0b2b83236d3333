import pytest
from openpyxl import load_workbook

from liqmap.inputs.logs.table.template import write_template
from log_files import codes, take_in, values


@pytest.mark.parametrize("language", ["ja", "en"])
def test_the_template_reads_back_when_filled_in(tmp_path, language):
    path = tmp_path / "borings.xlsx"
    write_template(path, language)
    assert "no_rows" in codes(take_in(path))
    book = load_workbook(path)
    book.worksheets[0].append(["1-2", 136.2, 36.1, 5.2, 1.5, 8, "細砂", 3.3, "50/12", 12, "NP", 0.2, 18])
    book.save(path)
    intake = take_in(path)
    logs = intake.logs
    assert values(logs.borings, "id", "lon", "lat", "elevation_m") == [("1-2", 136.2, 36.1, 5.2)]
    assert values(logs.water, "depth_m") == [(1.5,)]
    assert values(logs.layers, "bottom_m", "soil", "unit_weight_kn_m3") == [(8, "sand", 18)]
    assert values(logs.tests, "depth_m", "n_value") == [(3.3, 125)]
    assert values(logs.samples, "fines_pct", "plasticity_index", "d50_mm") == [(12, 0, 0.2)]
    assert codes(intake) == ["sheets_skipped"]


@pytest.mark.parametrize("language", ["ja", "en"])
def test_the_example_is_a_clean_log_once_it_is_copied_into_the_table(tmp_path, language):
    write_template(path := tmp_path / "borings.xlsx", language)
    book = load_workbook(path)
    for row in book.worksheets[2].iter_rows(min_row=2, values_only=True):
        book.worksheets[0].append(row)
    book.save(path)
    intake = take_in(path)
    assert intake.logs.layers["soil"].tolist() == ["sand", "sand", "organic", "clay", "gravel"]
    assert (len(intake.logs.tests), codes(intake)) == (9, ["sheets_skipped"])


@pytest.mark.parametrize("language", ["ja", "en"])
def test_each_column_has_advice_within_the_limits_of_excel(tmp_path, language):
    write_template(path := tmp_path / "borings.xlsx", language)
    checks = load_workbook(path).worksheets[0].data_validations.dataValidation
    assert [str(check.sqref)[0] for check in checks] == list("ABCDEFGHIJKLM")
    assert all(
        len(c.promptTitle) <= 32 and len(c.prompt) <= 255 and len(c.formula1 or "") <= 255 for c in checks
    )
    assert "<=10)" in checks[4].formula1
