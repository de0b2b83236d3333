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
