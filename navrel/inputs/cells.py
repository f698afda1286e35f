"""The cells of each column as values of its type."""

import datetime as dt
import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from navrel.inputs.columns import Field
from navrel.inputs.dates import possible_orders, readings, time_of_day
from navrel.inputs.grid import Grid, some
from navrel.inputs.headings import Tier
from navrel.inputs.numbers import (
    PLAIN,
    check_thousands,
    decimal_marks,
    heading_unit,
    join_measure,
    written_amounts,
)
from navrel.inputs.sheets import Unsaved, is_fault
from navrel.inputs.status import Status, read_status
from navrel.inputs.units import Amount, amount, convert
from navrel.inputs.values import Unreadable, as_text, is_blank, quoted, spellings, to_truth
from navrel.models.errors import InputError


def refuse_fault(cell: Any) -> None:
    """Raise Unreadable for a cell that shows a spreadsheet's failure in place of a value."""
    if isinstance(cell, Unsaved):
        raise Unreadable(
            f"{quoted(cell)} is a formula with no saved value; open the workbook and save it again"
        )
    if is_fault(cell):
        raise Unreadable(f"the spreadsheet shows the error {cell}")


def _each(grid: Grid, name: str, field: Field, read: Callable[[Any], Any]) -> dict[Any, Any]:
    """Read each different cell once. An empty one is the default, or is refused."""
    cells, column = grid.cells[field.place], field.column
    values = {}
    for cell in dict.fromkeys(cells):
        try:
            refuse_fault(cell)
            value = None if cell is None else read(cell)
            if value is None and (column.required or column.filled):
                shown = "" if cell is None else f" ({quoted(cell)})"
                raise Unreadable(f"the cell is empty{shown}")
        except Unreadable as cause:
            raise grid.error(grid.rows[cells.index(cell)], name, cause) from None
        values[cell] = column.default if value is None else value
    return values


def _texts(grid: Grid, name: str, field: Field) -> dict[Any, Any]:
    def read(cell: Any) -> str | None:
        # A name may well be "NA", or an option "none".
        optional = not (field.column.required or field.column.filled)
        nothing = is_blank(cell) and (field.column.refers or not str(cell).isalpha())
        return None if optional and nothing else as_text(cell)

    return _each(grid, name, field, read)


def _numbers(
    grid: Grid, name: str, field: Field, written: dict[Any, Amount], mark: str | None
) -> dict[Any, Any]:
    cells, limits, wanted = grid.cells[field.place], field.column.limits, field.wanted
    if bool in set(map(type, cells)):  # TRUE would pass for the 1 that it equals
        grid.cells[field.place] = [str(cell) if type(cell) is bool else cell for cell in cells]
    unit = heading_unit(grid, name, field, written)
    unit = unit and grid.settled(unit, wanted)
    same = not unit or unit == wanted
    whole, percent = field.column.kind is int, limits.high in (1, math.inf)
    language = grid.language if any(each.unit for each in written.values()) else ""

    def read(cell: Any) -> float | None:
        if type(cell) is float or (type(cell) is str and PLAIN.fullmatch(cell)):
            if same:
                return limits.check(float(cell), whole)
            given = Amount(float(cell))
        elif is_blank(cell):
            return None
        else:
            given = written.get(cell) or amount(cell, wanted.kind)
        value = convert(given, wanted, mark, heading=unit, language=language, percent=percent)
        return limits.check(value, whole)

    values = _each(grid, name, field, read)
    if blanks := [
        cell
        for cell in values
        if isinstance(cell, str) and not cell[-1].isdigit() and is_blank(cell)
    ]:
        grid.say(f"read as empty: {some(map(quoted, blanks))}.", column=name)
    return values


def _statuses(grid: Grid, name: str, field: Field) -> dict[Any, Any]:
    def read(cell: Any) -> Status | None:
        return None if is_blank(cell) else read_status(cell, field.heading, field.match.inverted)

    lenient = field._replace(column=replace(field.column, required=False, default=None))
    found: dict[Any, Status | None] = _each(grid, name, lenient, read)
    given = {cell: status for cell, status in found.items() if status}
    values = {cell: status.failed for cell, status in given.items()}

    def meanings(form: str) -> str:
        told = {as_text(c).casefold(): (c, s) for c, s in given.items() if s.form == form}.values()
        return some(f"{quoted(c)} as {'failed' if s.failed else 'not failed'}" for c, s in told)

    if words := meanings("word"):
        grid.say(f"read so: {words}.", column=name)
    # Under "Status", 1 may mean a failure or a unit in working order.
    vague = meanings("truth") if field.match.tier > Tier.USUAL and "=" not in field.heading else ""
    if guesses := ", ".join(filter(None, [meanings("guess"), vague])):
        grid.say(
            f"taken so: {guesses}. If that is wrong, write failed or running.",
            warn=True,
            column=name,
        )
    if len(given) < len(found):
        blanks = found.keys() - given.keys()
        rows = [row for row, cell in zip(grid.rows, grid.cells[field.place]) if cell in blanks]
        # Where only one state is ever marked, the empty cells hold the other.
        marked = {status.failed for status in given.values()}
        ticks = {status.form for status in given.values()} == {"tick"}
        if ticks or (marked == {False} and field.match.inverted):
            failed = not marked.pop()
        elif field.column.required:
            raise grid.error(
                rows[0], name, "the cell is empty; write yes for a failure, or else no"
            )
        else:
            failed = field.column.default
        if given:
            meaning, other = ("a failure", "running") if failed else ("no failure", "failed")
            text = f"an empty cell is taken as {meaning}; if that is wrong, write {other} there."
            grid.say(text, warn=True, rows=rows, column=name)
        values |= dict.fromkeys(blanks, failed)
    return values


