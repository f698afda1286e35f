"""The watch, by drawing hidden failures, checks and emergencies."""

from typing import TYPE_CHECKING

import numpy as np

from navrel.models._checks import whole
from navrel.simulation._estimates import Estimate, Seed, chunks, proportion

if TYPE_CHECKING:
    from navrel.models.watch import Watch


def simulate_watch(
    watch: "Watch",
    periods: int,
    *,
    samples: int,
    seed: Seed,
) -> Estimate:
    """Estimate the chance of no accident up to the end of each period, over `samples` voyages.

    An emergency is an accident if it comes during a recovery, or after the monitor has failed.
    """
    monitor, recovery, check_interval = watch.monitor, watch.recovery, watch.check_interval
    expected = watch.emergency_rate * check_interval
    rng, safe = np.random.default_rng(seed), np.zeros(int(whole("periods", periods, 1)))
    for size in chunks(samples, periods):
        emergencies = rng.poisson(min(expected, 1e18), (size, periods))
        voyage, period = np.nonzero(emergencies)  # a quiet period needs no further draws
        count, drawn = emergencies[voyage, period], voyage.size
        # Only the last and the first emergency of a period can matter.
        last = check_interval * rng.random(drawn) ** (1 / count)
        lead = rng.random(drawn) ** (1 / np.maximum(count - 1, 1))
        first = last * np.where(count > 1, 1 - lead, 1)
        restored = recovery.ppf(rng.random(drawn) * recovery.cdf(check_interval)) * (period > 0)
        hidden_failure = restored + monitor.rvs(size=drawn, random_state=rng)
        accident = np.zeros((size, periods), dtype=bool)
        accident[voyage, period] = (first < restored) | (last > hidden_failure)
        safe += size - np.logical_or.accumulate(accident, axis=1).sum(axis=0)
    return proportion(safe, samples)
