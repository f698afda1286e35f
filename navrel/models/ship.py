"""A ship's bridge: functions in series, each served by one or more kinds of equipment.

The table `equipment` has the columns `mtbf_hours`, `units` and `required`: a kind works while
`required` of its hot `units` do. Under `backs_up`, if it is there, a row names the `equipment`
that it can stand in for; their function is lost only when all of them are. `common_cause` is the
share β of a kind's failure rate that strikes all its units at once. It never strikes two kinds.
"""

import difflib
import heapq
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from navrel.errors import InputError
from navrel.models.bridge import Functions, Kinds, fault, name_key, row_names
from navrel.models.chances import Chances, one_minus_exp
from navrel.models.checks import TINY, FloatArray, Indices, Mask, non_negative
from navrel.models.knapsack import ROUNDING, choose
from navrel.models.life import rate_interval
from navrel.models.numerics import integrate
from navrel.models.trend import CHANGING, log_rates
from navrel.wording import listed

__all__ = [
    "availability",
    "best_purchase",
    "doubts",
    "failure_chances",
    "functions",
    "mean_life",
    "purchase_gains",
    "reliability",
    "reliability_range",
    "unavailability",
    "weakest_links",
    "with_log",
]

_PANELS_PER_DECADE = 12
_MTBFS_UNTIL_LOST = 50  # a unit lasts so many with a chance of e⁻⁵⁰
CERTAIN_LOSS = 1e3  # −ln R of a certain failure, which must stay finite
_MOST_EXTRA = 8
_MOST_PLANS = 50_000
_LOG_NEGLIGIBLE = np.log(1e-18)  # a smaller chance of loss changes no digit of a reliability
STATED = "stated"  # the `source` of an MTBF that the equipment list itself gives
_FEWEST_DRAWS = 2000
_MOST_DRAWS = 200_000
_DRAWN_RATES = 10**6  # draws times kinds, where those limits allow
_RATES_PER_CHUNK = 2**16
_SHORTEST_VOYAGE = 1e-9
_MTBF_LIMITS = 1e-200, 1e200
_FEWEST_FAILURES_DRAWN = 1e-200  # keeps a drawn MTBF finite
_NUMBERS = [
    "log_low",
    "log_high",
    "log_mtbf",
    "log_average",
    "failures",
    "shape",
    "age",
    "weibull_shape",
    "weibull_scale",
    "rate_shape",
    "rate_hours",
]
_VERDICTS = ["trend", "wear", "row_trend", "odd_unit"]
_MOST_NAMES_SHOWN = 5
_WHERE_TO_FIND_AN_MTBF = (
    "Look for an MTBF in the maker's data sheet, or ask the maker's service agent. Or give the "
    "failures and running hours from your maintenance records, or a sister ship's, as failure_log"
)
_TODAY = (
    "Today's rate is used, for units to be bought too. The chance is {average} at the log's "
    "average rate, and {continued} if the trend goes on through the voyage."
)
_AGES = "The chance is {new} with new units, and {old} with units late in a typical life."
_WORDING = {
    "worsening": "Worsening trend in the log: {names}. " + _TODAY,
    "improving": "Improving trend in the log: {names}. " + _TODAY,
    "trend not used": (
        "The log shows a trend, but the stated MTBF is used: {names}. "
        "At today's rate the chance is {logged}."
    ),
    "unlike units": (
        "One unit fails far more often than the others, but all get one rate: {names}. "
        "Give it a name of its own in the list and the log, and link the rows by backs_up."
    ),
    "order unknown": (
        "If the log's rows are in order of time, they show a trend that the answer "
        "ignores: {names}. A column unit, date or counter gives the order."
    ),
    "wear-out": (
        "The log points to wear-out, so the answer is too optimistic for old units: "
        "{names}. " + _AGES
    ),
    "early failures": (
        "The log points to early failures, so a constant rate is too optimistic "
        "for units while they are new: {names}. " + _AGES
    ),
    "outside the interval": (
        "The stated MTBF lies outside the log's 95 % interval: {names}. "
        "At the log's rate the chance is {logged}."
    ),
    "no failures": (
        "No failures in the log, so half a failure is assumed: {names}. "
        "At the MTBF's 95 % lower bound the chance is {bound}."
    ),
    "one failure": (
        "Only one failure in the log, so the MTBF is rough: {names}. "
        "At the low end of its 95 % interval the chance is {bound}."
    ),
    "not listed": "In the log but not in the equipment list, so not used: {names}.",
}


