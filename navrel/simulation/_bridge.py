"""A bridge under repair, by playing out every failure, shock and repair."""

import numpy as np
from numpy.typing import ArrayLike

from navrel.models._checks import non_negative, positive, probability, whole
from navrel.simulation._estimates import Estimate, Seed, affordable, chunks, proportion, unresolved

_SETTLING = 15  # relaxation times, after which e⁻¹⁵ of the new ship's advantage is left
_MOST_EVENTS = 3000  # of one kind on one ship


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

    Each failed unit is repaired on its own, in an exponential time. `functions` and
    `common_cause` are as in `simulate_voyages`. A costly ship is given fewer `samples`.
    """
    rates, fitted = 1 / positive("mtbf", mtbf), whole("units", units, 1)
    needed, shared = whole("required", required, 1), probability("common_cause", common_cause)
    # Each kind's clock counts its own relaxation times, so an instant repair needs no care.
    load = rates * non_negative("repair_hours", repair_hours)
    failing, mending = load / (1 + load), 1 / (1 + load)
    events = 1 + 2 * _SETTLING * fitted * failing * mending
    if events.max() > _MOST_EVENTS:
        return unresolved()
    labels = np.arange(rates.size) if functions is None else np.asarray(functions)
    order = np.argsort(labels, kind="stable")
    starts = np.unique(labels[order], return_index=True)[1]
    rng, ships, sound = np.random.default_rng(seed), affordable(samples, 5 * int(events.sum())), 0
    for size in chunks(ships, rates.size):
        kind = np.repeat(order, size)
        working, clock, busy = fitted[kind], np.zeros(kind.size), np.arange(kind.size)
        while busy.size:
            of, up = kind[busy], working[busy]
            shock = shared * failing[of] * (up > 0)
            any_failure = shock + (1 - shared) * failing[of] * up
            total = any_failure + mending[of] * (fitted[of] - up)
            with np.errstate(divide="ignore"):
                clock[busy] += rng.standard_exponential(busy.size) / total
            due = np.flatnonzero(clock[busy] < _SETTLING)
            pick, busy = rng.random(due.size) * total[due], busy[due]
            change = np.where(pick < any_failure[due], -1, 1)
            working[busy] = np.where(pick < shock[due], 0, up[due] + change)
        enough = (working >= needed[kind]).reshape(rates.size, size)
        sound += int(np.logical_or.reduceat(enough, starts).all(axis=0).sum())
    return proportion(sound, ships)
