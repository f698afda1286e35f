"""Choose the sheet, or the delimiter, whose header best suits a kind of table."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from navrel.errors import InputError
from navrel.tables.files.opening import TableFile
from navrel.tables.files.sheets import MAX_COLUMNS, Row, Sheet
from navrel.tables.headings.matching import Tier
from navrel.tables.headings.parts import is_unit
from navrel.tables.layout.header import Header, find_header
from navrel.tables.lexicon.values import key, tidy
from navrel.tables.notes import Notes
from navrel.tables.rules import Rules
from navrel.tables.schemas import Schema

HEADER_WITHIN = 50  # filled rows


class SheetTop(NamedTuple):
    """A sheet's first filled rows and their header. `failure` stopped the reading of those rows."""

    sheet: Sheet
    rows: list[Row]
    header: Header
    failure: InputError | None


class _Standing(NamedTuple):
    """What makes one sheet better than another, the weightiest first. Equals cannot be ranked."""

    serves: bool  # it has the table's columns, and rows under them
    in_sight: bool
    exactly_named: bool = False
    score: int = 0


def tidy_cell(cell: Any) -> Any:
    """Tidy a cell's text, and make an empty one None."""
    if type(cell) is str:  # not Unsaved, whose type must be kept
        return tidy(cell) or None
    return cell


def _filled_rows(sheet: Sheet) -> Iterator[Row]:
    for number, raw in sheet.rows:
        cells = [tidy_cell(cell) for cell in raw]
        if any(cell is not None for cell in cells):
            yield Row(number, cells)


def _rejoin_units(rows: list[Row], start: int, schema: Schema) -> list[Row]:
    """Mend a header in which the comma of "MTBF, h" has made a heading too many."""
    number, cells = rows[start]
    units = []
    for place in range(1, len(cells)):
        cell = cells[place]
        if cell and cells[place - 1] and is_unit(cell) and key(cell) not in schema.columns:
            units.append(place)
    width_below = max((len(row.cells) for row in rows[start + 1 :]), default=0)
    if width_below != len(cells) - len(units):
        return rows
    joined = list(cells)
    for place in reversed(units):
        joined[place - 1 : place + 1] = [f"{joined[place - 1]}, {joined[place]}"]
    return [*rows[:start], Row(number, joined), *rows[start + 1 :]]


def _read_top(sheet: Sheet, schema: Schema) -> SheetTop:
    rows = []
    failure = None
    try:
        for row in islice(_filled_rows(sheet), HEADER_WITHIN):
            rows.append(row)
    except InputError as error:  # perhaps only the wrong delimiter; raised again if it is chosen
        failure = error
    header = find_header(rows, schema)
    if sheet.delimiter == "," and rows:
        mended = _rejoin_units(rows, header.start, schema)
        if mended != rows:
            return SheetTop(sheet, mended, find_header(mended, schema), failure)
    return SheetTop(sheet, rows, header, failure)


def _standing(top: SheetTop, schema: Schema) -> _Standing:
    matches = top.header.matches
    found = {name for name, match in matches.items() if match.tier < Tier.PARTIAL}
    exact = {name for name, match in matches.items() if match.tier == Tier.EXACT}
    in_sight = bool(found) and not top.sheet.hidden
    if not found or schema.missing(found) or top.header.stop == len(top.rows):
        return _Standing(serves=False, in_sight=in_sight)
    if exact and not schema.missing(exact) and exact.issuperset(schema.names[:1]):
        return _Standing(serves=True, in_sight=in_sight, exactly_named=True)
    return _Standing(serves=True, in_sight=in_sight, score=top.header.score)


def _best_header(tops: list[SheetTop]) -> SheetTop:
    """Return the top whose header scores most, or else is the widest."""
    return max(tops, key=lambda top: (top.header.score, len(top.header.headings)))


def _best_sheet(tops: list[SheetTop], schema: Schema, file: str) -> SheetTop:
    """Return a workbook's best sheet, or refuse to choose among equals."""
    best = max(_standing(top, schema) for top in tops)
    equals = [top for top in tops if _standing(top, schema) == best]
    if best.serves and len(equals) > 1:
        names = " and ".join(f"sheet {top.sheet.name!r}" for top in _ranked(equals, schema))
        raise InputError(
            f"{file}: {names} all have this table's columns; keep one, or save it on its own"
        )
    return _best_header(equals)


def _ranked(tops: list[SheetTop], schema: Schema) -> list[SheetTop]:
    return sorted(
        tops,
        key=lambda top: (_standing(top, schema), top.header.score, len(top.header.headings)),
        reverse=True,
    )


def _report_sheets(chosen: Sheet, tops: list[SheetTop], schema: Schema, notes: Notes) -> None:
    """Say which of a workbook's sheets is read, where there was a choice."""
    rivals = []
    for top in _ranked(tops, schema):
        standing = _standing(top, schema)
        if top.sheet is not chosen and standing.serves and standing.in_sight:
            rivals.append(repr(top.sheet.name))
    filled = [top.sheet for top in tops if top.rows]
    hidden = [repr(sheet.name) for sheet in filled if sheet.hidden]
    only = f"only sheet {chosen.name!r} is read"
    if rivals:
        notes.warn(f"{only}, though {', '.join(rivals)} would serve too.")
    elif len(filled) > 1 and hidden:
        notes.note(f"{only}; hidden: {', '.join(hidden)}.")
    elif len(filled) > 1:
        notes.note(f"{only}.")
    if chosen.hidden:
        notes.warn(f"sheet {chosen.name!r} is hidden, but no other has this table's columns.")


def _refuse_unusable(top: SheetTop) -> None:
    if top.failure:
        raise top.failure
    if not top.rows:
        raise InputError(f"{top.sheet.source} is empty")
    width = len(top.header.headings)
    if width > MAX_COLUMNS:
        raise InputError(f"{top.sheet.source} has {width:,} columns; the limit is {MAX_COLUMNS}")


def choose_sheet(file: TableFile, schema: Schema, rules: Rules) -> tuple[SheetTop, Notes]:
    """Return the top of the sheet to read, and the notes on that sheet, which begin here."""
    tops = [_read_top(sheet, schema) for sheet in file.sheets]
    is_text = bool(file.sheets[0].delimiter)
    top = _best_header(tops) if is_text else _best_sheet(tops, schema, file.name)
    _refuse_unusable(top)
    notes = Notes(file.name, top.sheet.source, list(file.notes), rules=rules)
    if not is_text:
        _report_sheets(top.sheet, tops, schema, notes)
    return top, notes
