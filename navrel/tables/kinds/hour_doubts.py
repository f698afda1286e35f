"""Check a column of hours, read as the lengths of spells, against the rest of its table.

The rows are in order of time within each record, with the columns of `logged_hours`.
"""

import datetime as dt
import math

import pandas as pd

from navrel.tables.kinds.log_source import LogSource
from navrel.tables.kinds.records import (
    closes,
    count_in,
    in_all,
    most_hours_since_last_row,
    mtbf_of_each,
    opening_rows,
    opens,
    places,
    steps,
)
from navrel.tables.lexicon.dates import day_and_time, is_serial, possible_orders
from navrel.tables.lexicon.values import quoted
from navrel.wording import number, percent

# The least evidence on which a warning says that the hours might be a counter.
_FAILURES_FOR_DOUBT = 2
_STEPS_IN_ORDER = 5
_STEPS_IF_NOTHING_FALLS = 2
_RISES_TO_A_FALL = 9
_UNLIKELY = 0.01

# Hours may be a job's if they fill less than a share of the calendar, or are a shift at most.
_LEAST_SHARE_RUN = 0.05
_LEAST_SHARE_RUN_IN_SHIFTS = 0.5
_SHIFT_HOURS = 12
_SHORTEST_CALENDAR = 7 * 24
_MOST_DATES_TRIED = 2000

# How far a spell may differ from the counter's step: so many hours, and this share of itself.
_ROUNDING_HOURS = 1
_ROUNDING_SHARE = 0.01


def could_be_readings(rows: pd.DataFrame) -> pd.Series:
    """Flag the kinds whose hours might be a meter's: one unit a row, and no reading repeated."""
    running = ~rows["failed"]
    repeated = (steps(rows, "hours") == 0) & running & running.shift(fill_value=False)
    plain = (rows["count"] == 1) & rows["hours_from"].isna() & rows["counter"].isna()
    return in_all(plain & ~repeated, rows["kind"])


def doubt_hours(rows: pd.DataFrame, source: LogSource) -> None:
    """Warn of the clearest sign, if there is one, that the hours are not the lengths of spells."""
    checks = (
        _unlike_counter,
        _too_few,
        _too_few_for_unread_dates,
        _intervals,
        _readings,
        _readings_by_unit,
        _in_order,
        _too_many,
    )
    for check in checks:
        if doubt := check(rows, source):
            advice = source.rules.advice(columns={"hours": source.source("hours")})
            source.notes.warn(f"{doubt} If they are the lengths of spells, {advice}.")
            return


def doubt_short_counter(rows: pd.DataFrame, source: LogSource) -> None:
    """Warn where hours that are read as a counter may be those of a few jobs, rising by chance."""
    if (steps(rows, "hours") > 0).sum() < _STEPS_IN_ORDER and (doubt := _too_few(rows, source)):
        source.notes.warn(doubt)


def _unlike_counter(rows: pd.DataFrame, source: LogSource) -> str:
    difference = (steps(rows, "counter") - rows["hours"]).abs()
    unlike = rows["metered"] & (difference > _ROUNDING_HOURS + _ROUNDING_SHARE * rows["hours"])
    if not unlike.any():
        return ""
    return (
        f"the hours are not the counter's step in {places(rows[unlike], source.notes)}, but are "
        f"used. To use the counter, {source.rules.advice(columns={'hours': ''})}."
    )


def _least_share_run(rows: pd.DataFrame) -> float:
    if rows["hours"].median() <= _SHIFT_HOURS:
        return _LEAST_SHARE_RUN_IN_SHIFTS
    return _LEAST_SHARE_RUN


def _too_few(rows: pd.DataFrame, source: LogSource) -> str:
    """Hours of labour or of a stop leave nearly all the time between the dates unexplained."""
    later = rows["dated"] & ~rows["metered"] & ~opens(rows)
    calendar = steps(rows, "calendar")[later].sum()
    if calendar < _SHORTEST_CALENDAR:
        return ""
    share = (rows["hours"] * rows["count"])[later].sum() / calendar
    if share >= _least_share_run(rows[later]):
        return ""
    return (
        f"the hours under {source.heading('hours')} are read as running time, but fill only "
        f"{percent(share)} of the time between the dates. If they are hours of labour or of a "
        f"stop, and the equipment runs all the time, {source.rules.advice(columns={'hours': ''})}."
    )


def _hours_spanned(cells: pd.Series) -> float:
    """Return the least time from a column's first date to its last, or 0 if it holds no dates."""
    found = []
    for cell in cells.dropna().unique()[:_MOST_DATES_TRIED]:
        days = day_and_time(cell).day
        if not days or is_serial(cell):
            return 0
        found.append(days)
    if not found:
        return 0
    spans = []
    for order in possible_orders("", found):
        dates = [days[order] for days in found]
        spans.append((max(dates) - min(dates)) / dt.timedelta(hours=1))
    return min(spans, default=0)


def _too_few_for_unread_dates(rows: pd.DataFrame, source: LogSource) -> str:
    """Dates under a heading that is not known can contradict the hours all the same."""
    if source.has("date") or source.states("date") or source.has("counter"):
        return ""
    hours_of_each_kind = (rows["hours"] * rows["count"]).sum() / rows["kind"].nunique()
    for column, cells in source.unread(rows):
        calendar = _hours_spanned(cells)
        if calendar < _SHORTEST_CALENDAR:
            continue
        share = hours_of_each_kind / calendar
        if share < _least_share_run(rows):
            advice = source.rules.advice(columns={"date": column, "hours": ""})
            return (
                f"the hours under {source.heading('hours')} are read as running time, but fill "
                f"only {percent(share)} of the time between the dates under {quoted(column)}. If "
                f"they are hours of labour or of a stop, and the equipment runs all the time, "
                f"{advice}."
            )
    return ""


