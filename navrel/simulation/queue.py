"""Officers who serve requests and fail: one channel, a team, and watches as they are observed."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from navrel.errors import InputError
from navrel.models.checks import FloatArray, Indices, Mask, positive, whole
from navrel.simulation.estimates import (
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
_BRIDGES = 100
_LONGEST_WARM_UP = 20_000
_WARM_UP_TIMES = 8  # so many times the slowest change
_SHORTEST_WARM_UP = 20
# What a clock is timing. A busy officer is _DOOMED if a failure will come before the job's end.
_REQUEST, _BUSY, _DOOMED, _FAILED, _IDLE = range(5)
_FOLLOWED_BY = np.array([_REQUEST, _IDLE, _FAILED, _IDLE, _FAILED])
_COUNTS = ("requests", "served", "busy_failures", "idle_failures")
_COLUMNS = ("hours", *_COUNTS[:2], "busy_hours", "failed_hours", *_COUNTS[2:])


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


class _Counts(NamedTuple):
    requests: FloatArray
    served: FloatArray
    recoveries: int


class _Queues:
    """The requests that wait on each bridge, and the patience left to each, the oldest first."""

    def __init__(self, places: int, patience: float | None, rng: np.random.Generator) -> None:
        self.lengths = np.zeros(_BRIDGES, dtype=int)
        self._places = places
        self._patience = patience
        self._rng = rng
        # The last column is for a request that may be turned away. An empty place never runs out.
        self._left = np.full((_BRIDGES, places + 1), np.inf)

    def pass_time(self, elapsed: FloatArray) -> Indices | int:
        """Let the requests whose patience runs out leave, and return how many do on each bridge."""
        if self._patience is None:
            return 0
        self._left -= elapsed[:, None]
        gone = self._left <= 0
        self._left[gone] = np.inf
        counts = gone.sum(axis=1)
        bridges = np.flatnonzero(counts)
        closed_up = np.argsort(gone[bridges], axis=1, kind="stable")
        self._left[bridges] = self._left[bridges[:, None], closed_up]
        self.lengths -= counts
        return counts

    def join(self, bridges: Indices) -> None:
        if self._patience is not None:
            drawn = waits(self._rng, 1 / self._patience, bridges.size)
            self._left[bridges, self.lengths[bridges]] = drawn
        self.lengths[bridges] += 1

    def take_oldest(self, bridges: Indices) -> None:
        self._left[bridges, :-1] = self._left[bridges, 1:]
        self._left[bridges, -1] = np.inf
        self.lengths[bridges] -= 1

    def turn_away(self) -> Mask:
        """Lose any request for which there is no place, and return where there was one."""
        refused = self.lengths > self._places
        self.lengths -= refused
        self._left[:, -1] = np.inf
        return refused


class _Bridges:
    """Independent bridges: each has a clock for every officer, and one for the next request."""

    def __init__(
        self,
        channel: "Channel",
        officers: int,
        places: int,
        patience: float | None,
        rng: np.random.Generator,
    ) -> None:
        arrival, service, recovery, failure, idle_failure = map(float, channel.rates())
        # The rate at which each state ends, in the order of their numbers.
        self._rates = np.array([arrival, service, failure, recovery, idle_failure])[:, None]
        self._rng = rng
        self._queues = _Queues(places, patience, rng)
        self._states = np.tile([_IDLE] * officers + [_REQUEST], (_BRIDGES, 1))
        rests = waits(rng, idle_failure, (_BRIDGES, officers))
        self._clocks = np.column_stack([rests, waits(rng, arrival, _BRIDGES)])

    def _end_first_clock(self, lengths: FloatArray) -> tuple[Indices, FloatArray]:
        """Move each bridge on to its next event; return the state that ends, and the time taken."""
        bridges = np.arange(_BRIDGES)
        first = self._clocks.argmin(axis=1)
        elapsed = self._clocks[bridges, first]
        self._clocks -= elapsed[:, None]
        ended = self._states[bridges, first]
        begun = _FOLLOWED_BY[ended]
        self._states[bridges, first] = begun
        self._clocks[bridges, first] = lengths[begun, bridges]
        return ended, elapsed

    def _start_jobs(self, lengths: FloatArray) -> tuple[Indices, Mask]:
        """Give a waiting request to an idle officer; return where, and which will be finished."""
        idle = self._states == _IDLE
        bridges = np.flatnonzero(idle.any(axis=1) & (self._queues.lengths > 0))
        officers = idle[bridges].argmax(axis=1)
        work = lengths[_BUSY, bridges]
        breakdown = lengths[_DOOMED, bridges]
        finishes = work < breakdown
        self._states[bridges, officers] = np.where(finishes, _BUSY, _DOOMED)
        self._clocks[bridges, officers] = np.minimum(work, breakdown)
        self._queues.take_oldest(bridges)
        return bridges, finishes

    def run(self, steps: int) -> _Counts:
        """Move every bridge on by so many events, and count what happens.

        A request counts once its fate is known, so no more can be served than are counted.
        """
        requests = np.zeros(_BRIDGES)
        served = np.zeros(_BRIDGES)
        recoveries = 0
        for _ in range(steps):
            # How long each state would last on each bridge, if it began at this event.
            lengths = waits(self._rng, self._rates, (len(self._rates), _BRIDGES))
            ended, elapsed = self._end_first_clock(lengths)
            requests += self._queues.pass_time(elapsed)
            self._queues.join(np.flatnonzero(ended == _REQUEST))
            started, finishes = self._start_jobs(lengths)
            requests[started] += 1
            served[started] += finishes
            requests += self._queues.turn_away()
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
    patience: float | None = None,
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
    samples : int
        The number of events over all bridges, at least 2.
    waiting_places : int, optional
        The number of requests that can wait.
    patience : float, optional
        The mean of the exponential time after which a waiting request is lost, in the channel's
        unit of time. Without it, a request waits for ever.

    Returns
    -------
    Estimate
        The share Q. Its `samples` counts requests.
    """
    whole("officers", officers, 1)
    whole("waiting_places", waiting_places, 0)
    if patience is not None:
        positive("patience", patience)
    arrival, *_ = channel.rates()
    warm_up = _warm_up_events(channel, officers, waiting_places)
    if arrival == 0 or warm_up > _LONGEST_WARM_UP:
        return unresolved()
    steps = max(int(whole("samples", samples, 2)) // _BRIDGES, warm_up)
    bridges = _Bridges(channel, officers, waiting_places, patience, np.random.default_rng(seed))
    bridges.run(warm_up)
    counts = bridges.run(steps)
    total = Ratio()
    total.add(counts.served, counts.requests)
    return share_served(total, counts.recoveries, channel)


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
