"""A sweep's table: one row of parameters for each run."""

import datetime as dt
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from navrel.errors import InputError
from navrel.parameters.notebook import Notebook
from navrel.parameters.overrides import convert_given
from navrel.parameters.parameter import Parameter
from navrel.paths import find_table
from navrel.tables.cells.distinct import refuse_fault
from navrel.tables.cells.number_column import NumberStyle, survey_numbers
from navrel.tables.columns.assignment import assign_columns, report_headings
from navrel.tables.files.opening import open_file
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Tier
from navrel.tables.headings.parts import is_listed
from navrel.tables.layout.sheet_choice import choose_sheets
from navrel.tables.layout.stacking import read_sheets
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.values import (
    Unreadable,
    as_text,
    is_blank,
    is_number,
    key,
    nearest,
    quoted,
    unknown,
)
from navrel.tables.notes import Notes, refuse_all
from navrel.tables.plan import Field, Fields, Plan, make_plan, places_read
from navrel.tables.reader import read_table
from navrel.tables.rows.selection import rows_left_out
from navrel.tables.rules import SWEEP
from navrel.tables.rules_file import read_rules
from navrel.tables.schemas import SCHEMAS, Column, Schema

MAX_SWEEP_ROWS = 10_000
_MISSPELT = 0.8  # the least likeness of a heading to the parameter that was meant
_NUMBERS = {"int": int, "float": float}
_CLEARING = ("none", "null", "~")  # what sets an optional parameter to None


@dataclass(frozen=True)
class SweepRow:
    """A row's number in its file, the parameters it sets, and its cells that are only labels."""

    number: int
    values: dict[str, Any]
    labels: dict[str, Any]


class Sweep(NamedTuple):
    """A sweep's rows, the parameters that have a column, and what the reader has to say."""

    rows: list[SweepRow]
    varied: list[str]
    notes: list[str]
    warnings: list[str]


def _column(parameter: Parameter) -> Column:
    """Only numbers go by other names, as any text could be a label."""
    if parameter.kind not in _NUMBERS:
        return Column(str, required=False, called=("",))
    # In the papers λ is the rate of requests, not of failures.
    called = ("busy_failure_rate",) if parameter.name == "failure_rate" else ()
    kind = _NUMBERS[parameter.kind]
    return Column(kind, parameter.limits, required=False, unit=parameter.measure, called=called)


def _plan(grid: Grid, schema: Schema, notes: Notes) -> Plan:
    fields = assign_columns(grid, schema, notes, loosest=Tier.REMARKED)
    report_headings(grid, fields, notes)
    if not fields:  # its first heading is about to be refused
        return make_plan(grid, fields, left_out={})
    return make_plan(grid, fields, rows_left_out(grid, schema, fields, notes))


def _is_amount(cell: Any) -> bool:
    return any(value_of(cell, kind) is not None for kind in ("time", "rate", "money"))


def _label_places(grid: Grid, notebook: Notebook, fields: Fields, notes: Notes) -> dict[str, int]:
    """Return the places of the labels. Numbers, or a near miss, were meant as a parameter."""
    labels: dict[str, int] = {}
    for place in sorted(grid.cells.keys() - places_read(fields)):
        cells = [cell for cell in grid.cells[place] if not is_blank(cell)]
        all_numbers = bool(cells) and all(map(is_number, cells))
        if place not in grid.headings:
            if cells:
                notes.say(f"column {place + 1} has no heading and is not read.", warn=all_numbers)
            continue
        heading = grid.heading_at(place)
        name = key(heading)
        lists = ("numbering", "labels")
        headed_as_label = any(is_listed(grid.headings[place], "headings", each) for each in lists)
        misspelt = nearest(name, map(key, notebook.parameters), cutoff=_MISSPELT)
        if not fields or misspelt or (all_numbers and not headed_as_label):
            cause = unknown("parameter", name, notebook.parameters)
            raise notes.error(grid.header_rows[0], name, cause)
        labels.setdefault(name, place)
        if not headed_as_label and any(map(_is_amount, cells)):
            notes.warn(f"{quoted(heading)} holds amounts, but names no parameter.")
    if labels:
        notes.note(f"not parameters, copied as labels: {', '.join(map(quoted, labels))}.")
    return labels


