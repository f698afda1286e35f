"""Tell a table's own rows from its sections, totals, repeated headers and signatures."""

import re
from typing import Any

from navrel.errors import InputError
from navrel.tables.cells.dates import is_date
from navrel.tables.columns.assignment import Field
from navrel.tables.columns.headings import is_listed
from navrel.tables.files.sheets import Unsaved, is_fault, too_many_rows
from navrel.tables.grid import Grid, row_list, some
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.values import as_text, is_blank, quoted
from navrel.tables.lexicon.vocabulary import holds, words
from navrel.tables.rows.body import REMARK, SECTION, Body, Line, Verdict
from navrel.tables.rows.totals import SUMMED_WITHIN, Totals, total_word
from navrel.tables.schemas import Schema

_FOOT = 12  # the most rows of signatures and remarks under a table
_SHORT = 300  # rows, each of which is looked at
_MARKED = re.compile(r":( |$)|___|^[#*]|^\W{2,}\w")


def _suspects(body: Body) -> list[int]:
    """Return the rows that are worth a closer look, which in a long log are few."""
    grid, count = body.grid, len(body.grid.rows)
    if count <= _SHORT or body.is_sweep:
        return list(range(count))
    found = {0, *range(count - _FOOT, count)}
    if grid.sheet.copied:
        found.update(at for at, row in enumerate(grid.rows) if row in grid.sheet.copied)
    for place in {*body.needed, *body.names, *body.numeric}:
        cells = set(grid.cells[place])
        odd: set[Any] = {
            cell
            for cell in cells
            if isinstance(cell, str)
            and not cell[0].isdigit()
            and (place in body.numeric or total_word().search(cell) or is_blank(cell))
        }
        unnamed = place in body.names and count <= SUMMED_WITHIN
        odd.update(grid.headings.get(place, ()), [None] if unnamed or place in body.needed else [])
        if odd & cells:
            found.update(at for at, cell in enumerate(grid.cells[place]) if cell in odd)
    if not any(place not in body.numeric for place in body.needed):
        # Where one number is a whole row, only a label beside it shows a total.
        for place in sorted(grid.cells.keys() - body.read)[:2]:
            labels = {c for c in set(grid.cells[place]) if total_word().search(str(c))}
            found.update(at for at, cell in enumerate(grid.cells[place]) if cell in labels)
    return sorted(found)


def _is_of_header(body: Body, line: Line) -> bool:
    """Know the header over again, and the 1, 2, 3… that official forms put under it."""
    grid, cells = body.grid, line.cells
    if all(cell in grid.headings.get(place, ()) for place, cell in cells.items()):
        return True
    if len(cells) < max(2, len(grid.headings)) or not body.names:
        return False
    if any(as_text(cell) != str(number) for number, cell in enumerate(cells.values(), 1)):
        return False
    below = grid.cells[body.names[0]][line.at + 1 : line.at + 4]
    return bool(below) and all(value_of(cell, "") is None for cell in below)


def _is_foot(body: Body, at: int) -> bool:
    """Return whether no row below this one has numbers or dates."""
    below = len(body.grid.rows) - at - 1
    if not body.numeric and not body.dates:
        return not below
    return below < _FOOT and not any(
        line.numbers or (line.complete and _is_dated(body, line))
        for line in map(body.line, range(at + 1, at + 1 + below))
    )


def _is_dated(body: Body, line: Line) -> bool:
    return any(is_date(line.cells[place]) for place in body.dates if place in line.cells)


def _judge(body: Body, totals: Totals, line: Line) -> Verdict | None:
    cells = line.cells
    if all(isinstance(cell, Unsaved) and '""' in cell for cell in cells.values()):
        return Verdict("an empty row", sure=not cells)
    if _is_of_header(body, line):
        return Verdict("a part of the header")
    copied = body.grid.sheet.copied.get(body.grid.rows[line.at], set())
    if copied & body.read and body.read & cells.keys() <= copied and not body.is_sweep:
        return Verdict("the lower part of the row above")
    if verdict := totals.judge(line):
        return verdict
    first = as_text(next(iter(cells.values())))
    whole = line.complete and len(line.numbers) > 1
    # "Date:" and "Prepared by" are labels, whatever follows them.
    labelled = first.endswith(":") or (first.lower().endswith(" by") and not line.complete)
    if labelled and holds(words(first), "rows", "signature") and not whole:
        return Verdict(REMARK)
    if line.numbers or any(map(is_fault, cells.values())):
        return None
    if body.is_sweep:
        cleared = any(is_blank(cells[place]) for place in body.read & cells.keys())
        return None if cleared else _judge_words(body, line)
    timeless = not (body.numeric or body.dates)
    return (
        None if line.complete and (timeless or _is_dated(body, line)) else _judge_words(body, line)
    )


