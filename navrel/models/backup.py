"""Lifetimes of a master system with hot back-ups (Blokus and Dziula 2020).

`rate` is one system's rate of leaving a subset of states: the sum over its subsystems.
Arguments broadcast, and times are in the unit that the rate is given in.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from navrel.models.checks import FloatArray, non_negative, probability, whole

__all__ = ["mean_life", "reliability", "sd_life", "time_to_level"]


def _log_one_minus_exp(x: FloatArray) -> FloatArray:
    """Return ln(1 − e^(−x)), accurate for small and for large x."""
    with np.errstate(divide="ignore"):
        return np.where(x < np.log(2), np.log(-np.expm1(-x)), np.log1p(-np.exp(-x)))


def _per_rate(amount: FloatArray, rate: ArrayLike) -> FloatArray:
    rate = non_negative("rate", rate)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(rate > 0, amount / rate, np.inf)


def reliability(time: ArrayLike, rate: ArrayLike, backups: ArrayLike) -> FloatArray:
    r"""Return the probability that some system still works at `time` (Eq. 23).

    .. math:: R(t) = 1 - (1 - e^{-\lambda t})^{n+1}
    """
    exposure = non_negative("time", time) * non_negative("rate", rate)
    return -np.expm1((whole("backups", backups, 0) + 1) * _log_one_minus_exp(exposure))


def mean_life(rate: ArrayLike, backups: ArrayLike) -> FloatArray:
    r"""Return the mean life: Eq. 26, whose alternating sum equals a harmonic number.

    .. math:: \mu = \frac{1}{\lambda}\sum_{k=1}^{n+1} \frac{1}{k}

    Returns
    -------
    ndarray
        The mean life, in the rate's unit of time; infinite at a rate of 0.

    Examples
    --------
    >>> round(float(mean_life(0.45, backups=1)), 2)
    3.33
    """
    return _per_rate(special.digamma(whole("backups", backups, 0) + 2) + np.euler_gamma, rate)


def sd_life(rate: ArrayLike, backups: ArrayLike) -> FloatArray:
    r"""Return the standard deviation of the life (Eqs. 18–20).

    .. math:: \sigma^2 = \sum_{k=1}^{n+1} \frac{1}{(k\lambda)^2}

    Returns
    -------
    ndarray
        σ, in the rate's unit of time; infinite at a rate of 0.
    """
    tail = special.zeta(2, whole("backups", backups, 0) + 2)
    return _per_rate(np.sqrt(np.pi**2 / 6 - tail), rate)


def time_to_level(level: ArrayLike, rate: ArrayLike, backups: ArrayLike) -> FloatArray:
    r"""Return the time at which the reliability falls to `level` (Tables 2–3).

    .. math:: t = -\frac{1}{\lambda} \ln\bigl(1 - (1 - R)^{1/(n+1)}\bigr)

    Returns
    -------
    ndarray
        The time t, in the rate's unit of time; infinite at a rate of 0.
    """
    with np.errstate(divide="ignore"):
        per_system = -np.log1p(-probability("level", level)) / (whole("backups", backups, 0) + 1)
    return _per_rate(-_log_one_minus_exp(per_system), rate)
