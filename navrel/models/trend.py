"""What a failure log says of each kind: its rate, a trend over the years, and wear in a spell.

A log has the columns `equipment`, `hours` and `failed`, and perhaps `count`, `hours_from`, `unit`
and `age`, as `Study.read` gives them.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from navrel.models._censored import WeibullLikelihood, sort_lives
from navrel.models._checks import FloatArray
from navrel.models._log_findings import log_findings
from navrel.models._shape import ShapeProfile, Times
from navrel.models._spells import Mask, Records, Spells
from navrel.models.life import (
    DROP,
    FEWEST_FOR_A_VERDICT,
    NEAR_CONSTANT,
    fit_exponential,
    fit_weibull,
)

__all__ = ["log_findings", "log_rates"]

_FEWEST_FOR_A_TREND = 3  # from three on, a sum of uniform times is normal enough for a 5 % test


def _p_value(statistic: FloatArray) -> FloatArray:
    return 2 * special.ndtr(-np.abs(statistic))


def _laplace(spells: Spells, records: Records) -> FloatArray:
    """Return U = Σ(t − T/2) / √(Σ T²/12), over failures at ages t in records of length T.

    A failure that ends its record is not free to fall anywhere in it, and is left out.
    """
    end, kinds = records.end[spells.record], len(spells.names)
    counted = spells.failed & (end > 0)
    last = records.ends_in_failure

    def total(of_failures: FloatArray | float, of_last: FloatArray | float) -> FloatArray:
        left_out = np.bincount(records.kind, last * of_last, kinds)
        return spells.total(counted * of_failures) - left_out

    statistic = total(spells.age - end / 2, records.end / 2) / np.sqrt(
        total(end**2, records.end**2) / 12
    )
    return np.where(total(1.0, 1.0) >= _FEWEST_FOR_A_TREND, statistic, np.nan)


def _scatter(spells: Spells) -> FloatArray:
    """Return the coefficient of variation of the spells that ended in failure."""
    failures = spells.total(spells.failed)
    mean = spells.total(spells.failed * spells.hours) / failures
    squares = spells.total(spells.failed * (spells.hours - mean[spells.kind]) ** 2)
    scatter = np.sqrt(squares / (failures - 1)) / mean
    return np.where(scatter > 1e-9, scatter, np.nan)


def _power_law(spells: Spells, records: Records) -> pd.DataFrame:
    """Fit one process, with (t/θ)^β failures by age t, to all the units of a kind."""
    watched, kinds = records.end > 0, len(spells.names)
    periods = Times(records.kind[watched], records.end[watched], np.ones(watched.sum()))
    profile = ShapeProfile(kinds, spells.times(spells.age, spells.failed), periods)
    shape, failures = profile.best(), profile.failures
    at = profile.moments(shape)
    mtbf = profile.longest * at.total / (failures * shape)
    # Today's rate is the estimate times two independent gamma factors, one for the shape and one
    # for the level; for one unit that is exact. A gamma law with their two moments stands in.
    worth = failures * (1 + shape**2 * at.variance) / (1 - shape * at.mean) ** 2
    stopped = np.bincount(records.kind, records.ends_in_failure, kinds) / np.bincount(
        periods.kind, minlength=kinds
    )
    first, second = worth * (1 - stopped / failures), failures + (1 - stopped) / 2
    equivalent = first * second / (first + second + 1)
    return pd.DataFrame(
        {
            "shape": shape,
            "current_mtbf": mtbf,
            "age": profile.longest,
            "rate_shape": equivalent,
            "rate_hours": equivalent * mtbf * (worth / first) * (failures / second),
        }
    )


def _trend_in_rows(spells: Spells) -> FloatArray:
    """Return Laplace's U with the failures in the order of their rows, where that is striking."""
    rows = np.flatnonzero(spells.failed & (spells.hours > 0))
    listed = spells.only(rows[np.argsort(spells.kind[rows], kind="stable")])
    # Equal neighbours are one row with a count, not evidence of order.
    listed = listed.only(
        (np.diff(listed.hours, prepend=-1) != 0) | (np.diff(listed.kind, prepend=-1) != 0)
    )
    steps = np.diff(listed.hours, prepend=0) * (np.diff(listed.kind, prepend=-1) == 0)
    unsorted = (listed.total(steps > 0) > 0) & (listed.total(steps < 0) > 0)
    age = pd.Series(listed.hours).groupby(listed.kind).cumsum().to_numpy()
    listed = replace(listed, record=listed.kind, age=age)
    laplace = _laplace(listed, Records.of(listed))
    striking = (_p_value(laplace) < 0.01) & (_p_value(laplace / _scatter(listed)) < 0.05)
    return np.where(unsorted & striking, laplace, np.nan)


