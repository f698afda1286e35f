"""The best redundancy for a series system under cost and weight limits."""

import math
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from navrel.errors import InputError
from navrel.models.chances import Chances
from navrel.models.checks import FloatArray, Indices, non_negative, positive, probability, whole
from navrel.models.knapsack import choose, undominated

__all__ = ["Catalogue", "Design", "importance"]

MAX_UNITS = 50
MAX_ARRANGEMENTS = 200_000
MAX_OPTIONS = 100
_LOSS, _COST, _WEIGHT = range(3)  # the columns of a subsystem's totals; the loss is −ln R
_LOG_OF_NEVER = -800  # a perfect unit's ln(1 − p) must stay finite, or 0 × it would be NaN


@dataclass(frozen=True)
class Design:
    """Units fitted of each catalogue row, each subsystem's chance of failing, and the totals.

    Attributes
    ----------
    units : Series
        The number of units fitted, under the catalogue's index.
    unreliability : float
        1 − R, accurate however small it is.
    cost : float
        The total cost, in the catalogue's unit.
    weight : float
        The total weight, in the catalogue's unit.
    """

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
    fillings = list(combinations_with_replacement(range(options + 1), max_units))
    option_in_slot = np.array(fillings[:-1])
    return (option_in_slot[:, :, None] == np.arange(options)).sum(axis=1).astype(float)


def _check_size(option_counts: list[int], max_units: int, mixing: bool) -> None:
    """Refuse a catalogue whose arrangements are too many to list."""
    if mixing:
        count = sum(math.comb(options + max_units, options) - 1 for options in option_counts)
    else:
        count = sum(option_counts) * max_units
    if count > MAX_ARRANGEMENTS or max(option_counts) > MAX_OPTIONS:
        raise InputError(
            f"equipment, max_units and mixing allow {count:,} arrangements, with up to "
            f"{max(option_counts)} options in a subsystem; "
            f"the limits are {MAX_ARRANGEMENTS:,} and {MAX_OPTIONS}"
        )


@dataclass(frozen=True)
class _Subsystem:
    """A subsystem's catalogue rows, and for each way worth filling it: units, chance and totals."""

    rows: Indices
    units: FloatArray
    failure: FloatArray
    totals: FloatArray


def _limit(name: str, value: float | None) -> float:
    return math.inf if value is None else float(non_negative(name, value))


