"""Exponential and Weibull laws fitted to right-censored lifetimes by maximum likelihood."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.optimize import brentq

from navrel.models._checks import FloatArray, non_negative, positive, whole

__all__ = ["LifeFit", "exponential_verdict", "fit_exponential", "fit_weibull", "rate_interval"]

_DROP = float(special.chdtri(1, 0.05)) / 2  # fall in log-likelihood at the ends of a 95 % interval
_FEWEST_FOR_A_TEST = 5


@dataclass(frozen=True)
class LifeFit:
    """A fitted law with 95 % intervals. What the data cannot give is NaN, and `note` says why."""

    law: str
    shape: float = math.nan
    scale: float = math.nan
    shape_low: float = math.nan
    shape_high: float = math.nan
    scale_low: float = math.nan
    scale_high: float = math.nan
    log_likelihood: float = math.nan
    aic: float = math.nan
    note: str = ""


def rate_interval(failures: int, exposure: float) -> tuple[float, float]:
    """Return the exact (chi-squared) 95 % interval of a rate; one-sided with no failures.

    Examples
    --------
    >>> [round(end, 3) for end in rate_interval(8, 100)]
    [0.035, 0.158]
    """
    whole("failures", failures, 0)
    positive("exposure", exposure)
    if failures == 0:
        return 0.0, -math.log(0.05) / exposure
    low, high = special.gammaincinv([failures, failures + 1], [0.025, 0.975]) / exposure
    return float(low), float(high)


def fit_exponential(hours: ArrayLike, failed: ArrayLike) -> LifeFit:
    """Fit the mean life; `failed` is false for a unit that was still running."""
    exposure, failures = float(non_negative("hours", hours).sum()), int(np.count_nonzero(failed))
    low, high = rate_interval(failures, exposure)
    if failures == 0:
        note = "no failures: only a 95 % lower bound on the mean life"
        return LifeFit("exponential", 1.0, scale_low=1 / high, scale_high=math.inf, note=note)
    log_likelihood = failures * (math.log(failures / exposure) - 1)
    return LifeFit(
        "exponential",
        shape=1.0,
        scale=exposure / failures,
        scale_low=1 / high,
        scale_high=1 / low,
        log_likelihood=log_likelihood,
        aic=2 - 2 * log_likelihood,
        note="one failure: rely on the bounds, not on the estimate" if failures == 1 else "",
    )


def _root(falling: Callable[[float], float], start: float, step: float) -> float:
    """Return where `falling` crosses zero, searching from `start` in growing steps."""
    at_start = falling(start)
    near = start
    while abs(step) < 1e3:
        if falling(start + step) * at_start <= 0:
            return brentq(falling, near, start + step, xtol=1e-13)
        near, step = start + step, 2 * step
    return math.copysign(math.inf, step)


def fit_weibull(hours: ArrayLike, failed: ArrayLike) -> LifeFit:
    """Fit shape and scale, with profile-likelihood intervals.

    For a given shape the best scale is known in closed form, and what remains has one root.
    That root is bracketed, so heavy censoring and ties cannot stall the fit.
    """
    hours, failed = non_negative("hours", hours), np.asarray(failed, dtype=bool)
    failures = int(failed.sum())
    if failures < 2:
        return LifeFit("weibull", note="fewer than two failures: no shape can be fitted")
    if hours[failed].min() == 0:
        return LifeFit("weibull", note="a failure at 0 hours: the likelihood has no maximum")
    longest = hours.max()
    if hours[failed].min() == longest:
        return LifeFit(
            "weibull", note="every failure is at the longest time: the likelihood has no maximum"
        )
    # Ages are logarithms relative to the longest time, so no power overflows.
    ages, counts = np.unique(np.log(hours[hours > 0] / longest), return_counts=True)
    failure_age = float(np.log(hours[failed] / longest).mean())

    def powers(shape: float, shift: float = 0.0) -> FloatArray:
        return counts * np.exp(np.minimum(shape * (ages - shift), 500))

    def log_likelihood(shape: float, shift: float) -> float:
        density = math.log(shape / longest) + shape * (failure_age - shift) - failure_age
        return failures * density - float(powers(shape, shift).sum())

    def best_shift(shape: float) -> float:
        return math.log(powers(shape).sum() / failures) / shape

    def solve_shape(slope: Callable[[float], float], guess: float) -> float:
        return math.exp(
            _root(lambda x: slope(math.exp(x)), math.log(guess), math.copysign(0.25, slope(guess)))
        )

    def shape_at(shift: float) -> float:
        offset = failure_age - shift
        return solve_shape(
            lambda k: failures * (1 / k + offset) - powers(k, shift) @ (ages - shift), shape
        )

    shape = solve_shape(lambda k: 1 / k + failure_age - powers(k) @ ages / powers(k).sum(), 1.0)
    shift = best_shift(shape)
    peak = log_likelihood(shape, shift)

    def interval(profile: Callable[[float], float], centre: float, step: float) -> FloatArray:
        ends = [_root(lambda x: profile(x) - peak + _DROP, centre, s) for s in (-step, step)]
        with np.errstate(over="ignore"):
            return np.exp(ends)

    shapes = interval(
        lambda x: log_likelihood(math.exp(x), best_shift(math.exp(x))), math.log(shape), 0.25
    )
    scales = longest * interval(lambda x: log_likelihood(shape_at(x), x), shift, 0.25 / shape)
    with np.errstate(over="ignore"):
        scale = float(longest * np.exp(shift))
    return LifeFit(
        "weibull",
        shape=shape,
        scale=scale,
        shape_low=float(shapes[0]),
        shape_high=float(shapes[1]),
        scale_low=float(scales[0]),
        scale_high=float(scales[1]),
        log_likelihood=peak,
        aic=4 - 2 * peak,
    )


def exponential_verdict(weibull: LifeFit, failures: int) -> str:
    """Say whether a constant failure rate fits, from the 95 % interval of the Weibull shape.

    It is rejected if the interval excludes 1, and holds if the interval lies within 0.5 to 2.
    Otherwise, or with fewer than five failures, the data are too few to tell.
    """
    if failures >= _FEWEST_FOR_A_TEST:
        if weibull.shape_low > 1:
            return "rejected: wear-out"
        if weibull.shape_high < 1:
            return "rejected: early failures"
        if weibull.shape_low >= 0.5 and weibull.shape_high <= 2:
            return "holds"
    return "too few to tell"
