"""A failure log: what its aids add, what it may leave out, and its rows as spells of service."""

import datetime as dt
import re
from pathlib import Path

import pandas as pd

from navrel.tables.cells.conversion import Values
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Tier
from navrel.tables.kinds.kind import Kind, without
from navrel.tables.kinds.spells import to_spells
from navrel.tables.lexicon.values import quoted
from navrel.tables.lexicon.vocabulary import holds, words
from navrel.tables.notes import Notes
from navrel.tables.plan import Fields, Plan
from navrel.tables.reading import Reading
from navrel.tables.rules import Rules

_SECONDS_IN_AN_HOUR = 3600
_MOST_LETTERS_IN_A_CODE = 2  # as in the unit "DG1"; more are the name of a kind


class FailureLog(Kind):
    def useful_fields(self, grid: Grid, fields: Fields, notes: Notes) -> Fields:
        idle = set()
        if "date" not in fields:
            idle.add("clock")
        if "start" in fields and not _rows_are_spells(grid, fields):
            idle.add("start")
        return without(fields, idle)

    def waived_columns(self, fields: Fields, rules: Rules) -> set[str]:
        """Where the time is headed as that of a failure, each row is one."""
        times = [fields[name] for name in ("hours", "counter", "date") if name in fields]
        if any(holds(words(field.heading), "headings", "failure") for field in times):
            return {"failed"}
        return set()

    def complete(self, values: Values, plan: Plan, notes: Notes) -> Values:
        values = dict(values)
        if "clock" in values and "date" in values:
            values["date"] = list(map(_at_time_of_day, values["date"], values["clock"]))
        if "start" in values:
            values["hours"] = _hours_from_start(values, plan, notes)
        if "failed" not in values:
            values["failed"] = [True] * len(plan.data_rows)
            text = "every row is taken as a failure; add a column failed to count what still runs."
            notes.warn(text)
        if "equipment" not in values:
            values["equipment"] = [_name_after_file(values, notes)] * len(plan.data_rows)
        return values

    def finish(self, table: pd.DataFrame, plan: Plan, notes: Notes) -> Reading:
        dated = table.assign(date=table["date"].astype("datetime64[us]"))
        return to_spells(super().finish(dated, plan, notes))


def _rows_are_spells(grid: Grid, fields: Fields) -> bool:
    """Return whether each row runs from its own start to its date, with no other time given."""
    if "date" not in fields or "hours" in fields or "counter" in fields:
        return False
    if fields["date"].match.tier == Tier.WEAK:  # a heading such as "To"
        return True
    names = [name for name in ("equipment", "unit", "start") if name in fields]
    starts = set(zip(*(grid.cells[fields[name].place] for name in names)))
    return len(starts) == len(grid.rows)


def _at_time_of_day(day: dt.datetime | None, clock: dt.timedelta | None) -> dt.datetime | None:
    if day is None or clock is None:
        return day
    return day.replace(hour=0, minute=0, second=0) + clock


def _hours_from_start(values: Values, plan: Plan, notes: Notes) -> list[float]:
    """Return the length of each row's spell, from its start to its date."""
    cause = "a spell needs a start and a later date, which may be today's"
    hours = []
    for row, start, end in zip(plan.data_rows, values["start"], values["date"]):
        if start is None:
            raise notes.error(row, "start", cause)
        if end is None or end < start:
            raise notes.error(row, "date", cause)
        hours.append((end - start).total_seconds() / _SECONDS_IN_AN_HOUR)
    start_heading = quoted(plan.fields["start"].heading)
    end_heading = quoted(plan.fields["date"].heading)
    notes.warn(f"each row is taken as a spell of running from {start_heading} to {end_heading}.")
    return hours


def _name_after_file(values: Values, notes: Notes) -> str:
    """Name the one kind of a log that names none. Warn if its units' names suggest several."""
    name = Path(notes.file).stem
    letters = {re.sub(r"[\W\d]", "", unit.casefold()) for unit in set(values.get("unit", ()))}
    kinds = [each for each in letters if len(each) > _MOST_LETTERS_IN_A_CODE]
    text = f"with no equipment column, all rows are one kind, {quoted(name)}."
    if len(kinds) > 1:
        notes.warn(f"{text} If its units are of different kinds, head their column equipment.")
    else:
        notes.note(text)
    return name
