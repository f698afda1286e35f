"""Accidents that are each prevented, or not, at random."""

import numpy as np
from numpy.typing import ArrayLike

from navrel.models._checks import probability, whole
from navrel.simulation._estimates import Estimate, Ratio, Seed, chunks


def simulate_prevented(
    vessels: ArrayLike, rates: ArrayLike, *, samples: int, seed: Seed
) -> Estimate:
    """Estimate the share of all vessels that is spared in each group."""
    counts, chances = whole("vessels", vessels, 0), probability("rates", rates)
    rng, shares = np.random.default_rng(seed), [Ratio() for _ in counts]
    for size in chunks(samples, counts.size):
        spared = rng.binomial(counts, chances, (size, counts.size)).astype(float)
        for share, column in zip(shares, spared.T):
            share.add(column, np.full(size, float(counts.sum())))
    return Estimate.stack([share.estimate() for share in shares])
