"""A failure log as spells of service, whether it was kept in spells, by a counter or by dates.

A *kind* is one kind of equipment. A *record* is the rows of one unit of a kind, or all its rows
that name no unit. Both are numbered, in the columns `kind` and `record`. The column `row` holds a
row's number in the file, `calendar` its date in hours, and `clock` its counter or its calendar.
"""

import datetime as dt
from typing import Any

import numpy as np
import pandas as pd

from navrel.errors import InputError
from navrel.tables import watching
from navrel.tables.files import MAX_ROWS
from navrel.tables.questions import Answer, Notes
from navrel.tables.status import BOUNDS
from navrel.tables.values import nearest, quoted
from navrel.tables.watching import closes, opens
from navrel.wording import listed, number, plural

_COLUMNS = ["equipment", "hours", "failed", "count", "hours_from", "unit", "age"]
_MISSPELT = 0.85  # the least likeness of a stated name to one that the log has
_HOUR = pd.Timedelta(hours=1)
_SLACK_HOURS = 25  # a date leaves the time of day open, and the clocks may have been changed
_DIGITS = 8  # of an hour: equal spells stay equal, whatever the subtraction's last bits
_DATES_FOR_A_PATTERN = 6  # as that all are Mondays, or the first of a month
_PARTS_OF_AN_HOUR = 256  # such fractions add up exactly
# Two unknown times of day add a variance of 1/6 day² to a spell. So do shifts of ± this in turn.
_SHIFT = np.sqrt(1 / 6) / 2


def _in_all(flags: pd.Series, groups: pd.Series) -> pd.Series:
    return flags.groupby(groups).transform("all")


def _in_any(flags: pd.Series, groups: pd.Series) -> pd.Series:
    return flags.groupby(groups).transform("any")


def _steps(rows: pd.DataFrame, column: str) -> pd.Series:
    """Return a column's change since the row before; NaN in the first row of a record."""
    return rows[column].diff().mask(opens(rows))


def _moment(rule: Any) -> dt.datetime | None:
    return rule if isinstance(rule, dt.datetime) else None


