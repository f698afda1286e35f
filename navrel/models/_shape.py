"""The shape of a Weibull law or of a power-law process, for many kinds at once.

Once the scale is maximised away, both have the log-likelihood r[ln k + k·a − ln Σ w·exp(k·x)]:
r failures whose mean log-time is a, and periods of watching whose log-lengths are x.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from navrel.models._checks import FloatArray

Codes = NDArray[np.intp]


@dataclass(frozen=True)
class Times:
    """Times above zero, each with the number of its kind and a weight."""

    kind: Codes
    hours: FloatArray
    weight: FloatArray


@dataclass(frozen=True)
class Moments:
    """The sum of w·exp(k·x) for each kind, and the mean and variance of x under those weights."""

    total: FloatArray
    mean: FloatArray
    variance: FloatArray


class ShapeProfile:
    """The profile likelihood of each kind's shape. Call it with NumPy's warnings turned off."""

    def __init__(self, kinds: int, failures: Times, periods: Times) -> None:
        self.longest = np.zeros(kinds)
        np.maximum.at(self.longest, periods.kind, periods.hours)
        # Times are logarithms relative to the longest, so no power overflows.
        self._x, self._periods = np.log(periods.hours / self.longest[periods.kind]), periods
        logs = np.log(failures.hours / self.longest[failures.kind])
        self.failures = np.bincount(failures.kind, failures.weight, kinds)
        self._mean = np.bincount(failures.kind, failures.weight * logs, kinds) / self.failures

    def _sum(self, values: FloatArray) -> FloatArray:
        return np.bincount(self._periods.kind, values, self.longest.size).astype(float, copy=False)

    def _powers(self, shape: ArrayLike) -> FloatArray:
        each = np.asarray(shape)[self._periods.kind] if np.ndim(shape) else np.asarray(shape)
        return self._periods.weight * np.exp(each * self._x)

    def moments(self, shape: FloatArray) -> Moments:
        powers = self._powers(shape)
        total, first = self._sum(powers), powers * self._x
        mean = self._sum(first) / total
        return Moments(total, mean, np.maximum(self._sum(first * self._x) / total - mean**2, 0))

    def log_likelihood(self, shape: FloatArray | float) -> FloatArray:
        total = self._sum(self._powers(shape))
        return self.failures * (np.log(shape) + shape * self._mean - np.log(total))

    def best(self) -> FloatArray:
        """Return the most likely shapes, by Newton's method in a bracket; NaN where none is."""
        low = np.where(self._mean < 0, -1 / self._mean, np.nan)
        shape, high = low, np.full(low.size, np.inf)
        for _ in range(200):
            at = self.moments(shape)
            slope = 1 / shape + self._mean - at.mean
            step = slope / (1 / shape**2 + at.variance)
            moving = np.abs(step) > 1e-7 * shape  # the last step then leaves an error near 1e-14
            if not moving.any():
                return shape + step
            low, high = np.where(slope > 0, shape, low), np.where(slope < 0, shape, high)
            astray = moving & ((shape + step <= low) | (shape + step >= high))
            shape = np.where(astray, np.sqrt(low * high), shape + step)
        return shape
