"""The steps from logs to a map, taken with no cache, worker or output."""

import numpy as np
import pytest
from scipy.stats import norm

from liqmap.mapping.hazard.scenario_map import map_scenario
from liqmap.mapping.layers import GridLayers
from mapping_steps import in_memory


def test_a_scenario_is_mapped_in_memory_as_a_run_maps_it(mapped_once):
    files = sorted(mapped_once.folder.rglob("*"))
    steps = in_memory(mapped_once)
    result = map_scenario(steps.surfaces, steps.results, steps.borings, GridLayers(), steps.catalog, "en")
    assert sorted(mapped_once.folder.rglob("*")) == files
    assert np.array_equal(result.hazard, mapped_once.raster("default/hazard"))
    assert np.array_equal(result.rasters["pl"], mapped_once.raster("default/pl"), equal_nan=True)


@pytest.mark.parametrize("limit", [5, 15])
def test_the_chance_above_a_limit_agrees_with_the_range(published, limit):
    """√PL is normal, so the 5% and 95% points give its mean and spread, and so the chance of any value."""
    low, high, chance = (
        np.stack([published.raster(f"{scenario}/{name}") for scenario in ("default", "homes")])
        for name in ("pl_p05", "pl_p95", f"exceed_{limit}")
    )
    uncut = (low > 0) & (high < 100)
    low, high = np.sqrt(low[uncut]), np.sqrt(high[uncut])
    expected = norm.sf(np.sqrt(limit), (low + high) / 2, (high - low) / (2 * 1.6449))
    assert ((expected > 0.1) & (expected < 0.9)).sum() > 20
    assert chance[uncut] == pytest.approx(expected, abs=0.01)
