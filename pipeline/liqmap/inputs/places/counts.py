"""Counts of people, households and buildings: which column holds the whole, and how it was typed."""

import re

import numpy as np
import pandas as pd

from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Report
from liqmap.base.typed_values import is_stand_in, tidy
from liqmap.inputs.layers import vectors
from liqmap.inputs.tables.columns import STACKED, as_text, headed, plain

_OF_A_PART = "(?<!男)女|男(?!女)|male|men|歳|才|外国|日本人|密度|増減|率|割合|当た?り|高齢|単身"
_WHOLE = "(合?計|総数|男女計|total)"
_COUNTED_AGAIN = r".*再掲.*|\(?(うち|内数|内、).*"
_WHOLE_AREA = "全(市|区|町|村|域|体).*|.*([市区町村県]|全域)"
_YEAR = "(調査|基準)?(年[次度]?|年月日?) 時点 year"
_SEXES = (
    "(人口)?\\(?男性?\\)?(人口)? (population)?(male|men)",
    "(人口)?\\(?女性?\\)?(人口)? (population)?(female|women)",
)
_MULTIPLES = {"百": 100, "千": 1000, "万": 10_000}
_MULTIPLE = re.compile(r"([百千万])(人|世帯|棟|戸)")
_POINTED_THOUSANDS = r"[1-9]\d{0,2}(\.\d{3})+"
_LEAST_FOR_A_FORMAT = 10
_TIMES_THE_OTHERS = 5


def count_columns(table: pd.DataFrame, pattern: str, is_of_people: bool = False) -> list[str]:
    """The column of the whole count, never one of a part. With no total of people, the men and the women."""
    if whole := headed(table, pattern, _OF_A_PART):
        return [whole]
    if is_of_people and all(sexes := [headed(table, sex, "歳|才|外国|日本人") for sex in _SEXES]):
        beside = list(table.columns)[list(table.columns).index(sexes[1]) + 1 :][:1]
        total = [c for c in beside if re.fullmatch(_WHOLE, plain(c.rpartition(STACKED)[2]))]
        return total or list(map(str, sexes))
    return []


def counted_once(layer: vectors.VectorLayer, counts: pd.Series, report: Report) -> pd.Series:
    """Whether each row counts. A table may give the same people again: as a part, a total or another year."""
    table, kept = layer.features[layer.columns], counts > 0
    places = pd.Series(layer.features.geometry.to_wkb(), table.index)
    if (year := headed(table, _YEAR)) and (as_text(table[year]).groupby(places).nunique() > 1).any():
        raise InputError("counts_of_several_years", path=layer.label, column=year)
    for column in table.select_dtypes(exclude="number"):
        cells = as_text(table[column])
        labels = {text: plain(text) for text in cells.unique() if not text.isascii() or text.isalpha()}

        def says(pattern: str, cells: pd.Series = cells, labels: dict[str, str] = labels) -> pd.Series:
            return cells.isin([text for text, label in labels.items() if re.fullmatch(pattern, label)])

        kept &= ~says(_COUNTED_AGAIN)
        if (is_sum := says(_WHOLE) & kept).any():
            # Where every place has its total, the other rows are parts, and may not be all of them.
            kept &= is_sum if places[kept].isin(places[is_sum]).all() else ~is_sum
        if (is_half := kept & (2 * counts == counts[kept].sum())).any() and kept.sum() > 2:
            kept &= ~(is_half & says(_WHOLE_AREA))
    if len(again := counts[~kept & (counts > 0)]):
        details = {"count": len(again), "people": f"{counts[kept].sum():,.0f}"}
        report(Finding(layer.label, None, "warning", "people_given_again", details))
    return kept | (counts == 0)


def read_counts(layer: vectors.VectorLayer, columns: list[str], report: Report) -> pd.Series:
    """The sum of these columns. A blank counts as 0, and so does what stands for a withheld count."""
    return pd.Series(sum(_counts(layer, column, report) for column in columns), layer.features.index)


def _counts(layer: vectors.VectorLayer, column: str, report: Report) -> np.ndarray:
    typed = layer.features[column]
    cells = (
        typed.astype(str)
        .fillna("")
        .map(tidy)
        .astype(str)
        .str.replace(r"(人|名|世帯|棟|戸)$|\s", "", regex=True)
    )
    of_all = [tidy(text) for _, text in layer.captions if "単位" in text]
    multiple = next(filter(None, map(_MULTIPLE.search, [column, *of_all])), None)
    if multiple is None and not pd.api.types.is_numeric_dtype(typed):
        _check_points(cells, layer, column)
    numbers = vectors.numbers_in(layer.features.assign(**{column: cells}), column, layer.label, report)
    if not (numbers >= 0).any():
        raise InputError("no_counts", path=layer.label, column=column)
    # 999 may be a true count, but hardly one that dwarfs all the others.
    nines = np.isin(numbers, [n for n in np.unique(numbers[numbers >= 999]) if is_stand_in(n)])
    others = numbers[~nines & (numbers > 0)]
    if len(others) and (nines := nines & (numbers > _TIMES_THE_OTHERS * others.max())).any():
        details = {"count": int(nines.sum()), "column": column, "text": cells[nines].iloc[0]}
        report(Finding(layer.label, None, "warning", "values_not_numbers", details))
        numbers = np.where(nines, 0, numbers)
    return np.where(np.isfinite(numbers), numbers.clip(0), 0) * (_MULTIPLES[multiple[1]] if multiple else 1)


def _check_points(cells: pd.Series, layer: vectors.VectorLayer, column: str) -> None:
    """1.250 may be 1,250. An estimate has fractions too, but then of other forms, or in every row."""
    pointed = cells[cells.str.contains(r"\d\.\d")]
    is_a_format = len(pointed) == (cells != "").sum() >= _LEAST_FOR_A_FORMAT
    if len(pointed) and pointed.str.fullmatch(_POINTED_THOUSANDS).all() and not is_a_format:
        raise InputError("count_with_point", path=layer.label, column=column, text=pointed.iloc[0])
