"""How a file is read: all that is decided about it before any cell is converted."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Match
from navrel.tables.lexicon.units import HOURS_OR_YEARS, Unit, target
from navrel.tables.rules import Rules
from navrel.tables.schemas import Column


@dataclass(frozen=True)
class Field:
    """One of a table's columns, at its `place` in the file (from 0) and under its `heading`.

    `unit` is that of its bare numbers, if the heading gives one. `units_place` is a column that
    gives each row's unit. `match` is the evidence: how surely the heading names the column.
    A rule may have `stated` it, and may have it `joined` from several places, `place` the first.
    """

    place: int
    heading: str
    column: Column
    match: Match
    unit: Unit | None = None
    units_place: int | None = None
    stated: bool = False
    joined: tuple[int, ...] = ()

    @property
    def name(self) -> str:
        return self.match.column

    @property
    def wanted(self) -> Unit:
        """The unit that its numbers are converted to."""
        return target(self.column.unit)

    @property
    def is_numeric(self) -> bool:
        return self.column.kind in (int, float)


Fields = Mapping[str, Field]  # by name, from left to right


class Reason(StrEnum):
    """What a row that is no data was taken for."""

    EMPTY = "an empty row"
    HEADER = "a part of the header"
    LOWER_PART = "the lower part of the row above"
    SECTION = "a section's title"
    TOTAL = "a total"
    REMARK = "a signature or a remark"


@dataclass(frozen=True)
class Omission:
    """Why a row is left out. One that is not `sure` gets a warning; a section has its `title`."""

    reason: Reason
    sure: bool = True
    title: str | None = None


@dataclass(frozen=True)
class Plan:
    """What the stages files, layout, columns and rows decide. The later stages follow it.

    Rows go by the numbers that a spreadsheet shows. A workbook has a `sheet` and a text file a
    `delimiter`; the other is "". `titled_column` is the column, if any, that the file lacks and
    the titles of its sections stand for. `language` is that by which a heading's "год" was taken
    for hours or years, and None if no heading has that word. `grid` holds the cells, against which
    a kind of table may check its reading.
    """

    sheet: str
    delimiter: str
    header_rows: tuple[int, ...]
    fields: Fields
    data_rows: tuple[int, ...]
    left_out: Mapping[int, Omission]
    titled_column: str
    language: str | None
    rules: Rules
    grid: Grid

    @property
    def sections(self) -> dict[int, str]:
        """The titles of the sections, by row."""
        return {row: each.title for row, each in self.left_out.items() if each.title is not None}


def make_plan(
    grid: Grid, fields: Fields, left_out: Mapping[int, Omission], titled_column: str = ""
) -> Plan:
    """Put together what the layout, the columns and the rows have given."""
    units = [field.match.unit for field in fields.values()]
    needs_language = any(unit and unit.base == HOURS_OR_YEARS for unit in units)
    return Plan(
        sheet=grid.sheet.name,
        delimiter=grid.sheet.delimiter,
        header_rows=grid.header_rows,
        fields=fields,
        data_rows=tuple(row for row in grid.rows if row not in left_out),
        left_out=left_out,
        titled_column=titled_column,
        language=grid.language if needs_language else None,
        rules=grid.rules,
        grid=grid,
    )


def places_read(fields: Fields) -> set[int]:
    """Return the places of the columns that are read, for their values or as units."""
    places = {place for field in fields.values() for place in (field.place, *field.joined)}
    return places | {each.units_place for each in fields.values() if each.units_place is not None}