class Catalogue:
    r"""Subsystems in series, each filled with 1 to `max_units` hot units from its options.

    With xᵢⱼ units of option j, each of reliability pᵢⱼ, in subsystem i:

    .. math:: R = \prod_i \Bigl(1 - \prod_j (1 - p_{ij})^{x_{ij}}\Bigr)

    Parameters
    ----------
    equipment : DataFrame
        A row for each option, with its `subsystem` and the `reliability` of one unit. `cost` and
        `weight` are those of one unit, each in any one unit of measure. Without `cost` a unit costs
        1; without `weight` it weighs nothing.
    max_units : int, optional
        The most units in one subsystem, from 1 to 50.
    mixing : bool, optional
        Whether one subsystem may hold different options.

    Examples
    --------
    >>> equipment = pd.DataFrame({"subsystem": ["radar", "gyro"], "reliability": [0.8, 0.95]})
    >>> design = Catalogue(equipment).best(budget=3)
    >>> design.units.tolist(), round(design.reliability, 3)
    ([2, 1], 0.912)
    """

    def __init__(self, equipment: pd.DataFrame, max_units: int = 8, mixing: bool = False) -> None:
        whole("max_units", max_units, 1, MAX_UNITS)
        reliability = probability("reliability", positive("reliability", equipment["reliability"]))
        price = non_negative("cost", equipment.get("cost", np.ones(len(equipment))))
        mass = non_negative("weight", equipment.get("weight", np.zeros(len(equipment))))
        self._index = equipment.index
        self._has_weights = "weight" in equipment
        members = equipment.groupby("subsystem", sort=False).indices
        _check_size([len(rows) for rows in members.values()], max_units, mixing)

        self._names = list(members)
        self._subsystems = []
        for rows in members.values():
            units = _arrangements(len(rows), max_units, mixing)
            with np.errstate(divide="ignore"):
                log_failure = units @ np.maximum(np.log1p(-reliability[rows]), _LOG_OF_NEVER)
            chances = Chances.from_log_lost(log_failure)
            totals = np.column_stack([-chances.log_kept, units @ price[rows], units @ mass[rows]])
            kept = undominated(totals)
            self._subsystems.append(_Subsystem(rows, units[kept], chances.lost[kept], totals[kept]))

    def _solve(
        self,
        minimise: int,
        *,
        loss: float = math.inf,
        cost: float | None = None,
        weight: float | None = None,
    ) -> Design | None:
        if weight is not None and not self._has_weights:
            raise InputError("weight_limit is given, but equipment has no weight column")
        limits = [loss, _limit("budget", cost), _limit("weight_limit", weight)]
        picks = choose([subsystem.totals for subsystem in self._subsystems], minimise, limits)
        if picks is None:
            return None

        units = np.zeros(len(self._index), dtype=int)
        failure = []
        total = np.zeros(len(limits))
        for subsystem, pick in zip(self._subsystems, picks):
            units[subsystem.rows] = subsystem.units[pick]
            failure.append(subsystem.failure[pick])
            total += subsystem.totals[pick]
        return Design(
            units=pd.Series(units, self._index),
            failure=pd.Series(failure, self._names),
            reliability=math.exp(-total[_LOSS]),
            unreliability=-math.expm1(-total[_LOSS]),
            cost=float(total[_COST]),
            weight=float(total[_WEIGHT]),
        )

    def _least_cost(self, weight_limit: float | None) -> float:
        if design := self._solve(_COST, weight=weight_limit):
            return design.cost
        lightest = sum(subsystem.totals[:, _WEIGHT].min() for subsystem in self._subsystems)
        raise InputError(
            f"weight_limit {weight_limit:.12g} is too small for any design: "
            f"the least that works is {lightest:.12g}"
        )

    def best(self, budget: float | None = None, weight_limit: float | None = None) -> Design:
        """Return the proven most reliable design within the limits.

        Parameters
        ----------
        budget : float, optional
            The most that the design may cost, in the unit of `cost`. By default there is no limit.
        weight_limit : float, optional
            The most that the design may weigh, in the unit of `weight`. By default there is no
            limit.

        Returns
        -------
        Design
            The best design, or one of several that tie. Limits too tight for any raise
            `InputError`.
        """
        if design := self._solve(_LOSS, cost=budget, weight=weight_limit):
            return design
        least = self._least_cost(weight_limit)
        raise InputError(
            f"budget {budget:.12g} is too small for any design: the least that works is "
            f"{least:.12g}"
        )

    def cheapest(self, target: float, weight_limit: float | None = None) -> Design | None:
        """Return the cheapest design that reaches `target`, or None if there is none.

        Parameters
        ----------
        target : float
            The reliability to reach, above 0 and at most 1.
        weight_limit : float, optional
            The most that the design may weigh, in the unit of `weight`. By default there is no
            limit.
        """
        loss = -math.log(probability("target", positive("target", target)))
        design = self._solve(_COST, loss=loss, weight=weight_limit)
        if design is None:
            return None
        return self.best(design.cost, weight_limit)  # the same money may buy more than the target

    def front(
        self, up_to: float, weight_limit: float | None = None, points: int = 25
    ) -> list[Design]:
        """Return the best designs at up to `points` even budgets, from the least to `up_to`.

        Parameters
        ----------
        up_to : float
            The largest budget, in the unit of `cost`.
        weight_limit : float, optional
            The most that the design may weigh, in the unit of `weight`. By default there is no
            limit.

        Returns
        -------
        list of Design
            The distinct designs, the cheapest first. Designs between two budgets can be skipped.
        """
        least = self._least_cost(weight_limit)
        designs: list[Design] = []
        for budget in np.linspace(max(up_to, least), least, points):
            if not designs or budget < designs[-1].cost:  # else the last design is still the best
                designs.append(self.best(budget, weight_limit))
        return designs[::-1]


def importance(failure: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Return each series subsystem's Birnbaum importance, and P(it is down | the system is down).

    The first is ∂R/∂Rᵢ, the chance that all the other subsystems work. The second is Bayes' rule,
    qᵢ / (1 − R); it is NaN if the system cannot fail.
    """
    failure = probability("failure", failure)
    sound = np.concatenate([[1.0], 1 - failure, [1.0]])
    earlier_work = np.cumprod(sound)[:-2]
    later_work = np.cumprod(sound[::-1])[::-1][2:]
    with np.errstate(divide="ignore", invalid="ignore"):
        system_failure = -np.expm1(np.log1p(-failure).sum())
        return earlier_work * later_work, failure / system_failure
