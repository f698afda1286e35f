"""The share of units that have failed by each age, estimated without assuming a law."""

from typing import NamedTuple

import numpy as np

from navrel.models._censored import Lives
from navrel.models._checks import FloatArray

_MOST_ROUNDS = 2000
_MOST_WORK = 2e7  # rounds times ages; a large log is smooth long before it converges


class FailedShare(NamedTuple):
    """The share failed by each age, and just before it."""

    ages: FloatArray
    before: FloatArray
    after: FloatArray


def failed_share(lives: Lives) -> FailedShare:
    """Return Kaplan and Meier's estimate, or Turnbull's where failures were found at inspections.

    Turnbull's shares each such failure among the ages that it may have had, in proportion to the
    estimate so far, and estimates again until nothing moves.
    """
    ages = np.unique(np.concatenate([lives.exact, lives.found]))

    def tally(places: np.ndarray, weights: FloatArray) -> FloatArray:
        return np.bincount(places, weights, ages.size + 1).astype(float)

    timed = tally(np.searchsorted(ages, lives.exact), lives.exact_count)[:-1]
    leaving = tally(np.searchsorted(ages, lives.running, "right"), lives.running_count)
    running = leaving[::-1].cumsum()[::-1][1:]
    first, last = (np.searchsorted(ages, end, "right") for end in (lives.sound, lives.found))
    mass, after = np.full(ages.size, 1 / (ages.size + 1)), np.zeros(ages.size)
    for _ in range(int(np.clip(_MOST_WORK / (ages.size + first.size + 1), 30, _MOST_ROUNDS))):
        so_far = np.append(0, mass.cumsum())
        claim = lives.found_count / np.maximum(so_far[last] - so_far[first], 1e-300)
        ended = timed + mass * (tally(first, claim) - tally(last, claim)).cumsum()[:-1].clip(0)
        at_risk = np.maximum(ended[::-1].cumsum()[::-1] + running, 1e-300)
        earlier, after = after, 1 - np.cumprod(1 - ended / at_risk)
        mass = np.diff(after, prepend=0)
        if not first.size or np.abs(after - earlier).max() < 1e-7:
            break
    return FailedShare(ages, after - mass, after)
