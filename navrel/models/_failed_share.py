"""The share of units that have failed by each age, estimated without assuming a law."""

from typing import NamedTuple

import numpy as np

from navrel.models._censored import Lives
from navrel.models._checks import TINY, FloatArray, Indices

_FEWEST_ROUNDS = 30
_MOST_ROUNDS = 2000
_MOST_WORK = 2e7  # rounds times ages; a large log is smooth long before it converges
_SETTLED = 1e-7


class FailedShare(NamedTuple):
    """The share failed by each age, and just before it."""

    ages: FloatArray
    before: FloatArray
    after: FloatArray


def _sums_from_each_on(values: FloatArray) -> FloatArray:
    return values[::-1].cumsum()[::-1]


def failed_share(lives: Lives) -> FailedShare:
    """Return Kaplan and Meier's estimate, or Turnbull's where failures were found at inspections.

    Turnbull's shares each such failure among the ages that it may have had, in proportion to the
    estimate so far, and estimates again until nothing moves.
    """
    ages = np.unique(np.concatenate([lives.exact, lives.found]))

    def tally(places: Indices, weights: FloatArray) -> FloatArray:
        """Sum the weights at each age, and in one more place beyond the last."""
        return np.bincount(places, weights, ages.size + 1).astype(float)

    timed = tally(np.searchsorted(ages, lives.exact), lives.exact_count)[:-1]
    leaving = tally(np.searchsorted(ages, lives.running, "right"), lives.running_count)
    still_running = _sums_from_each_on(leaving)[1:]
    # A failure found at an inspection had one of ages[start:stop].
    start = np.searchsorted(ages, lives.sound, "right")
    stop = np.searchsorted(ages, lives.found, "right")

    rounds = int(np.clip(_MOST_WORK / (ages.size + start.size + 1), _FEWEST_ROUNDS, _MOST_ROUNDS))
    mass = np.full(ages.size, 1 / (ages.size + 1))
    failed = np.zeros(ages.size)
    for _ in range(rounds):
        mass_before = np.append(0, mass.cumsum())
        claim = lives.found_count / np.maximum(mass_before[stop] - mass_before[start], TINY)
        claims_on_age = (tally(start, claim) - tally(stop, claim)).cumsum()[:-1].clip(0)
        ended = timed + mass * claims_on_age
        at_risk = np.maximum(_sums_from_each_on(ended) + still_running, TINY)

        previous = failed
        failed = 1 - np.cumprod(1 - ended / at_risk)
        mass = np.diff(failed, prepend=0)
        if not lives.found.size or np.abs(failed - previous).max() < _SETTLED:
            break
    return FailedShare(ages, before=failed - mass, after=failed)
