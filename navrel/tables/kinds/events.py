"""Events on a clock, an hour counter or the calendar, as the spells between them.

Here the column `clock` holds whichever of the two times a row, in hours.
"""

import pandas as pd

from navrel.tables.kinds.records import (
    closes,
    closing_rows,
    count_in,
    in_all,
    in_any,
    kinds_of,
    mtbf_of_each,
    opening_rows,
    opens,
    places,
    refuse_first,
    steps,
)
from navrel.tables.notes import Notes
from navrel.wording import number, plural

_DIGITS = 8  # of an hour: equal spells stay equal, whatever the subtraction's last bits
_REPLACED_WITHIN = 31 * 24  # hours from a unit's last failure to its successor's first row

# A first spell is suspect if one so long is unlikely, and it leaves less than this of its record.
_UNLIKELY = 0.01
_USUAL_SHARE_AFTER_FIRST_SPELL = 0.75


def from_counter(rows: pd.DataFrame, notes: Notes, column: str) -> pd.DataFrame:
    """Return the spells of rows whose `column` holds the readings of an hour meter."""
    rows = rows.assign(clock=rows[column])
    _refuse_unclear_units(rows, notes, "counter")
    _check_counter_rises(rows, notes, column)
    rows = _in_order(rows)
    opening = opening_rows(rows)
    spells = _spells_between(rows, notes, opening)
    notes.note(
        f"the spells are the steps of the counter, in {plural(opens(rows).sum(), 'record')} with "
        f"{plural(opening.sum(), 'opening row')} and "
        f"{plural(closing_rows(rows).sum(), 'closing row')}. Without such rows, a "
        "record runs from 0 to its last failure."
    )
    _doubt_the_start(spells, notes)
    return spells


