"""The period over which a log was kept, as the rules `start` and `end` give it."""

import datetime as dt

import pandas as pd

from navrel.tables.kinds.log_source import LogSource
from navrel.tables.kinds.records import places
from navrel.tables.lexicon.status import is_in_group

_DAY = pd.Timedelta(days=1)
_HOUR = pd.Timedelta(hours=1)
_MOST_ROWS_TO_SKIP = 30
_MOST_STATUSES = 12  # different cells in a column that says how jobs stand


def period_advice(rows: pd.DataFrame, source: LogSource) -> str:
    """Return the rules for a period, with the calendar years of these rows as an example."""
    start = dt.datetime(rows["date"].min().year, 1, 1)
    end = dt.datetime(rows["date"].max().year + 1, 1, 1)
    return f"{source.rules.advice(start=start, end=end)}, with your own dates"


def within_period(rows: pd.DataFrame, source: LogSource) -> pd.DataFrame:
    """Leave out the rows that are dated outside the period. Its last day is part of it."""
    start = source.rules.start
    end = source.rules.end
    outside = pd.Series(False, index=rows.index)
    if start:
        outside |= rows["date"] < start
    if end and end.time() == dt.time():
        outside |= rows["date"] >= end + _DAY
    elif end:
        outside |= rows["date"] > end
    if outside.any():
        source.notes.note(f"left out as outside the period: {places(rows[outside], source.notes)}.")
    undated = rows[rows["date"].isna()]
    if (start or end) and not undated.empty and not source.rules.units_watched:
        source.notes.warn(
            f"start and end do nothing to rows with no date: {places(undated, source.notes)}."
        )
    return rows[~outside]


def with_period_rows(rows: pd.DataFrame, source: LogSource) -> pd.DataFrame:
    """Open and close each record at the ends of the period. The rows are in order of `clock`."""
    start = source.rules.start
    end = source.rules.end
    if not start and not end:
        return rows
    inside = within_period(rows, source)
    # With both ends stated, a unit was watched even if none of its rows falls between them.
    watched = rows if start and end else inside
    if watched.empty:
        return watched
    parts = [inside]
    if start:
        parts.append(watched.drop_duplicates("record").assign(date=start, failed=False))
    if end:
        last = watched.drop_duplicates("record", keep="last")
        latest = inside.groupby("record")["date"].max().reindex(last["record"]).set_axis(last.index)
        parts.append(last.assign(date=latest.where(latest > end, end), failed=False))
    rows = pd.concat(parts, ignore_index=True)
    rows["date"] = pd.to_datetime(rows["date"])
    return rows.assign(clock=(rows["date"] - rows["date"].min()) / _HOUR)


def _not_done(rows: pd.DataFrame, source: LogSource) -> pd.Series:
    """Flag the jobs that an unread column calls not done, and that come after all that are."""
    undone = pd.Series(False, index=rows.index)
    jobs = rows[(rows["timed_by"] == "date") & ~rows["failed"]]
    for _, cells in source.unread(jobs):
        statuses = cells.dropna().unique()
        if len(statuses) <= _MOST_STATUSES:
            said = cells.isin([cell for cell in statuses if is_in_group(cell, "undone")])
            undone.loc[said.index[said]] = True
    last_done = rows["date"].mask(undone).groupby(rows["record"]).transform("max")
    return undone & (rows["date"] > last_done)


def doubt_dates_to_come(rows: pd.DataFrame, source: LogSource) -> None:
    """Warn of rows that add running time which has not passed, such as jobs not yet due."""
    if source.rules.end:
        return
    to_come = rows["date"] > pd.Timestamp.now() + _DAY  # a ship's clock may be a day ahead
    # Beside hours or a counter, the date of a failure gives only its order.
    to_come &= (rows["timed_by"] == "date") | ~rows["failed"]
    cause = "are still to come"
    if (undone := _not_done(rows, source) & ~to_come).any():
        to_come |= undone
        cause = "are of jobs that were not done"
    doubtful = rows[to_come]
    if doubtful.empty:
        return
    text = (
        f"the dates in {places(doubtful, source.notes)} {cause}, but are counted as "
        "running time. Correct them or, if they are jobs not yet due, "
    )
    last_dates = rows[~to_come].groupby("record")["date"].max()
    if last_dates.empty:
        source.notes.warn(f"{text}leave them out.")
    elif last_dates.nunique() == 1 or len(doubtful) > _MOST_ROWS_TO_SKIP:
        advice = source.rules.advice(end=last_dates.max())
        source.notes.warn(f"{text}{advice}, or a later day up to which the log is complete.")
    else:
        source.notes.warn(f"{text}{source.skipping(doubtful)}.")
