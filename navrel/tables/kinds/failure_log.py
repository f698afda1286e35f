"""A failure log: what its aids add, what it may leave out, and its rows as spells of service."""

import datetime as dt
import math
import re
from pathlib import Path

import pandas as pd

from navrel.tables.cells.conversion import Values
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Tier
from navrel.tables.kinds.kind import Kind, without
from navrel.tables.kinds.log_fields import (
    checked_fields,
    names_failure,
    with_failure_date,
    with_names_of_totals,
)
from navrel.tables.kinds.log_source import LogSource
from navrel.tables.kinds.spells import to_spells
from navrel.tables.lexicon.status import is_among, is_in_group
from navrel.tables.lexicon.values import quoted
from navrel.tables.notes import Notes
from navrel.tables.plan import Fields, Plan
from navrel.tables.reading import Reading
from navrel.tables.rules import Rules

_SECONDS_IN_AN_HOUR = 3600
_MOST_LETTERS_IN_A_CODE = 2  # as in the unit "DG1"; more are the name of a kind


class FailureLog(Kind):
    def useful_fields(self, grid: Grid, fields: Fields, notes: Notes) -> Fields:
        fields = with_failure_date(grid, fields)
        idle = set()
        if "date" not in fields:
            idle.add("clock")
        if "start" in fields and not _rows_are_spells(grid, fields):
            idle.add("start")
        fields = checked_fields(grid, without(fields, idle), notes)
        return with_names_of_totals(grid, fields, notes)

    def derived_columns(self, fields: Fields) -> set[str]:
        return {"failed", "count"} if "failure_count" in fields else set()

    def waived_columns(self, fields: Fields, rules: Rules) -> set[str]:
        """Where the time is headed as that of a failure, each row is one."""
        times = [fields[name] for name in ("hours", "counter", "date") if name in fields]
        if rules.denies("failed") or any(map(names_failure, times)):
            return {"failed"}
        return set()

    def complete(self, values: Values, plan: Plan, notes: Notes) -> Values:
        values = dict(values)
        if "clock" in values and "date" in values:
            values["date"] = list(map(_at_time_of_day, values["date"], values["clock"]))
        if "failure_count" in values:
            values |= _with_failures_as_counts(values)
        elif "failed" in values:
            values["hours_from"] = _last_seen_sound(values, plan)
        else:
            values["failed"] = [True] * len(plan.data_rows)
            _report_all_failed(plan, notes)
        if "start" in values:
            values |= _spells_from_start(values, plan, notes)
        if "equipment" not in values:
            values["equipment"] = [_name_after_file(values, LogSource(notes, plan))] * len(
                plan.data_rows
            )
        return values

    def finish(self, table: pd.DataFrame, plan: Plan, notes: Notes) -> Reading:
        dated = table.assign(date=table["date"].astype("datetime64[us]"))
        return to_spells(super().finish(dated, plan, notes), plan)


def _report_all_failed(plan: Plan, notes: Notes) -> None:
    """Where dates give the time, what a log lacks is its period, and that is said with them."""
    if notes.rules.denies("failed") or notes.rules.units_watched:
        return
    text = "every row is taken as a failure."
    if plan.fields.keys().isdisjoint({"hours", "counter"}):
        notes.note(text)
        return
    advice = notes.rules.advice(columns={"failed": ""})
    notes.warn(
        f"{text} Add a column failed to count what still runs or, if nothing does, {advice}."
    )


def _with_failures_as_counts(values: Values) -> Values:
    """Keep the numbers of failures in `count`. A count of units goes into the hours."""
    failures = values["failure_count"]
    if "failed" in values:
        failures = [
            max(each, 1) if failed else 0 for each, failed in zip(failures, values["failed"])
        ]
    changed: Values = {"failed": [each > 0 for each in failures], "count": failures}
    if "count" in values and "hours" in values:
        changed["hours"] = [hours * units for hours, units in zip(values["hours"], values["count"])]
    return changed


def _last_seen_sound(values: Values, plan: Plan) -> list[float]:
    """Return `hours_from`, with 0 where a status says only that the unit was found failed."""
    given = values.get("hours_from", [math.nan] * len(plan.data_rows))
    cells = plan.grid.only(plan.data_rows).cells[plan.fields["failed"].place]
    stated = plan.rules.found_words
    if stated is None:
        found = {cell for cell in set(cells) if is_in_group(cell, "found")}
    else:
        found = {cell for cell in set(cells) if is_among(cell, stated)}
    return [0.0 if cell in found and math.isnan(each) else each for cell, each in zip(cells, given)]


def _rows_are_spells(grid: Grid, fields: Fields) -> bool:
    """Return whether each row runs from its own start to its date, with no other time given."""
    if "date" not in fields or "hours" in fields or "counter" in fields:
        return False
    if fields["start"].stated or fields["date"].match.tier == Tier.WEAK:  # a heading such as "To"
        return True
    names = [name for name in ("equipment", "unit", "start") if name in fields]
    starts = set(zip(*(grid.cells[fields[name].place] for name in names)))
    return len(starts) == len(grid.rows)


def _at_time_of_day(day: dt.datetime | None, clock: dt.timedelta | None) -> dt.datetime | None:
    if day is None or clock is None:
        return day
    return day.replace(hour=0, minute=0, second=0) + clock


def _spells_from_start(values: Values, plan: Plan, notes: Notes) -> Values:
    """Return each row as a spell from its start to its date, as far as it is within the period."""
    rules = notes.rules
    spells: Values = {"hours": [], "date": [], "failed": []}
    for row, start, end, failed in zip(
        plan.data_rows, values["start"], values["date"], values["failed"]
    ):
        if start is None:
            raise notes.error(row, "start", "a spell needs a start and a later date")
        if rules.end and (end is None or end.date() > rules.end.date()):
            end = max(start, rules.end)
            failed = False
        if end is None or end < start:
            last = max(filter(None, values["start"] + values["date"]))
            cause = (
                "a spell needs a start and a later date. If the unit still runs, "
                f"{rules.advice(end=last)}, with the day on which the log ends"
            )
            raise notes.error(row, "date", cause)
        if rules.start:
            start = min(max(start, rules.start), end)
        spells["hours"].append((end - start).total_seconds() / _SECONDS_IN_AN_HOUR)
        spells["date"].append(end)
        spells["failed"].append(failed)
    if not plan.fields["start"].stated:
        source = LogSource(notes, plan)
        as_read = {name: source.source(name) for name in ("start", "date")}
        notes.warn(
            f"each row is taken as a spell of running from {source.heading('start')} to "
            f"{source.heading('date')}. To confirm that, "
            f"{rules.advice(columns=as_read)}. If they are the start and "
            f"end of a job, {rules.advice(columns={'date': source.source('start'), 'start': ''})}."
        )
    return spells


def _name_after_file(values: Values, source: LogSource) -> str:
    """Name the one kind of a log that names none. Warn if its units' names suggest several."""
    name = Path(source.notes.file).stem
    letters = {re.sub(r"[\W\d]", "", unit.casefold()) for unit in set(values.get("unit", ()))}
    kinds = [each for each in letters if len(each) > _MOST_LETTERS_IN_A_CODE]
    text = f"with no equipment column, all rows are one kind, {quoted(name)}."
    if len(kinds) > 1 and not source.states("equipment") and not source.states("unit"):
        advice = source.rules.advice(columns={"equipment": source.source("unit")})
        source.notes.warn(f"{text} If its units are of different kinds, {advice}.")
    else:
        source.notes.note(text)
    return name
