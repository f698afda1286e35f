"""Choose a file's sheet or delimiter, and gather the cells under its header."""

from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from navrel.errors import InputError
from navrel.tables.columns.headings import Tier, is_unit
from navrel.tables.files.delimited import text_sheets
from navrel.tables.files.sheets import (
    MAX_COLUMNS,
    Row,
    Sheet,
    most_lines,
    too_many_rows,
)
from navrel.tables.files.text import read_bytes
from navrel.tables.files.workbooks import is_workbook, workbook_sheets
from navrel.tables.grid import Grid
from navrel.tables.layout.body_cells import gather
from navrel.tables.layout.header import Header, find_header
from navrel.tables.lexicon.values import as_text, is_number, key, tidy
from navrel.tables.schemas import Schema

HEADER_WITHIN = 50


class _Candidate(NamedTuple):
    """A sheet's first rows and their header. `failure` stopped the reading of those rows."""

    sheet: Sheet
    top: list[Row]
    header: Header
    failure: InputError | None


def _filled(sheet: Sheet) -> Iterator[Row]:
    for number, raw in sheet.rows:
        cells = [(tidy(cell) or None) if type(cell) is str else cell for cell in raw]
        if cells.count(None) < len(cells):
            yield Row(number, cells)


def _rejoin_units(top: list[Row], header: Header, schema: Schema) -> bool:
    """Mend a header in which the comma of "MTBF, h" has made a heading too many."""
    cells = top[header.start].cells
    units = [
        place
        for place, cell in enumerate(cells)
        if place and cell and cells[place - 1] and is_unit(cell) and key(cell) not in schema.columns
    ]
    lengths = {len(row.cells) for row in top[header.start + 1 :]}
    if not units or max(lengths, default=0) != len(cells) - len(units):
        return False
    for place in reversed(units):
        cells[place - 1 : place + 1] = [f"{cells[place - 1]}, {cells[place]}"]
    return True


def _survey(sheet: Sheet, schema: Schema) -> _Candidate:
    rows = _filled(sheet)
    top: list[Row] = []
    failure = None
    try:
        top.extend(islice(rows, HEADER_WITHIN))
    except InputError as error:  # perhaps only the wrong delimiter; raised again if it is chosen
        failure = error
    header = find_header(top, schema)
    if sheet.delimiter == "," and top and _rejoin_units(top, header, schema):
        header = find_header(top, schema)
    return _Candidate(sheet, top, header, failure)


def _standing(candidate: _Candidate, schema: Schema) -> tuple[int, ...]:
    """Rank a sheet: whether it has the columns, is in sight, and has them by their exact names."""
    matches = candidate.header.matches
    found = {name for name, match in matches.items() if match.tier < Tier.PARTIAL}
    exact = {name for name, match in matches.items() if match.tier == Tier.EXACT}
    if not found or schema.missing(found) or candidate.header.stop == len(candidate.top):
        return 0, bool(found) and not candidate.sheet.hidden
    as_named = bool(exact) and not schema.missing(exact) and exact >= set(schema.names[:1])
    return 1, not candidate.sheet.hidden, as_named, 0 if as_named else candidate.header.score


def _choose(
    candidates: list[_Candidate], schema: Schema, file: str
) -> tuple[_Candidate, list[str]]:
    """Return the best candidate, and the names of other sheets that would have served."""
    if candidates[0].sheet.delimiter:
        return max(candidates, key=lambda c: (c.header.score, len(c.header.headings))), []
    ranked = sorted(
        candidates,
        key=lambda c: (_standing(c, schema), c.header.score, len(c.header.headings)),
        reverse=True,
    )
    standing = _standing(ranked[0], schema)
    equal = [c.sheet.name for c in ranked if _standing(c, schema) == standing]
    if standing[0] and len(equal) > 1:
        names = " and ".join(f"sheet {name!r}" for name in equal)
        raise InputError(
            f"{file}: {names} all have this table's columns; keep one, or save it on its own"
        )
    return ranked[0], [c.sheet.name for c in ranked[1:] if _standing(c, schema)[:2] == (1, True)]


def _is_like(row: Row, body: list[Row]) -> bool:
    """Return whether a row has numbers and words in the same places as one of the body."""

    def pattern(cells: list[Any]) -> dict[int, bool]:
        return {place: is_number(cell) for place, cell in enumerate(cells) if cell is not None}

    own = pattern(row.cells)
    return any(own.values()) and any(own == pattern(each.cells) for each in body[:5])


def read_grid(path: Path, schema: Schema) -> Grid:
    """Read the sheet, or split at the delimiter, whose header best suits a kind of table."""
    data = read_bytes(path)
    sheets, notes = (
        (workbook_sheets(data, path.name, schema.max_rows), [])
        if is_workbook(data)
        else text_sheets(data, path)
    )
    if not sheets:
        raise InputError(f"{path.name} has no worksheet")
    candidates = [_survey(sheet, schema) for sheet in sheets]
    (sheet, top, header, failure), rivals = _choose(candidates, schema, path.name)
    if failure:
        raise failure
    if not top:
        raise InputError(f"{sheet.source} is empty")
    if len(header.headings) > MAX_COLUMNS:
        raise InputError(
            f"{sheet.source} has {len(header.headings):,} columns; the limit is {MAX_COLUMNS}"
        )
    first, last = top[header.start].number, top[header.stop - 1].number
    title = " ".join(as_text(cell) for row in top[: header.start] for cell in row.cells if cell)
    grid = Grid(path.name, sheet, first, header.headings, title, notes=notes)
    if rivals:
        others = ", ".join(map(repr, rivals))
        grid.say(f"only sheet {sheet.name!r} is read, though {others} would serve too.", warn=True)
    elif not sheet.delimiter and sum(bool(each.top) for each in candidates) > 1:
        hidden = ", ".join(repr(c.sheet.name) for c in candidates if c.sheet.hidden and c.top)
        grid.say(f"only sheet {sheet.name!r} is read{f'; hidden: {hidden}' if hidden else ''}.")
    if sheet.hidden:
        grid.say(
            f"sheet {sheet.name!r} is hidden, but no other has this table's columns.", warn=True
        )
    if first > 1 or last > first:
        place = f"row {first}" if first == last else f"rows {first} to {last}"
        grid.say(f"the header is in {place}{'; what stands above it is not read' * bool(title)}.")
    if alike := [row.number for row in top[: header.start] if _is_like(row, top[header.stop :])]:
        grid.say(
            "this looks like data, but stands above the header and is not read.",
            warn=True,
            rows=alike,
        )
    most = most_lines(schema.max_rows)
    below = (row for row in sheet.rows if row[1].count("") < len(row[1]))
    with grid.explaining():
        body = list(islice(chain(top[header.stop :], below), most + 1))
        if len(body) > most:
            raise too_many_rows(sheet.source, schema.max_rows)
        gather(grid, body, max(len(row.cells) for row in top[header.start : header.stop]))
    return grid
