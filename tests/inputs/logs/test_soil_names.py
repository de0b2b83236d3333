import pandas as pd
import pytest

from liqmap.base.catalog import Catalog
from liqmap.inputs.logs.soil_names import soil_reader

read = soil_reader(Catalog())

NAMES = {
    "sand": "シルト質砂|礫混り細砂|貝殻まじり中砂|砂(シルト質)|砂・シルト互層|粘土と砂の互層|シルト～細砂|"
    "盛土（砂）|強風化花崗岩(マサ土)|しらす|凝灰質砂|ｼﾙﾄ混じり砂|silty sand|SAND with gravel",
    "gravel": "砂礫|玉石・シルト混り砂礫|粘土質砂レキ|埋土・砕石|盛土(泥岩)|sandy gravel",
    "silt": "砂質シルト|砂 質 シルト|砂混じりｼﾙﾄ|シルト～粘土|盛土・砂質シルト|シルト質土|sandy silt",
    "clay": "礫混じり粘土|礫 混じり 粘土|砂利・礫混り粘性土|火山灰質粘性土|関東ローム|有機質粘土",
    "organic": "腐植土|高有機質土(腐植土)|砂混り有機質土|ピート",
    "rock": "砂岩|砂　岩|シルト岩|火山礫凝灰岩|砂岩頁岩互層|砂質泥岩|風化チャート|アスファルト",
    "unknown": "|不明|空 洞|その他|A",
}


@pytest.mark.parametrize(
    ("name", "soil"), [(name, soil) for soil in NAMES for name in NAMES[soil].split("|")]
)
def test_the_last_noun_is_the_soil(name, soil):
    assert (read(name).soil, read(name).material_assumed) == (soil, False)


@pytest.mark.parametrize(
    "name", ["盛土", "埋め土", "埋立土", "コンクリート片混り埋土", "盛土(アスファルト片混入)"]
)
def test_fill_of_unstated_material_is_sand_and_says_so(name):
    assert (read(name).soil, read(name).fill, read(name).material_assumed) == ("sand", True, True)


def test_modifiers_choose_the_group():
    groups = [read(name).group for name in ("砂", "シルト混り砂", "シルト質砂", "砂質シルト")]
    assert groups == ["sand", "sand_some_fines", "sand_much_fines", "silt_much_sand"]


@pytest.mark.parametrize(
    ("name", "like"),
    [
        ("砂質ロ－ム", "砂質ローム"),
        ("ピ-ト", "ピート"),
        ("非塑性シルト", "砂質シルト"),
        ("non-plastic silt", "砂質シルト"),
        ("沖積砂(洪積層の上)", "砂"),
        ("盛土(洪積砂)", "盛土(砂)"),
        ("粘土(砂混じり)", "砂混じり粘土"),
        ("シルト(貝殻混じり)", "シルト"),
        ("砂 安山岩礫混じり", "礫混じり砂"),
        ("細砂、粘土を挟む", "粘土混じり砂"),
        ("砂・砂混じりシルト互層", "砂"),
        ("礫混じり砂質シルト", "砂質シルト"),
        ("M", "シルト"),
        ("Ａｓ２", "砂"),
        ("MS", "中砂"),  # also the symbol of sandy silt, which is the safer of the two
        ("シルト質", ""),
        ("粘土質?", ""),
    ],
)
def test_names_that_mean_the_same(name, like):
    assert read(name) == read(like)


def test_a_name_may_give_the_age():
    assert [read(name).old for name in ("洪積砂質土", "沖積砂質土")] == [True, False]


def test_nearly_every_real_layer_gets_a_class(real_data):
    names = pd.read_csv(real_data / "soil-names.csv", keep_default_na=False)
    known = [read(name).soil != "unknown" for name in names["name"]]
    assert names["layers"][known].sum() / names["layers"].sum() >= 0.98
