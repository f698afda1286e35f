"""What a failure log says of each kind: its rate, a trend over the years, and wear in a spell.

Each test gives a value for every kind at once, and NaN for a kind with too few failures.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from navrel.models.checks import FloatArray, Mask
from navrel.models.life import DROP, SIGNIFICANCE, LifeFit, exponential_of, weibull_of
from navrel.models.lives import Lives, WeibullLikelihood, sort_lives
from navrel.models.spells import Records, ShapeProfile, Spells, Times
from navrel.wording import digits_to_tell_apart, listed, number, plural

__all__ = ["log_findings", "log_rates"]

_FEWEST_FOR_A_TREND = 3  # from three on, a sum of uniform times is normal enough for a 5 % test
_STRIKING = 0.01  # the level of the test on rows that may not be in order of time
_NO_SCATTER = 1e-9  # less is rounding error
CHANGING = ["worsening", "improving"]
FEWEST_FOR_A_VERDICT = 5
# A log must exclude these two shapes before it says much for a constant rate.
_LOW_SHAPE = 0.5
_HIGH_SHAPE = 2.0
_TESTED_SHAPES = (_LOW_SHAPE, 1.0, _HIGH_SHAPE)
_FEWEST_FOR_AN_ODD_UNIT = 3
_ODD_UNIT_SIGNIFICANCE = 0.01
_MOST_KINDS = 12
_NOTABLE_RATIO = 1.2  # between the mean lives of the two laws
_GRAVEST_FIRST = {
    "worsening": "the trend is worsening for",
    "rejected: wear-out": "a constant rate is rejected (wear-out) for",
    "rejected: early failures": "a constant rate is rejected (early failures) for",
    "improving": "the trend is improving for",
    "not rejected": "a constant rate is not rejected for",
    "too few to tell": "the data are too few to tell whether the rate is constant for",
}
_REJECTIONS = {
    "rejected: wear-out": "the rate rises with age in a spell (wear-out; {fitted})",
    "rejected: early failures": "the rate falls with age in a spell (early failures; {fitted})",
}


def p_value(statistic: FloatArray) -> FloatArray:
    """Return the two-sided p-value of a standard normal statistic."""
    return 2 * special.ndtr(-np.abs(statistic))


def direction(statistic: FloatArray, untested: str = "untested") -> NDArray[np.str_]:
    """Return the trend that each value of Laplace's U shows."""
    significant = p_value(statistic) < SIGNIFICANCE
    cases = [np.isnan(statistic), significant & (statistic > 0), significant]
    return np.select(cases, [untested, *CHANGING], "none")


def laplace(spells: Spells, records: Records) -> FloatArray:
    """Return U = Σ(t − T/2) / √(Σ T²/12), over failures at ages t in records of length T.

    A failure that ends its record is not free to fall anywhere in it, and is left out.
    """
    end = records.end[spells.record]
    counted = spells.failed & (end > 0)

    def total(of_every: FloatArray | float, of_last: FloatArray | float) -> FloatArray:
        """Sum a term over every failure, less its value at those that end their records."""
        left_out = np.bincount(records.kind, records.ends_in_failure * of_last, len(spells.names))
        return spells.total(counted * of_every) - left_out

    lateness = total(spells.age - end / 2, records.end / 2)
    variance = total(end**2, records.end**2) / 12
    free_failures = total(1.0, 1.0)
    return np.where(free_failures >= _FEWEST_FOR_A_TREND, lateness / np.sqrt(variance), np.nan)


def lewis_robinson(spells: Spells, statistic: FloatArray) -> FloatArray:
    """Return Laplace's U over the coefficient of variation of the spells that ended in failure."""
    failures = spells.total(spells.failed)
    mean = spells.total(spells.failed * spells.hours) / failures
    squares = spells.total(spells.failed * (spells.hours - mean[spells.kind]) ** 2)
    scatter = np.sqrt(squares / (failures - 1)) / mean
    return np.where(scatter > _NO_SCATTER, statistic / scatter, np.nan)


