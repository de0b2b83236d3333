"""The terminal's language and streams. Results go to standard output, all else to standard error."""

import codecs
import io
import json
import logging
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from liqmap.base.messages import Language, say, system_language

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_NUMBER = re.compile(r"–|\(?[-+>]?[\d,.]+\)?")
_SPELL_OUT = "liqmap.spell_out"
_PLAIN = {
    "≤": "<=", "≥": ">=", "≈": "~", "–": "-", "—": "-", "−": "-", "→": "->", "′": "'", "″": '"', "·": ".",
    "µ": "u", "\ufffd": "?",
}  # fmt: skip
_chosen: dict[str, Language] = {}


def start() -> None:
    _chosen.clear()
    codecs.register_error(_SPELL_OUT, _spell_out)
    logging.getLogger("liqmap").addHandler(logging.NullHandler())
    # The nightly task runs under pythonw.exe, which has no window and so no streams.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL_OUT)


def choose(source: str, language: Language | None) -> None:
    if language:
        _chosen[source] = language


def language() -> Language:
    """`--lang`, then the project's language, then the system's."""
    return _chosen.get("option") or _chosen.get("project") or system_language()


def asked_language() -> Language | None:
    return _chosen.get("option")


def page_language() -> Language:
    """Maps and sheets are in Japanese unless another language is asked for."""
    return _chosen.get("option") or _chosen.get("project") or "ja"


def follow_project(folder: Path) -> None:
    from liqmap.api.project.keys import stated_language

    choose("project", stated_language(folder))


def text(key: str, /, **details: object) -> str:
    return say(f"terminal.{key}", language(), **details)


def show(line: str = "") -> None:
    print(_printable(line))


def warn(line: str) -> None:
    print(_printable(line), file=sys.stderr)


def show_json(content: object) -> None:
    """Escaped to ASCII unless the stream is UTF-8, so that no console's code page can damage it."""
    print(json.dumps(content, ensure_ascii=(sys.stdout.encoding or "").lower() != "utf-8", allow_nan=False))


def show_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Columns of numbers are set to the right. Nothing is cut, so that an id can be copied."""
    from rich.cells import cell_len

    def as_shown(cell: str) -> str:
        encoding = sys.stdout.encoding or "utf-8"
        return " ".join(_printable(cell).encode(encoding, _SPELL_OUT).decode(encoding).split())

    headings, body = list(map(as_shown, headings)), [list(map(as_shown, row)) for row in rows]
    columns = list(zip(headings, *body, strict=True))
    widths = [max(map(cell_len, column)) for column in columns]
    numeric = [all(map(_NUMBER.fullmatch, column[1:])) for column in columns]
    for row in (headings, ["-" * width for width in widths], *body):
        pads = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        show(
            "  ".join(
                pad + cell if right else cell + pad
                for cell, pad, right in zip(row, pads, numeric, strict=True)
            ).rstrip()
        )


@contextmanager
def progress(
    label: Callable[[str], str] = lambda stage: text(f"stages.{stage}"),
) -> Iterator[Callable[[str, int, int], None]]:
    """Bars on a terminal; one line a stage in a scheduler's log."""
    if not sys.stderr.isatty():
        told: set[str] = set()

        def tell(stage: str, done: int, total: int) -> None:
            if stage not in told:
                told.add(stage)
                warn(f"{label(stage)} ...")

        yield tell
        return
    from rich.console import Console
    from rich.progress import Progress, TaskID

    tasks: dict[str, TaskID] = {}
    with Progress(console=Console(stderr=True), transient=True) as bars:

        def draw(stage: str, done: int, total: int) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(label(stage))
            bars.update(tasks[stage], completed=done, total=total)

        yield draw


def _printable(line: str) -> str:
    """A boring's name must not steer the terminal."""
    return _CONTROL_CHARACTERS.sub("\ufffd", line)


def _spell_out(fault: UnicodeError) -> tuple[str, int]:
    """Writes in ASCII a character that the code page of a file or a pipe lacks, as cp932 lacks ≤ and ²."""
    assert isinstance(fault, UnicodeEncodeError)
    character = fault.object[fault.start]
    plain = _PLAIN.get(character) or unicodedata.normalize("NFKC", character)
    return plain.encode("ascii", "backslashreplace").decode(), fault.start + 1
