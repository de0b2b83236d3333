"""Expected levels are those of MLIT's national table and guide. Strips of 1 km run from west to east."""

import pytest

from liqmap.base.catalog import FOLDER
from mapping_steps import screened
from small_town import Town, box, write_features

# The natural landform of each strip, what was made on it, and its level.
STRIPS = [
    (10101, None, 5),  # mountain
    (10501, None, 4),  # fan
    (10502, None, 3),  # gentle fan
    (10701, None, 3),  # flood plain
    (10702, None, 2),  # coastal plain, which the screening does not tell from it
    (10504, None, 4),  # dune
    (10505, None, 3),  # sand bar
    (10703, None, 3),  # back marsh: high in the screening
    (10503, None, 2),  # levee: only possible in the screening
    (10704, None, 1),  # old channel
    (10701, 11006, 1),  # fill on lowland
    (10101, 11006, 2),  # filled valley
    (10701, 11001, 3),  # a cut does not weaken lowland
    (10806, None, 255),  # water
    (99999, None, 255),  # not understood
]


def strips(folder, sources=""):
    town = Town.build(folder, borings=0, sources=sources)
    features = [
        ({"code": code}, box(1000 * place, 0, 1000 * place + 1000, 1000))
        for place, (*codes, _) in enumerate(STRIPS)
        for code in filter(None, codes)
    ]
    write_features(folder / "landform.geojson", features)
    return town


@pytest.mark.usefixtures("without_paper")
class TestTendency:
    def test_each_code_has_its_level_with_no_boring_at_all(self, tmp_path):
        town = strips(tmp_path, 'liquefied_sites = "sites.geojson"')
        write_features(tmp_path / "sites.geojson", [({}, box(1200, 700, 1400, 900))])
        town.run()
        levels = [town.at("tendency", 1000 * place + 550, 450) for place in range(len(STRIPS))]
        assert levels == [level for *_, level in STRIPS]
        assert town.at("tendency", 5050, 450) == 1  # the dune's edge, beside the coastal plain
        assert town.at("tendency", 1350, 850) == 1  # it has liquefied before
        assert set(town.features("tendency")["class"]) == {1, 2, 3, 4, 5}

    def test_a_town_replaces_the_table(self, tmp_path):
        town = strips(tmp_path, 'tables = "tables"')
        (tmp_path / "tables").mkdir()
        table = (FOLDER / "tendency.csv").read_text(encoding="utf-8") + "back_marsh,１０７０３,1\n"
        (tmp_path / "tables" / "tendency.csv").write_text(table, encoding="cp932")
        assert screened(town).tendency.levels[5, 75] == 1


# In GSI's legend: 1 very strong, 2 strong, 3 fairly strong, 4 fairly weak, 5 weak.
GSI_LEGEND = {10301: 5, 10501: 4, 10503: 2, 10505: 3, 10701: 3, 10702: 2, 10703: 3, 10704: 1, 3040301: 1}
GSI_LEGEND |= {10802: 1, 10807: 1, 10904: 1, 11006: 1, 11008: 2}


def test_the_levels_are_those_of_gsis_legend(tmp_path):
    town = Town.build(tmp_path, borings=0)
    codes = [*GSI_LEGEND, 10504, 10601]  # and a hollow beside a dune
    write_features(
        tmp_path / "landform.geojson",
        [({"code": code}, box(500 * place, 0, 500 * place + 500, 500)) for place, code in enumerate(codes)],
    )
    levels = screened(town).tendency.levels
    row = levels[len(levels) // 2]
    row = row[row != 255]
    assert row[2::5].tolist() == [*GSI_LEGEND.values(), 4, 3] and row[-5] == 2
