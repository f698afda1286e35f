"""A failure log as spells of service, whether it was kept in spells, by a counter or by dates."""

from pathlib import Path

import numpy as np
import pandas as pd

from navrel.errors import InputError
from navrel.tables.kinds.counts import counts_failures, one_failure_a_row, read_totals
from navrel.tables.kinds.events import from_counter, from_dates
from navrel.tables.kinds.log_source import LogSource
from navrel.tables.kinds.logged_hours import from_hours
from navrel.tables.kinds.period import doubt_dates_to_come, period_advice, within_period
from navrel.tables.kinds.records import in_all, in_any, kinds_of, places, refuse_rows
from navrel.tables.kinds.unfailed import with_unfailed_units
from navrel.tables.notes import Notes
from navrel.tables.plan import Plan
from navrel.tables.reading import Reading
from navrel.tables.rules import Rules

_COLUMNS = ["equipment", "hours", "failed", "count", "hours_from", "unit", "age"]
_IF_ABSENT = {
    "hours": np.nan,
    "counter": np.nan,
    "date": pd.NaT,
    "hours_from": np.nan,
    "unit": "",
    "count": 1,
}
_MOST_UNITS_AS_ROWS = 200_000


def to_spells(reading: Reading, plan: Plan | None = None) -> Reading:
    """Return the log with a row for each spell of service, under the number of its last row.

    The columns are `equipment`, `hours`, `failed`, `count`, `hours_from`, `unit` and `age`: the
    unit's running time from the start of its record to the end of the spell, or NaN where the
    order of the spells is unknown.
    """
    log = reading.table
    place = log.attrs.get("source", "failure log")
    rules = plan.rules if plan else Rules(kind="failures")
    notes = Notes(Path(place).name, place, list(reading.notes), list(reading.warnings), rules)
    source = LogSource(notes, plan)
    absent = {name: value for name, value in _IF_ABSENT.items() if name not in log}
    rows = log.assign(**absent).reset_index(names="row")
    rows = _with_calendar(_with_records(rows))
    are_failures = counts_failures(rows, source)
    if not are_failures:
        rows = _without_zero_counts(rows, notes)
    rows = _with_inspections(rows, notes)
    rows = _with_timing_column(rows, source)
    doubt_dates_to_come(rows, source)
    if source.has("failure_count") and source.has("hours"):
        spells = read_totals(within_period(rows, source), source)
    elif are_failures:
        spells = _spells_of(one_failure_a_row(rows, source), source)
    else:
        spells = _spells_of(rows, source)
    _refuse_without_running_time(spells, rows, source)
    spells = with_unfailed_units(spells, rows, source)
    _note_inspections(spells, notes)
    table = spells.set_index("row").rename_axis(log.index.name)[_COLUMNS]
    table = _one_unit_a_row(table.astype({"count": np.int64}), len(rows), notes)
    table.attrs = dict(log.attrs)
    return Reading(table, notes.notes, notes.warnings)


