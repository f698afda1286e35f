"""What each unit of a purchase adds to a voyage's reliability."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from navrel.models._bridge import Functions, Kinds
from navrel.models._chances import Chances, one_minus_exp
from navrel.models._checks import TINY, FloatArray, Indices
from navrel.models._purchase import CERTAIN_LOSS, loss, with_extra
from navrel.models._stand_ins import row_names


@dataclass(frozen=True)
class _Step:
    """One more unit of the kind at `position`, and the rise in ln R that it brings."""

    position: int
    count: int
    rise: float
    value: float  # the rise for its money


def _loss_from(log_lost: FloatArray) -> FloatArray:
    return loss(Chances.from_log_lost(log_lost))


def _steps(
    rows: Indices, log_lost: FloatArray, extra: Indices, costs: FloatArray
) -> Iterator[_Step]:
    """Yield the units bought for one function, always the best value for money next."""
    bought = np.zeros(rows.size, dtype=np.intp)
    for _ in range(extra[rows].clip(0).sum()):
        waiting = np.flatnonzero(bought < extra[rows])
        so_far = log_lost[bought, rows]
        # Each trial buys one more unit of one waiting kind.
        trials = np.tile(so_far, (waiting.size, 1))
        trials[np.arange(waiting.size), waiting] = log_lost[bought[waiting] + 1, rows[waiting]]
        rises = np.maximum(_loss_from(so_far.sum()) - _loss_from(trials.sum(axis=1)), 0)
        values = rises / np.maximum(costs[rows[waiting]], TINY)

        best = int(np.argmax(values))
        kind = waiting[best]
        bought[kind] += 1
        yield _Step(int(rows[kind]), int(bought[kind]), float(rises[best]), float(values[best]))


def _rounded_value(step: _Step) -> float:
    """Round, so that like items keep the order of the list on every machine."""
    return float(f"{step.value:.9e}")


def purchase_gains(
    equipment: pd.DataFrame, extra: pd.Series, hours: float, *, common_cause: float = 0.0
) -> pd.DataFrame:
    """Return a row for each `extra` unit, best value for money first, with what it adds.

    Parameters
    ----------
    equipment : DataFrame
        A row for each kind, with `mtbf_hours`, `units` and `required`, and perhaps `backs_up`.
        `cost` is the price of one unit, or NaN if it is not for sale.
    extra : Series
        The number of units bought of each kind, as from `best_purchase`.
    hours : float
        The length of the voyage, in hours.
    common_cause : float, optional
        The share β of a kind's failure rate that strikes all its units at once, from 0 to 1.

    Returns
    -------
    DataFrame
        Under the index of `equipment`: each unit's `equipment`, its number within its kind as
        `unit`, and its `cost`. `gain` is the rise in the voyage's reliability when it follows the
        rows above, so that the gains add up; `total_cost`, `total_gain` and `reliability` run on
        from row to row. `gain_alone` is the rise if no other kind is bought.
    """
    counts = np.asarray(extra, dtype=np.intp)
    costs = equipment["cost"].to_numpy(dtype=float)
    kinds = Kinds.of(equipment, common_cause)
    functions = Functions(equipment)
    log_lost = np.maximum(with_extra(kinds, hours, int(counts.max())).log_lost, -CERTAIN_LOSS)

    by_function = [_steps(rows, log_lost, counts, costs) for rows in functions.members()]
    steps = list(heapq.merge(*by_function, key=_rounded_value, reverse=True))
    positions = np.array([step.position for step in steps], dtype=np.intp)
    added = np.array([step.count for step in steps], dtype=np.intp)
    rises = np.array([step.rise for step in steps])

    function_log_lost = functions.reduce(np.add, log_lost[0])
    function_loss = _loss_from(function_log_lost)
    ship_loss = function_loss.sum()
    reached = np.exp(np.minimum(np.cumsum(rises) - ship_loss, 0))
    gains = reached * one_minus_exp(-rises)

    # The same units again, each kind as if no other were bought.
    served = functions.of_row[positions]
    of_other_kinds = function_log_lost[served] - log_lost[0, positions]
    loss_before = _loss_from(of_other_kinds + log_lost[added - 1, positions])
    loss_after = _loss_from(of_other_kinds + log_lost[added, positions])
    reached_alone = np.exp(function_loss[served] - loss_after - ship_loss)
    gains_alone = reached_alone * one_minus_exp(loss_after - loss_before)

    columns = {
        "equipment": np.asarray(row_names(equipment))[positions],
        "unit": kinds.units[positions] + added,
        "cost": costs[positions],
        "gain": gains,
        "gain_alone": gains_alone,
        "total_cost": np.cumsum(costs[positions]),
        "total_gain": np.cumsum(gains),
        "reliability": reached,
    }
    return pd.DataFrame(columns, equipment.index[positions])
