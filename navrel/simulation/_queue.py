"""The queue with breakdowns, event by event."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from navrel.models._checks import FloatArray, Indices, whole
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

_BRIDGES = 100
_LONGEST_WARM_UP = 20_000
_WARM_UP_TIMES = 8  # so many times the slowest change
_SHORTEST_WARM_UP = 20
_COSTLY_BREAKDOWN = 10  # requests lost in one recovery
_FEWEST_COSTLY_BREAKDOWNS = 30
# What a clock is timing. A busy officer is _DOOMED if a failure will come before the job's end.
_REQUEST, _BUSY, _DOOMED, _FAILED, _IDLE = range(5)
_FOLLOWED_BY = np.array([_REQUEST, _IDLE, _FAILED, _IDLE, _FAILED])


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
        The share Q. Its `samples` counts requests.
    """
    arrival, service, recovery, failure, idle_failure = map(float, channel.rates())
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
        turned_away = rng.poisson(np.minimum(arrival * time_closed, LARGEST_POISSON_MEAN))
        served.add(finished.astype(float), turned_away + accepted.astype(float))
    return _share(served, breakdowns, channel)


def _share(served: Ratio, breakdowns: int, channel: "Channel") -> Estimate:
    arrival, _, recovery, failure, idle_failure = channel.rates()
    can_fail = failure + idle_failure > 0
    costly = can_fail and arrival > _COSTLY_BREAKDOWN * recovery
    # If one breakdown loses many requests, a run that saw few cannot judge its own error.
    if costly and breakdowns < _FEWEST_COSTLY_BREAKDOWNS:
        return unresolved()
    return served.share()


class _Counts(NamedTuple):
    requests: FloatArray
    served: FloatArray
    recoveries: int


class _Bridges:
    """Independent bridges: each has a clock for every officer, and one for the next request."""

    def __init__(
        self, channel: "Channel", officers: int, places: int, rng: np.random.Generator
    ) -> None:
        arrival, service, recovery, failure, idle_failure = map(float, channel.rates())
        # The rate at which each state ends, in the order of their numbers.
        self._rates = np.array([arrival, service, failure, recovery, idle_failure])[:, None]
        self._rng = rng
        self._places = places
        self._waiting = np.zeros(_BRIDGES, dtype=int)
        self._states = np.tile([_IDLE] * officers + [_REQUEST], (_BRIDGES, 1))
        rests = waits(rng, idle_failure, (_BRIDGES, officers))
        self._clocks = np.column_stack([rests, waits(rng, arrival, _BRIDGES)])

    def _end_first_clock(self, lengths: FloatArray) -> Indices:
        """Move each bridge on to its next event, and return the states that this ends."""
        bridges = np.arange(_BRIDGES)
        first = self._clocks.argmin(axis=1)
        self._clocks -= self._clocks[bridges, first][:, None]
        ended = self._states[bridges, first]
        begun = _FOLLOWED_BY[ended]
        self._states[bridges, first] = begun
        self._clocks[bridges, first] = lengths[begun, bridges]
        self._waiting += ended == _REQUEST
        return ended

    def _start_jobs(self, lengths: FloatArray) -> Indices:
        """Give a waiting request to an idle officer, and return the bridges that will serve it."""
        idle = self._states == _IDLE
        bridges = np.flatnonzero(idle.any(axis=1) & (self._waiting > 0))
        officers = idle[bridges].argmax(axis=1)
        work = lengths[_BUSY, bridges]
        breakdown = lengths[_DOOMED, bridges]
        finishes = work < breakdown
        self._states[bridges, officers] = np.where(finishes, _BUSY, _DOOMED)
        self._clocks[bridges, officers] = np.minimum(work, breakdown)
        self._waiting[bridges] -= 1
        return bridges[finishes]

    def run(self, steps: int) -> _Counts:
        """Move every bridge on by so many events, and count what happens."""
        requests = np.zeros(_BRIDGES)
        served = np.zeros(_BRIDGES)
        recoveries = 0
        for _ in range(steps):
            # How long each state would last on each bridge, if it began at this event.
            lengths = waits(self._rng, self._rates, (len(self._rates), _BRIDGES))
            ended = self._end_first_clock(lengths)
            serving = self._start_jobs(lengths)
            self._waiting = np.minimum(self._waiting, self._places)  # the rest are turned away
            requests += ended == _REQUEST
            served[serving] += 1
            recoveries += int(np.count_nonzero(ended == _FAILED))
        return _Counts(requests, served, recoveries)


def _warm_up_events(channel: "Channel", officers: int, places: int) -> int:
    """Return the number of events after which a bridge has forgotten its idle start."""
    arrival, service, recovery, failure, idle_failure = map(float, channel.rates())
    slowest = service + failure
    if failure + idle_failure > 0:
        slowest = min(slowest, recovery + idle_failure)
    # Each request or idle failure brings two events: its start and its end.
    event_rate = 2 * (arrival + officers * min(idle_failure, recovery))
    for_officers = int(_WARM_UP_TIMES / slowest * event_rate)
    for_queue = 2 * places * (places + 4)  # a walk over K places takes K² steps
    return _SHORTEST_WARM_UP + for_officers + for_queue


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

    Parameters
    ----------
    channel : Channel
        The five rates, as single numbers in one unit of time.
    officers : int
        The number of officers, at least 1.
    samples : int
        The number of events over all bridges, at least 2.
    seed : int or sequence of int
        The seed of the random draws; the same seed gives the same result.
    waiting_places : int, optional
        The number of requests that can wait.

    Returns
    -------
    Estimate
        The share Q. Its `samples` counts requests.
    """
    whole("officers", officers, 1)
    whole("waiting_places", waiting_places, 0)
    arrival, *_ = channel.rates()
    warm_up = _warm_up_events(channel, officers, waiting_places)
    if arrival == 0 or warm_up > _LONGEST_WARM_UP:
        return unresolved()
    steps = max(int(whole("samples", samples, 2)) // _BRIDGES, warm_up)
    bridges = _Bridges(channel, officers, waiting_places, np.random.default_rng(seed))
    bridges.run(warm_up)
    counts = bridges.run(steps)
    total = Ratio()
    total.add(counts.served, counts.requests)
    return _share(total, counts.recoveries, channel)
