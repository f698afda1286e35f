"""What a failure log leaves in doubt, and the answer under the other assumption."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from navrel.models._bridge import Functions, Kinds
from navrel.models._logged import STATED, mtbf_at_age, mtbf_if_trend_continues
from navrel.models._stand_ins import name_key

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
    log : DataFrame or None
        The failure log that was given to `with_log`.
    hours : float
        The length of the voyage, in hours.
    common_cause : float, optional
        The share β of a kind's failure rate that strikes all its units at once, from 0 to 1.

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
