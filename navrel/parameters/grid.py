"""`--grid NAME VALUES`: a sweep over every combination of some parameters' values."""

import itertools
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from navrel.errors import InputError
from navrel.parameters.notebook import Notebook
from navrel.parameters.overrides import convert_given
from navrel.parameters.parameter import Parameter
from navrel.parameters.sweep_table import MAX_SWEEP_ROWS, Sweep, SweepRow, TableChecker, read_sweep
from navrel.tables.values import Unreadable, quoted

_BRACKETED = re.compile(r"\[[^\[\]]*\]")
# In 0,05 and in "0,5, 1,5" a comma is a decimal mark.
_DECIMAL_COMMA = re.compile(r",0\d+(?![\d.])|\d,\d+,? +\d+,\d")
_SEMICOLONS = 'if they have decimal commas, divide the values by semicolons: "0,8;0,9"'


def _lists(text: str) -> list[str]:
    if _BRACKETED.sub("", text).strip(",; "):
        raise Unreadable('each value is a list, so put each in brackets: "[1, 2], [3, 4]"')
    return _BRACKETED.findall(text)


def _split(parameter: Parameter, text: str) -> list[str]:
    if parameter.kind.startswith("list"):
        return _lists(text)
    if ";" in text:
        return text.removesuffix(";").split(";")
    if parameter.kind in ("int", "float") and _DECIMAL_COMMA.search(text):
        raise Unreadable(f"{quoted(text)} is unclear: {_SEMICOLONS}, and write 1000 for 1,000")
    return text.split(",")


def _values(notebook: Notebook, parameter: Parameter, text: str) -> list[Any]:
    pieces = [piece.strip() for piece in _split(parameter, text.strip())]
    if not pieces or "" in pieces:
        raise Unreadable(f"{quoted(text)} has an empty value")
    if len(pieces) > MAX_SWEEP_ROWS:
        raise Unreadable(f"a sweep may have {MAX_SWEEP_ROWS:,} rows, not {len(pieces):,}")
    tables = TableChecker(notebook)
    values = []
    for piece in pieces:
        value = convert_given(notebook, parameter.name, piece, Path())
        if value in values:
            raise Unreadable(f"{quoted(piece)} is given twice")
        tables.check(parameter.name, value)
        values.append(value)
    return values


def _axes(notebook: Notebook, pairs: Sequence[Sequence[str]]) -> dict[str, list[Any]]:
    axes: dict[str, list[Any]] = {}
    for given, text in pairs:
        parameter = notebook.parameter(given)
        if parameter.name in axes:
            raise InputError(f"--grid {parameter.name}: given twice")
        try:
            axes[parameter.name] = _values(notebook, parameter, text)
        except Unreadable as cause:
            message = f"--grid {parameter.name}: {cause}"
            may_be_fractions = parameter.kind == "float" and re.fullmatch(r"\d+(,\d+)+", text)
            if may_be_fractions and _SEMICOLONS not in message:
                message += f"; {_SEMICOLONS}"
            raise InputError(message) from None
    return axes


def _without_table(notebook: Notebook, common: dict[str, Any]) -> Sweep:
    tables = TableChecker(notebook)
    for name, value in common.items():
        tables.check(name, value)
    return Sweep([SweepRow(0, common, {})], varied=[], notes=[])


def plan_sweep(
    notebook: Notebook, table: Path | None, pairs: Sequence[Sequence[str]], common: dict[str, Any]
) -> Sweep:
    """Return each row of the table, if there is one, with each combination of the grid's values."""
    axes = _axes(notebook, pairs)
    base = read_sweep(notebook, table, common) if table else _without_table(notebook, common)
    for name in axes:
        if name in base.varied:
            raise InputError(f"--grid {name}: {table} has a column for it too; keep one of them")
    count = len(base.rows) * math.prod(map(len, axes.values()))
    if count > MAX_SWEEP_ROWS:
        raise InputError(f"--grid: a sweep may have {MAX_SWEEP_ROWS:,} rows, not {count:,}")
    rows = [
        SweepRow(row.number, row.values | dict(zip(axes, combination)), row.labels)
        for row in base.rows
        for combination in itertools.product(*axes.values())
    ]
    understood = [f"{name} takes {'; '.join(map(str, values))}" for name, values in axes.items()]
    return Sweep(rows, [*base.varied, *axes], [*base.notes, *understood])
