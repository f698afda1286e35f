"""The best redundancy for a series system under cost and weight limits."""

import math
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from navrel.errors import InputError
from navrel.models._checks import FloatArray, non_negative, positive, probability, whole
from navrel.models._knapsack import choose, undominated

__all__ = ["Catalogue", "Design", "importance"]

MAX_UNITS = 50
MAX_ARRANGEMENTS = 200_000
_LOSS, _COST, _WEIGHT = range(3)


@dataclass(frozen=True)
class Design:
    """Units fitted of each catalogue row, each subsystem's chance of failing, and the totals."""

    units: pd.Series
    failure: pd.Series
    reliability: float
    unreliability: float
    cost: float
    weight: float


def _arrangements(options: int, max_units: int, mixing: bool) -> FloatArray:
    """Return every way to fill one subsystem, as rows of units per option."""
    if not mixing:
        return np.concatenate([units * np.eye(options) for units in range(1, max_units + 1)])
    # One more option stands for an empty slot; the last combination is all empty.
    slots = np.array(list(combinations_with_replacement(range(options + 1), max_units)))[:-1]
    return (slots[:, :, None] == np.arange(options)).sum(axis=1).astype(float)


class Catalogue:
    """Subsystems in series, each filled with 1 to `max_units` hot units from its options.

    `equipment` has the columns `subsystem` and `reliability`. Without `cost` a unit costs 1;
    without `weight` it weighs nothing. `mixing` allows different options in one subsystem.
    """

    def __init__(self, equipment: pd.DataFrame, max_units: int = 8, mixing: bool = False) -> None:
        whole("max_units", max_units, 1, MAX_UNITS)
        reliability = probability("reliability", positive("reliability", equipment["reliability"]))
        price = non_negative("cost", equipment.get("cost", np.ones(len(equipment))))
        mass = non_negative("weight", equipment.get("weight", np.zeros(len(equipment))))
        self._index, self._weighed = equipment.index, "weight" in equipment
        self._members = equipment.groupby("subsystem", sort=False).indices
        sizes = [len(rows) for rows in self._members.values()]
        count = sum(math.comb(k + max_units, k) - 1 if mixing else k * max_units for k in sizes)
        if count > MAX_ARRANGEMENTS or max(sizes) > 100:
            raise InputError(
                f"equipment, max_units and mixing allow {count:,} arrangements, with up to "
                f"{max(sizes)} options in a subsystem; the limits are {MAX_ARRANGEMENTS:,} and 100"
            )
        ways = {size: _arrangements(size, max_units, mixing) for size in set(sizes)}
        self._units, self._failure, self._groups = [], [], []
        for rows in self._members.values():
            units = ways[len(rows)]
            # A perfect unit's logarithm must stay finite, or 0 × it would be NaN.
            with np.errstate(divide="ignore"):
                log_failure = units @ np.maximum(np.log1p(-reliability[rows]), -800)
                failure = np.exp(log_failure)
                loss = -np.where(failure < 0.5, np.log1p(-failure), np.log(-np.expm1(log_failure)))
            scores = np.column_stack([loss, units @ price[rows], units @ mass[rows]])
            kept = undominated(scores)
            self._units.append(units[kept])
            self._failure.append(failure[kept])
            self._groups.append(scores[kept])

    def _solve(
        self,
        minimise: int,
        *,
        loss: float = math.inf,
        cost: float | None = None,
        weight: float | None = None,
    ) -> Design | None:
        if weight is not None and not self._weighed:
            raise InputError("weight_limit is given, but equipment has no weight column")
        limits = [
            math.inf if limit is None else float(non_negative(name, limit))
            for name, limit in (("budget", cost), ("weight_limit", weight))
        ]
        picks = choose(self._groups, minimise, [loss, *limits])
        if picks is None:
            return None
        units = np.zeros(len(self._index), dtype=int)
        for rows, ways, pick in zip(self._members.values(), self._units, picks):
            units[rows] = ways[pick]
        total = np.sum([rows[pick] for rows, pick in zip(self._groups, picks)], axis=0)
        failure = [each[pick] for each, pick in zip(self._failure, picks)]
        return Design(
            units=pd.Series(units, self._index),
            failure=pd.Series(failure, list(self._members)),
            reliability=math.exp(-total[_LOSS]),
            unreliability=-math.expm1(-total[_LOSS]),
            cost=float(total[_COST]),
            weight=float(total[_WEIGHT]),
        )

    def _least_cost(self, weight_limit: float | None) -> float:
        if design := self._solve(_COST, weight=weight_limit):
            return design.cost
        lightest = sum(rows[:, _WEIGHT].min() for rows in self._groups)
        raise InputError(
            f"weight_limit {weight_limit:.12g} is too small for any design: "
            f"the least that works is {lightest:.12g}"
        )

    def best(self, budget: float | None = None, weight_limit: float | None = None) -> Design:
        """Return the proven most reliable design within the limits."""
        if design := self._solve(_LOSS, cost=budget, weight=weight_limit):
            return design
        least = self._least_cost(weight_limit)
        raise InputError(
            f"budget {budget:.12g} is too small for any design: the least that works is "
            f"{least:.12g}"
        )

    def cheapest(self, target: float, weight_limit: float | None = None) -> Design | None:
        """Return the cheapest design that reaches `target`, or None if there is none."""
        loss = -math.log(probability("target", positive("target", target)))
        design = self._solve(_COST, loss=loss, weight=weight_limit)
        return design and self.best(design.cost, weight_limit)

    def front(
        self, up_to: float, weight_limit: float | None = None, points: int = 25
    ) -> list[Design]:
        """Return the best designs at up to `points` even budgets, from the least to `up_to`."""
        least = self._least_cost(weight_limit)
        designs: list[Design] = []
        for budget in np.linspace(max(up_to, least), least, points):
            if not designs or budget < designs[-1].cost:  # else the last design is still the best
                designs.append(self.best(budget, weight_limit))
        return designs[::-1]


def importance(failure: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Return each series subsystem's Birnbaum importance, and P(it is down | the system is down).

    The second is Bayes' rule, qᵢ / (1 − R); it is NaN if the system cannot fail.
    """
    failure = probability("failure", failure)
    sound = np.concatenate([[1.0], 1 - failure, [1.0]])
    others = np.cumprod(sound)[:-2] * np.cumprod(sound[::-1])[::-1][2:]
    with np.errstate(divide="ignore", invalid="ignore"):
        return others, failure / -np.expm1(np.log1p(-failure).sum())
