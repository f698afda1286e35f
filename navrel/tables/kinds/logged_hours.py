"""A log's column of hours: the lengths of its spells, unless they prove to be a counter's readings.

Here the column `moment` holds what puts a unit's rows in order: the counter if its kind is
`metered` in every row, else the date if it is `dated` in every row, and else 0.
"""

import pandas as pd

from navrel.tables.kinds.events import from_counter
from navrel.tables.kinds.hour_doubts import could_be_readings, doubt_hours, doubt_short_counter
from navrel.tables.kinds.log_source import LogSource
from navrel.tables.kinds.records import (
    closing_rows,
    count_in,
    in_all,
    in_any,
    kinds_of,
    most_hours_since_last_row,
    opening_rows,
    opens,
    places,
    steps,
)
from navrel.tables.notes import Notes

# The least evidence on which hours are read as a counter.
_FAILURES_IN_A_FRAME = 3
_SPELLS_TOO_LONG = 2


def from_hours(rows: pd.DataFrame, source: LogSource) -> pd.DataFrame:
    """Return the spells of rows that are timed by the column `hours`."""
    rows = in_order_of_time(rows)
    if source.states("hours") or source.has("start"):
        return _with_ages(rows, source.notes)
    as_spells = source.rules.advice(columns={"hours": source.source("hours")})
    advice = f"To confirm that, {source.as_counter()}. If they are separate spells, {as_spells}."
    if is_counter(rows):
        doubt_short_counter(rows, source)
        source.notes.warn(
            "the hours never fall within a unit, and there are opening or closing rows, so they "
            f"are read as an hour counter. {advice}"
        )
        return from_counter(rows, source, "hours")
    outrunning = _outruns_the_calendar(rows)
    readings = rows[outrunning]
    lengths = rows[~outrunning]
    parts = []
    if not readings.empty:
        source.notes.warn(
            f"the hours of {kinds_of(readings)} never fall, and are more than a unit could "
            f"run between the dates, so they are read as an hour counter. {advice}"
        )
        parts.append(from_counter(readings, source, "hours"))
    if not lengths.empty:
        doubt_hours(lengths, source)
        parts.append(_with_ages(lengths, source.notes))
    return pd.concat(parts)


def in_order_of_time(rows: pd.DataFrame) -> pd.DataFrame:
    """Sort spells by record, then by moment, then as the file runs from earlier to later."""
    metered = in_all(rows["counter"].notna(), rows["kind"])
    dated = in_all(rows["calendar"].notna(), rows["kind"])
    date_or_zero = rows["calendar"].where(dated, 0)
    rows = rows.assign(
        metered=metered,
        dated=dated,
        moment=rows["counter"].where(metered, date_or_zero),
        place=range(len(rows)),
    )
    rows = rows.sort_values(["record", "place"])
    step = steps(rows, "moment")
    newest_first = in_any(step < 0, rows["record"]) & ~in_any(step > 0, rows["record"])
    rows = rows.assign(place=rows["place"].mask(newest_first, -rows["place"]))
    return rows.sort_values(["record", "moment", "place"])


def is_counter(rows: pd.DataFrame) -> bool:
    """Tell a counter by hours that never fall within a unit, beside opening or closing rows."""
    step = steps(rows, "hours")
    if (step < 0).any() or not could_be_readings(rows).all():
        return False
    record = rows["record"]
    opening = opening_rows(rows)
    closing = closing_rows(rows)
    bounds_named_unit = (opening | closing) & (rows["unit"] != "")
    opens_at_zero = opening & (rows["hours"] == 0)
    # With no unit named, a list of lifetimes may well end in a survivor: more is asked of it.
    framed = (
        in_any(opening, record)
        & in_any(closing, record)
        & in_all(rows["failed"] | opening | closing, record)
        & (count_in(rows["failed"], record) >= _FAILURES_IN_A_FRAME)
    )
    rises_and_fails = in_any(step > 0, record) & in_any(rows["failed"], record)
    return bool((rises_and_fails & (bounds_named_unit | opens_at_zero | framed)).any())


def _outruns_the_calendar(rows: pd.DataFrame) -> pd.Series:
    """Flag the kinds whose units could run the hours' steps between dates, but not the hours."""
    step = steps(rows, "hours")
    most = most_hours_since_last_row(rows)
    step_fits = rows["dated"] & (rows["unit"] != "") & (opens(rows) | step.between(0, most))
    too_long = (rows["hours"] > most) & (step > 0)
    return (
        in_all(step_fits, rows["kind"])
        & (count_in(too_long, rows["kind"]) >= _SPELLS_TOO_LONG)
        & could_be_readings(rows)
    )


def _with_ages(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Add each spell's place in its unit's life, where a unit, counter or date gives the order."""
    kind = rows["kind"]
    named = rows["unit"] != ""
    moment_moves = in_any(steps(rows, "moment") > 0, kind)
    taken_as_one_unit = ~in_any(named, kind) & moment_moves
    ordered = in_all(named, kind) | taken_as_one_unit
    too_long = ~rows["metered"] & (rows["hours"] > most_hours_since_last_row(rows))
    obstacles = {
        "some spells name no unit": ~named & in_any(named, kind),
        "some rows stand for several units": ordered & (rows["count"] > 1),
        "no unit is named, and one alone could not run these hours between the dates": (
            taken_as_one_unit & too_long
        ),
    }
    for cause, faulty in obstacles.items():
        if faulty.any():
            ordered &= ~in_any(faulty, kind)
            notes.note(
                f"no trend is tested for {kinds_of(rows[faulty])}, as {cause} "
                f"({places(rows[faulty], notes)})."
            )
    ordered_by_row = ordered & ~moment_moves & ~opens(rows)
    if ordered_by_row.any():
        notes.note(
            "each unit's rows are taken as successive spells, the earliest first "
            f"({kinds_of(rows[ordered_by_row])})."
        )
    age = rows.groupby("record")["hours"].cumsum()
    return rows.assign(age=age.where(ordered))
