"""The kinds stage: a table of its kind from the values of its columns."""

from collections.abc import Iterator

import pandas as pd

from navrel.errors import InputError
from navrel.tables.cells.conversion import Values
from navrel.tables.grid import Grid
from navrel.tables.kinds.equipment import Equipment
from navrel.tables.kinds.failure_log import FailureLog
from navrel.tables.kinds.failure_modes import FailureModes
from navrel.tables.kinds.failure_times import FailureTimes
from navrel.tables.kinds.kind import Kind
from navrel.tables.lexicon.values import quoted
from navrel.tables.notes import Notes, refuse_all
from navrel.tables.plan import Plan
from navrel.tables.reading import Reading
from navrel.tables.rules import OWN_TABLE
from navrel.tables.schemas import SCHEMAS, Schema
from navrel.tables.template import holds_only_examples

_KINDS: dict[str, Kind] = {
    "equipment": Equipment(),
    "failure modes": FailureModes(),
    "failure times": FailureTimes(),
    "failures": FailureLog(),
}


def kind_of(schema: Schema) -> Kind:
    """Return what tables of this schema do of their own, which for most is nothing."""
    for name, kind in _KINDS.items():
        if SCHEMAS[name] is schema:
            return kind
    return Kind()


def _one_spelling(texts: list[str], column: str, notes: Notes) -> list[str]:
    """Write names that differ in case alone as the first of them is written."""
    first_spellings: dict[str, str] = {}
    merged = [first_spellings.setdefault(text.casefold(), text) for text in texts]
    for text, first in zip(texts, merged):
        if text != first:
            notes.note(f"{quoted(text)} is taken to be {quoted(first)}.", column=column)
            break
    return merged


def _refuse_too_many_names(values: Values, schema: Schema, notes: Notes) -> None:
    column = schema.names[0]
    count = len(set(values[column]))
    if count > schema.max_kinds:
        raise InputError(
            f"{notes.source}, column {column}: {count:,} different names; the limit is "
            f"{schema.max_kinds:,}"
        )


def _repeated_names(table: pd.DataFrame, schema: Schema, notes: Notes) -> Iterator[InputError]:
    first_rows: dict[tuple[str, ...], int] = {}
    for row, names in zip(table.index, zip(*(table[name] for name in schema.names))):
        first = first_rows.setdefault(names, row)
        if first != row:
            shown = quoted(" / ".join(name for name in names if name))
            cause = f"{shown} is repeated from {notes.row_list([first])}"
            yield notes.error(row, schema.names[0], cause)


def checked_table(values: Values, plan: Plan, schema: Schema, notes: Notes) -> pd.DataFrame:
    """Complete the values as their kind says, and refuse all the rows that break its rules."""
    values = kind_of(schema).complete(values, plan, notes)
    columns = {}
    for name, column in schema.columns_for(plan.fields).items():
        columns[name] = values.get(name) or [column.default] * len(plan.data_rows)
    for name in schema.names:
        columns[name] = _one_spelling(columns[name], name, notes)
    if schema.names:
        _refuse_too_many_names(columns, schema, notes)
    table = pd.DataFrame(columns, index=pd.Index(plan.data_rows, name="row"))
    faults = list(_repeated_names(table, schema, notes)) if schema.unique else []
    for name, broken, cause in schema.rules(table):
        if broken.any():
            faults.append(notes.error_in_rows(table.index[broken].tolist(), name, cause))
    refuse_all(faults)
    return table


def make_table(grid: Grid, values: Values, plan: Plan, schema: Schema, notes: Notes) -> Reading:
    """Return the checked table, finished as its kind says."""
    kind = kind_of(schema)
    kind.cross_check(grid, plan, values, notes)
    facts = kind.facts(grid, plan, values)
    if holds_only_examples(grid, notes):
        facts["origin"] = "example"
    table = checked_table(values, plan, schema, notes)
    table.attrs.update(facts, source=notes.source)
    # A model refuses a link to no row, and must be able to name the sheet.
    if len(plan.rules.sheets) > 1 and any(column.refers for column in schema.columns.values()):
        table.attrs["row_names"] = {row: notes.row_list([row]) for row in plan.data_rows}
    if len(plan.rules.sheets) > 1 and plan.rules.kind == OWN_TABLE:
        table.index = pd.Index([notes.row_list([row]) for row in table.index], name="row")
    return kind.finish(table, plan, notes)
