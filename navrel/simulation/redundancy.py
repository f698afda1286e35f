"""Systems with back-ups: without repair, with spares and crews, and renovated at intervals."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from navrel.models.checks import FloatArray, Indices, non_negative, positive, probability, whole
from navrel.simulation.estimates import (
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
_FEWEST_WHOLE_LIVES = 100  # with fewer, the intervals are too short


class _Lives:
    """Accumulates lifetimes into their mean and the share that outlast given times."""

    def __init__(self, times: ArrayLike) -> None:
        self._times = non_negative("times", times)
        self._mean = Ratio()
        self._alive = np.zeros(self._times.shape)

    def add(self, lives: FloatArray) -> None:
        self._mean.add(lives, np.ones(lives.size))
        self._alive += outlasting(lives, self._times)

    def estimates(self) -> tuple[Estimate, Estimate]:
        return self._mean.estimate(), proportion(self._alive, self._mean.count)


def simulate_lifetimes(
    rates: ArrayLike, backups: int, times: ArrayLike, *, samples: int, seed: Seed
) -> tuple[Estimate, Estimate]:
    """Estimate the mean life in each subset of states, and R(t, u) as (subset, time).

    Each subsystem of each system is hit by shocks that drop it below a state, so it only ever
    moves downwards.

    Parameters
    ----------
    rates : array_like
        `rates[i, u]` is subsystem i's rate of falling below state u + 1, per unit of time.
    times : array_like
        The times t, in the rates' unit of time.
    samples : int
        The number of masters, each with its back-ups, at least 2.
    """
    rates = non_negative("rates", rates)
    shocks = non_negative("the rise of rates from state to state", np.diff(rates, prepend=0))
    systems = int(whole("backups", backups, 0)) + 1
    rng = np.random.default_rng(seed)
    subsets = [_Lives(times) for _ in shocks.T]
    for size in chunks(samples, systems * len(subsets)):
        first_shock = np.full((len(subsets), systems, size), np.inf)
        for subsystem in shocks:
            shock = waits(rng, subsystem[:, None, None], first_shock.shape)
            first_shock = np.minimum(first_shock, shock)
        leaves_subset = np.minimum.accumulate(first_shock, axis=0)
        for subset, lives in zip(subsets, leaves_subset.max(axis=1)):
            subset.add(lives)
    means, survivals = zip(*(subset.estimates() for subset in subsets))
    return Estimate.stack(means), Estimate.stack(survivals)


def _leaving_times(
    rng: np.random.Generator, parts: ArrayLike, shapes: ArrayLike, size: tuple[int, int]
) -> FloatArray:
    """Draw when each of some systems leaves each subset of states, as (subset, system, sample)."""
    from scipy.stats import weibull_min  # slow to import, and only ageing needs it

    rates = non_negative("rates", parts)
    first = np.full((rates.shape[1], *size), np.inf)
    for own, shape in zip(rates, np.broadcast_to(positive("shapes", shapes), len(rates))):
        life_in_means = rng.weibull(shape, size) / weibull_min.mean(shape)
        with np.errstate(divide="ignore"):
            first = np.minimum(first, life_in_means / own[:, None, None])
    return first


def simulate_ageing(
    master: tuple[ArrayLike, ArrayLike],
    backup: tuple[ArrayLike, ArrayLike],
    backups: int,
    times: ArrayLike,
    *,
    samples: int,
    seed: Seed,
) -> tuple[Estimate, Estimate]:
    """Estimate the same as `simulate_lifetimes`, with a Weibull life drawn for every subsystem.

    `master` and `backup` are each a pair: the rates as (subsystem, subset), and the shapes.
    """
    count = int(whole("backups", backups, 0))
    rng = np.random.default_rng(seed)
    subsets = [_Lives(times) for _ in range(np.shape(master[0])[1])]
    for size in chunks(samples, (count + 1) * len(subsets)):
        systems = (
            _leaving_times(rng, *master, (1, size)),
            _leaving_times(rng, *backup, (count, size)),
        )
        for subset, lives in zip(subsets, np.concatenate(systems, axis=1).max(axis=1)):
            subset.add(lives)
    means, survivals = zip(*(subset.estimates() for subset in subsets))
    return Estimate.stack(means), Estimate.stack(survivals)


def simulate_structure(
    reliabilities: ArrayLike,
    copies: ArrayLike = 1,
    *,
    blocks: ArrayLike | None = None,
    chains: int = 1,
    samples: int,
    seed: Seed,
) -> Estimate:
    """Estimate the reliability of `chains` parallel copies of a series of redundant blocks.

    Parameters
    ----------
    blocks : array_like, optional
        A label for each element. Elements with the same label stand side by side; by default each
        is a block of its own.
    chains : int, optional
        The number of copies of the whole series, side by side.
    samples : int
        The number of systems, at least 2.
    """
    chances = np.atleast_1d(probability("reliabilities", reliabilities))
    copies = np.broadcast_to(whole("copies", copies, 1), chances.shape)
    chains = int(whole("chains", chains, 1))
    element_blocks = np.arange(chances.size) if blocks is None else np.asarray(blocks)
    unit_blocks = np.repeat(element_blocks, copies)
    by_block = np.argsort(unit_blocks, kind="stable")
    unit_chances = np.repeat(chances, copies)[by_block]
    _, block_starts = np.unique(unit_blocks[by_block], return_index=True)

    rng = np.random.default_rng(seed)
    working = 0
    for size in chunks(samples, unit_chances.size * chains):
        unit_works = rng.random((unit_chances.size, chains, size)) < unit_chances[:, None, None]
        block_works = np.logical_or.reduceat(unit_works, block_starts)
        chain_works = block_works.all(axis=0)
        working += int(chain_works.any(axis=0).sum())
    return proportion(working, samples)


def simulate_voyages(
    mtbf: ArrayLike,
    units: ArrayLike,
    required: ArrayLike,
    times: ArrayLike,
    *,
    functions: ArrayLike | None = None,
    common_cause: float = 0.0,
    samples: int,
    seed: Seed,
) -> tuple[Estimate, Estimate]:
    """Estimate a ship's mean life, and its chance of lasting each of `times`.

    Parameters
    ----------
    mtbf : array_like
        The MTBF of one unit of each kind, in hours.
    units : array_like
        The number of hot units of each kind.
    required : array_like
        The number of units of each kind that must work.
    times : array_like
        The lengths of voyage, in hours.
    functions : array_like, optional
        A label for each kind. Kinds with the same label stand in for each other; by default none
        do.
    common_cause : float, optional
        The share of a kind's failure rate that comes as shocks which end all its units.
    samples : int
        The number of ships, at least 2.
    """
    fitted = whole("units", units, 1)
    spares = whole("units less required", fitted - whole("required", required, 1), 0)
    rates = 1 / positive("mtbf", mtbf)
    ship = _Lives(times)
    shared = float(probability("common_cause", common_cause))
    labels = np.arange(rates.size) if functions is None else np.asarray(functions)
    kinds_by_function: dict[object, list[int]] = {}
    for kind, label in enumerate(labels):
        kinds_by_function.setdefault(label, []).append(kind)
    rng = np.random.default_rng(seed)

    def kind_lives(kind: int, size: int) -> FloatArray:
        failures = np.sort(waits(rng, (1 - shared) * rates[kind], (size, fitted[kind])))
        out_of_spares = failures[:, spares[kind]]
        if shared == 0:
            return out_of_spares
        return np.minimum(out_of_spares, waits(rng, shared * rates[kind], size))

    for size in chunks(samples, int(fitted.max())):
        ship_lives = np.full(size, np.inf)
        for kinds in kinds_by_function.values():
            function_lives = np.zeros(size)
            for kind in kinds:
                function_lives = np.maximum(function_lives, kind_lives(kind, size))
            ship_lives = np.minimum(ship_lives, function_lives)
        ship.add(ship_lives)
    return ship.estimates()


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

    Returns
    -------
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

    Parameters
    ----------
    duration : float
        The time that a renovation takes, in the rate's unit of time.
    interval : float
        The running time between renovations, in the rate's unit of time.
    times : array_like, optional
        The running times at which to estimate the reliability, in the rate's unit of time.
    samples : int
        The number of intervals, at least 2.
    """
    rate = non_negative("failure_rate", failure_rate)
    stop = non_negative("duration", duration)
    length = non_negative("interval", interval)
    times = non_negative("times", times)
    systems = int(whole("backups", backups, 0)) + 1

    rng = np.random.default_rng(seed)
    life = Ratio()
    working = TimeShare()
    outlasted = np.zeros(times.shape)
    since_failure = 0.0  # running time carried over from the chunk before
    for size in chunks(samples, systems):
        last_failure = waits(rng, rate, (systems, size)).max(axis=0)
        worked = np.minimum(last_failure, length)
        working.add(worked, np.full(size, length + stop))

        clock = since_failure + np.cumsum(worked)
        failures = np.append(0, clock[last_failure < length])
        since_failure = clock[-1] - failures[-1]
        lives = np.sort(np.diff(failures))
        life.add(lives, np.ones(lives.size))
        outlasted += outlasting(lives, times)
    if life.count < _FEWEST_WHOLE_LIVES:
        return Renovated(unresolved(), unresolved(), unresolved(times.shape))
    return Renovated(life.estimate(), working.estimate(), proportion(outlasted, life.count))
