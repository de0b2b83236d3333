"""What a landform's label means: a code or name that is known, or what the user maps it to."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pandas as pd

from liqmap.base.catalog import Catalog, Row
from liqmap.base.decoding import UNREADABLE
from liqmap.base.errors import UsageError
from liqmap.base.findings import Finding
from liqmap.base.typed_values import tidy

UNKNOWN = "unknown"
GSI_COARSE = "GSI_COARSE"  # the column in which a download keeps the codes of GSI's zoom 13
OWN_CLASSES = ("low", "possible", "high")
_ASCENDING = ("water", "low", UNKNOWN, "possible", "high")
_LEAST_LETTERS = 2  # of a name that is looked for inside a label, or completed from a damaged one


class LandformName(Row):
    landform: str
    name_ja: str
    name_en: str
    susceptibility: str


class LandformLabels(Row):
    landform: str
    gsi_codes: str = ""
    jshis_codes: str = ""
    gsi_coarse_codes: str = ""
    other_names: str = ""


def label_key(label: object) -> str:
    """10101, 10101.0 and "１０１０１" are one label, and so are 後背低地･湿地 and 後背低地・湿地."""
    text = "" if pd.isna(label) else re.sub(r"[\s_]", "", tidy(str(label)).lower())
    return re.sub(r"^0*(\d+?)(\.0+)?$", r"\1", re.sub("[、,/]", "・", text))


@dataclass(frozen=True)
class Vocabulary:
    """Each mapping leads from a `label_key` to a class of landforms.csv."""

    standard: dict[str, str]
    by_column: dict[str, dict[str, str]]  # small numbers, which are codes only under their own heading
    own: dict[str, str]
    ranks: dict[str, int]  # of each class: the more susceptible, the higher

    @classmethod
    def of(cls, catalog: Catalog, mapping: Mapping[str, str]) -> "Vocabulary":
        rows = catalog.rows("landforms", LandformName)
        standard = {
            label_key(n): row.landform for row in rows for n in (row.landform, row.name_ja, row.name_en)
        }
        ranks = {row.landform: _rank(row.susceptibility) for row in rows}
        labels = [row for row in catalog.rows("landform-labels", LandformLabels) if row.landform in ranks]
        for row in labels:
            standard |= dict.fromkeys(
                map(label_key, f"{row.gsi_codes} {row.other_names}".split()), row.landform
            )
        own: dict[str, str] = {}
        for label, target in mapping.items():
            if (landform := standard.get(label_key(target))) is None:
                raise UsageError("bad_mapping", label=label, target=target, known=", ".join(ranks))
            # Two spellings of one label may have been given different targets.
            own[label_key(label)] = max(landform, own.get(label_key(label), landform), key=ranks.__getitem__)
        by_column = {
            "JCODE": {code: row.landform for row in labels for code in row.jshis_codes.split()},
            GSI_COARSE: {code: row.landform for row in labels for code in row.gsi_coarse_codes.split()},
        }
        return cls(standard, by_column, own, ranks | {UNKNOWN: _rank(UNKNOWN)})

    def read(self, labels: pd.Series, column: str) -> pd.DataFrame:
        """Each `label`, its `key`, and its `landform`, which is missing where the label is not known."""
        known = self._built_in(column) | self.own
        keys = labels.map({text: label_key(text) for text in labels.unique()})
        known |= {
            key: self._completed(key) for key in keys.unique() if UNREADABLE in key and key not in known
        }
        return pd.DataFrame(
            {"label": labels, "key": keys, "landform": keys.map(known).replace(UNKNOWN, None)}
        )

    def is_assessed(self, landform: str) -> bool:
        return self.ranks[landform] > self.ranks[UNKNOWN]

    def doubts(self, reading: pd.DataFrame, column: str, source: str) -> Iterator[Finding]:
        """Labels that were mended, and those that take ground off the map against their own words."""
        for label, key, landform in reading.dropna().drop_duplicates("key").itertuples(index=False):
            details = {"label": label, "landform": landform}
            if key not in self.own and UNREADABLE in key:
                yield Finding(source, None, "warning", "landform_label_damaged", details)
            elif key not in self.own and landform == "low":
                yield Finding(source, None, "warning", "landform_label_low", details)
            elif key in self.own and not self.is_assessed(landform):
                usual = self._built_in(column).get(key) or self._named_in(key)
                if usual and self.is_assessed(usual):
                    yield Finding(source, None, "warning", "mapping_lowers", details | {"usual": usual})

    def _built_in(self, column: str) -> dict[str, str]:
        return self.standard | self.by_column.get(column.upper(), {})

    def _named_in(self, key: str) -> str | None:
        """The most susceptible landform whose name is part of the label."""
        names = (name for name in self.standard if len(name) >= _LEAST_LETTERS and not name.isascii())
        return max((self.standard[n] for n in names if n in key), key=self.ranks.__getitem__, default=None)

    def _completed(self, key: str) -> str:
        """The one landform that a label with damaged characters can be, unless that would screen it out."""
        parts = re.split(f"{UNREADABLE}+", key)
        pattern = re.compile(".{1,2}".join(map(re.escape, parts)))
        found = {landform for name, landform in self.standard.items() if pattern.fullmatch(name)}
        is_clear = len(found) == 1 and len("".join(parts)) >= _LEAST_LETTERS
        return landform if is_clear and self.is_assessed(landform := found.pop()) else UNKNOWN


def _rank(susceptibility: str) -> int:
    return _ASCENDING.index(susceptibility if susceptibility in _ASCENDING else UNKNOWN)
