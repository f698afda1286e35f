"""The extra units that best use a budget, and what each of them adds."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from navrel.models._bridge import Chances, Functions, Indices, Kinds, fault
from navrel.models._checks import FloatArray, non_negative
from navrel.models._knapsack import ROUNDING, choose

_MOST_EXTRA = 8
_MOST_PLANS = 50_000
_CERTAIN_LOSS = 1e3  # −ln R of a certain failure, which must stay finite
_LOG_NEGLIGIBLE = np.log(1e-18)  # a smaller chance of loss changes no digit of a reliability


def _loss(chances: Chances) -> FloatArray:
    """Return −ln R, which adds up over functions in series."""
    return np.minimum(-chances.log_kept, _CERTAIN_LOSS)


def _with_extra(kinds: Kinds, hours: float, most: int) -> Chances:
    """Return the chances of each kind (columns) with 0 to `most` more units (rows)."""
    return replace(kinds, units=kinds.units + np.arange(most + 1)[:, None]).chances(hours)


def _front(harm: FloatArray, cost: FloatArray, budget: float) -> Indices:
    """Return the affordable plans that do less harm than every cheaper one, the best first."""
    order = np.lexsort([harm, cost])
    order = order[cost[order] <= budget * ROUNDING]
    record = np.append(np.inf, np.minimum.accumulate(harm[order])[:-1])
    return order[(harm[order] < record) | (np.arange(order.size) == 0)][::-1]


@dataclass(frozen=True)
class _Plans:
    """Ways to strengthen one function: each one's extra units by kind, −ln R and cost."""

    extra: Indices
    loss: FloatArray
    cost: FloatArray


def _shared_plans(log_lost: FloatArray, prices: FloatArray, budget: float) -> _Plans | None:
    """Return the plans worth considering for several kinds, or None if they are too many.

    The kinds' chances of loss multiply. So a plan for the first few kinds that another beats in
    both chance and cost stays beaten whatever is bought of the rest, and is dropped at once.
    """
    extra = np.zeros((1, 0), dtype=np.int8)
    harm, cost = np.array([log_lost[0].sum()]), np.zeros(1)
    if harm[0] <= _LOG_NEGLIGIBLE:
        return _Plans(np.zeros((1, prices.shape[1]), dtype=np.intp), np.zeros(1), cost)
    for kind, price in zip(log_lost.T, prices.T):
        harm = np.maximum(np.add.outer(harm, kind - kind[0]), _LOG_NEGLIGIBLE).ravel()
        cost = np.add.outer(cost, price).ravel()
        kept = _front(harm, cost, budget)
        if kept.size > _MOST_PLANS:
            return None
        earlier, count = np.divmod(kept, kind.size)
        extra = np.column_stack([extra[earlier], count.astype(np.int8)])
        harm, cost = harm[kept], cost[kept]
    # Summed afresh: the running sum loses the digits of a chance that is close to 1.
    exact = np.take_along_axis(log_lost, extra, axis=0).sum(axis=1)
    return _Plans(extra.astype(np.intp), _loss(Chances.from_log_lost(exact)), cost)


def best_purchase(
    equipment: pd.DataFrame, hours: float, budget: float, *, common_cause: float = 0.0
) -> pd.Series:
    """Return the extra units of each kind, up to eight, that best use `budget` for a voyage.

    A kind whose `cost` is NaN is not for sale.
    """
    budget, costs = float(non_negative("budget", budget)), equipment["cost"].to_numpy(dtype=float)
    non_negative("cost", costs[~np.isnan(costs)])
    prices = np.nan_to_num(np.outer(np.arange(_MOST_EXTRA + 1), costs), nan=np.inf)
    prices[0] = 0
    chances = _with_extra(Kinds.of(equipment, common_cause), hours, _MOST_EXTRA)
    losses, log_lost = _loss(chances), chances.log_lost
    members, options = Functions(equipment).members(), []
    for rows in members:
        if rows.size == 1:
            loss, price = losses[:, rows[0]], prices[:, rows[0]]
            kept = _front(loss, price, budget)
            options.append(_Plans(kept[:, None], loss[kept], price[kept]))
        elif plans := _shared_plans(log_lost[:, rows], prices[:, rows], budget):
            options.append(plans)
        else:
            cause = (
                f"with {rows.size - 1} stand-ins, this row has too many possible purchases to "
                "prove one the best; lower the budget, or leave some of their costs empty"
            )
            raise fault(equipment, rows[0], "cost", cause)
    picks = choose([np.column_stack([o.loss, o.cost]) for o in options], 0, [np.inf, budget])
    assert picks is not None  # buying nothing is always possible
    extra = np.zeros(len(equipment), dtype=int)
    for rows, option, pick in zip(members, options, picks):
        extra[rows] = option.extra[pick]
    return pd.Series(extra, equipment.index)


