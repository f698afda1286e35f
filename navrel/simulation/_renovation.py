"""Scheduled renovation, by living through one interval after another."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from navrel.models._checks import non_negative, whole
from navrel.simulation._estimates import (
    Estimate,
    Ratio,
    Seed,
    TimeShare,
    chunks,
    outlasting,
    proportion,
    unresolved,
    waits,
)

_FEWEST_FAILURES = 100  # with fewer, the intervals are too short


class Renovated(NamedTuple):
    """What one long history of renovations shows."""

    mean_life: Estimate
    availability: Estimate
    reliability: Estimate


def simulate_renovation(
    failure_rate: float,
    backups: int,
    duration: float,
    interval: float,
    times: ArrayLike = (),
    *,
    samples: int,
    seed: Seed,
) -> Renovated:
    """Estimate `mean_life`, `availability`, and `reliability` at running `times`.

    Every system gets a new life in each of `samples` intervals. A life of the whole is the running
    time from one of its failures to the next. Under 100 failures, nothing is estimated.

    Parameters
    ----------
    failure_rate : float
        One system's failures per unit of time.
    backups : int
        The number of hot back-ups beside the master.
    duration : float
        The time that a renovation takes, in the rate's unit of time.
    interval : float
        The running time between renovations, in the rate's unit of time.
    times : array_like, optional
        The running times at which to estimate the reliability, in the rate's unit of time.
    samples : int
        The number of intervals, at least 2.
    seed : int or sequence of int
        The seed of the random draws; the same seed gives the same result.

    Returns
    -------
    mean_life : Estimate
        The mean running time to a failure of the whole, in the rate's unit of time.
    availability : Estimate
        The share of time that the whole works.
    reliability : Estimate
        A probability for each time.
    """
    rate = non_negative("failure_rate", failure_rate)
    stop = non_negative("duration", duration)
    length = non_negative("interval", interval)
    times = non_negative("times", times)
    systems = int(whole("backups", backups, 0)) + 1

    rng = np.random.default_rng(seed)
    life = Ratio()
    working = TimeShare()
    outlasted = np.zeros(times.shape)
    since_failure = 0.0  # running time carried over from the chunk before
    for size in chunks(samples, systems):
        last_failure = waits(rng, rate, (systems, size)).max(axis=0)
        worked = np.minimum(last_failure, length)
        working.add(worked, np.full(size, length + stop))

        clock = since_failure + np.cumsum(worked)
        failures = np.append(0, clock[last_failure < length])
        since_failure = clock[-1] - failures[-1]
        lives = np.sort(np.diff(failures))
        life.add(lives, np.ones(lives.size))
        outlasted += outlasting(lives, times)
    if life.count < _FEWEST_FAILURES:
        return Renovated(unresolved(), unresolved(), unresolved(times.shape))
    return Renovated(life.estimate(), working.estimate(), proportion(outlasted, life.count))
