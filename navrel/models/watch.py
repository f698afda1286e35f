"""A watch whose self-monitoring fails unseen and is restored at checks (Iakubovich et al. 2025).

The exact model is `Watch`. Here are its best interval, its curvature and the paper's approximation.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from navrel.errors import InputError
from navrel.models.checks import TINY, FloatArray, non_negative, positive, whole
from navrel.models.laws import Fixed, Law
from navrel.models.numerics import integrate

__all__ = ["Approximation", "Watch", "approximate", "best_interval", "curvature"]

_TAILS = np.array([1e-15, 1e-12, 1e-9, 1e-6, 1e-4, 1e-3, 0.01, 0.05, 0.15, 0.3, 0.5])
_TOWARDS_ZERO = 4.0 ** -np.arange(1, 23)
_EMERGENCIES_EXPECTED = np.arange(1, 60, 4)  # values of λx, up to where e^(−λx) is nothing
_NEGLIGIBLE = 1e-15  # a chance of a negative time
_LEAST_CONDITION = 1e-280  # a chance of recovering in time that can still be divided by
_ROUNDING = 1 + 1e-9
_RARE_EMERGENCIES = 1e-100
_INTERVALS_TRIED = 60
# The ages, as shares of τ₀, at which the monitor's hazard is looked at.
_HAZARD_AGES = np.concatenate([np.geomspace(1e-200, 1e-9, 40), np.geomspace(1e-8, 1, 360)])
_LOG_UNDERFLOW = -600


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
        """Return the watch whose recovery always lasts `mean_recovery`: the paper's Eq. 1."""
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
        """Return P*ₘ, the chance of no accident in m periods; the first has no recovery (Eq. 2)."""
        return np.exp(self._log_survival(periods))

    def accident(self, periods: ArrayLike) -> FloatArray:
        """Return 1 − P*ₘ, accurate however small it is."""
        return -np.expm1(self._log_survival(periods))

    def accident_rate(self) -> float:
        """Return the long-run accidents per unit of time, −ln P*[τ₀, 2τ₀] / τ₀."""
        return -self.log_period / self.check_interval


def best_interval(watch: Watch) -> float:
    """Return the τ₀ at the lowest local minimum of the accident rate.

    The ends are passed over: with a long-tailed monitor the rate sinks again at intervals that
    hardly any voyage survives. Without a minimum, return 0 or infinity, whichever end is lower.

    Parameters
    ----------
    watch : Watch
        The watch. Its own check interval is not used.

    Returns
    -------
    float
        τ₀ to seven digits, in the rate's unit of time.
    """
    median_recovery = float(watch.recovery.ppf(0.5))
    median_monitor = float(watch.monitor.ppf(0.5))
    if median_recovery == 0:
        return 0.0
    if watch.emergency_rate == 0:  # every interval is then as good; give the limit for rare ones
        watch = replace(watch, emergency_rate=_RARE_EMERGENCIES)

    def rate(log_interval: float) -> float:
        return replace(watch, check_interval=float(np.exp(log_interval))).accident_rate()

    # From where a recovery hardly ever ends in time, to far beyond the monitor's usual life.
    shortest = max(float(watch.recovery.ppf(1e-6)), 1e-4 * median_recovery) * _ROUNDING
    longest = 1e3 * max(median_recovery, median_monitor)
    grid = np.linspace(np.log(shortest), np.log(longest), _INTERVALS_TRIED)
    rates = np.array([rate(point) for point in grid])
    lower_neighbour = np.minimum(rates[:-2], rates[2:])
    dips = 1 + np.flatnonzero(rates[1:-1] * _ROUNDING < lower_neighbour)
    if not dips.size:
        return 0.0 if rates[0] < rates[-1] else float("inf")
    best = dips[rates[dips].argmin()]
    bracket = grid[best - 1], grid[best + 1]
    interval = np.exp(minimize_scalar(rate, bounds=bracket, options={"xatol": 1e-9}).x)
    return float(f"{interval:.7g}")  # a minimum is flat, so further digits would be noise