def _wear(spells: Spells, inspected: Mask) -> pd.DataFrame:
    """Judge a constant rate by which Weibull shapes the 95 % interval excludes."""
    timed = spells.only(~inspected[spells.kind]) if inspected.any() else spells
    failures = timed.times(timed.hours, timed.failed)
    profile = ShapeProfile(len(spells.names), failures, timed.times(timed.hours))
    shape, shapes = profile.best(), np.array([NEAR_CONSTANT[0], 1, NEAR_CONSTANT[1]])
    scale = profile.longest * (profile.moments(shape).total / profile.failures) ** (1 / shape)
    shape[profile.failures < 2] = scale[profile.failures < 2] = np.nan
    falls = profile.log_likelihood(shape) - [profile.log_likelihood(k) for k in shapes]
    for kind in np.flatnonzero(inspected):
        one = spells.only(spells.kind == kind)
        fit = fit_weibull(one.hours, one.failed, one.count, one.hours_from)
        shape[kind], scale[kind] = fit.shape, fit.scale
        if np.isfinite(fit.shape):
            at = WeibullLikelihood(sort_lives(one.hours, one.failed, one.count, one.hours_from))
            falls[:, kind] = [fit.log_likelihood - at(k, at.best_level(k)) for k in shapes]
    enough = spells.total(spells.count * spells.failed * (spells.hours > 0)) >= FEWEST_FOR_A_VERDICT
    lower, constant, upper = (falls > DROP) & enough
    verdict = np.select(
        [constant & (shape > 1), constant, lower & upper],
        ["rejected: wear-out", "rejected: early failures", "not rejected"],
        "too few to tell",
    )
    chance = _p_value(np.sqrt(2 * falls[1].clip(0)))  # the likelihood-ratio test of shape 1
    return pd.DataFrame({"verdict": verdict, "shape": shape, "scale": scale, "p_value": chance})


def _exposure(spells: Spells, failures: FloatArray, inspected: Mask) -> FloatArray:
    """Return the hours run; a unit found failed counts up to the expected moment of its failure."""
    hours = spells.total(spells.count * spells.hours)
    for kind in np.flatnonzero(inspected):
        one = spells.only(spells.kind == kind)
        mean = fit_exponential(one.hours, one.failed, one.count, one.hours_from).scale
        # With no unit ever seen working there is no estimate, and the middle of the span serves.
        hours[kind] = hours[kind] / 2 if np.isnan(mean) else failures[kind] * mean
    return hours


def _odd_units(log: pd.DataFrame, spells: Spells, growth: FloatArray) -> np.ndarray:
    """Name each kind's unit that has far more failures than its hours explain, or give "".

    Like units share out their kind's failures in proportion to hours^`growth`, so each one's
    number is binomial. The test is at 1 % for all of a kind's units together.
    """
    names = np.full(len(spells.names), "", dtype=object)
    if "unit" not in log or spells.record is spells.kind:
        return names
    rows = np.unique(spells.record, return_index=True)[1]
    kind, units = spells.kind[rows], log["unit"].to_numpy()[rows]
    own = np.bincount(spells.record, spells.count * spells.failed)
    run = np.bincount(spells.record, spells.count * spells.hours)
    weight = (run / np.bincount(kind, run)[kind]) ** growth[kind]
    share, others = weight / np.bincount(kind, weight)[kind], np.bincount(kind, own)[kind] - own
    chance = special.betainc(own, others + 1, share) * np.bincount(kind)[kind]
    single = spells.total(spells.count != 1)[kind] == 0
    odd = np.flatnonzero((chance < 0.01) & (own >= _FEWEST_FOR_A_TREND) & single & (units != ""))
    odd = odd[np.argsort(-chance[odd])]  # the clearest of a kind is written last
    names[kind[odd]] = [str(unit) for unit in units[odd]]
    return names


