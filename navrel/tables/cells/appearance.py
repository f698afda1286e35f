"""Warn of cells whose look in a workbook speaks against their values."""

from navrel.tables.grid import Grid
from navrel.tables.lexicon.values import quoted
from navrel.tables.notes import Notes
from navrel.tables.plan import Fields


def doubt_struck_out(grid: Grid, fields: Fields, notes: Notes) -> None:
    """Warn of the rows in which something that is read has a line through it."""
    read = {field.place for field in fields.values()}
    struck = [row for row, places in grid.sheet.struck.items() if read & places]
    rows = sorted(set(struck).intersection(grid.rows) - grid.kept_rows)
    if rows:
        advice = grid.rules.advice(skip_rows=rows)
        notes.warn(f"struck out, but read. To leave out what is struck, {advice}.", rows=rows)


def doubt_zero_formulas(grid: Grid, fields: Fields, notes: Notes) -> None:
    """Warn of numbers from formulas that were perhaps never calculated."""
    for field in fields.values():
        has_formulas = field.is_numeric and field.place in grid.sheet.zero_formulas
        if has_formulas and not any(grid.cells[field.place]):
            notes.warn(
                f"the formulas under {quoted(field.heading)} give 0, as do all in the sheet. "
                "If they were never calculated, recalculate the workbook and save it again."
            )
