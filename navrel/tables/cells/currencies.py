"""The currency of a column of money, from its heading, its cells or their number formats."""

from navrel.tables.grid import Grid
from navrel.tables.lexicon.amounts import amount
from navrel.tables.lexicon.values import Unreadable, quoted
from navrel.tables.notes import Notes
from navrel.tables.plan import Field


def _written(cell: object) -> str:
    try:
        unit = amount(cell, "money").unit
    except Unreadable:
        return ""
    return unit.base if unit else ""


def _first_rows(grid: Grid, field: Field) -> dict[str, int]:
    """Return each currency that the cells show, with the first row that shows it."""
    by_format = grid.sheet.currencies.get(field.place, {})
    first: dict[str, int] = {}
    for row, cell in zip(grid.rows, grid.cells[field.place]):
        if currency := _written(cell) or by_format.get(row):
            first.setdefault(currency, row)
    return first


def currency_of(grid: Grid, field: Field) -> str:
    """Return a column's currency, or "" if nothing names one."""
    if field.unit and field.unit.base:
        return field.unit.base
    return next(iter(_first_rows(grid, field)), "")


def refuse_two_currencies(grid: Grid, field: Field, notes: Notes) -> None:
    """Refuse the first cell whose currency is not the column's."""
    main = currency_of(grid, field)
    first_rows = _first_rows(grid, field)
    is_written = any(map(_written, grid.cells[field.place]))
    # One format throughout may be only the program's default, which a heading overrides.
    if len(first_rows) == 1 and not is_written:
        return
    for currency, row in first_rows.items():
        if currency != main:
            cell = quoted(grid.cells[field.place][grid.rows.index(row)])
            both = " and ".join(sorted({main, *first_rows}))
            raise notes.error(row, field.name, f"{cell} is in another currency ({both}); use one")
