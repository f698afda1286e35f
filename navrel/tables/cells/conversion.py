"""The cells stage: each column's cells as values of its type."""

import datetime as dt
from collections.abc import Callable
from typing import Any

from navrel.errors import InputError
from navrel.tables.cells.appearance import doubt_struck_out, doubt_zero_formulas
from navrel.tables.cells.date_column import read_dates
from navrel.tables.cells.distinct import read_distinct
from navrel.tables.cells.filling import carry_down, fill_dittos
from navrel.tables.cells.footnotes import units_in_footnotes
from navrel.tables.cells.joining import join_columns
from navrel.tables.cells.number_column import NumberStyle, read_numbers, survey_numbers
from navrel.tables.cells.status_column import read_statuses
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Match, Tier
from navrel.tables.lexicon.dates import time_of_day
from navrel.tables.lexicon.values import as_text, is_blank, quoted, to_truth
from navrel.tables.notes import Notes, refuse_all
from navrel.tables.plan import Field, Fields, Plan
from navrel.tables.schemas import Schema

Values = dict[str, list[Any]]  # by column, with a value for each row of data


def _read_texts(grid: Grid, field: Field, notes: Notes) -> dict[Any, Any]:
    column = field.column

    def read(cell: Any) -> str | None:
        if column.required or column.filled or not is_blank(cell):
            return as_text(cell)
        # An option may well be called "none", but no row is meant by it.
        if cell.isalpha() and not column.refers:
            return cell
        return None

    return read_distinct(grid, field, read, notes)


def _read_filled(
    grid: Grid, field: Field, read: Callable[[Any], Any], notes: Notes
) -> dict[Any, Any]:
    return read_distinct(grid, field, lambda cell: None if is_blank(cell) else read(cell), notes)


def _has_running_time(grid: Grid, fields: Fields) -> bool:
    """Return whether some row has hours or a counter, so that dates need not give the time."""
    columns = [grid.cells[fields[name].place] for name in ("hours", "counter") if name in fields]
    return any(not is_blank(cell) for column in columns for cell in column)


def _read_moments(grid: Grid, field: Field, give_time: bool, notes: Notes) -> dict[Any, Any] | None:
    """Read dates or times of day. Unless they `give_time`, a fault costs only this column."""
    try:
        if field.column.kind is dt.time:
            return _read_filled(grid, field, time_of_day, notes)
        return read_dates(grid, field, give_time, notes)
    except InputError as error:
        if give_time:
            raise
        cause = str(error).splitlines()[0].removeprefix(f"{notes.source}, ")
        notes.warn(f"{quoted(field.heading)} is not read ({cause}).")
        return None


def _with_titled_column(grid: Grid, plan: Plan, schema: Schema) -> tuple[Grid, Fields]:
    """Add an empty column for the sections' titles to fill, if they stand for one."""
    name = plan.titled_column
    if not name:
        return grid, plan.fields
    field = Field(max(grid.cells) + 1, name, schema.columns[name], Match(name, Tier.EXACT))
    return grid.with_column(field.place, [None] * len(grid.rows)), {**plan.fields, name: field}


def _read_column(
    grid: Grid, field: Field, style: NumberStyle | None, dates_give_time: bool, notes: Notes
) -> dict[Any, Any] | None:
    """Return the value of each different cell. A column has a `style` if it holds numbers."""
    if style:
        return read_numbers(grid, field, style, notes)
    if field.column.kind is bool and field.name == "failed":
        return read_statuses(grid, field, notes)
    if field.column.kind is bool:
        return _read_filled(grid, field, to_truth, notes)
    if field.column.kind in (dt.datetime, dt.time):
        return _read_moments(grid, field, dates_give_time, notes)
    return _read_texts(grid, field, notes)


def read_values(grid: Grid, plan: Plan, schema: Schema, notes: Notes) -> Values:
    """Return the values of the plan's columns in its rows, or refuse all the wrong cells."""
    footnotes = units_in_footnotes(grid, plan)
    grid, fields = _with_titled_column(grid.only(plan.data_rows), plan, schema)
    doubt_struck_out(grid, plan.fields, notes)
    doubt_zero_formulas(grid, plan.fields, notes)
    grid, fields = join_columns(grid, fields, notes)
    grid = fill_dittos(grid, fields, notes)
    grid = carry_down(grid, schema, fields, plan.sections, notes)
    grid, styles = survey_numbers(grid, plan, footnotes, notes)
    has_period = bool(plan.rules.start or plan.rules.end)
    dates_give_time = has_period or not _has_running_time(grid, fields)
    values = {}
    faults = []
    for name, field in fields.items():
        try:
            by_cell = _read_column(grid, field, styles.get(name), dates_give_time, notes)
        except InputError as fault:
            faults.append(fault)
            continue
        if by_cell is not None:
            values[name] = [by_cell.get(cell) for cell in grid.cells[field.place]]
    refuse_all(faults)
    return values
