"""AVS30, the mean shear-wave velocity of the top 30 m: at each boring, and between the borings."""

from dataclasses import replace

import numpy as np

from liqmap.base.arrays import Codes, Floats, Ints
from liqmap.base.catalog import Catalog
from liqmap.base.grid import Field, Grid
from liqmap.geotech.ground.columns import Columns, GroundModel, build_columns
from liqmap.geotech.ground.depth_search import first_and_last
from liqmap.mapping.hazard.sited_borings import SitedBorings
from liqmap.mapping.screening.context import as_shares
from liqmap.mapping.screening.screen import Screening
from liqmap.mapping.shaking.attenuation import LEAST_AVS30_M_S
from liqmap.mapping.shaking.from_fault import Avs30
from liqmap.mapping.surface.estimators import Interpolator
from liqmap.mapping.surface.fitting import fit_model
from liqmap.mapping.surface.quantities import Quantity
from liqmap.mapping.surface.settings import SurfaceSettings
from liqmap.mapping.surface.sites import Observations, Sites

# Firmer ground is taken as the most. N alone never gives more than 295 m/s.
AVS30 = Quantity("avs30_m_s", (), 1.7, most=400, more_is_safer=True)
_DEPTH_M, _LEAST_DEPTH_M = 30.0, 10.0
_BLOCK_M = 250  # as fine as the national mesh, and within it each landform has a value of its own
_CELLS_A_SIDE = 500


def avs30_at_borings(columns: Columns) -> Floats:
    """30/Σ(H/Vs). A shorter log's last layer is continued, which errs on the soft side."""
    strata, bottom_m = columns.strata, columns.strata.bottom_m.copy()
    bottom_m[first_and_last(strata.boring, len(columns))[1]] = np.inf
    thickness_m = np.minimum(bottom_m, _DEPTH_M) - np.minimum(strata.top_m, _DEPTH_M)
    return np.asarray(_DEPTH_M / np.bincount(strata.boring, thickness_m / columns.site.vs_m_s, len(columns)))


def map_avs30(
    borings: SitedBorings, screening: Screening, settings: SurfaceSettings, catalog: Catalog
) -> tuple[SitedBorings, Avs30]:
    """The borings come back with the model of AVS30 pinned. With none to go on, all ground is the softest."""
    grid, observed = screening.grid, _observed(borings, catalog)
    padded = grid.padded(settings.margin_m)
    if not len(observed):
        softest = Field(padded, np.full(padded.shape, LEAST_AVS30_M_S, dtype=np.float32))
        return borings, Avs30(softest, "assumed", f"{LEAST_AVS30_M_S:g}")
    model = borings.model.avs30.get(grid.epsg) or fit_model(observed, AVS30)
    interpolator, values = Interpolator(AVS30, model, settings), np.empty(grid.shape, dtype=np.float32)
    for tile in grid.tiles(_CELLS_A_SIDE):
        unit = screening.unit[tile].astype(np.int64)
        values[tile] = _estimates(interpolator, observed, grid.window(tile), unit, screening.context[tile])
    span_m_s = LEAST_AVS30_M_S, AVS30.most
    field_m_s = Field(padded, np.pad(values.clip(*span_m_s), (padded.rows - grid.rows) // 2, mode="edge"))
    pinned = borings.model.model_copy(update={"avs30": {grid.epsg: model}})
    return replace(borings, model=pinned), Avs30(field_m_s, "borings", span_m_s=span_m_s)


def _observed(borings: SitedBorings, catalog: Catalog) -> Observations:
    columns = build_columns(borings.logs, GroundModel(catalog=catalog))
    depth_m = borings.logs.borings["depth_m"].to_numpy()
    seen_m = np.where(columns.site.reaches_base, _DEPTH_M, np.minimum(depth_m, _DEPTH_M))
    is_logged = np.bincount(columns.strata.boring, columns.site.vs_measured, len(columns)) > 0
    used = (columns.tested | is_logged) & (seen_m >= _LEAST_DEPTH_M)
    # As for PL, a log counts for less the more of the depth it has not seen.
    values, variance = avs30_at_borings(columns)[:, None], 2 * (1 - seen_m / _DEPTH_M) ** 2
    return Observations(borings.sites, values, variance, used).take(used)


def _estimates(
    interpolator: Interpolator, observed: Observations, grid: Grid, unit: Ints, context: Codes
) -> Floats:
    """One estimate for the cells of each landform in each block, at their middle."""
    rows, columns = (axis.ravel() for axis in np.indices(grid.shape))
    side = max(round(_BLOCK_M / grid.cell_size_m), 1)
    keys = (rows // side * grid.columns + columns // side) * len(observed.sites.units) + unit.ravel()
    _, first, group, counts = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
    points, shares = (
        np.column_stack([np.bincount(group, column) / counts for column in of_cells.T])
        for of_cells in (grid.centres(rows, columns), as_shares(context[rows, columns]))
    )
    targets = Sites(observed.sites.units, points, unit.ravel()[first], shares, np.zeros(len(first)))
    return interpolator.predict(observed, targets).best[group].reshape(grid.shape)
