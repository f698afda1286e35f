"""A bridge under repair, failure logs with a known truth, and accidents that are prevented."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from navrel.models.checks import FloatArray, Indices, non_negative, positive, probability, whole
from navrel.simulation.estimates import (
    Estimate,
    Ratio,
    Seed,
    affordable,
    chunks,
    proportion,
    unresolved,
)

_SETTLING = 15  # relaxation times, after which e⁻¹⁵ of the new ship's advantage is left
_MOST_EVENTS = 3000  # of one kind on one ship
_DRAWS_PER_EVENT = 5  # what an event costs, as `affordable` counts
_MOST_FAILURES = 100_000


@dataclass(frozen=True)
class _Kinds:
    """Each kind's units, and one unit's rates of failure and repair on that kind's own clock."""

    fitted: NDArray[np.int64]
    failing: FloatArray
    mending: FloatArray
    common_cause: float


def _working_when_settled(
    kinds: _Kinds, kind: Indices, rng: np.random.Generator
) -> NDArray[np.int64]:
    """Run one history from new for each entry of `kind`, and count the units left working."""
    working = kinds.fitted[kind]
    clock = np.zeros(kind.size)
    live = np.arange(kind.size)
    while live.size:
        live_kind = kind[live]
        up = working[live]
        failing = kinds.failing[live_kind]
        # The rates are stacked: shocks, then single failures, then repairs.
        shock = np.where(up > 0, kinds.common_cause * failing, 0)
        any_failure = shock + (1 - kinds.common_cause) * failing * up
        any_event = any_failure + kinds.mending[live_kind] * (kinds.fitted[live_kind] - up)
        with np.errstate(divide="ignore"):
            clock[live] += rng.standard_exponential(live.size) / any_event

        due = np.flatnonzero(clock[live] < _SETTLING)
        live = live[due]
        pick = rng.random(due.size) * any_event[due]
        change = np.where(pick < any_failure[due], -1, 1)
        working[live] = np.where(pick < shock[due], 0, up[due] + change)
    return working


def simulate_availability(
    mtbf: ArrayLike,
    units: ArrayLike,
    required: ArrayLike,
    repair_hours: ArrayLike,
    *,
    functions: ArrayLike | None = None,
    common_cause: float = 0.0,
    samples: int,
    seed: Seed,
) -> Estimate:
    """Estimate the share of ships that have every function, long after they were new.

    Each failed unit is repaired on its own, in an exponential time. A costly ship is given fewer
    `samples`.

    Parameters
    ----------
    mtbf : array_like
        The MTBF of one unit of each kind, in hours.
    units : array_like
        The number of hot units of each kind.
    required : array_like
        The number of units of each kind that must work.
    repair_hours : array_like
        The mean time to repair one unit of each kind, in hours.
    functions : array_like, optional
        A label for each kind. Kinds with the same label stand in for each other; by default none
        do.
    common_cause : float, optional
        The share of a kind's failure rate that comes as shocks which end all its units.
    samples : int
        The number of ships, at least 2.

    Returns
    -------
    Estimate
        The availability; NaN if one kind would take over 3,000 events on a ship.
    """
    rates = 1 / positive("mtbf", mtbf)
    fitted = whole("units", units, 1)
    needed = whole("required", required, 1)
    shared = float(probability("common_cause", common_cause))
    # Each kind's clock counts its own relaxation times, so an instant repair needs no care.
    load = rates * non_negative("repair_hours", repair_hours)
    kinds = _Kinds(fitted, failing=load / (1 + load), mending=1 / (1 + load), common_cause=shared)
    events = 1 + 2 * _SETTLING * fitted * kinds.failing * kinds.mending
    if events.max() > _MOST_EVENTS:
        return unresolved()

    labels = np.arange(rates.size) if functions is None else np.asarray(functions)
    by_function = np.argsort(labels, kind="stable")
    _, function_starts = np.unique(labels[by_function], return_index=True)
    rng = np.random.default_rng(seed)
    ships = affordable(samples, _DRAWS_PER_EVENT * int(events.sum()))
    sound_ships = 0
    for size in chunks(ships, rates.size):
        kind = np.repeat(by_function, size)
        working = _working_when_settled(kinds, kind, rng)
        kind_works = (working >= needed[kind]).reshape(rates.size, size)
        function_works = np.logical_or.reduceat(kind_works, function_starts)
        sound_ships += int(function_works.all(axis=0).sum())
    return proportion(sound_ships, ships)


def simulate_logs(
    judge: Callable[[pd.DataFrame], Mapping[str, ArrayLike]],
    failures: int,
    *,
    shape: float = 1.0,
    growth: float = 1.0,
    samples: int,
    seed: Seed,
) -> dict[str, Estimate]:
    """Estimate how often each of `judge`'s findings is made on the log of one repaired unit.

    A unit is watched until it has failed `failures` times. Its spells have the Weibull `shape`
    and a scale of one hour, on a clock that reads age^`growth`: by default the rate is constant.

    Parameters
    ----------
    judge : callable
        It gets a log of many units at once, each as a kind of `equipment`, with `hours`, `failed`
        and `age`. It returns, under the name of each finding, a truth value for each kind.
    failures : int
        The number of failures in each log, from 1 to 100,000.
    shape : float, optional
        The Weibull shape of the spells; above 1 is wear-out.
    growth : float, optional
        The exponent of the clock; above 1 is a worsening trend.
    samples : int
        The number of logs, at least 2.

    Returns
    -------
    dict of Estimate
        Under the name of each finding, the share of logs on which it is made.
    """
    failures = int(whole("failures", failures, 1, _MOST_FAILURES))
    power = 1 / positive("growth", growth)
    rng = np.random.default_rng(seed)
    found: Counter[str] = Counter()
    for size in chunks(samples, failures):
        spells = rng.weibull(positive("shape", shape), (size, failures))
        ages = spells.cumsum(axis=1) ** power
        log = pd.DataFrame(
            {
                "equipment": np.repeat(np.arange(size), failures),
                "hours": np.diff(ages, prepend=0).ravel(),
                "failed": True,
                "age": ages.ravel(),
            }
        )
        for name, made in judge(log).items():
            found[name] += int(np.count_nonzero(made))
    return {name: proportion(count, samples) for name, count in found.items()}


def simulate_prevented(
    vessels: ArrayLike, rates: ArrayLike, *, samples: int, seed: Seed
) -> Estimate:
    """Estimate the share of all vessels that is spared in each group.

    Parameters
    ----------
    vessels : array_like
        The number of vessels with an accident in each group.
    rates : array_like
        The probability that an accident of each group is prevented.
    samples : int
        The number of trials, at least 2.

    Returns
    -------
    Estimate
        For each group, its spared vessels as a share of the vessels of all groups.
    """
    counts = whole("vessels", vessels, 0)
    chances = probability("rates", rates)
    rng = np.random.default_rng(seed)
    shares = [Ratio() for _ in counts]
    for size in chunks(samples, counts.size):
        spared = rng.binomial(counts, chances, (size, counts.size)).astype(float)
        for share, column in zip(shares, spared.T):
            share.add(column, np.full(size, float(counts.sum())))
    return Estimate.stack([share.estimate() for share in shares])
