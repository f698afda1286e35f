"""The rows under a header, while it is decided from the top down which of them are data."""

from datetime import datetime
from typing import Any, NamedTuple

from navrel.tables.grid import Grid
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.dates import is_date
from navrel.tables.lexicon.plain_numbers import float_if_plain
from navrel.tables.lexicon.values import is_blank
from navrel.tables.plan import Fields, Omission
from navrel.tables.schemas import Schema


class Line(NamedTuple):
    """One row of the body. `at` counts the body's rows from 0."""

    at: int
    cells: dict[int, Any]  # the filled ones, by place
    numbers: list[int]  # the places at which a number is wanted, and stands
    complete: bool  # it has all that a row of data needs


class Body:
    """A table's columns by their roles, as places, and the rows that are left out so far."""

    def __init__(self, grid: Grid, schema: Schema, fields: Fields) -> None:
        self.grid = grid
        # A sweep requires no column, so that a label alone can be a row.
        self.is_sweep = not any(column.required for column in schema.columns.values())
        self.has_groups = any(column.carried for column in schema.columns.values())
        self.read = {place for field in fields.values() for place in (field.place, *field.joined)}
        self.needed = [
            field.place
            for field in fields.values()
            if field.column.required and not field.column.carried
        ]
        self.dates = [field.place for field in fields.values() if field.column.kind is datetime]
        # The kind of quantity at each place, and the number in each of its cells.
        self.numeric = {each.place: each.wanted.kind for each in fields.values() if each.is_numeric}
        self.values = {
            place: [value_of(float_if_plain(cell), kind) for cell in grid.cells[place]]
            for place, kind in self.numeric.items()
        }
        self.names = [fields[name].place for name in schema.names if name in fields]
        if not self.names and not self.is_sweep:
            texts = [field.place for field in fields.values() if field.column.kind is str]
            self.names = texts[:1]
        self.has_unique_names = schema.unique
        self.left_out: dict[int, Omission] = {}  # by `Line.at`

    def line(self, at: int) -> Line:
        cells = {}
        for place, column in self.grid.cells.items():
            cell = column[at]
            if not is_blank(cell) or self._counts_though_blank(cell, place):
                cells[place] = cell
        numbers = [place for place, values in self.values.items() if values[at] is not None]
        return Line(at, cells, numbers, self._is_complete(at))

    def is_last(self, line: Line) -> bool:
        return line.at == len(self.grid.rows) - 1

    def is_dated(self, line: Line) -> bool:
        return any(is_date(line.cells[place]) for place in self.dates if place in line.cells)

    def _counts_though_blank(self, cell: Any, place: int) -> bool:
        """A name may be "NA", and in a sweep "none" is a value."""
        worded = self.read if self.is_sweep else self.names
        return cell is not None and place in worded and cell.isalpha()

    def _is_complete(self, at: int) -> bool:
        for place in self.needed:
            column = self.values[place] if place in self.numeric else self.grid.cells[place]
            if column[at] is None:
                return False
        return True