@dataclass(frozen=True)
class _Step:
    """One more unit of the kind at `position`, and the rise in ln R that it brings."""

    position: int
    count: int
    rise: float
    value: float  # the rise for its money


def _steps(
    rows: Indices, log_lost: FloatArray, extra: Indices, costs: FloatArray
) -> Iterator[_Step]:
    """Yield the units bought for one function, always the best value for money next."""
    bought = np.zeros(rows.size, dtype=np.intp)
    while (waiting := np.flatnonzero(bought < extra[rows])).size:
        now = log_lost[bought, rows]
        trials = np.tile(now, (waiting.size + 1, 1))  # the last one buys nothing
        trials[np.arange(waiting.size), waiting] = log_lost[bought[waiting] + 1, rows[waiting]]
        loss = _loss(Chances.from_log_lost(trials.sum(axis=1)))
        rises = np.maximum(loss[-1] - loss[:-1], 0)
        values = rises / np.maximum(costs[rows[waiting]], 1e-300)
        best = int(np.argmax(values))
        kind = waiting[best]
        bought[kind] += 1
        yield _Step(int(rows[kind]), int(bought[kind]), float(rises[best]), float(values[best]))


def purchase_gains(
    equipment: pd.DataFrame, extra: pd.Series, hours: float, *, common_cause: float = 0.0
) -> pd.DataFrame:
    """Return a row for each `extra` unit, best value for money first, with what it adds.

    `unit` is its number within its kind. `gain` is the rise in the voyage's reliability when it
    follows the rows above, so that the gains add up; `total_cost`, `total_gain` and
    `reliability` run on from row to row. `gain_alone` is the rise if no other kind is bought.
    The index is that of `equipment`.
    """
    counts, costs = np.asarray(extra, dtype=np.intp), equipment["cost"].to_numpy(dtype=float)
    kinds, functions = Kinds.of(equipment, common_cause), Functions(equipment)
    log_lost = np.maximum(_with_extra(kinds, hours, int(counts.max())).log_lost, -_CERTAIN_LOSS)
    queues = [
        _steps(rows, log_lost, counts, costs) for rows in functions.members() if counts[rows].any()
    ]
    # Rounded, so that like items keep the order of the list on every machine.
    steps = list(heapq.merge(*queues, key=lambda step: -float(f"{step.value:.9e}")))
    positions = np.array([step.position for step in steps], dtype=np.intp)
    rises = np.array([step.rise for step in steps])
    added = np.array([step.count for step in steps], dtype=np.intp)
    whole = functions.reduce(np.add, log_lost[0])
    losses, served = _loss(Chances.from_log_lost(whole)), functions.of_row[positions]
    reached = np.exp(np.minimum(np.cumsum(rises) - losses.sum(), 0))
    gains = 0.0 - reached * np.expm1(-rises)
    stand_ins = whole[served] - log_lost[0, positions]
    before, after = (
        _loss(Chances.from_log_lost(stand_ins + log_lost[n, positions])) for n in (added - 1, added)
    )
    alone = 0.0 - np.exp(losses[served] - after - losses.sum()) * np.expm1(after - before)
    columns = {
        "equipment": np.asarray(equipment.get("equipment", equipment.index))[positions],
        "unit": kinds.units[positions] + added,
        "cost": costs[positions],
        "gain": gains,
        "gain_alone": alone,
        "total_cost": np.cumsum(costs[positions]),
        "total_gain": np.cumsum(gains),
        "reliability": reached,
    }
    return pd.DataFrame(columns, equipment.index[positions])