def _as_shown(cell: Any) -> Any:
    """Return a workbook's cell as it shows: 3, not 3.0."""
    if isinstance(cell, dt.date | dt.time | dt.timedelta):
        return str(cell)
    if isinstance(cell, float) and as_text(cell).lstrip("-").isdigit():
        return int(cell)
    return cell


class _ParameterColumn(NamedTuple):
    """The column of one parameter. It has a `style` if it holds numbers."""

    parameter: Parameter
    field: Field
    style: NumberStyle | None

    def clears(self, cell: Any) -> bool:
        return self.parameter.optional and str(cell).casefold() in _CLEARING

    def is_set_by(self, cell: Any) -> bool:
        if cell is None:
            return False
        # A word such as "none" or "unknown" may be a value of a text parameter.
        is_word = self.style is None and str(cell).isalpha()
        return not is_blank(cell) or is_word or self.clears(cell)

    def given(self, cell: Any) -> Any:
        """Return a cell as a user would give it for the parameter, in the parameter's unit."""
        refuse_fault(cell)
        if self.style is None or self.clears(cell):
            return _as_shown(cell)
        if not self.style.bare_unit and isinstance(cell, str) and cell.isdecimal():
            return cell  # a long seed stays exact
        return _as_shown(self.style.value(cell, self.field.wanted, self.parameter.takes_percent))


class TableChecker:
    """Reads each table that a sweep's parameters name, once, so that no run starts in vain."""

    def __init__(self, notebook: Notebook) -> None:
        self._notebook = notebook
        self._checked: set[tuple[str, str]] = set()

    def check(self, name: str, value: Any) -> None:
        schema = SCHEMAS.get(self._notebook.parameters[name].table or "")
        if schema and value and (name, value) not in self._checked:
            read_table(find_table(value, self._notebook.path), schema)
            self._checked.add((name, value))


def _row_values(
    grid: Grid,
    columns: list[_ParameterColumn],
    notebook: Notebook,
    folder: Path,
    tables: TableChecker,
    notes: Notes,
) -> list[dict[str, Any]]:
    """Return the parameters that each row sets, or refuse all the wrong cells together."""
    rows = []
    faults = []
    for index, number in enumerate(grid.rows):
        values = {}
        for column in columns:
            name = column.parameter.name
            cell = grid.cells[column.field.place][index]
            if not column.is_set_by(cell):
                continue
            try:
                values[name] = convert_given(notebook, name, column.given(cell), folder)
                tables.check(name, values[name])
            except (Unreadable, InputError) as cause:
                faults.append(notes.error(number, name, cause))
        rows.append(values)
    refuse_all(faults)
    return rows


def read_sweep(notebook: Notebook, path: Path, common: dict[str, Any]) -> Sweep:
    """Check every row of a sweep. `common` holds the parameters that every row starts from."""
    parameters = {key(name): parameter for name, parameter in notebook.parameters.items()}
    schema = Schema(
        {name: _column(each) for name, each in parameters.items()}, max_rows=MAX_SWEEP_ROWS
    )
    rules = read_rules(path, schema, SWEEP)
    tops, notes = choose_sheets(open_file(path, schema.max_rows, rules), schema, rules)
    with notes.explaining():
        grid = read_sheets(tops, schema.max_rows, notes)
        plan = _plan(grid, schema, notes)
        grid = grid.only(plan.data_rows)
        label_places = _label_places(grid, notebook, plan.fields, notes)
        grid, styles = survey_numbers(grid, plan, footnotes={}, notes=notes)

    tables = TableChecker(notebook)
    for name, value in common.items():
        tables.check(name, value)
    columns = [
        _ParameterColumn(parameters[name], field, styles.get(name))
        for name, field in plan.fields.items()
    ]
    row_values = _row_values(grid, columns, notebook, path.parent, tables, notes)
    if unset := [number for number, values in zip(grid.rows, row_values) if not values]:
        notes.note("no parameter is set, so the defaults are run.", rows=unset)

    rows = []
    for index, values in enumerate(row_values):
        labels = {name: _as_shown(grid.cells[at][index]) for name, at in label_places.items()}
        rows.append(SweepRow(grid.rows[index], common | values, labels))
    varied = [column.parameter.name for column in columns]
    return Sweep(rows, varied, notes.notes, notes.warnings)