def _dates(grid: Grid, name: str, field: Field, decisive: bool) -> dict[Any, Any]:
    """Read dates. Where they are not `decisive`, but only order the rows, doubts refuse nothing."""

    def read(cell: Any) -> Any:
        found = readings(cell)
        if not found and not is_blank(cell):
            raise Unreadable(f"{quoted(cell)} is not a date, such as 2026-03-25 or 25.03.2026")
        return found or None

    cells = grid.cells[field.place]
    found = {cell: each for cell, each in _each(grid, name, field, read).items() if each}
    orders = possible_orders(field.heading, found.values())
    if not orders:
        usual = possible_orders(field.heading, list(found.values())[:1])
        first = next((c for c in found if not found[c].keys() >= set(usual)), next(iter(found)))
        odd = next(
            c for c in found if not found[c].keys() & found[first].keys() - {"ymd"} and c != first
        )
        cause = f"{quoted(odd)} and {quoted(first)} put day and month in different orders"
        raise grid.error(grid.rows[cells.index(odd)], name, cause)
    order = orders[0]
    open_ = [cell for cell, each in found.items() if each.get("dmy") != each.get("mdy")]
    if len(orders) > 1 and open_:
        in_turn = [sorted(found, key=lambda cell: found[cell][each]) for each in orders]
        if decisive or (in_turn[0] != in_turn[1] and "." not in str(open_[0])):
            day, month = (f"{found[open_[0]][each]:%Y-%m-%d}" for each in orders)
            raise grid.error(
                grid.rows[cells.index(open_[0])],
                name,
                f"{quoted(open_[0])} may be {day} or {month}, and no other date tells day from "
                "month; write the dates year first, or head the column 'date (dd/mm/yyyy)' or "
                "'date (mm/dd/yyyy)'",
            )
    if open_:
        text = f"{quoted(open_[0])} is read as {found[open_[0]][order].date()}, the others alike."
        grid.say(text, column=name)
        # A spreadsheet set to the other order turns only days up to 12 into dates, and swaps them.
        own = [cell for cell in found if isinstance(cell, dt.date)]
        if own and all(cell.day <= 12 for cell in own):
            text = (
                "some dates are text and some are not; check that none has day and month swapped."
            )
            grid.say(text, warn=True, column=name)
    if serial := next((c for c in found if re.fullmatch(r"\d{5}([.,]\d+)?", as_text(c))), None):
        text = f"{as_text(serial)} is read as a spreadsheet's {found[serial][order].date()}."
        grid.say(text, column=name)
    return {cell: each[order] for cell, each in found.items()}


def _clocks(grid: Grid, name: str, field: Field) -> dict[Any, Any]:
    return _each(grid, name, field, lambda cell: None if is_blank(cell) else time_of_day(cell))


def fill_dittos(grid: Grid, fields: dict[str, Field]) -> None:
    """Put the cell above in place of each ditto mark."""
    for name, field in fields.items():
        cells = grid.cells[field.place]
        marks = {c for c in set(cells[1:]) if type(c) is str and c.casefold() in spellings("ditto")}
        rows = []
        for index in range(1, len(cells)) if marks else ():
            if cells[index] in marks:
                cells[index] = cells[index - 1]
                rows.append(grid.rows[index])
        if rows:
            grid.say(f"{quoted(min(marks))} is read as the cell above.", rows=rows, column=name)


def read_columns(grid: Grid, fields: dict[str, Field]) -> dict[str, list[Any]]:
    """Return each column's values, or refuse the first cell that is wrong."""
    numeric = {name: f for name, f in fields.items() if f.column.kind in (int, float)}
    check_thousands(grid, numeric)
    for field in numeric.values():
        join_measure(grid, field)
    amounts = {name: written_amounts(grid, field) for name, field in numeric.items()}
    marks = decimal_marks(grid, fields, amounts)
    timed = any(
        not all(map(is_blank, grid.cells[fields[name].place]))
        for name in ("hours", "counter")
        if name in fields
    )
    columns = {}
    for name, field in fields.items():
        kind = field.column.kind
        if name in numeric:
            values = _numbers(grid, name, field, amounts[name], marks[name])
        elif kind is bool and name == "failed":
            values = _statuses(grid, name, field)
        elif kind is bool:
            values = _each(
                grid, name, field, lambda cell: None if is_blank(cell) else to_truth(cell)
            )
        elif kind in (dt.datetime, dt.time):
            try:
                values = (
                    _clocks(grid, name, field)
                    if kind is dt.time
                    else _dates(grid, name, field, not timed)
                )
            except InputError as error:
                if not timed:
                    raise
                cause = str(error).removeprefix(f"{grid.sheet.source}, ")
                grid.say(f"{quoted(field.heading)} is not read ({cause}).", warn=True)
                continue
        else:
            values = _texts(grid, name, field)
        columns[name] = list(map(values.get, grid.cells[field.place]))
    return columns
