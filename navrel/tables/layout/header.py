"""Find a header of one to three rows among titles and empty rows."""

import re
from typing import Any, NamedTuple

from navrel.tables.columns.headings import Heading, Match, Tier, is_unit, meanings
from navrel.tables.files.sheets import MAX_COLUMNS, Row
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.units import target
from navrel.tables.lexicon.values import as_text, is_blank, is_number
from navrel.tables.schemas import Schema

_DEEPEST = 3
_WORTH = {Tier.EXACT: 5, Tier.USUAL: 4, Tier.WEAK: 3, Tier.REMARKED: 2, Tier.PARTIAL: 0}


class Header(NamedTuple):
    """The rows `start` up to `stop` of those searched, and the best match for each column."""

    start: int
    stop: int
    headings: dict[int, Heading]
    matches: dict[str, Match]
    score: int


def _is_data(cell: Any) -> bool:
    return cell is not None and (not isinstance(cell, str) or is_number(cell))


def _has_amount(cell: Any) -> bool:
    kinds = ("time", "rate", "money", "mass", "count")
    return _is_data(cell) or (
        bool(re.match(r"\W?\d", cell))
        and not is_unit(cell)
        and any(value_of(cell, kind) is not None for kind in kinds)
    )


def _headings(rows: list[Row]) -> dict[int, Heading]:
    """Read each column downwards. A group's heading holds on over the empty cells to its right."""
    width = max(len(row.cells) for row in rows)
    lines = [row.cells + [None] * (width - len(row.cells)) for row in rows]
    for depth in range(len(lines) - 2, -1, -1):
        upper, lower = lines[depth], lines[depth + 1]
        alone = sum(cell is not None for cell in upper) == 1  # a title, unless it stands further in
        for place in range(2 if alone and upper[0] else 1, width):
            follows = upper[place] is None and lower[place] and lower[place - 1]
            if follows and lower[place - 1] != upper[place - 1]:
                upper[place] = upper[place - 1]
    found = {}
    for place, cells in enumerate(zip(*lines)):
        first, *rest = [cell for cell in cells if cell is not None] or [None]
        if first is not None:
            kept = [first, *(cell for cell in rest if not is_blank(cell))]
            found[place] = tuple(dict.fromkeys(map(as_text, kept)))
    return found


def _judge(top: list[Row], start: int, stop: int, schema: Schema) -> Header:
    headings = _headings(top[start:stop])
    best: dict[str, Match] = {}
    score = 0
    # One heading counts for one column, and one column once.
    for heading in list(headings.values())[: MAX_COLUMNS + 1]:
        unsplit = heading[0].count(";") > 1  # a whole row, divided at the wrong delimiter
        found = [] if unsplit or is_number(heading[0]) else meanings(heading, schema)
        for match in sorted(found, key=lambda m: (m.tier, m.distance)):
            if match.column not in best or match.tier < best[match.column].tier:
                best[match.column] = match
                break
    for match in best.values():
        score += _WORTH[match.tier] and _WORTH[match.tier] + bool(match.unit)
    return Header(start, stop, headings, best, score)


def _may_continue(top: list[Row], index: int) -> bool:
    """Return whether a row could be the lower part of a header that the row above begins."""
    if index >= len(top) or top[index].number != top[index - 1].number + 1:
        return False
    cells = top[index].cells
    first = next(place for place, cell in enumerate(top[index - 1].cells) if cell is not None)
    # "1000 h" is a unit only in a row that has no beginning of its own.
    begun = first < len(cells) and cells[first] not in (None, top[index - 1].cells[first], "-")
    amounts = any(value_of(cell, "time") is not None for cell in cells if cell)
    return not any(map(_is_data, cells)) and not (begun and amounts)


def _continues(header: Header, row: Row, schema: Schema) -> bool:
    """Return whether a row holds the header's units, or the lower halves of its cells."""
    filled = {place: cell for place, cell in enumerate(row.cells) if not is_blank(cell)}
    if all(header.headings.get(place, ("",))[-1] == cell for place, cell in filled.items()):
        return False  # a rule of dashes, or the header over again
    numeric, other = set(), set()
    columns = schema.columns_for(header.matches) | schema.aids
    for place, cell in filled.items():
        heading = header.headings.get(place, ())
        names = [m.column for m in meanings(heading, schema) if m.tier < Tier.PARTIAL]
        if names and cell in heading:
            return True
        if any(name in columns and target(columns[name].unit).kind for name in names):
            numeric.add(place)
        elif (names or place == min(header.headings)) and not _is_form(cell):
            other.add(place)
    units = sum(is_unit(filled[place]) for place in numeric)
    if units and (2 * units > len(numeric) or not other):
        return True
    return bool(numeric) and not other and min(numeric) > min(header.headings)


def _is_form(cell: str) -> bool:
    """Return whether text describes a column's cells, as "yes/no" and "dd.mm.yyyy" do."""
    return bool(
        re.fullmatch(r"\(.*\)|\[.*\]|\D{1,12}[/.:]\D{1,12}|1 ?[-–…] ?10|text|name", cell, re.I)
    )


def find_header(top: list[Row], schema: Schema) -> Header:
    """Return the rows that name the most of a table's columns, and most surely."""
    candidates: list[Header] = []
    headers: set[int] = set()
    for start, row in enumerate(top):
        filled = len(row.cells) - row.cells.count(None)
        numbers = sum(map(_is_data, row.cells))
        if candidates and numbers and (headers or 2 * numbers >= filled):
            continue
        amounts = any(_has_amount(cell) for cell in row.cells if cell is not None)
        # The header over again, as on a second page, ends the search.
        if any(row.cells == top[at].cells for at in headers if at < start - 1):
            break
        candidates.append(_judge(top, start, start + 1, schema))
        for stop in range(start + 2, start + _DEEPEST + 1):
            if amounts or not _may_continue(top, stop - 1):
                break
            candidates.append(_judge(top, start, stop, schema))
        for each in candidates[-_DEEPEST:]:
            if each.score and not schema.missing(each.matches):
                headers.update(range(each.start, each.stop))

    def merit(header: Header) -> tuple[int, ...]:
        below = top[header.stop].cells if header.stop < len(top) else []
        tall = header.stop - header.start
        return header.score, -tall, len(header.headings), header.score and any(map(_is_data, below))

    best = max(candidates, key=merit, default=Header(0, 0, {}, {}, 0))
    while (
        best.score
        and best.stop - best.start < _DEEPEST
        and _may_continue(top, best.stop)
        and _continues(best, top[best.stop], schema)
    ):
        best = _judge(top, best.start, best.stop + 1, schema)
    return best
