"""The web map's modules, inside its page.

A page that is opened from a disk may not import files. So an import map gives each module as a data URL.
"""

from pathlib import Path
from urllib.parse import quote

FOLDER = Path(__file__).with_name("scripts")
_PREFIX = "liqmap/"
_LEFT_AS_THEY_ARE = " !$&()*+,/:;=@[]^`{|}"


def import_map() -> dict[str, dict[str, str]]:
    return {"imports": {_PREFIX + path.name: _as_url(path) for path in sorted(FOLDER.glob("*.js"))}}


def _as_url(path: Path) -> str:
    # A data URL has no folder for "./" to stand for.
    source = path.read_text(encoding="utf-8").replace(' from "./', f' from "{_PREFIX}')
    named = f"{source}//# sourceURL={_PREFIX}{path.name}"
    return f"data:text/javascript;charset=utf-8,{quote(named, _LEFT_AS_THEY_ARE)}"
