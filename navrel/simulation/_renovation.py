"""Scheduled renovation, by living through one interval after another."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from navrel.models._checks import non_negative, whole
from navrel.simulation._estimates import (
    Estimate,
    Ratio,
    Seed,
    chunks,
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
    """
    rate, stop = non_negative("failure_rate", failure_rate), non_negative("duration", duration)
    length, times = non_negative("interval", interval), non_negative("times", times)
    systems, rng = int(whole("backups", backups, 0)) + 1, np.random.default_rng(seed)
    life, working, outlasted, running = Ratio(), Ratio(), np.zeros(times.shape), 0.0
    for size in chunks(samples, systems):
        last_failure = waits(rng, rate, (systems, size)).max(axis=0)
        worked = np.minimum(last_failure, length)
        working.add(worked, np.full(size, length + stop))
        clock = running + np.cumsum(worked)
        failures = np.append(0, clock[last_failure < length])
        lives, running = np.sort(np.diff(failures)), clock[-1] - failures[-1]
        life.add(lives, np.ones(lives.size))
        outlasted += lives.size - np.searchsorted(lives, times, side="right")
    if life.count < _FEWEST_FAILURES:
        return Renovated(unresolved(), unresolved(), unresolved(times.shape))
    return Renovated(life.estimate(), working.estimate(), proportion(outlasted, life.count))
