"""The queue with breakdowns, event by event."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from navrel.models._checks import FloatArray, whole
from navrel.simulation._estimates import Estimate, Ratio, Seed, chunks, unresolved, waits

if TYPE_CHECKING:
    from navrel.models.queue import Channel

_BRIDGES = 100
_LONGEST_WARM_UP = 20_000
_STEPS_PER_DRAW = 64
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
        self._rates = np.array([arrival, service, failure, recovery, idle_failure])[:, None]
        self._rng, self._places, self._waiting = rng, places, np.zeros(_BRIDGES, dtype=int)
        self._states = np.tile([_IDLE] * officers + [_REQUEST], (_BRIDGES, 1))
        rests = waits(rng, idle_failure, (_BRIDGES, officers))
        self._clocks = np.column_stack([rests, waits(rng, arrival, _BRIDGES)])

    def run(self, steps: int) -> _Counts:
        """Move every bridge on by so many events, and count what happens."""
        states, clocks, waiting = self._states, self._clocks, self._waiting
        state, clock, bridges = states.ravel(), clocks.ravel(), np.arange(_BRIDGES)
        starts = bridges * states.shape[1]  # flat indices are much quicker than pairs
        requests, served, recoveries = np.zeros(_BRIDGES), np.zeros(_BRIDGES), 0
        for done in range(0, steps, _STEPS_PER_DRAW):
            size = min(_STEPS_PER_DRAW, steps - done)
            lengths = waits(self._rng, self._rates, (size, 5, _BRIDGES))
            jobs = np.where(lengths[:, _BUSY] < lengths[:, _DOOMED], _BUSY, _DOOMED)
            spells = np.minimum(lengths[:, _BUSY], lengths[:, _DOOMED])
            ended, taken = [], []
            for length, job, spell in zip(lengths, jobs, spells):
                first = starts + clocks.argmin(axis=1)
                clocks -= clock[first][:, None]
                ended.append(state[first])
                state[first] = begun = _FOLLOWED_BY[ended[-1]]
                clock[first] = length[begun, bridges]
                waiting += begun == _REQUEST
                free = starts + states.argmax(axis=1)
                takes = np.logical_and(state[free] == _IDLE, waiting)
                takers = free[takes]
                state[takers], clock[takers] = job[takes], spell[takes]
                np.minimum(waiting - takes, self._places, out=waiting)
                taken.append(takes)
            requests += np.equal(ended, _REQUEST).sum(axis=0)
            served += np.logical_and(taken, jobs == _BUSY).sum(axis=0)
            recoveries += int(np.equal(ended, _FAILED).sum())
        return _Counts(requests, served, recoveries)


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
    bridges = _Bridges(channel, officers, waiting_places, np.random.default_rng(seed))
    bridges.run(warm_up)
    counts, total = bridges.run(steps), Ratio()
    total.add(counts.served, counts.requests)
    return _share(total, counts.recoveries, channel)
