"""Systems without repair, by drawing the failure of every unit."""

import numpy as np
from numpy.typing import ArrayLike

from navrel.models._checks import FloatArray, non_negative, positive, probability, whole
from navrel.simulation._estimates import (
    Estimate,
    Ratio,
    Seed,
    chunks,
    outlasting,
    proportion,
    waits,
)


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
    backups : int
        The number of hot back-ups beside the master.
    times : array_like
        The times t, in the rates' unit of time.
    samples : int
        The number of masters, each with its back-ups, at least 2.
    seed : int or sequence of int
        The seed of the random draws; the same seed gives the same result.

    Returns
    -------
    mean_life : Estimate
        A value for each subset of states, in the rates' unit of time.
    reliability : Estimate
        A probability for each subset and time.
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
    reliabilities : array_like
        The reliability of each element, from 0 to 1.
    copies : array_like, optional
        The number of times that each element is fitted, side by side.
    blocks : array_like, optional
        A label for each element. Elements with the same label stand side by side; by default each
        is a block of its own.
    chains : int, optional
        The number of copies of the whole series, side by side.
    samples : int
        The number of systems, at least 2.
    seed : int or sequence of int
        The seed of the random draws; the same seed gives the same result.

    Returns
    -------
    Estimate
        The probability that at least one chain works.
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
    seed : int or sequence of int
        The seed of the random draws; the same seed gives the same result.

    Returns
    -------
    mean_life : Estimate
        The mean hours until the first function is lost.
    reliability : Estimate
        A probability for each time.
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
