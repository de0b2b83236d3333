"""The figures of a hindcast."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from liqmap.base.errors import InputError
from liqmap.base.findings import Finding
from liqmap.inputs.layers.observed import read_observed
from liqmap.publish.hindcast.auc import auc, blocks_of
from liqmap.publish.hindcast.places import all_land, land_cells_of, surveyed_places
from liqmap.publish.hindcast.rated_cells import LAYERS, UNRATED, RatedCells, rated_cells
from liqmap.publish.release.stored import StoredRelease


@dataclass(frozen=True)
class Hindcast:
    figures: dict[str, Any]  # as --json prints them
    places: pd.DataFrame
    cells: RatedCells
    findings: list[Finding]


def score_release(release: StoredRelease, scenario: str, path: Path, column: str | None) -> Hindcast:
    findings: list[Finding] = []
    grid, cells = release.grid, rated_cells(release, scenario)
    observed, column = read_observed(path, column, findings.append)
    if not observed["liquefied"].any():
        raise InputError("none_liquefied", path=path, column=column)
    covered = land_cells_of(observed.to_crs(grid.epsg), grid, cells)
    if not covered["liquefied"].any():
        raise InputError("nothing_observed", path=path)
    if left_out := observed["place"].nunique() - covered["place"].nunique():
        findings.append(Finding(path.name, None, "warning", "observed_off_land", {"count": left_out}))
    is_survey = not covered["liquefied"].all()
    places = (surveyed_places if is_survey else all_land)(covered, grid, cells)
    liquefied, lowland = places["liquefied"].to_numpy(), places["lowland"].to_numpy()
    block, block_size_m = blocks_of(places[["easting", "northing"]].to_numpy(), liquefied)
    figures: dict[str, Any] = {
        "release": release.id,
        "scenario": scenario,
        "observed": path.name,
        "column": column,
        "compared": "observations" if is_survey else "cells",
        "block_size_m": block_size_m,
        "history_ignored": release.manifest.settings.sources.liquefied_sites is not None,
    }
    has_sizes = is_survey and places["size"].nunique() > 1
    for prefix, chosen in (("lowland_", lowland), ("", slice(None))):
        # Large polygons touch liquefied ground more often, whatever the map says.
        scored = {
            name: auc(places[name].to_numpy(float)[chosen], liquefied[chosen], block[chosen])
            for name in (*cells.ratings, *(["size"] if has_sizes else []))
        }
        figures |= {
            f"{prefix}places": len(liquefied[chosen]),
            f"{prefix}liquefied": int(liquefied[chosen].sum()),
            f"{prefix}auc": {name: scored[name][0] if name in scored else None for name in LAYERS},
            f"{prefix}interval": {name: scored[name][1] if name in scored else None for name in LAYERS},
            f"{prefix}size_auc": scored["size"][0] if has_sizes else None,
        }
    figures["rates"] = {name: _rates(places, name) if name in cells.ratings else None for name in LAYERS}
    return Hindcast(figures, places, cells, findings)


def _rates(places: pd.DataFrame, layer: str) -> list[dict[str, Any]]:
    """The class of the places that a layer does not rate is None."""
    counts = places.groupby(f"{layer}_class")["liquefied"].agg(["size", "sum"])
    return [
        {
            "class": None if code == UNRATED else code,
            "places": size,
            "liquefied": hit,
            "rate": round(hit / size, 4),
        }
        for code, size, hit in counts.itertuples()
    ]
