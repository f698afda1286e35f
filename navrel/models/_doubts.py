"""What a failure log leaves in doubt, and the answer under the other assumption."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from navrel.models._bridge import Functions, Kinds, name_key
from navrel.models._checks import FloatArray

_TODAY = (
    "Today's rate is used, for units to be bought too. The chance is {average} at the log's "
    "average rate, and {continued} if the trend goes on through the voyage."
)
_AGES = "The chance is {new} with new units, and {old} with units late in a typical life."
_LOGGED = "At the log's rate the chance is {logged}."
_WORDING = {
    "worsening": "Worsening trend in the log: {names}. " + _TODAY,
    "improving": "Improving trend in the log: {names}. " + _TODAY,
    "trend not used": "The log shows a trend, but the stated MTBF is used: {names}. "
    "At today's rate the chance is {logged}.",
    "unlike units": "One unit fails far more often than the others, but all get one rate: {names}. "
    "Give it a name of its own in the list and the log, and link the rows by backs_up.",
    "order unknown": "If the log's rows are in order of time, they show a trend that the answer "
    "ignores: {names}. A column unit, date or counter gives the order.",
    "wear-out": "The log points to wear-out, so the answer is too optimistic for old units: "
    "{names}. " + _AGES,
    "early failures": "The log points to early failures, so a constant rate is too optimistic "
    "for units while they are new: {names}. " + _AGES,
    "outside the interval": "The stated MTBF lies outside the log's 95 % interval: {names}. "
    + _LOGGED,
    "no failures": "No failures in the log, so half a failure is assumed: {names}. "
    "At the MTBF's 95 % lower bound the chance is {bound}.",
    "one failure": "Only one failure in the log, so the MTBF is rough: {names}. "
    "At the low end of its 95 % interval the chance is {bound}.",
    "not listed": "In the log but not in the equipment list, so not used: {names}.",
}


def _mtbf_ahead(shape: pd.Series, scale: pd.Series, age: pd.Series, hours: float) -> FloatArray:
    """Return the constant MTBF that matches (t/scale)^shape failures from `age` over `hours`."""
    span = max(hours, 1e-9)
    with np.errstate(all="ignore"):
        share = -np.expm1(-shape * np.log1p(span / age))
        return np.clip(np.asarray(span / (share * ((age + span) / scale) ** shape)), 1e-200, 1e200)


class Doubt(NamedTuple):
    """One `matter` that a log raises, the equipment concerned, and the reliability otherwise."""

    matter: str
    names: list[str]
    chances: dict[str, float]

    @property
    def wording(self) -> str:
        """The warning, with places for the `names` and for each of the `chances`."""
        return _WORDING[self.matter]


def doubts(
    equipment: pd.DataFrame, log: pd.DataFrame | None, hours: float, *, common_cause: float = 0.0
) -> list[Doubt]:
    """Return what the log leaves in doubt, each with the reliability under other assumptions.

    `equipment` comes from `with_log`. The matters, gravest first, and their chances are:

    - "worsening", "improving": at the log's `average` rate, and with the trend `continued`;
    - "trend not used", "outside the interval": with the `logged` MTBF in place of the stated;
    - "wear-out", "early failures": with `new` units, and `old` ones at the Weibull scale's age;
    - "no failures", "one failure": with the MTBF at the low end of its interval, its `bound`;
    - "unlike units", "order unknown" (rows that look like a trend) and "not listed": none.
    """
    if log is None:
        return []
    rows, kinds, served = equipment, Kinds.of(equipment, common_cause), Functions(equipment)
    mtbf, stated = rows["mtbf_hours"], rows["source"] == "stated"
    trend = rows["trend"].isin(["worsening", "improving"])
    outside = (mtbf < rows["log_low"]) | (mtbf > rows["log_high"])
    with np.errstate(all="ignore"):
        onset = rows["age"] * (rows["shape"] * mtbf / rows["age"]) ** (1 / rows["shape"])
    changing = {
        "average": rows["log_average"],
        "continued": _mtbf_ahead(rows["shape"], onset, rows["age"], hours),
    }
    life = rows["weibull_scale"] * mtbf / rows["log_mtbf"]  # a stated MTBF takes the log's shape
    ageing = {
        "new": _mtbf_ahead(rows["weibull_shape"], life, 0 * life, hours),
        "old": _mtbf_ahead(rows["weibull_shape"], life, life, hours),
    }
    matters = {
        "worsening": (~stated & (rows["trend"] == "worsening"), changing),
        "improving": (~stated & (rows["trend"] == "improving"), changing),
        "trend not used": (stated & trend, {"logged": rows["log_mtbf"]}),
        "unlike units": (rows["odd_unit"] != "", {}),
        "order unknown": (rows["row_trend"] != "", {}),
        "wear-out": (rows["wear"] == "rejected: wear-out", ageing),
        "early failures": (rows["wear"] == "rejected: early failures", ageing),
        "outside the interval": (stated & ~trend & outside, {"logged": rows["log_mtbf"]}),
        "no failures": (~stated & (rows["failures"] == 0), {"bound": rows["log_low"]}),
        "one failure": (~stated & (rows["failures"] == 1), {"bound": rows["log_low"]}),
    }
    found = []
    for matter, (concerned, others) in matters.items():
        if concerned.any():
            chances = {}
            for name, other in others.items():
                changed = replace(kinds, mtbf=np.where(concerned, other, mtbf))
                chances[name] = float(served.reliability(changed.chances(hours)))
            found.append(Doubt(matter, list(rows["equipment"][concerned]), chances))
    listed = set(rows["equipment"].map(name_key))
    strangers = [name for name in log["equipment"].unique() if name_key(name) not in listed]
    return [*found, Doubt("not listed", strangers, {})] if strangers else found
