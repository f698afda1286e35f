"""A user's table as a typed DataFrame, indexed by the row numbers that the user sees."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from navrel.errors import InputError
from navrel.tables.cells.conversion import read_values
from navrel.tables.columns.assignment import assign_columns, report_headings
from navrel.tables.columns.missing import missing_columns_error
from navrel.tables.columns.unread import report_unread
from navrel.tables.files.opening import open_file
from navrel.tables.grid import Grid
from navrel.tables.kinds.table import checked_table, kind_of, make_table
from navrel.tables.layout.sheet_choice import choose_sheets
from navrel.tables.layout.stacking import read_sheets
from navrel.tables.notes import Notes, Refusals, WrongCells
from navrel.tables.plan import Fields, Plan, make_plan
from navrel.tables.reading import Reading
from navrel.tables.rows.selection import begins_with_section, rows_left_out
from navrel.tables.rules import Rules
from navrel.tables.rules_file import read_rules
from navrel.tables.schemas import SCHEMAS, Schema, kind_name


@dataclass
class Trace:
    """How far a reading has come, for whoever wants to show it even if the table is refused."""

    notes: Notes | None = None
    grid: Grid | None = None
    fields: Fields = field(default_factory=dict)
    plan: Plan | None = None


def read_table(path: Path, schema: Schema) -> Reading:
    """Return the table, with notes on how it was understood and warnings of what was guessed."""
    rules = read_rules(path, schema, kind_name(schema))
    trace = Trace()
    try:
        return read_by_rules(path, schema, rules, trace)
    except InputError:
        if trace.notes is None:
            raise
        with trace.notes.explaining():
            raise


def read_by_rules(path: Path, schema: Schema, rules: Rules, trace: Trace) -> Reading:
    """Run the stages, and leave in `trace` what each has decided."""
    file = open_file(path, schema.max_rows, rules)  # files
    tops, notes = choose_sheets(file, schema, rules)  # layout
    trace.notes = notes
    trace.grid = grid = read_sheets(tops, schema.max_rows, notes)
    offered = assign_columns(grid, schema, notes)  # columns
    trace.fields = kind_of(schema).useful_fields(grid, offered, notes)
    _check_fields(grid, trace.fields, schema, notes)
    trace.plan = plan = choose_rows(grid, trace.fields, schema, notes)  # rows
    try:
        values = read_values(grid, plan, schema, notes)  # cells
    except Refusals as cells:
        raise Refusals([cells, *_faults_of_other_rows(cells, grid, plan, schema, notes)]) from None
    return make_table(grid.only(plan.data_rows), values, plan, schema, notes)  # kinds


def rules_change(path: Path) -> bool:
    """Return whether a table reads otherwise with the rules beside it than without them."""
    for kind, schema in SCHEMAS.items():
        rules = read_rules(path, schema, kind)
        none = Rules(rules.file, kind)
        if rules != none and not _read_alike(path, schema, rules, none):
            return True
    return False


def _read_alike(path: Path, schema: Schema, first: Rules, second: Rules) -> bool:
    """Return whether a file gives one and the same table under two sets of rules."""
    try:
        tables = [read_by_rules(path, schema, rules, Trace()).table for rules in (first, second)]
    except InputError:
        return False
    return tables[0].equals(tables[1])


def _faults_of_other_rows(
    cells: Refusals, grid: Grid, plan: Plan, schema: Schema, notes: Notes
) -> list[InputError]:
    """Check the rows whose cells are sound, so that one refusal lists their faults too."""
    wrong = {row for fault in cells.each if isinstance(fault, WrongCells) for row in fault.rows}
    sound = replace(plan, data_rows=tuple(row for row in plan.data_rows if row not in wrong))
    data = grid.only(plan.data_rows)
    carried = [each.place for each in plan.fields.values() if each.column.carried]
    # Where a name holds on from above, leaving its row out would rename the rows below.
    if not sound.data_rows or any(None in data.cells[place] for place in carried):
        return []
    unheard = Notes(notes.file, notes.source, rules=notes.rules)
    try:
        values = read_values(grid, sound, schema, unheard)
    except InputError:
        return []
    try:
        checked_table(values, sound, schema, unheard)
    except InputError as faults:
        return [faults]
    return []


def _check_fields(grid: Grid, fields: Fields, schema: Schema, notes: Notes) -> None:
    """Say how the headings are taken, and refuse a header that lacks columns."""
    report_headings(grid, fields, notes)
    missing = missing_columns(fields, schema, grid.rules)
    # Whether titles stand for a column shows only when the rows have been judged.
    if missing and missing != [_column_for_titles(fields, schema)]:
        raise missing_columns_error(grid, schema, fields, missing)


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
    elif missing := missing_columns(fields, schema, grid.rules):
        raise missing_columns_error(data, schema, fields, missing)
    report_unread(data, schema, fields, found, notes)
    return plan


def _found(fields: Fields, schema: Schema) -> set[str]:
    return set(fields) | kind_of(schema).derived_columns(fields)


def missing_columns(fields: Fields, schema: Schema, rules: Rules) -> list[str]:
    """Return the columns that a table with these fields cannot do without, and lacks."""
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