def _within_period(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Leave out the rows that are dated outside the period. Its last day is part of it."""
    start, end = _moment(notes.rules.start), _moment(notes.rules.end)
    outside = rows["date"] < (start or pd.NaT)
    if end:
        outside |= (rows["date"].dt.normalize() if end.time() == dt.time() else rows["date"]) > end
    if outside.any():
        notes.note(f"left out as outside the period: {notes.rows(rows.loc[outside, 'row'])}.")
    return rows[~outside]


def _hours_between_ends(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Give hours to rows that each run from their own start: a date, or a meter's reading."""
    if "counter_from" in rows:
        hours = rows["counter"] - rows["counter_from"]
        notes.refuse(rows.loc[~(hours >= 0), "row"], "counter", "a spell needs two rising readings")
        return rows.assign(hours=hours, counter=np.nan)
    start, end = _moment(notes.rules.start), _moment(notes.rules.end)
    begun = pd.to_datetime(rows["start"])
    if rows["date"].isna().any() and not end:
        last = max(begun.max(), rows["date"].fillna(begun).max())
        running = notes.rows(rows.loc[rows["date"].isna(), "row"])
        notes.ask(
            f"The units of {running} still run. When does the log end?",
            Answer(f"at its last date, {last:%Y-%m-%d}", {"end": last}),
            Answer("on another day", {"end": last}, own=("end",)),
        )
        notes.stop()
    runs_on = ~(rows["date"].dt.normalize() <= end) if end else rows["date"].isna()
    ended = rows["date"].mask(runs_on, begun.clip(lower=end))
    notes.refuse(
        rows.loc[~(ended >= begun), "row"], "date", "a spell needs a start and a later date"
    )
    begun = begun.clip(lower=start).clip(upper=ended)
    return rows.assign(hours=(ended - begun) / _HOUR, date=ended, failed=rows["failed"] & ~runs_on)


def _prepared(log: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Number the kinds and the records, and say in `timed_by` which column times each kind."""
    rows = log.reset_index(names="row").assign(
        date=pd.to_datetime(log["date"], cache=False).to_numpy()
    )
    if "start" in rows or "counter_from" in rows:
        rows = _hours_between_ends(rows, notes)
    unit_key = rows["unit"].str.casefold().str.rstrip(".")
    # A unit that passed its last inspection may be written with that time alone.
    passed_at = rows["hours_from"].where(~rows["failed"] & rows["counter"].isna())
    sound_at = rows["hours_from"].mask(rows["hours_from"].isna() & (rows["group"] == "found"), 0.0)
    rows = rows.assign(
        kind=rows.groupby("equipment", sort=False).ngroup(),
        record=rows.groupby(["equipment", unit_key], sort=False).ngroup(),
        unit=rows["unit"].groupby(unit_key).transform("first"),
        calendar=(rows["date"] - rows["date"].min()) / _HOUR,
        hours=rows["hours"].fillna(passed_at),
        hours_from=sound_at.where(rows["failed"]),
    )
    late = rows["hours_from"] > rows["hours"].fillna(rows["counter"])
    notes.fault(rows.loc[late, "row"], "hours_from", "is later than the time of its row")

    kind, given = rows["kind"], rows[["hours", "counter", "date"]].notna()
    only_counter_is_full = _in_all(given["counter"], kind) & ~_in_all(given["hours"], kind)
    choices = {
        "hours": _in_any(given["hours"], kind) & ~only_counter_is_full,
        "counter": _in_any(given["counter"], kind),
        "date": _in_any(given["date"], kind),
    }
    rows["timed_by"] = np.select(list(choices.values()), list(choices), "hours")
    for column in choices:
        empty = rows.loc[(rows["timed_by"] == column) & ~given[column], "row"]
        notes.refuse(empty, column, "the cell is empty, and the row has no running time")
    return rows


def _from_hours(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Add each spell's `age`, where a unit, a counter or a date gives the order."""
    kind = rows["kind"]
    metered = _in_all(rows["counter"].notna(), kind)
    dates = rows["calendar"].where(_in_all(rows["calendar"].notna(), kind), 0)
    rows = rows.assign(moment=rows["counter"].where(metered, dates), metered=metered)
    rows = rows.assign(place=range(len(rows))).sort_values(["record", "place"])
    step = _steps(rows, "moment")
    newest_first = _in_any(step < 0, rows["record"]) & ~_in_any(step > 0, rows["record"])
    rows = rows.assign(place=rows["place"].mask(newest_first, -rows["place"]))
    rows = rows.sort_values(["record", "moment", "place"])

    kind, named = rows["kind"], rows["unit"] != ""
    as_one_unit = ~_in_any(named, kind) & _in_any(_steps(rows, "moment") > 0, kind)
    too_long = ~rows["metered"] & (rows["hours"] > _steps(rows, "calendar") + _SLACK_HOURS)
    is_several = (rows["count"] > 1) | (as_one_unit & too_long)
    ordered = (_in_all(named, kind) | as_one_unit) & ~_in_any(is_several, kind)
    return rows.assign(age=rows.groupby("record")["hours"].cumsum().where(ordered))


def _in_order(rows: pd.DataFrame) -> pd.DataFrame:
    """Sort each record by its clock. At one reading, failures lie between the other rows."""
    at_last_reading = rows["clock"] == rows.groupby("record")["clock"].transform("max")
    comes_later = rows["failed"].mask(at_last_reading, ~rows["failed"])
    return rows.assign(comes_later=comes_later).sort_values(["record", "clock", "comes_later"])


def _events(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Check that each record is of one unit, and return its rows in order, each failure once."""
    cause = "is above 1, which needs the hours of spells; a number of failures is a failure_count"
    notes.fault(rows.loc[rows["count"] > 1, "row"], "count", cause)
    named = rows["unit"] != ""
    cause = "the cell is empty, although other rows of this equipment name their unit"
    notes.fault(rows.loc[~named & _in_any(named, rows["kind"]), "row"], "unit", cause)
    starts = rows[(rows["group"] == "opening") | (~rows["failed"] & (rows["counter"] == 0))]
    cause = "starts a record again; give each unit a name of its own"
    notes.refuse(starts.loc[starts["record"].duplicated(), "row"], "unit", cause)
    rows = _in_order(rows)
    watching.ask_about_states(rows, notes)
    if notes.rules.failed_again == "same failure":
        again = rows["failed"].shift(fill_value=False) & ~opens(rows)
        rows = rows.assign(failed=rows["failed"] & ~again)
    return rows


def _between(rows: pd.DataFrame, opening: pd.Series, notes: Notes) -> pd.DataFrame:
    """Return the spells between sorted events. A record with no `opening` row starts at 0."""
    start = rows["clock"].where(opening, 0).groupby(rows["record"]).transform("first")
    rows = rows.assign(age=rows["clock"] - start)
    spells = rows[~opening & (rows["failed"] | closes(rows))]  # a routine reading ends no spell
    hours = _steps(spells, "age").fillna(spells["age"]).round(_DIGITS)
    # The last sound inspection is on the counter too, and is moved to the spell's own time.
    hours_from = (spells["hours_from"] - spells["clock"] + hours).round(_DIGITS)
    notes.refuse(spells.loc[hours_from < 0, "row"], "hours_from", "is before the previous event")
    return spells.assign(hours=hours, hours_from=hours_from)


def _check_counter(rows: pd.DataFrame, is_plain: bool, notes: Notes) -> None:
    dated = rows[rows["date"].notna()].sort_values(["record", "date", "clock"])
    step = _steps(dated, "clock")
    cause = "; if it is another meter or another unit, give it a name of its own in the column unit"
    notes.fault(dated.loc[step < 0, "row"], "counter", f"falls{cause}")
    too_fast = step > _steps(dated, "calendar") + _SLACK_HOURS
    notes.refuse(dated.loc[too_fast, "row"], "counter", f"gains more hours than pass{cause}")

    undated = rows[rows["date"].isna()].sort_values(["record", "row"])
    step = _steps(undated, "clock")
    zigzags = (step < 0) & _in_any(step > 0, undated["record"])
    if zigzags.any() and not is_plain and not notes.rules.counter_order:
        notes.ask(
            f"The meter falls in {notes.rows(undated.loc[zigzags, 'row'])}. Are the rows only out "
            "of order? If it is another meter or another unit, name that in a column unit.",
            Answer("yes", {"counter_order": "any"}),
        )


def _with_last_readings(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Close each record at the reading that the rule `counter_end` gives it."""
    stated = notes.rules.counter_end
    last = rows[closes(rows)]
    if isinstance(stated, dict):
        by_name = {name.casefold(): reading for name, reading in stated.items()}
        names = {*last["unit"].str.casefold(), *last["equipment"].str.casefold()}
        for name in by_name.keys() - names:
            raise notes.rules.error(
                "counter_end", f"the log has no unit or equipment {quoted(name)}"
            )
        ends = (
            last["unit"]
            .str.casefold()
            .map(by_name)
            .fillna(last["equipment"].str.casefold().map(by_name))
        )
    else:
        ends = pd.Series(rows["clock"].max() if stated == "highest" else stated, last.index)
    cause = "is beyond the last reading that the rule counter_end gives"
    notes.refuse(last.loc[last["clock"] > ends, "row"], "counter", cause)
    closing = last.assign(clock=ends, failed=False, hours_from=np.nan)[ends > last["clock"]]
    return _in_order(pd.concat([rows, closing], ignore_index=True))


def _from_counter(rows: pd.DataFrame, is_plain: bool, notes: Notes) -> pd.DataFrame:
    rules = notes.rules
    rows = _events(rows.assign(clock=rows["counter"]), notes)
    _check_counter(rows, is_plain, notes)
    if not is_plain:
        watching.ask_for_readings(rows, notes)
        watching.ask_for_units(rows[_in_all(rows["failed"], rows["kind"])], notes)
    if rules.counter_end not in (None, "last row"):
        rows = _with_last_readings(rows, notes)
    opening = opens(rows) & ~closes(rows) & ~rows["failed"]
    # The meter's zero is before any period.
    if rules.counter_start == "first row" or (rules.start and rows["date"].notna().all()):
        opening = opens(rows)
    elif rules.counter_start == "always zero":
        opening &= rows["group"].isin(BOUNDS)
    notes.note("the spells are the steps of the counter, from a unit's opening row or from zero.")
    return _between(rows, opening, notes)


def _with_period_rows(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Open and close each record at the ends of the period."""
    start, end = _moment(notes.rules.start), _moment(notes.rules.end)
    inside = _within_period(rows, notes)
    # With both ends stated, a unit was watched even if none of its rows falls between them.
    watched = rows if start and end else inside
    parts = [inside]
    if start:
        parts.append(watched.drop_duplicates("record").assign(date=start, failed=False))
    if end:
        last = watched.drop_duplicates("record", keep="last")
        latest = inside.groupby("record")["date"].max().reindex(last["record"]).set_axis(last.index)
        parts.append(last.assign(date=latest.where(latest > end, end), failed=False))
    rows = pd.concat(parts, ignore_index=True)
    dates = pd.to_datetime(rows["date"])
    return _in_order(rows.assign(date=dates, clock=(dates - dates.min()) / _HOUR))


def _date_step(dates: pd.Series) -> float:
    """Return the hours within which these dates place an event: 0 if they give the time of day."""
    if (dates != dates.dt.normalize()).any():
        return 0
    days = (dates - dates.min()).dt.days.unique()
    if len(days) < _DATES_FOR_A_PATTERN:
        return 24
    return 24 * (28 if dates.dt.day.nunique() == 1 else int(np.gcd.reduce(days)))


def _parted_clock(rows: pd.DataFrame, notes: Notes) -> pd.Series:
    """Return the clock of dated rows, with failures that share a date spread within it.

    A Weibull fit cannot take a spell of 0 hours, and leaving out the shortest spells passes for
    wear. Between k events at random in a day, the logarithm of a gap averages −(1 + … + 1/k).
    """
    events = rows[rows["failed"] | opens(rows)]
    tied = _steps(events, "clock") == 0
    if not tied.any() or not (step := _date_step(rows.loc[rows["failed"], "date"])):
        return rows["clock"]
    notes.note(
        f"some events share a date ({notes.rows(events.loc[tied, 'row'])}), so failures are spread "
        f"within {plural(step / 24, 'day')}. That keeps the MTBF; a Weibull shape needs the times."
    )
    events = events[_in_any(tied, events["kind"])]
    clock = events["clock"]
    first = rows.groupby("record")["clock"].transform("min").loc[events.index]
    last = rows.groupby("record")["clock"].transform("max").loc[events.index]
    date_number = clock.groupby(events["record"]).rank(method="dense")
    shift = (_SHIFT * (-1) ** date_number).where((clock > first) & (clock < last), 0)

    same_date = events.groupby(["record", "clock"])["clock"]
    size = same_date.transform("size")
    harmonic = np.cumsum(1 / np.arange(1, size.max() + 1))
    # A record's first events move on from its start, and any others back from the last of them.
    gaps = same_date.cumcount().where(clock == first, -same_date.cumcount(ascending=False))
    moved = clock + step * (shift + gaps * np.exp(-harmonic[size - 1]))
    moved = (moved * _PARTS_OF_AN_HOUR).round() / _PARTS_OF_AN_HOUR
    return moved.clip(first, last).reindex(rows.index).fillna(rows["clock"])


def _from_dates(rows: pd.DataFrame, is_plain: bool, notes: Notes) -> pd.DataFrame:
    cause = "needs hours or a counter beside it, not a date"
    notes.refuse(rows.loc[rows["hours_from"].notna(), "row"], "hours_from", cause)
    rows = _events(rows.assign(clock=rows["calendar"]), notes)
    if not is_plain or not (_steps(rows, "clock") > 0).any():
        watching.ask_for_period(rows, notes)
        watching.ask_for_units(rows, notes)
    notes.stop()
    rows = _with_period_rows(rows, notes)
    rows = _in_order(rows.assign(clock=_parted_clock(rows, notes)))
    unbounded = (opens(rows) | closes(rows)) & rows["failed"]
    notes.note("time is taken from the dates, as if each unit ran day and night.")
    if unbounded.any():
        where = notes.rows(rows.loc[unbounded, "row"])
        notes.note(
            f"a record begins or ends at a failure ({where}); no time beyond that is counted."
        )
    spells = _between(rows, opens(rows), notes)
    return spells[_in_any(spells["hours"] > 0, spells["record"])]


def _as_totals(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the spells of rows that give only running `hours` and a `count` of failures in them.

    The hours are one spell without a failure, and each failure is a spell of 0 hours. So the MTBF
    is right, and no law can be fitted to lives that nobody recorded.
    """
    rows = rows.assign(age=np.nan, hours_from=np.nan)
    running = rows.assign(failed=False, count=1)
    failures = rows[rows["count"] > 0].assign(failed=True, hours=0.0)
    return pd.concat([running, failures]).sort_values("row", kind="stable", ignore_index=True)


def _spells_of(rows: pd.DataFrame, is_plain: bool, notes: Notes) -> pd.DataFrame:
    if "failure_count" in rows:
        failures = rows["failure_count"].clip(lower=1).where(rows["failed"], 0)
        if (rows["timed_by"] == "hours").all():
            notes.note(
                "totals of hours and failures give the MTBF, but no trend and no law of life."
            )
            totals = rows.assign(hours=rows["hours"] * rows["count"], count=failures)
            return _as_totals(_within_period(totals, notes))
        too_many = failures.cumsum() > MAX_ROWS
        notes.refuse(rows.loc[too_many, "row"], "failure_count", f"adds up to over {MAX_ROWS:,}")
        rows = rows.loc[rows.index.repeat(failures.clip(lower=1))].reset_index(drop=True)
    rows = rows[rows["count"] > 0]
    by = {column: rows[rows["timed_by"] == column] for column in ("hours", "counter", "date")}
    parts = [rows[:0].assign(age=np.nan)]
    if len(inside := _within_period(by["hours"], notes)):
        parts.append(_from_hours(inside, notes))
    if len(inside := _within_period(by["counter"], notes)):
        parts.append(_from_counter(inside, is_plain, notes))
    if len(by["date"]):
        parts.append(_from_dates(by["date"], is_plain, notes))
    spells = pd.concat(parts[1:] or parts).sort_values("row", kind="stable")
    if spells["row"].nunique() != rows["row"].nunique():  # without its opening row, a kind may move
        spells = spells.sort_values("kind", kind="stable")
    return spells.reset_index(drop=True)


def _unfailed(last: pd.DataFrame, units: int, rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return a spell for each of so many units, under the row of their kind's `last` spell."""
    rules = notes.rules
    start, end = _moment(rules.start), _moment(rules.end)
    if rules.hours_watched:
        hours = rules.hours_watched
    elif last["timed_by"].iloc[0] == "date" or "start" in rows or (start and end):
        hours = ((end or rows["date"].max()) - (start or rows["date"].min())) / _HOUR
    else:
        raise rules.error("units_watched", "needs hours_watched: how long each other unit ran")
    kind = last["equipment"].iloc[0]
    notes.note(f"{plural(units, 'unit')} of {kind} ran {number(hours)} h each with no failure.")
    names = [f"(never failed, {each + 1})" for each in range(units)]
    added = last.loc[last.index.repeat(units)]
    return added.assign(
        unit=names, hours=hours, age=hours, failed=False, count=1, hours_from=np.nan
    )


def _completed(spells: pd.DataFrame, units: int, rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the spells of one kind, of which so many units were watched."""
    name, timed_by = spells["equipment"].iloc[0], spells["timed_by"].iloc[0]
    is_unnamed = (spells["unit"] == "").all()
    if is_unnamed and timed_by == "date" and units > 1:
        notes.note(f"the log does not say which unit of {name} failed, so it gives only totals.")
        hours, failures = units * spells["hours"].sum(), spells["failed"].sum()
        return _as_totals(spells.tail(1).assign(hours=hours, count=failures))
    logged = spells["record"].nunique()
    if is_unnamed and timed_by == "hours" and spells["age"].isna().all():
        logged = spells["count"].sum()  # a list of lifetimes has a unit in each row
    if logged > units:
        cause = f"is {units:,} for {quoted(name)}, but the log itself has {logged:,} units of it"
        raise notes.rules.error("units_watched", cause)
    if logged == units:
        return spells
    return pd.concat([spells, _unfailed(spells.tail(1), units - logged, rows, notes)])


def _with_unfailed_units(spells: pd.DataFrame, rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Add a spell without a failure for each unit that was watched and is not in the log."""
    stated = notes.rules.units_watched
    if stated in (None, "as logged"):
        return spells
    stated = rows["unit"].nunique() if stated == "every unit" else stated
    spellings = {name.casefold(): name for name in rows["equipment"].unique()}
    watched = stated if isinstance(stated, dict) else dict.fromkeys(spellings, stated)
    if sum(watched.values()) > MAX_ROWS:
        raise notes.rules.error("units_watched", f"the units add up to more than {MAX_ROWS:,}")
    logged = dict(iter(spells.groupby("equipment", sort=False)))
    for given, units in watched.items():
        name = spellings.get(given.casefold(), given)
        if name not in logged and (meant := nearest(given, spellings, cutoff=_MISSPELT)):
            raise notes.rules.error("units_watched", f"by {quoted(given)}, did you mean {meant}?")
        if name in logged:
            logged[name] = _completed(logged[name], units, rows, notes)
        else:
            logged[name] = _unfailed(spells.tail(1).assign(equipment=name), units, rows, notes)
    return pd.concat(logged.values(), ignore_index=True)


def to_spells(log: pd.DataFrame, is_plain: bool, notes: Notes) -> pd.DataFrame:
    """Return a log with a row for each spell of service, under the number of its last row.

    `age` is the unit's running time from the start of its record to the end of the spell, or NaN
    where the order of the spells is unknown. A log `is_plain` if every heading is documented.
    """
    rows = _prepared(log, notes)
    watching.ask_about_dates_to_come(rows, notes)
    spells = _spells_of(rows, is_plain, notes)
    notes.stop()
    if spells.empty:
        raise InputError(f"{notes.source}: no running time is left, by its rows and its rules")
    spells = _with_unfailed_units(spells, rows, notes)
    run = spells.loc[spells["hours"] > 0, "equipment"]
    idle = set(rows["equipment"].unique()) - set(run.unique())
    if idle & set(spells["equipment"].unique()) or (
        idle and not is_plain and not notes.rules.start
    ):
        cause = "this equipment has no running time at all"
        notes.refuse(rows.loc[rows["equipment"].isin(idle), "row"], "equipment", cause)
    if idle:
        notes.note(f"left out for want of any running time: {listed(sorted(idle))}.")

    table = spells.set_index("row")[_COLUMNS].astype({"count": np.int64})
    if table["count"].sum() > MAX_ROWS:
        notes.note("the counts are too many to have a row each, so weigh each row by its count.")
        return table
    # With a row for each unit, code that never looks at counts is right as well.
    return table.iloc[np.arange(len(table)).repeat(table["count"])].assign(count=1)
