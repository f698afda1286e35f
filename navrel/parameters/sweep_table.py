"""A sweep's table: one row of parameters for each run."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from navrel.errors import InputError
from navrel.parameters.notebook import Notebook
from navrel.parameters.overrides import convert_given
from navrel.parameters.parameter import Parameter
from navrel.paths import find_table
from navrel.tables.cells import Cells
from navrel.tables.columns import Columns
from navrel.tables.layout import SECTION
from navrel.tables.reader import TableFile, read_table
from navrel.tables.schemas import SCHEMAS, Column, Schema
from navrel.tables.values import (
    Unreadable,
    as_text,
    is_blank,
    key,
    nearest,
    quoted,
    unknown,
    value_of,
)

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


def _column(parameter: Parameter) -> Column:
    """Only numbers go by other names, as any text could be a label."""
    if parameter.kind not in _NUMBERS:
        return Column(str, required=False, called=("",))
    # In the papers λ is the rate of requests, not of failures.
    called = ("busy_failure_rate",) if parameter.name == "failure_rate" else ()
    kind = _NUMBERS[parameter.kind]
    return Column(
        kind,
        parameter.limits,
        required=False,
        unit=parameter.measure,
        called=called,
        unit_implied=True,
    )


def _labels(columns: Columns, notebook: Notebook) -> dict[str, list[Any]]:
    """Return the columns of labels. Numbers, or a near miss, were meant as a parameter."""
    grid, labels = columns.grid, {}
    for place in columns.unread():
        cells, name = grid.sample(place), key(grid.heading(place))
        is_label = columns.is_listed(place, "numbering", "labels")
        are_amounts = bool(cells) and all(value_of(cell) is not None for cell in cells)
        misspelt = nearest(name, map(key, notebook.parameters), cutoff=_MISSPELT)
        if not columns.fields or misspelt or (are_amounts and not is_label):
            cause = unknown("parameter", name, notebook.parameters)
            raise InputError(f"{columns.notes.source}, column {place + 1}: {cause}")
        if name and name != SECTION:
            labels[name] = list(map(_as_shown, grid.cells[place]))
    if labels:
        columns.notes.note(f"not parameters, copied as labels: {', '.join(map(quoted, labels))}.")
    return labels


def _as_shown(cell: Any) -> Any:
    """Return a workbook's cell as it shows: 3, not 3.0."""
    if isinstance(cell, dt.date | dt.time | dt.timedelta):
        return str(cell)
    if isinstance(cell, float) and as_text(cell).lstrip("-").isdigit():
        return int(cell)
    return cell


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


class _SweepReader:
    """Makes a sweep from a table whose columns are a notebook's parameters."""

    def __init__(self, notebook: Notebook, folder: Path, common: dict[str, Any]) -> None:
        self._notebook = notebook
        self._folder = folder
        self._common = common
        self._tables = TableChecker(notebook)
        for name, value in common.items():
            self._tables.check(name, value)

    def _reader(self, name: str, cells: Cells) -> Callable[[Any], dict[str, Any] | None]:
        """Return what gives the setting that a cell makes, or None if it keeps the default."""
        parameter = self._notebook.parameter(name)
        as_number = cells.number_reader(name) if parameter.kind in _NUMBERS else None

        def read(cell: Any) -> dict[str, Any] | None:
            clears = parameter.optional and str(cell).casefold() in _CLEARING
            # A word such as "none" or "unknown" may be a value of a text parameter.
            if is_blank(cell) and not clears and (as_number or not cell.isalpha()):
                return None
            is_long_seed = parameter.kind == "int" and str(cell).isdecimal()  # it stays exact
            given = (
                as_number(cell) if as_number and not (clears or is_long_seed) else _as_shown(cell)
            )
            try:
                value = convert_given(self._notebook, name, given, self._folder)
                self._tables.check(parameter.name, value)
            except InputError as cause:
                raise Unreadable(cause) from None
            return {parameter.name: value}

        return read

    def __call__(self, columns: Columns, _name: str) -> Sweep:
        notes, cells = columns.notes, Cells(columns)
        columns.ask()
        notes.stop()
        labels = _labels(columns, self._notebook)
        names = sorted(columns.fields, key=lambda name: columns.fields[name].place)
        settings = [cells.convert(name, self._reader(name, cells), blanks=True) for name in names]
        notes.stop()
        rows = []
        for index, number in enumerate(columns.grid.rows):
            own = {name: value for each in settings for name, value in (each[index] or {}).items()}
            if not own:
                notes.note(f"{notes.rows([number])} sets no parameter, so the defaults are run.")
            labelled = {name: texts[index] for name, texts in labels.items()}
            rows.append(SweepRow(number, self._common | own, labelled))
        return Sweep(rows, [self._notebook.parameter(name).name for name in names], notes.notes)


def read_sweep(notebook: Notebook, path: Path, common: dict[str, Any]) -> Sweep:
    """Check every row of a sweep. `common` holds the parameters that every row starts from."""
    columns = {key(name): _column(each) for name, each in notebook.parameters.items()}
    schema = Schema(columns, max_rows=MAX_SWEEP_ROWS, kind="sweep")
    return TableFile(path, schema, _SweepReader(notebook, path.parent, common)).read().table
