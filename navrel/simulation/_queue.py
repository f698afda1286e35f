"""The queue with breakdowns, event by event."""

from typing import TYPE_CHECKING, Any

import numpy as np

from navrel.models._checks import FloatArray, whole
from navrel.simulation._estimates import Estimate, Ratio, Seed, chunks, unresolved, waits

if TYPE_CHECKING:
    from navrel.models.queue import Channel

_BRIDGES = 100
_LONGEST_WARM_UP = 20_000
_IDLE, _BUSY, _FAILED = range(3)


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
    built on cycles. A law, if given, replaces the exponential service or recovery time.
    The estimate's `samples` counts requests.
    """
    arrival, service, recovery, failure, idle_failure = map(float, channel.rates())
    rng, served, breakdowns = np.random.default_rng(seed), Ratio(), 0

    def durations(law: Any, rate: float, size: int) -> FloatArray:
        return waits(rng, rate, size) if law is None else law.rvs(size=size, random_state=rng)

    for size in chunks(samples, 4):
        accepted = waits(rng, arrival, size) < waits(rng, idle_failure, size)
        work, breakdown = durations(service_law, service, size), waits(rng, failure, size)
        finished = accepted & (work < breakdown)
        closed = np.minimum(work, breakdown) * accepted
        broken = np.flatnonzero(~finished)
        breakdowns += broken.size
        closed[broken] += durations(recovery_law, recovery, broken.size)
        lost = rng.poisson(np.minimum(arrival * closed, 1e18))
        served.add(finished.astype(float), lost + accepted.astype(float))
    return _share(served, breakdowns, channel)


def _share(served: Ratio, breakdowns: int, channel: "Channel") -> Estimate:
    arrival, _, recovery, failure, idle_failure = channel.rates()
    costly = failure + idle_failure > 0 and arrival > 10 * recovery
    # If one breakdown loses many requests, a run that saw few cannot judge its own error.
    return unresolved() if costly and breakdowns < 30 else served.share()


def simulate_team(
    channel: "Channel",
    *,
    officers: int,
    samples: int,
    seed: Seed,
    waiting_places: int = 0,
) -> Estimate:
    """Estimate the share of requests that a team serves, from about `samples` events.

    A hundred independent bridges run side by side, each officer with a clock of their own.
    An officer who finishes or recovers takes a waiting request at once. Each bridge first runs
    uncounted for eight times the slowest of service, recovery and the queue's own drift, to forget
    its idle start. The estimate is NaN if that takes over 20,000 events.
    """
    arrival, service, recovery, failure, idle_failure = map(float, channel.rates())
    whole("officers", officers, 1)
    whole("waiting_places", waiting_places, 0)
    slowest = min(service + failure, recovery + idle_failure if failure + idle_failure else np.inf)
    warm_up = int(8 / slowest * 2 * (arrival + officers * min(idle_failure, recovery))) + 20
    warm_up += 2 * waiting_places * (waiting_places + 4)  # a walk over K places takes K² steps
    if arrival == 0 or warm_up > _LONGEST_WARM_UP:
        return unresolved()
    steps = max(int(whole("samples", samples, 2)) // _BRIDGES, warm_up)
    rng, bridges = np.random.default_rng(seed), np.arange(_BRIDGES)
    state = np.full((_BRIDGES, officers), _IDLE)
    changes = waits(rng, idle_failure, state.shape)  # time until each officer's next event
    will_fail = np.ones(state.shape, dtype=bool)
    request = waits(rng, arrival, _BRIDGES)
    rates = np.array([arrival, service, failure, recovery, idle_failure])[:, None]
    requests, served, recoveries = np.zeros(_BRIDGES), np.zeros(_BRIDGES), 0
    waiting = np.zeros(_BRIDGES, dtype=int)
    for step in range(-warm_up, steps):
        gap, work, breakdown, repair, rest = waits(rng, rates, (5, _BRIDGES))
        officer = changes.argmin(axis=1)
        soonest = changes[bridges, officer]
        arrives, elapsed = request < soonest, np.minimum(request, soonest)
        changes -= elapsed[:, None]
        request = np.where(arrives, gap, request - elapsed)
        officer = np.where(arrives, state.argmin(axis=1), officer)
        at_once = arrives & (state[bridges, officer] == _IDLE)
        fails = ~arrives & will_fail[bridges, officer]
        from_queue = ~arrives & ~fails & (waiting > 0)
        waiting += arrives & ~at_once & (waiting < waiting_places)
        waiting -= from_queue
        takes = at_once | from_queue
        if step >= 0:
            requests += arrives
            served += takes & (work < breakdown)
            recoveries += int(np.sum(~arrives & (state[bridges, officer] == _FAILED)))
        moved = takes | ~arrives
        who = bridges[moved], officer[moved]
        state[who] = np.where(takes, _BUSY, np.where(fails, _FAILED, _IDLE))[moved]
        duration = np.where(takes, np.minimum(work, breakdown), np.where(fails, repair, rest))
        changes[who] = duration[moved]
        will_fail[who] = np.where(takes, breakdown <= work, ~fails)[moved]
    total = Ratio()
    total.add(served, requests)
    return _share(total, recoveries, channel)
