"""The area under the ROC curve: the chance that a place that liquefied ranks above one that did not."""

import numpy as np
import scipy

from liqmap.base.arrays import Bools, Floats, Ints

LEAST_BLOCKS = 5
_BLOCK_SIZES_M = (2000, 1000, 500)  # the first that spreads the liquefied places over enough blocks
_RESAMPLES = 1000
_AT_ONCE = 50


def blocks_of(points: Floats, liquefied: Bools) -> tuple[Ints, int]:
    """Each point's block, and their size."""
    for size_m in _BLOCK_SIZES_M:
        east, north = (points // size_m).T
        block = np.unique(east + 1j * north, return_inverse=True)[1]
        if len(np.unique(block[liquefied])) >= LEAST_BLOCKS:
            break
    return block, size_m


def auc(score: Floats, liquefied: Bools, block: Ints) -> tuple[float | None, tuple[float, float] | None]:
    """With its 95% interval. Liquefaction comes in patches, so blocks are resampled. A tie counts half."""
    known = ~np.isnan(score)
    score, liquefied, block = score[known], liquefied[known], np.unique(block[known], return_inverse=True)[1]
    if liquefied.all() or not liquefied.any():
        return None, None
    level = np.unique(score, return_inverse=True)[1]
    shape = block.max() + 1, level.max() + 1
    counts = [
        scipy.sparse.csr_array((np.ones(own.sum()), (block[own], level[own])), shape=shape)
        for own in (liquefied, ~liquefied)
    ]

    def weighted(times: Ints) -> Floats:
        """For each row of how often each block is taken."""
        yes, no = (times @ own for own in counts)
        with np.errstate(invalid="ignore"):
            return np.asarray(
                (yes * (no.cumsum(axis=1) - no / 2)).sum(axis=1) / (yes.sum(axis=1) * no.sum(axis=1))
            )

    whole = round(float(weighted(np.ones((1, shape[0]), dtype=np.int64))[0]), 4)
    if min(len(np.unique(block[own])) for own in (liquefied, ~liquefied)) < LEAST_BLOCKS:
        return whole, None
    random, chances = np.random.default_rng(0), np.full(shape[0], 1 / shape[0])
    resampled = [
        weighted(random.multinomial(shape[0], chances, _AT_ONCE)) for _ in range(_RESAMPLES // _AT_ONCE)
    ]
    low, high = np.nanpercentile(resampled, [2.5, 97.5]).round(4).tolist()
    return whole, (low, high)
