"""A linear model of Q in four factors, read forwards, backwards and in bands."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from navrel.models.checks import FloatArray
from navrel.models.queue import Channel, throughput

__all__ = ["Nomogram"]

Point = Mapping[str, float]
Ranges = Mapping[str, tuple[float, float]]

ORDER = ("arrival", "failure", "recovery", "service")
_SURVEY_STEPS = {"arrival": 31, "failure": 9, "recovery": 21, "service": 25}
_PAIRS = 5


def factors_outside(ranges: Ranges, point: Point) -> list[str]:
    """Return the factors whose values lie outside their ranges."""
    outside = []
    for name in ORDER:
        low, high = ranges[name]
        if not low <= point[name] <= high:
            outside.append(name)
    return outside


@dataclass(frozen=True)
class Nomogram:
    """Q = intercept + Σ coefficient × factor, added up in the order λ, ν, γ, μ.

    This is Eq. 13 of Abramov and Makarchuk (2024), and the examples named below are theirs.

    Parameters
    ----------
    coefficients : mapping
        The `intercept`, and the change in Q per unit of each of the rates `arrival`, `failure`,
        `recovery` and `service`.
    ranges : mapping
        The (low, high) limits of each of those rates, per unit of time.
    """

    coefficients: Point
    ranges: Ranges

    def partial_sums(self, point: Point) -> FloatArray:
        """Return the running total after each factor: the last is Q.

        Parameters
        ----------
        point : mapping
            The rates `arrival` λ, `failure` ν, `recovery` γ and `service` μ, in the chart's unit of
            time.

        Returns
        -------
        ndarray
            Four totals, each including the intercept.
        """
        terms = [self.coefficients[name] * point[name] for name in ORDER]
        return self.coefficients["intercept"] + np.cumsum(terms)

    def read(self, point: Point) -> float:
        """Return Q at a point (the paper's Example 1).

        Parameters
        ----------
        point : mapping
            The rates `arrival` λ, `failure` ν, `recovery` γ and `service` μ, in the chart's unit of
            time.

        Returns
        -------
        float
            The linear model's Q, which is not confined to 0 to 1.
        """
        return float(self.partial_sums(point)[-1])

    def solve(self, factor: str, point: Point, target: float) -> float:
        """Return the value of `factor` that gives Q = `target`, the others held (Example 2).

        Parameters
        ----------
        factor : str
            The name of the rate to solve for.
        point : mapping
            The rates `arrival` λ, `failure` ν, `recovery` γ and `service` μ, in the chart's unit of
            time.

        Returns
        -------
        float
            The rate, in the chart's unit of time. It may lie outside its range.
        """
        return (target - self.read({**point, factor: 0.0})) / self.coefficients[factor]

    def pairs(self, point: Point, target: float) -> list[dict[str, float]]:
        """Return five points in range whose γ and μ give `target` at this λ and ν (Example 3).

        The list is empty when the whole range lies on one side of the target.

        Parameters
        ----------
        point : mapping
            The rates `arrival` λ, `failure` ν, `recovery` γ and `service` μ, in the chart's unit of
            time.
        """
        needed = [
            self.solve("recovery", {**point, "service": service}, target)
            for service in self.ranges["service"]
        ]
        slowest, fastest = self.ranges["recovery"]
        low = max(min(needed), slowest)
        high = min(max(needed), fastest)
        if low > high:
            return []
        points = [{**point, "recovery": float(gamma)} for gamma in np.linspace(low, high, _PAIRS)]
        return [{**each, "service": self.solve("service", each, target)} for each in points]

    def extremes(self, bands: Ranges) -> tuple[dict[str, float], dict[str, float]]:
        """Return the pessimistic and the optimistic corner of the bands (Example 4).

        Parameters
        ----------
        bands : mapping
            The (low, high) values of each of the four rates, in the chart's unit of time.
        """
        worst = {}
        best = {}
        for name in ORDER:
            low, high = sorted(bands[name])
            if self.coefficients[name] < 0:
                worst[name], best[name] = high, low
            else:
                worst[name], best[name] = low, high
        return worst, best

    def outside(self, point: Point) -> list[str]:
        """Return the factors whose values lie outside their ranges.

        Parameters
        ----------
        point : mapping
            The rates `arrival` λ, `failure` ν, `recovery` γ and `service` μ, in the chart's unit of
            time.
        """
        return factors_outside(self.ranges, point)

    def including(self, point: Point) -> "Nomogram":
        """Return the same model with its ranges widened to hold `point`.

        Parameters
        ----------
        point : mapping
            The rates `arrival` λ, `failure` ν, `recovery` γ and `service` μ, in the chart's unit of
            time.
        """
        ranges = {}
        for name in ORDER:
            values = [*self.ranges[name], point[name]]
            ranges[name] = min(values), max(values)
        return Nomogram(self.coefficients, ranges)

    def survey(self, steps: Mapping[str, int] | None = None) -> pd.DataFrame:
        """Return the four factors, the `linear` and the `exact` Q (ν′ = ν/5) all over the chart.

        Parameters
        ----------
        steps : mapping, optional
            Another number of even steps for any factor. By default there are 31 of λ, 9 of ν, 21 of
            γ and 25 of μ, which on the paper's chart are 1, 0.5, 0.5 and 5 apart.
        """
        counts = {**_SURVEY_STEPS, **(steps or {})}
        axes = [np.linspace(*self.ranges[name], counts[name]) for name in ORDER]
        mesh = np.meshgrid(*axes, indexing="ij")
        grid = {name: values.ravel() for name, values in zip(ORDER, mesh)}
        terms = sum(self.coefficients[name] * grid[name] for name in ORDER)
        linear = self.coefficients["intercept"] + terms
        exact = throughput(Channel(**grid, idle_failure=grid["failure"] / 5))
        return pd.DataFrame({**grid, "linear": linear, "exact": exact})
