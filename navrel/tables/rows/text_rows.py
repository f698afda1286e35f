"""Judge a row that lacks its numbers: a title, a signature, or a row of data filled in wrongly."""

import re
from typing import NamedTuple

from navrel.tables.headings.parts import is_listed
from navrel.tables.lexicon.values import as_text
from navrel.tables.lexicon.vocabulary import holds, words
from navrel.tables.plan import Omission, Reason
from navrel.tables.rows.body import Body, Line

_MOST_FOOT_ROWS = 12  # of signatures and remarks under a table
_MOST_WORDS_IN_A_NAME = 4
_LONGEST_ABBREVIATION = 3  # letters
_ROWS_FOR_CAPITALS = 50  # that show whether a whole column is in capitals
_MARKED = re.compile(r":( |$)|___|^[#*†‡¹²³]|^\(\d\) ?[a-zа-яі]|^\W{2,}\w")


class _TextRow(NamedTuple):
    """What can be seen of a row of words."""

    at: int
    places: set[int]  # of its filled cells, but for its row number
    read: set[int]  # those of them that are read
    text: str
    is_one_text: bool
    at_foot: bool  # no data follows it
    apart: bool  # it follows an empty row, or one that is left out
    merged: bool  # it is one cell, merged across columns
    marked: bool  # it has a colon, a line to sign on, or a leading sign such as * or #
    signed: bool  # it has a word such as "approved"

    @property
    def place(self) -> int:
        return min(self.places)

    @property
    def is_sentence(self) -> bool:
        return len(self.text.split()) > _MOST_WORDS_IN_A_NAME


def _is_at_foot(body: Body, at: int) -> bool:
    """Return whether no row below this one has numbers or dates."""
    below = range(at + 1, len(body.grid.rows))
    if not body.numeric and not body.dates:
        return not below
    if len(below) >= _MOST_FOOT_ROWS:
        return False
    lines = map(body.line, below)
    return not any(line.numbers or (line.complete and body.is_dated(line)) for line in lines)


def _numbers_the_rows(body: Body, place: int) -> bool:
    heading = body.grid.headings.get(place, ("",))
    return place not in body.read and is_listed(heading, "headings", "numbering")


def _describe(body: Body, line: Line) -> _TextRow:
    rows, at = body.grid.rows, line.at
    places = [place for place in line.cells if not _numbers_the_rows(body, place)]
    if not places:
        places = list(line.cells)
    texts = list(dict.fromkeys(as_text(line.cells[place]) for place in places))
    text = " ".join(texts)
    return _TextRow(
        at=at,
        places=set(places),
        read=body.read.intersection(places),
        text=text,
        is_one_text=len(texts) == 1,
        at_foot=_is_at_foot(body, at),
        apart=at > 0 and (rows[at] > rows[at - 1] + 1 or at - 1 in body.left_out),
        merged=len(texts) == 1 and places[0] in body.grid.sheet.spans.get(rows[at], ()),
        marked=bool(_MARKED.search(text)),
        signed=holds(words(text), "rows", "signature"),
    )


def _judge_text_parameters(row: _TextRow) -> Omission | None:
    """The value of a sweep's text parameter may look like anything, so every sign is asked for."""
    if row.signed and row.marked and row.at_foot and row.apart:
        return Omission(Reason.REMARK, sure=False)
    return None


def _as_signature(body: Body, row: _TextRow) -> Omission | None:
    if "___" in row.text or (row.signed and row.marked):
        return Omission(Reason.REMARK)
    if not (row.signed and row.at_foot):
        return None
    if not body.is_sweep:
        return Omission(Reason.REMARK, sure=row.apart or row.is_sentence)
    if row.apart:
        return Omission(Reason.REMARK, sure=False)
    return None


def _judge_several_texts(body: Body, row: _TextRow) -> Omission | None:
    lacks_a_cell = not row.places.issuperset(body.needed)
    if row.at_foot and (row.marked or (row.apart and lacks_a_cell)):
        return Omission(Reason.REMARK, sure=row.marked)
    if row.read or body.is_sweep:
        return None
    return Omission(Reason.REMARK)


def _stands_out_in_capitals(body: Body, row: _TextRow) -> bool:
    if not row.text.isupper() or len(row.text) <= _LONGEST_ABBREVIATION:
        return False
    first_cells = body.grid.cells[row.place][:_ROWS_FOR_CAPITALS]
    return not all(cell.isupper() for cell in first_cells if isinstance(cell, str))


def _could_be_title(body: Body, row: _TextRow) -> bool:
    """Return whether a word where a number is wanted could be a title, and not a slip."""
    headings = body.grid.headings
    if len(headings) == 1 or row.place > min(headings):
        return False
    return row.text[0].isupper() and not re.search(r"\d", row.text)


def _as_section(body: Body, row: _TextRow, capitals: bool) -> Omission:
    # A name in capitals may be that of a row left unfilled, as ECDIS is.
    usual = capitals and is_listed((row.text,), "rows", "section")
    sure = row.merged or row.marked or not row.read or usual
    return Omission(Reason.SECTION, sure, title=row.text.rstrip(":"))


def _judge_one_text(body: Body, row: _TextRow) -> Omission | None:
    capitals = _stands_out_in_capitals(body, row)
    is_sweep_label = body.is_sweep and not (row.read or row.merged or row.text.endswith(":"))
    if is_sweep_label:
        if capitals and not row.at_foot:
            return Omission(Reason.SECTION, sure=False)
        return None
    is_no_value = row.merged or row.marked or not row.read or row.is_sentence
    if row.place in body.numeric and not (is_no_value or capitals or _could_be_title(body, row)):
        return None
    if not row.at_foot:
        return _as_section(body, row, capitals)
    if is_no_value:
        return Omission(Reason.REMARK, sure=row.apart or row.merged or row.marked)
    if row.apart:
        return Omission(Reason.REMARK, sure=False)
    return None


def judge_text_row(body: Body, line: Line) -> Omission | None:
    """Return why a row of words is left out, or None if it stays, to be read or refused."""
    row = _describe(body, line)
    if body.is_sweep and row.read and row.read.isdisjoint(body.numeric) and not row.merged:
        return _judge_text_parameters(row)
    if signature := _as_signature(body, row):
        return signature
    if row.is_one_text:
        return _judge_one_text(body, row)
    return _judge_several_texts(body, row)
