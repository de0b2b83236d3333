"""Findings: what was set aside, assumed or noticed about an input, and why."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from liqmap.base.messages import Language, say

Level = Literal["info", "warning", "error"]
LEVELS_WORST_FIRST: tuple[Level, ...] = ("error", "warning", "info")
PROJECT_FILE = "liqmap.toml"  # and so the source of a finding about a setting


@dataclass(frozen=True, slots=True)
class Finding:
    """One remark on one input. At level ``error`` the log or file was set aside."""

    source: str
    boring: str | None
    level: Level
    code: str
    details: Mapping[str, object] = field(default_factory=dict)

    def message(self, language: Language = "en") -> str:
        """What was found, after the rows of the table in which it was found."""
        text = say(f"findings.{self.code}.text", language, **self.details)
        rows = self.details.get("in_rows")
        return say("places.in_rows", language, rows=rows, text=text) if rows else text

    def advice(self, language: Language = "en") -> str:
        """What to do about it."""
        return say(f"findings.{self.code}.fix", language)

    def explain(self, language: Language) -> str:
        return f"{self.message(language)} {self.advice(language)}"

    def to_dict(self, language: Language = "en") -> dict[str, str | None]:
        """The finding as it appears in JSON output and in findings.csv."""
        return {
            "source": self.source,
            "boring": self.boring,
            "level": self.level,
            "code": self.code,
            "message": self.message(language),
            "advice": self.advice(language),
        }


class SetAside(Exception):  # noqa: N818 (an outcome of reading, not an error of the run)
    """Raised by a reader to give up on one log or file. It becomes a finding at level ``error``."""

    def __init__(self, code: str, /, **details: object) -> None:
        super().__init__(code)
        self.code = code
        self.details = details

    def finding(self, source: str, boring: str | None = None) -> Finding:
        return Finding(source, boring, "error", self.code, self.details)


def in_order(findings: Iterable[Finding]) -> list[Finding]:
    """Worst first, then by file, without repeats: the same list however the work was divided."""
    unique = {
        (LEVELS_WORST_FIRST.index(f.level), f.source, f.boring or "", f.code, repr(f.details)): f
        for f in findings
    }
    return [unique[key] for key in sorted(unique)]


def by_cause(findings: Iterable[Finding]) -> list[list[Finding]]:
    """Grouped by level and code: the worst level first, and in it the commonest cause."""
    groups: dict[tuple[Level, str], list[Finding]] = {}
    for finding in findings:
        groups.setdefault((finding.level, finding.code), []).append(finding)
    return sorted(groups.values(), key=lambda g: (LEVELS_WORST_FIRST.index(g[0].level), -len(g), g[0].code))


def of_each_boring(findings: Iterable[Finding]) -> defaultdict[str | None, list[Finding]]:
    groups: defaultdict[str | None, list[Finding]] = defaultdict(list)
    for finding in findings:
        groups[finding.boring].append(finding)
    return groups


def count_set_aside(findings: Iterable[Finding]) -> int:
    return len({(finding.source, finding.boring) for finding in findings if finding.level == "error"})


def listed(numbers: Iterable[float], most: int = 6) -> str:
    """Depths or row numbers for a message, such as ``"1.3, 2.3, …"``."""
    texts = [f"{round(float(number), 3):.7g}" for number in numbers]
    return ", ".join([*texts[:most], "…"] if len(texts) > most else texts)


Report = Callable[[Finding], None]


def unreported(finding: Finding) -> None:
    """The `Report` of a caller that has no use for findings."""