def _intervals(rows: pd.DataFrame, source: LogSource) -> str:
    """Failures do not all come at just the hours that a planned job has too."""
    failures = rows[rows["failed"]]
    is_plain = rows["dated"].all() and rows["hours_from"].isna().all()
    if len(failures) < _FAILURES_FOR_DOUBT or not is_plain:
        return ""
    if not failures["hours"].isin(rows.loc[~rows["failed"], "hours"]).all():
        return ""
    return (
        f"the hours under {source.heading('hours')} are read as running time, but every failure "
        "has the very hours of a row that is no failure. If they are the interval of a job, and "
        f"the equipment runs all the time, {source.rules.advice(columns={'hours': ''})}."
    )


def _as_counter(rows: pd.DataFrame) -> str:
    """Return the MTBFs if each record runs from its opening reading, or else 0, to its last."""
    rows = rows.sort_values(["record", "hours"])
    last_reading = rows["hours"].where(closes(rows), 0)
    opening_reading = rows["hours"].where(opening_rows(rows), 0)
    return mtbf_of_each(rows.assign(hours=last_reading - opening_reading))


def _readings(rows: pd.DataFrame, source: LogSource) -> str:
    """A unit could have run each step of a meter between the dates, but not each reading."""
    step = steps(rows, "hours")
    most = most_hours_since_last_row(rows)
    too_long = rows[(rows["hours"] > most) & (step > 0)]
    steps_fit = rows["dated"] & (opens(rows) | step.between(0, most))
    if too_long.empty or not (steps_fit & could_be_readings(rows)).all():
        return ""
    # A meter that showed more at the first row than in all the log since is older than the log.
    is_older = rows.loc[opens(rows) & ~closes(rows), "hours"].sum() > step.sum()
    text = (
        f"the hours are read as the lengths of spells, but no unit could have run them since the "
        f"date before ({places(too_long, source.notes)}). They may be readings of an hour meter, "
        f"{number(step[too_long.index[0]])} h apart in the first of these. If so, "
    )
    if not is_older:
        return f"{text}{source.as_counter()}."
    return (
        f"{text}{source.as_counter('first row')}, without counter_start if the log holds every "
        "failure since the meter's zero."
    )


def _readings_by_unit(rows: pd.DataFrame, source: LogSource) -> str:
    """An unread column may name units, within each of which the hours only rise."""
    if source.states("unit") or not rows["failed"].any():
        return ""
    is_sorted = not (steps(rows, "hours") < 0).any()
    for split in source.splits(rows):
        units = split.rows
        if (steps(units, "hours") < 0).any() or not could_be_readings(units).all():
            continue
        each_closed = (units["failed"] != closes(units)).all()
        orders = sum(math.lgamma(size + 1) for size in units["record"].value_counts())
        by_chance = is_sorted or math.exp(-orders) > _UNLIKELY
        if each_closed or not by_chance:
            return (
                f"the hours are read as the lengths of separate spells, but never fall within a "
                f"value of {split.heading}. If that names the unit and they are its hour meter, "
                f"the MTBF is {_as_counter(units)}: "
                f"{source.as_counter(unit=source.unit_rule(split))}."
            )
    return ""


def _in_order(rows: pd.DataFrame, source: LogSource) -> str:
    """Spells that rise or fall steadily could as well be readings."""
    step = steps(rows, "hours")
    rises = count_in(step > 0, rows["kind"])
    falls = count_in(step < 0, rows["kind"])
    # Among many kinds a few short lists are in order by chance, unless all of them are.
    fewest_rises = _STEPS_IN_ORDER if falls.any() else _STEPS_IF_NOTHING_FALLS
    rising = (rises >= fewest_rises) & (rises >= _RISES_TO_A_FALL * falls)
    newest_first = (falls >= _STEPS_IN_ORDER) & (rises == 0) & ~rows["dated"]
    enough_failures = count_in(rows["failed"], rows["kind"]) >= _FAILURES_FOR_DOUBT
    doubtful = rows[(rising | newest_first) & enough_failures & could_be_readings(rows)]
    if doubtful.empty:
        return ""
    return (
        "the hours are in order of size, and are read as the lengths of separate spells. If they "
        f"are readings of an hour meter, the MTBF is {_as_counter(doubtful)}: "
        f"{source.as_counter()}."
    )


def _outruns(rows: pd.DataFrame) -> pd.Series:
    """Flag a named unit's spells that fit neither before their date nor after it."""
    most = most_hours_since_last_row(rows).where(rows["dated"] & (rows["unit"] != ""))
    if not (rows["hours"].shift() > most).any():  # the dates may be those on which spells began
        return pd.Series(False, index=rows.index)
    return rows["hours"] > most


def _too_many(rows: pd.DataFrame, source: LogSource) -> str:
    too_long = _outruns(rows)
    if not too_long.any():
        return ""
    split = next((each for each in source.splits(rows) if not _outruns(each.rows).any()), None)
    return (
        f"the hours in {places(rows[too_long], source.notes)} are more than one unit could have "
        "run since its date before. Check them and their unit of time or, "
        f"{source.split_advice(split)}."
    )
