"""What a failure log shows, in words that say no more than its numbers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from navrel.findings.life import WEAR_WORDS, LifeFit
from navrel.models._life_fits import SIGNIFICANCE
from navrel.models._log_statistics import FEWEST_FOR_A_VERDICT, log_statistics
from navrel.models._trend_tests import Trend
from navrel.wording import digits_to_tell_apart, listed, number, plural

_MOST_KINDS = 12
_NOTABLE_RATIO = 1.2  # between the mean lives of the two laws
_TREND_WORDS = {
    Trend.UNTESTED: "untested",
    Trend.NONE: "none",
    Trend.WORSENING: "worsening",
    Trend.IMPROVING: "improving",
}
_ROW_TREND_WORDS = {**_TREND_WORDS, Trend.UNTESTED: ""}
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


def with_verdicts_in_words(statistics: pd.DataFrame) -> pd.DataFrame:
    """Return a table of `log_statistics` with words for each `Trend` and `Wear`."""
    return statistics.assign(
        trend=statistics["trend"].map(_TREND_WORDS).astype(str),
        row_trend=statistics["row_trend"].map(_ROW_TREND_WORDS).astype(str),
        wear=statistics["wear"].map(WEAR_WORDS).astype(str),
    )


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
        - `wear`: as `life.exponential_verdict`, but "not rejected", or "not judged: trend";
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
    return with_verdicts_in_words(log_statistics(log))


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

    Parameters
    ----------
    rates : DataFrame
        The result of `log_rates`.
    exponential : mapping
        The result of `fit_exponential` for each kind, under its name.
    weibull : mapping
        The result of `fit_weibull` for each kind, under its name.

    Returns
    -------
    list of str
        An overview if there are several kinds, and a paragraph for each of the gravest twelve.
    """
    changing = rates["trend"].isin(["worsening", "improving"])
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
