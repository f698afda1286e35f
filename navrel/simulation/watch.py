"""The watch, by drawing hidden failures, checks and emergencies."""

from typing import TYPE_CHECKING

import numpy as np

from navrel.models.checks import whole
from navrel.simulation.estimates import LARGEST_POISSON_MEAN, Estimate, Seed, chunks, proportion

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

    Parameters
    ----------
    periods : int
        The number of periods between checks in a voyage, at least 1.
    samples : int
        The number of voyages, at least 2.
    """
    span = watch.check_interval
    expected = min(watch.emergency_rate * span, LARGEST_POISSON_MEAN)
    ends_in_time = watch.recovery.cdf(span)
    rng = np.random.default_rng(seed)
    safe = np.zeros(int(whole("periods", periods, 1)))
    for size in chunks(samples, periods):
        emergencies = rng.poisson(expected, (size, periods))
        voyage, period = np.nonzero(emergencies)  # a quiet period needs no further draws
        count = emergencies[voyage, period]

        # Only the last and the first emergency of a period can matter. The greatest of n uniform
        # numbers is one uniform number to the power 1/n.
        last = span * rng.random(count.size) ** (1 / count)
        lead = rng.random(count.size) ** (1 / np.maximum(count - 1, 1))
        first = np.where(count > 1, last * (1 - lead), last)

        recovery_time = watch.recovery.ppf(rng.random(count.size) * ends_in_time)
        restored = np.where(period > 0, recovery_time, 0)  # the first period has no recovery
        hidden_failure = restored + watch.monitor.rvs(size=count.size, random_state=rng)

        accident = np.zeros((size, periods), dtype=bool)
        accident[voyage, period] = (first < restored) | (last > hidden_failure)
        accident_so_far = np.logical_or.accumulate(accident, axis=1)
        safe += size - accident_so_far.sum(axis=0)
    return proportion(safe, samples)
