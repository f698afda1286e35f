"""The exact throughput in two forms that suit a chart and a regression (ours, not the papers')."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from navrel.models._checks import FloatArray, non_negative, positive
from navrel.models.nomogram import ORDER, Point, Ranges
from navrel.models.regression import Fit, least_squares

__all__ = ["ExactNomogram", "Steps", "fit_reciprocal"]

_PAPER = {"arrival": (10, 40), "failure": (1, 5), "recovery": (2, 12), "service": (40, 160)}
_REACH = 10  # a chart widened further than this would be too coarse to read


def idle_factor(r: ArrayLike) -> FloatArray:
    """Return A = 1 + ν′/γ, where ν′ = ν/5."""
    return 1 + np.asarray(r, dtype=float) / 5


def weighted_arrivals(arrival: ArrayLike, r: ArrayLike) -> FloatArray:
    """Return x = λ(1 + r)/A."""
    return np.asarray(arrival) * (1 + np.asarray(r)) / idle_factor(r)


@dataclass(frozen=True)
class Steps:
    """The chain r = ν/γ, x = λ(1 + r)/A, u = x + ν, w = u/μ, Q = 1/(A(1 + w)); A = 1 + r/5."""

    r: float
    x: float
    u: float
    w: float
    throughput: float


def _round_outwards(value: float, upwards: bool) -> float:
    if value == 0:
        return 0.0
    unit = 10.0 ** math.floor(math.log10(value))
    return float(f"{(math.ceil if upwards else math.floor)(round(value / unit, 9)) * unit:.12g}")


@dataclass(frozen=True)
class ExactNomogram:
    """The exact Q for ν′ = ν/5, as four steps that take one parameter each.

    `ranges` holds the limits of `arrival`, `failure`, `recovery` and `service` on the chart: by
    default those of Abramov and Makarchuk (2024), per hour.

    Examples
    --------
    >>> point = {"arrival": 25, "failure": 1, "recovery": 12, "service": 40}
    >>> round(ExactNomogram().steps(point).throughput, 2)
    0.58
    """

    ranges: Ranges = field(default_factory=_PAPER.copy)

    def steps(self, point: Point) -> Steps:
        """Return every step on the way to Q, at a point on or off the chart."""
        arrival, failure = (float(non_negative(name, point[name])) for name in ORDER[:2])
        recovery, service = (float(positive(name, point[name])) for name in ORDER[2:])
        r = failure / recovery
        x = float(weighted_arrivals(arrival, r))
        u = x + failure
        w = u / service
        return Steps(r, x, u, w, float(1 / (idle_factor(r) * (1 + w))))

    def outside(self, point: Point) -> list[str]:
        """Return the factors whose values lie outside their ranges."""
        return [n for n in ORDER if not self.ranges[n][0] <= point[n] <= self.ranges[n][1]]

    def including(self, point: Point) -> "ExactNomogram":
        """Return the chart widened to round limits that hold `point`.

        It stays as it is if a rate lies more than tenfold beyond its range; ν may be as low as 0.
        """
        ranges = dict(self.ranges)
        for name in self.outside(point):
            (low, high), value = ranges[name], point[name]
            if value > high * _REACH or (value < low / _REACH and name != "failure"):
                return self
            if value > high:
                ranges[name] = low, _round_outwards(value, upwards=True)
            else:
                ranges[name] = 0 if name == "failure" else _round_outwards(value, False), high
        return ExactNomogram(ranges)


def fit_reciprocal(grid: pd.DataFrame) -> Fit:
    r"""Fit 1/Q on 1, 1/μ, 1/γ and 1/(μγ) over a `scenario_grid`; `fitted` holds 1/Q.

    The fit has no error, for any ν′, since

    .. math:: 1/Q = 1 + (\lambda+\nu)/\mu + \nu'/\gamma + \nu(\lambda+\nu')/(\mu\gamma)
    """
    serving, recovering = 1 / grid["service"], 1 / grid["recovery"]
    terms = {"per_service": serving, "per_recovery": recovering, "per_both": serving * recovering}
    return least_squares(terms, 1 / grid["throughput"])
