"""What a project pins between runs: the fitted model, and each boring's id."""

import json
from pathlib import Path

from pydantic import BaseModel, ConfigDict, ValidationError

from liqmap.decoding import decode
from liqmap.errors import InputError, UsageError
from liqmap.store.files import write_atomically, write_json
from liqmap.surface.model import SurfaceModel
from liqmap.version import FORMAT_VERSION

MODEL_FILE = "model.json"
IDS_FILE = "ids.json"
_GROWTH_TO_REFIT = 1.2


class ScenarioModel(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    fitted_for: dict[str, object]  # the settings that it holds for; under others it is fitted again
    short_boring_rules: list[tuple[tuple[float, float], tuple[float, float]]]  # one a rung
    surfaces: dict[str, SurfaceModel]


class PinnedModel(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    format_version: int = FORMAT_VERSION
    borings: int = 0  # at the time of fitting; with none, nothing is pinned yet
    fines_pct: dict[str, float] = {}
    water_levels_m: dict[str, float] = {}
    scenarios: dict[str, ScenarioModel] = {}

    def outgrown_by(self, borings: int) -> bool:
        return 0 < self.borings * _GROWTH_TO_REFIT <= borings + 1e-9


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
    except (ValueError, KeyError, TypeError, ValidationError):
        raise InputError("damaged_model", path=path) from None


def save_model(folder: Path, model: PinnedModel) -> None:
    write_json(folder / MODEL_FILE, model.model_dump(mode="json"))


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


def save_ids(folder: Path, ids: dict[tuple[str, str], str]) -> None:
    content = {
        "format_version": FORMAT_VERSION,
        "ids": [[*key, boring] for key, boring in sorted(ids.items())],
    }
    write_atomically(folder / IDS_FILE, json.dumps(content).encode())
