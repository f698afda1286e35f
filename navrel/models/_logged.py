"""A failure log's rates in an equipment list, and their uncertainty carried to the answer."""

import difflib
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from navrel.models._bridge import Functions, Kinds, fault, name_key
from navrel.models.life import rate_interval
from navrel.models.trend import log_rates

_LAW = ["shape", "age", "weibull_shape", "weibull_scale", "rate_shape", "rate_hours"]
_VERDICTS = ["trend", "wear", "row_trend", "odd_unit"]
_NUMBERS = ["log_low", "log_high", "log_mtbf", "log_average", "failures", *_LAW]
_FEWEST_DRAWS, _MOST_DRAWS, _DRAWN_RATES, _CHUNK = 2000, 200_000, 10**6, 2**16


def _estimates(log: pd.DataFrame, cautious: bool) -> pd.DataFrame:
    """Return each logged kind's MTBF today, its interval, and words for where it comes from."""
    rates = log_rates(log)
    failures, hours = rates["failures"], rates["hours"]
    with np.errstate(divide="ignore"):
        high, low = 1 / np.array([rate_interval(*each) for each in zip(failures, hours)]).T
    today = rates["trend"].isin(["worsening", "improving"]) & (rates["current_mtbf"] > 0)
    average = (hours / np.maximum(failures, 0.5)).mask(cautious & (failures == 0), low)
    unfailed = "log: no failures, " + ("lower bound" if cautious else "half a failure assumed")
    return rates.assign(
        trend=rates["trend"].where(today | (rates["trend"] == "none"), "untested"),
        log_average=average,
        log_mtbf=rates["current_mtbf"].where(today, average),
        log_low=rates["current_low"].where(today, low),
        log_high=rates["current_high"].where(today, high),
        source=np.select(
            [today, failures == 0, failures == 1],
            ["log: today's rate", unfailed, "log: one failure"],
            "log",
        ),
    )


def _logged_instead(name: object, log: pd.DataFrame | None) -> str:
    """Return words on the names that a log does have, the nearest to `name` first."""
    if log is None:
        return ""
    names = [str(each) for each in log["equipment"].unique()]
    nearest = difflib.get_close_matches(str(name), names, 5, cutoff=0)
    more = ", …" if len(names) > len(nearest) else ""
    return f"; the names must agree, and the log has {', '.join(map(repr, nearest))}{more}"


def with_log(
    equipment: pd.DataFrame, log: pd.DataFrame | None, *, cautious: bool = True
) -> pd.DataFrame:
    """Fill missing MTBFs from a failure log, and add the log's 95 % interval and each `source`.

    Where the log shows a trend, the MTBF is today's. A kind with no failures in T hours gets the
    lower bound, which errs on the safe side; or, if not `cautious`, the rate ½/T, which can be
    ranked against the other estimates. Columns of `trend.log_rates` are added for
    `reliability_range` and `doubts`.
    """
    found = pd.DataFrame(columns=[*_NUMBERS, *_VERDICTS, "source"])
    if log is not None:
        keys = {name: name_key(name) for name in log["equipment"].unique()}
        found = _estimates(log.assign(equipment=log["equipment"].map(keys)), cautious)
    found = found.reindex(equipment["equipment"].map(name_key)).set_axis(equipment.index)
    numbers, stated = found[_NUMBERS].astype(float), equipment["mtbf_hours"].notna()
    mtbf = equipment["mtbf_hours"].where(stated, numbers["log_mtbf"]).astype(float)
    for position in np.flatnonzero(mtbf.isna())[:1]:
        name = equipment["equipment"].iloc[position]
        cause = f"{name!r} has no MTBF, and no failure_log supplies one"
        raise fault(equipment, position, "mtbf_hours", cause + _logged_instead(name, log))
    return equipment.assign(
        mtbf_hours=mtbf,
        source=np.where(stated, "stated", found["source"]),
        **numbers,
        **{name: found[name].where(found[name].notna(), "") for name in _VERDICTS},
    )


class Range(NamedTuple):
    """A 95 % range of reliability, and by function the share of draws in which it is weakest."""

    low: float
    high: float
    weakest: pd.Series


def reliability_range(
    equipment: pd.DataFrame, hours: float, *, common_cause: float = 0.0, seed: int = 1
) -> Range:
    """Return the 95 % range of the reliability that the uncertainty of logged rates leaves.

    `equipment` comes from `with_log`. A rate from r failures in T hours is drawn from its
    Jeffreys posterior, the gamma law of shape r + ½ and rate T; with a trend, from the posterior
    of today's rate. Stated MTBFs count as exact, so without logged ones the range is a point.
    """
    logged = (equipment["source"] != "stated").to_numpy()
    served = Functions(equipment)
    fixed = served.chances(Kinds.of(equipment, common_cause).chances(hours)).log_kept
    varied = served.reduce(np.maximum, logged) > 0
    names, wins = equipment["equipment"].iloc[served.heads], np.zeros(fixed.size)
    if not varied.any():
        wins[fixed.argmin()] = 1
        chance = float(np.exp(fixed.sum()))
        return Range(chance, chance, pd.Series(wins, names))
    part, drawn = equipment[varied[served.of_row]], logged[varied[served.of_row]]
    kinds, teams, rng = Kinds.of(part, common_cause), Functions(part), np.random.default_rng(seed)
    shapes, exposures = part[["rate_shape", "rate_hours"]].to_numpy()[drawn].T
    rivals = np.append(np.flatnonzero(varied), np.where(varied, np.inf, fixed).argmin())
    steady, size, totals = fixed[~varied], max(1, _CHUNK // len(part)), []
    for _ in range(0, int(np.clip(_DRAWN_RATES // len(part), _FEWEST_DRAWS, _MOST_DRAWS)), size):
        mtbf = np.tile(kinds.mtbf, (size, 1))
        mtbf[:, drawn] = exposures / np.maximum(rng.gamma(shapes, size=(size, shapes.size)), 1e-200)
        logs = teams.chances(replace(kinds, mtbf=mtbf).chances(hours)).log_kept
        totals.append(logs.sum(axis=1) + steady.sum())
        worst = np.column_stack([logs, np.full(size, steady.min(initial=np.inf))]).argmin(axis=1)
        wins += np.bincount(rivals[worst], minlength=wins.size)
    low, high = np.quantile(np.exp(np.concatenate(totals)), [0.025, 0.975])
    return Range(float(low), float(high), pd.Series(wins / wins.sum(), names))
