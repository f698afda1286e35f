"""What the first cells under a heading show about its column."""

import datetime as dt
import re
from itertools import islice, pairwise
from typing import Any

from navrel.tables.files.sheets import Unsaved
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Match, Tier
from navrel.tables.headings.parts import is_listed, is_unit
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.dates import is_clock, is_date, is_serial
from navrel.tables.lexicon.status import is_status
from navrel.tables.lexicon.units import target
from navrel.tables.lexicon.values import is_blank, is_number
from navrel.tables.schemas import Column

_SAMPLE_SIZE = 60
_FEWEST_FOR_A_PATTERN = 3  # cells
_MOST_STATUSES = 4  # different words in a column that may say whether a unit failed


def sample(grid: Grid, place: int) -> list[Any]:
    """Return a column's first cells that hold something other than its heading."""
    heading = grid.headings.get(place, ())
    filled = (cell for cell in grid.cells[place] if not is_blank(cell) and cell not in heading)
    return list(islice(filled, _SAMPLE_SIZE))


def _is_quantity(cell: Any, kind: str) -> bool:
    value = value_of(cell, kind)
    if value is None:
        return False
    return kind != "score" or value >= 1  # a probability is no score


def _count_clocks(cells: list[Any]) -> int:
    """Count the times of day. 1430 is one only among its like, of which some are as 0830 is."""
    if not any(re.match(r"0\d|.*:", str(cell)) for cell in cells):
        return 0
    if all(map(is_clock, cells)):
        return len(cells)
    return sum(":" in str(cell) for cell in cells)


def _count_references(cells: list[Any], grid: Grid, place: int) -> int:
    """Count the cells that hold a name from some other column."""
    names = set()
    for other, column in grid.cells.items():
        if other != place:
            names |= {cell.casefold() for cell in column if isinstance(cell, str)}
    named = [cell for cell in cells if str(cell).casefold() in names]
    return sum(not is_status(cell) and not is_number(cell) for cell in named)


def _has_letters(cell: Any) -> bool:
    return isinstance(cell, str) and bool(re.search(r"[^\W\d]", cell))


def suited_share(grid: Grid, place: int, name: str, column: Column) -> float:
    """Return the share of the first cells at a place that suit a column of the table."""
    cells = sample(grid, place)
    if not cells:
        return 0
    if column.kind in (int, float):
        suited = sum(_is_quantity(cell, target(column.unit).kind) for cell in cells)
    elif column.kind is bool:
        suited = sum(is_status(cell, grid.heading_at(place)) for cell in cells)
    elif column.kind is dt.datetime:
        suited = sum(map(is_date, cells))
    elif column.kind is dt.time:
        suited = _count_clocks(cells)
    elif column.refers:
        suited = _count_references(cells, grid, place)
    elif name == "unit":  # a unit may go by a number as well as by a name
        suited = len(cells)
    else:
        suited = sum(map(_has_letters, cells))
    return suited / len(cells)


def could_be(grid: Grid, place: int, name: str, column: Column) -> bool:
    """Return whether the cells at a place could be those of a column, whatever their heading."""
    if suited_share(grid, place, name, column) < 0.5:
        return False
    cells = sample(grid, place)
    if column.kind is int:
        values = [value_of(cell, "count") for cell in cells]
        whole = [value for value in values if value is not None and value % 1 == 0]
        return any(value <= column.limits.high for value in whole)
    if name == "unit":
        return 1 < len(set(cells)) < len(cells)
    return True


def has_few_words(grid: Grid, place: int) -> bool:
    """Return whether a column holds a few different words, as a status in its owner's terms."""
    cells = set(sample(grid, place))
    return 1 < len(cells) <= _MOST_STATUSES and not any(map(is_number, cells))


def holds_dates(grid: Grid, place: int) -> bool:
    cells = sample(grid, place)
    return bool(cells) and all(is_date(cell) and not is_serial(cell) for cell in cells)


def whole_numbers(grid: Grid, place: int) -> list[int]:
    """Return a column's first cells if they are all whole numbers, and otherwise nothing."""
    values = [value_of(cell, "count") for cell in sample(grid, place)]
    whole = [int(value) for value in values if value is not None and value % 1 == 0]
    return whole if len(whole) == len(values) else []


def is_idle(grid: Grid, place: int) -> bool:
    """Return whether a column only numbers the rows, or has a heading such as "Remarks"."""
    cells = sample(grid, place)
    all_different = len(set(cells)) == len(cells)
    heading = grid.headings.get(place)
    if not heading:
        return all_different and place < min(grid.headings) and all(map(is_number, cells))
    if all_different and is_listed(heading, "headings", "numbering"):
        return True
    return is_listed(heading, "headings", "idle")


def _numbers_the_rows(cells: list[Any], column: Column) -> bool:
    """Return whether whole numbers keep rising. For a required column they must be 1, 2, 3…"""
    values = [value_of(cell, "") or 0 for cell in cells]
    if column.kind is not int or not all(0 < above < below for above, below in pairwise(values)):
        return False
    return not column.required or values[-1] == len(values)


def _are_unsaved(cells: list[Any]) -> bool:
    return bool(cells) and all(isinstance(cell, Unsaved) for cell in cells)


def cells_suit(grid: Grid, place: int, match: Match, column: Column) -> bool:
    """Return whether the cells bear a heading out. The less sure it is, the more they must show."""
    if match.tier == Tier.EXACT:
        return True
    cells = sample(grid, place)
    if match.tier == Tier.USUAL and column.kind in (int, float) and _are_unsaved(cells):
        return True  # and will be refused for what they are
    if match.tier > Tier.USUAL and len(cells) >= _FEWEST_FOR_A_PATTERN:
        describes_each_row = column.filled and len(set(cells)) == len(cells)
        if describes_each_row or _numbers_the_rows(cells, column):
            return False
    share = suited_share(grid, place, match.column, column)
    if match.tier == Tier.USUAL and (column.kind in (int, float) or column.refers):
        return share > 0
    return share >= 0.5


def is_bare_unit(cell: Any) -> bool:
    if not isinstance(cell, str) or not is_unit(cell):
        return False
    return not cell[0].isdigit() and value_of(cell, "count") is None


def holds_units(grid: Grid, place: int) -> bool:
    """Return whether a column holds nothing but the units of a neighbour."""
    if not is_listed(grid.headings[place], "columns", "measure"):
        return False
    cells = sample(grid, place)
    if not all(map(is_bare_unit, cells)):
        return False
    # Single capitals, such as H and D, may as well name units of equipment.
    return any(len(cell) > 1 or cell.islower() or not cell.isalpha() for cell in cells)
