"""The map of the synthetic town against its truth."""

import numpy as np
import pytest

from liqmap.api.demo.town import SEED
from liqmap.api.demo.trial import Trial


@pytest.fixture(scope="module")
def trial():
    return Trial(SEED)


def test_a_narrow_old_channel_with_few_borings_stands_out(trial):
    channel, banks = trial.cells.keys == "old_channel", trial.cells.keys == "levee"
    assert np.sum(trial.observed.sites.keys == "old_channel") <= 10
    maps = trial.truth, trial.estimate(), trial.estimate("idw")
    true, kriging, idw = (pl[channel].mean() - pl[banks].mean() for pl in maps)
    assert idw < true / 4 and kriging > true / 2


def test_suggested_sites_cut_the_error_more_than_random_ones(trial):
    def rmse_after(sites):
        return trial.errors(trial.estimate_after(sites))[0]

    suggested = rmse_after(trial.suggested_sites(20))
    assert suggested < trial.errors(trial.estimate())[0]
    assert suggested < np.mean([rmse_after(trial.random_sites(20)) for _ in range(5)])
