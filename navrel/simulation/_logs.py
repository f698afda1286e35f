"""Failure logs with a known truth, on which to try a test or an interval."""

from collections import Counter
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from navrel.models._checks import positive, whole
from navrel.simulation._estimates import Estimate, Seed, chunks, proportion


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
    `judge` gets many units at once, each as a kind of `equipment`, with `hours`, `failed` and
    `age`. It returns, under the name of each finding, a truth value for each kind.
    """
    failures = int(whole("failures", failures, 1, 100_000))
    power, rng = 1 / positive("growth", growth), np.random.default_rng(seed)
    found: Counter[str] = Counter()
    for size in chunks(samples, failures):
        ages = rng.weibull(positive("shape", shape), (size, failures)).cumsum(axis=1) ** power
        log = pd.DataFrame(
            {
                "equipment": np.repeat(np.arange(size), failures),
                "hours": np.diff(ages, prepend=0).ravel(),
                "failed": True,
                "age": ages.ravel(),
            }
        )
        found.update({name: int(np.count_nonzero(made)) for name, made in judge(log).items()})
    return {name: proportion(count, samples) for name, count in found.items()}
