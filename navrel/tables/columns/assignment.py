"""Decide which heading is which column, and say how."""

import datetime as dt
import re
from itertools import pairwise
from typing import Any, NamedTuple

from navrel.tables.cells.dates import is_clock, is_date
from navrel.tables.cells.status import is_status
from navrel.tables.columns.headings import Match, Tier, is_listed, is_unit, meanings, shown
from navrel.tables.grid import Grid
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.units import KNOWN, Unit, parse, target
from navrel.tables.lexicon.values import is_blank, is_number, key, quoted
from navrel.tables.lexicon.vocabulary import words
from navrel.tables.schemas import Column, Schema

_SAMPLE = 60


class Field(NamedTuple):
    """A column of the table at its place in the file. `measure` is a column of its units."""

    place: int
    column: Column
    match: Match
    heading: str
    measure: int | None = None

    @property
    def wanted(self) -> Unit:
        return target(self.column.unit)


def sample(grid: Grid, place: int) -> list[Any]:
    """Return a column's first cells that hold something other than its heading."""
    found, heading = [], grid.headings.get(place, ())
    for cell in grid.cells[place]:
        if cell is not None and not is_blank(cell) and cell not in heading:
            found.append(cell)
            if len(found) == _SAMPLE:
                break
    return found


def suiting(grid: Grid, place: int, name: str, column: Column) -> float:
    """Return the share of a column's first cells that suit a column of the table."""
    cells, heading = sample(grid, place), shown(grid.headings.get(place, ()))
    if column.kind in (int, float):
        kind = target(column.unit).kind
        values = [value_of(cell, kind) for cell in cells]
        if kind == "score":  # a probability is no score
            values = [value if value and value >= 1 else None for value in values]
        suited = [value is not None for value in values]
    elif column.kind is bool:
        suited = [is_status(cell, heading) for cell in cells]
    elif column.kind is dt.datetime:
        suited = list(map(is_date, cells))
    elif column.kind is dt.time:
        suited = [all(map(is_clock, cells)) or ":" in str(cell) for cell in cells]
        suited = suited if any(re.match(r"0\d|.*:", str(cell)) for cell in cells) else [False]
    elif column.refers:
        others = (each for other, each in grid.cells.items() if other != place)
        names = {str(cell).casefold() for each in others for cell in each if isinstance(cell, str)}
        suited = [
            str(cell).casefold() in names and not (is_status(cell) or is_number(cell))
            for cell in cells
        ]
    elif name == "unit":
        suited = [True] * len(cells)
    else:
        suited = [isinstance(cell, str) and bool(re.search(r"[^\W\d]", cell)) for cell in cells]
    return sum(suited) / len(suited) if suited else 0


def _suits(grid: Grid, place: int, match: Match, column: Column) -> bool:
    if match.tier == Tier.EXACT:
        return True
    cells = sample(grid, place)
    if match.tier > Tier.USUAL and len(cells) > 2:
        values = [value_of(cell, "") or 0 for cell in cells]
        counts_rows = column.kind is int and all(0 < a < b for a, b in pairwise(values))
        counts_rows &= not column.required or values[-1] == len(values)
        describes_rows = column.filled and len(set(cells)) == len(cells)
        if counts_rows or describes_rows:
            return False
    share = suiting(grid, place, match.column, column)
    surely_named = match.tier == Tier.USUAL and (column.kind in (int, float) or column.refers)
    return share > 0 if surely_named else share >= 0.5


def _measures(grid: Grid) -> list[int]:
    """Return the columns that hold nothing but the units of a neighbour."""
    return [
        place
        for place, heading in grid.headings.items()
        if is_listed(heading, "columns", "measure")
        and (cells := sample(grid, place))
        and all(isinstance(cell, str) and is_unit(cell) for cell in cells)
        and not any(value_of(cell, "count") is not None or cell[0].isdigit() for cell in cells)
        and any(len(cell) > 1 or cell.islower() or not cell.isalpha() for cell in cells)
    ]


