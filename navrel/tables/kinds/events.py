"""Events on a clock, an hour counter or the calendar, as the spells between them.

Here the column `clock` holds whichever of the two times a row, in hours.
"""

import pandas as pd

from navrel.tables.kinds.event_doubts import (
    check_counter,
    doubt_the_start,
    seen_again,
)
from navrel.tables.kinds.log_source import LogSource
from navrel.tables.kinds.period import with_period_rows
from navrel.tables.kinds.records import (
    closes,
    closing_rows,
    in_any,
    kinds_of,
    opening_rows,
    opens,
    places,
    refuse_rows,
    steps,
)
from navrel.tables.kinds.same_day import parted_clock
from navrel.tables.kinds.unit_doubts import doubt_one_unit
from navrel.tables.notes import Notes
from navrel.wording import plural

_DIGITS = 8  # of an hour: equal spells stay equal, whatever the subtraction's last bits
_REPLACED_WITHIN = 31 * 24  # hours from a unit's last failure to its successor's first row


def from_counter(rows: pd.DataFrame, source: LogSource, column: str) -> pd.DataFrame:
    """Return the spells of rows whose `column` holds the readings of an hour meter."""
    rows = rows.assign(clock=rows[column])
    _refuse_unclear_units(rows, source, "counter")
    check_counter(rows, source, column)
    rows = _checked_events(rows, source)
    rules = source.rules
    # The meter's zero is before any period.
    if rules.counter_start == "first row" or (rules.start and rows["date"].notna().all()):
        spells = _spells_between(rows, source.notes, opening=opens(rows))
        source.notes.note("the spells are the steps of the counter, from each unit's first row on.")
        return spells
    opening = opening_rows(rows)
    spells = _spells_between(rows, source.notes, opening)
    source.notes.note(
        f"the spells are the steps of the counter, in {plural(opens(rows).sum(), 'record')} with "
        f"{plural(opening.sum(), 'opening row')} and "
        f"{plural(closing_rows(rows).sum(), 'closing row')}. Without such rows, a "
        "record runs from 0 to its last failure."
    )
    if not rules.counter_start:
        doubt_the_start(spells, source)
    return spells


def from_dates(rows: pd.DataFrame, source: LogSource) -> pd.DataFrame:
    """Return the spells of rows that have only dates. A record starts at its first date."""
    notes = source.notes
    cause = "needs hours or a counter beside it, not a date"
    refuse_rows(notes, rows[rows["hours_from"].notna()], "hours_from", cause)
    _refuse_unclear_units(rows, source, "calendar")
    rows = _checked_events(rows.assign(clock=rows["calendar"]), source)
    rows = _in_order(with_period_rows(rows, source))
    rows = _in_order(rows.assign(clock=parted_clock(rows, notes)))
    spells = _spells_between(rows, notes, opening=opens(rows))
    spells = spells[in_any(spells["hours"] > 0, spells["record"])]
    if not spells.empty:
        notes.note(f"time is taken from the dates, as if {kinds_of(rows)} ran day and night.")
        _warn_of_uncounted_time(rows, source, timed=rows["record"].isin(spells["record"]))
    return spells


def _refuse_unclear_units(rows: pd.DataFrame, source: LogSource, clock_name: str) -> None:
    rules = source.rules
    as_failures = {"failure_count": source.source("count"), "count": ""}
    cause = (
        f"a row timed by the {clock_name} is one event of one unit. If this is a quantity of "
        f"parts or the like, {rules.advice(columns={'count': ''})}. If it is a number of failures, "
        f"{rules.advice(columns=as_failures)}"
    )
    refuse_rows(source.notes, rows[rows["count"] > 1], "count", cause)
    named = rows["unit"] != ""
    cause = "the cell is empty, although other rows of this equipment name their unit"
    refuse_rows(source.notes, rows[~named & in_any(named, rows["kind"])], "unit", cause)


def _checked_events(rows: pd.DataFrame, source: LogSource) -> pd.DataFrame:
    """Return the rows in order, with each failure once."""
    rows = _in_order(rows)
    doubt_one_unit(rows, source)
    return rows.assign(failed=rows["failed"] & ~seen_again(rows, source))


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
            f"a unit is taken to run on through {places(rows[mere_readings], notes)}, with failed "
            "= no in the middle of its record: only a failure starts a new spell."
        )
    start = rows["clock"].where(opening, 0).groupby(rows["record"]).transform("first")
    rows = rows.assign(age=rows["clock"] - start, opened=in_any(opening, rows["record"]))
    spells = rows[~opening & ~mere_readings]
    hours = steps(spells, "age").fillna(spells["age"]).round(_DIGITS)
    # The last sound inspection is on the counter too, and is moved to the spell's own time.
    hours_from = (spells["hours_from"] - spells["clock"] + hours).round(_DIGITS)
    refuse_rows(notes, spells[hours_from < 0], "hours_from", "is before the unit's previous event")
    return spells.assign(hours=hours, hours_from=hours_from)


def _warn_of_uncounted_time(rows: pd.DataFrame, source: LogSource, timed: pd.Series) -> None:
    """Say what dates leave out. `timed` flags the records that have any running time."""
    untimed = rows[~timed]
    unopened = rows[timed & opens(rows) & rows["failed"]]
    unclosed = rows[timed & closes(rows) & rows["failed"] & ~_replaced(rows)]
    faults = []
    period = {}
    if not untimed.empty:
        faults.append(
            "one date gives no running time, so nothing is counted from "
            f"{places(untimed, source.notes)} ({kinds_of(untimed)})"
        )
    if not unopened.empty:
        faults.append(
            f"the record of {kinds_of(unopened)} has no opening row, so its first failure "
            f"({places(unopened, source.notes)}) only starts the clock, and is not counted"
        )
    if not unclosed.empty:
        faults.append(f"the record of {kinds_of(unclosed)} ends at its last failure")
    if not (untimed.empty and unopened.empty):
        period["start"] = rows["date"].min()
    if not (untimed.empty and unclosed.empty):
        period["end"] = rows["date"].max()
    if faults:
        source.notes.warn(
            f"{'; '.join(faults)}. If all the units were watched over one period, "
            f"{source.rules.advice(**period)}, with your own dates. Otherwise open and close each "
            "record with a row that is no failure."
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
