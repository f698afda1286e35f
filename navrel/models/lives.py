"""Censored lifetimes: their Weibull likelihood, and the share that has failed by each age."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from navrel.errors import InputError
from navrel.models.checks import TINY, FloatArray, Indices, non_negative
from navrel.models.numerics import peak

_LARGEST_EXPONENT = 300  # sums and products of such powers of e stay finite
_LOG_CERTAIN = 6  # under a hazard of e⁶, a failure is certain to every digit
_LOG_TINY = -40  # under a hazard of e⁻⁴⁰, the chance of failure is the hazard to every digit
_LARGEST_LOG_SHAPE = 60
_FARTHEST_LEVEL = 1e60  # the level grows with the shape, and is no logarithm of it
_FEWEST_ROUNDS = 30
_MOST_ROUNDS = 2000
_MOST_WORK = 2e7  # rounds times ages; a large log is smooth long before it converges
_SETTLED = 1e-7


@dataclass(frozen=True)
class Lives:
    """Spells in three groups: failed at a known time, still running, and found failed."""

    exact: FloatArray
    exact_count: FloatArray
    running: FloatArray
    running_count: FloatArray
    sound: FloatArray  # the last inspection passed
    found: FloatArray
    found_count: FloatArray

    @property
    def failures(self) -> int:
        return round(self.exact_count.sum() + self.found_count.sum())

    @property
    def proven_hours(self) -> float:
        """The time for which units are known to have worked."""
        timed = self.exact @ self.exact_count + self.running @ self.running_count
        return float(timed + self.sound @ self.found_count)


def sort_lives(
    hours: ArrayLike, failed: ArrayLike, count: ArrayLike | None, hours_from: ArrayLike | None
) -> Lives:
    """Check the columns of a log, and group its spells."""
    hours = non_negative("hours", hours)
    failed = np.asarray(failed, dtype=bool)
    count = np.ones(hours.shape) if count is None else non_negative("count", count)
    start = hours if hours_from is None else np.asarray(hours_from, dtype=float)
    if not hours.shape == failed.shape == count.shape == start.shape:
        raise InputError("hours, failed, count and hours_from must be equally long")
    if np.any((start < 0) | (start > hours)):
        raise InputError("hours_from must be from 0 to hours, or NaN")

    present = count > 0
    between = start < hours
    exact = present & failed & ~between
    running = present & ~failed
    found = present & failed & between
    # Many units share their inspections, so each pair of inspections is kept once.
    pairs = np.column_stack([start[found], hours[found]])
    spans, span_of_row = np.unique(pairs, axis=0, return_inverse=True)
    return Lives(
        exact=hours[exact],
        exact_count=count[exact],
        running=hours[running],
        running_count=count[running],
        sound=spans[:, 0],
        found=spans[:, 1],
        found_count=np.bincount(span_of_row.ravel(), count[found]).astype(float),
    )


class WeibullLikelihood:
    """The log-likelihood in the shape k and the level b, where the hazard so far is exp(k·x − b).

    x is the logarithm of a time over the longest, so no power overflows. The function is concave
    in (k, b), so each search below has one peak. Spells of no length are left out.

    A unit found failed at an inspection contributes ln(1 − exp(−gap)), where the gap is the
    hazard that gathered since the inspection before.
    """

    def __init__(self, lives: Lives) -> None:
        survived = np.concatenate([lives.exact, lives.running, lives.sound])
        counts = np.concatenate([lives.exact_count, lives.running_count, lives.found_count])
        self.longest = float(max(survived.max(), lives.found.max(initial=0)))

        lasted = survived > 0
        survived_x = np.log(survived[lasted] / self.longest)
        self._survived_x, place = np.unique(survived_x, return_inverse=True)
        self._survived_count = np.bincount(place, counts[lasted])

        timed = lives.exact > 0
        exact_x = np.log(lives.exact[timed] / self.longest)
        self._exact_count = float(lives.exact_count[timed].sum())
        self._exact_x_sum = float(exact_x @ lives.exact_count[timed])

        self._found_x = np.log(lives.found / self.longest)
        self._found_count = lives.found_count
        # A span that starts from new is endless on this scale, and is treated apart.
        self._from_new = lives.sound == 0
        self._span = np.log(lives.found / np.where(self._from_new, lives.found, lives.sound))

    def __call__(self, shape: float, level: float) -> float:
        value = self._exact_count * (math.log(shape / self.longest) - level)
        value += (shape - 1) * self._exact_x_sum
        if self._found_x.size:
            log_gaps = self._log_gaps(shape, level)
            gaps = np.exp(np.maximum(log_gaps, _LOG_TINY))
            below_tiny = np.minimum(log_gaps - _LOG_TINY, 0)
            value += self._found_count @ (np.log(-np.expm1(-gaps)) + below_tiny)
        return float(value - self._hazards(shape, level).sum())

    def _hazards(self, shape: float, level: float) -> FloatArray:
        """Return the hazard that the units are known to have survived."""
        exponent = np.minimum(shape * self._survived_x - level, _LARGEST_EXPONENT)
        return self._survived_count * np.exp(exponent)

    def _log_gaps(self, shape: float, level: float) -> FloatArray:
        """Return the logarithm of the hazard that gathers between the two inspections."""
        share = np.where(self._from_new, 1, -np.expm1(-shape * self._span))
        return np.minimum(shape * self._found_x - level + np.log(share), _LARGEST_EXPONENT)

    def _gap_slopes(self, shape: float, level: float) -> FloatArray:
        """Return the derivative of ln(1 − exp(−gap)) by ln gap, times the number of units."""
        gap = np.exp(np.clip(self._log_gaps(shape, level), -_LARGEST_EXPONENT, _LOG_CERTAIN))
        return self._found_count * (gap / np.expm1(gap))

    def best_level(self, shape: float) -> float:
        """Return the most likely level for this shape: in closed form without inspections."""
        failures = self._exact_count + self._found_count.sum()
        top = shape * self._survived_x[-1]
        closed_form = top + math.log(self._hazards(shape, top).sum() / failures)
        if not self._found_x.size:
            return closed_form

        def slope(level: float) -> float:
            hazard = failures * math.exp(min(closed_form - level, _LARGEST_EXPONENT))
            return float(hazard - self._exact_count - self._gap_slopes(shape, level).sum())

        return peak(slope, closed_form, _FARTHEST_LEVEL)

    def shape_slope(self, shape: float, scale_x: float) -> float:
        """Return the derivative by ln k, at the scale whose x is `scale_x`."""
        level = shape * scale_x
        of_failures = shape * (self._exact_x_sum - self._exact_count * scale_x)
        log_hazards = shape * (self._survived_x - scale_x)
        of_survivals = (self._hazards(shape, level) * log_hazards).sum()
        slope = self._exact_count + (of_failures - of_survivals)
        if self._found_x.size:
            span = np.clip(shape * self._span, 1e-300, _LARGEST_EXPONENT)
            share_slope = np.where(self._from_new, 0, span / np.expm1(span))
            log_gap_slope = shape * (self._found_x - scale_x) + share_slope
            slope += self._gap_slopes(shape, level) @ log_gap_slope
        return float(slope)

    def best_shape(self, scale_x: float, guess: float) -> float:
        """Return the most likely shape for the scale whose x is `scale_x`."""

        def shape_at(log_shape: float) -> float:
            return math.exp(min(max(log_shape, -_LARGEST_LOG_SHAPE), _LARGEST_LOG_SHAPE))

        def slope(log_shape: float) -> float:
            return self.shape_slope(shape_at(log_shape), scale_x)

        return shape_at(peak(slope, math.log(guess)))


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
