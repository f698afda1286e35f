"""Fitted laws of life with their notes, and the verdict on a constant rate."""

import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from navrel.models import _life_fits
from navrel.models._censored import sort_lives
from navrel.models._life_fits import Fitted, Shortfall
from navrel.models._log_statistics import Wear, wear_from_interval

WEAR_WORDS = {
    Wear.TOO_FEW: "too few to tell",
    Wear.NOT_REJECTED: "not rejected",
    Wear.WEAR_OUT: "rejected: wear-out",
    Wear.EARLY_FAILURES: "rejected: early failures",
    Wear.NOT_JUDGED: "not judged: trend",
}
_NOTES = {
    Shortfall.NO_FAILURES: "no failures: only a 95 % lower bound on the mean life",
    Shortfall.ONE_FAILURE: "one failure: rely on the bounds, not on the estimate",
    Shortfall.NEVER_SEEN_WORKING: (
        "no unit was ever seen working: only a 95 % upper bound on the mean life"
    ),
    Shortfall.FEWER_THAN_TWO_FAILURES: "fewer than two failures: no shape can be fitted",
    Shortfall.NO_FAILURE_TIMED: (
        "no failure has a spell of its own, as in totals: no shape can be fitted"
    ),
    Shortfall.ONE_AGE_EXPLAINS_INSPECTIONS: (
        "one age of failure would explain every inspection: no shape can be fitted"
    ),
    Shortfall.ALL_FAILURES_AT_LONGEST_TIME: (
        "every failure is at the longest time: the likelihood has no maximum"
    ),
    Shortfall.FAILED_UNITS_NO_OLDER: (
        "the units found failed are no older than the rest: no shape can be fitted"
    ),
}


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
    shape_low : float
        The low end of the shape's interval.
    shape_high : float
        The high end of the shape's interval.
    scale_low : float
        The low end of the scale's interval, in the unit of `hours`.
    scale_high : float
        The high end of the scale's interval, in the unit of `hours`.
    log_likelihood : float
        The natural logarithm of the greatest likelihood.
    aic : float
        Akaike's criterion; of two laws, the one with the lower fits better.
    note : str
        What limits the fit, or nothing.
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


def _with_note(law: str, fitted: Fitted) -> LifeFit:
    notes = []
    if fitted.left_out and fitted.shortfall is not Shortfall.NO_FAILURE_TIMED:
        notes.append(f"{fitted.left_out:,} of the failures came at 0 hours: left out of this fit")
    if fitted.shortfall:
        notes.append(_NOTES[fitted.shortfall])
    return LifeFit(
        law,
        shape=fitted.shape,
        scale=fitted.scale,
        shape_low=fitted.shape_low,
        shape_high=fitted.shape_high,
        scale_low=fitted.scale_low,
        scale_high=fitted.scale_high,
        log_likelihood=fitted.log_likelihood,
        aic=fitted.aic,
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
    lives = sort_lives(hours, failed, count, hours_from)
    return _with_note("exponential", _life_fits.exponential(lives))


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
    lives = sort_lives(hours, failed, count, hours_from)
    return _with_note("weibull", _life_fits.weibull(lives))


def exponential_verdict(weibull: LifeFit, failures: int) -> str:
    """Say whether a constant failure rate fits, from the 95 % interval of the Weibull shape.

    It is rejected if the interval excludes 1. "holds" means only that it is not rejected, and
    that the interval lies within 0.5 to 2; `trend.log_rates` words it so, and tests for a trend
    first. Otherwise, or with fewer than five failures, the data are too few to tell.

    Parameters
    ----------
    weibull : LifeFit
        The result of `fit_weibull`.
    failures : int
        The number of failures in that fit.

    Returns
    -------
    str
        "holds", "rejected: wear-out", "rejected: early failures" or "too few to tell".
    """
    wear = wear_from_interval(weibull.shape_low, weibull.shape_high, failures)
    if wear is Wear.NOT_REJECTED:
        return "holds"
    return WEAR_WORDS[wear]
