"""Read each different cell of a column once, and refuse those that are wrong."""

from collections.abc import Callable
from typing import Any

from navrel.tables.files.sheets import Unsaved, is_fault
from navrel.tables.grid import Grid
from navrel.tables.lexicon.values import Unreadable, quoted
from navrel.tables.notes import Notes, refuse_all
from navrel.tables.plan import Field
from navrel.tables.schemas import Column


def refuse_fault(cell: Any) -> None:
    """Raise Unreadable for a cell that shows a spreadsheet's failure in place of a value."""
    if isinstance(cell, Unsaved):
        raise Unreadable(
            f"{quoted(cell)} is a formula with no saved value; open the workbook and save it again "
            "(in LibreOffice, recalculate it first with Ctrl+Shift+F9)"
        )
    if is_fault(cell):
        raise Unreadable(f"the spreadsheet shows the error {cell}")


def _value(cell: Any, column: Column, read: Callable[[Any], Any]) -> Any:
    refuse_fault(cell)
    value = None if cell is None else read(cell)
    if value is not None:
        return value
    if column.required or column.filled:
        shown = "" if cell is None else f" ({quoted(cell)})"
        raise Unreadable(f"the cell is empty{shown}")
    return column.default


def read_distinct(
    grid: Grid, field: Field, read: Callable[[Any], Any], notes: Notes
) -> dict[Any, Any]:
    """Return the value of each different cell.

    `read` raises Unreadable for a wrong cell, and returns None for one that says nothing. That is
    the column's default, or is refused.
    """
    values = {}
    causes = {}
    for cell in dict.fromkeys(grid.cells[field.place]):
        try:
            values[cell] = _value(cell, field.column, read)
        except Unreadable as cause:
            causes[cell] = str(cause)
    refuse_cells(grid, field, causes, notes)
    return values


def refuse_cells(grid: Grid, field: Field, causes: dict[Any, str], notes: Notes) -> None:
    """Refuse the wrong cells of a column together, if it has any. `causes` are by cell."""
    if not causes:
        return
    rows: dict[Any, list[int]] = {cell: [] for cell in causes}
    for row, cell in zip(grid.rows, grid.cells[field.place]):
        if cell in rows:
            rows[cell].append(row)
    refuse_all([notes.error_in_rows(rows[cell], field.name, causes[cell]) for cell in causes])