def failure_chances(
    equipment: pd.DataFrame, hours: ArrayLike, *, common_cause: float = 0.0
) -> FloatArray:
    r"""Return the chance that each kind (last axis) is lost within `hours`, without repair.

    A kind lasts if no shock comes and at least k of its n units last. With λ = 1/MTBF,

    .. math:: q = 1 - e^{-\beta\lambda t} \sum_{j=k}^{n} \binom{n}{j} p^j (1-p)^{n-j},
              \qquad p = e^{-(1-\beta)\lambda t}

    Returns
    -------
    ndarray
        Probabilities in the shape of `hours`, with one more axis for the kinds.
    """
    return Kinds.of(equipment, common_cause).chances(hours).lost


def reliability(
    equipment: pd.DataFrame, hours: ArrayLike, *, common_cause: float = 0.0
) -> FloatArray:
    r"""Return the chance that every function lasts `hours`, without repair.

    With the q of `failure_chances` for each kind i that serves the function f,

    .. math:: R = \prod_f \Bigl(1 - \prod_{i \in f} q_i\Bigr)

    Examples
    --------
    >>> radars = pd.DataFrame({"mtbf_hours": [6000], "units": 2, "required": 1})
    >>> round(float(reliability(radars, 720, common_cause=0.1)), 6)
    0.977717
    """
    return Functions(equipment).reliability(Kinds.of(equipment, common_cause).chances(hours))


def mean_life(equipment: pd.DataFrame, *, common_cause: float = 0.0) -> float:
    """Return the mean hours until the first function is lost: the integral of the reliability.

    Examples
    --------
    >>> radars = pd.DataFrame({"mtbf_hours": [6000], "units": 2, "required": 1})
    >>> round(mean_life(radars))
    9000
    """
    kinds = Kinds.of(equipment, common_cause)
    served = Functions(equipment)
    # From well before any unit fails until the weakest function is gone beyond doubt.
    first = 0.1 / (kinds.units / kinds.mtbf).sum()
    last = _MTBFS_UNTIL_LOST * served.reduce(np.maximum, kinds.mtbf).min()
    panels = int(_PANELS_PER_DECADE * np.log10(last / first)) + 2
    edges = np.append(0, np.geomspace(first, last, panels))
    return float(integrate(lambda hours: served.reliability(kinds.chances(hours)), edges))


def _downtime(equipment: pd.DataFrame, common_cause: float) -> Chances:
    """Return each kind's long-run shares of time down and up; NaN without `repair_hours`.

    With j units working, repairs lift the count to j + 1 as often as failures and shocks bring
    it back to j or below. That gives the odds of j against more than j, from the top down.
    """
    kinds = Kinds.of(equipment, common_cause)
    repair = np.asarray(equipment.get("repair_hours", np.nan), dtype=float)
    non_negative("repair_hours", repair[~np.isnan(repair)])
    load = repair / kinds.mtbf
    beta = kinds.common_cause

    just_above = np.ones(load.shape)  # P(j + 1 work | more than j do)
    log_up = np.where(np.isnan(load), np.nan, 0.0)
    for down in range(1, int(kinds.units.max()) + 1):
        working = np.maximum(kinds.units - down, -1)  # j; −1 once a kind has run out of units
        odds = load * ((working + 1) * (1 - beta) * just_above + beta) / down
        just_above = odds / (1 + odds)
        too_few = (working >= 0) & (working < kinds.required)
        log_up -= np.where(too_few, np.log1p(odds), 0)
    return Chances(lost=one_minus_exp(log_up), kept=np.exp(log_up))


def unavailability(equipment: pd.DataFrame, *, common_cause: float = 0.0) -> FloatArray:
    """Return each kind's long-run share of time down, every unit repaired in `repair_hours`.

    That is a mean; with a common cause, the repair time is taken to be exponential.

    Parameters
    ----------
    equipment : DataFrame
        A row for each kind, with `mtbf_hours`, `units` and `required`, and perhaps `backs_up`.
        `repair_hours` is the mean time to repair one unit.

    Returns
    -------
    ndarray
        A share from 0 to 1 for each kind; NaN where `repair_hours` is.
    """
    return _downtime(equipment, common_cause).lost


