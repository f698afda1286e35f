"""Failures that share a date, which places each of them only somewhere within its day.

A spell of 0 hours has no place in a Weibull fit, and leaving out the shortest spells passes for
wear. So such a log gets back the short spells and the scatter that rounding to days has taken
from it. Each record keeps its length, and so the MTBF stays as it is.
"""

import numpy as np
import pandas as pd

from navrel.tables.kinds.records import count_in, in_any, kinds_of, opens, places, steps
from navrel.tables.notes import Notes
from navrel.wording import plural

_HOURS_IN_A_DAY = 24
_PARTS_OF_AN_HOUR = 256  # such fractions add up exactly
_DAYS_IN_SHORTEST_MONTH = 28
_DATES_FOR_A_PATTERN = 6  # as that all are Mondays, or the first of a month
# Wear cannot show where more than this share of the failures, and this many, follow at once.
_MOST_TIED = 0.4
_FEWEST_CROWDED = 5
# Two unknown times of day add a variance of 1/6 day² to a spell. So do shifts of ± this in turn.
_SHIFT = np.sqrt(1 / 6) / 2


def _date_step(dates: pd.Series) -> float:
    """Return the hours within which these dates place an event: 0 if they give the time of day."""
    if (dates != dates.dt.normalize()).any():
        return 0
    days = (dates - dates.min()).dt.days.unique()
    if len(days) < _DATES_FOR_A_PATTERN:
        return _HOURS_IN_A_DAY
    if dates.dt.day.nunique() == 1:
        return _HOURS_IN_A_DAY * _DAYS_IN_SHORTEST_MONTH
    return _HOURS_IN_A_DAY * int(np.gcd.reduce(days))


def _gaps_within_a_date(events: pd.DataFrame, on_first_date: pd.Series) -> pd.Series:
    """Return how far each event moves from the others of its date, in days.

    Between k events at random in a day, the logarithm of a gap averages −(1 + 1/2 + … + 1/k), and
    the logarithm is what a Weibull fit weighs.
    """
    same_date = events.groupby(["record", "clock"])["clock"]
    size = same_date.transform("size")
    harmonic = np.cumsum(1 / np.arange(1, size.max() + 1))
    # A record's first events move on from its start, and any others back from the last of them.
    gaps = same_date.cumcount().where(on_first_date, -same_date.cumcount(ascending=False))
    return gaps * np.exp(-harmonic[size - 1])


def _report(events: pd.DataFrame, tied: pd.Series, step: float, notes: Notes) -> None:
    notes.note(
        f"a date places a failure only within {plural(step / _HOURS_IN_A_DAY, 'day')}, and some "
        f"events share theirs ({places(events[tied], notes)}). So the failures of "
        f"{kinds_of(events[tied])} are spread within that time, which leaves the MTBF as it is."
    )
    ties = count_in(tied, events["kind"])
    crowded = (ties >= _FEWEST_CROWDED) & (
        ties > _MOST_TIED * count_in(events["failed"], events["kind"])
    )
    if crowded.any():
        notes.warn(
            f"so many failures of {kinds_of(events[crowded])} share their dates that the Weibull "
            "shape cannot be trusted, though the MTBF can. Add the times of day, or name the units."
        )


def parted_clock(rows: pd.DataFrame, notes: Notes) -> pd.Series:
    """Return the `clock` of sorted, dated rows, with no two failures of a unit at one moment."""
    events = rows[rows["failed"] | opens(rows)]
    tied = steps(events, "clock") == 0
    if not tied.any():
        return rows["clock"]
    step = _date_step(rows.loc[rows["failed"], "date"])
    if step == 0:
        return rows["clock"]
    _report(events, tied, step, notes)
    events = events[in_any(tied, events["kind"])]
    clock = events["clock"]
    first = rows.groupby("record")["clock"].transform("min").loc[events.index]
    last = rows.groupby("record")["clock"].transform("max").loc[events.index]
    date_number = clock.groupby(events["record"]).rank(method="dense")
    shift = (_SHIFT * (-1) ** date_number).where((clock > first) & (clock < last), 0)
    moved = clock + step * (shift + _gaps_within_a_date(events, on_first_date=clock == first))
    moved = (moved * _PARTS_OF_AN_HOUR).round() / _PARTS_OF_AN_HOUR
    return moved.clip(first, last).reindex(rows.index).fillna(rows["clock"])
