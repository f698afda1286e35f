"""What a failure log shows, in sentences that say no more than its numbers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from navrel.models.life import FEWEST_FOR_A_VERDICT, LifeFit
from navrel.wording import listed, number, plural

_MOST_KINDS = 12
_GRAVEST_FIRST = {
    "worsening": "the trend is worsening for",
    "rejected: wear-out": "a constant rate is rejected (wear-out) for",
    "rejected: early failures": "a constant rate is rejected (early failures) for",
    "improving": "the trend is improving for",
    "not rejected": "a constant rate is not rejected for",
    "too few to tell": "the data are too few to tell whether the rate is constant for",
}
_REJECTIONS = {
    "rejected: wear-out": "the rate rises with age in a spell (wear-out",
    "rejected: early failures": "the rate falls with age in a spell (early failures",
}


def _span(low: float, high: float) -> str:
    return f"{number(low, 3)} to {number(high, 3)}"


def _p(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.2g}"


def _about_trend(row: Any) -> str:
    text = f"{row.Index}: the trend is {row.trend} (Laplace U = {number(row.laplace)}, "
    text += f"{_p(row.p_value)})"
    if np.isfinite(row.current_mtbf):
        text += (
            f", and by the power-law process the MTBF today is {number(row.current_mtbf)} h "
            f"(95 %: {_span(row.current_low, row.current_high)} h), against "
            f"{number(row.hours / row.failures)} h on average"
        )
    text += ". The spells are not alike, so no verdict is drawn from their Weibull shape."
    if row.lewis_robinson_p >= 0.05:
        text += (
            f" The Lewis–Robinson test does not confirm the trend ({_p(row.lewis_robinson_p)}): "
            "widely scattered spells could explain it."
        )
    return text


def _about_shape(row: Any, law: LifeFit) -> str:
    if np.isnan(law.shape):
        return f"the data are too few to tell whether the rate is constant ({law.note})"
    shapes = _span(law.shape_low, law.shape_high)
    if row.wear in _REJECTIONS:
        fitted = f"Weibull shape {number(law.shape, 3)}, 95 %: {shapes}"
        fitted += f"; {law.note}" if law.note else ""
        doubt = ", unless the trend in its rows is real" if row.row_trend else ""
        return f"a constant rate is rejected, as {_REJECTIONS[row.wear]}; {fitted}){doubt}"
    if row.failures < FEWEST_FOR_A_VERDICT or row.weibull_p_value < 0.05:
        return "the failures are too few to tell whether the rate is constant"
    if row.wear == "too few to tell":
        finding = "the data are too few to tell whether the rate is constant, and"
    else:
        finding = "a constant rate is not rejected, but the data"
    return f"{finding} exclude only Weibull shapes outside {shapes}"


def _about_spells(row: Any, mean: LifeFit, law: LifeFit) -> str:
    if row.failures and np.isnan(mean.scale):
        bound = f"its MTBF is below {number(mean.scale_high)} h"
        return f"{row.Index} was never seen working, so rely only on the bound: {bound}."
    if row.failures < 2:
        seen = "one failure" if row.failures else "no failures"
        bound = f"at a constant rate, its MTBF is above {number(mean.scale_low)} h"
        return f"{row.Index} has {seen}, so rely only on the bound: {bound}, with 95 % confidence."
    text = (
        f"{row.Index}: {_about_shape(row, law)}. At a constant rate the MTBF is "
        f"{number(mean.scale)} h (95 %: {_span(mean.scale_low, mean.scale_high)} h)"
    )
    life = law.scale * float(special.gamma(1 + 1 / law.shape))
    if row.failures >= FEWEST_FOR_A_VERDICT and max(life / mean.scale, mean.scale / life) > 1.2:
        text += f"; the fitted Weibull law gives a mean life of {number(life, 3)} h"
    if row.lewis_robinson_p < 0.05:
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
    """Word the results of `log_rates` and the fits: the answer, then each kind, gravest first."""
    changing = rates["trend"].isin(["worsening", "improving"])
    finding = rates["trend"].where(changing, rates["wear"])
    groups = {
        words: rates[finding == key].sort_values("failures", ascending=False, kind="stable")
        for key, words in _GRAVEST_FIRST.items()
        if (finding == key).any()
    }
    sentences = [
        _about_trend(row)
        if changing[row.Index]
        else _about_spells(row, exponential[row.Index], weibull[row.Index])
        for row in pd.concat(groups.values()).head(_MOST_KINDS).itertuples()
    ]
    if len(rates) > 1:
        overview = "; ".join(f"{words} {listed(rows.index, 4)}" for words, rows in groups.items())
        sentences.insert(0, f"From {plural(rates['failures'].sum(), 'failure')}, {overview}.")
    if len(rates) > _MOST_KINDS:
        sentences.append(
            f"The tables give the same for all {len(rates):,} kinds. Among so many, expect some "
            "findings to be false alarms."
        )
    return sentences
