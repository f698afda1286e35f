"""The units of a column of numbers, and what they leave in doubt."""

from collections.abc import Iterator, Mapping
from typing import Any

from navrel.tables.cells.currencies import refuse_two_currencies
from navrel.tables.cells.decimal_marks import Amounts
from navrel.tables.cells.footnotes import Footnote
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Tier
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.units import HOURS_OR_YEARS, Unit, hours_or_years
from navrel.tables.lexicon.values import is_blank, quoted
from navrel.tables.lexicon.vocabulary import holds, words
from navrel.tables.notes import Notes, some
from navrel.tables.plan import Field, Fields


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
        refuse_two_currencies(grid, field, notes)
    is_stated = field.name in grid.rules.units
    # A workbook's per cent format keeps fractions, whatever unit is stated.
    if wanted.kind == "share" and field.unit and not (is_stated and grid.sheet.delimiter):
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
        text = f"converted to {whole}; give any limit on it in the same."
        notes.say(text, warn=not is_stated, column=field.name)
    if wanted.kind in ("time", "rate"):
        _report_converted(grid, field, first_cells, language, notes)
    return _without_scale(grid, field, notes)


def _without_scale(grid: Grid, field: Field, notes: Notes) -> Unit | None:
    """Under "thousand h", a format may show 6000 as 6: the multiple is then already in the cell."""
    unit = field.unit
    scale = grid.sheet.scales.get(field.place)
    if unit is None or scale is None or field.name in grid.rules.units:
        return unit
    if unit.times != scale and unit.base != "thousands of hours":
        return unit
    notes.note(
        f"the number format divides by {scale:,.0f}, as the heading says.", column=field.name
    )
    return unit._replace(times=unit.times / scale)


def _lacks_unit(grid: Grid, field: Field, amounts: Amounts) -> bool:
    """Return whether some time or rate has a unit neither in its heading nor in its cell."""
    if field.name in grid.rules.units:
        return False
    if field.wanted.kind not in ("time", "rate") or (field.unit and field.unit.base):
        return False
    return next(_bare_cells(grid, field, amounts), None) is not None


def _has_other_unit_in_cells(field: Field, amounts: Amounts) -> bool:
    units = {written.unit for written in amounts.values()}
    return any(unit and unit.base and unit.size != field.wanted.size for unit in units)


def _doubt_by_footnote(grid: Grid, field: Field, footnote: Footnote, notes: Notes) -> bool:
    """Warn if a footnote gives bare numbers another unit, and return whether it does."""
    wanted = field.wanted
    unit = hours_or_years(footnote.unit, grid.language, wanted)
    unit = unit._replace(base=unit.base or wanted.base)
    if unit.size == wanted.size or (field.unit and field.unit.size != wanted.size):
        return False
    read = "in whole units of the currency" if wanted.kind == "money" else str(wanted)
    advice = grid.rules.advice(units={field.name: str(unit).removeprefix("in ")})
    notes.warn(
        f"no unit is given for {quoted(field.heading)}, so the numbers are read {read}, but the "
        f"sheet says {quoted(footnote.text)}. If that is their unit, {advice}."
    )
    return True


def _is_open_to_footnote(grid: Grid, field: Field, amounts: Amounts) -> bool:
    if field.wanted.kind in ("time", "rate"):
        return _lacks_unit(grid, field, amounts)
    has_bare_cells = next(_bare_cells(grid, field, amounts), None) is not None
    return has_bare_cells and field.name not in grid.rules.units


def report_unitless(
    grid: Grid,
    fields: Fields,
    amounts: Mapping[str, Amounts],
    footnotes: Mapping[str, Footnote],
    notes: Notes,
) -> None:
    """Say in which unit the times and rates are read that have none."""
    groups: dict[tuple[Unit, bool], list[Field]] = {}  # by their unit and any doubt of it
    for name, field in fields.items():
        has_footnote = name in footnotes and _is_open_to_footnote(grid, field, amounts[name])
        if has_footnote and _doubt_by_footnote(grid, field, footnotes[name], notes):
            continue
        if not _lacks_unit(grid, field, amounts[name]):
            continue
        if _has_other_unit_in_cells(field, amounts[name]):
            doubtful = True
        elif field.match.tier == Tier.EXACT:
            continue
        else:
            doubtful = not holds(words(field.heading), "headings", "in_hours")
        groups.setdefault((field.wanted, doubtful), []).append(field)
    for (wanted, doubtful), group in groups.items():
        headings = some(quoted(field.heading) for field in group)
        text = f"no unit is given for {headings}, so the numbers are read {wanted}."
        if doubtful:
            units = {field.name: str(wanted).removeprefix("in ") for field in group}
            text += f" If so, {grid.rules.advice(units=units)}; if not, put the right unit there."
        notes.say(text, warn=doubtful)
