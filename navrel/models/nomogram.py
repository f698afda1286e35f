"""A linear model of Q in four factors, read forwards, backwards and in bands."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from navrel.models._checks import FloatArray
from navrel.models.queue import Channel, throughput

__all__ = ["Nomogram"]

Point = Mapping[str, float]
Ranges = Mapping[str, tuple[float, float]]

ORDER = ("arrival", "failure", "recovery", "service")


@dataclass(frozen=True)
class Nomogram:
    """Q = intercept + Σ coefficient × factor, added up in the order λ, ν, γ, μ.

    `coefficients` holds `intercept` and the four factors; `ranges` holds each factor's limits.
    """

    coefficients: Point
    ranges: Ranges

    def partial_sums(self, point: Point) -> FloatArray:
        """Return the running total after each factor: the last is Q."""
        terms = [self.coefficients[name] * point[name] for name in ORDER]
        return self.coefficients["intercept"] + np.cumsum(terms)

    def read(self, point: Point) -> float:
        """Return Q at a point (the paper's Example 1)."""
        return float(self.partial_sums(point)[-1])

    def solve(self, factor: str, point: Point, target: float) -> float:
        """Return the value of `factor` that gives Q = `target`, the others held (Example 2)."""
        return (target - self.read({**point, factor: 0.0})) / self.coefficients[factor]

    def pairs(self, point: Point, target: float) -> list[dict[str, float]]:
        """Return five points in range whose γ and μ give `target` at this λ and ν (Example 3).

        The list is empty when the whole range lies on one side of the target.
        """
        ends = [
            self.solve("recovery", {**point, "service": mu}, target)
            for mu in self.ranges["service"]
        ]
        low = max(min(ends), self.ranges["recovery"][0])
        high = min(max(ends), self.ranges["recovery"][1])
        if low > high:
            return []
        points = [{**point, "recovery": float(gamma)} for gamma in np.linspace(low, high, 5)]
        return [{**each, "service": self.solve("service", each, target)} for each in points]

    def extremes(self, bands: Ranges) -> tuple[dict[str, float], dict[str, float]]:
        """Return the pessimistic and the optimistic corner of the bands (Example 4)."""
        ends = {
            name: sorted(bands[name], reverse=bool(self.coefficients[name] < 0)) for name in ORDER
        }
        return {name: ends[name][0] for name in ORDER}, {name: ends[name][1] for name in ORDER}

    def outside(self, point: Point) -> list[str]:
        """Return the factors whose values lie outside their ranges."""
        return [
            name
            for name in ORDER
            if not self.ranges[name][0] <= point[name] <= self.ranges[name][1]
        ]

    def including(self, point: Point) -> "Nomogram":
        """Return the same model with its ranges widened to hold `point`."""
        values = {name: (*self.ranges[name], point[name]) for name in ORDER}
        return Nomogram(self.coefficients, {name: (min(v), max(v)) for name, v in values.items()})

    def survey(self, steps: Mapping[str, int] | None = None) -> pd.DataFrame:
        """Return the four factors, the `linear` and the `exact` Q (ν′ = ν/5) all over the chart.

        `steps` gives a factor another number of even steps. By default there are 31 of λ, 9 of ν,
        21 of γ and 25 of μ, which on the paper's chart are 1, 0.5, 0.5 and 5 apart.
        """
        counts = {**dict(zip(ORDER, (31, 9, 21, 25))), **(steps or {})}
        axes = (np.linspace(*self.ranges[name], counts[name]) for name in ORDER)
        grid = {name: v.ravel() for name, v in zip(ORDER, np.meshgrid(*axes, indexing="ij"))}
        terms = sum(self.coefficients[name] * grid[name] for name in ORDER)
        exact = throughput(Channel(**grid, idle_failure=grid["failure"] / 5))
        return pd.DataFrame(
            {**grid, "linear": self.coefficients["intercept"] + terms, "exact": exact}
        )
