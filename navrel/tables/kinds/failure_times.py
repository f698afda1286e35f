"""A list of lifetimes, in which a row may stand for several units."""

import pandas as pd

from navrel.errors import InputError
from navrel.tables.cells.conversion import Values
from navrel.tables.files.sheets import MAX_ROWS
from navrel.tables.grid import Grid
from navrel.tables.kinds.kind import Kind
from navrel.tables.kinds.log_fields import checked_fields
from navrel.tables.kinds.log_source import LogSource
from navrel.tables.kinds.records import refuse_rows
from navrel.tables.notes import Notes
from navrel.tables.plan import Fields, Plan
from navrel.tables.reading import Reading


class FailureTimes(Kind):
    def useful_fields(self, grid: Grid, fields: Fields, notes: Notes) -> Fields:
        return checked_fields(grid, fields, notes)

    def derived_columns(self, fields: Fields) -> set[str]:
        return {"failed", "count"} if "failure_count" in fields else set()

    def complete(self, values: Values, plan: Plan, notes: Notes) -> Values:
        source = LogSource(notes, plan)
        if "failure_count" in values:
            return _as_equal_spells(values, source)
        if notes.rules.failed_words is None:
            _refuse_found_failed(pd.DataFrame({"row": plan.data_rows}), source)
        return values

    def finish(self, table: pd.DataFrame, plan: Plan, notes: Notes) -> Reading:
        """Repeat each row as often as its count says."""
        counts = table["count"]
        if not 0 < counts.sum() <= MAX_ROWS:
            raise InputError(
                f"{notes.source}, column count: the counts add up to {counts.sum():,}, but must "
                f"be from 1 to {MAX_ROWS:,}. If they are no numbers of units, "
                f"{notes.rules.advice(columns={'count': ''})}"
            )
        repeated = table.drop(columns="count").loc[table.index.repeat(counts)]
        return super().finish(repeated, plan, notes)


def _refuse_found_failed(rows: pd.DataFrame, source: LogSource) -> None:
    cause = (
        "the unit was only found failed by then, which a table of failure times cannot say; "
        "the study life_data reads such a table"
    )
    refuse_rows(source.notes, rows[source.says(rows, "found")], "failed", cause)


def _as_equal_spells(values: Values, source: LogSource) -> Values:
    """Share each row's hours among its failures, which keeps the rate right."""
    failures = values["failure_count"]
    spells = [max(each, 1) for each in failures]
    units = values.get("count", [1] * len(spells))
    hours = [total * many / each for total, many, each in zip(values["hours"], units, spells)]
    text = (
        f"the hours are read as a total for the {source.heading('failure_count')} of their row. "
        "That gives the rate, but no single lifetime: each is drawn as the mean."
    )
    if source.states("failure_count"):
        source.notes.note(text)
    else:
        advice = source.rules.advice(columns={"count": source.source("failure_count")})
        source.notes.warn(f"{text} If so many units each failed at those hours, {advice}.")
    return {"hours": hours, "failed": [each > 0 for each in failures], "count": spells}