def power_law(spells: Spells, records: Records) -> pd.DataFrame:
    """Fit one process, with (t/θ)^β failures by age t, to all the units of a kind."""
    kinds = len(spells.names)
    watched = records.end > 0
    periods = Times(records.kind[watched], records.end[watched], np.ones(watched.sum()))
    failed = spells.only(spells.failed)
    profile = ShapeProfile(kinds, failed.times(failed.age), periods)
    failures = profile.failures
    shape = profile.best()
    moments = profile.moments(shape)
    mtbf = profile.longest * moments.total / (failures * shape)

    # Today's rate is the estimate times two independent gamma factors, one for the shape and one
    # for the level; for one unit that is exact. A gamma law with their two moments stands in.
    information = failures * (1 + shape**2 * moments.variance) / (1 - shape * moments.mean) ** 2
    units = np.bincount(periods.kind, minlength=kinds)
    share_ending_failed = np.bincount(records.kind, records.ends_in_failure, kinds) / units
    for_shape = information * (1 - share_ending_failed / failures)
    for_level = failures + (1 - share_ending_failed) / 2
    for_both = for_shape * for_level / (for_shape + for_level + 1)
    return pd.DataFrame(
        {
            "shape": shape,
            "current_mtbf": mtbf,
            "age": profile.longest,
            "rate_shape": for_both,
            "rate_hours": for_both * mtbf * (information / for_shape) * (failures / for_level),
        }
    )


def _steps_in_length(spells: Spells) -> FloatArray:
    """Return how much longer each spell is than the one before; NaN for the first of a kind."""
    starts_kind = np.diff(spells.kind, prepend=-1) != 0
    return np.where(starts_kind, np.nan, np.diff(spells.hours, prepend=0))


def laplace_in_row_order(spells: Spells) -> FloatArray:
    """Return Laplace's U with the failures in the order of their rows, where that is striking."""
    failures = spells.only(spells.failed & (spells.hours > 0))
    failures = failures.only(np.argsort(failures.kind, kind="stable"))
    # Equal neighbours are one row with a count, not evidence of order.
    failures = failures.only(_steps_in_length(failures) != 0)
    steps = _steps_in_length(failures)
    sorted_by_length = (failures.total(steps > 0) == 0) | (failures.total(steps < 0) == 0)

    age = pd.Series(failures.hours).groupby(failures.kind).cumsum().to_numpy()
    as_one_unit = replace(failures, record=failures.kind, age=age)
    statistic = laplace(as_one_unit, Records.of(as_one_unit))
    striking = p_value(statistic) < _STRIKING
    confirmed = p_value(lewis_robinson(as_one_unit, statistic)) < SIGNIFICANCE
    return np.where(striking & confirmed & ~sorted_by_length, statistic, np.nan)


def _lives(spells: Spells, kind: np.intp) -> Lives:
    own = spells.only(spells.kind == kind)
    return sort_lives(own.hours, own.failed, own.count, own.hours_from)


def _falls(lives: Lives, fit: LifeFit) -> list[float]:
    """Return how far the profile likelihood lies below its peak at each tested shape."""
    likelihood = WeibullLikelihood(lives)
    heights = [likelihood(shape, likelihood.best_level(shape)) for shape in _TESTED_SHAPES]
    return [fit.log_likelihood - height for height in heights]


