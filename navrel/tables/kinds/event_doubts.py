"""Check a log of events against itself: its counter, its units, and failures that are seen twice.

The rows have the columns of `events`, and are in order unless a function sorts them itself.
"""

import math

import numpy as np
import pandas as pd

from navrel.tables.kinds.log_source import LogSource
from navrel.tables.kinds.records import (
    closes,
    count_in,
    in_all,
    in_any,
    inner_readings,
    kinds_of,
    most_hours_since_last_row,
    mtbf_of_each,
    opens,
    places,
    refuse_rows,
    steps,
)
from navrel.wording import number, plural

# A first spell is suspect if one so long is unlikely, and it leaves less than this of its record.
_UNLIKELY = 0.01
_USUAL_SHARE_AFTER_FIRST_SPELL = 0.75
# Less is asked where the first spell of every record dwarfs the rest.
_RATHER_UNLIKELY = 0.05
_SMALL_SHARE_AFTER_FIRST_SPELL = 0.15

_METER_ERROR = 1.05
# Routine checks come at steps that differ by no more than this share, as months do.
_ROUTINE_SPREAD = 0.15
_ROUTINE_SHARE = 0.8
_STEPS_FOR_A_ROUTINE = 3
_SIGNS_OF_REPEATS = 2


def _falls(rows: pd.DataFrame) -> pd.Series:
    return steps(rows, "clock") < 0


def _falls_out_of_turn(rows: pd.DataFrame) -> pd.Series:
    """With no rise at all, a record is kept newest first."""
    return _falls(rows) & in_any(steps(rows, "clock") > 0, rows["record"])


def check_counter(rows: pd.DataFrame, source: LogSource, column: str) -> None:
    """Say what sorting by the readings would hide: a counter that goes back, or runs too fast."""
    dated = in_all(rows["calendar"].notna(), rows["record"])
    by_date = rows[dated].sort_values(["record", "calendar", "clock"])
    if _falls(by_date).any():
        split = next((each for each in source.splits(by_date) if not _falls(each.rows).any()), None)
        cause = (
            "the reading is below that of an earlier date. Correct it, or give a new meter a unit "
            f"of its own; {source.split_advice(split)}"
        )
        refuse_rows(source.notes, by_date[_falls(by_date)], column, cause)

    too_fast = steps(by_date, "clock") > _METER_ERROR * most_hours_since_last_row(by_date)
    if too_fast.any() and column not in source.rules.units:
        advice = source.rules.advice(columns={"date": ""})
        source.notes.warn(
            "the counter gains more hours than passed between the dates in "
            f"{places(by_date[too_fast], source.notes)}. Check the readings and their unit of "
            f"time. If only the dates are wrong, {advice}."
        )

    by_row = rows[~dated].sort_values("record", kind="stable")
    falls = _falls_out_of_turn(by_row)
    if falls.any():
        rising = (each for each in source.splits(by_row) if not _falls_out_of_turn(each.rows).any())
        source.notes.warn(
            f"the counter falls in {places(by_row[falls], source.notes)}. The rows are taken in "
            "the order of their readings, which is right only for one meter. Give a new meter a "
            f"unit of its own; {source.split_advice(next(rising, None))}."
        )


def _joint_chance(tests: int, surprise: float) -> float:
    """Combine chances whose logarithms add up to −`surprise`, by Fisher's method."""
    terms = (k * math.log(surprise) - surprise - math.lgamma(k + 1) for k in range(tests))
    return sum(map(math.exp, terms))


def doubt_the_start(spells: pd.DataFrame, source: LogSource) -> None:
    """Warn of a first spell so long that the log may have begun later than the meter."""
    from_zero = opens(spells) & ~spells["opened"]
    record_length = spells.groupby("record")["age"].transform("max")
    share_after = 1 - spells["hours"] / record_length
    other_failures = (count_in(spells["failed"], spells["record"]) - 1).clip(lower=0)
    # At a steady rate, this is the chance that all the other failures fall in that share.
    chance = share_after**other_failures
    too_long = from_zero & (chance < _UNLIKELY) & (share_after < _USUAL_SHARE_AFTER_FIRST_SPELL)
    telling = from_zero & (other_failures > 0) & (share_after > 0)
    if telling.any() and (share_after[telling] < _SMALL_SHARE_AFTER_FIRST_SPELL).all():
        surprise = -(other_failures * np.log(share_after.where(telling, 1))).sum()
        if _joint_chance(telling.sum(), surprise) < _RATHER_UNLIKELY:
            too_long |= telling
    doubtful = spells[too_long]
    if doubtful.empty:
        return
    later_spells = spells[spells["kind"].isin(doubtful["kind"]) & ~from_zero]
    first = doubtful.head(1)
    source.notes.warn(
        f"the record of {kinds_of(doubtful)} is taken to start at 0, with a long first spell "
        f"({number(first['hours'].item())} h in {places(first, source.notes)}), which can pass for "
        f"a worsening trend. From the first failures on, the MTBF is {mtbf_of_each(later_spells)}. "
        "If the log was begun later than the meter, "
        f"{source.rules.advice(counter_start='first row')}. If it was not, "
        f"{source.rules.advice(counter_start='zero')}."
    )


def _is_routine(waits: pd.Series) -> bool:
    """Return whether the times from each failed row to the next row are those of regular checks."""
    usual = waits.median()
    if len(waits) < 2 or usual == 0:
        return False
    if len(waits) < _STEPS_FOR_A_ROUTINE:
        return bool((waits == usual).all())
    return bool(((waits / usual - 1).abs() <= _ROUTINE_SPREAD).mean() >= _ROUTINE_SHARE)


def seen_again(rows: pd.DataFrame, source: LogSource) -> pd.Series:
    """Flag the rows that a rule makes part of the failure before them; warn of any that may be."""
    after_failure = rows["failed"].shift(fill_value=False) & ~opens(rows)
    repeats = rows["failed"] & after_failure
    if source.rules.failed_again == "same failure":
        return repeats
    if repeats.any() and not source.rules.failed_again:
        _doubt_repeats(rows, after_failure, source)
    return pd.Series(False, index=rows.index)


def _doubt_repeats(rows: pd.DataFrame, after_failure: pd.Series, source: LogSource) -> None:
    """Any two of these signs will do: a word for a state, a recovery, and a log of checks."""
    repeats = rows["failed"] & after_failure
    clock = "calendar" if rows["calendar"].notna().all() else "clock"
    waits = steps(rows, clock)[after_failure & (rows["failed"] | ~closes(rows))]
    is_state = source.says(rows, "lasting")[repeats].any()
    recovers = after_failure & ~rows["failed"] & ~source.says(rows, "planned")
    recovers &= ~closes(rows) | (is_state & ~source.says(rows, "closing"))
    # A row that is no failure after every run of failures, and nowhere else, marks a repair.
    unanswered = rows["failed"] & (closes(rows) | closes(rows).shift(-1, fill_value=False))
    marks_repairs = not unanswered.any() and (recovers == inner_readings(rows)).all()
    signs = [is_state, recovers.any(), marks_repairs or _is_routine(waits)]
    if signs.count(True) < _SIGNS_OF_REPEATS:
        return
    rules = source.rules
    source.notes.warn(
        f"{kinds_of(rows[repeats])} is failed in {places(rows[repeats], source.notes)} as in the "
        f"row before, and that is counted as {plural(repeats.sum(), 'more failure')}. If the unit "
        f"was only seen to be still out of order, {rules.advice(failed_again='same failure')}. If "
        f"it had been mended in between, {rules.advice(failed_again='new failure')}."
    )
