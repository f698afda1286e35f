"""A user's table as a typed DataFrame, indexed by the row numbers that the user sees."""

import math
import re
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd

from navrel.inputs.dates import readings
from navrel.inputs.layout import Grid, read_grid
from navrel.inputs.logs import to_spells
from navrel.inputs.reading import Reading
from navrel.inputs.schemas import SCHEMAS, Column, Schema
from navrel.inputs.values import Unreadable, decimal_mark, nearest, quoted, to_number, to_truth
from navrel.models.errors import InputError

_TOTALS = {"total", "totals", "sum", "razem", "suma", "всього", "усього", "разом", "итого", "всего"}
_SHEET_ERROR = re.compile(r"#(N/A|REF!|NAME\?|VALUE!|DIV/0!|NUM!|NULL!)")


def decimal_marks(grid: Grid, numeric: Iterable[str]) -> dict[str, str | None]:
    """Decide what `1,250` means in each column: by the column's other numbers, then the table's.

    With no such evidence it is a fraction only if its mark is the usual one for the file: a comma
    between semicolons, and a point otherwise. If not, it stays undecided and is refused.
    """
    proven: dict[str, set[str]] = {}
    doubtful: dict[str, list[tuple[int, str]]] = {}
    for name in numeric:
        proven[name], doubtful[name] = set(), []
        for row, cell in zip(grid.rows, grid.cells[name]):
            mark = decimal_mark(cell) if isinstance(cell, str) else None
            if mark == "?":
                doubtful[name].append((row, cell))
            elif mark:
                proven[name].add(mark)
    overall, usual = set().union(*proven.values()), "," if grid.delimiter == ";" else "."
    marks: dict[str, str | None] = {}
    for name, cells in doubtful.items():
        customary = {usual} if all(usual in cell for _, cell in cells) else set()
        evidence = proven[name] or overall or customary
        mark = marks[name] = min(evidence) if len(evidence) == 1 else None
        # A decimal point in a comma-separated file is the clean form, and needs no note.
        unusual = [each for each in cells if "," in each[1] or (mark, grid.delimiter) != (".", ",")]
        if mark and unusual:
            row, cell = unusual[0]
            grid.notes.append(
                f"{Path(grid.source).name}, row {row}, column {name}: {cell} is read as "
                f"{to_number(cell, mark):g}, taking {mark!r} as the decimal mark."
            )
    return marks


def _convert(cell: Any, column: Column, mark: str | None) -> Any:
    if cell is None:
        if column.required:
            raise Unreadable("the cell is empty")
        return column.default
    if isinstance(cell, str) and _SHEET_ERROR.fullmatch(cell):
        raise Unreadable(f"the spreadsheet shows the error {cell}")
    if column.kind is str:
        return str(cell)
    if column.kind is datetime:
        return readings(cell).get("dmy")
    if column.kind is bool:
        return to_truth(cell)
    if isinstance(cell, str):
        if cell.startswith("="):
            raise Unreadable(f"{quoted(cell)} is a formula with no saved value")
        cell = to_number(cell, mark, percent=column.limits.high in (1, math.inf))
    elif isinstance(cell, bool) or not isinstance(cell, int | float):
        raise Unreadable(f"{quoted(cell)} is a date, time or truth value, not a number")
    return column.limits.check(cell, whole=column.kind is int)


def _match_columns(grid: Grid, schema: Schema, path: Path) -> dict[str, Column]:
    columns = schema.columns_for(grid.cells)
    absent = [name for name in columns if name not in grid.cells]
    extra = [name for name in grid.cells if name not in columns]
    for name in absent:
        if columns[name].required:
            found = ", ".join(map(quoted, list(grid.cells)[:12])) or "nothing"
            raise grid.error(
                grid.header_row, name, f"this column is missing; the header holds {found}"
            )
    for name in extra:
        # Ignoring a misspelt optional column would change the answer unseen.
        if meant := nearest(re.sub(r"_?[(\[].*", "", name), absent, cutoff=0.82):
            raise grid.error(
                grid.header_row,
                name,
                f"did you mean {meant}? Correct the heading, or rename it to something else",
            )
    if extra:
        grid.notes.append(f"{path.name}: extra columns are not used: {', '.join(extra)}.")
    return columns


def _check_names(grid: Grid, values: dict[str, list[Any]], schema: Schema) -> None:
    """Merge spellings that differ in case alone, and refuse repeats and a closing total."""
    for name in schema.names:
        spellings: dict[str, str] = {}
        merged = [spellings.setdefault(text.casefold(), text) for text in values[name]]
        if changed := next(((a, b) for a, b in zip(values[name], merged) if a != b), None):
            grid.notes.append(
                f"Column {name}: {quoted(changed[0])} is taken to be {quoted(changed[1])}."
            )
        values[name] = merged
    if not schema.names:
        return
    first = schema.names[0]
    if values[first][-1].casefold().rstrip(":") in _TOTALS:
        raise grid.error(grid.rows[-1], first, "this looks like a row of totals: remove it")
    if (kinds := len(set(values[first]))) > schema.max_kinds:
        raise InputError(
            f"{grid.source}, column {first}: {kinds:,} different names; the limit is "
            f"{schema.max_kinds:,}"
        )
    earlier: dict[tuple[str, ...], int] = {}
    for row, names in (
        zip(grid.rows, zip(*(values[name] for name in schema.names))) if schema.unique else ()
    ):
        if earlier.setdefault(names, row) != row:
            shown = quoted(" / ".join(filter(None, names)))
            raise grid.error(row, first, f"{shown} is repeated from row {earlier[names]}")


def read_table(path: Path, schema: Schema) -> Reading:
    """Return the table, and notes on all that was inferred or left unread."""
    required = [name for name, column in schema.columns.items() if column.required]
    grid = read_grid(
        path, lambda name: name in schema.columns_for([name]), required, schema.max_rows
    )
    columns = _match_columns(grid, schema, path)
    grid.require_rows()
    present = {name: column for name, column in columns.items() if name in grid.cells}
    marks = decimal_marks(
        grid, [name for name, column in present.items() if column.kind in (int, float)]
    )
    values: dict[str, list[Any]] = {}
    for name, column in columns.items():
        cells = grid.cells.get(name, [None] * len(grid.rows))
        values[name] = []
        for row, cell in zip(grid.rows, cells):
            try:
                values[name].append(_convert(cell, column, marks.get(name)))
            except Unreadable as cause:
                raise grid.error(row, name, cause) from None
    if schema.one_of and not present.keys() & set(schema.one_of):
        raise grid.error(grid.header_row, schema.one_of[0], "this column is missing")
    if schema is SCHEMAS["failures"]:
        values["equipment"] = [name or path.stem for name in values["equipment"]]
        values["date"] = pd.to_datetime(values["date"])
    _check_names(grid, values, schema)
    table = pd.DataFrame(values, index=pd.Index(grid.rows, name="row"))
    for name, broken, why in schema.rules(table):
        if broken.any():
            raise grid.error(int(broken.idxmax()), name, why)
    table.attrs["source"] = grid.source
    if schema is SCHEMAS["failure times"]:
        table = table.loc[table.index.repeat(table.pop("count"))]
    reading = Reading(table, grid.notes, [])
    return to_spells(reading) if schema is SCHEMAS["failures"] else reading