def _wear(spells: Spells, inspected: Mask) -> pd.DataFrame:
    """Judge a constant rate by which Weibull shapes the 95 % interval excludes."""
    timed = spells.of_kinds(~inspected)
    failed = timed.only(timed.failed)
    profile = ShapeProfile(len(spells.names), failed.times(failed.hours), timed.times(timed.hours))
    shape = np.where(profile.failures < 2, np.nan, profile.best())
    scale = profile.longest * (profile.moments(shape).total / profile.failures) ** (1 / shape)
    heights = [profile.log_likelihood(tested) for tested in _TESTED_SHAPES]
    falls = profile.log_likelihood(shape) - heights

    # Failures found at inspections have another likelihood, so those kinds are fitted one by one.
    for kind in np.flatnonzero(inspected):
        lives = _lives(spells, kind)
        fit = weibull_of(lives)
        shape[kind] = fit.shape
        scale[kind] = fit.scale
        if np.isfinite(fit.shape):
            falls[:, kind] = _falls(lives, fit)

    fitted_failures = spells.total(spells.count * spells.failed * (spells.hours > 0))
    excluded = (falls > DROP) & (fitted_failures >= FEWEST_FOR_A_VERDICT)
    low_excluded, one_excluded, high_excluded = excluded
    verdict = np.select(
        [one_excluded & (shape > 1), one_excluded, low_excluded & high_excluded],
        ["rejected: wear-out", "rejected: early failures", "not rejected"],
        "too few to tell",
    )
    _, fall_at_one, _ = falls
    chance = p_value(np.sqrt(2 * fall_at_one.clip(0)))  # the likelihood-ratio test
    return pd.DataFrame({"verdict": verdict, "shape": shape, "scale": scale, "p_value": chance})


def _exposure(spells: Spells, failures: FloatArray, inspected: Mask) -> FloatArray:
    """Return the hours run; a unit found failed counts up to the expected moment of its failure."""
    hours = spells.total(spells.count * spells.hours)
    for kind in np.flatnonzero(inspected):
        mean_life = exponential_of(_lives(spells, kind)).scale
        if np.isnan(mean_life):
            hours[kind] /= 2  # no unit was ever seen working, so the middle of the span serves
        else:
            hours[kind] = failures[kind] * mean_life
    return hours


def _odd_units(log: pd.DataFrame, spells: Spells, growth: FloatArray) -> NDArray[np.object_]:
    """Name each kind's unit that has far more failures than its hours explain, or give "".

    Like units share out their kind's failures in proportion to hours^`growth`, so each one's
    number is binomial. The test is at 1 % for all of a kind's units together.
    """
    odd_names = np.full(len(spells.names), "", dtype=object)
    if "unit" not in log:
        return odd_names
    _, first_rows = np.unique(spells.record, return_index=True)
    kind = spells.kind[first_rows]
    unit_names = log["unit"].to_numpy()[first_rows]

    def kind_total(of_units: FloatArray) -> FloatArray:
        return np.bincount(kind, of_units)[kind].astype(float)

    failures = np.bincount(spells.record, spells.count * spells.failed).astype(float)
    hours = np.bincount(spells.record, spells.count * spells.hours).astype(float)
    weight = (hours / kind_total(hours)) ** growth[kind]
    share = weight / kind_total(weight)
    other_failures = kind_total(failures) - failures
    chance_of_so_many = special.betainc(failures, other_failures + 1, share)
    chance_for_any_unit = chance_of_so_many * np.bincount(kind)[kind]

    one_unit_a_row = spells.total(spells.count != 1)[kind] == 0
    testable = one_unit_a_row & (unit_names != "") & (failures >= _FEWEST_FOR_AN_ODD_UNIT)
    odd = np.flatnonzero(testable & (chance_for_any_unit < _ODD_UNIT_SIGNIFICANCE))
    clearest_last = odd[np.argsort(-chance_for_any_unit[odd])]
    for unit in clearest_last:
        odd_names[kind[unit]] = str(unit_names[unit])
    return odd_names


