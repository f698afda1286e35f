"""A failure log as spells of service, whether it was kept in spells, by a counter or by dates."""

import numpy as np
import pandas as pd

from navrel.errors import InputError
from navrel.tables.kinds.events import from_counter, from_dates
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
from navrel.tables.reading import Reading
from navrel.wording import listed, number

_COLUMNS = ["equipment", "hours", "failed", "count", "hours_from", "unit", "age"]
_ABSENT = {"hours": np.nan, "counter": np.nan, "hours_from": np.nan, "unit": "", "count": 1}
_MOST_UNITS_AS_ROWS = 200_000
_SLACK_HOURS = 25  # a date leaves the time of day open, and the clocks may have been changed


def _prepare(table: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """Number the kinds and the units' records, put dates in hours, and check each row alone."""
    rows = table.assign(**{name: value for name, value in _ABSENT.items() if name not in table})
    if (none := rows["count"] == 0).any():
        remarks.refuse(none & none.all(), "count", "every count is 0")
        remarks.note(f"a count of 0 stands for no unit, in {places(rows[none])}.")
        rows = rows[~none]
    dates = pd.to_datetime(rows["date"] if "date" in rows else pd.Series(pd.NaT, rows.index))
    kind, (spelling, spellings) = pd.factorize(rows["equipment"])[0], pd.factorize(rows["unit"])
    unit = pd.factorize(spellings.str.casefold())[0][spelling]
    first_spellings = spellings[spelling[np.unique(unit, return_index=True)[1]]]
    # A unit that passed its last inspection may be written with that time alone.
    passed = rows["hours_from"].where(~rows["failed"] & rows["counter"].isna())
    rows = rows.assign(
        kind=kind,
        unit=first_spellings[unit],
        record=pd.factorize(kind * len(spellings) + unit)[0],
        calendar=(dates - dates.min()) / pd.Timedelta(hours=1),
        hours=rows["hours"].fillna(passed),
    )
    late = rows["hours_from"] > rows["hours"].fillna(rows["counter"])
    remarks.refuse(late, "hours_from", "the unit cannot be sound later than the time of its row")
    return rows.assign(hours_from=rows["hours_from"].where(rows["failed"]))


def _clocks(rows: pd.DataFrame, remarks: Remarks) -> pd.Series:
    """Return the column that times each row: one for a whole kind of equipment."""
    given = rows[["hours", "counter", "calendar"]].notna()
    some = {name: in_any(given[name], rows["kind"]) for name in given}
    metered = in_all(given["counter"], rows["kind"])
    by_hours = some["hours"] & (in_all(given["hours"], rows["kind"]) | ~metered)
    by_counter = ~by_hours & some["counter"]
    by_date = ~by_hours & ~by_counter & some["calendar"]
    remarks.refuse(by_hours & ~given["hours"], "hours", "the cell is empty")
    remarks.refuse(by_counter & ~given["counter"], "counter", "the cell is empty")
    remarks.refuse(by_date & ~given["calendar"], "date", "the cell is empty")
    used = "counter" if by_counter.any() else "date" if by_date.any() else "hours"
    remarks.refuse(~given.any(axis=1), used, "the cell is empty; give hours, a counter or a date")
    if (passed_over := by_counter & some["hours"]).any():
        remarks.warn(
            f"column hours has empty cells for {kinds_of(rows[passed_over])}, so the counter is "
            "used in its place."
        )
    codes = np.select([by_counter, by_date], [1, 2])
    return pd.Series(pd.Categorical.from_codes(codes, ["hours", "counter", "date"]), rows.index)


def _chronicle(rows: pd.DataFrame) -> pd.DataFrame:
    """Sort spells by unit, then by counter or date where a kind has them all, then by row."""
    metered = in_all(rows["counter"].notna(), rows["kind"])
    dated = in_all(rows["calendar"].notna(), rows["kind"])
    moment = rows["counter"].where(metered, rows["calendar"].where(dated, 0))
    rows = rows.assign(metered=metered, dated=dated, moment=moment, place=np.arange(len(rows)))
    rows = rows.sort_values("record", kind="stable")
    step = steps(rows, "moment")
    newest_first = in_any(step < 0, rows["record"]) & ~in_any(step > 0, rows["record"])
    place = rows["place"].mask(newest_first, -rows["place"])
    return rows.iloc[np.lexsort([place, rows["moment"], rows["record"]])]


def _could_be_readings(rows: pd.DataFrame) -> pd.Series:
    """Flag the kinds whose hours might be a meter's: one unit a row, and no reading repeated."""
    repeated = (
        (steps(rows, "hours") == 0) & ~rows["failed"] & ~rows["failed"].shift(fill_value=True)
    )
    single = (rows["count"] == 1) & rows["hours_from"].isna() & rows["counter"].isna()
    return in_all(single & ~repeated, rows["kind"])


def _is_counter(rows: pd.DataFrame) -> bool:
    """Tell a counter by hours that never fall within a unit, beside opening or closing rows."""
    step, record = steps(rows, "hours"), rows["record"]
    if (step < 0).any() or not _could_be_readings(rows).all():
        return False
    opening, closing = opens(rows) & ~rows["failed"], closes(rows) & ~rows["failed"]
    # With no unit named, a list of lifetimes may well end in a survivor: more is asked of it.
    framed = in_any(opening, record) & in_any(closing, record)
    framed &= in_all(rows["failed"] | opening | closing, record)
    framed &= rows["failed"].groupby(record).transform("sum") >= 3
    marks = ((opening | closing) & (rows["unit"] != "")) | (opening & (rows["hours"] == 0)) | framed
    return bool((marks & in_any(step > 0, record) & in_any(rows["failed"], record)).any())


def _outruns_the_calendar(rows: pd.DataFrame) -> pd.Series:
    """Flag the kinds whose units could run the hours' steps between dates, but not the hours."""
    step, gap, kind = steps(rows, "hours"), steps(rows, "calendar") + _SLACK_HOURS, rows["kind"]
    fitting = rows["dated"] & (rows["unit"] != "") & (opens(rows) | step.between(0, gap))
    too_long = ((rows["hours"] > gap) & (step > 0)).groupby(kind).transform("sum")
    return in_all(fitting, kind) & (too_long >= 2) & _could_be_readings(rows)


def _doubt_rising_hours(rows: pd.DataFrame, remarks: Remarks) -> None:
    """Warn where spells could as well be readings, and give the answer on that reading too."""
    step, kind = steps(rows, "hours"), rows["kind"]
    rises, falls = ((sign * step > 0).groupby(kind).transform("sum") for sign in (1, -1))
    # Among many kinds a few short lists are in order by chance, unless all of them are.
    steady = (rises >= (5 if falls.any() else 2)) & (rises >= 9 * falls)
    newest_first = (falls >= 5) & (rises == 0) & ~rows["dated"]
    failures = rows["failed"].groupby(kind).transform("sum")
    doubtful = rows[(steady | newest_first) & (failures >= 2) & _could_be_readings(rows)]
    if doubtful.empty:
        return
    doubtful = doubtful.sort_values(["record", "hours"])
    opening = opens(doubtful) & ~closes(doubtful) & ~doubtful["failed"]
    run = doubtful["hours"] * (closes(doubtful).astype(int) - opening)
    totals = doubtful.assign(run=run).groupby("equipment", sort=False)[["run", "failed"]].sum()
    answers = [f"{number(row.run / row.failed)} h for {row.Index}" for row in totals.itertuples()]
    remarks.warn(
        "the hours are in order of size, and are read as the lengths of separate spells. If they "
        "are readings of an hour meter, rename the column to counter: as a counter the MTBF is "
        f"{listed(answers)}."
    )


def _with_ages(rows: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """Add each spell's place in its unit's life, where a unit, counter or date gives the order."""
    kind, named = rows["kind"], rows["unit"] != ""
    moves = in_any(steps(rows, "moment") > 0, kind)
    known = in_all(named, kind) | (~in_any(named, kind) & moves)
    overlap = ~named & ~rows["metered"] & (rows["hours"] > steps(rows, "calendar") + _SLACK_HOURS)
    obstacles = {
        "some spells name no unit": ~named & in_any(named, kind),
        "some rows stand for several units": known & (rows["count"] > 1),
        "no unit is named, and one alone could not run these hours between the dates": known
        & overlap,
    }
    for cause, faulty in obstacles.items():
        if faulty.any():
            known &= ~in_any(faulty, kind)
            remarks.note(
                f"no trend is tested for {kinds_of(rows[faulty])}, as {cause} "
                f"({places(rows[faulty])})."
            )
    if (by_row := known & ~moves & ~opens(rows)).any():
        remarks.note(
            f"each unit's rows are taken as successive spells, the earliest first "
            f"({kinds_of(rows[by_row])})."
        )
    gap = (steps(rows, "counter") - rows["hours"]).abs()
    if (unlike := rows["metered"] & (gap > 1 + 0.01 * rows["hours"])).any():
        remarks.warn(
            f"the hours are not the counter's step in {places(rows[unlike])}. The hours are used "
            "as the spells' lengths; remove that column to use the counter."
        )
    return rows.assign(age=rows.groupby("record")["hours"].cumsum().where(known))


def _from_hours(rows: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    rows = _chronicle(rows)
    if _is_counter(rows):
        remarks.warn(
            "the hours never fall within a unit, and there are opening or closing rows, so they "
            "are read as an hour counter. To confirm that, head the column counter, with any unit "
            "of time in brackets. If they are separate lifetimes, give each row a unit of its own."
        )
        return from_counter(rows, remarks, "hours")
    parts = []
    if rows["dated"].any() and (readings := _outruns_the_calendar(rows)).any():
        remarks.warn(
            f"the hours of {kinds_of(rows[readings])} never fall, and are more than a unit could "
            "run between the dates, so they are read as an hour counter. To confirm that, head the "
            "column counter. If they are separate lifetimes, give each row a unit of its own."
        )
        parts.append(from_counter(rows[readings], remarks, "hours"))
        rows = rows[~readings]
    if len(rows):
        _doubt_rising_hours(rows, remarks)
        parts.append(_with_ages(rows, remarks))
    return pd.concat(parts)


def _one_unit_a_row(spells: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """Repeat a row `count` times, so that code which never looks at counts is right as well."""
    units = int(spells["count"].sum())
    if units == len(spells):
        return spells
    if units > _MOST_UNITS_AS_ROWS:
        remarks.note(
            f"the counts stand for {units:,} units, too many to have a row each. A notebook of "
            "your own must weigh each row by the column count."
        )
        return spells
    remarks.note(f"by their counts, {len(spells):,} rows stand for {units:,} spells.")
    return spells.iloc[np.repeat(np.arange(len(spells)), spells["count"])].assign(count=1)


def to_spells(reading: Reading) -> Reading:
    """Return the log with a row for each spell of service, under the number of its last row.

    The columns are `equipment`, `hours`, `failed`, `count`, `hours_from`, `unit` and `age`: the
    unit's running time from the start of its record to the end of the spell, or NaN where the
    order of the spells is unknown.
    """
    source = reading.table.attrs.get("source", "failure log")
    remarks = Remarks(source, list(reading.notes), list(reading.warnings))
    rows = _prepare(reading.table, remarks)
    clock = _clocks(rows, remarks)
    parts = []
    if (clock == "hours").any():
        parts.append(_from_hours(rows[clock == "hours"], remarks))
    if (clock == "counter").any():
        parts.append(from_counter(rows[clock == "counter"], remarks, "counter"))
    if (clock == "date").any():
        parts.append(from_dates(rows[clock == "date"], remarks))
    spells = pd.concat(parts).sort_index(kind="stable")
    if len(spells) < len(rows):  # without their opening rows, the kinds would change places
        spells = spells.sort_values("kind", kind="stable")
    if spells.empty:
        raise InputError(
            f"{source}, column date: no unit has two different dates, so no running time is "
            "known; add rows with failed = no for the days on which each record begins and ends"
        )
    idle = ~in_any(spells["hours"] > 0, spells["kind"])
    for column in clock[idle.index[idle]].unique():
        remarks.refuse(idle, column, "this equipment has no running time at all")
    if (found := spells["hours_from"] < spells["hours"]).any():
        remarks.note(
            f"the failures of {kinds_of(spells[found])} that were found at inspections happened "
            "at some time between hours_from and hours. A notebook that ignores hours_from takes "
            "the later end."
        )
    table = _one_unit_a_row(spells[_COLUMNS].astype({"count": np.int64}), remarks)
    table.attrs = dict(reading.table.attrs)
    return Reading(table, remarks.notes, remarks.warnings)
