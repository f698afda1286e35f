"""A user's table as a typed DataFrame, indexed by the row numbers that the user sees."""

import gc
from bisect import bisect
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from navrel.errors import InputError
from navrel.tables.cells.conversion import fill_dittos, read_columns
from navrel.tables.columns.assignment import Field, assign, report_headings
from navrel.tables.columns.headings import Match, Tier
from navrel.tables.columns.unmatched import refuse_missing, report_unread
from navrel.tables.files.sheets import MAX_ROWS
from navrel.tables.grid import Grid
from navrel.tables.kinds.completion import FINISH, Values, drop_idle_aids, lists_failures
from navrel.tables.kinds.spells import to_spells
from navrel.tables.layout.locate import read_grid
from navrel.tables.lexicon.values import quoted
from navrel.tables.reading import Reading
from navrel.tables.rows.selection import sift
from navrel.tables.schemas import SCHEMAS, Schema


def _name_by_sections(
    grid: Grid, schema: Schema, fields: dict[str, Field], sections: dict[int, str]
) -> None:
    """Where titles head all the rows and no column names them, let the titles do so."""
    name = schema.names[0]
    if (
        name not in fields
        and schema.columns[name].carried
        and sections
        and min(sections) < grid.rows[0]
    ):
        place = max(grid.cells) + 1
        grid.cells[place] = [None] * len(grid.rows)
        fields[name] = Field(place, schema.columns[name], Match(name, Tier.EXACT), name)


def _carry_down(
    grid: Grid, schema: Schema, fields: dict[str, Field], sections: dict[int, str]
) -> None:
    """Fill the empty cells under a group's first row, as a merged cell leaves them in CSV."""
    titles = sorted(sections)
    outer: list[list[Any]] = []  # the wider groups, within which a cell may hold on
    for name, column in schema.columns.items():
        if not column.carried or name not in fields:
            continue
        cells, rows = grid.cells[fields[name].place], []
        for index in range(len(cells)) if None in cells else ():
            if cells[index] is not None:
                continue
            above = bisect(titles, grid.rows[index])
            if not outer and above and (index == 0 or titles[above - 1] > grid.rows[index - 1]):
                cells[index] = sections[titles[above - 1]]
            elif index and all(wider[index] == wider[index - 1] for wider in outer):
                cells[index] = cells[index - 1]
            rows += [grid.rows[index]] * (cells[index] is not None)
        if rows:
            first = quoted(cells[grid.rows.index(rows[0])])
            text = f"nothing is given, so what stands above holds on ({first} in the first)."
            grid.say(text, warn=True, rows=rows, column=name)
        outer.append(cells)


def _check_names(grid: Grid, values: Values, schema: Schema) -> None:
    """Merge spellings that differ in case alone, and refuse repeats."""
    for name in schema.names:
        spellings: dict[str, str] = {}
        merged = {
            text: spellings.setdefault(text.casefold(), text)
            for text in dict.fromkeys(values[name])
        }
        if changed := next(((a, b) for a, b in merged.items() if a != b), None):
            grid.say(f"{quoted(changed[0])} is taken to be {quoted(changed[1])}.", column=name)
            values[name] = [merged[text] for text in values[name]]
    first = schema.names[0]
    if (kinds := len(set(values[first]))) > schema.max_kinds:
        raise InputError(
            f"{grid.sheet.source}, column {first}: {kinds:,} different names; the limit is "
            f"{schema.max_kinds:,}"
        )
    earlier: dict[tuple[str, ...], int] = {}
    for row, names in (
        zip(grid.rows, zip(*(values[name] for name in schema.names))) if schema.unique else ()
    ):
        if earlier.setdefault(names, row) != row:
            shown = quoted(" / ".join(filter(None, names)))
            raise grid.error(row, first, f"{shown} is repeated from row {earlier[names]}")


def _one_row_each(grid: Grid, table: pd.DataFrame) -> pd.DataFrame:
    """Repeat each row as often as its count says."""
    counts = table.pop("count")
    if not 0 < counts.sum() <= MAX_ROWS:
        raise InputError(
            f"{grid.sheet.source}, column count: the counts add up to {counts.sum():,}, but must "
            f"be from 1 to {MAX_ROWS:,}"
        )
    return table if (counts == 1).all() else table.loc[table.index.repeat(counts)]


def _read(grid: Grid, schema: Schema, kind: str) -> pd.DataFrame:
    fields = assign(grid, schema)
    drop_idle_aids(grid, fields)
    report_headings(grid, fields)
    found = set(fields)
    if kind == "equipment" and "failure_rate" in fields:
        found.add("mtbf_hours")
    implied = {"failed"} if kind == "failures" and lists_failures(fields) else set()
    missing = schema.missing(found | implied)
    by_sections = schema.names and schema.columns[schema.names[0]].carried
    if missing and not (by_sections and missing == [schema.names[0]]):
        raise refuse_missing(grid, schema, missing)
    sections = sift(grid, schema, fields)
    if schema.names:
        _name_by_sections(grid, schema, fields, sections)
    found.update(fields)
    if missing := schema.missing(found | implied):
        raise refuse_missing(grid, schema, missing)
    report_unread(grid, schema, fields, found)
    fill_dittos(grid, fields)
    _carry_down(grid, schema, fields, sections)
    values = read_columns(grid, fields)
    if kind in FINISH:
        FINISH[kind](grid, fields, values)
    columns = schema.columns_for(fields)
    values = {
        name: values.get(name) or [column.default] * len(grid.rows)
        for name, column in columns.items()
    }
    if schema.names:
        _check_names(grid, values, schema)
    table = pd.DataFrame(values, index=pd.Index(grid.rows, name="row"))
    for name, broken, why in schema.rules(table):
        if broken.any():
            raise grid.error(int(broken.idxmax()), name, why)
    if kind == "failures":
        table["date"] = table["date"].astype("datetime64[us]")
    return _one_row_each(grid, table) if kind == "failure times" else table


@contextmanager
def _uncollected() -> Iterator[None]:
    """Pause the garbage collector, which would go through a long table's rows again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_uncollected()
def read_table(path: Path, schema: Schema) -> Reading:
    """Return the table, with notes on how it was understood and warnings of what was guessed."""
    kind = next((name for name, known in SCHEMAS.items() if known is schema), "")
    grid = read_grid(path, schema)
    with grid.explaining():
        table = _read(grid, schema, kind)
        table.attrs["source"] = grid.sheet.source
        reading = Reading(table, grid.notes, grid.warnings)
        return to_spells(reading) if kind == "failures" else reading
