"""A team of officers with places to wait, event by event."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from navrel.models._checks import FloatArray, Indices, Mask, positive, whole
from navrel.simulation._estimates import Estimate, Ratio, Seed, unresolved, waits
from navrel.simulation._queue import share_served

if TYPE_CHECKING:
    from navrel.models.queue import Channel

_BRIDGES = 100
_LONGEST_WARM_UP = 20_000
_WARM_UP_TIMES = 8  # so many times the slowest change
_SHORTEST_WARM_UP = 20
# What a clock is timing. A busy officer is _DOOMED if a failure will come before the job's end.
_REQUEST, _BUSY, _DOOMED, _FAILED, _IDLE = range(5)
_FOLLOWED_BY = np.array([_REQUEST, _IDLE, _FAILED, _IDLE, _FAILED])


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
    officers : int
        The number of officers, at least 1.
    samples : int
        The number of events over all bridges, at least 2.
    seed : int or sequence of int
        The seed of the random draws; the same seed gives the same result.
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