def log_rates(log: pd.DataFrame) -> pd.DataFrame:
    r"""Return each kind's failures and hours, its trend, today's rate and a verdict on wear.

    Laplace's test sums over the failures, at ages t in records of length T. The power-law process
    expects N(t) failures of a unit by age t:

    .. math:: U = \frac{\sum (t - T/2)}{\sqrt{\sum T^2/12}}, \qquad N(t) = (t/\theta)^\beta

    Parameters
    ----------
    log : DataFrame
        A row for each spell, with `equipment`, `hours` and `failed`, and perhaps `count`,
        `hours_from`, `unit` and `age`, as `Study.read` gives them. Times are in hours.

    Returns
    -------
    DataFrame
        A row for each kind of equipment, in the log's order. Times are in hours.

        - `failures`, `hours`: the MTBF at a constant rate is their ratio;
        - `laplace`, `p_value`, `trend`: Laplace's test at 5 %, giving worsening, improving or none.
          It is untested where `age` is unknown, or fewer than three failures come before the end;
        - `shape`, `current_mtbf`: the power-law process, and its MTBF at `age`, the oldest unit's;
        - `current_low`, `current_high`: the 95 % interval of that MTBF;
        - `lewis_robinson`, `lewis_robinson_p`: the test that allows for the spells' own scatter;
        - `row_trend`: where the order is unknown, the trend that the rows show if in order;
        - `wear`: "rejected: wear-out" or "rejected: early failures" if the Weibull shape's interval
          excludes 1, "not rejected" if it lies within 0.5 to 2, "not judged: trend", and otherwise
          or with fewer than five failures "too few to tell";
        - `weibull_shape`, `weibull_scale`, `weibull_p_value`: the law of the spells, and the test
          of a shape of 1, on which that verdict rests;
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
    dated = spells.of_kinds(ordered)
    undated = spells.of_kinds(~ordered & ~inspected)
    hours = _exposure(spells, failures, inspected)

    with np.errstate(all="ignore"):
        records = Records.of(dated)
        u = laplace(dated, records)
        scaled_u = lewis_robinson(dated, u)
        laplace_in_rows = laplace_in_row_order(undated)
        trend = direction(u)
        changing = np.isin(trend, CHANGING)

        process = power_law(dated, records)
        process.loc[np.isnan(u)] = np.nan
        follows_process = changing & process["shape"].notna()
        wear = _wear(spells, inspected)
        odd_units = _odd_units(log, spells, growth=np.where(follows_process, process["shape"], 1))

    low, high = special.gammaincinv(process["rate_shape"].to_numpy(), [[0.025], [0.975]])
    jeffreys_shape = failures + 0.5
    columns = {
        "failures": failures.round().astype(np.int64),
        "hours": hours,
        "laplace": u,
        "p_value": p_value(u),
        "trend": trend,
        "shape": process["shape"],
        "current_mtbf": process["current_mtbf"],
        "current_low": process["rate_hours"] / high,
        "current_high": process["rate_hours"] / low,
        "age": process["age"],
        "lewis_robinson": scaled_u,
        "lewis_robinson_p": p_value(scaled_u),
        "row_trend": direction(laplace_in_rows, untested=""),
        "wear": np.where(changing, "not judged: trend", wear["verdict"]),
        "weibull_shape": wear["shape"],
        "weibull_scale": wear["scale"],
        "weibull_p_value": wear["p_value"],
        "rate_shape": process["rate_shape"].where(follows_process, jeffreys_shape),
        "rate_hours": process["rate_hours"].where(follows_process, hours),
        "odd_unit": odd_units,
    }
    return pd.DataFrame(columns).set_axis(spells.names)


def _span(low: float, high: float) -> str:
    digits = digits_to_tell_apart(low, high)
    return f"{number(low, digits)} to {number(high, digits)}"


def _p(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.2g}"


def _about_trend(row: Any) -> str:
    test = f"Laplace U = {number(row.laplace)}, {_p(row.p_value)}"
    text = f"{row.Index}: the trend is {row.trend} ({test})"
    if np.isfinite(row.current_mtbf):
        text += (
            f", and by the power-law process the MTBF today is {number(row.current_mtbf)} h "
            f"(95 %: {_span(row.current_low, row.current_high)} h), against "
            f"{number(row.hours / row.failures)} h on average"
        )
    text += ". The spells are not alike, so no verdict is drawn from their Weibull shape."
    if row.lewis_robinson_p >= SIGNIFICANCE:
        text += (
            f" The Lewis–Robinson test does not confirm the trend ({_p(row.lewis_robinson_p)}): "
            "widely scattered spells could explain it."
        )
    return text


def _about_rejection(row: Any, weibull: LifeFit) -> str:
    shapes = _span(weibull.shape_low, weibull.shape_high)
    fitted = f"Weibull shape {number(weibull.shape, 3)}, 95 %: {shapes}"
    if weibull.note:
        fitted += f"; {weibull.note}"
    text = "a constant rate is rejected, as " + _REJECTIONS[row.wear].format(fitted=fitted)
    if row.row_trend:
        text += ", unless the trend in its rows is real"
    return text


def _about_shape(row: Any, weibull: LifeFit) -> str:
    if np.isnan(weibull.shape):
        return f"the data are too few to tell whether the rate is constant ({weibull.note})"
    if row.wear in _REJECTIONS:
        return _about_rejection(row, weibull)
    if row.failures < FEWEST_FOR_A_VERDICT or row.weibull_p_value < SIGNIFICANCE:
        return "the failures are too few to tell whether the rate is constant"
    excluded = f"exclude only Weibull shapes outside {_span(weibull.shape_low, weibull.shape_high)}"
    if row.wear == "too few to tell":
        return f"the data are too few to tell whether the rate is constant, and {excluded}"
    return f"a constant rate is not rejected, but the data {excluded}"


def _about_spells(row: Any, exponential: LifeFit, weibull: LifeFit) -> str:
    mtbf = exponential.scale
    if row.failures and np.isnan(mtbf):
        bound = f"its MTBF is below {number(exponential.scale_high)} h"
        return f"{row.Index} was never seen working, so rely only on the bound: {bound}."
    if row.failures < 2:
        seen = "one failure" if row.failures else "no failures"
        bound = f"at a constant rate, its MTBF is above {number(exponential.scale_low)} h"
        return f"{row.Index} has {seen}, so rely only on the bound: {bound}, with 95 % confidence."

    text = (
        f"{row.Index}: {_about_shape(row, weibull)}. At a constant rate the MTBF is "
        f"{number(mtbf)} h (95 %: {_span(exponential.scale_low, exponential.scale_high)} h)"
    )
    life = weibull.scale * float(special.gamma(1 + 1 / weibull.shape))
    if row.failures >= FEWEST_FOR_A_VERDICT and max(life / mtbf, mtbf / life) > _NOTABLE_RATIO:
        text += f"; the fitted Weibull law gives a mean life of {number(life, 3)} h"
    if row.lewis_robinson_p < SIGNIFICANCE:
        text += (
            ". Laplace's test finds no trend, but the Lewis–Robinson test does "
            f"({_p(row.lewis_robinson_p)}), so the spells may not be alike"
        )
    elif row.trend == "none":
        text += f". No trend is found (Laplace U = {number(row.laplace, 3)}, {_p(row.p_value)})"
    return f"{text}."


def log_findings(
    rates: pd.DataFrame, exponential: Mapping[str, LifeFit], weibull: Mapping[str, LifeFit]
) -> list[str]:
    """Word the results of `log_rates` and the fits: the answer, then each kind, gravest first.

    Returns
    -------
    list of str
        An overview if there are several kinds, and a paragraph for each of the gravest twelve.
    """
    changing = rates["trend"].isin(CHANGING)
    finding = rates["trend"].where(changing, rates["wear"])
    groups = {}
    for key, opening in _GRAVEST_FIRST.items():
        kinds = rates[finding == key]
        if len(kinds):
            groups[opening] = kinds.sort_values("failures", ascending=False, kind="stable")

    sentences = []
    if len(rates) > 1:
        clauses = [f"{opening} {listed(kinds.index, 4)}" for opening, kinds in groups.items()]
        failures = plural(rates["failures"].sum(), "failure")
        sentences.append(f"From {failures}, {'; '.join(clauses)}.")
    for row in pd.concat(groups.values()).head(_MOST_KINDS).itertuples():
        if changing[row.Index]:
            sentences.append(_about_trend(row))
        else:
            sentences.append(_about_spells(row, exponential[row.Index], weibull[row.Index]))
    if len(rates) > _MOST_KINDS:
        sentences.append(
            f"The tables give the same for all {len(rates):,} kinds. Among so many, expect some "
            "findings to be false alarms."
        )
    return sentences
