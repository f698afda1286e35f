"""Exponential and Weibull laws fitted by maximum likelihood, with their 95 % intervals."""

import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from scipy import special

from navrel.models._censored import Lives
from navrel.models._checks import FloatArray, positive, whole
from navrel.models._roots import FIRST_STEP, Function, peak, root
from navrel.models._weibull import WeibullLikelihood

SIGNIFICANCE = 0.05  # of the tests and intervals
#: The fall in log-likelihood at the ends of a 95 % interval.
DROP = float(special.chdtri(1, SIGNIFICANCE)) / 2
_LARGEST_EXPONENT = 500


class Shortfall(Enum):
    """What the data lack for a full fit."""

    NO_FAILURES = auto()
    ONE_FAILURE = auto()
    NEVER_SEEN_WORKING = auto()
    FEWER_THAN_TWO_FAILURES = auto()
    NO_FAILURE_TIMED = auto()
    ONE_AGE_EXPLAINS_INSPECTIONS = auto()
    ALL_FAILURES_AT_LONGEST_TIME = auto()
    FAILED_UNITS_NO_OLDER = auto()


@dataclass(frozen=True)
class Fitted:
    """The numbers of a fit. What the data cannot give is NaN, and `shortfall` is the reason."""

    shape: float = math.nan
    scale: float = math.nan
    shape_low: float = math.nan
    shape_high: float = math.nan
    scale_low: float = math.nan
    scale_high: float = math.nan
    log_likelihood: float = math.nan
    aic: float = math.nan
    shortfall: Shortfall | None = None
    left_out: int = 0  # failures at 0 hours, which have no Weibull density


def rate_interval(failures: int, exposure: float) -> tuple[float, float]:
    r"""Return the exact (chi-squared) 95 % interval of a rate; one-sided with no failures.

    .. math:: \frac{\chi^2_{0.025}(2r)}{2T} \le \lambda \le \frac{\chi^2_{0.975}(2r+2)}{2T}

    Parameters
    ----------
    failures : int
        The number r of failures seen.
    exposure : float
        The total running time T, in any unit.

    Returns
    -------
    low, high : float
        The ends of the interval, per unit of that time.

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


def exponential(lives: Lives) -> Fitted:
    """Fit the exponential law, whose scale is the mean life."""
    if lives.found.size:
        return _inspected_exponential(lives)
    exposure = lives.proven_hours
    failures = lives.failures
    lowest_rate, highest_rate = rate_interval(failures, exposure)
    if failures == 0:
        return Fitted(
            shape=1.0,
            scale_low=1 / highest_rate,
            scale_high=math.inf,
            shortfall=Shortfall.NO_FAILURES,
        )
    log_likelihood = failures * (math.log(failures / exposure) - 1)
    return Fitted(
        shape=1.0,
        scale=exposure / failures,
        scale_low=1 / highest_rate,
        scale_high=1 / lowest_rate,
        log_likelihood=log_likelihood,
        aic=_aic(log_likelihood, parameters=1),
        shortfall=Shortfall.ONE_FAILURE if failures == 1 else None,
    )


def _inspected_exponential(lives: Lives) -> Fitted:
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
        return Fitted(
            shape=1.0,
            scale_low=0.0,
            scale_high=math.exp(bound),
            shortfall=Shortfall.NEVER_SEEN_WORKING,
        )

    just_below = math.log(proven / lives.failures) - 0.1  # counting the proven hours only
    best = root(slope, just_below, FIRST_STEP)
    low, high = _interval(log_likelihood, best, FIRST_STEP)
    return Fitted(
        shape=1.0,
        scale=math.exp(best),
        scale_low=float(low),
        scale_high=float(high),
        log_likelihood=log_likelihood(best),
        aic=_aic(log_likelihood(best), parameters=1),
        shortfall=Shortfall.ONE_FAILURE if lives.failures == 1 else None,
    )


def _weibull_shortfall(lives: Lives) -> Shortfall | None:
    """Return the reason why no Weibull law is the most likely, if none is."""
    timed = lives.exact > 0
    timed_failures = lives.exact_count[timed].sum() + lives.found_count.sum()
    if lives.failures > 0 and timed_failures == 0:
        return Shortfall.NO_FAILURE_TIMED
    if timed_failures < 2:
        return Shortfall.FEWER_THAN_TWO_FAILURES

    last_sound = np.concatenate([lives.exact, lives.running, lives.sound]).max()
    first_failed = np.concatenate([lives.exact[timed], lives.found]).min()
    if last_sound <= first_failed:
        if lives.found.size:
            return Shortfall.ONE_AGE_EXPLAINS_INSPECTIONS
        return Shortfall.ALL_FAILURES_AT_LONGEST_TIME

    each_seen_once = not timed.any() and not lives.sound.any()
    if each_seen_once:
        ran = lives.running > 0
        failed_age = np.average(np.log(lives.found), weights=lives.found_count)
        sound_age = np.average(np.log(lives.running[ran]), weights=lives.running_count[ran])
        if failed_age <= sound_age + 1e-9:
            return Shortfall.FAILED_UNITS_NO_OLDER
    return None


def weibull(lives: Lives) -> Fitted:
    """Fit the Weibull shape and scale, with profile-likelihood intervals."""
    left_out = round(lives.exact_count[lives.exact == 0].sum())
    if shortfall := _weibull_shortfall(lives):
        return Fitted(shortfall=shortfall, left_out=left_out)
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
    return Fitted(
        shape=shape,
        scale=float(scale),
        shape_low=float(shape_low),
        shape_high=float(shape_high),
        scale_low=float(scale_low),
        scale_high=float(scale_high),
        log_likelihood=log_likelihood,
        # With failures left out, it could not be compared with the exponential law's.
        aic=math.nan if left_out else _aic(log_likelihood, parameters=2),
        left_out=left_out,
    )
