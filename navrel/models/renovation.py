"""A master and its hot back-ups, made as new at fixed intervals.

Blokus and Dziula (2020) name renovation as further work; this model of it is ours.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.optimize import brentq

from navrel.models import backup
from navrel.models.checks import FloatArray, non_negative, probability, whole

__all__ = ["Renovation"]

MAX_BACKUPS = 10**5
_RARE = 1e-3  # a chance that the whole fails in one interval
_TERMS_PER_SYSTEM = 7  # below that chance, later terms are under 1e-18 of the first
_LOG_EXPOSURES = -650, 7  # the range of ln λT in which an interval is sought


def _intervals(interval: ArrayLike) -> FloatArray:
    """Return the intervals, checked. Infinity is allowed, and means never."""
    given = np.asarray(interval, dtype=object)
    never = given == np.inf
    finite = non_negative("interval", np.where(never, 0, given).tolist())
    return np.where(never, np.inf, finite)


def _log_series(share: FloatArray, first: int, last: int) -> FloatArray:
    """Return Σ shareᵏ/k for k from `first` to `last`."""
    k = np.arange(first, last + 1)
    return np.reshape([(value**k / k).sum() for value in share.flat], share.shape)


@dataclass(frozen=True)
class Renovation:
    """A master with `backups` hot back-ups, each failing at `failure_rate`, and their renovation.

    After every `interval` of running, all are made as new, which stops them for `duration`.
    Nothing is repaired in between: a failed system waits. Times are in the unit of the rate.
    An interval may be an array; 0 gives the limit of short intervals, and infinity means never.

    Parameters
    ----------
    backups : int, optional
        The number n of hot back-ups, from 0 to 100,000.
    duration : float, optional
        The time d that a renovation takes, in the rate's unit of time.

    Examples
    --------
    >>> pair = Renovation(failure_rate=0.45, backups=1, duration=0.01)
    >>> round(float(pair.mean_life(1)), 2), round(float(pair.availability(1)), 4)
    (7.24, 0.9418)
    """

    failure_rate: float
    backups: int = 1
    duration: float = 0.0

    def __post_init__(self) -> None:
        non_negative("failure_rate", self.failure_rate)
        non_negative("duration", self.duration)
        object.__setattr__(self, "backups", int(whole("backups", self.backups, 0, MAX_BACKUPS)))

    def _unit_failure(self, interval: ArrayLike) -> FloatArray:
        interval = _intervals(interval)
        if self.failure_rate == 0:
            return np.zeros(interval.shape)
        return np.asarray(-np.expm1(-self.failure_rate * interval))

    def failure_chance(self, interval: ArrayLike) -> FloatArray:
        """Return 1 − R(T), the chance that all the systems fail within one interval.

        Parameters
        ----------
        interval : array_like
            The running time T between renovations, in the rate's unit of time.
        """
        return self._unit_failure(interval) ** (self.backups + 1)

    def uptime(self, interval: ArrayLike) -> FloatArray:
        r"""Return the mean time that the whole works in one interval.

        .. math:: I = \int_0^T R\,dt = \frac1\lambda \sum_{k=1}^{n+1} \frac{(1-e^{-\lambda T})^k}{k}

        Parameters
        ----------
        interval : array_like
            The running time T between renovations, in the rate's unit of time.
        """
        if self.failure_rate == 0:
            return _intervals(interval)
        return _log_series(self._unit_failure(interval), 1, self.backups + 1) / self.failure_rate

    def _waiting(self, interval: ArrayLike) -> FloatArray:
        """Return T − I, the mean time spent failed in one interval."""
        share = self._unit_failure(interval)
        if self.failure_rate == 0:
            return np.zeros(share.shape)
        waiting = np.array(_intervals(interval) - self.uptime(interval))
        # Where failure is rare the difference cancels, but the rest of the series is short.
        systems = self.backups + 1
        rare = share**systems < _RARE
        rest = _log_series(share[rare], systems + 1, _TERMS_PER_SYSTEM * systems)
        waiting[rare] = rest / self.failure_rate
        return waiting

    def mean_life(self, interval: ArrayLike, common_cause: float = 0) -> FloatArray:
        """Return the mean running time to the first failure of the whole, I/(1 − R(T)).

        A life beyond the range of floating point is infinite.

        Parameters
        ----------
        interval : array_like
            The running time T between renovations, in the rate's unit of time.
        common_cause : float, optional
            The share of the failure rate that strikes all the systems together, from 0 to 1.
        """
        chance = self.failure_chance(interval)
        share = float(probability("common_cause", common_cause))
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            # What acts as a lone system does not age, so renovation changes nothing.
            if self.backups == 0 or share == 1 or self.failure_rate == 0:
                return np.ones(chance.shape) / self.failure_rate
            if share > 0:
                return self._struck_life(_intervals(interval), share)
            return np.where(chance > 0, self.uptime(interval) / chance, np.inf)

    def _struck_life(self, interval: FloatArray, share: float) -> FloatArray:
        """With a common cause, each term of the series for I is an incomplete beta function."""
        own = (1 - share) * self.failure_rate
        common = share * self.failure_rate
        failed = -np.expm1(-own * interval)
        k = np.arange(1, self.backups + 2)
        power = 1 / (1 - share)
        uptime = special.betainc(k, power, failed[..., None]) @ special.beta(k, power) / own
        struck = -np.expm1(-common * interval)
        chance = struck + (1 - struck) * failed ** (self.backups + 1)
        return np.where(chance > 0, uptime / chance, 1 / common)

    def reliability(self, time: ArrayLike, interval: float) -> FloatArray:
        """Return the chance that the whole has never failed in a running time of `time`.

        After m whole intervals it is R(T)ᵐ R(t − mT), with the R of `backup.reliability`.

        Parameters
        ----------
        time : array_like
            The running time t, in the rate's unit of time.
        interval : float
            The running time T between renovations, in the rate's unit of time.
        """
        time = non_negative("time", time)
        if _intervals(interval) == 0:
            return np.exp(-time / self.mean_life(0))
        passed, age = np.divmod(time, interval)
        # An endless interval is never passed, so any finite one may stand in for it.
        length = min(interval, time.max(initial=0))
        lasts_interval = backup.reliability(length, self.failure_rate, self.backups)
        return lasts_interval**passed * backup.reliability(age, self.failure_rate, self.backups)

    def _share_of_cycle(
        self, time: FloatArray, interval: ArrayLike, if_always_up: float, if_always_down: float
    ) -> FloatArray:
        """Return `time` as a share of a cycle, or its limit in an empty or endless one."""
        cycle = _intervals(interval) + self.duration
        always_up = (cycle == 0) | (self.failure_rate == 0)
        limit = np.where(always_up, if_always_up, if_always_down)
        with np.errstate(invalid="ignore"):
            share = np.minimum(time / cycle, 1)
        return np.where((cycle > 0) & (cycle < np.inf), share, limit)

    def availability(self, interval: ArrayLike) -> FloatArray:
        """Return the long-run share of time that the whole works, I/(T + d).

        Parameters
        ----------
        interval : array_like
            The running time T between renovations, in the rate's unit of time.
        """
        uptime = self.uptime(interval)
        return self._share_of_cycle(uptime, interval, if_always_up=1, if_always_down=0)

    def unavailability(self, interval: ArrayLike) -> FloatArray:
        """Return the share of time failed or under renovation, accurate however small it is.

        Parameters
        ----------
        interval : array_like
            The running time T between renovations, in the rate's unit of time.
        """
        downtime = self._waiting(interval) + self.duration
        return self._share_of_cycle(downtime, interval, if_always_up=0, if_always_down=1)

    def best_interval(self) -> float:
        """Return the interval of greatest availability: the one T at which R(T) = I/(T + d).

        It is infinite if nothing fails, and otherwise 0 if renovation takes no time.
        """
        if self.failure_rate == 0:
            return np.inf
        if self.duration == 0:
            return 0.0

        def excess(interval: float) -> FloatArray:  # I − R(T)(T + d), which only rises with T
            sound = backup.reliability(interval, self.failure_rate, self.backups)
            lost = self.failure_chance(interval) * interval - self._waiting(interval)
            return lost - sound * self.duration

        return self._root(excess)

    def interval_for_life(self, life: float) -> float:
        """Return the longest interval that gives this mean life.

        It is infinite if no renovation is needed, and NaN if none suffices.

        Parameters
        ----------
        life : float
            The mean life wanted, in the rate's unit of time.
        """
        life = float(non_negative("life", life))
        if life <= self.mean_life(np.inf):
            return np.inf
        if self.backups == 0:
            return np.nan
        return self._root(lambda t: self.failure_chance(t) * life - self.uptime(t))

    def _root(self, excess: Callable[[float], FloatArray]) -> float:
        """Return the interval at which `excess` turns positive, searching the logarithm of λT."""

        def interval(log_exposure: float) -> float:
            return math.exp(log_exposure) / self.failure_rate

        found = brentq(lambda x: excess(interval(x)), *_LOG_EXPOSURES, xtol=1e-14, maxiter=500)
        return interval(found)
