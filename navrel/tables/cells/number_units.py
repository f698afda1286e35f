"""The units of a column of numbers, and what they leave in doubt."""

from collections.abc import Iterator, Mapping
from typing import Any

from navrel.tables.cells.decimal_marks import Amounts
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Tier
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.units import HOURS_OR_YEARS, Unit, hours_or_years, parse
from navrel.tables.lexicon.values import is_blank, quoted
from navrel.tables.lexicon.vocabulary import holds, words
from navrel.tables.notes import Notes, some
from navrel.tables.plan import Field, Fields

_IN = ("in", "в", "у", "w")  # as in the title "All times in days"


def _bare_cells(grid: Grid, field: Field, amounts: Amounts) -> Iterator[Any]:
    """Yield the cells that have no unit of their own."""
    for cell in grid.cells[field.place]:
        has_unit = cell in amounts and amounts[cell].unit is not None
        if not has_unit and not is_blank(cell):
            yield cell


def _first_cells(amounts: Amounts) -> dict[Unit, Any]:
    """Return the units that stand in a column's cells, each with the first cell that has it."""
    first: dict[Unit, Any] = {}
    for cell, written in amounts.items():
        if written.unit:
            first.setdefault(written.unit, cell)
    return first


def _refuse_two_currencies(
    grid: Grid, field: Field, first_cells: dict[Unit, Any], units: list[Unit], notes: Notes
) -> None:
    currencies = {unit.base for unit in units if unit.base}
    if len(currencies) < 2:
        return
    main = units[-1].base  # the heading's, if it has one
    cell = next(cell for unit, cell in first_cells.items() if unit.base not in ("", main))
    cause = f"{quoted(cell)} is in another currency ({' and '.join(sorted(currencies))}); use one"
    raise notes.error(grid.first_row_of(cell, field.place), field.name, cause)


def _bare_fraction(grid: Grid, field: Field, amounts: Amounts) -> float | None:
    """Return a column's first bare number, if none of them is above 1."""
    cells = [cell for cell in _bare_cells(grid, field, amounts) if "%" not in str(cell)]
    values = [value_of(cell, "share") or 0 for cell in cells]
    if values and max(values) <= 1:
        return values[0]
    return None


def _report_converted(
    grid: Grid, field: Field, first_cells: dict[Unit, Any], language: str, notes: Notes
) -> None:
    """Show the first time or rate that has another unit than is wanted."""
    wanted = field.wanted
    examples = {hours_or_years(unit, language, wanted): cell for unit, cell in first_cells.items()}
    for unit, cell in examples.items():
        if unit.base and unit.size != wanted.size:
            text = f"{quoted(cell)} and its like are converted, to be read {wanted}."
            notes.note(text, rows=[grid.first_row_of(cell, field.place)], column=field.name)
            return


def bare_unit(
    grid: Grid, field: Field, amounts: Amounts, language: str, notes: Notes
) -> Unit | None:
    """Return the unit of a column's bare numbers, and say what its units leave in doubt."""
    wanted = field.wanted
    first_cells = _first_cells(amounts)
    units = list(first_cells)
    if field.match.unit:
        units.append(field.match.unit)
    if wanted.kind == "money":
        _refuse_two_currencies(grid, field, first_cells, units, notes)
    if wanted.kind == "share" and field.unit:
        fraction = _bare_fraction(grid, field, amounts)
        if fraction is not None:  # a workbook keeps 85 % as 0.85
            text = f"{fraction:g} is read as {100 * fraction:g} %, as no number there is above 1."
            notes.say(text, warn=bool(grid.sheet.delimiter), column=field.name)
            return None
    if any(unit.base == HOURS_OR_YEARS for unit in units) and not grid.headings_language:
        base = hours_or_years(Unit("time", HOURS_OR_YEARS), language, wanted).base
        text = f"'год' is an hour in Ukrainian and a year in Russian; it is read as {base}."
        notes.warn(text, column=field.name)
    if wanted.kind in ("money", "mass") and any(unit.size != 1 for unit in units):
        whole = wanted.base or "whole units of the currency"
        notes.warn(f"converted to {whole}; give any limit on it in the same.", column=field.name)
    if wanted.kind in ("time", "rate"):
        _report_converted(grid, field, first_cells, language, notes)
    return field.unit


def _lacks_unit(grid: Grid, field: Field, amounts: Amounts) -> bool:
    """Return whether some time or rate has a unit neither in its heading nor in its cell."""
    if field.name in grid.rules.units:
        return False
    if field.wanted.kind not in ("time", "rate") or (field.unit and field.unit.base):
        return False
    return next(_bare_cells(grid, field, amounts), None) is not None


def _has_other_unit_near(grid: Grid, field: Field, amounts: Amounts) -> bool:
    """Return whether a column's own cells, or the title, name another unit than is wanted."""
    wanted = field.wanted
    units = {written.unit for written in amounts.values()}
    if wanted.kind == "time":
        title = words(grid.title)
        starts = [index for index, word in enumerate(title) if word in _IN]
        units |= {parse(title[start : start + 2], "time") for start in starts}
    return any(unit and unit.base and unit.size != wanted.size for unit in units)


def report_unitless(
    grid: Grid, fields: Fields, amounts: Mapping[str, Amounts], notes: Notes
) -> None:
    """Say in which unit the times and rates are read that have none."""
    groups: dict[tuple[Unit, bool], list[str]] = {}  # headings, by their unit and any doubt of it
    for name, field in fields.items():
        if not _lacks_unit(grid, field, amounts[name]):
            continue
        if _has_other_unit_near(grid, field, amounts[name]):
            doubtful = True
        elif field.match.tier == Tier.EXACT:
            continue
        else:
            doubtful = not holds(words(field.heading), "headings", "in_hours")
        groups.setdefault((field.wanted, doubtful), []).append(quoted(field.heading))
    for (wanted, doubtful), headings in groups.items():
        text = f"no unit is given for {some(headings)}, so the numbers are read {wanted}."
        notes.say(text, warn=doubtful)
