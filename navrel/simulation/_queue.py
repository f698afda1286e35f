"""One channel with breakdowns, cycle by cycle."""

from typing import TYPE_CHECKING, Any

import numpy as np

from navrel.models._checks import FloatArray
from navrel.simulation._estimates import (
    LARGEST_POISSON_MEAN,
    Estimate,
    Ratio,
    Seed,
    chunks,
    unresolved,
    waits,
)

if TYPE_CHECKING:
    from navrel.models.queue import Channel

_COSTLY_BREAKDOWN = 10  # requests lost in one recovery
_FEWEST_COSTLY_BREAKDOWNS = 30
_SAMPLES_PER_SPREAD = 10  # for each unit of a time's variance over its squared mean


def simulate_channel(
    channel: "Channel",
    *,
    samples: int,
    seed: Seed,
    service_law: Any = None,
    recovery_law: Any = None,
) -> Estimate:
    """Estimate the share of requests served, over `samples` cycles from idle to idle again.

    Requests within a cycle are correlated but cycles are independent, and the interval is
    built on cycles.

    Parameters
    ----------
    channel : Channel
        The five rates, as single numbers in one unit of time.
    samples : int
        The number of cycles, at least 2.
    seed : int or sequence of int
        The seed of the random draws; the same seed gives the same result.
    service_law : law, optional
        A law from `make_law` to replace the exponential service time, in the channel's unit.
    recovery_law : law, optional
        A law to replace the exponential recovery time likewise.

    Returns
    -------
    Estimate
        The share Q. Its `samples` counts requests. It is NaN if a law's mean rests on times too
        rare for so many cycles, or if a cycle turns away too many requests to count.
    """
    arrival, service, recovery, failure, idle_failure = map(float, channel.rates())
    if _has_unseen_tail(service_law, samples) or _has_unseen_tail(recovery_law, samples):
        return unresolved()
    rng = np.random.default_rng(seed)
    served = Ratio()
    breakdowns = 0

    def durations(law: Any, rate: float, size: int) -> FloatArray:
        if law is None:
            return waits(rng, rate, size)
        return law.rvs(size=size, random_state=rng)

    for size in chunks(samples, draws=4):
        # A cycle starts with a request, or with a failure of the idle channel.
        accepted = waits(rng, arrival, size) < waits(rng, idle_failure, size)
        work = durations(service_law, service, size)
        breakdown = waits(rng, failure, size)
        finished = accepted & (work < breakdown)
        broken = np.flatnonzero(~finished)
        breakdowns += broken.size

        time_closed = np.minimum(work, breakdown) * accepted
        time_closed[broken] += durations(recovery_law, recovery, broken.size)
        if arrival * time_closed.max() > LARGEST_POISSON_MEAN:  # too many to draw
            return unresolved()
        turned_away = rng.poisson(arrival * time_closed)
        served.add(finished.astype(float), turned_away + accepted.astype(float))
    return share_served(served, breakdowns, channel)


def _has_unseen_tail(law: Any, samples: int) -> bool:
    if not hasattr(law, "var"):  # an exponential or a fixed time
        return False
    return bool(_SAMPLES_PER_SPREAD * law.var() > samples * law.mean() ** 2)


def share_served(served: Ratio, breakdowns: int, channel: "Channel") -> Estimate:
    """Return the share counted, unless the run saw too few breakdowns to be trusted."""
    arrival, _, recovery, failure, idle_failure = channel.rates()
    can_fail = failure + idle_failure > 0
    costly = can_fail and arrival > _COSTLY_BREAKDOWN * recovery
    # If one breakdown loses many requests, a run that saw few cannot judge its own error.
    if costly and breakdowns < _FEWEST_COSTLY_BREAKDOWNS:
        return unresolved()
    return served.share()
