"""The rows of a failure log on their way to becoming spells.

A *kind* is one kind of equipment. A *record* is the rows of one unit of a kind, or all its rows
that name no unit. Both are numbered, in the columns `kind` and `record`. The column `calendar`
holds a row's date in hours, and `row` its number in the file.
"""

import pandas as pd

from navrel.tables.notes import Notes
from navrel.wording import listed, number

_SLACK_HOURS = 25  # a date leaves the time of day open, and the clocks may have been changed


def refuse_rows(notes: Notes, faulty: pd.DataFrame, column: str, cause: str) -> None:
    """Refuse the rows at fault, if there are any."""
    if not faulty.empty:
        raise notes.error_in_rows(sorted(set(faulty["row"])), column, cause)


def kinds_of(rows: pd.DataFrame) -> str:
    """Name the equipment of some rows."""
    return listed(rows["equipment"].unique())


def places(rows: pd.DataFrame, notes: Notes) -> str:
    """Name some rows by their numbers in the file."""
    return notes.row_list(sorted(set(rows["row"])))


def mtbf_of_each(rows: pd.DataFrame) -> str:
    """List each kind's hours over its failures, as in "400 h for pump"."""
    totals = rows.groupby("equipment", sort=False)[["hours", "failed"]].sum()
    mtbf = totals["hours"] / totals["failed"]
    return listed(f"{number(hours)} h for {equipment}" for equipment, hours in mtbf.items())


def in_all(flags: pd.Series, groups: pd.Series) -> pd.Series:
    """Return, for each row, whether every row of its group is flagged."""
    return flags.groupby(groups).transform("all")


def in_any(flags: pd.Series, groups: pd.Series) -> pd.Series:
    """Return, for each row, whether some row of its group is flagged."""
    return flags.groupby(groups).transform("any")


def count_in(flags: pd.Series, groups: pd.Series) -> pd.Series:
    """Return, for each row, how many rows of its group are flagged."""
    return flags.groupby(groups).transform("sum")


def opens(rows: pd.DataFrame) -> pd.Series:
    """Flag the first row of each record, in rows that are sorted by record."""
    return rows["record"].diff() != 0


def closes(rows: pd.DataFrame) -> pd.Series:
    """Flag the last row of each record, in rows that are sorted by record."""
    return rows["record"].diff(-1) != 0


def opening_rows(rows: pd.DataFrame) -> pd.Series:
    """Flag the rows that only say at which reading a record begins."""
    return opens(rows) & ~closes(rows) & ~rows["failed"]


def closing_rows(rows: pd.DataFrame) -> pd.Series:
    """Flag the rows that end a record with the unit still running."""
    return closes(rows) & ~rows["failed"]


def inner_readings(rows: pd.DataFrame) -> pd.Series:
    """Flag the rows in the middle of a record that report no failure."""
    return ~rows["failed"] & ~opens(rows) & ~closes(rows)


def most_hours_since_last_row(rows: pd.DataFrame) -> pd.Series:
    """Return the longest that one unit can have run since the row before, by their dates."""
    return steps(rows, "calendar") + _SLACK_HOURS


def steps(rows: pd.DataFrame, column: str) -> pd.Series:
    """Return a column's change since the row before; NaN in the first row of a record."""
    return rows[column].diff().mask(opens(rows))
