"""Find a header of one to three rows among titles and empty rows."""

import re
from typing import Any, NamedTuple

from navrel.tables.files.sheets import MAX_COLUMNS, Row
from navrel.tables.headings.matching import Match, Tier, meanings, surest_first
from navrel.tables.headings.parts import QUANTITIES, Heading, is_unit, shown
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.dates import is_date
from navrel.tables.lexicon.units import target
from navrel.tables.lexicon.values import as_text, is_blank, is_number, key
from navrel.tables.rules import Rules
from navrel.tables.schemas import Schema

_MOST_ROWS = 3
_WORTH = {Tier.EXACT: 5, Tier.USUAL: 4, Tier.WEAK: 3, Tier.REMARKED: 2, Tier.PARTIAL: 0}
_UNIT_BONUS = 1
# What describes a column's cells, as "yes/no" and "dd.mm.yyyy" do.
_FORM = re.compile(r"\(.*\)|\[.*\]|\D{1,12}[/.:]\D{1,12}|1 ?[-–…] ?10|text|name", re.IGNORECASE)


class Header(NamedTuple):
    """The rows `start` up to `stop` of those searched, and the best match for each column."""

    start: int
    stop: int
    headings: dict[int, Heading]
    matches: dict[str, Match]
    score: int

    @property
    def height(self) -> int:
        return self.stop - self.start


class _Merit(NamedTuple):
    """What makes one header better than another, the weightiest first."""

    score: int
    shortness: int
    width: int
    has_data_below: bool


def _is_value(cell: Any) -> bool:
    """Return whether a cell is a number, or a workbook's date or truth value."""
    if isinstance(cell, str):
        return is_number(cell)
    return cell is not None


def _is_amount(cell: Any) -> bool:
    """Return whether a cell is a value, or a number with its unit."""
    if _is_value(cell):
        return True
    if cell is None or not re.match(r"\W?\d", cell) or is_unit(cell):
        return False
    return any(value_of(cell, kind) is not None for kind in QUANTITIES)


def _spread_groups(upper: list[Any], lower: list[Any]) -> list[Any]:
    """Return a row in which each group's heading holds on over the empty cells to its right."""
    spread = list(upper)
    is_title = upper[0] and sum(cell is not None for cell in upper) == 1
    for place in range(2 if is_title else 1, len(spread)):
        left = place - 1
        if spread[place] is None and lower[place] and lower[left] and lower[left] != spread[left]:
            spread[place] = spread[left]
    return spread


def _headings(rows: list[Row]) -> dict[int, Heading]:
    """Read each column of a header downwards."""
    width = max(len(row.cells) for row in rows)
    lines = [row.cells + [None] * (width - len(row.cells)) for row in rows]
    for depth in reversed(range(len(lines) - 1)):
        lines[depth] = _spread_groups(lines[depth], lines[depth + 1])
    headings = {}
    for place, cells in enumerate(zip(*lines)):
        filled = [cell for cell in cells if cell is not None]
        if filled:
            kept = [filled[0], *(cell for cell in filled[1:] if not is_blank(cell))]
            headings[place] = tuple(dict.fromkeys(map(as_text, kept)))
    return headings


def _stated_matches(headings: list[Heading], rules: Rules) -> dict[str, Match]:
    """Match the columns whose headings the rules give, where these are among the headings."""
    if not rules.columns:
        return {}
    texts = {key(text) for heading in headings for text in (*heading, shown(heading))}
    matches = {}
    for name, sources in rules.columns.items():
        if any(isinstance(source, str) and key(source) in texts for source in sources):
            matches[name] = Match(name, Tier.EXACT)
    return matches


def _best_matches(headings: list[Heading], schema: Schema, rules: Rules) -> dict[str, Match]:
    """Match headings to columns. One heading counts for one column, and one column once."""
    best = _stated_matches(headings, rules)
    for heading in headings:
        is_unsplit_row = heading[0].count(";") > 1  # divided at the wrong delimiter
        if is_unsplit_row or is_number(heading[0]):
            continue
        for match in surest_first(meanings(heading, schema)):
            if match.column not in best or match.tier < best[match.column].tier:
                best[match.column] = match
                break
    return best


def score_of(matches: dict[str, Match]) -> int:
    """Return the points that a header gets for naming these columns."""
    score = 0
    for match in matches.values():
        if worth := _WORTH[match.tier]:
            score += worth + (_UNIT_BONUS if match.unit else 0)
    return score


def _as_header(top: list[Row], start: int, stop: int, schema: Schema, rules: Rules) -> Header:
    """Read some rows as the header, and score how well they name the table's columns."""
    headings = _headings(top[start:stop])
    matches = _best_matches(list(headings.values())[: MAX_COLUMNS + 1], schema, rules)
    return Header(start, stop, headings, matches, score_of(matches))


