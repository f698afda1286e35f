"""A working unit with spares and repair crews, event by event."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from navrel.models._checks import FloatArray, non_negative
from navrel.simulation._estimates import (
    Estimate,
    Ratio,
    Seed,
    chunks,
    proportion,
    unresolved,
    waits,
)

if TYPE_CHECKING:
    from navrel.models.standby import Standby

_FEWEST_FAILURES = 30
_EVENTS_PER_HISTORY = 300


class _Histories:
    """Independent histories of one system, each advanced by a race between its units."""

    def __init__(self, system: "Standby", size: int, rng: np.random.Generator) -> None:
        self._system, self._rng = system, rng
        self.failed, self.down = np.zeros(size, dtype=int), np.zeros(size, dtype=bool)
        self.clock, self.downtime = np.zeros(size), np.zeros(size)
        self.first_failure = np.full(size, np.inf)
        self._racers = self._rates()
        self._events_left = _EVENTS_PER_HISTORY * size

    def _rates(self) -> FloatArray:
        """Return each racer's rate (first axis) for each count of failed units, up and down."""
        system = self._system
        failed, down = np.divmod(np.arange(2 * (system.backups + 2)), 2)
        own = system.failure_rate * (1 - system.common_cause) * (1 - down)
        racers = [
            own,
            own * system.dormancy * np.maximum(system.backups - failed, 0),
            system.failure_rate * system.common_cause * (1 - down),
            system.repair_rate * np.minimum(failed, system.crews),
        ]
        return np.array(racers)

    def advance(self, live: NDArray[np.intp]) -> bool:
        """Move the `live` histories on by one event; False once the run has grown too long."""
        system, rng = self._system, self._rng
        failed, down = self.failed[live], self.down[live]
        times = waits(rng, self._racers.take(2 * failed + down, axis=1), (4, live.size))
        elapsed = times.min(axis=0)
        working, waiting, shock, repair = times == elapsed
        self.clock[live] += elapsed
        self.downtime[live[down]] += elapsed[down]
        switched = (failed < system.backups) & (rng.random(live.size) < system.switch_success)
        self.down[live] = down = shock | (working & ~switched)
        self.failed[live] = np.where(
            shock, system.backups + 1, failed + (working | waiting) - repair
        )
        lost = live[down]
        self.first_failure[lost] = np.minimum(self.first_failure[lost], self.clock[lost])
        self._events_left -= max(live.size, self.clock.size // 20)
        return self._events_left > 0


def simulate_standby(system: "Standby", *, samples: int, seed: Seed) -> tuple[Estimate, Estimate]:
    """Estimate the mean life and the unavailability.

    A sample is a cycle from all units sound to all sound again, or to failure without repair.
    Both are NaN if fewer than 30 cycles fail, or if cycles average over 300 events.
    """
    rng, life, outage = np.random.default_rng(seed), Ratio(), Ratio()
    for size in chunks(samples, 4) if system.failure_rate else ():
        run, live = _Histories(system, size, rng), np.arange(size)
        while live.size:
            if not run.advance(live):
                return unresolved(), unresolved()
            live = live[run.failed[live] > 0 if system.repair_rate else ~run.down[live]]
        life.add(np.minimum(run.clock, run.first_failure), np.isfinite(run.first_failure) * 1.0)
        outage.add(run.downtime, run.clock)
    if life.bottom < _FEWEST_FAILURES:
        return unresolved(), unresolved()
    return life.estimate(), outage.estimate() if system.repair_rate else unresolved()


def simulate_standby_survival(
    system: "Standby", times: ArrayLike, *, samples: int, seed: Seed
) -> Estimate:
    """Estimate the chance of no system failure up to each time; NaN past 300 events a history."""
    times = non_negative("times", times)
    rng = np.random.default_rng(seed)
    alive: FloatArray = np.zeros(times.shape)
    for size in chunks(samples, 4):
        run, live = _Histories(system, size, rng), np.arange(size)
        while live.size:
            if not run.advance(live):
                return unresolved(times.shape)
            live = live[~run.down[live] & (run.clock[live] <= times.max())]
        alive += size - np.searchsorted(np.sort(run.first_failure), times, side="right")
    return proportion(alive, samples)
