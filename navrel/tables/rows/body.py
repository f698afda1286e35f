"""The rows under a header, while it is decided which of them are data."""

from datetime import datetime
from typing import Any, NamedTuple

from navrel.tables.columns.assignment import Field
from navrel.tables.grid import Grid
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.values import is_blank
from navrel.tables.schemas import Schema

SECTION, TOTAL, REMARK = "a section's title", "a total", "a signature or a remark"


class Verdict(NamedTuple):
    """What a row that is left out was taken for. One that is not `sure` gets a warning."""

    kind: str
    sure: bool = True


class Line(NamedTuple):
    """A row's filled cells by place, the places of its numbers, and whether it lacks nothing."""

    at: int
    cells: dict[int, Any]
    numbers: list[int]
    complete: bool


class Body:
    """The places of a table's columns by their roles, and the verdicts so far by row index."""

    def __init__(self, grid: Grid, schema: Schema, fields: dict[str, Field]) -> None:
        self.grid = grid
        every = fields.values()
        self.read = {field.place for field in every}
        self.needed = [f.place for f in every if f.column.required and not f.column.carried]
        self.numeric = {f.place: f.wanted.kind for f in every if f.column.kind in (int, float)}
        self.dates = [f.place for f in every if f.column.kind is datetime]
        texts = [f.place for f in every if f.column.kind is str]
        # A sweep requires no column, so that a label alone can be a row.
        self.is_sweep = not any(column.required for column in schema.columns.values())
        names = [fields[name].place for name in schema.names if name in fields]
        self.names = names or ([] if self.is_sweep else texts[:1])
        self.left_out: dict[int, Verdict] = {}
        self.sections: dict[int, str] = {}
        self.doubtful_totals: list[int] = []

    def line(self, at: int) -> Line:
        written = {place: cells[at] for place, cells in sorted(self.grid.cells.items())}
        # "NA" may be a name, and in a sweep "none" is a value.
        worded = self.read if self.is_sweep else self.names
        cells = {
            place: cell
            for place, cell in written.items()
            if not is_blank(cell) or (cell and place in worded and cell.isalpha())
        }
        numbers = [
            p for p, kind in self.numeric.items() if value_of(cells.get(p), kind) is not None
        ]
        complete = all(
            place in numbers if place in self.numeric else written[place] is not None
            for place in self.needed
        )
        return Line(at, cells, numbers, complete)
