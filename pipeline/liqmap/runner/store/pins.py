"""What a project pins between runs: the fitted model and each boring's id. Both are the current release's."""

import json
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from liqmap.base.decoding import decode
from liqmap.base.errors import InputError, UsageError
from liqmap.base.files import as_json, replacing
from liqmap.base.version import FORMAT_VERSION
from liqmap.mapping.hazard.model import PinnedModel
from liqmap.publish.release.stored import StoredRelease

MODEL_FILE = "model.json"
IDS_FILE = "ids.json"


def load_model(folder: Path) -> PinnedModel:
    """A damaged model stops the run: fitting a new one in silence would change the whole map."""
    path = folder / MODEL_FILE
    if not path.exists():
        return PinnedModel()
    try:
        content = json.loads(decode(path.read_bytes()))
        if content["format_version"] > FORMAT_VERSION:
            raise UsageError("newer_format", path=path, found=content["format_version"], known=FORMAT_VERSION)
        return PinnedModel.model_validate(content)
    except (ValueError, KeyError, TypeError):
        raise InputError("damaged_model", path=path) from None


def load_ids(folder: Path) -> dict[tuple[str, str], str] | None:
    """None if the file is damaged. Most ids then come out the same, since they are made from the logs."""
    try:
        return {
            (source, name): str(boring)
            for source, name, boring in json.loads((folder / IDS_FILE).read_bytes())["ids"]
        }
    except FileNotFoundError:
        return {}
    except (ValueError, KeyError, TypeError):
        return None


def write_ids(draft: StoredRelease, ids: Mapping[tuple[str, str], str]) -> None:
    content = {
        "format_version": FORMAT_VERSION,
        "ids": [[*key, boring] for key, boring in sorted(ids.items())],
    }
    (draft.folder / IDS_FILE).write_text(json.dumps(content), encoding="ascii")


@contextmanager
def pinning(release: StoredRelease, project: Path) -> Iterator[None]:
    """Pins the release's model and ids if the block ends well. A full disk is met before the block starts."""
    with ExitStack() as files:
        files.enter_context(replacing(project / MODEL_FILE, as_json(release.manifest.model)))
        if IDS_FILE in release.manifest.outputs:  # the releases of version 0.1.0 have none
            files.enter_context(replacing(project / IDS_FILE, (release.folder / IDS_FILE).read_bytes()))
        yield


def pin(release: StoredRelease, project: Path) -> None:
    with pinning(release, project):
        pass
