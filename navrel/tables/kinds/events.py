"""Events on a clock, an hour counter or the calendar, as the spells between them."""

import numpy as np
import pandas as pd

from navrel.tables.kinds.records import (
    Remarks,
    closes,
    in_all,
    in_any,
    kinds_of,
    opens,
    places,
    steps,
)
from navrel.wording import listed, number, plural

_DIGITS = 8  # of an hour: equal spells stay equal, whatever the subtraction's last bits
_REPLACED_WITHIN = 31 * 24  # hours from a unit's last failure to its successor's first row


def _in_order(rows: pd.DataFrame, remarks: Remarks, column: str) -> pd.DataFrame:
    """Sort each record by its clock, and say what sorting could hide."""
    name = "calendar" if column == "date" else "counter"
    remarks.refuse(
        rows["count"] > 1,
        "count",
        f"a row timed by the {name} is one event of one unit; give each unit its own rows, or "
        "give the spells' lengths as hours",
    )
    remarks.refuse(
        (rows["unit"] == "") & in_any(rows["unit"] != "", rows["kind"]),
        "unit",
        "the cell is empty, although other rows of this equipment name their unit",
    )
    advice = "if a meter was replaced, or there are several units, name each in a column unit"
    dated = in_all(rows["calendar"].notna(), rows["record"])
    if column != "date":
        by_date = rows[dated].sort_values(["record", "calendar", "clock"])
        cause = f"the reading is below that of an earlier date; correct it or, {advice}"
        remarks.refuse(steps(by_date, "clock") < 0, column, cause)
        by_row = rows[~dated].sort_values("record", kind="stable")
        step = steps(by_row, "clock")
        if (falls := (step < 0) & in_any(step > 0, by_row["record"])).any():
            remarks.warn(
                f"the counter falls in {places(by_row[falls])}. The rows are taken in the order "
                f"of their readings, which is right only for one meter; {advice}."
            )
    # At one reading an opening row comes before the failures, and a closing row after them.
    at_end = rows["clock"] == rows.groupby("record")["clock"].transform("max")
    return rows.iloc[np.lexsort([rows["failed"] != at_end, rows["clock"], rows["record"]])]


def _doubt_the_start(spells: pd.DataFrame, remarks: Remarks) -> None:
    """Warn of a first spell so long that the log may have begun later than the meter."""
    records = spells.groupby("record")
    later = 1 - spells["hours"] / records["age"].transform("max")
    chance = later ** (records["failed"].transform("sum") - 1).clip(lower=0)
    doubtful = spells[opens(spells) & ~spells["opened"] & (chance < 0.01) & (later < 0.75)]
    if len(doubtful):
        rest = spells[spells["kind"].isin(doubtful["kind"]) & (spells["opened"] | ~opens(spells))]
        totals = rest.groupby("equipment", sort=False)[["hours", "failed"]].sum()
        answers = [
            f"{number(row.hours / row.failed)} h for {row.Index}" for row in totals.itertuples()
        ]
        remarks.warn(
            f"the record of {kinds_of(doubtful)} is taken to start at 0, with a long first spell "
            f"({number(doubtful['hours'].iloc[0])} h in row {doubtful.index[0]}). If the log was "
            "begun later, add an opening row with that reading and failed = no: the long spell "
            "can pass for a worsening trend. From the first failures on, the MTBF is "
            f"{listed(answers)}."
        )


def _spells(rows: pd.DataFrame, remarks: Remarks, opening: pd.Series) -> pd.DataFrame:
    """Return the spells between sorted events. A record with no opening row starts at 0."""
    start = rows["clock"].where(opening, 0).groupby(rows["record"]).transform("first")
    readings = ~rows["failed"] & ~opening & ~closes(rows)
    if readings.any():
        remarks.note(
            f"a unit is taken to run on through {places(rows[readings])}, with failed = no in the "
            "middle of its record: only a failure starts a new spell."
        )
    spells = rows.assign(age=rows["clock"] - start, opened=in_any(opening, rows["record"]))
    spells = spells[~opening & ~readings]
    hours = steps(spells, "age").fillna(spells["age"]).round(_DIGITS)
    sound = (spells["hours_from"] - spells["clock"] + hours).round(_DIGITS)
    remarks.refuse(sound < 0, "hours_from", "is before the unit's previous event")
    return spells.assign(hours=hours, hours_from=sound)


def from_counter(rows: pd.DataFrame, remarks: Remarks, column: str) -> pd.DataFrame:
    """Return the spells of rows whose `column` holds the readings of an hour meter."""
    rows = _in_order(rows.assign(clock=rows[column]), remarks, column)
    opening = opens(rows) & ~closes(rows) & ~rows["failed"]
    spells = _spells(rows, remarks, opening)
    remarks.note(
        f"the spells are the steps of the counter, in {plural(opens(rows).sum(), 'record')} with "
        f"{plural(opening.sum(), 'opening row')} and "
        f"{plural((closes(rows) & ~rows['failed']).sum(), 'closing row')}. Without such rows, a "
        "record runs from 0 to its last failure."
    )
    _doubt_the_start(spells, remarks)
    return spells


def _replaced(rows: pd.DataFrame) -> pd.Series:
    """Flag the last rows of records after which another unit of the kind is soon put in."""
    ends = rows.loc[closes(rows), ["kind", "clock"]].sort_values("clock")
    fitted = rows.loc[opens(rows) & ~rows["failed"], ["kind", "clock", "record"]]
    successor = pd.merge_asof(
        ends,
        fitted.sort_values("clock"),
        on="clock",
        by="kind",
        direction="forward",
        tolerance=_REPLACED_WITHIN,
    )["record"]
    return pd.Series(rows.index.isin(ends.index[successor.notna()]), rows.index)


def from_dates(rows: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """Return the spells of rows that have only dates. A record starts at its first date."""
    remarks.refuse(
        rows["hours_from"].notna(), "hours_from", "needs hours or a counter beside it, not a date"
    )
    rows = _in_order(rows.assign(clock=rows["calendar"]), remarks, "date")
    spells = _spells(rows, remarks, opens(rows))
    spells = spells[in_any(spells["hours"] > 0, spells["record"])]
    timed = rows["record"].isin(spells["record"].unique())
    remarks.note(f"time is taken from the dates, as if {kinds_of(rows)} ran day and night.")
    if not timed.all():
        remarks.warn(
            f"one date gives no running time, so nothing is counted from {places(rows[~timed])} "
            f"({kinds_of(rows[~timed])}). Add rows with failed = no for the days on which the "
            "record begins and ends."
        )
    if len(unopened := rows[timed & opens(rows) & rows["failed"]]):
        remarks.warn(
            f"the record of {kinds_of(unopened)} has no opening row, so its first failure "
            f"({places(unopened)}) only starts the clock, and is not counted. Add a row with "
            "failed = no for the day on which the record begins."
        )
    if len(unclosed := rows[timed & closes(rows) & rows["failed"] & ~_replaced(rows)]):
        remarks.warn(
            f"the record of {kinds_of(unclosed)} ends at its last failure. If it has run since, "
            "add a closing row with the latest date and failed = no."
        )
    return spells
