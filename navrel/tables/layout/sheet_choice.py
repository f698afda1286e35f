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
from navrel.tables.lexicon.values import key, quoted, tidy
from navrel.tables.notes import Notes, some
from navrel.tables.rules import Rules, rows_in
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


def first_rows(sheet: Sheet, rules: Rules) -> tuple[list[Row], InputError | None]:
    """Return the filled rows among which the header is, and the fault that cut them short."""
    skipped = rows_in(rules.skip_rows, sheet.name)
    wanted = (row for row in _filled_rows(sheet) if row.number not in skipped)
    rows = []
    try:
        for row in islice(wanted, HEADER_WITHIN + max(rules.header_row, default=0)):
            rows.append(row)
    except InputError as error:  # perhaps only the wrong delimiter; raised again if it is chosen
        return rows, error
    return rows, None


def _read_top(sheet: Sheet, schema: Schema, rules: Rules) -> SheetTop:
    rows, failure = first_rows(sheet, rules)
    header = find_header(rows, schema, rules)
    if sheet.delimiter == "," and header.height:
        mended = _rejoin_units(rows, header.start, schema)
        if mended != rows:
            return SheetTop(sheet, mended, find_header(mended, schema, rules), failure)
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


def _best_sheet(tops: list[SheetTop], schema: Schema, file: str, rules: Rules) -> SheetTop:
    """Return a workbook's best sheet, or refuse to choose among equals."""
    best = max(_standing(top, schema) for top in tops)
    equals = [top for top in tops if _standing(top, schema) == best]
    if best.serves and len(equals) > 1:
        names = " and ".join(f"sheet {top.sheet.name!r}" for top in _ranked(equals, schema))
        advice = rules.advice(sheets=[top.sheet.name for top in equals])
        raise InputError(
            f"{file}: {names} all have this table's columns. To read them as one table, {advice}; "
            "to read one of them, name only that"
        )
    return _best_header(equals)


def _ranked(tops: list[SheetTop], schema: Schema) -> list[SheetTop]:
    return sorted(
        tops,
        key=lambda top: (_standing(top, schema), top.header.score, len(top.header.headings)),
        reverse=True,
    )


def _alike(chosen: SheetTop, tops: list[SheetTop]) -> list[str]:
    """Name the visible sheets that have the same headings as the chosen one, and that one."""
    visible = [top for top in tops if top is chosen or not top.sheet.hidden]
    return [top.sheet.name for top in visible if top.header.headings == chosen.header.headings]


def _report_sheets(chosen: SheetTop, tops: list[SheetTop], schema: Schema, notes: Notes) -> None:
    """Say which of a workbook's sheets is read, where there was a choice."""
    rivals = []
    for top in _ranked(tops, schema):
        standing = _standing(top, schema)
        is_alike = top.header.headings == chosen.header.headings and top.header.stop < len(top.rows)
        if top is not chosen and standing.in_sight and (standing.serves or is_alike):
            rivals.append(repr(top.sheet.name))
    filled = [top.sheet for top in tops if top.rows]
    hidden = [repr(sheet.name) for sheet in filled if sheet.hidden]
    only = f"only sheet {chosen.sheet.name!r} is read"
    if rivals:
        advice = notes.rules.advice(sheets=_alike(chosen, tops))
        notes.warn(
            f"{only}, though {', '.join(rivals)} would serve too. To say which are read, as one "
            f"table, {advice}."
        )
    elif len(filled) > 1 and hidden:
        notes.note(f"{only}; hidden: {', '.join(hidden)}.")
    elif len(filled) > 1:
        notes.note(f"{only}.")
    if chosen.sheet.hidden:
        notes.warn(f"sheet {chosen.sheet.name!r} is hidden, but no other has this table's columns.")


def _refuse_unusable(top: SheetTop, rules: Rules) -> None:
    if top.failure:
        raise top.failure
    if not top.rows:
        raise InputError(f"{top.sheet.source} is empty")
    width = len(top.header.headings)
    if not width:
        raise rules.error("header_row", f"{top.sheet.source} has nothing in that row")
    if width > MAX_COLUMNS:
        raise InputError(f"{top.sheet.source} has {width:,} columns; the limit is {MAX_COLUMNS}")


def _refuse_unknown_sheets(file: TableFile, rules: Rules) -> None:
    names = [sheet.name for sheet in file.sheets if sheet.name]
    known = f"its sheets are {some(map(quoted, names))}" if names else "it is no workbook"
    stated = {"sheets": rules.sheets, "skip_rows": rules.skip_rows, "keep_rows": rules.keep_rows}
    for rule, sheets in stated.items():
        for name in filter(None, sheets):
            if name not in names:
                raise rules.error(rule, f"{file.name} has no sheet {quoted(name)}; {known}")


def _report_rules(holds_one_table: bool, notes: Notes) -> None:
    rules = notes.rules
    if rules.section in rules.sections:
        notes.note(f"read as [{rules.section}] in {rules.file} says.")
    elif rules.sections:
        others = some(f"[{section}]" for section in rules.sections)
        text = f"{rules.file} is not followed, since it has {others} but no [{rules.section}]."
        notes.say(text, warn=holds_one_table)


def choose_sheets(file: TableFile, schema: Schema, rules: Rules) -> tuple[list[SheetTop], Notes]:
    """Return the tops of the sheets to read, and the notes on them, which begin here."""
    _refuse_unknown_sheets(file, rules)
    by_name = {sheet.name: sheet for sheet in file.sheets}
    is_text = bool(file.sheets[0].delimiter)
    sheets = file.sheets
    if rules.sheets and not is_text:
        sheets = [by_name[name] for name in rules.sheets]
    tops = chosen = [_read_top(sheet, schema, rules) for sheet in sheets]
    if is_text:
        chosen = [_best_header(tops)]
    elif not rules.sheets:
        chosen = [_best_sheet(tops, schema, file.name, rules)]
    for top in chosen:
        _refuse_unusable(top, rules)
    source = chosen[0].sheet.source if len(chosen) == 1 else file.name
    notes = Notes(file.name, source, list(file.notes), rules=rules)
    _report_rules(len(file.sheets) == 1 or is_text, notes)
    if not is_text and not rules.sheets:
        _report_sheets(chosen[0], tops, schema, notes)
    return chosen, notes
