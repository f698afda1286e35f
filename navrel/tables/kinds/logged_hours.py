"""A log's column of hours: the lengths of its spells, unless they prove to be a counter's readings.

Here the column `moment` holds what puts a unit's rows in order: the counter if its kind is
`metered` in every row, else the date if it is `dated` in every row, and else 0.
"""

import pandas as pd

from navrel.tables.kinds.events import from_counter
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
    steps,
)
from navrel.tables.notes import Notes

_SLACK_HOURS = 25  # a date leaves the time of day open, and the clocks may have been changed

# The least evidence on which hours are read as a counter.
_FAILURES_IN_A_FRAME = 3
_SPELLS_TOO_LONG = 2

# The least evidence on which a warning says that they might be one.
_FAILURES_FOR_DOUBT = 2
_STEPS_IN_ORDER = 5
_STEPS_IF_NOTHING_FALLS = 2
_RISES_TO_A_FALL = 9

# How far a spell may differ from the counter's step: so many hours, and this share of itself.
_ROUNDING_HOURS = 1
_ROUNDING_SHARE = 0.01


def from_hours(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the spells of rows that are timed by the column `hours`."""
    rows = _in_order_of_time(rows)
    if _is_counter(rows):
        notes.warn(
            "the hours never fall within a unit, and there are opening or closing rows, so they "
            "are read as an hour counter. To confirm that, head the column counter, with any unit "
            "of time in brackets. If they are separate lifetimes, give each row a unit of its own."
        )
        return from_counter(rows, notes, "hours")
    outrunning = _outruns_the_calendar(rows)
    readings = rows[outrunning]
    lengths = rows[~outrunning]
    parts = []
    if not readings.empty:
        notes.warn(
            f"the hours of {kinds_of(readings)} never fall, and are more than a unit could "
            "run between the dates, so they are read as an hour counter. To confirm that, head the "
            "column counter. If they are separate lifetimes, give each row a unit of its own."
        )
        parts.append(from_counter(readings, notes, "hours"))
    if not lengths.empty:
        _doubt_sorted_hours(lengths, notes)
        parts.append(_with_ages(lengths, notes))
        _compare_with_counter(lengths, notes)
    return pd.concat(parts)


def _in_order_of_time(rows: pd.DataFrame) -> pd.DataFrame:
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


def _could_be_readings(rows: pd.DataFrame) -> pd.Series:
    """Flag the kinds whose hours might be a meter's: one unit a row, and no reading repeated."""
    running = ~rows["failed"]
    repeated = (steps(rows, "hours") == 0) & running & running.shift(fill_value=False)
    plain = (rows["count"] == 1) & rows["hours_from"].isna() & rows["counter"].isna()
    return in_all(plain & ~repeated, rows["kind"])


def _is_counter(rows: pd.DataFrame) -> bool:
    """Tell a counter by hours that never fall within a unit, beside opening or closing rows."""
    step = steps(rows, "hours")
    if (step < 0).any() or not _could_be_readings(rows).all():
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


def _most_hours_since_last_row(rows: pd.DataFrame) -> pd.Series:
    return steps(rows, "calendar") + _SLACK_HOURS


def _outruns_the_calendar(rows: pd.DataFrame) -> pd.Series:
    """Flag the kinds whose units could run the hours' steps between dates, but not the hours."""
    step = steps(rows, "hours")
    most = _most_hours_since_last_row(rows)
    step_fits = rows["dated"] & (rows["unit"] != "") & (opens(rows) | step.between(0, most))
    too_long = (rows["hours"] > most) & (step > 0)
    return (
        in_all(step_fits, rows["kind"])
        & (count_in(too_long, rows["kind"]) >= _SPELLS_TOO_LONG)
        & _could_be_readings(rows)
    )


def _in_order_of_size(rows: pd.DataFrame) -> pd.Series:
    """Flag the kinds whose hours rise or fall too steadily for separate spells."""
    step = steps(rows, "hours")
    rises = count_in(step > 0, rows["kind"])
    falls = count_in(step < 0, rows["kind"])
    # Among many kinds a few short lists are in order by chance, unless all of them are.
    fewest_rises = _STEPS_IN_ORDER if falls.any() else _STEPS_IF_NOTHING_FALLS
    rising = (rises >= fewest_rises) & (rises >= _RISES_TO_A_FALL * falls)
    newest_first = (falls >= _STEPS_IN_ORDER) & (rises == 0) & ~rows["dated"]
    return rising | newest_first


def _doubt_sorted_hours(rows: pd.DataFrame, notes: Notes) -> None:
    """Warn where spells could as well be readings, and give the answer on that reading too."""
    enough_failures = count_in(rows["failed"], rows["kind"]) >= _FAILURES_FOR_DOUBT
    doubtful = rows[_in_order_of_size(rows) & enough_failures & _could_be_readings(rows)]
    if doubtful.empty:
        return
    # As a counter, a record runs from its opening reading, or else from 0, to its last.
    doubtful = doubtful.sort_values(["record", "hours"])
    last_reading = doubtful["hours"].where(closes(doubtful), 0)
    opening_reading = doubtful["hours"].where(opening_rows(doubtful), 0)
    as_counter = doubtful.assign(hours=last_reading - opening_reading)
    notes.warn(
        "the hours are in order of size, and are read as the lengths of separate spells. If they "
        "are readings of an hour meter, rename the column to counter: as a counter the MTBF is "
        f"{mtbf_of_each(as_counter)}."
    )


def _with_ages(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Add each spell's place in its unit's life, where a unit, counter or date gives the order."""
    kind = rows["kind"]
    named = rows["unit"] != ""
    moment_moves = in_any(steps(rows, "moment") > 0, kind)
    taken_as_one_unit = ~in_any(named, kind) & moment_moves
    ordered = in_all(named, kind) | taken_as_one_unit
    too_long = ~rows["metered"] & (rows["hours"] > _most_hours_since_last_row(rows))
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
                f"({places(rows[faulty])})."
            )
    ordered_by_row = ordered & ~moment_moves & ~opens(rows)
    if ordered_by_row.any():
        notes.note(
            "each unit's rows are taken as successive spells, the earliest first "
            f"({kinds_of(rows[ordered_by_row])})."
        )
    age = rows.groupby("record")["hours"].cumsum()
    return rows.assign(age=age.where(ordered))


def _compare_with_counter(rows: pd.DataFrame, notes: Notes) -> None:
    difference = (steps(rows, "counter") - rows["hours"]).abs()
    unlike = rows["metered"] & (difference > _ROUNDING_HOURS + _ROUNDING_SHARE * rows["hours"])
    if unlike.any():
        notes.warn(
            f"the hours are not the counter's step in {places(rows[unlike])}. The hours are used "
            "as the spells' lengths; remove that column to use the counter."
        )
