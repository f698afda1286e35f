"""Whether failures come faster or slower over the years, and the rate that they have reached.

Each function gives a value for every kind. Call them with NumPy's warnings turned off: a kind
with too few failures gets NaN.
"""

from dataclasses import replace
from enum import IntEnum, auto

import numpy as np
import pandas as pd
from scipy import special

from navrel.models._checks import FloatArray, Indices
from navrel.models._life_fits import SIGNIFICANCE
from navrel.models._shape import ShapeProfile
from navrel.models._spells import Records, Spells, Times

_FEWEST_FOR_A_TREND = 3  # from three on, a sum of uniform times is normal enough for a 5 % test
_STRIKING = 0.01  # the level of the test on rows that may not be in order of time
_NO_SCATTER = 1e-9  # less is rounding error


class Trend(IntEnum):
    """The outcome of Laplace's test."""

    UNTESTED = auto()
    NONE = auto()
    WORSENING = auto()
    IMPROVING = auto()


CHANGING = [Trend.WORSENING, Trend.IMPROVING]


def p_value(statistic: FloatArray) -> FloatArray:
    """Return the two-sided p-value of a standard normal statistic."""
    return 2 * special.ndtr(-np.abs(statistic))


def direction(statistic: FloatArray) -> Indices:
    """Return the `Trend` that each value of Laplace's U shows."""
    significant = p_value(statistic) < SIGNIFICANCE
    trend = np.full(statistic.shape, Trend.NONE, dtype=np.intp)
    trend[np.isnan(statistic)] = Trend.UNTESTED
    trend[significant & (statistic > 0)] = Trend.WORSENING
    trend[significant & (statistic < 0)] = Trend.IMPROVING
    return trend


def laplace(spells: Spells, records: Records) -> FloatArray:
    """Return U = Σ(t − T/2) / √(Σ T²/12), over failures at ages t in records of length T.

    A failure that ends its record is not free to fall anywhere in it, and is left out.
    """
    end = records.end[spells.record]
    counted = spells.failed & (end > 0)

    def total(of_every: FloatArray | float, of_last: FloatArray | float) -> FloatArray:
        """Sum a term over every failure, less its value at those that end their records."""
        left_out = np.bincount(records.kind, records.ends_in_failure * of_last, len(spells.names))
        return spells.total(counted * of_every) - left_out

    lateness = total(spells.age - end / 2, records.end / 2)
    variance = total(end**2, records.end**2) / 12
    free_failures = total(1.0, 1.0)
    return np.where(free_failures >= _FEWEST_FOR_A_TREND, lateness / np.sqrt(variance), np.nan)


def lewis_robinson(spells: Spells, statistic: FloatArray) -> FloatArray:
    """Return Laplace's U over the coefficient of variation of the spells that ended in failure."""
    failures = spells.total(spells.failed)
    mean = spells.total(spells.failed * spells.hours) / failures
    squares = spells.total(spells.failed * (spells.hours - mean[spells.kind]) ** 2)
    scatter = np.sqrt(squares / (failures - 1)) / mean
    return np.where(scatter > _NO_SCATTER, statistic / scatter, np.nan)


def power_law(spells: Spells, records: Records) -> pd.DataFrame:
    """Fit one process, with (t/θ)^β failures by age t, to all the units of a kind."""
    kinds = len(spells.names)
    watched = records.end > 0
    periods = Times(records.kind[watched], records.end[watched], np.ones(watched.sum()))
    failed = spells.only(spells.failed)
    profile = ShapeProfile(kinds, failed.times(failed.age), periods)
    failures = profile.failures
    shape = profile.best()
    moments = profile.moments(shape)
    mtbf = profile.longest * moments.total / (failures * shape)

    # Today's rate is the estimate times two independent gamma factors, one for the shape and one
    # for the level; for one unit that is exact. A gamma law with their two moments stands in.
    information = failures * (1 + shape**2 * moments.variance) / (1 - shape * moments.mean) ** 2
    units = np.bincount(periods.kind, minlength=kinds)
    share_ending_failed = np.bincount(records.kind, records.ends_in_failure, kinds) / units
    for_shape = information * (1 - share_ending_failed / failures)
    for_level = failures + (1 - share_ending_failed) / 2
    for_both = for_shape * for_level / (for_shape + for_level + 1)
    return pd.DataFrame(
        {
            "shape": shape,
            "current_mtbf": mtbf,
            "age": profile.longest,
            "rate_shape": for_both,
            "rate_hours": for_both * mtbf * (information / for_shape) * (failures / for_level),
        }
    )


def _steps_in_length(spells: Spells) -> FloatArray:
    """Return how much longer each spell is than the one before; NaN for the first of a kind."""
    starts_kind = np.diff(spells.kind, prepend=-1) != 0
    return np.where(starts_kind, np.nan, np.diff(spells.hours, prepend=0))


def laplace_in_row_order(spells: Spells) -> FloatArray:
    """Return Laplace's U with the failures in the order of their rows, where that is striking."""
    failures = spells.only(spells.failed & (spells.hours > 0))
    failures = failures.only(np.argsort(failures.kind, kind="stable"))
    # Equal neighbours are one row with a count, not evidence of order.
    failures = failures.only(_steps_in_length(failures) != 0)
    steps = _steps_in_length(failures)
    sorted_by_length = (failures.total(steps > 0) == 0) | (failures.total(steps < 0) == 0)

    age = pd.Series(failures.hours).groupby(failures.kind).cumsum().to_numpy()
    as_one_unit = replace(failures, record=failures.kind, age=age)
    statistic = laplace(as_one_unit, Records.of(as_one_unit))
    striking = p_value(statistic) < _STRIKING
    confirmed = p_value(lewis_robinson(as_one_unit, statistic)) < SIGNIFICANCE
    return np.where(striking & confirmed & ~sorted_by_length, statistic, np.nan)
