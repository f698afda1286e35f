"""A watch whose self-monitoring fails unseen and is restored at checks (Iakubovich et al. 2025).

The exact model is `Watch`. Here are its best interval, its curvature and the paper's approximation.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from navrel.models._checks import FloatArray, non_negative, positive
from navrel.models._watch import Watch
from navrel.models.laws import Fixed, Law

__all__ = ["Approximation", "Watch", "approximate", "best_interval", "curvature"]

_ROUNDING = 1 + 1e-9
_RARE_EMERGENCIES = 1e-100
_INTERVALS_TRIED = 60
# The ages, as shares of τ₀, at which the monitor's hazard is looked at.
_HAZARD_AGES = np.concatenate([np.geomspace(1e-200, 1e-9, 40), np.geomspace(1e-8, 1, 360)])
_LOG_UNDERFLOW = -600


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

    Returns
    -------
    ndarray
        The code of the shape, for each rate and interval.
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
        """Return P_tr[0, mτ₀].

        Parameters
        ----------
        periods : int
            The number m of periods of length τ₀, at least 1.

        Returns
        -------
        float
            The approximate probability of no accident in m periods.
        """
        return self.first_period * self.period ** (periods - 1)

    def bound(self, delta: float, periods: int) -> float:
        """Return the bound Δ over m periods that follows from a bound δ on one period.

        Parameters
        ----------
        delta : float
            The bound δ on the error in one period's probability.
        periods : int
            The number m of periods of length τ₀, at least 1.

        Returns
        -------
        float
            Δ, the most by which that probability can be in error.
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
    """Return P_tr, δ₁ and δ₂, reading the paper's M[τ₀] as the mean recovery M[τ_B].

    Parameters
    ----------
    watch : Watch
        The watch, with its rate, laws and check interval.

    Returns
    -------
    Approximation
        The approximate probabilities of one period, and the bounds on their error.
    """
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
