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
from navrel.tables.cells.conversion import refuse_fault
from navrel.tables.cells.numbers import Numbers, survey_numbers
from navrel.tables.columns.assignment import Field, assign, report_headings
from navrel.tables.columns.headings import Tier, is_listed, shown
from navrel.tables.grid import Grid
from navrel.tables.layout.locate import read_grid
from navrel.tables.lexicon.amounts import Amount, amount, convert, value_of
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
from navrel.tables.reader import read_table
from navrel.tables.rows.selection import sift
from navrel.tables.schemas import SCHEMAS, Column, Schema

MAX_SWEEP_ROWS = 10_000
_NUMBERS = {"int": int, "float": float}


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


def _labels(grid: Grid, notebook: Notebook, fields: dict[str, Field]) -> dict[str, int]:
    """Return the places of the labels. Numbers, or a near miss, were meant as a parameter."""
    used = {place for field in fields.values() for place in (field.place, field.measure)}
    labels: dict[str, int] = {}
    for place in sorted(grid.cells.keys() - used):
        cells = [cell for cell in grid.cells[place] if not is_blank(cell)]
        numeric = bool(cells) and all(map(is_number, cells))
        if place not in grid.headings:
            if cells:
                grid.say(f"column {place + 1} has no heading and is not read.", warn=numeric)
            continue
        heading = grid.headings[place]
        name = key(shown(heading))
        labelling = any(is_listed(heading, "headings", each) for each in ("numbering", "labels"))
        near = nearest(name, map(key, notebook.parameters), cutoff=0.8)
        if (numeric and not labelling) or not fields or near:
            raise grid.error(grid.header_row, name, unknown("parameter", name, notebook.parameters))
        labels.setdefault(name, place)
        measured = (value_of(cell, kind) for cell in cells for kind in ("time", "rate", "money"))
        if not labelling and any(value is not None for value in measured):
            grid.say(f"{quoted(shown(heading))} holds amounts, but names no parameter.", warn=True)
    if labels:
        grid.say(f"not parameters, copied as labels: {', '.join(map(quoted, labels))}.")
    return labels


def _number(grid: Grid, field: Field, numbers: Numbers, parameter: Parameter, cell: Any) -> Any:
    """Bring a cell to its parameter's unit."""
    if not numbers.unit and isinstance(cell, str) and cell.isdecimal():
        return cell  # a long seed stays exact
    number, unit = amount(cell, field.wanted.kind)
    return convert(
        Amount(number, unit and grid.settled(unit, field.wanted)),
        field.wanted,
        numbers.mark,
        heading=numbers.unit,
        percent=parameter.takes_percent,
    )


def _plain(cell: Any) -> Any:
    """Return a workbook's cell as it shows: 3, not 3.0."""
    if isinstance(cell, dt.date | dt.time | dt.timedelta):
        return str(cell)
    return int(cell) if isinstance(cell, float) and as_text(cell).lstrip("-").isdigit() else cell


def read_sweep(notebook: Notebook, path: Path, common: dict[str, Any]) -> Sweep:
    """Check every row of a sweep. `common` holds the parameters that every row starts from."""
    parameters = {key(name): parameter for name, parameter in notebook.parameters.items()}
    schema = Schema(
        {name: _column(each) for name, each in parameters.items()}, max_rows=MAX_SWEEP_ROWS
    )
    grid = read_grid(path, schema)
    checked: set[tuple[str, str]] = set()

    def check_table(name: str, value: Any) -> None:
        kind = SCHEMAS.get(notebook.parameters[name].table or "")
        if kind and value and (name, value) not in checked:
            read_table(find_table(value, notebook.path), kind)
            checked.add((name, value))

    with grid.explaining():
        fields = assign(grid, schema, loosest=Tier.REMARKED)
        report_headings(grid, fields)
        if fields:
            sift(grid, schema, fields)
        labels = _labels(grid, notebook, fields)
        numeric = survey_numbers(grid, fields)
    for name, value in common.items():
        check_table(name, value)
    rows, faults, unset = [], [], []
    for index, number in enumerate(grid.rows):
        values = {}
        for heading, field in fields.items():
            parameter, cell = parameters[heading], grid.cells[field.place][index]
            clears = parameter.optional and str(cell).casefold() in ("none", "null", "~")
            # A word such as "none" or "unknown" may be a value of a text parameter.
            worded = heading not in numeric and str(cell).isalpha() and cell is not None
            if is_blank(cell) and not (worded or (clears and cell)):
                continue
            try:
                refuse_fault(cell)
                if heading in numeric and not clears:
                    cell = _number(grid, field, numeric[heading], parameter, cell)
                value = _plain(cell)
                values[parameter.name] = convert_given(notebook, parameter.name, value, path.parent)
                check_table(parameter.name, values[parameter.name])
            except (Unreadable, InputError) as cause:
                faults.append(str(grid.error(number, parameter.name, cause)))
        unset += [number] * (not values)
        marks = {name: _plain(grid.cells[place][index]) for name, place in labels.items()}
        rows.append(SweepRow(number, common | values, marks))
    if faults:
        raise InputError(
            "\n".join(faults[:20] + [f"and {len(faults) - 20} more"] * (len(faults) > 20))
        )
    if unset:
        grid.say("no parameter is set, so the defaults are run.", rows=unset)
    return Sweep(rows, [parameters[name].name for name in fields], grid.notes, grid.warnings)