def _may_continue(top: list[Row], index: int) -> bool:
    """Return whether a row could be the lower part of a header that the row above begins."""
    if index >= len(top) or top[index].number != top[index - 1].number + 1:
        return False
    above, cells = top[index - 1].cells, top[index].cells
    if any(_is_value(cell) or is_date(cell) for cell in cells):
        return False
    # "1000 h" is a unit only in a row that has no beginning of its own.
    first = next(place for place, cell in enumerate(above) if cell is not None)
    has_beginning = first < len(cells) and cells[first] not in (None, above[first], "-")
    has_times = any(value_of(cell, "time") is not None for cell in cells if cell)
    return not (has_beginning and has_times)


def _continues(header: Header, row: Row, schema: Schema) -> bool:
    """Return whether a row holds the header's units, or the lower halves of its cells."""
    filled = {place: cell for place, cell in enumerate(row.cells) if not is_blank(cell)}
    if all(header.headings.get(place, ("",))[-1] == cell for place, cell in filled.items()):
        return False  # a rule of dashes, or the header over again
    columns = schema.columns_for(header.matches) | schema.aids
    measured = {name for name, column in columns.items() if target(column.unit).kind}
    leftmost = min(header.headings)
    under_quantities = []
    has_text_data = False
    for place, cell in filled.items():
        heading = header.headings.get(place, ())
        names = {match.column for match in meanings(heading, schema) if match.tier < Tier.PARTIAL}
        if names and cell in heading:  # a cell that is merged downwards
            return True
        if names & measured:
            under_quantities.append(place)
        elif (names or place == leftmost) and not _FORM.fullmatch(cell):
            has_text_data = True
    units = sum(is_unit(filled[place]) for place in under_quantities)
    if has_text_data:
        return units > len(under_quantities) / 2
    return units > 0 or (bool(under_quantities) and min(under_quantities) > leftmost)


def _beginning_at(top: list[Row], start: int, schema: Schema, rules: Rules) -> list[Header]:
    """Return the headers of one, two and three rows that could begin at a row."""
    headers = [_as_header(top, start, start + 1, schema, rules)]
    if any(map(_is_amount, top[start].cells)):
        return headers
    for last in range(start + 1, start + _MOST_ROWS):
        if not _may_continue(top, last):
            break
        headers.append(_as_header(top, start, last + 1, schema, rules))
    return headers


def _candidates(top: list[Row], schema: Schema, rules: Rules) -> list[Header]:
    """Return every run of rows that could be the header."""
    candidates: list[Header] = []
    in_full_header: set[int] = set()  # the rows of the candidates that lack no column
    for start, row in enumerate(top):
        values = sum(map(_is_value, row.cells))
        filled = sum(cell is not None for cell in row.cells)
        looks_like_data = values > 0 and (bool(in_full_header) or values >= filled / 2)
        if candidates and looks_like_data:
            continue
        # The header over again, as on a second page, ends the search.
        if any(row.cells == top[index].cells for index in in_full_header if index < start - 1):
            break
        for header in _beginning_at(top, start, schema, rules):
            candidates.append(header)
            if header.score and not schema.missing(header.matches):
                in_full_header.update(range(header.start, header.stop))
    return candidates


def _merit(header: Header, top: list[Row]) -> _Merit:
    below = top[header.stop].cells if header.stop < len(top) else []
    return _Merit(
        score=header.score,
        shortness=-header.height,
        width=len(header.headings),
        has_data_below=header.score > 0 and any(map(_is_value, below)),
    )


def _stated_header(top: list[Row], schema: Schema, rules: Rules) -> Header:
    """Return the header in the rows that a rule names. It has no headings if they are empty."""
    if rules.header_row == (0,):
        width = max(len(row.cells) for row in top)
        numbered: dict[int, Heading] = {at: (f"column {at + 1}",) for at in range(width)}
        return Header(start=0, stop=0, headings=numbered, matches={}, score=0)
    found = [index for index, row in enumerate(top) if row.number in rules.header_row]
    if not found:
        return Header(start=0, stop=0, headings={}, matches={}, score=0)
    return _as_header(top, found[0], found[-1] + 1, schema, rules)


def find_header(top: list[Row], schema: Schema, rules: Rules) -> Header:
    """Return the rows, of a sheet's first, that name the most of a table's columns most surely."""
    if not top:
        return Header(start=0, stop=0, headings={}, matches={}, score=0)
    if rules.header_row:
        best = _stated_header(top, schema, rules)
    else:
        best = max(_candidates(top, schema, rules), key=lambda header: _merit(header, top))
    kept = set().union(*rules.keep_rows.values())
    while (
        best.score
        and best.height < _MOST_ROWS
        and _may_continue(top, best.stop)
        and top[best.stop].number not in kept
        and _continues(best, top[best.stop], schema)
    ):
        best = _as_header(top, best.start, best.stop + 1, schema, rules)
    return best