def _without_zero_counts(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    zero = rows["count"] == 0
    if zero.all():
        refuse_rows(notes, rows, "count", "every count is 0")
    if zero.any():
        notes.note(f"a count of 0 stands for no unit, in {places(rows[zero], notes)}.")
    return rows[~zero]


def _with_records(rows: pd.DataFrame) -> pd.DataFrame:
    """Number the kinds and the records as they first appear. A unit keeps its first spelling."""
    unit_key = rows["unit"].str.casefold()
    return rows.assign(
        kind=rows.groupby("equipment", sort=False).ngroup(),
        record=rows.groupby(["equipment", unit_key], sort=False).ngroup(),
        unit=rows["unit"].groupby(unit_key).transform("first"),
    )


def _with_calendar(rows: pd.DataFrame) -> pd.DataFrame:
    """Add each date as hours since the first."""
    dates = pd.to_datetime(rows["date"])
    return rows.assign(date=dates, calendar=(dates - dates.min()) / pd.Timedelta(hours=1))


def _with_inspections(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Check `hours_from`, and keep it for failures alone."""
    # A unit that passed its last inspection may be written with that time alone.
    passed_at = rows["hours_from"].where(~rows["failed"] & rows["counter"].isna())
    hours = rows["hours"].fillna(passed_at)
    late = rows["hours_from"] > hours.fillna(rows["counter"])
    cause = "the unit cannot be sound later than the time of its row"
    refuse_rows(notes, rows[late], "hours_from", cause)
    return rows.assign(hours=hours, hours_from=rows["hours_from"].where(rows["failed"]))


def _with_timing_column(rows: pd.DataFrame, source: LogSource) -> pd.DataFrame:
    """Add `timed_by`, the column that times a row: the same for a whole kind of equipment."""
    kind = rows["kind"]
    given = rows[["hours", "counter", "date"]].notna()
    has_hours = in_any(given["hours"], kind)
    only_counter_is_full = in_all(given["counter"], kind) & ~in_all(given["hours"], kind)
    # Each choice overrides those before it.
    timed_by = pd.Series("", index=rows.index)
    timed_by[in_any(given["date"], kind)] = "date"
    timed_by[in_any(given["counter"], kind)] = "counter"
    timed_by[has_hours & ~only_counter_is_full] = "hours"
    rows = rows.assign(timed_by=timed_by)
    _refuse_untimed_rows(rows, source)
    passed_over = has_hours & only_counter_is_full
    if passed_over.any():
        source.notes.warn(
            f"column hours has empty cells for {kinds_of(rows[passed_over])}, so the counter is "
            "used in its place. To use it throughout, "
            f"{source.rules.advice(columns={'hours': ''})}."
        )
    return rows


def _refuse_untimed_rows(rows: pd.DataFrame, source: LogSource) -> None:
    timed_by = rows["timed_by"]
    for column in ("hours", "counter", "date"):
        empty = rows[(timed_by == column) & rows[column].isna()]
        if empty.empty:
            continue
        if column != "date" and rows["date"].notna().all():
            advice = f"to take the time from the dates, {source.rules.advice(columns={column: ''})}"
        else:
            advice = f"to leave such rows out, {source.skipping(empty)}"
        refuse_rows(source.notes, empty, column, f"the cell is empty; fill it in or, {advice}")
    # A kind with no time at all is refused in a column that the other kinds use.
    used = [column for column in ("counter", "date") if (timed_by == column).any()]
    column = used[0] if used else "hours"
    cause = "the cell is empty; give hours, a counter or a date"
    refuse_rows(source.notes, rows[timed_by == ""], column, cause)


def _spells_of(rows: pd.DataFrame, source: LogSource) -> pd.DataFrame:
    by_date = rows[rows["timed_by"] == "date"]
    others = within_period(rows[rows["timed_by"] != "date"], source)
    by_hours = others[others["timed_by"] == "hours"]
    by_counter = others[others["timed_by"] == "counter"]
    parts = []
    if not by_hours.empty:
        parts.append(from_hours(by_hours, source))
    if not by_counter.empty:
        parts.append(from_counter(by_counter, source, "counter"))
    if not by_date.empty:
        parts.append(from_dates(by_date, source))
    spells = pd.concat(parts or [others]).sort_values("row", kind="stable")
    if set(spells["row"]) != set(
        rows["row"]
    ):  # without opening rows, the kinds would change places
        spells = spells.sort_values("kind", kind="stable")
    return spells.reset_index(drop=True)


def _refuse_without_running_time(
    spells: pd.DataFrame, rows: pd.DataFrame, source: LogSource
) -> None:
    notes = source.notes
    if spells.empty and (rows["timed_by"] == "date").any():
        raise InputError(
            f"{notes.source}, column date: no unit has two different dates, so no running time is "
            f"known. To say when all the units were watched, {period_advice(rows, source)}"
        )
    if spells.empty:
        raise InputError(f"{notes.source}: by {source.rules.file}, no running time is left")
    idle = spells[~in_any(spells["hours"] > 0, spells["kind"])]
    if not idle.empty:
        advice = source.skipping(rows[rows["kind"].isin(idle["kind"])])
        cause = f"this equipment has no running time at all; to leave it out, {advice}"
        refuse_rows(notes, idle, idle["timed_by"].iloc[0], cause)


def _note_inspections(spells: pd.DataFrame, notes: Notes) -> None:
    found_later = spells["hours_from"] < spells["hours"]
    if found_later.any():
        notes.note(
            f"the failures of {kinds_of(spells[found_later])} that were found at inspections "
            "happened at some time between hours_from and hours. A notebook that ignores "
            "hours_from takes the later end."
        )


def _one_unit_a_row(spells: pd.DataFrame, rows_read: int, notes: Notes) -> pd.DataFrame:
    """Repeat a row `count` times, so that code which never looks at counts is right as well."""
    units = int(spells["count"].sum())
    if units == len(spells):
        return spells
    if units > _MOST_UNITS_AS_ROWS:
        notes.note(
            f"the counts stand for {units:,} units, too many to have a row each. A notebook of "
            "your own must weigh each row by the column count."
        )
        return spells
    notes.note(f"by their counts, {rows_read:,} rows stand for {units:,} spells.")
    return spells.iloc[np.arange(len(spells)).repeat(spells["count"])].assign(count=1)
