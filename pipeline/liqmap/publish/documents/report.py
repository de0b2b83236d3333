"""report.html: what went in, how it was treated, what came out and how wrong that may be."""

from math import ceil
from typing import Any

import numpy as np

from liqmap.mapping.hazard.lot_ranks import LEAST_CHANCE_OF_C
from liqmap.publish.counted import counted
from liqmap.publish.documents.conclusions import conclusions
from liqmap.publish.documents.exposure import exposure_details
from liqmap.publish.documents.tables import rows_of
from liqmap.publish.legends import legend
from liqmap.publish.pages import write_page
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.titles import full_title

_MOST_DOTS, _MOST_DISTRICTS = 1500, 20
# Findings that stand for an assumption, in the order that the report lists them.
_ASSUMPTIONS = (
    *(f"water_{how}" for how in ("neighbours", "raster", "assumed", "mud", "zero", "dry", "corrected")),
    *(f"embankment_{how}" for how in ("by_terrain", "by_neighbours", "by_fill", "by_name", "corrected")),
    *(
        "fines_assumed",
        "n_assumed",
        "mostly_assumed_n",
        "material_assumed",
        "soil_unknown",
        "old_layer",
        "short_boring",
    ),
    *("sounding_converted", "gravel_factor_missing", "base_assumed", "vs_from_n", "position_corrected"),
)


def write_report(release: StoredRelease) -> None:
    manifest, language = release.manifest, release.language
    by_code = {cause.code: cause for cause in manifest.findings}
    write_page(
        release.folder,
        "report.html",
        language,
        manifest=manifest,
        title=full_title(manifest),
        assumptions=[by_code[code] for code in _ASSUMPTIONS if code in by_code],
        classes=legend("hazard", language),
        ranks=counted("rank", language),
        details={name: _details(release, name) | conclusions(release, name) for name in release.scenarios},
    )


def _details(release: StoredRelease, scenario: str) -> dict[str, Any]:
    borings = release.table(
        f"{scenario}/borings", ["landform_name", "pl", "pl_mapped", "pl_held_out", "unit"]
    )
    lowland = np.array([unit.susceptibility != "low" for unit in release.manifest.landforms])[borings["unit"]]
    pairs = borings.loc[lowland | ~lowland.any(), ["pl_mapped", "pl_held_out"]].dropna().to_numpy()
    pairs = pairs[:: max(ceil(len(pairs) / _MOST_DOTS), 1)]
    by_landform = (
        borings.dropna(subset=["pl", "pl_mapped"])
        .groupby("landform_name")["pl"]
        .agg(["count", "mean", "max"])
    )
    model = release.manifest.model.scenarios.get(scenario)
    return {
        "validation": release.read_json(f"{scenario}/validation.json"),
        "exposure": exposure_details(release, scenario),
        "lots": _lots(release, scenario) if release.scenarios[scenario].ranks else None,
        "pairs": pairs.tolist(),
        "axis_end": 10 * ceil(pairs.max(initial=20) / 10),
        "by_landform": list(by_landform.sort_values("mean", ascending=False).itertuples(name=None)),
        "model": model and model.surfaces.get("pl"),
    }


def _lots(release: StoredRelease, scenario: str) -> dict[str, Any]:
    """The districts with the most ground of rank C come first."""
    table, keys = release.table(f"{scenario}/ranks"), list(counted("rank", release.language))
    areas = table[table["district"] != ""].pivot(
        index=["district", "district_code"], columns="rank", values="area_km2"
    )
    districts = (
        rows_of(areas[keys].sort_values(keys, ascending=False).droplevel(1).reset_index())
        if len(areas) > 1
        else []
    )
    return {
        "measures": [measure for measure in ("people", "households") if measure in table],
        "districts": districts[:_MOST_DISTRICTS],
        "more_districts": len(districts) > _MOST_DISTRICTS,
        "least_chance": LEAST_CHANCE_OF_C,
    }
