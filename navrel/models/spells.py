"""A failure log as arrays, and the shape of a Weibull law or a power-law process in it.

Once the scale is maximised away, both have the log-likelihood r[ln k + k·a − ln Σ w·exp(k·x)]:
r failures whose mean log-time is a, and periods of watching whose log-lengths are x.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from navrel.errors import InputError
from navrel.models.checks import FloatArray, Indices, Mask, non_negative


@dataclass(frozen=True)
class Times:
    """Times above zero, each with the number of its kind and a weight."""

    kind: Indices
    hours: FloatArray
    weight: FloatArray


def _record_numbers(log: pd.DataFrame, kind: Indices) -> Indices:
    """Return a number for each row's unit. Without a `unit` column, a kind has one unit."""
    if "unit" not in log:
        return kind
    unit, unit_names = pd.factorize(log["unit"], use_na_sentinel=False)
    record, _ = pd.factorize(kind * len(unit_names) + unit)
    return record


@dataclass(frozen=True)
class Spells:
    """One entry a spell. `kind` counts through `names`; a `record` is the life of one unit."""

    names: pd.Index
    kind: Indices
    record: Indices
    hours: FloatArray
    failed: Mask
    count: FloatArray
    hours_from: FloatArray
    age: FloatArray

    @classmethod
    def of(cls, log: pd.DataFrame) -> "Spells":
        """Take a log with `equipment`, `hours` and `failed`; the other columns may be absent."""
        missing = [name for name in ("equipment", "hours", "failed") if name not in log]
        if missing:
            raise InputError(f"the log has no column {', '.join(missing)}")
        kind, names = pd.factorize(log["equipment"], use_na_sentinel=False)
        unknown = np.full(len(log), np.nan)
        return cls(
            names=pd.Index(names, name="equipment"),
            kind=kind,
            record=_record_numbers(log, kind),
            hours=non_negative("hours", log["hours"]),
            failed=log["failed"].to_numpy(dtype=bool),
            count=non_negative("count", log.get("count", np.ones(len(log)))),
            hours_from=np.asarray(log.get("hours_from", unknown), dtype=float),
            age=np.asarray(log.get("age", unknown), dtype=float),
        )

    def only(self, rows: Mask | Indices) -> "Spells":
        """Return some of the spells, under the same names."""
        arrays = {name: value[rows] for name, value in vars(self).items() if name != "names"}
        return Spells(self.names, **arrays)

    def of_kinds(self, wanted: Mask) -> "Spells":
        """Return the spells of the kinds that are marked."""
        return self.only(wanted[self.kind])

    def total(self, values: ArrayLike) -> FloatArray:
        """Return the sum for each kind."""
        return np.bincount(self.kind, np.asarray(values), len(self.names)).astype(float)

    def times(self, hours: FloatArray) -> Times:
        """Return those of the spells' `hours` that are above zero, with their kinds and counts."""
        kept = (hours > 0) & (self.count > 0)
        return Times(self.kind[kept], hours[kept], self.count[kept])


@dataclass(frozen=True)
class Records:
    """Each unit's kind, the age at which its record ends, and whether a failure ends it."""

    kind: Indices
    end: FloatArray
    ends_in_failure: Mask

    @classmethod
    def of(cls, spells: Spells) -> "Records":
        size = int(spells.record.max(initial=-1)) + 1
        kind = np.zeros(size, dtype=np.intp)
        kind[spells.record] = spells.kind
        end = np.zeros(size)
        np.maximum.at(end, spells.record, spells.age)

        is_last = spells.age == end[spells.record]
        ends_running = np.zeros(size, dtype=bool)
        ends_running[spells.record[is_last & ~spells.failed]] = True
        return cls(kind, end, ends_in_failure=~ends_running & (end > 0))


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
