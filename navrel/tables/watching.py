"""What a log's rows leave open: from when to when its units were watched, and how many.

The rows are those of `spells`, sorted by record and by their `clock`.
"""

import datetime as dt

import pandas as pd

from navrel.tables.questions import Answer, Notes
from navrel.tables.status import BOUNDS
from navrel.tables.values import quoted
from navrel.wording import listed, number

_DAY = pd.Timedelta(days=1)


def opens(rows: pd.DataFrame) -> pd.Series:
    """Flag the first row of each record."""
    return rows["record"].diff() != 0


def closes(rows: pd.DataFrame) -> pd.Series:
    """Flag the last row of each record."""
    return rows["record"].diff(-1) != 0


def _some(rows: pd.DataFrame) -> str:
    return listed(rows["equipment"].unique(), 4)


def ask_about_dates_to_come(rows: pd.DataFrame, notes: Notes) -> None:
    """Ask for the end of a log whose running time has not all passed."""
    to_come = rows["date"] > pd.Timestamp.now() + _DAY  # a ship's clock may be a day ahead
    # Beside hours or a counter, the date of a failure gives only its order.
    to_come &= (rows["timed_by"] == "date") | ~rows["failed"]
    if not to_come.any() or isinstance(notes.rules.end, dt.datetime):
        return
    cause = "is still to come; correct it, or delete the row"
    last = rows.loc[~to_come, "date"].max()
    notes.refuse(rows.loc[to_come & pd.isna(last), "row"], "date", cause)
    notes.ask(
        f"The dates of {notes.rows(rows.loc[to_come, 'row'])} are still to come. If they are no "
        "slips but jobs not yet due, up to when is the log complete?",
        Answer(f"its last past date, {last:%Y-%m-%d}", {"end": last}),
        Answer("another day", {"end": last}, own=("end",)),
    )
    notes.stop()


def _calendar_years(first: pd.Timestamp, last: pd.Timestamp) -> dict[str, dt.datetime]:
    today = pd.Timestamp.now().normalize()
    new_year = dt.datetime((last - pd.Timedelta(seconds=1)).year + 1, 1, 1)
    return {"start": dt.datetime(first.year, 1, 1), "end": max(min(new_year, today), last)}


def ask_for_period(rows: pd.DataFrame, notes: Notes) -> None:
    """Ask when dated units were watched, unless their rows or the rules say so."""
    rules = notes.rules
    is_bound = rows["group"].isin(BOUNDS)
    open_ends = {"start": opens(rows) & ~is_bound, "end": closes(rows) & ~is_bound}
    ends = [name for name, flags in open_ends.items() if flags.any() and not getattr(rules, name)]
    if not ends:
        return
    first, last = rows["date"].min(), rows["date"].max()
    years = _calendar_years(first, last)

    def answer(meaning: str, period: dict[str, object], own: tuple[str, ...] = ()) -> Answer:
        return Answer(meaning, {name: period[name] for name in ends}, own)

    answers = [
        answer(
            f"whole calendar years: {years['start']:%Y-%m-%d} to {years['end']:%Y-%m-%d}", {**years}
        ),
        answer(
            f"the log's own dates: {first:%Y-%m-%d} to {last:%Y-%m-%d}",
            {"start": first, "end": last},
        ),
        answer(
            "each unit from its own first row to its last",
            {"start": "first row", "end": "last row"},
        ),
        answer("other dates", {**years}, tuple(ends)),
    ]
    who = "its units"
    if (rows["unit"] == "").all() and rules.units_watched is None:
        who = "the one unit of each kind"
        several = {name: years[name] for name in ends} | {"units_watched": 2}
        answers.append(Answer("there were several of each kind", several, (*ends, "units_watched")))
    notes.ask(f"Over which period does this log watch {who}, day and night?", *answers)


def ask_for_readings(rows: pd.DataFrame, notes: Notes) -> None:
    """Ask from which reading to which the meters were watched, unless their rows say so."""
    rules = notes.rules
    is_alone = opens(rows) & closes(rows) & ~rows["failed"]
    unopened = rows[opens(rows) & ~rows["group"].isin(BOUNDS) & (rows["clock"] > 0) & ~is_alone]
    if (
        len(unopened)
        and not rules.counter_start
        and not (rules.start and rows["date"].notna().all())
    ):
        first = unopened.iloc[0]
        zero = "zero" if unopened["failed"].all() else "always zero"
        notes.ask(
            f"The record of {quoted(first['equipment'])} begins at {number(first['clock'], 7)} h. "
            "Is every failure before that in the log?",
            Answer("yes: it is kept from the meter's zero", {"counter_start": zero}),
            Answer("no: count from each unit's first row", {"counter_start": "first row"}),
        )
    unclosed = rows[closes(rows) & rows["failed"]]
    if len(unclosed) and not rules.counter_end:
        highest = float(rows["clock"].max())
        notes.ask(
            f"The record of {_some(unclosed)} ends in a failure. To which reading is it complete?",
            Answer("each unit's own last row", {"counter_end": "last row"}),
            Answer(
                f"the log's highest, {number(highest, 7)} h: all share one meter",
                {"counter_end": "highest"},
            ),
            Answer("a later reading", {"counter_end": highest}, own=("counter_end",)),
        )


def ask_for_units(rows: pd.DataFrame, notes: Notes) -> None:
    """Ask for the units that never failed, of which a log of named units' events has no row."""
    named = rows[rows["unit"] != ""]
    if (
        notes.rules.units_watched
        or named.empty
        or named.loc[opens(named), "group"].isin(BOUNDS).all()
    ):
        return
    in_all = named["unit"].nunique()
    by_kind = named.groupby("equipment")["unit"].nunique()
    if not named["failed"].all() and (by_kind == in_all).all():
        return  # it lists routine jobs too, and so every unit
    answers = [Answer("no: only those that it names for each kind", {"units_watched": "as logged"})]
    if (by_kind < in_all).any():
        answers.append(
            Answer(f"each of the {in_all} named has every kind", {"units_watched": "every unit"})
        )
    more: dict[str, object] = {"units_watched": in_all + 1}
    if (rows["timed_by"] == "counter").any():
        more["hours_watched"] = float(rows["clock"].max())
    answers.append(Answer("there were more of each kind", more, own=tuple(more)))
    answers.append(Answer("they took each other's place, one at a time", {"columns": {"unit": ""}}))
    notes.ask("Were there units that never failed, and so are not in the log?", *answers)


def ask_about_states(rows: pd.DataFrame, notes: Notes) -> None:
    """Ask whether a state such as "defective", seen again at the next check, is a new failure."""
    again = (rows["group"] == "lasting") & rows["failed"].shift(fill_value=False) & ~opens(rows)
    if again.any() and not notes.rules.failed_again:
        notes.ask(
            f"In {notes.rows(rows.loc[again, 'row'])}, a unit is out of order as in its row "
            "before. Is that a new failure?",
            Answer("no: the same one, seen again", {"failed_again": "same failure"}),
            Answer("yes", {"failed_again": "new failure"}),
        )
