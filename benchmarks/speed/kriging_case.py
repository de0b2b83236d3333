"""5,000 points to 250,000 cells with 16 neighbours, in a process of its own to measure its memory."""

import sys
import time

import numpy as np

SILL, RANGE_M, NUGGET = 1.0, 2000.0, 0.2
RANDOM = np.random.default_rng(0)
POINTS, VALUES = RANDOM.uniform(0, 25_000, (5000, 2)), RANDOM.normal(3, 1, 5000)
AXIS = np.arange(500) * 50.0 + 25


def ours() -> tuple[float, float]:
    from liqmap.mapping.surface.kriging import Covariance, kriging_weights
    from liqmap.mapping.surface.neighbours import nearest, weighted_sum
    from liqmap.mapping.surface.sites import Sites

    def sites(points: np.ndarray) -> Sites:
        return Sites(
            [],
            points,
            np.zeros(len(points), dtype=np.int64),
            np.empty((len(points), 0)),
            np.zeros(len(points)),
        )

    def krige(northings: np.ndarray) -> float:
        cells = np.column_stack([axis.ravel() for axis in np.meshgrid(AXIS, northings)])
        rows = np.sort(nearest(POINTS, cells, 16)[1], axis=1)
        weights, variance = kriging_weights(
            Covariance(NUGGET, SILL, RANGE_M, 0, 1, 0, 1), sites(POINTS), np.zeros(5000), sites(cells), rows
        )
        return weighted_sum(rows, weights, VALUES[:, None]).sum() + (variance + NUGGET).sum()

    krige(AXIS[:1])  # loads the compiled code
    started = time.perf_counter()
    total = sum(map(krige, np.split(AXIS, 10)))
    return time.perf_counter() - started, total


def pykrige() -> tuple[float, float]:
    from pykrige.ok import OrdinaryKriging

    started = time.perf_counter()
    parameters = {"psill": SILL, "range": 3 * RANGE_M, "nugget": NUGGET}
    model = OrdinaryKriging(*POINTS.T, VALUES, variogram_model="exponential", variogram_parameters=parameters)
    estimate, variance = model.execute("grid", AXIS, AXIS, backend="C", n_closest_points=16)
    return time.perf_counter() - started, estimate.sum() + variance.sum()


if __name__ == "__main__":
    print(*{"ours": ours, "pykrige": pykrige}[sys.argv[1]]())
