"""Lifetimes known exactly, from below, or between two inspections, and their likelihood."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from navrel.errors import InputError
from navrel.models._checks import FloatArray, non_negative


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
    hours, failed = non_negative("hours", hours), np.asarray(failed, dtype=bool)
    count = np.ones(hours.shape) if count is None else non_negative("count", count)
    start = hours if hours_from is None else np.asarray(hours_from, dtype=float)
    if not hours.shape == failed.shape == count.shape == start.shape:
        raise InputError("hours, failed, count and hours_from must be equally long")
    if np.any((start < 0) | (start > hours)):
        raise InputError("hours_from must be from 0 to hours, or NaN")
    between = start < hours
    exact, running, found = (
        rows & (count > 0) for rows in (failed & ~between, ~failed, failed & between)
    )
    spans, weights = start[found] + 1j * hours[found], count[found]
    if spans.size:  # many units share their inspections
        spans, place = np.unique(spans, return_inverse=True)
        weights = np.bincount(place, weights).astype(float)
    return Lives(
        hours[exact], count[exact], hours[running], count[running], spans.real, spans.imag, weights
    )


def root(falling: Callable[[float], float], start: float, step: float) -> float:
    """Return where `falling` crosses zero, searching from `start` in growing steps."""
    at_start = falling(start)
    near = start
    while abs(step) < 600:
        if falling(start + step) * at_start <= 0:
            from scipy.optimize import brentq  # slow to import, and every plot loads this module

            return brentq(falling, near, start + step, xtol=1e-13)
        near, step = start + step, 2 * step
    return math.copysign(math.inf, step)


def _summit(slopes: Callable[[float], tuple[float, float]], x: float) -> float:
    """Return the peak of a function with one peak, from its first two derivatives."""
    low, high, reach = -math.inf, math.inf, 1.0
    for _ in range(200):
        slope, curve = slopes(x)
        low, high = (x, high) if slope > 0 else (low, x)
        step = -slope / curve if curve < 0 else math.copysign(math.inf, slope)
        if abs(step) < 1e-7:  # Newton's last step then leaves an error near 1e-14
            return x + step
        # Far from the peak these likelihoods are steep exponentials, where Newton only crawls.
        if abs(step) > 0.5 or not low < x + step < high:
            step, reach = math.copysign(reach, slope), 2 * reach
            step = step if low < x + step < high else (low + high) / 2 - x
        x += step
        if high - low < 1e-13 or reach > 1e60:
            break
    return x


class WeibullLikelihood:
    """The log-likelihood in the shape k and the level b, where the hazard so far is exp(k·x − b).

    x is the logarithm of a time over the longest, so no power overflows. The function is concave
    in (k, b), so each search below has one peak. Spells of no length are left out.
    """

    def __init__(self, lives: Lives) -> None:
        times = np.concatenate([lives.exact, lives.running, lives.sound])
        counts = np.concatenate([lives.exact_count, lives.running_count, lives.found_count])
        self.longest = float(max(times.max(), lives.found.max(initial=0)))
        self._x, place = np.unique(np.log(times[times > 0] / self.longest), return_inverse=True)
        self._count = np.bincount(place, counts[times > 0])
        timed = lives.exact > 0
        self._exact = float(lives.exact_count[timed].sum())
        self._sum = float(np.log(lives.exact[timed] / self.longest) @ lives.exact_count[timed])
        self._found, self._found_count = np.log(lives.found / self.longest), lives.found_count
        # A span that starts from new is endless on this scale, and is treated apart.
        self._new = lives.sound == 0
        self._span = np.log(lives.found / np.where(self._new, lives.found, lives.sound))

    def _hazards(self, shape: float, level: float) -> FloatArray:
        return self._count * np.exp(np.minimum(shape * self._x - level, 300))

    def _log_gaps(self, shape: float, level: float) -> FloatArray:
        """Return the logarithm of the hazard that gathers between the two inspections."""
        share = np.where(self._new, 1, -np.expm1(-shape * self._span))
        return np.minimum(shape * self._found - level + np.log(share), 300)

    def _gap_slopes(self, shape: float, level: float) -> tuple[FloatArray, FloatArray]:
        """Return two derivatives of ln(1 − exp(−gap)) by the logarithm of the gap."""
        gap = np.exp(np.clip(self._log_gaps(shape, level), -300, 6))
        first = gap / np.expm1(gap)
        return self._found_count * first, self._found_count * first * (1 - gap - first)

    def __call__(self, shape: float, level: float) -> float:
        value = self._exact * (math.log(shape / self.longest) - level) + (shape - 1) * self._sum
        if self._found.size:
            logs = self._log_gaps(shape, level)
            chances = np.log(-np.expm1(-np.exp(np.maximum(logs, -40)))) + np.minimum(logs + 40, 0)
            value += self._found_count @ chances
        return float(value - self._hazards(shape, level).sum())

    def best_level(self, shape: float) -> float:
        """Return the most likely level for this shape: in closed form without inspections."""
        top = shape * self._x[-1]
        failures = self._exact + self._found_count.sum()
        guess = top + math.log(self._hazards(shape, top).sum() / failures)
        if not self._found.size:
            return guess

        def slopes(level: float) -> tuple[float, float]:
            hazard = failures * math.exp(min(guess - level, 300))
            first, second = self._gap_slopes(shape, level)
            return hazard - self._exact - first.sum(), second.sum() - hazard

        return _summit(slopes, guess)

    def shape_slopes(self, shape: float, shift: float) -> tuple[float, float]:
        """Return two derivatives by ln k, at the scale whose x is `shift`."""
        z = shape * (self._x - shift)
        weighted = self._hazards(shape, shape * shift) * z
        linear = shape * (self._sum - self._exact * shift) - weighted.sum()
        slope, curve = self._exact + linear, linear - weighted @ z
        if self._found.size:
            first, second = self._gap_slopes(shape, shape * shift)
            span = np.clip(shape * self._span, 1e-300, 300)
            bend = np.where(self._new, 0, span / np.expm1(span))
            rise = shape * (self._found - shift) + bend
            slope += first @ rise
            curve += second @ rise**2 + first @ (rise - bend * (span + bend))
        return float(slope), float(curve)

    def best_shape(self, shift: float, guess: float) -> float:
        """Return the most likely shape for the scale whose x is `shift`."""

        def slopes(x: float) -> tuple[float, float]:
            return self.shape_slopes(math.exp(x), shift) if abs(x) < 60 else (-x, 0.0)

        return math.exp(_summit(slopes, math.log(guess)))
