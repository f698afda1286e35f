"""A working unit with spares and repair crews, event by event."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from navrel.models._checks import FloatArray, Indices, non_negative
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

if TYPE_CHECKING:
    from navrel.models.standby import Standby

_FEWEST_FAILURES = 30
_EVENTS_PER_HISTORY = 300
_STRAGGLERS = 20  # a step is charged for at least one history in so many, so that a run ends
_RACERS = 4  # the working unit, the waiting units, a shock and the repairs


class _Histories:
    """Independent histories of one system, each advanced by a race between its units."""

    def __init__(self, system: "Standby", size: int, rng: np.random.Generator) -> None:
        self._system = system
        self._rng = rng
        self._events_left = _EVENTS_PER_HISTORY * size
        self.failed = np.zeros(size, dtype=int)
        self.down = np.zeros(size, dtype=bool)
        self.clock = np.zeros(size)
        self.downtime = np.zeros(size)
        self.first_failure = np.full(size, np.inf)

    def _rates(self, live: Indices) -> FloatArray:
        """Return each racer's rate (first axis) in each of the `live` histories."""
        system = self._system
        failed = self.failed[live]
        failure_rate = np.where(self.down[live], 0.0, system.failure_rate)
        working = failure_rate * (1 - system.common_cause)
        waiting = working * system.dormancy * np.maximum(system.backups - failed, 0)
        shock = failure_rate * system.common_cause
        repair = system.repair_rate * np.minimum(failed, system.crews)
        return np.array([working, waiting, shock, repair])

    def advance(self, live: Indices) -> bool:
        """Move the `live` histories on by one event; False once the run has grown too long."""
        system = self._system
        times = waits(self._rng, self._rates(live), (_RACERS, live.size))
        elapsed = times.min(axis=0)
        working_fails, waiting_fails, shock, repair_ends = times == elapsed
        was_down = self.down[live]
        self.clock[live] += elapsed
        self.downtime[live[was_down]] += elapsed[was_down]

        failed = self.failed[live]
        switch_works = self._rng.random(live.size) < system.switch_success
        replaced = (failed < system.backups) & switch_works
        down = shock | (working_fails & ~replaced)
        failed = failed + (working_fails | waiting_fails) - repair_ends
        self.failed[live] = np.where(shock, system.backups + 1, failed)
        self.down[live] = down

        lost = live[down]
        self.first_failure[lost] = np.minimum(self.first_failure[lost], self.clock[lost])
        self._events_left -= max(live.size, self.clock.size // _STRAGGLERS)
        return self._events_left > 0


def simulate_standby(system: "Standby", *, samples: int, seed: Seed) -> tuple[Estimate, Estimate]:
    """Estimate the mean life and the unavailability.

    A sample is a cycle from all units sound to all sound again, or to failure without repair.
    Both are NaN if fewer than 30 cycles fail, or if cycles average over 300 events.

    Parameters
    ----------
    system : Standby
        The system, whose rates set the unit of time.
    samples : int
        The number of cycles, at least 2.
    seed : int or sequence of int
        The seed of the random draws; the same seed gives the same result.

    Returns
    -------
    mean_life : Estimate
        The mean time to the first system failure, in the rates' unit of time.
    unavailability : Estimate
        The long-run share of time down; NaN without repair.
    """
    if system.failure_rate == 0:
        return unresolved(), unresolved()
    rng = np.random.default_rng(seed)
    repaired = system.repair_rate > 0
    life = Ratio()
    outage = TimeShare()
    for size in chunks(samples, _RACERS):
        run = _Histories(system, size, rng)
        live = np.arange(size)
        while live.size:
            if not run.advance(live):
                return unresolved(), unresolved()
            goes_on = run.failed[live] > 0 if repaired else ~run.down[live]
            live = live[goes_on]
        has_failed = np.isfinite(run.first_failure)
        life.add(np.minimum(run.clock, run.first_failure), has_failed.astype(float))
        outage.add(run.downtime, run.clock)
    if life.bottom < _FEWEST_FAILURES:
        return unresolved(), unresolved()
    if not repaired:
        return life.estimate(), unresolved()
    return life.estimate(), outage.estimate()


def simulate_standby_survival(
    system: "Standby", times: ArrayLike, *, samples: int, seed: Seed
) -> Estimate:
    """Estimate the chance of no system failure up to each time; NaN past 300 events a history.

    Parameters
    ----------
    system : Standby
        The system, whose rates set the unit of time.
    times : array_like
        Times since all units were sound, in the rates' unit of time.
    samples : int
        The number of histories, at least 2.
    seed : int or sequence of int
        The seed of the random draws; the same seed gives the same result.

    Returns
    -------
    Estimate
        A probability for each time.
    """
    times = non_negative("times", times)
    rng = np.random.default_rng(seed)
    alive: FloatArray = np.zeros(times.shape)
    for size in chunks(samples, _RACERS):
        run = _Histories(system, size, rng)
        live = np.arange(size)
        while live.size:
            if not run.advance(live):
                return unresolved(times.shape)
            live = live[~run.down[live] & (run.clock[live] <= times.max())]
        alive += outlasting(run.first_failure, times)
    return proportion(alive, samples)
