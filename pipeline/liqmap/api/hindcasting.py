"""`liqmap hindcast`: a release's score against observed liquefaction, and its page."""

import re
from pathlib import Path

from liqmap.api.releases import stored_release
from liqmap.base.errors import UsageError, writing
from liqmap.base.messages import Language
from liqmap.inputs.project.faults import chosen
from liqmap.publish.documents.hindcast import hindcast_page
from liqmap.publish.hindcast.scoring import Hindcast, score_release
from liqmap.publish.release.stored import MANIFEST

FOLDER = "hindcast"


def hindcast(
    folder: Path,
    observed: Path,
    column: str | None = None,
    scenario: str | None = None,
    release_id: str | None = None,
    out: Path | None = None,
    language: Language | None = None,
) -> tuple[Hindcast, Path]:
    """The page goes into `out`, or else a folder of the project's. A release is never written to."""
    if not observed.exists():
        raise UsageError("no_such_path", path=observed)
    release = stored_release(folder, release_id)
    scenario = chosen("scenario", scenario, release.scenarios)
    scored = score_release(release, scenario, observed, column)
    home = Path() if (folder / MANIFEST).is_file() else folder.parent if folder.is_file() else folder
    name = re.sub(
        r"[^\w-]+", "_", "-".join(filter(None, (observed.stem[:30], column and column[:20], scenario)))
    )
    page = (out or home / FOLDER) / f"{name}.html"
    with writing(page):
        page.parent.mkdir(parents=True, exist_ok=True)
        page.write_text(hindcast_page(release, scored, language or release.language), "utf-8", "replace")
    return scored, page
