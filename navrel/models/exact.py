"""The exact throughput in two forms that suit a chart and a regression (ours, not the papers').

A `point` maps `arrival` λ, `failure` ν, `recovery` γ and `service` μ to rates in one unit of time.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from navrel.models.checks import FloatArray, non_negative, positive
from navrel.models.nomogram import PAPERS_IDLE_RATIO, Point, Ranges, factors_outside
from navrel.models.regression import Fit, least_squares

__all__ = ["ExactNomogram", "Steps", "fit_reciprocal"]

_PAPER = {"arrival": (10, 40), "failure": (1, 5), "recovery": (2, 12), "service": (40, 160)}
_REACH = 10  # a chart widened further than this would be too coarse to read


@dataclass(frozen=True)
class Steps:
    """The chain r = ν/γ, x = λ(1 + r)/A, u = x + ν, w = u/μ, Q = 1/(A(1 + w)); A = 1 + ν′/γ.

    Attributes
    ----------
    r : float
        The ratio of the failure rate to the recovery rate.
    x : float
        The weighted rate of arrivals, per unit of time.
    u : float
        That rate with the failure rate added, per unit of time.
    w : float
        The ratio of u to the service rate.
    """

    r: float
    x: float
    u: float
    w: float
    throughput: float


def _to_one_digit(value: float, rounding: Callable[[float], int]) -> float:
    """Round to one significant digit, by `math.floor` or `math.ceil`."""
    if value == 0:
        return 0.0
    unit = 10.0 ** math.floor(math.log10(value))
    # Both roundings to many digits only remove the error of floating point.
    digit = rounding(round(value / unit, 9))
    return float(f"{digit * unit:.12g}")


@dataclass(frozen=True)
class ExactNomogram:
    """The exact Q for ν′ = `idle_ratio` × ν, as four steps that take one parameter each.

    Parameters
    ----------
    ranges : mapping, optional
        The (low, high) limits of `arrival`, `failure`, `recovery` and `service` on the chart, per
        unit of time. By default they are those of Abramov and Makarchuk (2024), per hour.

    Examples
    --------
    >>> point = {"arrival": 25, "failure": 1, "recovery": 12, "service": 40}
    >>> round(ExactNomogram().steps(point).throughput, 2)
    0.58
    """

    ranges: Ranges = field(default_factory=_PAPER.copy)
    idle_ratio: float = PAPERS_IDLE_RATIO

    def __post_init__(self) -> None:
        non_negative("idle_ratio", self.idle_ratio)

    def idle_factor(self, r: ArrayLike) -> FloatArray:
        """Return A = 1 + ν′/γ, from r = ν/γ."""
        return 1 + self.idle_ratio * np.asarray(r, dtype=float)

    def weighted_arrivals(self, arrival: ArrayLike, r: ArrayLike) -> FloatArray:
        """Return x = λ(1 + r)/A."""
        return np.asarray(arrival) * (1 + np.asarray(r)) / self.idle_factor(r)

    def steps(self, point: Point) -> Steps:
        """Return every step on the way to Q, at a point on or off the chart.

        Returns
        -------
        Steps
            The values r, x, u, w and Q.
        """
        arrival = float(non_negative("arrival", point["arrival"]))
        failure = float(non_negative("failure", point["failure"]))
        recovery = float(positive("recovery", point["recovery"]))
        service = float(positive("service", point["service"]))
        r = failure / recovery
        x = float(self.weighted_arrivals(arrival, r))
        u = x + failure
        w = u / service
        return Steps(r, x, u, w, float(1 / (self.idle_factor(r) * (1 + w))))

    def outside(self, point: Point) -> list[str]:
        """Return the factors whose values lie outside their ranges."""
        return factors_outside(self.ranges, point)

    def including(self, point: Point) -> "ExactNomogram":
        """Return the chart widened to round limits that hold `point`.

        It stays as it is if a rate lies more than tenfold beyond its range; ν may be as low as 0.

        Returns
        -------
        ExactNomogram
            The chart, with any new limit rounded outwards to one significant digit.
        """
        ranges = dict(self.ranges)
        for name in self.outside(point):
            low, high = ranges[name]
            value = point[name]
            if value > high * _REACH:
                return self
            if value > high:
                high = _to_one_digit(value, math.ceil)
            elif name == "failure":
                low = 0
            elif value < low / _REACH:
                return self
            else:
                low = _to_one_digit(value, math.floor)
            ranges[name] = low, high
        return replace(self, ranges=ranges)


def fit_reciprocal(grid: pd.DataFrame) -> Fit:
    r"""Fit 1/Q on 1, 1/μ, 1/γ and 1/(μγ) over a `scenario_grid`; `fitted` holds 1/Q.

    The fit has no error, for any ν′, since

    .. math:: 1/Q = 1 + (\lambda+\nu)/\mu + \nu'/\gamma + \nu(\lambda+\nu')/(\mu\gamma)

    Parameters
    ----------
    grid : DataFrame
        A table from `scenario_grid`: the rates `service` μ and `recovery` γ, per unit of time, and
        `throughput` Q.

    Returns
    -------
    Fit
        Its terms are `intercept`, `per_service`, `per_recovery` and `per_both`.
    """
    serving = 1 / grid["service"]
    recovering = 1 / grid["recovery"]
    terms = {"per_service": serving, "per_recovery": recovering, "per_both": serving * recovering}
    formula = "I(1 / throughput) ~ I(1 / service) + I(1 / recovery) + I(1 / (service * recovery))"
    return least_squares(terms, 1 / grid["throughput"], formula, grid)
