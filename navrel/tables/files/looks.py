"""What a person sees in a workbook's sheet besides its values, and the sheet with that put in."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from navrel.tables.files.sheets import Row, Sheet, Unsaved
from navrel.tables.lexicon.units import parse
from navrel.tables.lexicon.vocabulary import words

# The most that a spreadsheet program holds.
SHEET_ROWS = 2**20
SHEET_COLUMNS = 2**14

_FORMAT_WITH_TEXT = re.compile(
    r"""
    [\#0,. ]* [\#0]                           # the digits
    (?P<text> (?: "[^"]*" | \\. | [ ] )+ )    # then text, quoted or escaped
    (?: ; | $ )                               # and no more, for a positive number
    """,
    re.VERBOSE,
)
_THREE_DECIMALS = re.compile(r"[0-9]+\.[0-9]{3}")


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
    """A sheet's extent, and all that a person sees in it besides the values. Rows count from 0."""

    height: int = 0
    width: int = 0
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)
    errors: dict[Place, str] = field(default_factory=dict)
    formulas: dict[Place, str] = field(default_factory=dict)
    units: dict[Place, str] = field(default_factory=dict)


def shown_unit(text: str) -> str:
    """Return text that stands beside a number, if it is a unit that could change its meaning."""
    for kind in ("time", "rate", "mass"):
        unit = parse(words(text), kind)
        if unit and unit.base:
            return text.strip()
    return ""


def format_unit(code: str) -> str:
    """Return the unit that a number format such as `0 "days"` shows."""
    match = _FORMAT_WITH_TEXT.match(code)
    if not match:
        return ""
    return shown_unit(re.sub(r'["\\]', "", match["text"]))


def with_unit(value: float, unit: str) -> str:
    """Write a number and its unit, so that its point cannot be taken for a mark of thousands."""
    text = repr(float(value)).removesuffix(".0")
    if _THREE_DECIMALS.fullmatch(text):
        text += "0"
    return f"{text} {unit}"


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
    _show_faults_and_units(rows, looks)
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


def _show_faults_and_units(rows: list[list[Any]], looks: Looks) -> None:
    for (row, column), error in looks.errors.items():
        cells = _row_reaching(rows, row, column)
        cells[column] = error
    for (row, column), formula in looks.formulas.items():
        cells = _row_reaching(rows, row, column)
        if cells[column] == "":
            cells[column] = Unsaved(f"={formula}")
    for (row, column), unit in looks.units.items():
        cells = _row_reaching(rows, row, column)
        if type(cells[column]) in (int, float):  # and not a truth value
            cells[column] = with_unit(cells[column], unit)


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
