"""A user's table as a typed DataFrame, indexed by the row numbers that the user sees."""

from pathlib import Path

from navrel.tables.cells.conversion import read_values
from navrel.tables.columns.assignment import assign_columns, report_headings
from navrel.tables.columns.missing import missing_columns_error
from navrel.tables.columns.unread import report_unread
from navrel.tables.files.opening import open_file
from navrel.tables.grid import Grid
from navrel.tables.kinds.table import kind_of, make_table
from navrel.tables.layout.body_cells import read_grid
from navrel.tables.layout.sheet_choice import choose_sheet
from navrel.tables.notes import Notes
from navrel.tables.plan import Fields, Plan, make_plan
from navrel.tables.reading import Reading
from navrel.tables.rows.selection import begins_with_section, rows_left_out
from navrel.tables.rules import Rules
from navrel.tables.rules_file import read_rules
from navrel.tables.schemas import Schema, kind_name


def read_table(path: Path, schema: Schema) -> Reading:
    """Return the table, with notes on how it was understood and warnings of what was guessed."""
    rules = read_rules(path, schema, kind_name(schema))
    file = open_file(path, schema.max_rows)  # files
    top, notes = choose_sheet(file, schema, rules)  # layout
    with notes.explaining():
        grid = read_grid(top, schema.max_rows, notes)
        fields = choose_fields(grid, schema, notes)  # columns
        plan = choose_rows(grid, fields, schema, notes)  # rows
        values = read_values(grid, plan, schema, notes)  # cells
        return make_table(grid.only(plan.data_rows), values, plan, schema, notes)  # kinds


def choose_fields(grid: Grid, schema: Schema, notes: Notes) -> Fields:
    """Return the columns to read, or refuse a header that lacks some."""
    fields = kind_of(schema).useful_fields(grid, assign_columns(grid, schema, notes), notes)
    report_headings(grid, fields, notes)
    missing = _missing(fields, schema, grid.rules)
    # Whether titles stand for a column shows only when the rows have been judged.
    if missing and missing != [_column_for_titles(fields, schema)]:
        raise missing_columns_error(grid, schema, missing)
    return fields


def choose_rows(grid: Grid, fields: Fields, schema: Schema, notes: Notes) -> Plan:
    """Return the whole plan, and report the columns that its rows of data leave unread."""
    left_out = rows_left_out(grid, schema, fields, notes)
    titled_column = ""
    if begins_with_section(grid, left_out):
        titled_column = _column_for_titles(fields, schema)
    plan = make_plan(grid, fields, left_out, titled_column)
    data = grid.only(plan.data_rows)
    found = _found(fields, schema)
    if titled_column:
        found.add(titled_column)
    elif missing := _missing(fields, schema, grid.rules):
        raise missing_columns_error(data, schema, missing)
    report_unread(data, schema, fields, found, notes)
    return plan


def _found(fields: Fields, schema: Schema) -> set[str]:
    return set(fields) | kind_of(schema).derived_columns(fields)


def _missing(fields: Fields, schema: Schema, rules: Rules) -> list[str]:
    waived = kind_of(schema).waived_columns(fields, rules)
    return schema.missing(_found(fields, schema) | waived)


def _column_for_titles(fields: Fields, schema: Schema) -> str:
    """Return the absent column that the titles of sections could stand for, or "" if none."""
    if not schema.names:
        return ""
    name = schema.names[0]
    if name in fields or not schema.columns[name].carried:
        return ""
    return name