def assign(grid: Grid, schema: Schema, loosest: Tier = Tier.PARTIAL) -> dict[str, Field]:
    """Give each column its best heading: an exact name, then a usual one whose cells suit it."""
    measures = _measures(grid)
    matches = {
        place: sorted(meanings(heading, schema), key=lambda match: (match.tier, match.distance))
        for place, heading in grid.headings.items()
        if place not in measures
    }
    columns = schema.columns_for(m.column for each in matches.values() for m in each) | schema.aids
    needed = {name for name, column in columns.items() if column.required} | set(schema.one_of)
    dated = any(match.column == "date" for each in matches.values() for match in each)
    offers = []
    for place, each in matches.items():
        for choice, match in enumerate(each):
            column = columns[match.column]
            if match.tier > loosest or (column.kind is dt.time and not dated):
                continue
            suits = _suits(grid, place, match, column)
            if match.tier == Tier.PARTIAL and not (suits and match.column in needed):
                continue
            if suits or (match.column in needed and match.tier <= Tier.WEAK):
                urgency = (
                    -1
                    if column.kind is dt.time
                    else 2 * (not column.required) + (column.kind is str)
                )
                first = choice > 0 and each[0].distance < match.distance and urgency >= 0
                order = not suits, match.tier, first, urgency, match.preference, place
                offers.append((order, Field(place, column, match, shown(grid.headings[place]))))
    fields: dict[str, Field] = {}
    rivals = []
    for (unsuited, *_), offer in sorted(offers, key=lambda each: each[0]):
        name = offer.match.column
        last_resort = unsuited or offer.match.tier == Tier.PARTIAL
        if name in fields:
            rivals += [] if unsuited else [offer]
        elif last_resort and name in schema.one_of and fields.keys() & set(schema.one_of):
            continue
        elif all(offer.place != field.place for field in fields.values()):
            fields[name] = offer
    _report_rivals(grid, fields, rivals)
    for place in measures:
        _attach(grid, fields, place)
    return dict(sorted(fields.items(), key=lambda item: item[1].place))


def _report_rivals(grid: Grid, fields: dict[str, Field], rivals: list[Field]) -> None:
    taken = {field.place for field in fields.values()}
    rivals = [
        rival
        for rival in rivals
        if rival.place not in taken and rival.match.tier == fields[rival.match.column].match.tier
    ]
    # One exact name twice is a slip; a whole block twice is the scores after some action.
    if (
        len(rivals) == 1
        and rivals[0].match.tier == Tier.EXACT
        and rivals[0].match.column not in ("date", "unit")
    ):
        raise grid.error(grid.header_row, rivals[0].match.column, "this heading stands twice")
    for rival in rivals:
        field = fields[rival.match.column]
        if field.column.required or field.column.kind is not str or field.column.filled:
            grid.say(
                f"{quoted(rival.heading)} (column {rival.place + 1}) is not read, though it could "
                f"be {rival.match.column} as well as {quoted(field.heading)} (column "
                f"{field.place + 1}), which is.",
                warn=True,
            )


def _attach(grid: Grid, fields: dict[str, Field], measure: int) -> None:
    """Give a column of units to the nearest column that they suit; one on its left comes first."""
    unit = words(sample(grid, measure)[0])
    for name, field in sorted(fields.items(), key=lambda f: abs(f[1].place - measure + 0.25)):
        if field.measure is None and field.wanted.kind and parse(unit, field.wanted.kind):
            fields[name] = field._replace(measure=measure)
            heading = quoted(shown(grid.headings[measure]))
            grid.say(f"{heading} is read as the unit of {name} in each row.")
            return


def report_headings(grid: Grid, fields: dict[str, Field]) -> None:
    """Say how each heading that is not an exact name was understood."""
    understood = []
    for name, field in fields.items():
        match, heading = field.match, quoted(field.heading)
        if match.strange_unit:
            raise grid.error(
                grid.header_row,
                name,
                f"the heading {heading} has a unit that is not known here; use "
                f"{KNOWN[field.wanted.kind]}",
            )
        meaning = f"the opposite of {name}" if match.inverted else name
        if match.unit and match.unit.kind != "count":
            meaning += f", {grid.settled(match.unit, field.wanted)}"
        sure = field.column.kind is bool or (field.column.kind is str and field.column.required)
        if match.tier > Tier.WEAK or (match.tier == Tier.WEAK and not sure):
            grid.say(f"{heading} is taken to be {meaning}; if it is not, rename it.", warn=True)
        elif key(field.heading) != name:
            understood.append(f"{heading} as {meaning}")
    if understood:
        grid.say(f"headings are read so: {'; '.join(understood)}.")
