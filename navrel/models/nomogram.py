"""A linear model of Q in four factors, read forwards, backwards and in bands.

A `point` maps `arrival` λ, `failure` ν, `recovery` γ and `service` μ to rates in one unit of time.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from navrel.errors import InputError
from navrel.models.checks import FloatArray
from navrel.models.queue import Channel, throughput

__all__ = ["Nomogram", "idle_ratio_of"]

Point = Mapping[str, float]
Ranges = Mapping[str, tuple[float, float]]

PAPERS_IDLE_RATIO = 0.2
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


def idle_ratio_of(scenarios: pd.DataFrame) -> float:
    """Return the ν′/ν that all scenarios share: a chart of four factors has no scale for ν′."""
    failing = scenarios[(scenarios["failure_rate"] > 0) | (scenarios["idle_failure_rate"] > 0)]
    ratios = (failing["idle_failure_rate"] / failing["failure_rate"]).to_numpy(float)
    if not ratios.size:
        return 0.0
    if np.isinf(ratios).any() or not np.allclose(ratios, ratios[0], atol=0):
        raise InputError(
            f"parameter idle_ratio: give it, since the scenarios have no one ratio of "
            f"idle_failure_rate to failure_rate. Theirs run from {ratios.min():.4g} to "
            f"{ratios.max():.4g}"
        )
    return float(f"{ratios[0]:.12g}")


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
    idle_ratio : float, optional
        ν′/ν, for the exact Q beside the chart's.
    """

    coefficients: Point
    ranges: Ranges
    idle_ratio: float = PAPERS_IDLE_RATIO

    def partial_sums(self, point: Point) -> FloatArray:
        """Return the running total after each factor: the last is Q.

        Returns
        -------
        ndarray
            Four totals, each including the intercept.
        """
        terms = [self.coefficients[name] * point[name] for name in ORDER]
        return self.coefficients["intercept"] + np.cumsum(terms)

    def read(self, point: Point) -> float:
        """Return Q at a point (the paper's Example 1).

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

        Returns
        -------
        float
            The rate, in the chart's unit of time. It may lie outside its range.
        """
        return (target - self.read({**point, factor: 0.0})) / self.coefficients[factor]

    def pairs(self, point: Point, target: float) -> list[dict[str, float]]:
        """Return five points in range whose γ and μ give `target` at this λ and ν (Example 3).

        The list is empty when the whole range lies on one side of the target.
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
        """Return the factors whose values lie outside their ranges."""
        return factors_outside(self.ranges, point)

    def including(self, point: Point) -> "Nomogram":
        """Return the same model with its ranges widened to hold `point`."""
        ranges = {}
        for name in ORDER:
            values = [*self.ranges[name], point[name]]
            ranges[name] = min(values), max(values)
        return replace(self, ranges=ranges)

    def survey(self, steps: Mapping[str, int] | None = None) -> pd.DataFrame:
        """Return the four factors, the `linear` and the `exact` Q all over the chart.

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
        exact = throughput(Channel(**grid, idle_failure=self.idle_ratio * grid["failure"]))
        return pd.DataFrame({**grid, "linear": linear, "exact": exact})
