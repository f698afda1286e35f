"""A watch whose self-monitoring fails unseen and is restored at checks (Iakubovich et al. 2025)."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from navrel.errors import InputError
from navrel.models._checks import FloatArray, non_negative, positive, whole
from navrel.models._quadrature import integrate
from navrel.models.laws import Fixed, Law

__all__ = ["Approximation", "Watch", "approximate", "best_interval", "curvature"]

_TAILS = np.array([1e-15, 1e-12, 1e-9, 1e-6, 1e-4, 1e-3, 0.01, 0.05, 0.15, 0.3, 0.5])
_TOWARDS_ZERO = 4.0 ** -np.arange(1, 23)


# Curves and searches vary one thing at a time, and a call to a SciPy law is dear.
@lru_cache(maxsize=64)
def _quantiles(law: Law) -> FloatArray:
    return np.concatenate([law.ppf(_TAILS), law.isf(_TAILS), law.ppf([0, 1])])


@lru_cache(maxsize=256)
def _ended(law: Law, time: float) -> float:
    return float(law.cdf(time))


@lru_cache(maxsize=256)
def _lasting(law: Law, time: float) -> float:
    return float(law.sf(time))


@lru_cache(maxsize=64)
def _mean_recovery(recovery: Law, check_interval: float) -> float:
    watch = Watch(0, Fixed(0.0), recovery, check_interval)
    return float(integrate(watch._still_recovering, watch._edges))


@lru_cache(maxsize=64)
def _log_first_period(emergency_rate: float, monitor: Law, check_interval: float) -> float:
    return Watch(emergency_rate, monitor, Fixed(0.0), check_interval).log_period


@dataclass(frozen=True)
class Watch:
    """Emergencies at rate λ, a monitor checked every τ₀, and a recovery after each check.

    `monitor` and `recovery` are laws from `make_law`, or any frozen continuous SciPy laws.
    As in Eq. 2, the recovery is conditioned on ending before the next check.
    """

    emergency_rate: float
    monitor: Law
    recovery: Law
    check_interval: float

    def __post_init__(self) -> None:
        non_negative("emergency_rate", self.emergency_rate)
        positive("check_interval", self.check_interval)
        for role in ("monitor", "recovery"):
            if _ended(getattr(self, role), -1e-300) > 1e-15:
                raise InputError(f"the {role} law gives negative times: truncate it at zero")
        if not self._ends_in_time > 1e-280:
            raise InputError(
                f"recovery_mean is {self.recovery.mean():g}, longer than check_interval "
                f"({self.check_interval:g}): the recovery must be able to end before the next check"
            )

    @cached_property
    def _ends_in_time(self) -> float:
        return _ended(self.recovery, float(self.check_interval))

    @cached_property
    def _edges(self) -> FloatArray:
        """Panel edges over one period, close together wherever a law changes quickly."""
        span = self.check_interval
        edges = np.concatenate(
            [
                span * np.linspace(0, 1, 9),
                span * _TOWARDS_ZERO,
                span * (1 - _TOWARDS_ZERO),
                _quantiles(self.recovery),
                span - _quantiles(self.monitor),
                np.arange(1, 60, 4) / max(self.emergency_rate, 1e-300),
            ]
        )
        return np.unique(np.clip(edges[np.isfinite(edges)], 0, span))

    def _still_recovering(self, x: FloatArray) -> FloatArray:
        law, span, ends = self.recovery, float(self.check_interval), self._ends_in_time
        # Subtract in whichever tail is small, where the digits are.
        return (law.sf(x) - _lasting(law, span) if ends > 0.5 else ends - law.cdf(x)) / ends

    @cached_property
    def mean_recovery(self) -> float:
        """M[τ_B]: the mean recovery time, given that it ends before the next check."""
        if isinstance(self.recovery, Fixed):
            return self.recovery.value
        return _mean_recovery(self.recovery, float(self.check_interval))

    def with_fixed_recovery(self) -> "Watch":
        """Return the watch whose recovery always lasts `mean_recovery`: the paper's Eq. 1."""
        return self._fixed

    @cached_property
    def _fixed(self) -> "Watch":
        return replace(self, recovery=Fixed(self.mean_recovery))

    @cached_property
    def log_period(self) -> float:
        r"""ln P*[τ₀, 2τ₀]: the logarithm of the chance of no accident in a period with recovery.

        With G the conditioned recovery law, Eqs. 1–2 reduce to one integral of positive terms:

        .. math:: 1 - P^* = \int_0^{\tau_0} \lambda e^{-\lambda x}
                  [1 - G(x) + G(x) F_H(\tau_0 - x)]\,dx
        """
        rate, span = self.emergency_rate, self.check_interval

        def exposed(x: FloatArray) -> FloatArray:
            recovering = self._still_recovering(x)
            recovered = self.recovery.cdf(x) / self._ends_in_time
            return rate * np.exp(-rate * x) * (recovering + recovered * self.monitor.cdf(span - x))

        def guarded(x: FloatArray) -> FloatArray:
            recovered = self.recovery.cdf(x) / self._ends_in_time
            return rate * np.exp(-rate * x) * recovered * self.monitor.sf(span - x)

        accident = integrate(exposed, self._edges)
        if accident < 0.5:
            return float(np.log1p(-accident))
        saved = integrate(guarded, self._edges)
        with np.errstate(divide="ignore"):
            return float(np.logaddexp(-rate * span, np.log(saved)))

    def _log_survival(self, periods: ArrayLike) -> FloatArray:
        first = _log_first_period(
            float(self.emergency_rate), self.monitor, float(self.check_interval)
        )
        later = whole("periods", periods, 1) - 1
        # A period that is sure to end in an accident costs nothing if it is never begun.
        each: FloatArray = np.where(later > 0, self.log_period, 0.0)
        return first + np.multiply(later, each, dtype=float)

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
    """
    recovery, monitor = float(watch.recovery.ppf(0.5)), float(watch.monitor.ppf(0.5))
    if recovery == 0:
        return 0.0
    # With no emergencies every interval is as good; give the limit for rare ones.
    watch = replace(watch, emergency_rate=watch.emergency_rate or 1e-100)

    def rate(log_interval: float) -> float:
        return replace(watch, check_interval=float(np.exp(log_interval))).accident_rate()

    shortest = max(float(watch.recovery.ppf(1e-6)), 1e-4 * recovery) * (1 + 1e-9)
    grid = np.linspace(np.log(shortest), np.log(1e3 * max(recovery, monitor)), 60)
    rates = np.array([rate(point) for point in grid])
    dips = 1 + np.flatnonzero(rates[1:-1] * (1 + 1e-9) < np.minimum(rates[:-2], rates[2:]))
    if not dips.size:
        return 0.0 if rates[0] < rates[-1] else float("inf")
    best = dips[rates[dips].argmin()]
    bracket = grid[best - 1], grid[best + 1]
    interval = np.exp(minimize_scalar(rate, bounds=bracket, options={"xatol": 1e-9}).x)
    return float(f"{interval:.7g}")  # a minimum is flat, so further digits would be noise


def curvature(emergency_rate: ArrayLike, monitor: Law, check_interval: ArrayLike) -> FloatArray:
    """Return the shape of P(τ_B) on (0, τ₀): 1 convex, −1 concave, 0 straight, NaN neither.

    P″ has the sign of λ minus the monitor's hazard at τ₀ − τ_B, so the shape follows from the
    hazard's lowest and highest value before τ₀. These are found on a grid of 400 points.
    """
    rate = non_negative("emergency_rate", emergency_rate)
    span = positive("check_interval", check_interval)
    if isinstance(monitor, Fixed):
        lowest, highest = np.zeros_like(span), np.where(span > monitor.value, np.inf, 0)
    else:
        shares = np.concatenate([np.geomspace(1e-200, 1e-9, 40), np.geomspace(1e-8, 1, 360)])
        ages = span[..., None] * shares
        with np.errstate(all="ignore"):
            log_lasting = np.log(monitor.sf(ages))
            far = log_lasting < -600  # `logsf` goes on where `sf` underflows, but is slow
            log_lasting[far] = monitor.logsf(ages[far])
            hazard = np.exp(monitor.logpdf(ages) - log_lasting)
        lowest, highest = np.nanmin(hazard, axis=-1), np.nanmax(hazard, axis=-1)
    slack = 1 + 1e-9  # a hazard equal to λ comes back with rounding error
    convex, concave = highest <= rate * slack, lowest * slack >= rate
    return np.where(convex | concave, 1.0 * convex - concave, np.nan)


@dataclass(frozen=True)
class Approximation:
    """The paper's approximation P_tr, and its bounds on the error of a period and of a voyage.

    The paper does not define the T_B of its δ₂. `delta2_longest` reads it as the longest recovery,
    τ₀, and always holds. `delta2` reads it as the mean recovery, and can fail; `delta2_amended`
    mends that reading with F_H(τ₀) for 1 − F_H(τ₀) in the last term.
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
        """Return the bound Δ over m periods that follows from a bound δ on one period."""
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
    rate, span, mean = watch.emergency_rate, float(watch.check_interval), watch.mean_recovery
    failed, sound = _ended(watch.monitor, span), _lasting(watch.monitor, span)
    first = float(watch.survival(1))
    period = first - rate * np.exp(-rate * mean) * _lasting(watch.monitor, span - mean) * mean
    late_failure = failed - _ended(watch.monitor, span - mean)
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