def availability(equipment: pd.DataFrame, *, common_cause: float = 0.0) -> float:
    r"""Return the long-run share of time with every function; NaN if a `repair_hours` is.

    With the `unavailability` U of each kind i that serves the function f,

    .. math:: A = \prod_f \Bigl(1 - \prod_{i \in f} U_i\Bigr)

    Parameters
    ----------
    equipment : DataFrame
        A row for each kind, with `mtbf_hours`, `units` and `required`, and perhaps `backs_up`.
        `repair_hours` is the mean time to repair one unit.
    """
    return float(Functions(equipment).reliability(_downtime(equipment, common_cause)))


def functions(equipment: pd.DataFrame, hours: float, *, common_cause: float = 0.0) -> pd.DataFrame:
    """Return the `function` that each row serves, named after the row that backs up no other.

    Parameters
    ----------
    equipment : DataFrame
        A row for each kind, with `mtbf_hours`, `units` and `required`, and perhaps `backs_up`.
        `repair_hours` is the mean time to repair one unit.

    Returns
    -------
    DataFrame
        Under the index of `equipment`: the `function`, its chance of being lost within `hours` as
        `function_loss_chance`, and its share of time down with repair as `function_unavailability`.
    """
    served = Functions(equipment)
    in_voyage = Kinds.of(equipment, common_cause).chances(hours)
    with_repair = _downtime(equipment, common_cause)
    by_function = pd.DataFrame(
        {
            "function": np.asarray(row_names(equipment))[served.heads],
            "function_loss_chance": served.chances(in_voyage).lost,
            "function_unavailability": served.chances(with_repair).lost,
        }
    )
    return by_function.iloc[served.of_row].set_axis(equipment.index)


def function_losses(equipment: pd.DataFrame, hours: float, common_cause: float) -> pd.DataFrame:
    """Return each function's number of `stand_ins` and its `loss_chance`, the greatest first."""
    served = Functions(equipment)
    names = np.asarray(row_names(equipment))[served.heads]
    in_voyage = Kinds.of(equipment, common_cause).chances(hours)
    columns = {
        "stand_ins": np.bincount(served.of_row) - 1,
        "loss_chance": served.chances(in_voyage).lost,
    }
    losses = pd.DataFrame(columns, pd.Index(names, name="function"))
    return losses.sort_values("loss_chance", ascending=False, kind="stable")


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
    budget : float
        The most to spend, in the unit of `cost`.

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


def logged_mtbfs(log: pd.DataFrame, cautious: bool) -> pd.DataFrame:
    """Return `log_rates` with each kind's MTBF today, its interval and its average."""
    rates = log_rates(log)
    failures = rates["failures"]
    hours = rates["hours"]
    intervals = np.array([rate_interval(count, run) for count, run in zip(failures, hours)])
    with np.errstate(divide="ignore"):
        longest, shortest = 1 / intervals.T

    average = hours / np.maximum(failures, 0.5)
    if cautious:
        average = average.mask(failures == 0, shortest)
    changing = rates["trend"].isin(CHANGING)
    follows_trend = changing & (rates["current_mtbf"] > 0)
    return rates.assign(
        # A trend that no process could be fitted to is of no use to a voyage.
        trend=rates["trend"].mask(changing & ~follows_trend, "untested"),
        log_average=average,
        log_mtbf=rates["current_mtbf"].where(follows_trend, average),
        log_low=rates["current_low"].where(follows_trend, shortest),
        log_high=rates["current_high"].where(follows_trend, longest),
    )


def _mtbf_ahead(shape: pd.Series, scale: pd.Series, age: pd.Series, hours: float) -> FloatArray:
    """Return the constant MTBF that matches (t/scale)^shape failures from `age` over `hours`."""
    span = max(hours, _SHORTEST_VOYAGE)
    with np.errstate(all="ignore"):
        failures_by_the_end = ((age + span) / scale) ** shape
        share_in_voyage = -np.expm1(-shape * np.log1p(span / age))
        mtbf = np.asarray(span / (share_in_voyage * failures_by_the_end))
    return np.clip(mtbf, *_MTBF_LIMITS)