def from_dates(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the spells of rows that have only dates. A record starts at its first date."""
    cause = "needs hours or a counter beside it, not a date"
    refuse_first(notes, rows["hours_from"].notna(), "hours_from", cause)
    _refuse_unclear_units(rows, notes, "calendar")
    rows = _in_order(rows.assign(clock=rows["calendar"]))
    spells = _spells_between(rows, notes, opening=opens(rows))
    spells = spells[in_any(spells["hours"] > 0, spells["record"])]
    notes.note(f"time is taken from the dates, as if {kinds_of(rows)} ran day and night.")
    _warn_of_uncounted_time(rows, notes, timed=rows["record"].isin(spells["record"]))
    return spells


def _refuse_unclear_units(rows: pd.DataFrame, notes: Notes, clock_name: str) -> None:
    cause = (
        f"a row timed by the {clock_name} is one event of one unit; give each unit its own rows, "
        "or give the spells' lengths as hours"
    )
    refuse_first(notes, rows["count"] > 1, "count", cause)
    named = rows["unit"] != ""
    cause = "the cell is empty, although other rows of this equipment name their unit"
    refuse_first(notes, ~named & in_any(named, rows["kind"]), "unit", cause)


def _check_counter_rises(rows: pd.DataFrame, notes: Notes, column: str) -> None:
    """Say what sorting by the readings would hide: a counter that goes back."""
    advice = "if a meter was replaced, or there are several units, name each in a column unit"
    dated = in_all(rows["calendar"].notna(), rows["record"])
    by_date = rows[dated].sort_values(["record", "calendar", "clock"])
    cause = f"the reading is below that of an earlier date; correct it or, {advice}"
    refuse_first(notes, steps(by_date, "clock") < 0, column, cause)

    by_row = rows[~dated].sort_values("record", kind="stable")
    step = steps(by_row, "clock")
    falls = (step < 0) & in_any(step > 0, by_row["record"])  # with no rise, it is newest first
    if falls.any():
        notes.warn(
            f"the counter falls in {places(by_row[falls])}. The rows are taken in the order "
            f"of their readings, which is right only for one meter; {advice}."
        )


def _in_order(rows: pd.DataFrame) -> pd.DataFrame:
    """Sort each record by its clock."""
    # At one reading an opening row comes before the failures, and a closing row after them.
    at_last_reading = rows["clock"] == rows.groupby("record")["clock"].transform("max")
    comes_later = rows["failed"].mask(at_last_reading, ~rows["failed"])
    return rows.assign(comes_later=comes_later).sort_values(["record", "clock", "comes_later"])


def _spells_between(rows: pd.DataFrame, notes: Notes, opening: pd.Series) -> pd.DataFrame:
    """Return the spells between sorted events. A record with no `opening` row starts at 0."""
    mere_readings = ~rows["failed"] & ~opening & ~closes(rows)
    if mere_readings.any():
        notes.note(
            f"a unit is taken to run on through {places(rows[mere_readings])}, with failed = no in "
            "the middle of its record: only a failure starts a new spell."
        )
    start = rows["clock"].where(opening, 0).groupby(rows["record"]).transform("first")
    rows = rows.assign(age=rows["clock"] - start, opened=in_any(opening, rows["record"]))
    spells = rows[~opening & ~mere_readings]
    hours = steps(spells, "age").fillna(spells["age"]).round(_DIGITS)
    # The last sound inspection is on the counter too, and is moved to the spell's own time.
    hours_from = (spells["hours_from"] - spells["clock"] + hours).round(_DIGITS)
    refuse_first(notes, hours_from < 0, "hours_from", "is before the unit's previous event")
    return spells.assign(hours=hours, hours_from=hours_from)


def _doubt_the_start(spells: pd.DataFrame, notes: Notes) -> None:
    """Warn of a first spell so long that the log may have begun later than the meter."""
    from_zero = opens(spells) & ~spells["opened"]
    record_length = spells.groupby("record")["age"].transform("max")
    share_after = 1 - spells["hours"] / record_length
    other_failures = (count_in(spells["failed"], spells["record"]) - 1).clip(lower=0)
    # At a steady rate, this is the chance that all the other failures fall in that share.
    chance = share_after**other_failures
    too_long = (chance < _UNLIKELY) & (share_after < _USUAL_SHARE_AFTER_FIRST_SPELL)
    doubtful = spells[from_zero & too_long]
    if doubtful.empty:
        return
    later_spells = spells[spells["kind"].isin(doubtful["kind"]) & ~from_zero]
    notes.warn(
        f"the record of {kinds_of(doubtful)} is taken to start at 0, with a long first spell "
        f"({number(doubtful['hours'].iloc[0])} h in row {doubtful.index[0]}). If the log was "
        "begun later, add an opening row with that reading and failed = no: the long spell "
        "can pass for a worsening trend. From the first failures on, the MTBF is "
        f"{mtbf_of_each(later_spells)}."
    )


def _warn_of_uncounted_time(rows: pd.DataFrame, notes: Notes, timed: pd.Series) -> None:
    """Say what dates leave out. `timed` flags the records that have any running time."""
    untimed = rows[~timed]
    if not untimed.empty:
        notes.warn(
            f"one date gives no running time, so nothing is counted from {places(untimed)} "
            f"({kinds_of(untimed)}). Add rows with failed = no for the days on which the "
            "record begins and ends."
        )
    unopened = rows[timed & opens(rows) & rows["failed"]]
    if not unopened.empty:
        notes.warn(
            f"the record of {kinds_of(unopened)} has no opening row, so its first failure "
            f"({places(unopened)}) only starts the clock, and is not counted. Add a row with "
            "failed = no for the day on which the record begins."
        )
    unclosed = rows[timed & closes(rows) & rows["failed"] & ~_replaced(rows)]
    if not unclosed.empty:
        notes.warn(
            f"the record of {kinds_of(unclosed)} ends at its last failure. If it has run since, "
            "add a closing row with the latest date and failed = no."
        )


def _replaced(rows: pd.DataFrame) -> pd.Series:
    """Flag the last rows of records after which another unit of the kind is soon put in."""
    ends = rows.loc[closes(rows), ["kind", "clock"]].sort_values("clock")
    fittings = rows.loc[opens(rows) & ~rows["failed"], ["kind", "clock", "record"]]
    successors = pd.merge_asof(
        ends,
        fittings.sort_values("clock"),
        on="clock",
        by="kind",
        direction="forward",
        tolerance=_REPLACED_WITHIN,
    )
    replaced_rows = ends.index[successors["record"].notna()]
    return pd.Series(rows.index.isin(replaced_rows), index=rows.index)
