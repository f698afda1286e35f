"""Know the rows of a template that nobody has filled in."""

from typing import Any

from navrel.tables.files.sheets import is_fault
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.rows.body import Body, Line


def _is_left_over(cell: Any) -> bool:
    """Return whether a cell is what a formula gives for an empty row."""
    return is_fault(cell) or value_of(cell, "money") == 0


def is_unused(body: Body, line: Line) -> bool:
    """Return whether a row has no name, and nothing but its number and idle formulas."""
    if body.is_sweep or not body.names or not line.cells.keys().isdisjoint(body.names):
        return False
    typed = [place for place, cell in line.cells.items() if not _is_left_over(cell)]
    if len(typed) == len(line.cells) or not body.read.isdisjoint(typed):
        return False
    # Numbers that are not read, such as the row's own, say nothing; words might.
    if any(value_of(line.cells[place], "") is None for place in typed):
        return False
    # In a log, zeros alone can be a row: the unit above, at 0 h, with no failure.
    return body.has_unique_names or not body.read.issubset([*line.cells, *body.names])
