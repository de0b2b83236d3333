"""Stand-ins, other ways to give depths, and tables that only look like a slip."""

import pytest

from log_files import codes, read_files

HEADER = "孔名,経度,緯度,地下水位,下端深度,土質名,深度,N値,細粒分含有率\n"


def read(tmp_path, *rows, ending="\n"):
    return read_files(tmp_path, {"a.csv": HEADER + "\n".join(rows) + ending})


def test_a_stand_in_for_the_last_bottom_ends_the_log_at_its_last_test(tmp_path):
    intake = read(tmp_path, "A,136.2,36.1,1m5cm,2,粘土,1.3,4,99.9", "A,136.2,36.1,,999,砂,5.3,7,99.9")
    assert intake.logs.layers["bottom_m"].tolist() == [2, 5.3]
    assert intake.logs.water["depth_m"].tolist() == [1.05]
    assert intake.logs.samples["fines_pct"].dropna().tolist() == [99.9]  # of the clay
    assert sorted(codes(intake)) == ["fines_stand_in", "stand_in"]


@pytest.mark.parametrize("step", [0, 0.001])
def test_borings_of_one_test_each_are_not_one_dragged_hole(tmp_path, step):
    depths_m = [4.2, 7.0, 9.5, 3.1, 3.4, 8.0, 6.2]
    rows = [f"B-{n},{136.2 + step * n},36.1,1.5,20,砂,{depth_m},8," for n, depth_m in enumerate(depths_m)]
    assert len(read(tmp_path, *rows).logs) == len(depths_m)


def test_a_cut_costs_only_the_last_boring(tmp_path):
    rows = ["A,136.2,36.1,1,8,砂,5.3,4,", "B,136.3,36.1,1,3,粘土,1.3,4,", "B,136.3,36.1,1,20,粘土"]
    intake = read(tmp_path, *rows, ending="")
    assert (intake.logs.borings["name"].tolist(), codes(intake)) == (["A"], ["table_cut_short"])


@pytest.mark.parametrize("void", ["999", "99.9"])
def test_a_cones_void_is_no_friction(tmp_path, void):
    rows = [f"C,136.2,36.1,{n / 10},5,{void if 20 <= n < 30 else 30 + n}" for n in range(1, 60)]
    intake = read_files(tmp_path, {"a.csv": "\n".join(["boring,lon,lat,depth_m,qc_mpa,fs_kpa", *rows])})
    assert intake.logs.tests["fs_kpa"].isna().sum() == 10
    assert "cone_friction_missing" in codes(intake)


@pytest.mark.parametrize(
    ("n_values", "code"), [((30, 30, 30), "n_all_the_same"), ((121, 122, 132), "n_beyond_a_test")]
)
def test_a_firm_column_of_n_is_kept_with_a_warning(tmp_path, n_values, code):
    intake = read(tmp_path, *(f"A,136.2,36.1,1,8,砂,{z + 2.3},{n}," for z, n in enumerate(n_values)))
    assert (intake.logs.tests["n_value"].tolist(), codes(intake)) == (list(n_values), [code])
