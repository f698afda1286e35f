"""The rows of a failure log on their way to becoming spells.

A *kind* is one kind of equipment. A *record* is the rows of one unit of a kind, or all its rows
that name no unit. Both are numbered, in the columns `kind` and `record`. The column `calendar`
holds a row's date in hours, and the index holds its number in the file.
"""

import pandas as pd

from navrel.tables.notes import Notes
from navrel.wording import listed, number


def refuse_first(notes: Notes, faulty: pd.Series, column: str, cause: str) -> None:
    """Refuse the first row at fault, if there is one."""
    if faulty.any():
        raise notes.error(faulty.index[faulty].min(), column, cause)


def kinds_of(rows: pd.DataFrame) -> str:
    """Name the equipment of some rows."""
    return listed(rows["equipment"].unique())


def places(rows: pd.DataFrame) -> str:
    """Name some rows by their numbers in the file."""
    noun = "row" if len(rows) == 1 else "rows"
    return f"{noun} {listed(rows.index.sort_values())}"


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


def steps(rows: pd.DataFrame, column: str) -> pd.Series:
    """Return a column's change since the row before; NaN in the first row of a record."""
    return rows[column].diff().mask(opens(rows))
