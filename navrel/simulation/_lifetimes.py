"""Systems without repair, by drawing the failure of every unit."""

from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from navrel.models._checks import FloatArray, non_negative, positive, probability, whole
from navrel.simulation._estimates import Estimate, Ratio, Seed, chunks, proportion, waits


class _Lives:
    """Accumulates lifetimes into their mean and the share that outlast given times."""

    def __init__(self, times: ArrayLike) -> None:
        self._times = non_negative("times", times)
        self._mean, self._alive = Ratio(), np.zeros(self._times.shape)

    def add(self, lives: FloatArray) -> None:
        self._mean.add(lives, np.ones(lives.size))
        self._alive += lives.size - np.searchsorted(np.sort(lives), self._times, side="right")

    def estimates(self) -> tuple[Estimate, Estimate]:
        return self._mean.estimate(), proportion(self._alive, self._mean.count)


def simulate_lifetimes(
    rates: ArrayLike, backups: int, times: ArrayLike, *, samples: int, seed: Seed
) -> tuple[Estimate, Estimate]:
    """Estimate the mean life in each subset of states, and R(t, u) as (subset, time).

    `rates[i, u]` is subsystem i's rate of falling below state u + 1. Each subsystem of each
    system is hit by shocks that drop it below a state, so it only ever moves downwards.
    """
    rates = non_negative("rates", rates)
    shocks = non_negative("the rise of rates from state to state", np.diff(rates, prepend=0))
    systems, rng = int(whole("backups", backups, 0)) + 1, np.random.default_rng(seed)
    subsets = [_Lives(times) for _ in shocks.T]
    for size in chunks(samples, systems * len(subsets)):
        first_shock = np.full((len(subsets), systems, size), np.inf)
        for subsystem in shocks:
            np.minimum(
                first_shock,
                waits(rng, subsystem[:, None, None], first_shock.shape),
                out=first_shock,
            )
        leaves_subset = np.minimum.accumulate(first_shock, axis=0)
        for subset, lives in zip(subsets, leaves_subset.max(axis=1)):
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

    Element i is fitted `copies[i]` times. It is a block of its own, unless `blocks` gives
    several elements the same label: those then stand side by side.
    """
    chances = np.atleast_1d(probability("reliabilities", reliabilities))
    copies = np.broadcast_to(whole("copies", copies, 1), chances.shape)
    labels = np.repeat(np.arange(chances.size) if blocks is None else np.asarray(blocks), copies)
    order = np.argsort(labels, kind="stable")
    units = np.repeat(chances, copies)[order]
    _, starts, widths = np.unique(labels[order], return_index=True, return_counts=True)
    # Blocks of one width are judged together, which is many times quicker than `reduceat`.
    alike = [starts[widths == width, None] + np.arange(width) for width in np.unique(widths)]
    rng, working = np.random.default_rng(seed), 0
    for size in chunks(samples, units.size * int(whole("chains", chains, 1))):
        sound = rng.random((units.size, chains, size)) < units[:, None, None]
        passed = [sound[members].any(axis=1).all(axis=0) for members in alike]
        working += int(np.count_nonzero(np.logical_and.reduce(passed).any(axis=0)))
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

    Kinds with the same label in `functions` stand in for each other. The share `common_cause`
    of a kind's failure rate comes as shocks that end all its units.
    """
    fitted = whole("units", units, 1)
    spares = whole("units less required", fitted - whole("required", required, 1), 0)
    rates, rng, ship = 1 / positive("mtbf", mtbf), np.random.default_rng(seed), _Lives(times)
    shared = float(probability("common_cause", common_cause))
    teams: dict[object, list[int]] = {}
    for kind, label in enumerate(range(rates.size) if functions is None else np.asarray(functions)):
        teams.setdefault(label, []).append(kind)

    def kind_lives(kind: int, size: int) -> FloatArray:
        failures = np.sort(waits(rng, (1 - shared) * rates[kind], (size, fitted[kind])))
        worn = failures[:, spares[kind]]
        return np.minimum(worn, waits(rng, shared * rates[kind], size)) if shared else worn

    for size in chunks(samples, int(fitted.max())):
        lives = np.full(size, np.inf)
        for team in teams.values():
            last_to_fail = reduce(np.maximum, (kind_lives(kind, size) for kind in team))
            np.minimum(lives, last_to_fail, out=lives)
        ship.add(lives)
    return ship.estimates()