def _judge_words(body: Body, line: Line) -> Verdict | None:
    """Judge a row that lacks its numbers: a title, a signature, or a row filled in wrongly."""
    grid, at = body.grid, line.at
    own = {
        place: as_text(cell)
        for place, cell in line.cells.items()
        if place in body.read
        or not is_listed(grid.headings.get(place, ("",)), "headings", "numbering")
    } or {place: as_text(cell) for place, cell in line.cells.items()}
    texts = list(dict.fromkeys(own.values()))
    text, place, foot = " ".join(texts), min(own), _is_foot(body, at)
    apart = at > 0 and (grid.rows[at] > grid.rows[at - 1] + 1 or at - 1 in body.left_out)
    merged = len(texts) == 1 and place in grid.sheet.spans.get(grid.rows[at], ())
    marked, signed = bool(_MARKED.search(text)), holds(words(text), "rows", "signature")
    read = own.keys() & body.read
    if body.is_sweep and read and not read & body.numeric.keys() and not merged:
        # The value of a text parameter may look like anything.
        return Verdict(REMARK, sure=False) if signed and marked and foot and apart else None
    if "___" in text or (signed and marked):
        return Verdict(REMARK)
    if signed and foot and (apart or not body.is_sweep):
        return Verdict(REMARK, sure=(apart or len(text.split()) > 4) and not body.is_sweep)
    if len(texts) > 1:
        if foot and (marked or (apart and not all(p in own for p in body.needed))):
            return Verdict(REMARK, sure=marked)
        return None if read or body.is_sweep else Verdict(REMARK)
    others = (cell for cell in grid.cells[place][:50] if isinstance(cell, str))
    capitals = text.isupper() and len(text) > 3 and not all(map(str.isupper, others))
    if body.is_sweep and not read and not (merged or text.endswith(":")):
        return Verdict(SECTION, sure=False) if capitals and not foot else None
    evident = merged or marked or not read or len(text.split()) > 4
    if place in body.numeric and not (evident or capitals):
        like_title = text[0].isupper() and not re.search(r"\d", text) and len(grid.headings) > 1
        if not like_title or place > min(grid.headings):
            return None
    if foot:
        return (
            Verdict(REMARK, sure=evident and (apart or merged or marked))
            if evident or apart
            else None
        )
    body.sections[at] = text.rstrip(":")
    # A name in capitals may be an abbreviation whose row was left unfilled.
    titled = capitals and (at == 0 or 0 in body.sections)
    return Verdict(SECTION, sure=merged or marked or not read or titled)


def sift(grid: Grid, schema: Schema, fields: dict[str, Field]) -> dict[int, str]:
    """Leave out the rows that are no data, and say so. Return the sections' titles by row."""
    body = Body(grid, schema, fields)
    totals = Totals(body)
    for at in _suspects(body):
        if verdict := _judge(body, totals, body.line(at)):
            body.left_out[at] = verdict

    def say(text: str, indexes: list[int], advice: str) -> None:
        rows = (
            [cells[at] for cells in grid.cells.values() if cells[at] is not None] for at in indexes
        )
        labels = some(
            quoted(next((c for c in row if isinstance(c, str) and not c.isdigit()), row[0]))
            for row in rows
        )
        grid.say(
            f"{text}: {labels}.{advice}", warn=bool(advice), rows=[grid.rows[at] for at in indexes]
        )

    for verdict in dict.fromkeys(body.left_out.values()):
        indexes = [at for at, each in body.left_out.items() if each == verdict]
        advice = "" if verdict.sure else " If that is wrong, fill in or rename the row."
        say(f"left out as {verdict.kind}", indexes, advice)
    if body.doubtful_totals:
        say("read as data, but could be a total", body.doubtful_totals, " If so, remove it.")
    sections = {grid.rows[at]: title for at, title in body.sections.items()}
    if body.left_out:
        grid.keep([at not in body.left_out for at in range(len(grid.rows))])
    if not grid.rows:
        raise InputError(f"{grid.sheet.source} has no rows under its header")
    if len(grid.rows) > schema.max_rows:
        raise too_many_rows(grid.sheet.source, schema.max_rows)
    _report_looks(grid, fields)
    return sections


def _report_looks(grid: Grid, fields: dict[str, Field]) -> None:
    """Say what was read although it is out of sight, or shared between rows."""
    sheet = grid.sheet
    if hidden := [row for row in grid.rows if row in sheet.hidden_rows]:
        verb = "is" if len(hidden) == 1 else "are"
        grid.say(f"hidden {row_list(hidden)} {verb} read; delete what should not count.", warn=True)
    for name, field in fields.items():
        if field.place in sheet.hidden_columns:
            grid.say(f"hidden column {quoted(field.heading)} is read as {name}.", warn=True)
        if sheet.copied and (
            rows := [r for r in grid.rows if field.place in sheet.copied.get(r, ())]
        ):
            grid.say("a merged cell counts for each of its rows.", rows=rows, column=name)
