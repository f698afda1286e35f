"""A failure log's rates in an equipment list, and their uncertainty carried to the answer."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from navrel.models._bridge import Functions, Kinds
from navrel.models._checks import FloatArray, Mask
from navrel.models._life_fits import rate_interval
from navrel.models._log_statistics import log_statistics
from navrel.models._trend_tests import CHANGING, Trend

STATED = "stated"  # the `source` of an MTBF that the equipment list itself gives

_FEWEST_DRAWS = 2000
_MOST_DRAWS = 200_000
_DRAWN_RATES = 10**6  # draws times kinds, where those limits allow
_RATES_PER_CHUNK = 2**16
_SHORTEST_VOYAGE = 1e-9
_MTBF_LIMITS = 1e-200, 1e200
_FEWEST_FAILURES_DRAWN = 1e-200  # keeps a drawn MTBF finite


def logged_mtbfs(log: pd.DataFrame, cautious: bool) -> pd.DataFrame:
    """Return `log_statistics` with each kind's MTBF today, its interval and its average."""
    rates = log_statistics(log)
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
        trend=rates["trend"].mask(changing & ~follows_trend, Trend.UNTESTED),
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
    hours : float
        The length of the voyage, in hours.
    common_cause : float, optional
        The share β of a kind's failure rate that strikes all its units at once, from 0 to 1.
    seed : int, optional
        The seed of the random draws.

    Returns
    -------
    low, high : float
        The 2.5 % and 97.5 % points of the reliability.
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
