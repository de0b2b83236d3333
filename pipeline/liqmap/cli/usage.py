"""Help and usage errors. typer has no translations, so its English is matched and replaced by Japanese."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from typer.core import TyperArgument, TyperCommand, TyperGroup

from liqmap.base.messages import section
from liqmap.cli import terminal
from liqmap.cli.options import help_language

_USAGE_STATUS = 2


def in_japanese(text: str, table: str) -> str:
    """What no phrase matches stays in English."""
    english, japanese = section(f"usage.{table}", "en"), section(f"usage.{table}", "ja")
    for key, phrase in english.items():
        pattern = re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.+?)", re.escape(phrase))
        ending = "$" if phrase.endswith("}") else ""
        for found in reversed(list(re.finditer(f"(?m){pattern}{ending}", text))):
            text = text[: found.start()] + japanese[key].format(**found.groupdict()) + text[found.end() :]
    return text


class _JapaneseHelp:
    def get_help(self, context: Any) -> str:
        text: str = super().get_help(context)  # type: ignore[misc]
        return in_japanese(text, "help") if help_language() == "ja" else text


class Command(_JapaneseHelp, TyperCommand):
    """Shows each argument by its metavar alone, to which typer would add brackets and a Python type."""

    @property
    def _arguments(self) -> list[TyperArgument]:
        return [parameter for parameter in self.params if isinstance(parameter, TyperArgument)]

    def collect_usage_pieces(self, context: Any) -> list[str]:
        return ["[OPTIONS]", *(str(argument.metavar) for argument in self._arguments)]

    def format_options(self, context: Any, formatter: Any) -> None:
        options = [parameter for parameter in self.get_params(context) if parameter not in self._arguments]
        with formatter.section("Arguments"):
            formatter.write_dl([(argument.metavar, argument.help) for argument in self._arguments])
        with formatter.section("Options"):
            formatter.write_dl([option.get_help_record(context) for option in options])


class Group(_JapaneseHelp, TyperGroup):
    def make_context(self, *arguments: Any, **options: Any) -> Any:
        with _japanese_errors():
            return super().make_context(*arguments, **options)

    def invoke(self, context: Any) -> Any:
        with _japanese_errors():
            return super().invoke(context)


@contextmanager
def _japanese_errors() -> Iterator[None]:
    try:
        yield
    except Exception as fault:
        error: Any = fault  # its class is click's or typer's, by typer's version
        is_usage = getattr(error, "exit_code", None) == _USAGE_STATUS and hasattr(error, "format_message")
        if not is_usage or help_language() != "ja" or type(error).__name__ == "NoArgsIsHelpError":
            raise
        command = error.ctx.command_path if error.ctx else "liqmap"
        text = f"Error: {error.format_message()}\nTry '{command} --help' for help."
        terminal.warn(in_japanese(text, "errors"))
        raise SystemExit(_USAGE_STATUS) from None
