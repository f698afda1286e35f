"""The cells of each column as values of its type."""

import datetime as dt
import math
import re
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate, filterfalse
from typing import Any

from navrel.errors import InputError
from navrel.tables.cells.dates import day_and_time, is_serial, possible_orders, time_of_day
from navrel.tables.cells.numbers import Numbers, survey_numbers
from navrel.tables.cells.status import Status, is_mended, read_status
from navrel.tables.columns.assignment import Field
from navrel.tables.columns.headings import Tier
from navrel.tables.files.sheets import Unsaved, is_fault
from navrel.tables.grid import Grid, some
from navrel.tables.lexicon.amounts import amount, convert, rescaled
from navrel.tables.lexicon.values import Unreadable, as_text, is_blank, quoted, spellings, to_truth


def refuse_fault(cell: Any) -> None:
    """Raise Unreadable for a cell that shows a spreadsheet's failure in place of a value."""
    if isinstance(cell, Unsaved):
        raise Unreadable(
            f"{quoted(cell)} is a formula with no saved value; open the workbook and save it again"
        )
    if is_fault(cell):
        raise Unreadable(f"the spreadsheet shows the error {cell}")


def _each(
    grid: Grid,
    name: str,
    field: Field,
    read: Callable[[Any], Any],
    known: dict[Any, Any] | None = None,
) -> dict[Any, Any]:
    """Read once each cell that is not `known`. An empty one is the default, or is refused."""
    cells, column = grid.cells[field.place], field.column
    values = known or {}
    for cell in filterfalse(values.__contains__, cells):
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


def _numbers(grid: Grid, name: str, field: Field, numbers: Numbers) -> dict[Any, Any]:
    plain, mark, unit = numbers
    limits, wanted = field.column.limits, field.wanted
    whole, percent = field.column.kind is int, limits.high in (1, math.inf)
    blanks = []

    def read(cell: Any) -> float | None:
        if is_blank(cell):
            blanks.append(quoted(cell))
            return None
        given = amount(cell, wanted.kind)
        given = given._replace(unit=given.unit and grid.settled(given.unit, wanted))
        return limits.check(convert(given, wanted, mark, heading=unit, percent=percent), whole)

    if unit and unit != wanted:
        plain = dict(zip(plain, rescaled(plain.values(), unit, wanted)))
    try:  # the extremes vouch for all; if they fail, the first cell at fault is sought one by one
        for value in (
            plain.values() if whole or not plain else (min(plain.values()), max(plain.values()))
        ):
            limits.check(value, whole)
        known = {cell: int(value) for cell, value in plain.items()} if whole else plain
    except Unreadable:
        known = {}
    values = _each(grid, name, field, read, known)
    if blanks:
        grid.say(f"read as empty: {some(blanks)}.", column=name)
    return values


def _repairs(cells: list[Any], given: dict[Any, Status]) -> dict[Any, Status]:
    """Return the guessed meaning of words like "repaired" that stand beside words like "failed"."""
    mended = [cell for cell, status in given.items() if status.failed and is_mended(cell)]
    if not mended:
        return {}
    steps = [-1 if c in mended else 1 for c in cells if c in given and given[c].failed]
    if 1 not in steps:
        return {}
    # Where each failure has a row for its repair, in either order of time, that row is no failure.
    in_turn = any(min(accumulate(rows)) >= 0 for rows in (steps, steps[::-1]))
    paired = in_turn and steps.count(-1) >= max(2, 0.8 * steps.count(1) - 1)
    return dict.fromkeys(mended, Status(not paired, "guess"))


