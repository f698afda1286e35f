"""The extra units that best use a budget."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from navrel.models._bridge import Functions, Kinds
from navrel.models._chances import Chances
from navrel.models._checks import FloatArray, Indices, non_negative
from navrel.models._knapsack import ROUNDING, choose
from navrel.models._stand_ins import fault

CERTAIN_LOSS = 1e3  # −ln R of a certain failure, which must stay finite
_MOST_EXTRA = 8
_MOST_PLANS = 50_000
_LOG_NEGLIGIBLE = np.log(1e-18)  # a smaller chance of loss changes no digit of a reliability


def loss(chances: Chances) -> FloatArray:
    """Return −ln R, which adds up over functions in series."""
    return np.minimum(-chances.log_kept, CERTAIN_LOSS)


def with_extra(kinds: Kinds, hours: float, most: int) -> Chances:
    """Return the chances of each kind (columns) with 0 to `most` more units (rows)."""
    return replace(kinds, units=kinds.units + np.arange(most + 1)[:, None]).chances(hours)


def _front(harm: FloatArray, cost: FloatArray, budget: float) -> Indices:
    """Return the affordable plans that do less harm than every cheaper one, the best first."""
    by_cost = np.lexsort([harm, cost])
    affordable = by_cost[cost[by_cost] <= budget * ROUNDING]
    least_so_far = np.minimum.accumulate(harm[affordable])
    improves = np.append(True, harm[affordable][1:] < least_so_far[:-1])
    return affordable[improves][::-1]


@dataclass(frozen=True)
class _Plans:
    """Ways to strengthen one function: each one's extra units by kind, −ln R and cost."""

    extra: Indices
    loss: FloatArray
    cost: FloatArray


def _plans_for_one_kind(losses: FloatArray, prices: FloatArray, budget: float) -> _Plans:
    counts = _front(losses, prices, budget)
    return _Plans(counts[:, None], losses[counts], prices[counts])


def _plans_for_several(log_lost: FloatArray, prices: FloatArray, budget: float) -> _Plans | None:
    """Return the plans worth considering for several kinds, or None if they are too many.

    The kinds' chances of loss multiply. So a plan for the first few kinds that another beats in
    both chance and cost stays beaten whatever is bought of the rest, and is dropped at once.
    """
    harm = np.array([log_lost[0].sum()])
    cost = np.zeros(1)
    if harm[0] <= _LOG_NEGLIGIBLE:
        nothing = np.zeros((1, prices.shape[1]), dtype=np.intp)
        return _Plans(nothing, loss=np.zeros(1), cost=cost)

    extra = np.zeros((1, 0), dtype=np.int8)  # small, as there may be many plans of many kinds
    for kind_log_lost, kind_prices in zip(log_lost.T, prices.T):
        # Extend every plan so far by every count of this kind.
        change = kind_log_lost - kind_log_lost[0]
        harm = np.maximum(np.add.outer(harm, change), _LOG_NEGLIGIBLE).ravel()
        cost = np.add.outer(cost, kind_prices).ravel()
        kept = _front(harm, cost, budget)
        if kept.size > _MOST_PLANS:
            return None
        earlier_plan, count = np.divmod(kept, kind_prices.size)
        extra = np.column_stack([extra[earlier_plan], count.astype(np.int8)])
        harm = harm[kept]
        cost = cost[kept]
    # Summed afresh: the running sum loses the digits of a chance that is close to 1.
    exact_harm = np.take_along_axis(log_lost, extra, axis=0).sum(axis=1)
    return _Plans(extra.astype(np.intp), loss(Chances.from_log_lost(exact_harm)), cost)


def _prices(equipment: pd.DataFrame) -> FloatArray:
    """Return the price of each count (rows) of each kind; infinite if it is not for sale."""
    costs = equipment["cost"].to_numpy(dtype=float)
    non_negative("cost", costs[~np.isnan(costs)])
    prices = np.nan_to_num(np.outer(np.arange(_MOST_EXTRA + 1), costs), nan=np.inf)
    prices[0] = 0
    return prices


def best_purchase(
    equipment: pd.DataFrame, hours: float, budget: float, *, common_cause: float = 0.0
) -> pd.Series:
    """Return the extra units of each kind, up to eight, that best use `budget` for a voyage.

    The purchase is proven to give the greatest `reliability`.

    Parameters
    ----------
    equipment : DataFrame
        A row for each kind, with `mtbf_hours`, `units` and `required`, and perhaps `backs_up`.
        `cost` is the price of one unit, or NaN if it is not for sale.
    hours : float
        The length of the voyage, in hours.
    budget : float
        The most to spend, in the unit of `cost`.
    common_cause : float, optional
        The share β of a kind's failure rate that strikes all its units at once, from 0 to 1.

    Returns
    -------
    Series
        The number of units to buy, under the index of `equipment`.

    Examples
    --------
    >>> bridge = pd.DataFrame({"mtbf_hours": [2000, 9000], "units": 1, "required": 1, "cost": 5})
    >>> best_purchase(bridge, hours=720, budget=15).tolist()
    [2, 1]
    """
    budget = float(non_negative("budget", budget))
    prices = _prices(equipment)
    chances = with_extra(Kinds.of(equipment, common_cause), hours, _MOST_EXTRA)
    losses = loss(chances)
    log_lost = chances.log_lost

    members = Functions(equipment).members()
    options = []
    for rows in members:
        head = rows[0]
        if rows.size == 1:
            options.append(_plans_for_one_kind(losses[:, head], prices[:, head], budget))
            continue
        plans = _plans_for_several(log_lost[:, rows], prices[:, rows], budget)
        if plans is None:
            cause = (
                f"with {rows.size - 1} stand-ins, this row has too many possible purchases to "
                "prove one the best; lower the budget, or leave some of their costs empty"
            )
            raise fault(equipment, head, "cost", cause)
        options.append(plans)

    groups = [np.column_stack([plans.loss, plans.cost]) for plans in options]
    picks = choose(groups, minimise=0, limits=[np.inf, budget])
    assert picks is not None  # buying nothing is always possible
    extra = np.zeros(len(equipment), dtype=int)
    for rows, plans, pick in zip(members, options, picks):
        extra[rows] = plans.extra[pick]
    return pd.Series(extra, equipment.index)
