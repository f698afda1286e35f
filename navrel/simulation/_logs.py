"""Failure logs with a known truth, on which to try a test or an interval."""

from collections import Counter
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from navrel.models._checks import positive, whole
from navrel.simulation._estimates import Estimate, Seed, chunks, proportion

_MOST_FAILURES = 100_000


def simulate_logs(
    judge: Callable[[pd.DataFrame], Mapping[str, ArrayLike]],
    failures: int,
    *,
    shape: float = 1.0,
    growth: float = 1.0,
    samples: int,
    seed: Seed,
) -> dict[str, Estimate]:
    """Estimate how often each of `judge`'s findings is made on the log of one repaired unit.

    A unit is watched until it has failed `failures` times. Its spells have the Weibull `shape`
    and a scale of one hour, on a clock that reads age^`growth`: by default the rate is constant.

    Parameters
    ----------
    judge : callable
        It gets a log of many units at once, each as a kind of `equipment`, with `hours`, `failed`
        and `age`. It returns, under the name of each finding, a truth value for each kind.
    failures : int
        The number of failures in each log, from 1 to 100,000.
    shape : float, optional
        The Weibull shape of the spells; above 1 is wear-out.
    growth : float, optional
        The exponent of the clock; above 1 is a worsening trend.
    samples : int
        The number of logs, at least 2.
    seed : int or sequence of int
        The seed of the random draws; the same seed gives the same result.

    Returns
    -------
    dict of Estimate
        Under the name of each finding, the share of logs on which it is made.
    """
    failures = int(whole("failures", failures, 1, _MOST_FAILURES))
    power = 1 / positive("growth", growth)
    rng = np.random.default_rng(seed)
    found: Counter[str] = Counter()
    for size in chunks(samples, failures):
        spells = rng.weibull(positive("shape", shape), (size, failures))
        ages = spells.cumsum(axis=1) ** power
        log = pd.DataFrame(
            {
                "equipment": np.repeat(np.arange(size), failures),
                "hours": np.diff(ages, prepend=0).ravel(),
                "failed": True,
                "age": ages.ravel(),
            }
        )
        for name, made in judge(log).items():
            found[name] += int(np.count_nonzero(made))
    return {name: proportion(count, samples) for name, count in found.items()}
