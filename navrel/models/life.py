"""Exponential and Weibull laws fitted to censored lifetimes by maximum likelihood."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from navrel.models._censored import Lives, WeibullLikelihood, root, sort_lives
from navrel.models._checks import FloatArray, positive, whole

__all__ = ["LifeFit", "exponential_verdict", "fit_exponential", "fit_weibull", "rate_interval"]

DROP = float(special.chdtri(1, 0.05)) / 2  # fall in log-likelihood at the ends of a 95 % interval
FEWEST_FOR_A_VERDICT = 5
NEAR_CONSTANT = 0.5, 2.0  # shapes that a log must exclude before it says much for a constant rate
_ONE_FAILURE = "one failure: rely on the bounds, not on the estimate"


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


def _interval(profile: Callable[[float], float], centre: float, step: float) -> FloatArray:
    """Return the 95 % interval of a quantity, from the profile likelihood of its logarithm."""
    floor = profile(centre) - DROP
    ends = [root(lambda x: profile(x) - floor, centre, s) for s in (-step, step)]
    with np.errstate(over="ignore"):
        return np.exp(ends)


def _inspected_exponential(lives: Lives) -> LifeFit:
    spans, proven, timed = lives.found - lives.sound, lives.proven_hours, lives.exact_count.sum()

    def log_likelihood(x: float) -> float:
        chances = -np.expm1(-spans * math.exp(-x))
        return float(lives.found_count @ np.log(chances) - timed * x - proven * math.exp(-x))

    if proven == 0:
        start = math.log(spans.min() / 100)
        high = root(lambda x: log_likelihood(x) + timed * x - math.log(0.05), start, 1)
        note = "no unit was ever seen working: only a 95 % upper bound on the mean life"
        return LifeFit("exponential", 1.0, scale_low=0.0, scale_high=math.exp(high), note=note)

    def slope(x: float) -> float:
        gaps = np.minimum(spans * math.exp(-x), 500)
        return float(proven * math.exp(-x) - timed - lives.found_count @ (gaps / np.expm1(gaps)))

    best = root(slope, math.log(proven / lives.failures) - 0.1, 0.25)
    low, high = _interval(log_likelihood, best, 0.25)
    return LifeFit(
        "exponential",
        shape=1.0,
        scale=math.exp(best),
        scale_low=float(low),
        scale_high=float(high),
        log_likelihood=log_likelihood(best),
        aic=2 - 2 * log_likelihood(best),
        note=_ONE_FAILURE if lives.failures == 1 else "",
    )


def fit_exponential(
    hours: ArrayLike,
    failed: ArrayLike,
    count: ArrayLike | None = None,
    hours_from: ArrayLike | None = None,
) -> LifeFit:
    """Fit the mean life; `failed` is false for a unit that was still running.

    A row stands for `count` units. Where `hours_from` is not NaN, the unit was sound then and
    was found failed at `hours`; the interval then comes from the profile likelihood.
    """
    lives = sort_lives(hours, failed, count, hours_from)
    if lives.found.size:
        return _inspected_exponential(lives)
    exposure, failures = lives.proven_hours, lives.failures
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
        note=_ONE_FAILURE if failures == 1 else "",
    )


def _obstacle(lives: Lives) -> str:
    """Say why no Weibull law is the most likely, if none is."""
    timed, running = lives.exact > 0, lives.running > 0
    if lives.exact_count[timed].sum() + lives.found_count.sum() < 2:
        return "fewer than two failures: no shape can be fitted"
    last_sound = max(times.max(initial=0) for times in (lives.exact, lives.running, lives.sound))
    if last_sound <= np.concatenate([lives.exact[timed], lives.found]).min():
        if lives.found.size:
            return "one age of failure would explain every inspection: no shape can be fitted"
        return "every failure is at the longest time: the likelihood has no maximum"
    if not timed.any() and not lives.sound.any():  # each unit was looked at only once
        failed_age = np.average(np.log(lives.found), weights=lives.found_count)
        sound_age = np.average(np.log(lives.running[running]), weights=lives.running_count[running])
        if failed_age <= sound_age + 1e-9:
            return "the units found failed are no older than the rest: no shape can be fitted"
    return ""


def fit_weibull(
    hours: ArrayLike,
    failed: ArrayLike,
    count: ArrayLike | None = None,
    hours_from: ArrayLike | None = None,
) -> LifeFit:
    """Fit shape and scale, with profile-likelihood intervals.

    The arguments are those of `fit_exponential`. Every root is bracketed, so heavy censoring and
    ties cannot stall the fit. A failure at 0 hours has no Weibull density, and is left out; the
    AIC is then NaN, as it could not be compared with the exponential law's.
    """
    lives = sort_lives(hours, failed, count, hours_from)
    zeros = round(lives.exact_count[lives.exact == 0].sum())
    note = f"{zeros:,} of the failures came at 0 hours: left out of this fit" if zeros else ""
    if obstacle := _obstacle(lives):
        return LifeFit("weibull", note=f"{note}; {obstacle}" if zeros else obstacle)
    likelihood = WeibullLikelihood(lives)

    def slope(x: float) -> float:
        shape = math.exp(x)
        return likelihood.shape_slopes(shape, likelihood.best_level(shape) / shape)[0]

    def at_shape(x: float) -> float:
        return likelihood(math.exp(x), likelihood.best_level(math.exp(x)))

    def at_scale(x: float) -> float:
        best = likelihood.best_shape(x, shape)
        return likelihood(best, best * x)

    log_shape = root(slope, 0.0, math.copysign(0.25, slope(0.0)))
    shape, peak = math.exp(log_shape), at_shape(log_shape)
    shift = likelihood.best_level(shape) / shape
    step = min(0.25, 2 / math.sqrt(lives.failures))
    shapes = _interval(at_shape, log_shape, step)
    with np.errstate(over="ignore"):
        scales = likelihood.longest * _interval(at_scale, shift, step / shape)
        scale = float(likelihood.longest * np.exp(shift))
    return LifeFit(
        "weibull",
        shape=shape,
        scale=scale,
        shape_low=float(shapes[0]),
        shape_high=float(shapes[1]),
        scale_low=float(scales[0]),
        scale_high=float(scales[1]),
        log_likelihood=peak,
        aic=math.nan if zeros else 4 - 2 * peak,
        note=note,
    )


def exponential_verdict(weibull: LifeFit, failures: int) -> str:
    """Say whether a constant failure rate fits, from the 95 % interval of the Weibull shape.

    It is rejected if the interval excludes 1. "holds" means only that it is not rejected, and
    that the interval lies within 0.5 to 2; `trend.log_rates` words it so, and tests for a trend
    first. Otherwise, or with fewer than five failures, the data are too few to tell.
    """
    if failures >= FEWEST_FOR_A_VERDICT:
        if weibull.shape_low > 1:
            return "rejected: wear-out"
        if weibull.shape_high < 1:
            return "rejected: early failures"
        if weibull.shape_low >= NEAR_CONSTANT[0] and weibull.shape_high <= NEAR_CONSTANT[1]:
            return "holds"
    return "too few to tell"
