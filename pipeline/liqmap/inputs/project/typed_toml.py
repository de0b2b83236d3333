"""Reads a TOML file as people save and type it: in any Japanese encoding, with Windows paths, and with
what a Japanese keyboard or a word processor puts between the values."""

import re
import tomllib
import unicodedata
from pathlib import Path

from liqmap.base.decoding import decode
from liqmap.base.errors import UsageError
from liqmap.base.findings import PROJECT_FILE
from liqmap.base.messages import Language

# Only what lies between these is changed to half-width, so that names and titles stay as they were typed.
_STRING_OR_COMMENT = re.compile(
    r"""(
        "{3} (?:\\[\s\S]|[^\\])*? "{3,5}
      | '{3} [\s\S]*? '{3,5}
      | " (?:[^"\\\n]|\\.)* " (?=[^\S\n]*(?:[,\]}=.\#，、］｝＝＃]|$))
      | ' [^'\n]* '
      | ["“”＂] [^"“”＂\n]* ["“”＂]  # curly quotes, or a folder that ends in a backslash
      | [‘’] [^‘’\n]* [‘’]
      | [\#＃] .*
    )""",
    re.VERBOSE | re.MULTILINE,
)
_TRUE_OR_FALSE = re.compile(r"(?<==)\s*(true|false)\b", re.IGNORECASE)
_LONE_BACKSLASH = re.compile(r'\\(?!["\n]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})')


def strict_toml(path: Path) -> str:
    """The file's text as valid TOML. What cannot be made so is refused, with its line."""
    text = re.sub(r"\r\n?", "\n", decode(path.read_bytes())).rstrip("\x1a")
    parts = _STRING_OR_COMMENT.split(text)
    parts[0::2] = map(_strict_syntax, parts[0::2])
    parts[1::2] = map(_strict_string_or_comment, parts[1::2])
    strict = "".join(parts)
    try:
        tomllib.loads(strict)
    except tomllib.TOMLDecodeError as error:
        lines, named = text.split("\n"), re.search(r"at line (\d+)", str(error))
        number = int(named[1]) if named else len(lines)
        raise UsageError(
            "bad_toml", path=path, line=number, text=lines[number - 1].strip()[:80], cause=error
        ) from None
    return strict


def stated_language(project: Path) -> Language | None:
    """The `language` of a project file or its folder, read loosely, so that its faults can be told in it."""
    try:
        text = decode((project if project.is_file() else project / PROJECT_FILE).read_bytes())
    except OSError:
        return None
    line = re.search(r"(?m)^\s*language\s*=\s*\W(ja|en)\b", unicodedata.normalize("NFKC", text).lower())
    return None if line is None else "ja" if line[1] == "ja" else "en"


def _strict_syntax(part: str) -> str:
    half_width = unicodedata.normalize("NFKC", part).replace("、", ",")
    # A single [scenario] means a list of one.
    listed = re.sub(r"(?<!\[)\[scenario\](?!\])", "[[scenario]]", half_width)
    return _TRUE_OR_FALSE.sub(lambda found: found[0].lower(), listed)


def _strict_string_or_comment(part: str) -> str:
    r"""In "C:\new\tests" a user means folders, not a line break and a tab."""
    if part[0] in "#＃":
        return f"#{part[1:]}"
    if part[0] == "'":
        return part
    quote = '"""' if part.startswith('"""') else '"'
    text = part[len(quote) : -len(quote)]
    if _LONE_BACKSLASH.search(text.replace("\\\\", "")):
        text = text.replace("\\", "\\\\")
    return quote + text + quote
