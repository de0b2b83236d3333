"""Two tests of the interpolation on data that it was not designed on.

    python benchmarks/other_cities.py DATA

DATA holds christchurch/ and tokyo/ (see docs/validation.md). The criteria were fixed before the first run.
The exit status is 1 if the estimator loses to IDW in Christchurch; Tokyo answers a question.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from pyproj import Transformer
from real_region import FILE, QUARTERS, against_idw, exit_status, quarters, show

from liqmap.base.arrays import Floats
from liqmap.base.catalog import Catalog
from liqmap.inputs.project.layers import read_area_layers
from liqmap.inputs.project.loading import Project
from liqmap.inputs.project.schema import ProjectFile
from liqmap.mapping.hazard.study_area import screen_area
from liqmap.mapping.screening.context import CONTEXT_NAMES, as_shares
from liqmap.mapping.screening.units import assign_units
from liqmap.mapping.surface.estimators import Interpolator
from liqmap.mapping.surface.fitting import fit_model
from liqmap.mapping.surface.neighbours import nearest
from liqmap.mapping.surface.quantities import PL
from liqmap.mapping.surface.sites import Observations, Sites
from liqmap.publish.hindcast.auc import auc, blocks_of

NEAREST_M, FARTHEST_M = 50, 1000
AUC_MARGIN = 0.01  # within this of IDW's is no loss
PL_OF_CLASS = np.array([2.5, 10, 20])
BORINGS = (300, 2000)  # a small town's and a city's
LEAST_GAIN = 0.01  # in the share of right classes, and as a share of the RMSE


def observed(sites: Sites, values: Floats) -> Observations:
    return Observations(sites, values[:, None], np.zeros(len(sites)), np.ones(len(sites), dtype=bool))


def fitted(known: Observations) -> Interpolator:
    return Interpolator(PL, fit_model(known, PL), FILE.surface)


def christchurch(folder: Path) -> dict[str, bool]:
    """LSN is mapped as PL would be, with no landform, and scored against what was seen on the ground."""
    soundings, seen = pd.read_csv(folder / "lsn.csv"), pd.read_csv(folder / "observed.csv")
    no_landform = assign_units(pd.DataFrame(columns=["landform", "label", "material", "year"]), Catalog(), 0)[
        0
    ]

    def sites(points: Floats) -> Sites:
        count = len(points)
        context = np.zeros((count, len(CONTEXT_NAMES)))
        return Sites(no_landform, points, np.zeros(count, dtype=np.int64), context, np.zeros(count))

    rows = {}
    for year, own in seen.dropna(subset="liquefied").groupby("year"):
        lsn = soundings.dropna(subset=f"lsn_{year}")
        known = observed(sites(lsn[["easting", "northing"]].to_numpy()), lsn[f"lsn_{year}"].to_numpy())
        points = np.column_stack(
            Transformer.from_crs(4326, 2193, always_xy=True).transform(own["lon"], own["lat"])
        )
        distance_m = nearest(known.sites.points, points, 1)[0][:, 0]
        kept = (distance_m >= NEAREST_M) & (distance_m <= FARTHEST_M)
        liquefied, targets, using = own["liquefied"].to_numpy(bool)[kept], sites(points[kept]), fitted(known)
        block = blocks_of(targets.points, liquefied)[0]
        rows[str(year)] = {"sites": kept.sum(), "liquefied": liquefied.sum()}
        for name in ("kriging", "idw", "nearest"):
            area, (low, high) = auc(using.predict(known, targets, name).best, liquefied, block)
            rows[str(year)] |= {name: area} | ({"low": low, "high": high} if name == "kriging" else {})
    show(rows)
    return {
        f"{year}: an AUC no lower than IDW's": row["kriging"] >= row["idw"] - AUC_MARGIN
        for year, row in rows.items()
    }


def tokyo(folder: Path) -> None:
    """Each class stands for one PL. The same borings are hidden with and without the terrain model."""
    table, read = pd.read_csv(folder / "official-pl-classes.csv"), {}
    layers = {"landform": "landform.gpkg", "boundary": "towns.geojson"}
    for name, more in (("landform", {}), ("with terrain", {"elevation": "elevation.tif"})):
        file = ProjectFile(sources=layers | more, scenario=FILE.scenario)
        area = screen_area(read_area_layers(Project(folder, file)), file.grid, file.screening, Catalog())
        points = area.grid.project(table["lon"].to_numpy(), table["lat"].to_numpy())
        cells = area.grid.cells(points)
        inside = (area.grid.distance_outside_m(points) == 0) & (area.screening.district[cells] > 0)
        context, unit = as_shares(area.screening.context[cells]), area.terrain.units_at(points)[0]
        sites = Sites(area.terrain.units, points, unit, context, np.zeros(len(points)))
        everyone = observed(sites, PL_OF_CLASS[table["pl_class"]]).take(inside)
        for count in BORINGS:
            read[count, name] = pd.concat(_hidden(everyone, count, seed) for seed in range(100, 103))
    rows = {}
    for count in BORINGS:
        lowland = read[count, "landform"]["lowland"].to_numpy()
        without, with_terrain = (
            against_idw(read[count, name][lowland]) for name in ("landform", "with terrain")
        )
        rows |= {f"{count} borings, landform": without, f"{count} borings, with terrain": with_terrain}
        more_right = with_terrain["class_%"] - without["class_%"] >= 100 * LEAST_GAIN
        helps = more_right and with_terrain["rmse"] <= (1 - LEAST_GAIN) * without["rmse"]
        print(f"With {count} borings the terrain model {'helps' if helps else 'does not help'}.")
    show(rows)


def _hidden(everyone: Observations, count: int, seed: int) -> pd.DataFrame:
    """Every boring of a hidden quarter, from `count` borings of the other three."""
    quarter, parts = quarters(everyone.sites.points, seed), []
    for number in range(QUARTERS):
        known = everyone.take(
            np.random.default_rng(seed).choice(np.flatnonzero(quarter != number), count, False)
        )
        hidden, using = everyone.take(quarter == number), fitted(known)
        own = using.predict(known, hidden.sites)
        columns = {
            "pl_mapped": hidden.values[:, 0],
            "map": own.best,
            "lowland": ~hidden.sites.on_low_landform,
        }
        columns |= {"p05": own.quantile(0.05), "p95": own.quantile(0.95)}
        parts.append(pd.DataFrame(columns | {"idw": using.predict(known, hidden.sites, "idw").best}))
    return pd.concat(parts)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, metavar="DATA")
    data = parser.parse_args().data
    targets = christchurch(data / "christchurch")
    tokyo(data / "tokyo")
    return exit_status(targets)


if __name__ == "__main__":
    sys.exit(main())