def _hazard_range(monitor: Law, span: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the monitor's lowest and highest hazard before each of the times in `span`."""
    if isinstance(monitor, Fixed):
        return np.zeros_like(span), np.where(span > monitor.value, np.inf, 0)
    ages = span[..., None] * _HAZARD_AGES
    with np.errstate(all="ignore"):
        log_lasting = np.log(monitor.sf(ages))
        far = log_lasting < _LOG_UNDERFLOW
        log_lasting[far] = monitor.logsf(ages[far])  # it goes on where `sf` underflows
        hazard = np.exp(monitor.logpdf(ages) - log_lasting)
    return np.nanmin(hazard, axis=-1), np.nanmax(hazard, axis=-1)


def curvature(emergency_rate: ArrayLike, monitor: Law, check_interval: ArrayLike) -> FloatArray:
    """Return the shape of P(τ_B) on (0, τ₀): 1 convex, −1 concave, 0 straight, NaN neither.

    P″ has the sign of λ minus the monitor's hazard at τ₀ − τ_B, so the shape follows from the
    hazard's lowest and highest value before τ₀. These are found on a grid of 400 points.

    Parameters
    ----------
    emergency_rate : array_like
        λ, the emergencies per unit of time.
    monitor : law
        The law of the time until the self-monitoring fails: from `make_law`, or any frozen
        continuous SciPy law.
    check_interval : array_like
        The time τ₀ between checks, in the rate's unit of time. The laws are in that unit too.
    """
    rate = non_negative("emergency_rate", emergency_rate)
    span = positive("check_interval", check_interval)
    lowest, highest = _hazard_range(monitor, span)
    # A hazard equal to λ comes back with rounding error.
    convex = highest <= rate * _ROUNDING
    concave = lowest * _ROUNDING >= rate
    return np.select([convex & concave, convex, concave], [0.0, 1.0, -1.0], np.nan)


@dataclass(frozen=True)
class Approximation:
    """The paper's approximation P_tr, and its bounds on the error of a period and of a voyage.

    The paper does not define the T_B of its δ₂. `delta2_longest` reads it as the longest recovery,
    τ₀, and always holds. `delta2` reads it as the mean recovery, and can fail; `delta2_amended`
    mends that reading with F_H(τ₀) for 1 − F_H(τ₀) in the last term.

    Attributes
    ----------
    first_period : float
        The probability of no accident in the first period, which has no recovery.
    period : float
        P_tr, the approximate probability of no accident in a later period.
    delta1 : float
        δ₁, the bound on a period's error against a fixed recovery.
    delta2 : float
        δ₂, the bound on a period's error against a random recovery, with T_B as its mean.
    delta2_amended : float
        That bound, amended.
    delta2_longest : float
        δ₂ with T_B as the longest recovery.
    """

    first_period: float
    period: float
    delta1: float
    delta2: float
    delta2_amended: float
    delta2_longest: float = float("nan")

    def survival(self, periods: int) -> float:
        """Return P_tr[0, mτ₀]."""
        return self.first_period * self.period ** (periods - 1)

    def bound(self, delta: float, periods: int) -> float:
        """Return the bound Δ over m periods that follows from a bound δ on one period.

        Parameters
        ----------
        delta : float
            The bound δ on the error in one period's probability.
        """
        if periods == 1 or delta == 0:
            return 0.0
        # (P + δ)ⁿ − Pⁿ with the larger term taken out, as the smaller may underflow. Where
        # emergencies crowd a recovery P_tr is negative, and only its size gives a bound.
        size = np.abs(self.period)
        with np.errstate(over="ignore", divide="ignore"):
            share = -np.expm1(-(periods - 1) * np.log1p(delta / size))
            return float(self.first_period * (size + delta) ** (periods - 1) * share)


def approximate(watch: Watch) -> Approximation:
    """Return P_tr, δ₁ and δ₂, reading the paper's M[τ₀] as the mean recovery M[τ_B]."""
    rate = watch.emergency_rate
    span = float(watch.check_interval)
    mean = watch.mean_recovery
    failed = float(watch.monitor.cdf(span))
    sound = float(watch.monitor.sf(span))
    first = float(watch.survival(1))
    period = first - rate * np.exp(-rate * mean) * watch.monitor.sf(span - mean) * mean
    late_failure = failed - watch.monitor.cdf(span - mean)
    delta1 = rate * mean * max(-sound * np.expm1(-rate * mean), late_failure)
    whole_period = -sound * np.expm1(-rate * span)
    return Approximation(
        first_period=first,
        period=float(period),
        delta1=float(delta1),
        delta2=float(delta1 + rate * mean * max(whole_period, sound)),
        delta2_amended=float(delta1 + rate * mean * max(whole_period, failed)),
        delta2_longest=float(rate * mean * (max(whole_period, failed) + sound)),
    )
