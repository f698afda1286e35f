"""Exponential and Weibull laws fitted to censored lifetimes, with their 95 % intervals."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from navrel.models.checks import FloatArray, positive, whole
from navrel.models.lives import Lives, WeibullLikelihood, sort_lives
from navrel.models.numerics import FIRST_STEP, Function, peak, root

__all__ = ["LifeFit", "fit_exponential", "fit_weibull", "rate_interval"]

SIGNIFICANCE = 0.05  # of the tests and intervals
#: The fall in log-likelihood at the ends of a 95 % interval.
DROP = float(special.chdtri(1, SIGNIFICANCE)) / 2
_LARGEST_EXPONENT = 500
_ONE_FAILURE = "one failure: rely on the bounds, not on the estimate"


@dataclass(frozen=True)
class LifeFit:
    """A fitted law with 95 % intervals. What the data cannot give is NaN, and `note` says why.

    Attributes
    ----------
    law : str
        "exponential" or "weibull".
    shape : float
        The Weibull shape k; 1 for the exponential law.
    scale : float
        The scale η, in the unit of `hours`. For the exponential law it is the mean life.
    aic : float
        Akaike's criterion; of two laws, the one with the lower fits better.
    """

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
    r"""Return the exact (chi-squared) 95 % interval of a rate; one-sided with no failures.

    .. math:: \frac{\chi^2_{0.025}(2r)}{2T} \le \lambda \le \frac{\chi^2_{0.975}(2r+2)}{2T}

    Parameters
    ----------
    exposure : float
        The total running time T, in any unit.

    Examples
    --------
    >>> [round(end, 3) for end in rate_interval(8, 100)]
    [0.035, 0.158]
    """
    whole("failures", failures, 0)
    positive("exposure", exposure)
    if failures == 0:
        return 0.0, -math.log(SIGNIFICANCE) / exposure
    low, high = special.gammaincinv([failures, failures + 1], [0.025, 0.975]) / exposure
    return float(low), float(high)


def _aic(log_likelihood: float, parameters: int) -> float:
    return 2 * parameters - 2 * log_likelihood


def _interval(profile: Function, centre: float, step: float) -> FloatArray:
    """Return the 95 % interval of a quantity, from the profile likelihood of its logarithm."""
    floor = profile(centre) - DROP

    def above_floor(logarithm: float) -> float:
        return profile(logarithm) - floor

    ends = [root(above_floor, centre, -step), root(above_floor, centre, step)]
    with np.errstate(over="ignore"):
        return np.exp(ends)


def exponential_of(lives: Lives) -> LifeFit:
    """Fit the exponential law, whose scale is the mean life."""
    if lives.found.size:
        return _inspected_exponential(lives)
    exposure = lives.proven_hours
    failures = lives.failures
    lowest_rate, highest_rate = rate_interval(failures, exposure)
    if failures == 0:
        return LifeFit(
            "exponential",
            shape=1.0,
            scale_low=1 / highest_rate,
            scale_high=math.inf,
            note="no failures: only a 95 % lower bound on the mean life",
        )
    log_likelihood = failures * (math.log(failures / exposure) - 1)
    return LifeFit(
        "exponential",
        shape=1.0,
        scale=exposure / failures,
        scale_low=1 / highest_rate,
        scale_high=1 / lowest_rate,
        log_likelihood=log_likelihood,
        aic=_aic(log_likelihood, parameters=1),
        note=_ONE_FAILURE if failures == 1 else "",
    )


def _inspected_exponential(lives: Lives) -> LifeFit:
    """Fit the mean life where some failures are known only to lie between two inspections."""
    spans = lives.found - lives.sound
    proven = lives.proven_hours
    timed = lives.exact_count.sum()

    def of_inspections(log_mean: float) -> float:
        chances = -np.expm1(-spans * math.exp(-log_mean))
        return float(lives.found_count @ np.log(chances))

    def log_likelihood(log_mean: float) -> float:
        return float(of_inspections(log_mean) - timed * log_mean - proven * math.exp(-log_mean))

    def slope(log_mean: float) -> float:
        rate = math.exp(-log_mean)
        gaps = np.minimum(spans * rate, _LARGEST_EXPONENT)
        return float(proven * rate - timed - lives.found_count @ (gaps / np.expm1(gaps)))

    if proven == 0:
        # The bound is the mean life at which all would be found failed in only 5 % of trials.
        far_below = math.log(spans.min() / 100)
        bound = root(lambda x: of_inspections(x) - math.log(SIGNIFICANCE), far_below, step=1)
        return LifeFit(
            "exponential",
            shape=1.0,
            scale_low=0.0,
            scale_high=math.exp(bound),
            note="no unit was ever seen working: only a 95 % upper bound on the mean life",
        )

    just_below = math.log(proven / lives.failures) - 0.1  # counting the proven hours only
    best = root(slope, just_below, FIRST_STEP)
    low, high = _interval(log_likelihood, best, FIRST_STEP)
    return LifeFit(
        "exponential",
        shape=1.0,
        scale=math.exp(best),
        scale_low=float(low),
        scale_high=float(high),
        log_likelihood=log_likelihood(best),
        aic=_aic(log_likelihood(best), parameters=1),
        note=_ONE_FAILURE if lives.failures == 1 else "",
    )


def _weibull_shortfall(lives: Lives) -> str:
    """Return the reason why no Weibull law is the most likely, or "" if one is."""
    timed = lives.exact > 0
    timed_failures = lives.exact_count[timed].sum() + lives.found_count.sum()
    if lives.failures > 0 and timed_failures == 0:
        return "no failure has a spell of its own, as in totals: no shape can be fitted"
    if timed_failures < 2:
        return "fewer than two failures: no shape can be fitted"

    last_sound = np.concatenate([lives.exact, lives.running, lives.sound]).max()
    first_failed = np.concatenate([lives.exact[timed], lives.found]).min()
    if last_sound <= first_failed:
        if lives.found.size:
            return "one age of failure would explain every inspection: no shape can be fitted"
        return "every failure is at the longest time: the likelihood has no maximum"

    each_seen_once = not timed.any() and not lives.sound.any()
    if each_seen_once:
        ran = lives.running > 0
        failed_age = np.average(np.log(lives.found), weights=lives.found_count)
        sound_age = np.average(np.log(lives.running[ran]), weights=lives.running_count[ran])
        if failed_age <= sound_age + 1e-9:
            return "the units found failed are no older than the rest: no shape can be fitted"
    return ""


def weibull_of(lives: Lives) -> LifeFit:
    """Fit the Weibull shape and scale, with profile-likelihood intervals."""
    left_out = round(lives.exact_count[lives.exact == 0].sum())
    notes = []
    if 0 < left_out < lives.failures:
        notes.append(f"{left_out:,} of the failures came at 0 hours: left out of this fit")
    if shortfall := _weibull_shortfall(lives):
        return LifeFit("weibull", note="; ".join([*notes, shortfall]))
    likelihood = WeibullLikelihood(lives)

    def shape_profile(log_shape: float) -> float:
        trial = math.exp(log_shape)
        return likelihood(trial, likelihood.best_level(trial))

    def shape_profile_slope(log_shape: float) -> float:
        trial = math.exp(log_shape)
        return likelihood.shape_slope(trial, likelihood.best_level(trial) / trial)

    log_shape = peak(shape_profile_slope, start=0.0)
    shape = math.exp(log_shape)
    scale_x = likelihood.best_level(shape) / shape  # ln(scale / the longest time)
    log_likelihood = shape_profile(log_shape)

    def scale_profile(trial_x: float) -> float:
        best = likelihood.best_shape(trial_x, guess=shape)
        return likelihood(best, best * trial_x)

    step = min(FIRST_STEP, 2 / math.sqrt(lives.failures))  # about two standard errors
    shape_low, shape_high = _interval(shape_profile, log_shape, step)
    with np.errstate(over="ignore"):
        scale = likelihood.longest * np.exp(scale_x)
        scale_low, scale_high = likelihood.longest * _interval(scale_profile, scale_x, step / shape)
    return LifeFit(
        "weibull",
        shape=shape,
        scale=float(scale),
        shape_low=float(shape_low),
        shape_high=float(shape_high),
        scale_low=float(scale_low),
        scale_high=float(scale_high),
        log_likelihood=log_likelihood,
        # With failures left out, it could not be compared with the exponential law's.
        aic=math.nan if left_out else _aic(log_likelihood, parameters=2),
        note="; ".join(notes),
    )


def fit_exponential(
    hours: ArrayLike,
    failed: ArrayLike,
    count: ArrayLike | None = None,
    hours_from: ArrayLike | None = None,
) -> LifeFit:
    """Fit the mean life; `failed` is false for a unit that was still running.

    With r failures in T hours of running, the estimate is T/r and its interval follows from
    `rate_interval`. Where failures were found at inspections, both come from the likelihood.

    Parameters
    ----------
    hours : array_like
        The length of each spell, in hours or any one unit of time.
    failed : array_like
        For each spell, true if it ended in failure and false if the unit was still running.
    count : array_like, optional
        The number of units that each row stands for; by default 1.
    hours_from : array_like, optional
        Where it is not NaN, the unit was sound at this time and was found failed at `hours`.

    Returns
    -------
    LifeFit
        Its `scale` is the mean life. With no failures it has only a lower bound.

    Examples
    --------
    >>> fit_exponential([400, 900, 1700], failed=[True, True, False]).scale
    1500.0
    """
    return exponential_of(sort_lives(hours, failed, count, hours_from))


def fit_weibull(
    hours: ArrayLike,
    failed: ArrayLike,
    count: ArrayLike | None = None,
    hours_from: ArrayLike | None = None,
) -> LifeFit:
    r"""Fit shape and scale, with profile-likelihood intervals.

    .. math:: R(t) = e^{-(t/\eta)^k}

    Every root is bracketed, so heavy censoring and ties cannot stall the fit. A failure at 0 hours
    has no Weibull density, and is left out; the AIC is then NaN, as it could not be compared with
    the exponential law's.

    Parameters
    ----------
    hours : array_like
        The length of each spell, in hours or any one unit of time.
    failed : array_like
        For each spell, true if it ended in failure and false if the unit was still running.
    count : array_like, optional
        The number of units that each row stands for; by default 1.
    hours_from : array_like, optional
        Where it is not NaN, the unit was sound at this time and was found failed at `hours`.

    Returns
    -------
    LifeFit
        Its `shape` is k and its `scale` η; both are NaN if no law is the most likely.

    Examples
    --------
    From section 8.4.1.3 of the NIST/SEMATECH e-Handbook of Statistical Methods:

    >>> hours = [54, 187, 216, 240, 244, 335, 361, 373, 375, 386, 500]
    >>> fit = fit_weibull(hours, failed=[True] * 10 + [False], count=[1] * 10 + [10])
    >>> round(fit.shape, 4), round(fit.scale, 1)
    (1.7208, 606.5)
    """
    return weibull_of(sort_lives(hours, failed, count, hours_from))