def _direction(laplace: FloatArray, otherwise: str) -> np.ndarray:
    found = _p_value(laplace) < 0.05
    return np.select(
        [np.isnan(laplace), found & (laplace > 0), found],
        [otherwise, "worsening", "improving"],
        "none",
    )


def log_rates(log: pd.DataFrame) -> pd.DataFrame:
    """Return each kind's failures and hours, its trend, today's rate and a verdict on wear.

    The index is the equipment, in the log's order. The columns are:

    - `failures`, `hours`: the MTBF at a constant rate is their ratio;
    - `laplace`, `p_value`, `trend`: Laplace's test at 5 %, giving worsening, improving or none.
      It is untested where `age` is unknown, or fewer than three failures come before the end;
    - `shape`, `current_mtbf`: the power-law process, and its MTBF at `age`, the oldest unit's;
    - `current_low`, `current_high`: the 95 % interval of that MTBF;
    - `lewis_robinson`, `lewis_robinson_p`: the test that allows for the spells' own scatter;
    - `row_trend`: where the order is unknown, the trend that the rows show if they are in order;
    - `wear`: as `life.exponential_verdict`, but "not rejected", or "not judged: trend";
    - `weibull_shape`, `weibull_scale`, `weibull_p_value`: the law of the spells, and the test of
      a shape of 1, on which that verdict rests;
    - `rate_shape`, `rate_hours`: today's rate per hour has the gamma posterior of this shape,
      over these hours. It is the process's where there is a trend, and otherwise Jeffreys's;
    - `odd_unit`: the unit that fails far more often than the rest of its kind, if one does.

    Examples
    --------
    >>> hours = pd.Series([900, 700, 300, 200, 60, 40, 20, 10])
    >>> log = pd.DataFrame({"equipment": "pump", "hours": hours, "failed": True})
    >>> log_rates(log.assign(age=hours.cumsum())).trend["pump"], log_rates(log).trend["pump"]
    ('worsening', 'untested')
    """
    spells = Spells.of(log)
    failures = spells.total(spells.count * spells.failed)
    inspected = spells.total(spells.failed & (spells.hours_from < spells.hours)) > 0
    ordered = spells.total(np.isnan(spells.age) | (spells.count != 1)) == 0
    dated = spells if ordered.all() else spells.only(ordered[spells.kind])
    with np.errstate(all="ignore"):
        records = Records.of(dated)
        laplace = _laplace(dated, records)
        process = _power_law(dated, records)
        robust = laplace / _scatter(dated)
        in_rows = _trend_in_rows(spells.only((~ordered & ~inspected)[spells.kind]))
        wear = _wear(spells, inspected)
    process.loc[np.isnan(laplace)] = np.nan
    hours, changing = _exposure(spells, failures, inspected), _p_value(laplace) < 0.05
    fitted = changing & process["shape"].notna()
    with np.errstate(all="ignore"):
        odd = _odd_units(log, spells, np.where(fitted, process["shape"], 1))
    low, high = special.gammaincinv(process["rate_shape"].to_numpy(), [[0.025], [0.975]])
    rates = pd.DataFrame(
        {
            "failures": failures.round().astype(np.int64),
            "hours": hours,
            "laplace": laplace,
            "p_value": _p_value(laplace),
            "trend": _direction(laplace, "untested"),
            "shape": process["shape"],
            "current_mtbf": process["current_mtbf"],
            "current_low": process["rate_hours"] / high,
            "current_high": process["rate_hours"] / low,
            "age": process["age"],
            "lewis_robinson": robust,
            "lewis_robinson_p": _p_value(robust),
            "row_trend": _direction(in_rows, ""),
            "wear": np.where(changing, "not judged: trend", wear["verdict"]),
            "weibull_shape": wear["shape"],
            "weibull_scale": wear["scale"],
            "weibull_p_value": wear["p_value"],
            "rate_shape": process["rate_shape"].where(fitted, failures + 0.5),
            "rate_hours": process["rate_hours"].where(fitted, hours),
            "odd_unit": odd,
        }
    )
    return rates.set_axis(spells.names)
