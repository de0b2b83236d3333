"""Templates. Whatever they are given is escaped, so text from an input stays text."""

from functools import cache, partial
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from liqmap.base.messages import Language, say, term
from liqmap.base.version import __version__

_TEMPLATE_FOLDERS = [*sorted(Path(__file__).parent.rglob("templates")), Path(__file__).parent / "web/scripts"]


def render(template: str, language: Language, /, **context: object) -> str:
    return _environment(language).get_template(template).render(**context)


def write_page(folder: Path, template: str, language: Language, /, **context: object) -> None:
    """The file takes the template's name."""
    (folder / template).write_text(render(template, language, **context), encoding="utf-8", errors="replace")


@cache
def asset(name: str) -> Markup:
    """A style sheet or script of this package, to be inlined."""
    (path,) = (folder / name for folder in _TEMPLATE_FOLDERS if (folder / name).is_file())
    return Markup(path.read_text(encoding="utf-8"))


def fixed(value: float | None, digits: int = 1) -> str:
    return "–" if value is None else f"{value:,.{digits}f}"


def signed(value: float, digits: int = 2) -> str:
    return f"{value:+z.{digits}f}"


def percent(share: float | None, digits: int = 0) -> str:
    return "–" if share is None else f"{share:.{digits}%}"


@cache
def _environment(language: Language) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_TEMPLATE_FOLDERS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters |= {"fixed": fixed, "percent": percent, "signed": signed}
    environment.globals |= {
        "language": language,
        "version": __version__,
        "asset": asset,
        "say": partial(_in_language, language),
        "term": lambda key, fallback: term(key, language, fallback),
    }
    return environment


def _in_language(language: Language, key: str, /, **details: object) -> str:
    return say(key, language, **details)
