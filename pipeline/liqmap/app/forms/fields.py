"""What a form sends, and its faults by field."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from liqmap.base.errors import Faults, LiqmapError


@dataclass(frozen=True)
class Typed:
    """Only what the officer changed is written, so an edit made elsewhere since the page was shown stays."""

    now: Mapping[str, str]
    shown: Mapping[str, str]

    def __getitem__(self, name: str) -> str:
        return _plain(self.now.get(name, ""))

    def changed(self, *names: str) -> bool:
        return any(name in self.now and self[name] != _plain(self.shown.get(name, "")) for name in names)


class FieldErrors(Exception):  # noqa: N818 (there may be several)
    """A form is refused, with a fault for each of some fields. Nothing was written."""

    def __init__(self, by_field: Mapping[str, LiqmapError]) -> None:
        super().__init__(*by_field)
        self.by_field = by_field


def single_faults(error: LiqmapError) -> Iterator[LiqmapError]:
    faults = error.details.get("faults")
    yield from faults.errors if isinstance(faults, Faults) else [error]


def _plain(text: str) -> str:
    return text.replace("\r\n", "\n").strip()
