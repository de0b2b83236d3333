"""The templates' words. Where a message speaks of keys and flags, these speak of screens and buttons."""

import re
from contextlib import suppress
from datetime import datetime
from typing import Any

from liqmap.api.editions import Edition
from liqmap.app.forms.fields import single_faults
from liqmap.app.pages import language
from liqmap.base.errors import LiqmapError
from liqmap.base.messages import say, term

_FLAG = re.compile(r"(?:`liqmap run )?--(refit|full)`?")
_SCENARIO = re.compile(r"(シナリオ|想定|[Ss]cenario ) ?([A-Za-z\d_-]+)")


def _text(key: str, /, **details: object) -> str:
    return say(f"app.{key}", language(), **details)


def _explain(error: LiqmapError, label: str = "") -> str:
    """An error in the officer's terms: a field's label in place of its key, and no word of commands."""
    lines = []
    for fault in single_faults(error):
        key = str(fault.details.get("key", "")).removeprefix("sources.").partition("[")[0]
        shown = label or term(f"app.data.names.{key}", language(), "")
        details = fault.details | ({"key": shown} if key and shown else {})
        line = LiqmapError(fault.code, **details).message(language())
        if shown or not key:  # a key that no screen offers must be mended in the file
            with suppress(KeyError):
                line = _text(f"plainer.{fault.code}", **details)
        lines.append(line)
    return "\n".join(lines)


def _advice(code: str) -> str:
    """What to do about a finding: on these screens, where they can do it."""
    return term(f"app.advice.{code}", language(), "") or term(f"findings.{code}.fix", language(), "")


def _reworded(text: str, edition: Edition | None = None) -> str:
    """A remark of a run, with buttons in place of flags and a scenario's heading in place of its name."""
    scenarios = edition.manifest.scenarios if edition and edition.manifest else {}

    def button(flag: re.Match[str]) -> str:
        return _text("quoted", text=_text(f"run.kinds.{flag[1]}"))

    def heading(named: re.Match[str]) -> str:
        word, name = named.groups()
        return word + _text("quoted", text=scenarios[name].heading) if name in scenarios else named[0]

    text = _SCENARIO.sub(heading, _FLAG.sub(button, text.removeprefix("liqmap.toml: ")))
    return re.sub(r" ?(「.*?」) ?", r"\1", text.replace("シナリオ", "想定"))


def _when(time: datetime) -> str:
    return _text("when", year=time.year, month=time.month, day=time.day, clock=f"{time:%H:%M:%S}")


FOR_TEMPLATES: dict[str, Any] = {
    "t": _text,
    "say": lambda key, /, **details: say(key, language(), **details),
    "term": lambda key, fallback="": term(key, language(), fallback),
    "explain": _explain,
    "advice": _advice,
    "reworded": _reworded,
    "when": _when,
}
