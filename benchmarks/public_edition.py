"""Whether the narrowest dips of a published range of PL lie at borings more often than chance would have it.

    python benchmarks/public_edition.py PROJECT

A dip is a cell, or a 250 m mesh, whose range is no wider than any of its eight neighbours'. Of equal dips, a
random one is taken, many times over. Chance is the share of all assessed cells or meshes that are as near.
"""

import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import rasterio.features
import shapely
from scipy.spatial import KDTree

from liqmap.api.releases import stored_release

DIPS, NEAR_M, APART_M = 20, 50, 500


def main() -> None:
    release = stored_release(Path(sys.argv[1]), None)
    scenario, grid = next(iter(release.scenarios)), release.grid
    borings = KDTree(release.table(f"{scenario}/borings", ["easting", "northing"]).to_numpy())

    def report(name: str, points: np.ndarray, widths: np.ndarray, step_m: float) -> None:
        is_near = borings.query(points)[0] <= NEAR_M
        lowest, (first, second) = (
            widths.copy(),
            KDTree(points).query_pairs(1.6 * step_m, output_type="ndarray").T,
        )
        np.minimum.at(lowest, first, widths[second])
        np.minimum.at(lowest, second, widths[first])
        dips, hits = np.flatnonzero(widths <= lowest), []
        for random in map(np.random.default_rng, range(50)):
            chosen: list[int] = []
            for dip in dips[np.lexsort([random.random(len(dips)), widths[dips]])]:
                if len(chosen) < DIPS and (np.hypot(*(points[chosen] - points[dip]).T) > APART_M).all():
                    chosen.append(dip)
            hits.append(is_near[chosen].sum())
        chance = DIPS * is_near.mean()
        print(f"{name:36} {np.mean(hits):4.1f} of {DIPS} within {NEAR_M} m; by chance {chance:.1f}")

    widths = release.raster(f"{scenario}/pl_p95") - release.raster(f"{scenario}/pl_p05")
    cells = np.nonzero(~np.isnan(widths))
    report("pl_p05.tif and pl_p95.tif (private)", grid.centres(*cells), widths[cells], grid.cell_size_m)
    for folder in ("", "public/"):
        mesh = gpd.read_file(release.folder / folder / scenario / "mesh.geojson").dropna(subset="pl")
        centres = shapely.get_coordinates(mesh.to_crs(grid.epsg).centroid)
        report(f"{folder}mesh.geojson", centres, (mesh["pl_p95"] - mesh["pl_p05"]).to_numpy(), 260)

    # What is left: patches of a class that lie inside one landform and one other class.
    hazard, landform = release.raster(f"{scenario}/hazard"), release.raster("landform")
    traced = rasterio.features.shapes(hazard, hazard <= 4, transform=grid.transform)
    patches = np.array([shapely.geometry.shape(outline) for outline, _ in traced])
    islands = []
    for patch in patches[np.argsort(shapely.area(patches))]:
        around = grid.cells(
            shapely.get_coordinates(patch.buffer(grid.cell_size_m / 2).exterior.segmentize(25))
        )
        middle = shapely.get_coordinates(patch.centroid)
        if len({*landform[around], *landform[grid.cells(middle)]}) == len({*hazard[around]}) == 1:
            islands.append(middle[0])
    hits = (borings.query(islands[:DIPS])[0] <= NEAR_M).sum()
    print(f"{'smallest islands of hazard.tif':34} {hits:4} of {len(islands[:DIPS])} within {NEAR_M} m")


if __name__ == "__main__":
    main()
