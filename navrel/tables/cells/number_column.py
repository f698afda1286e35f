"""Columns of numbers, brought to the units that are wanted."""

import math
import re
from dataclasses import dataclass
from typing import Any

from navrel.tables.cells.decimal_marks import Amounts, check_split_thousands, decimal_marks
from navrel.tables.cells.distinct import read_distinct
from navrel.tables.cells.footnotes import Footnote
from navrel.tables.cells.number_units import bare_unit, report_unitless
from navrel.tables.grid import Grid
from navrel.tables.lexicon.amounts import Amount, amount, convert
from navrel.tables.lexicon.plain_numbers import float_if_plain
from navrel.tables.lexicon.units import HOURS_OR_YEARS, Unit, hours_or_years
from navrel.tables.lexicon.values import Ambiguous, Unreadable, as_text, is_blank, quoted
from navrel.tables.notes import Notes, some
from navrel.tables.plan import Field, Plan


@dataclass(frozen=True)
class NumberStyle:
    """How one column writes its numbers. `language` tells what "год" means in a cell."""

    decimal_mark: str | None
    bare_unit: Unit | None
    language: str

    def value(self, cell: Any, wanted: Unit, percent: bool) -> float:
        """Return a cell's number in the `wanted` unit, or raise Unreadable."""
        written = amount(float_if_plain(cell), wanted.kind)
        if written.unit:
            written = Amount(written.number, hours_or_years(written.unit, self.language, wanted))
        return convert(written, wanted, self.decimal_mark, heading=self.bare_unit, percent=percent)


def _with_unit(cell: Any, unit: Any) -> Any:
    if is_blank(cell) or is_blank(unit):
        return cell
    if isinstance(cell, str):
        return f"{cell} {unit}"
    # A fourth decimal keeps a workbook's 1.125 from being taken for thousands.
    number = re.sub(r"\.\d{3}$", r"\g<0>0", as_text(cell))
    return f"{number} {unit}"


def _prepared(grid: Grid, field: Field) -> list[Any]:
    """Return a column's cells, each with its row's unit if another column gives that."""
    cells = list(grid.cells[field.place])
    if field.units_place is not None and field.wanted.kind != "count":
        cells = list(map(_with_unit, cells, grid.cells[field.units_place]))
    # TRUE would pass for the 1 that it equals.
    return [str(cell) if isinstance(cell, bool) else cell for cell in cells]


def _amounts(grid: Grid, field: Field) -> Amounts:
    kind = field.wanted.kind
    amounts = {}
    for cell in dict.fromkeys(grid.cells[field.place]):
        try:
            amounts[cell] = amount(cell, kind)
        except Unreadable:
            continue  # it is empty, or is refused when its turn comes
    return amounts


def _language(grid: Grid, plan: Plan, amounts: Amounts) -> str:
    """Return the language for "год": the headings' if they needed one, or else the cells'."""
    if plan.language is not None:
        return plan.language
    if any(each.unit and each.unit.base == HOURS_OR_YEARS for each in amounts.values()):
        return grid.language
    return ""


def survey_numbers(
    grid: Grid, plan: Plan, footnotes: dict[str, Footnote], notes: Notes
) -> tuple[Grid, dict[str, NumberStyle]]:
    """Decide the decimal mark and the unit of each column of numbers, and say how.

    Return the grid with each row's unit beside its number, and the columns' styles by name.
    """
    fields = {name: field for name, field in plan.fields.items() if field.is_numeric}
    check_split_thousands(grid, fields, notes)
    for field in fields.values():
        grid = grid.with_column(field.place, _prepared(grid, field))
    amounts = {name: _amounts(grid, field) for name, field in fields.items()}
    marks = decimal_marks(grid, fields, amounts, notes)
    report_unitless(grid, fields, amounts, footnotes, notes)
    styles = {}
    for name, field in fields.items():
        language = _language(grid, plan, amounts[name])
        unit = bare_unit(grid, field, amounts[name], language, notes)
        styles[name] = NumberStyle(marks.get(name), unit, language)
    return grid, styles


def _advice_on_marks(grid: Grid, cell: str) -> str:
    advice = grid.rules.advice(decimal_mark="." if "," in cell else ",")
    return f"For thousands throughout, {advice}; for fractions, put the other mark there"


def read_numbers(grid: Grid, field: Field, style: NumberStyle, notes: Notes) -> dict[Any, Any]:
    """Return the number in each different cell, within the column's limits."""
    limits, wanted = field.column.limits, field.wanted
    whole = field.column.kind is int
    takes_percent = limits.high in (1, math.inf)
    blanks = []

    def read(cell: Any) -> float | None:
        if is_blank(cell):
            blanks.append(quoted(cell))
            return None
        try:
            return limits.check(style.value(cell, wanted, takes_percent), whole)
        except Ambiguous as cause:
            raise Unreadable(f"{cause}. {_advice_on_marks(grid, cell)}") from None

    values = read_distinct(grid, field, read, notes)
    if blanks:
        notes.note(f"read as empty: {some(blanks)}.", column=field.name)
    return values
