"""Accidents that are each prevented, or not, at random."""

import numpy as np
from numpy.typing import ArrayLike

from navrel.models._checks import probability, whole
from navrel.simulation._estimates import Estimate, Ratio, Seed, chunks


def simulate_prevented(
    vessels: ArrayLike, rates: ArrayLike, *, samples: int, seed: Seed
) -> Estimate:
    """Estimate the share of all vessels that is spared in each group.

    Parameters
    ----------
    vessels : array_like
        The number of vessels with an accident in each group.
    rates : array_like
        The probability that an accident of each group is prevented.
    samples : int
        The number of trials, at least 2.
    seed : int or sequence of int
        The seed of the random draws; the same seed gives the same result.

    Returns
    -------
    Estimate
        For each group, its spared vessels as a share of the vessels of all groups.
    """
    counts = whole("vessels", vessels, 0)
    chances = probability("rates", rates)
    rng = np.random.default_rng(seed)
    shares = [Ratio() for _ in counts]
    for size in chunks(samples, counts.size):
        spared = rng.binomial(counts, chances, (size, counts.size)).astype(float)
        for share, column in zip(shares, spared.T):
            share.add(column, np.full(size, float(counts.sum())))
    return Estimate.stack([share.estimate() for share in shares])
