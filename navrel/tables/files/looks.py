"""What a person sees in a workbook's sheet besides its values, and the sheet with that put in."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from navrel.tables.files.number_formats import Shown, currency_in, names_unit, shown_by, with_unit
from navrel.tables.files.sheets import Row, Sheet, Unsaved

# The most that a spreadsheet program holds.
SHEET_ROWS = 2**20
SHEET_COLUMNS = 2**14


class Place(NamedTuple):
    """A cell's row and column, from 0."""

    row: int
    column: int


class Merge(NamedTuple):
    """The first and last rows and columns of a merged cell, from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Looks:
    """A sheet's extent, and all that a person sees in it besides the values. Rows count from 0.

    `formats` holds a number format's code, or what it is known to show. A sheet is `uncalculated`
    if its workbook asks for every formula to be worked out when it is opened.
    """

    height: int = 0
    width: int = 0
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)
    errors: dict[Place, str] = field(default_factory=dict)
    formulas: dict[Place, str] = field(default_factory=dict)
    formats: dict[Place, str | Shown] = field(default_factory=dict)
    struck: set[Place] = field(default_factory=set)
    uncalculated: bool = False


def as_seen(source: str, name: str, hidden: bool, rows: list[list[Any]], looks: Looks) -> Sheet:
    """Return a sheet, with what its values alone do not show put into `rows`."""
    sheet = Sheet(
        source=f"{source}, sheet {name!r}",
        rows=(Row(number, cells) for number, cells in enumerate(rows, start=1)),
        name=name,
        hidden=hidden,
        hidden_rows={row + 1 for row in looks.hidden_rows},
        hidden_columns=looks.hidden_columns,
    )
    _show_faults(rows, looks)
    _show_zero_formulas(rows, looks, sheet)
    _show_formats(rows, looks, sheet)
    for row, column in looks.struck:
        sheet.struck.setdefault(row + 1, set()).add(column)
    # A row with nothing of its own is only the lower half of the row above.
    filled = {row for row, cells in enumerate(rows) if any(cell != "" for cell in cells)}
    for merge in looks.merges:
        _carry_down(merge, rows, filled, sheet)
    return sheet


def _row_reaching(rows: list[list[Any]], row: int, column: int) -> list[Any]:
    """Return a row, after adding empty rows and cells as far as this place."""
    while len(rows) <= row:
        rows.append([])
    cells = rows[row]
    while len(cells) <= column:
        cells.append("")
    return cells


def _show_faults(rows: list[list[Any]], looks: Looks) -> None:
    for (row, column), error in looks.errors.items():
        cells = _row_reaching(rows, row, column)
        cells[column] = error
    for (row, column), formula in looks.formulas.items():
        cells = _row_reaching(rows, row, column)
        if cells[column] == "":
            cells[column] = Unsaved(f"={formula}")


def _is_number(cell: Any) -> bool:
    return type(cell) in (int, float)  # and not a truth value


def _show_zero_formulas(rows: list[list[Any]], looks: Looks, sheet: Sheet) -> None:
    """Find the columns whose formulas all give 0, which a program saves if it cannot calculate."""
    zeros = set()
    others = set()
    for row, column in looks.formulas:
        cell = rows[row][column]
        if _is_number(cell) and cell == 0:
            zeros.add(column)
        elif not isinstance(cell, Unsaved):
            others.add(column)
    if looks.uncalculated:
        stand_ins = zeros - others
        for (row, column), formula in looks.formulas.items():
            if column in stand_ins:
                rows[row][column] = Unsaved(f"={formula}")
    elif not others:
        sheet.zero_formulas.update(zeros)


def _show_formats(rows: list[list[Any]], looks: Looks, sheet: Sheet) -> None:
    """Put each format's unit beside its number, and tell the sheet of currencies and scales."""
    for (row, column), number_format in looks.formats.items():
        cells = _row_reaching(rows, row, column)
        value = cells[column]
        if not _is_number(value):
            continue
        shown = shown_by(number_format, value) if isinstance(number_format, str) else number_format
        if currency := currency_in(shown):
            sheet.currencies.setdefault(column, {})[row + 1] = currency
        if names_unit(shown):
            cells[column] = with_unit(value, shown)
        elif shown.scale != 1:
            sheet.scales[column] = shown.scale


def _carry_down(merge: Merge, rows: list[list[Any]], filled: set[int], sheet: Sheet) -> None:
    """Put a merged cell's value in each `filled` row that it covers, and tell the sheet where."""
    top, left, bottom, right = merge
    if top >= len(rows) or left >= len(rows[top]) or rows[top][left] == "":
        return
    value = rows[top][left]
    for row in range(top, min(bottom + 1, len(rows))):
        if row not in filled:
            continue
        cells = _row_reaching(rows, row, left)
        covered = range(left, min(right + 1, len(cells)))
        for column in covered:
            cells[column] = ""  # some programs keep old values under a merge
        cells[left] = value
        if right > left:
            sheet.spans.setdefault(row + 1, {})[left] = right
        if row > top:
            sheet.copied.setdefault(row + 1, set()).update(covered)
