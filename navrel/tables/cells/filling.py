"""Fill in the cells that a person leaves to the eye: dittos, and the names of groups."""

from bisect import bisect
from typing import Any

from navrel.tables.grid import Grid
from navrel.tables.lexicon.values import quoted, spellings
from navrel.tables.notes import Notes
from navrel.tables.plan import Fields
from navrel.tables.schemas import Schema


def fill_dittos(grid: Grid, fields: Fields, notes: Notes) -> Grid:
    """Put the cell above in place of each ditto mark."""
    dittos = spellings("ditto") | {mark.capitalize() for mark in spellings("ditto")}
    for name, field in fields.items():
        cells = list(grid.cells[field.place])
        marks = {}  # by row
        for index in range(1, len(cells)):
            if cells[index] in dittos:
                marks[grid.rows[index]] = cells[index]
                cells[index] = cells[index - 1]
        if marks:
            text = f"{quoted(min(marks.values()))} is read as the cell above."
            notes.note(text, rows=list(marks), column=name)
            grid = grid.with_column(field.place, cells)
    return grid


def _titles_by_first_row(rows: tuple[int, ...], sections: dict[int, str]) -> dict[int, str]:
    """Return each section's title by the index of the row of data that follows it."""
    return {bisect(rows, row): title for row, title in sorted(sections.items())}


def _carried(
    given: tuple[Any, ...], titles: dict[int, str], outer: list[tuple[Any, ...]]
) -> list[Any]:
    """Fill empty cells from `titles`, or else from above while the `outer` groups stay the same."""
    cells = list(given)
    for index, cell in enumerate(given):
        if cell is not None:
            continue
        if index in titles:
            cells[index] = titles[index]
        elif index > 0 and all(group[index] == group[index - 1] for group in outer):
            cells[index] = cells[index - 1]
    return cells


def carry_down(
    grid: Grid, schema: Schema, fields: Fields, sections: dict[int, str], notes: Notes
) -> Grid:
    """Fill the empty cells under a group's first row, as a merged cell leaves them in CSV."""
    titles = _titles_by_first_row(grid.rows, sections)
    outer: list[tuple[Any, ...]] = []
    for name, column in schema.columns.items():
        if not column.carried or name not in fields:
            continue
        place = fields[name].place
        given = grid.cells[place]
        cells = _carried(given, titles, outer)
        filled = {}  # by row
        for row, before, after in zip(grid.rows, given, cells):
            if before is None and after is not None:
                filled[row] = after
        if filled:
            first = quoted(filled[min(filled)])
            text = f"nothing is given, so what stands above holds on ({first} in the first)."
            notes.warn(text, rows=list(filled), column=name)
        grid = grid.with_column(place, cells)
        outer.append(grid.cells[place])
        titles = {}  # they name only the outermost group
    return grid