def _statuses(grid: Grid, name: str, field: Field) -> dict[Any, Any]:
    def read(cell: Any) -> Status | None:
        return None if is_blank(cell) else read_status(cell, field.heading, field.match.inverted)

    lenient = field._replace(column=replace(field.column, required=False, default=None))
    found: dict[Any, Status | None] = _each(grid, name, lenient, read)
    given = {cell: status for cell, status in found.items() if status}
    given |= _repairs(grid.cells[field.place], given)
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
    """Read dates. If they are not `decisive` but only order the rows, points mean day first."""
    cells = grid.cells[field.place]
    found = {cell: day_and_time(cell) for cell in dict.fromkeys(cells) if cell is not None}
    # One cell for each day. Equal days share one object, as they come from a cache.
    days = dict({id(day): (cell, day) for cell, (day, _) in reversed(found.items())}.values())

    def error(cell: Any, cause: str) -> InputError:
        return grid.error(grid.rows[cells.index(cell)], name, f"{quoted(cell)} {cause}")

    for cell in [cell for cell, (day, _) in found.items() if not day]:
        if not is_blank(cell):
            raise error(cell, "is not a date, such as 2026-03-25 or 25.03.2026")
        del found[cell]
    days = {cell: days[cell] for cell in found if cell in days}
    if not (orders := possible_orders(field.heading, days.values())):
        telling = [cell for cell, day in days.items() if not day.keys() >= {"dmy", "mdy"}]
        clashing = (c for c in days if not possible_orders("", [days[telling[0]], days[c]]))
        cause = f"and {quoted(telling[0])} put day and month in different orders"
        raise error(next(clashing, telling[-1]), cause)
    order = orders[0]
    twofold = next((cell for cell, day in days.items() if day.get("dmy") != day.get("mdy")), None)
    if twofold and len(orders) > 1:
        in_turn = [sorted(days, key=lambda cell: days[cell][each]) for each in orders]
        if decisive or (in_turn[0] != in_turn[1] and "." not in twofold):
            both = " or ".join(str(days[twofold][each].date()) for each in orders)
            raise error(
                twofold,
                f"may be {both}, and no other date tells day from month; write the dates year "
                "first, or head the column 'date (dd/mm/yyyy)' or 'date (mm/dd/yyyy)'",
            )
    for cell in filter(None, [twofold, next(filter(is_serial, days), None)]):
        grid.say(f"{quoted(cell)} is read as {days[cell][order].date()}.", column=name)
    either = all("ymd" in day for day in days.values()) and order != "ymd" and decisive
    if (
        twofold
        and either
        and "-" in twofold
        and not re.search(r"yy|рр|гг|rr", field.heading.lower())
    ):
        text = "the year is taken to stand last; if it is first, write it with four digits."
        grid.say(text, warn=True, column=name)
    # A spreadsheet set to the other order turns only days up to 12 into dates, and swaps them.
    own = [cell.day for cell in days if isinstance(cell, dt.date)]
    if twofold and own and max(own) <= 12:
        text = "some dates are text and some are not; check that none has day and month swapped."
        grid.say(text, warn=True, column=name)
    return {cell: day[order] + clock for cell, (day, clock) in found.items()}


def _clocks(grid: Grid, name: str, field: Field) -> dict[Any, Any]:
    return _each(grid, name, field, lambda cell: None if is_blank(cell) else time_of_day(cell))


def fill_dittos(grid: Grid, fields: dict[str, Field]) -> None:
    """Put the cell above in place of each ditto mark."""
    dittos = {form for mark in spellings("ditto") for form in (mark, mark.capitalize())}
    for name, field in fields.items():
        cells = grid.cells[field.place]
        marks = dittos.intersection(cells[1:])
        rows = []
        for index in range(1, len(cells)) if marks else ():
            if cells[index] in marks:
                cells[index] = cells[index - 1]
                rows.append(grid.rows[index])
        if rows:
            grid.say(f"{quoted(min(marks))} is read as the cell above.", rows=rows, column=name)


def read_columns(grid: Grid, fields: dict[str, Field]) -> dict[str, list[Any]]:
    """Return each column's values, or refuse the first cell that is wrong."""
    numeric = survey_numbers(grid, fields)
    timed = any(
        not all(map(is_blank, grid.cells[fields[name].place]))
        for name in ("hours", "counter")
        if name in fields
    )
    columns = {}
    for name, field in fields.items():
        kind = field.column.kind
        if name in numeric:
            values = _numbers(grid, name, field, numeric[name])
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
