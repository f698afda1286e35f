"""The kinds stage: a table of its kind from the values of its columns."""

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
from navrel.tables.notes import Notes
from navrel.tables.plan import Plan
from navrel.tables.reading import Reading
from navrel.tables.schemas import SCHEMAS, Schema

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


def _check_names(values: Values, rows: tuple[int, ...], schema: Schema, notes: Notes) -> None:
    """Refuse too many names, and a repeated one where each must stand once."""
    column = schema.names[0]
    count = len(set(values[column]))
    if count > schema.max_kinds:
        raise InputError(
            f"{notes.source}, column {column}: {count:,} different names; the limit is "
            f"{schema.max_kinds:,}"
        )
    if not schema.unique:
        return
    first_rows: dict[tuple[str, ...], int] = {}
    for row, names in zip(rows, zip(*(values[name] for name in schema.names))):
        if names in first_rows:
            shown = quoted(" / ".join(name for name in names if name))
            raise notes.error(row, column, f"{shown} is repeated from row {first_rows[names]}")
        first_rows[names] = row


def make_table(grid: Grid, values: Values, plan: Plan, schema: Schema, notes: Notes) -> Reading:
    """Complete the values as their kind says, check the rows by its rules, and finish the table."""
    kind = kind_of(schema)
    kind.cross_check(grid, plan, values, notes)
    facts = kind.facts(grid, plan, values)
    values = kind.complete(values, plan, notes)
    columns = {}
    for name, column in schema.columns_for(plan.fields).items():
        columns[name] = values.get(name) or [column.default] * len(plan.data_rows)
    for name in schema.names:
        columns[name] = _one_spelling(columns[name], name, notes)
    if schema.names:
        _check_names(columns, plan.data_rows, schema, notes)
    table = pd.DataFrame(columns, index=pd.Index(plan.data_rows, name="row"))
    for name, broken, cause in schema.rules(table):
        if broken.any():
            raise notes.error(int(broken.idxmax()), name, cause)
    table.attrs.update(facts, source=notes.source)
    return kind.finish(table, plan, notes)
