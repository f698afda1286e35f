"""Lifetimes of a master system with hot back-ups (Blokus and Dziula 2020).

`rate` is one system's rate of leaving a subset of states: the sum over its subsystems.
Arguments broadcast, and times are in the unit that the rate is given in. The functions are the
paper's. `Series` and `BackedUp` are ours, for parts that age and back-ups unlike the master.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from navrel.models.checks import FloatArray, non_negative, positive, probability, whole
from navrel.models.numerics import integrate

__all__ = ["BackedUp", "Series", "mean_life", "reliability", "sd_life", "time_to_level"]

# Between these hazards a system goes from surely sound to surely failed, even among 10¹² others.
_HAZARDS = np.exp(np.arange(-37, 4.5, 0.25))
_LOG_TIMES = -300.0, 300.0
_HALVINGS = 64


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


def _time_when(has_come: Callable[[FloatArray], ArrayLike], shape: tuple[int, ...]) -> FloatArray:
    """Return the moments from which a condition holds, by bisection in the logarithm of time."""
    low, high = (np.full(shape, end) for end in _LOG_TIMES)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_late = has_come(np.exp(middle))
        low, high = np.where(is_late, low, middle), np.where(is_late, middle, high)
    return np.exp(high)


@dataclass(frozen=True)
class Series:
    r"""One system: subsystems in series, each with a mean life of 1/λ and a Weibull shape k.

    .. math:: R(t) = \exp\Bigl(-\sum_i \bigl(\Gamma(1 + 1/k_i)\,\lambda_i t\bigr)^{k_i}\Bigr)
    """

    rates: ArrayLike
    shapes: ArrayLike = 1.0

    @property
    def rate(self) -> float:
        """The system's constant failure rate; NaN if a part ages."""
        is_constant = (positive("shapes", self.shapes) == 1) | (np.asarray(self.rates) == 0)
        return float(non_negative("rates", self.rates).sum()) if is_constant.all() else np.nan

    def hazard(self, time: ArrayLike) -> FloatArray:
        """Return −ln R(t)."""
        shapes = positive("shapes", self.shapes)
        speeds = special.gamma(1 + 1 / shapes) * non_negative("rates", np.atleast_1d(self.rates))
        with np.errstate(over="ignore"):
            return ((non_negative("time", time)[..., None] * speeds) ** shapes).sum(axis=-1)


def _panel_edges(system: Series) -> FloatArray:
    return _time_when(lambda time: system.hazard(time) > _HAZARDS, _HAZARDS.shape)


@dataclass(frozen=True)
class BackedUp:
    r"""A master with hot back-ups, all like `backup`. Closed forms serve where they hold.

    .. math:: R(t) = 1 - \bigl(1 - R_{master}(t)\bigr)\bigl(1 - R_{backup}(t)\bigr)^n

    Examples
    --------
    >>> ageing = Series([0.125, 0.1, 0.1, 0.125], shapes=2)
    >>> round(BackedUp(ageing, ageing).mean_life(backups=1), 3)
    5.711
    """

    master: Series
    backup: Series

    @property
    def is_as_in_paper(self) -> bool:
        """Whether all systems fail at one constant rate."""
        return self.master.rate == self.backup.rate

    def _never_fails(self, backups: int) -> bool:
        return self.master.rate == 0 or (backups > 0 and self.backup.rate == 0)

    def reliability(self, time: ArrayLike, backups: int) -> FloatArray:
        """Return the probability that some system still works at `time`."""
        log_failed = _log_one_minus_exp(self.master.hazard(time))
        if whole("backups", backups, 0):
            log_failed = log_failed + backups * _log_one_minus_exp(self.backup.hazard(time))
        return -np.expm1(log_failed)

    def _moment(self, order: int, backups: int) -> float:
        """Return the mean of the life's power, on panels across which no hazard changes much."""
        systems = [each for each in (self.master, self.backup) if each.rate != 0]
        edges = [_panel_edges(each) for each in systems]

        def integrand(time: FloatArray) -> FloatArray:
            return order * time ** (order - 1) * self.reliability(time, backups)

        return float(integrate(integrand, np.union1d(0, edges)))

    def mean_life(self, backups: int) -> float:
        """Return the mean life, the integral of R(t)."""
        if self.is_as_in_paper:
            return float(mean_life(self.master.rate, backups))
        return np.inf if self._never_fails(backups) else self._moment(1, backups)

    def sd_life(self, backups: int) -> float:
        """Return the standard deviation of the life."""
        if self.is_as_in_paper:
            return float(sd_life(self.master.rate, backups))
        if self._never_fails(backups):
            return np.inf
        return float(np.sqrt(self._moment(2, backups) - self._moment(1, backups) ** 2))

    def time_to_level(self, level: ArrayLike, backups: int) -> FloatArray:
        """Return the time at which the reliability falls to `level`."""
        if self.is_as_in_paper:
            return time_to_level(level, self.master.rate, backups)
        levels = probability("level", level)
        if self._never_fails(backups):
            return np.full(levels.shape, np.inf)
        return _time_when(lambda time: self.reliability(time, backups) <= levels, levels.shape)
