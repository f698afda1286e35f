"""A column of dates, all of which put day, month and year in one order."""

import datetime as dt
import re
from typing import Any

from navrel.errors import InputError
from navrel.tables.grid import Grid
from navrel.tables.lexicon.dates import Readings, day_and_time, is_serial, possible_orders
from navrel.tables.lexicon.values import is_blank, quoted
from navrel.tables.notes import Notes
from navrel.tables.plan import Field

_MONTHS = 12
_ORDER_OF_RULE = {"day first": "dmy", "month first": "mdy", "year first": "ymd"}
_BEYOND_ENGLISH = re.compile("[а-яіїєąćęłńóśźżäöü]")
_YEAR_IN_HEADING = re.compile("yy|рр|гг|rr")

_Days = dict[Any, Readings]  # what each cell's day may be


def _error(grid: Grid, field: Field, cell: Any, cause: str, notes: Notes) -> InputError:
    return notes.error(grid.first_row_of(cell, field.place), field.name, f"{quoted(cell)} {cause}")


def _first_of_each_day(days: _Days) -> _Days:
    first: dict[tuple[Any, ...], Any] = {}
    for cell, readings in days.items():
        first.setdefault(tuple(readings.items()), cell)
    return {cell: days[cell] for cell in first.values()}


def _first_twofold(days: _Days) -> Any:
    """Return the first cell that is not the same day in both orders, or None if there is none."""
    return next((cell for cell, day in days.items() if day.get("dmy") != day.get("mdy")), None)


def _clash(days: _Days) -> tuple[Any, Any]:
    """Return the first cell that shows an order, and a cell that cannot be read in that order."""
    telling = [cell for cell, day in days.items() if "dmy" not in day or "mdy" not in day]
    first = telling[0]
    for cell, day in days.items():
        if not possible_orders("", [days[first], day]):
            return first, cell
    return first, telling[-1]


def _in_sequence(days: _Days, order: str) -> list[Any]:
    return sorted(days, key=lambda cell: days[cell][order])


def _stated_order(grid: Grid, field: Field, days: _Days, notes: Notes) -> str:
    order = _ORDER_OF_RULE[notes.rules.dates]
    for cell, readings in days.items():
        if order not in readings:
            cause = f"is no date with the {notes.rules.dates}, as {notes.rules.file} has it"
            raise _error(grid, field, cell, cause, notes)
    return order


def _choose_order(grid: Grid, field: Field, days: _Days, give_time: bool, notes: Notes) -> str:
    """Return the order of day, month and year, or refuse where it is open and would matter."""
    days = _first_of_each_day(days)
    if notes.rules.dates:
        return _stated_order(grid, field, days, notes)
    orders = possible_orders(field.heading, days.values())
    if not orders:
        first, other = _clash(days)
        cause = f"and {quoted(first)} put day and month in different orders"
        raise _error(grid, field, other, cause, notes)
    twofold = _first_twofold(days)
    if twofold is None or len(orders) == 1:
        return orders[0]
    day_first = notes.rules.advice(dates="day first")
    if "." in twofold:  # wherever dates are written with points, the day comes first
        headings = " ".join(map(grid.heading_at, grid.headings)).lower()
        is_continental = grid.sheet.delimiter == ";" or _BEYOND_ENGLISH.search(headings)
        if give_time and not is_continental:
            text = f"the day is taken to stand first, as in {quoted(twofold)}. If so, {day_first}."
            notes.warn(text, column=field.name)
        return "dmy"
    # Dates that only put the rows in sequence may stay in doubt.
    if not give_time and _in_sequence(days, orders[0]) == _in_sequence(days, orders[1]):
        return orders[0]
    both = " or ".join(str(days[twofold][order].date()) for order in orders)
    cause = (
        f"may be {both}, and no other date tells day from month. For the first, {day_first}; for "
        f"the second, {notes.rules.advice(dates='month first')}"
    )
    raise _error(grid, field, twofold, cause, notes)


def _report_order(field: Field, days: _Days, order: str, give_time: bool, notes: Notes) -> None:
    """Show how a date was read wherever its spelling leaves a doubt."""
    twofold = _first_twofold(days)
    serial = next(filter(is_serial, days), None)
    for cell in (twofold, serial):
        if cell is not None:
            notes.note(f"{quoted(cell)} is read as {days[cell][order].date()}.", column=field.name)
    if twofold is None:
        return
    year_may_be_first = order != "ymd" and "-" in twofold and all("ymd" in d for d in days.values())
    if give_time and year_may_be_first and not _YEAR_IN_HEADING.search(field.heading.lower()):
        advice = notes.rules.advice(dates="year first")
        text = f"the year is taken to stand last; if it is first, {advice}."
        notes.warn(text, column=field.name)


def _doubt_converted_dates(field: Field, days: _Days, notes: Notes) -> None:
    """A spreadsheet set to the other order turns only days up to 12 into dates, and swaps them."""
    converted = [cell.day for cell in days if isinstance(cell, dt.date)]
    if converted and max(converted) <= _MONTHS and _first_twofold(days) is not None:
        text = "some dates are text and some are not; check that none has day and month swapped."
        notes.warn(text, column=field.name)


def read_dates(grid: Grid, field: Field, give_time: bool, notes: Notes) -> dict[Any, dt.datetime]:
    """Return the moment of each different cell that is not blank.

    Dates `give_time` where nothing else gives the running time, and must then be beyond doubt.
    """
    days: _Days = {}
    clocks = {}
    for cell in dict.fromkeys(grid.cells[field.place]):
        if is_blank(cell):
            continue
        days[cell], clocks[cell] = day_and_time(cell)
        if not days[cell]:
            cause = "is not a date, such as 2026-03-25 or 25.03.2026"
            raise _error(grid, field, cell, cause, notes)
    order = _choose_order(grid, field, days, give_time, notes)
    if not notes.rules.dates:
        _report_order(field, days, order, give_time, notes)
    _doubt_converted_dates(field, days, notes)
    return {cell: day[order] + clocks[cell] for cell, day in days.items()}