def mtbf_if_trend_continues(equipment: pd.DataFrame, hours: float) -> FloatArray:
    """Return each kind's MTBF over a voyage through which its power-law process goes on."""
    shape = equipment["shape"]
    age = equipment["age"]
    with np.errstate(all="ignore"):
        scale = age * (shape * equipment["mtbf_hours"] / age) ** (1 / shape)
    return _mtbf_ahead(shape, scale, age, hours)


def mtbf_at_age(equipment: pd.DataFrame, hours: float, age_in_scales: float) -> FloatArray:
    """Return each kind's MTBF over a voyage that it starts at so many Weibull scales of age."""
    # A stated MTBF takes the log's shape.
    scale = equipment["weibull_scale"] * equipment["mtbf_hours"] / equipment["log_mtbf"]
    return _mtbf_ahead(equipment["weibull_shape"], scale, age_in_scales * scale, hours)


class Range(NamedTuple):
    """A 95 % range of reliability, and by function the share of draws in which it is weakest."""

    low: float
    high: float
    weakest: pd.Series


def _drawn_log_reliabilities(
    equipment: pd.DataFrame, logged: Mask, hours: float, common_cause: float, seed: int
) -> Iterator[FloatArray]:
    """Yield chunks of ln R as (draw, function), with the `logged` kinds' rates drawn at random."""
    kinds = Kinds.of(equipment, common_cause)
    functions = Functions(equipment)
    shapes = equipment["rate_shape"].to_numpy()[logged]
    exposures = equipment["rate_hours"].to_numpy()[logged]
    draws = int(np.clip(_DRAWN_RATES // len(equipment), _FEWEST_DRAWS, _MOST_DRAWS))
    size = max(1, _RATES_PER_CHUNK // len(equipment))

    rng = np.random.default_rng(seed)
    for _ in range(0, draws, size):
        failures = rng.gamma(shapes, size=(size, shapes.size))
        mtbf = np.tile(kinds.mtbf, (size, 1))
        mtbf[:, logged] = exposures / np.maximum(failures, _FEWEST_FAILURES_DRAWN)
        yield functions.chances(replace(kinds, mtbf=mtbf).chances(hours)).log_kept


def reliability_range(
    equipment: pd.DataFrame, hours: float, *, common_cause: float = 0.0, seed: int = 1
) -> Range:
    """Return the 95 % range of the reliability that the uncertainty of logged rates leaves.

    A rate from r failures in T hours is drawn from its Jeffreys posterior, the gamma law of shape
    r + ½ and rate T; with a trend, from the posterior of today's rate. Stated MTBFs count as
    exact, so without logged ones the range is a point.

    Parameters
    ----------
    equipment : DataFrame
        An equipment list from `with_log`.

    Returns
    -------
    weakest : Series
        For each function, the share of the draws in which it is the likeliest to be lost.
    """
    logged = (equipment["source"] != STATED).to_numpy()
    functions = Functions(equipment)
    names = equipment["equipment"].iloc[functions.heads]
    log_kept = functions.chances(Kinds.of(equipment, common_cause).chances(hours)).log_kept
    uncertain = functions.reduce(np.maximum, logged) > 0
    times_weakest = np.zeros(log_kept.size)
    if not uncertain.any():
        times_weakest[log_kept.argmin()] = 1
        chance = float(np.exp(log_kept.sum()))
        return Range(chance, chance, pd.Series(times_weakest, names))

    # Of the functions that are not drawn, only the weakest can be the weakest of all.
    certain = log_kept[~uncertain]
    weakest_certain = np.where(uncertain, np.inf, log_kept).argmin()
    rivals = np.append(np.flatnonzero(uncertain), weakest_certain)
    rows = uncertain[functions.of_row]
    totals = []
    for drawn in _drawn_log_reliabilities(equipment[rows], logged[rows], hours, common_cause, seed):
        totals.append(drawn.sum(axis=1) + certain.sum())
        undrawn = np.full(len(drawn), certain.min(initial=np.inf))
        weakest = rivals[np.column_stack([drawn, undrawn]).argmin(axis=1)]
        times_weakest += np.bincount(weakest, minlength=times_weakest.size)
    low, high = np.quantile(np.exp(np.concatenate(totals)), [0.025, 0.975])
    return Range(float(low), float(high), pd.Series(times_weakest / times_weakest.sum(), names))


def _estimates(log: pd.DataFrame | None, cautious: bool) -> pd.DataFrame:
    """Return each logged kind's numbers, verdicts and `source`, under the key of its name."""
    if log is None:
        return pd.DataFrame(columns=[*_NUMBERS, *_VERDICTS, "source"])
    keys = {name: name_key(name) for name in log["equipment"].unique()}
    estimates = logged_mtbfs(log.assign(equipment=log["equipment"].map(keys)), cautious)

    assumption = "lower bound" if cautious else "half a failure assumed"
    source = pd.Series("log", estimates.index)
    source[estimates["failures"] == 0] = f"log: no failures, {assumption}"
    source[estimates["failures"] == 1] = "log: one failure"
    source[estimates["trend"].isin(CHANGING)] = "log: today's rate"
    return estimates.assign(source=source)


def _no_mtbf(equipment: pd.DataFrame, positions: Indices, log: pd.DataFrame | None) -> InputError:
    name, *others = equipment["equipment"].iloc[positions]
    cause = f"{name!r} has no MTBF, and no failure_log supplies one"
    if log is not None:
        logged = [str(each) for each in log["equipment"].unique()]
        nearest = difflib.get_close_matches(str(name), logged, _MOST_NAMES_SHOWN, cutoff=0)
        cause += f"; the names must agree, and the log has {', '.join(map(repr, nearest))}"
        if len(logged) > len(nearest):
            cause += ", …"
    if others:
        cause += f". The same holds for {listed(map(repr, others))}"
    return fault(equipment, positions[0], "mtbf_hours", f"{cause}. {_WHERE_TO_FIND_AN_MTBF}")


def with_log(
    equipment: pd.DataFrame, log: pd.DataFrame | None, *, cautious: bool = True
) -> pd.DataFrame:
    """Fill missing MTBFs from a failure log, and add the log's 95 % interval and each `source`.

    Where the log shows a trend, the MTBF is today's.

    Parameters
    ----------
    equipment : DataFrame
        A row for each kind, with its name as `equipment`, and `mtbf_hours` or NaN.
    log : DataFrame or None
        A failure log, as for `trend.log_rates`, with times in hours.
    cautious : bool, optional
        If true, a kind with no failures in T hours gets the MTBF's lower bound, which errs on the
        safe side. If false it gets the rate ½/T, which can be ranked against other estimates.

    Returns
    -------
    DataFrame
        `equipment` with every `mtbf_hours` filled and its `source`; the log's MTBF in hours as
        `log_mtbf`, `log_low`, `log_high` and `log_average`; and the columns of `trend.log_rates`
        that `reliability_range` and `doubts` need.
    """
    keys = equipment["equipment"].map(name_key)
    logged = _estimates(log, cautious).reindex(keys).set_axis(equipment.index)
    numbers = logged[_NUMBERS].astype(float)
    verdicts = {name: logged[name].where(logged[name].notna(), "") for name in _VERDICTS}

    stated = equipment["mtbf_hours"].notna()
    mtbf = equipment["mtbf_hours"].where(stated, numbers["log_mtbf"]).astype(float)
    unknown = np.flatnonzero(mtbf.isna())
    if unknown.size:
        raise _no_mtbf(equipment, unknown, log)
    source = np.where(stated, STATED, logged["source"])
    return equipment.assign(mtbf_hours=mtbf, source=source, **numbers, **verdicts)


def _label(name: object, stand_ins: int) -> str:
    if stand_ins == 0:
        return str(name)
    if stand_ins == 1:
        return f"{name} with 1 stand-in"
    return f"{name} with {stand_ins} stand-ins"


def weakest_links(
    equipment: pd.DataFrame, hours: float, *, common_cause: float = 0.0
) -> pd.DataFrame:
    """Return each function's `loss_chance` within `hours`, the greatest first, and its `label`.

    Returns
    -------
    DataFrame
        A row for each function, under its name. The label also counts its `stand_ins`.
    """
    losses = function_losses(equipment, hours, common_cause)
    labels = [_label(name, count) for name, count in losses["stand_ins"].items()]
    return losses.assign(label=labels)[["label", "loss_chance", "stand_ins"]]


class Doubt(NamedTuple):
    """One `matter` that a log raises, the equipment concerned, and the reliability otherwise."""

    matter: str
    names: list[str]
    chances: dict[str, float]

    @property
    def wording(self) -> str:
        """The warning, with places for the `names` and for each of the `chances`."""
        return _WORDING[self.matter]


class _Matter(NamedTuple):
    """The rows that a matter concerns, and their MTBFs under each other assumption."""

    name: str
    concerned: pd.Series
    other_mtbfs: dict[str, ArrayLike]


def _matters(equipment: pd.DataFrame, hours: float) -> list[_Matter]:
    """Return every matter that a log can raise about listed equipment, the gravest first."""
    mtbf = equipment["mtbf_hours"]
    stated = equipment["source"] == STATED
    worsening = equipment["trend"] == "worsening"
    improving = equipment["trend"] == "improving"
    changing = worsening | improving
    outside = (mtbf < equipment["log_low"]) | (mtbf > equipment["log_high"])

    logged = {"logged": equipment["log_mtbf"]}
    bound = {"bound": equipment["log_low"]}
    trends = {
        "average": equipment["log_average"],
        "continued": mtbf_if_trend_continues(equipment, hours),
    }
    ages: dict[str, ArrayLike] = {
        "new": mtbf_at_age(equipment, hours, age_in_scales=0),
        "old": mtbf_at_age(equipment, hours, age_in_scales=1),
    }
    return [
        _Matter("worsening", ~stated & worsening, trends),
        _Matter("improving", ~stated & improving, trends),
        _Matter("trend not used", stated & changing, logged),
        _Matter("unlike units", equipment["odd_unit"] != "", {}),
        _Matter("order unknown", equipment["row_trend"] != "", {}),
        _Matter("wear-out", equipment["wear"] == "rejected: wear-out", ages),
        _Matter("early failures", equipment["wear"] == "rejected: early failures", ages),
        _Matter("outside the interval", stated & ~changing & outside, logged),
        _Matter("no failures", ~stated & (equipment["failures"] == 0), bound),
        _Matter("one failure", ~stated & (equipment["failures"] == 1), bound),
    ]


def doubts(
    equipment: pd.DataFrame, log: pd.DataFrame | None, hours: float, *, common_cause: float = 0.0
) -> list[Doubt]:
    """Return what the log leaves in doubt, each with the reliability under other assumptions.

    The matters, gravest first, and their chances are:

    - "worsening", "improving": at the log's `average` rate, and with the trend `continued`;
    - "trend not used", "outside the interval": with the `logged` MTBF in place of the stated;
    - "wear-out", "early failures": with `new` units, and `old` ones at the Weibull scale's age;
    - "no failures", "one failure": with the MTBF at the low end of its interval, its `bound`;
    - "unlike units", "order unknown" (rows that look like a trend) and "not listed": none.

    Parameters
    ----------
    equipment : DataFrame
        An equipment list from `with_log`.

    Returns
    -------
    list of Doubt
        Each has its `matter`, the `names` of the equipment concerned, the reliabilities as
        `chances`, and a `wording` with places for them.
    """
    if log is None:
        return []
    kinds = Kinds.of(equipment, common_cause)
    functions = Functions(equipment)
    found = []
    for matter in _matters(equipment, hours):
        if not matter.concerned.any():
            continue
        chances = {}
        for assumption, other_mtbf in matter.other_mtbfs.items():
            changed = replace(kinds, mtbf=np.where(matter.concerned, other_mtbf, kinds.mtbf))
            chances[assumption] = float(functions.reliability(changed.chances(hours)))
        found.append(Doubt(matter.name, list(equipment["equipment"][matter.concerned]), chances))

    listed = set(equipment["equipment"].map(name_key))
    unlisted = [name for name in log["equipment"].unique() if name_key(name) not in listed]
    if unlisted:
        found.append(Doubt("not listed", unlisted, {}))
    return found
