"""The exact chance that a watch with self-monitoring has no accident (Iakubovich et al. 2025)."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from navrel.errors import InputError
from navrel.models._checks import TINY, FloatArray, non_negative, positive, whole
from navrel.models._quadrature import integrate
from navrel.models.laws import Fixed, Law

_TAILS = np.array([1e-15, 1e-12, 1e-9, 1e-6, 1e-4, 1e-3, 0.01, 0.05, 0.15, 0.3, 0.5])
_TOWARDS_ZERO = 4.0 ** -np.arange(1, 23)
_EMERGENCIES_EXPECTED = np.arange(1, 60, 4)  # values of λx, up to where e^(−λx) is nothing
_NEGLIGIBLE = 1e-15  # a chance of a negative time
_LEAST_CONDITION = 1e-280  # a chance of recovering in time that can still be divided by


@lru_cache(maxsize=64)  # a curve asks this of one frozen law at every point, and SciPy is slow
def _quantiles(law: Law) -> FloatArray:
    """Return times spread over both tails of a law, and the two ends of its range."""
    return np.concatenate([law.ppf(_TAILS), law.isf(_TAILS), law.ppf([0, 1])])


def _panel_edges(span: float, recovery: Law, monitor: Law, emergency_rate: float) -> FloatArray:
    """Return edges over one period, close together wherever a law changes quickly."""
    edges = np.concatenate(
        [
            span * np.linspace(0, 1, 9),
            span * _TOWARDS_ZERO,
            span * (1 - _TOWARDS_ZERO),
            _quantiles(recovery),
            span - _quantiles(monitor),
            _EMERGENCIES_EXPECTED / max(emergency_rate, TINY),
        ]
    )
    return np.unique(np.clip(edges[np.isfinite(edges)], 0, span))


@dataclass(frozen=True)
class Watch:
    """Emergencies at rate λ, a monitor checked every τ₀, and a recovery after each check.

    As in Eq. 2, the recovery is conditioned on ending before the next check.

    Parameters
    ----------
    emergency_rate : float
        λ, the emergencies per unit of time.
    monitor : law
        The law of the time until the self-monitoring fails: from `make_law`, or any frozen
        continuous SciPy law.
    recovery : law
        The law of the recovery time τ_B after a check, given likewise.
    check_interval : float
        The time τ₀ between checks, in the rate's unit of time. The laws are in that unit too.

    Examples
    --------
    >>> from navrel.models.laws import make_law
    >>> watch = Watch(0.01, make_law("exponential", 12.5), make_law("fixed", 0.25), 4)
    >>> round(float(watch.survival(periods=1)), 4)
    0.9943
    """

    emergency_rate: float
    monitor: Law
    recovery: Law
    check_interval: float

    def __post_init__(self) -> None:
        non_negative("emergency_rate", self.emergency_rate)
        positive("check_interval", self.check_interval)
        for role in ("monitor", "recovery"):
            if getattr(self, role).cdf(-TINY) > _NEGLIGIBLE:
                raise InputError(f"the {role} law gives negative times: truncate it at zero")
        if not self._ends_in_time > _LEAST_CONDITION:
            raise InputError(
                f"recovery_mean is {self.recovery.mean():g}, longer than check_interval "
                f"({self.check_interval:g}): the recovery must be able to end before the next check"
            )

    @cached_property
    def _ends_in_time(self) -> float:
        return float(self.recovery.cdf(self.check_interval))

    def _recovered(self, x: FloatArray) -> FloatArray:
        """Return G(x), the law of the recovery given that it ends in time."""
        return self.recovery.cdf(x) / self._ends_in_time

    def _still_recovering(self, x: FloatArray) -> FloatArray:
        """Return 1 − G(x), subtracting in whichever tail is small, where the digits are."""
        if self._ends_in_time > 0.5:
            ends_later = self.recovery.sf(x) - self.recovery.sf(self.check_interval)
        else:
            ends_later = self._ends_in_time - self.recovery.cdf(x)
        return ends_later / self._ends_in_time

    @cached_property
    def mean_recovery(self) -> float:
        """M[τ_B]: the mean recovery time, given that it ends before the next check."""
        if isinstance(self.recovery, Fixed):
            return self.recovery.value
        # The mean depends on the recovery alone, and so must the panels that give its last digits.
        edges = _panel_edges(self.check_interval, self.recovery, Fixed(0.0), emergency_rate=0)
        return float(integrate(self._still_recovering, edges))

    def with_fixed_recovery(self) -> "Watch":
        """Return the watch whose recovery always lasts `mean_recovery`: the paper's Eq. 1.

        Returns
        -------
        Watch
            The same watch in every other respect.
        """
        return replace(self, recovery=Fixed(self.mean_recovery))

    @cached_property
    def log_period(self) -> float:
        r"""ln P*[τ₀, 2τ₀]: the logarithm of the chance of no accident in a period with recovery.

        With G the conditioned recovery law, Eqs. 1–2 reduce to one integral of positive terms:

        .. math:: 1 - P^* = \int_0^{\tau_0} \lambda e^{-\lambda x}
                  [1 - G(x) + G(x) F_H(\tau_0 - x)]\,dx
        """
        rate = self.emergency_rate
        span = self.check_interval
        edges = _panel_edges(span, self.recovery, self.monitor, rate)

        def exposed(x: FloatArray) -> FloatArray:
            failed_unseen = self._recovered(x) * self.monitor.cdf(span - x)
            return rate * np.exp(-rate * x) * (self._still_recovering(x) + failed_unseen)

        def guarded(x: FloatArray) -> FloatArray:
            return rate * np.exp(-rate * x) * self._recovered(x) * self.monitor.sf(span - x)

        accident = integrate(exposed, edges)
        if accident < 0.5:
            return float(np.log1p(-accident))
        # Survival is the smaller chance, so it is summed: no emergency, or only guarded ones.
        with np.errstate(divide="ignore"):
            return float(np.logaddexp(-rate * span, np.log(integrate(guarded, edges))))

    @cached_property
    def _log_first_period(self) -> float:
        return replace(self, recovery=Fixed(0.0)).log_period

    def _log_survival(self, periods: ArrayLike) -> FloatArray:
        later_periods = whole("periods", periods, 1) - 1
        # A period that is sure to end in an accident costs nothing if it is never begun.
        each_later: FloatArray = np.where(later_periods > 0, self.log_period, 0.0)
        return self._log_first_period + np.multiply(later_periods, each_later, dtype=float)

    def survival(self, periods: ArrayLike) -> FloatArray:
        """Return P*ₘ, the chance of no accident in m periods; the first has no recovery (Eq. 2).

        Parameters
        ----------
        periods : array_like
            The number m of periods of length τ₀, at least 1.

        Returns
        -------
        ndarray
            A probability for each number of periods.
        """
        return np.exp(self._log_survival(periods))

    def accident(self, periods: ArrayLike) -> FloatArray:
        """Return 1 − P*ₘ, accurate however small it is.

        Parameters
        ----------
        periods : array_like
            The number m of periods of length τ₀, at least 1.

        Returns
        -------
        ndarray
            The probability of an accident, for each number of periods.
        """
        return -np.expm1(self._log_survival(periods))

    def accident_rate(self) -> float:
        """Return the long-run accidents per unit of time, −ln P*[τ₀, 2τ₀] / τ₀.

        Returns
        -------
        float
            A rate, in the same unit as `emergency_rate`.
        """
        return -self.log_period / self.check_interval
