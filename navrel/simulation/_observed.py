"""Watches as an observer would record them, from rates that are known."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from navrel.errors import InputError
from navrel.models._checks import positive, whole
from navrel.simulation._estimates import LARGEST_POISSON_MEAN, Seed, waits

if TYPE_CHECKING:
    from navrel.models.queue import Channel

_COUNTS = ("requests", "served", "busy_failures", "idle_failures")
_COLUMNS = ("hours", *_COUNTS[:2], "busy_hours", "failed_hours", *_COUNTS[2:])


def simulate_observation(
    channel: "Channel", hours: float, *, watches: int, seed: Seed, burst: float = 1.0
) -> pd.DataFrame:
    """Play out watches of one officer, and return the table that an observer would keep.

    A watch starts with the officer idle. A request or a recovery that is under way at its end is
    followed through, so a watch may run a little over.

    Parameters
    ----------
    channel : Channel
        The five rates, as single numbers per hour.
    hours : float
        The length of each watch.
    watches : int
        The number of watches, at least 1.
    seed : int or sequence of int
        The seed of the random draws; the same seed gives the same result.
    burst : float, optional
        The mean number of requests that come at one moment. At 1 they come singly, as the model
        has it. Their number per hour is the same at any `burst`.

    Returns
    -------
    DataFrame
        A row for each watch, with the columns that `Observation` takes.
    """
    arrival, service, recovery, failure, idle_failure = map(float, channel.rates())
    positive("hours", hours)
    if not burst >= 1:
        raise InputError(f"burst must be at least 1, not {burst:g}")
    burst_rate = arrival / burst
    rng = np.random.default_rng(seed)
    record = {column: np.zeros(int(whole("watches", watches, 1))) for column in _COLUMNS}

    going = np.arange(watches)
    while size := going.size:  # each turn takes every watch from idle to idle again
        until_request = waits(rng, burst_rate, size)
        until_failure = waits(rng, idle_failure, size)
        until_end = hours - record["hours"][going]
        idle = np.min([until_request, until_failure, until_end], axis=0)
        taken = until_request == idle
        failed_idle = until_failure == idle

        work = waits(rng, service, size)
        breakdown = waits(rng, failure, size)
        failed_busy = taken & (breakdown < work)
        busy = np.where(taken, np.minimum(work, breakdown), 0)
        failed = np.where(failed_busy | failed_idle, waits(rng, recovery, size), 0)

        bursts = taken + rng.poisson(np.minimum(burst_rate * (busy + failed), LARGEST_POISSON_MEAN))
        record["requests"][going] += bursts + rng.poisson((burst - 1) * bursts)
        record["served"][going] += taken & ~failed_busy
        record["busy_failures"][going] += failed_busy
        record["idle_failures"][going] += failed_idle
        record["busy_hours"][going] += busy
        record["failed_hours"][going] += failed
        record["hours"][going] += idle + busy + failed
        going = going[(taken | failed_idle) & (record["hours"][going] < hours)]
    return pd.DataFrame(record).astype(dict.fromkeys(_COUNTS, int))
