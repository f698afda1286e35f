"""Rows whose `count` is a number of failures, and not of units."""

import numpy as np
import pandas as pd

from navrel.tables.files.sheets import MAX_ROWS
from navrel.tables.kinds.log_source import LogSource
from navrel.tables.kinds.logged_hours import in_order_of_time, is_counter
from navrel.tables.kinds.records import refuse_rows


def counts_failures(rows: pd.DataFrame, source: LogSource) -> bool:
    """Return whether the counts are of failures. A named unit on its own meter is only one unit."""
    if source.has("failure_count"):
        return True
    count = rows["count"]
    failed = rows["failed"]
    if source.states("count") or (count == 1).all() or (rows["unit"] == "").any():
        return False
    if (count[failed] == 0).any() or (count[~failed] > 1).any():
        return False
    if rows["hours"].isna().all():
        counted = (count[~failed] == 0).any()
    else:
        counted = not source.states("hours") and is_counter(in_order_of_time(rows.assign(count=1)))
    if counted:
        advice = source.rules.advice(columns={"count": ""})
        source.notes.say(
            f"{source.heading('count')} is read as the number of failures at each reading, as a "
            f"named unit is one unit. If each row is one event, {advice}.",
            warn=not (count[~failed] == 0).any(),
        )
    return bool(counted)


def one_failure_a_row(rows: pd.DataFrame, source: LogSource) -> pd.DataFrame:
    """Repeat each event as often as it failed."""
    times = rows["count"].clip(lower=1)
    cause = f"the failures add up to more than {MAX_ROWS:,}"
    refuse_rows(source.notes, rows[times.cumsum() > MAX_ROWS], "count", cause)
    return rows.loc[rows.index.repeat(times)].assign(count=1).reset_index(drop=True)


def as_totals(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the spells of rows that give only running `hours` and a `count` of failures in them.

    The hours are one spell without a failure, and each failure is a spell of 0 hours. So the MTBF
    is right, and no law can be fitted to lives that nobody recorded.
    """
    rows = rows.assign(age=np.nan, hours_from=np.nan)
    running = rows.assign(failed=False, count=1)
    failures = rows[rows["count"] > 0].assign(failed=True, hours=0.0)
    return pd.concat([running, failures]).sort_values("row", kind="stable", ignore_index=True)


def read_totals(rows: pd.DataFrame, source: LogSource) -> pd.DataFrame:
    """Return the spells of a table of hours and numbers of failures."""
    text = (
        f"each row gives the running hours in which its {source.heading('failure_count')} came. "
        "Such totals give the MTBF, but no trend and no law of life."
    )
    could_be_grouped = rows["record"].duplicated().any()
    if could_be_grouped and not source.states("failure_count"):
        counted = source.source("failure_count")
        grouped = source.rules.advice(columns={"count": counted, "failed": ""})
        source.notes.warn(
            f"{text} To confirm that, {source.rules.advice(columns={'failure_count': counted})}. "
            f"If so many units each failed at those hours, {grouped}. If the hours are a meter's "
            f"readings, {source.as_counter()}."
        )
    else:
        source.notes.note(text)
    return as_totals(rows)
