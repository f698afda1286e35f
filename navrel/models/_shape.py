"""The shape of a Weibull law or of a power-law process, for many kinds at once.

Once the scale is maximised away, both have the log-likelihood r[ln k + k·a − ln Σ w·exp(k·x)]:
r failures whose mean log-time is a, and periods of watching whose log-lengths are x.
"""

from dataclasses import dataclass

import numpy as np

from navrel.models._checks import FloatArray, Indices
from navrel.models._spells import Times


@dataclass(frozen=True)
class Moments:
    """The sum of w·exp(k·x) for each kind, and the mean and variance of x under those weights."""

    total: FloatArray
    mean: FloatArray
    variance: FloatArray


class ShapeProfile:
    """The profile likelihood of each kind's shape. Call it with NumPy's warnings turned off."""

    def __init__(self, kinds: int, failures: Times, periods: Times) -> None:
        self._kinds = kinds
        self._periods = periods
        self.longest = np.zeros(kinds)
        np.maximum.at(self.longest, periods.kind, periods.hours)
        # Times are logarithms relative to the longest, so no power overflows.
        self._period_x = np.log(periods.hours / self.longest[periods.kind])
        failure_x = np.log(failures.hours / self.longest[failures.kind])
        self.failures = np.bincount(failures.kind, failures.weight, kinds)
        total_x = np.bincount(failures.kind, failures.weight * failure_x, kinds)
        self._mean_failure_x = total_x / self.failures

    def _sum_by_kind(self, values: FloatArray) -> FloatArray:
        return np.bincount(self._periods.kind, values, self._kinds).astype(float)

    def _powers(self, shape: FloatArray | float) -> FloatArray:
        """Return w·exp(k·x) for each period, from one shape or from a shape for each kind."""
        shape_of_period = np.broadcast_to(shape, self._kinds)[self._periods.kind]
        return self._periods.weight * np.exp(shape_of_period * self._period_x)

    def moments(self, shape: FloatArray) -> Moments:
        powers = self._powers(shape)
        total = self._sum_by_kind(powers)
        weighted_x = powers * self._period_x
        mean = self._sum_by_kind(weighted_x) / total
        mean_square = self._sum_by_kind(weighted_x * self._period_x) / total
        return Moments(total, mean, variance=np.maximum(mean_square - mean**2, 0))

    def log_likelihood(self, shape: FloatArray | float) -> FloatArray:
        total = self._sum_by_kind(self._powers(shape))
        return self.failures * (np.log(shape) + shape * self._mean_failure_x - np.log(total))

    def _slope(self, shape: FloatArray, kinds: Indices) -> FloatArray:
        """Return the log-likelihood's derivative by k, per failure, for some of the kinds."""
        every_shape = np.ones(self._kinds)
        every_shape[kinds] = shape
        return 1 / shape + self._mean_failure_x[kinds] - self.moments(every_shape).mean[kinds]

    def best(self) -> FloatArray:
        """Return the most likely shapes; NaN where no failure comes before the longest time."""
        shapes = np.full(self._kinds, np.nan)
        kinds = np.flatnonzero(self._mean_failure_x < 0)
        if not kinds.size:
            return shapes
        from scipy.optimize import elementwise  # every study loads this module, and few fit a shape

        # The mean of x lies from −ln(W/w)/k to 0, where W is the weight of all periods and w of
        # the longest. So the slope's root lies from −1/a to (1 + ln(W/w)) times that.
        least = -1 / self._mean_failure_x[kinds]
        weight = self._sum_by_kind(self._periods.weight)
        weight_of_longest = self._sum_by_kind(self._periods.weight * (self._period_x == 0))
        most = least * (1 + np.log(weight / weight_of_longest)[kinds])
        bracket = least / 2, most * 2  # widened, as the root may lie on an end
        shapes[kinds] = elementwise.find_root(self._slope, bracket, args=(kinds,)).x
        return shapes
