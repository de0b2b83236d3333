"""A place is offered only where its list says that it takes everyone and serves in an earthquake."""

import pytest

from liqmap.inputs.places.shelters import read_shelters

NO, WELFARE = "other_disaster", "welfare"


def read(tmp_path, text, name="list.csv"):
    """Each line gets a name and a position in front, unless it is a caption, which starts with =."""
    lines, has_header = [], False
    for line in text.split("|"):
        if not line.startswith("="):
            line, has_header = ("甲,36.06,136.2," if has_header else "名称,緯度,経度,") + line, True
        lines.append(line.removeprefix("="))
    (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    findings = []
    rows = read_shelters(tmp_path / name, (136, 36, 137, 37), findings.append)
    return rows["kind"].tolist(), findings


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("共通ID,受入対象者|E1832200001111,|E1832200002121,", ["shelter", WELFARE]),
        (
            "受入対象者(指定福祉避難所のみ)|要配慮者|地区の住民|住民のうち高齢者",
            [WELFARE, "shelter", WELFARE],
        ),
        ("種別|福祉避難所||指定避難所|", [WELFARE, WELFARE, "shelter", "shelter"]),
        ("分類|指定避難所|給水所|一時避難場所", ["shelter", NO, "site"]),
        ("震災時,風水害時|○,○|×,○|△,○|○(使用不可),○|,○", ["site", NO, NO, NO, NO]),
        ("種別,地震|避難所,○|避難所,", ["shelter", NO]),
        ("地震・津波,洪水|○,|,○", ["site", NO]),
        (
            "対象災害|洪水・地震|洪水(地震を除く)|地震以外|風水害|地震(津波を除く)",
            ["shelter", NO, NO, NO, "shelter"],
        ),
        ("対象災害|全て|洪水以外|地震・津波を除く|要確認", ["shelter", "shelter", NO, NO]),
        (
            "備考|地震時は使用不可|福祉避難所|福祉避難所を併設|R5.3閉鎖|洪水時は2階以上",
            [NO, WELFARE, "shelter", NO, "shelter"],
        ),
        ("=洪水時の避難場所一覧|備考|", [NO]),
        ("=洪水・土砂災害ハザードマップ|地震|○", ["site"]),
        ("=避難所一覧(福祉避難所を除く)|備考|", ["shelter"]),
        ("備考|=【指定避難所】||=【福祉避難所】|", ["shelter", WELFARE]),
        ("指定避難所,指定緊急避難場所|○,○|,○|×,×", ["site", "shelter", "site", NO]),
        (
            "disaster_type_flood,disaster_type_earthquake,overlap_with_shelter|1,1,1|1,,",
            ["site", "shelter", NO],
        ),
        ("Category,Earthquake|Shelter,yes|Welfare shelter,yes|Shelter,no", ["shelter", WELFARE, NO]),
    ],
)
def test_what_a_list_says_decides(tmp_path, text, kinds):
    assert read(tmp_path, text)[0] == kinds


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("town-sites.csv", "ジャンル1,サブジャンル1|防災,指定避難所", "shelter"),
        ("suzusiteishelter.csv", "備考|", "shelter"),
        ("福祉避難所.csv", "備考|", WELFARE),
        ("福祉課_避難所.csv", "備考|", "shelter"),
        ("津波避難ビル.csv", "備考|", NO),
    ],
)
def test_a_files_name_counts_only_where_no_column_speaks(tmp_path, name, text, kind):
    assert read(tmp_path, text, name)[0] == [kind]


def test_each_verdict_is_told_with_its_evidence(tmp_path):
    _, findings = read(tmp_path, "種別,地震|避難所,○|福祉避難所,○|避難所,×|避難所,要確認")
    told = {finding.code: finding.message() + finding.message("ja") for finding in findings}
    assert "種別 = “福祉避難所”" in told["taken_as_welfare"]
    assert "地震 = “×”" in told["taken_as_other_disaster"]
    assert "地震 = “要確認”" in told["shelter_mark_unknown"]


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("使用できない災害|地震|洪水|", [NO, "shelter", "shelter"]),
        ("地震時使用不可|○|", [NO, "shelter"]),
        ("地震(可・不可)|可|不可", ["site", NO]),
        ("地震|○(校庭のみ)|○(要確認)|○(耐震工事中)", ["site", NO, NO]),
        ("洪,地,津|○,○,○|○,×,○", ["site", NO]),
        ("地震(震度5強以上)|○|×", ["site", NO]),
        ("地震時受入|可|不可", ["site", NO]),
        ("地震時収容人数|100|0", ["shelter", NO]),
        ("耐震性,使用可否,廃止年月日|有,可,|無,可,|有,不可,|有,可,R5.3.31", ["shelter", NO, NO, NO]),
        ("指定避難所|○|×|", ["shelter", NO, NO]),
        ("=避難所一覧|指定緊急避難場所|×", ["shelter"]),
        ("種別|指定避難所(休止中)|ペット避難所|避難所・一時滞在施設", [NO, NO, "shelter"]),
        ("施設種別|特別養護老人ホーム|小学校", [NO, "shelter"]),
        ("対象|要配慮者|高齢者|一般", [WELFARE, NO, "shelter"]),
        ("備考|要配慮者のみ|入所者に限る|障害者用トイレあり", [WELFARE, WELFARE, "shelter"]),
        ("備考|風水害時に開設|改修工事のため使用不可|洪水時は使用不可", [NO, NO, "shelter"]),
        ("=要配慮者利用施設一覧|備考|", [NO]),
        ("地震|○|○※|●|=※は福祉避難所|=凡例 ○:使用可 ●:使用不可", ["site", WELFARE, NO]),
    ],
)
def test_a_no_is_heard_wherever_it_stands(tmp_path, text, kinds):
    assert read(tmp_path, text)[0] == kinds


def test_a_care_home_is_offered_only_if_its_own_row_says_so(tmp_path):
    home = "=特別養護老人ホーム甲,36.06,136.2,"
    assert read(tmp_path, f"=避難所一覧|備考|{home}")[0] == [NO]
    assert read(tmp_path, f"共通ID|{home}E1832200001111", "避難所.csv")[0] == ["shelter"]


@pytest.mark.parametrize(
    ("text", "is_assumed"),
    [("備考|", True), ("種別|避難場所", True), ("種別|指定避難所", False), ("地震|○", False)],
)
def test_the_officer_is_warned_of_what_is_offered_on_their_word_alone(tmp_path, text, is_assumed):
    assert ("shelters_assumed" in [finding.code for finding in read(tmp_path, text)[1]]) == is_assumed
