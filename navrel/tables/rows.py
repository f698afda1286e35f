"""Which rows are data. A row that plainly is none gets a note, and one in doubt a question."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from navrel.tables.dates import is_date
from navrel.tables.layout import SECTION, SHEET, Grid
from navrel.tables.questions import Answer, Notes
from navrel.tables.schemas import Schema
from navrel.tables.template import EXAMPLE, is_example
from navrel.tables.values import Spoilt, as_text, is_blank, is_number, key, quoted, value_of
from navrel.tables.words import begins_with, listed, mentions, words
from navrel.wording import ROWS_PER_SHEET
from navrel.wording import listed as in_a_row

TITLE = "a section's title"
_REMARK = "a signature or a remark"
_IN_DOUBT = "in doubt"
_NUMBERED = re.compile(r"(\d{1,2}|[IVX]+|[A-Z])[.)] ")
_FEWEST_TO_SUM = 3
_LONGEST_NAME = 7  # words; a longer text is a sentence
_FEWEST_IN_SENTENCE = 3  # words, before a full stop
_MOST_LABELS_ASKED = 3  # with more, they are asked about together


def _stated(rows: Mapping[str, tuple[int, ...]], notes: Notes) -> set[int]:
    """Return the rows that `skip_rows` or `keep_rows` names, by the grid's numbers."""
    if not notes.sheets:
        return set().union(*rows.values())
    return {
        ordinal * ROWS_PER_SHEET + row
        for ordinal, sheet in enumerate(notes.sheets, 1)
        for row in (*rows.get("", ()), *rows.get(sheet, ()))
    }


def _as_total(label: str) -> str:
    found = words(label) if label[:1] != "=" else ()
    if found in listed("rows", "total") or found[-1:] in listed("rows", "closing_total"):
        return "a total"
    if begins_with(found, "rows", "total") and not begins_with(found, "rows", "no_total"):
        is_plain = ":" in label or mentions(found[1:3], "rows", "total_of") or found[1].isdigit()
        return "a total" if is_plain else _IN_DOUBT
    return _IN_DOUBT if found in listed("rows", "perhaps_total") else ""


def _is_remark(label: str) -> bool:
    has_signs = (
        label.startswith(("*", "#", "¹", "²", "†", "(1)")) or label.endswith(":") or "___" in label
    )
    return has_signs or begins_with(words(label), "rows", "signature")


class _Judge:
    """Says why a row is no data, from its own cells. `read` has the places of known columns."""

    def __init__(self, grid: Grid, schema: Schema, read: Mapping[str, int]) -> None:
        self._grid = grid
        self._places = [place for place, each in enumerate(grid.headings) if each != (SHEET,)]
        self._read = list(read.values())
        self._name = read.get(schema.names[0]) if schema.names else None
        self._is_list = schema.unique and bool(schema.names) and schema.kind != "failure modes"
        self._has_text = any(name in read for name in schema.names)
        columns = schema.columns_for(read) | schema.aids
        self._numbers = [place for name, place in read.items() if columns[name].unit]
        self._is_sweep = schema.kind == "sweep"  # where "average" or "unknown" may name a case

    def suspects(self) -> Iterator[int]:
        """Yield the places of the rows worth a look: a long table has few."""
        grid = self._grid
        odd: set[int] = set()
        for place in {*self._places[:1], *self._read}:
            cells = grid.cells[place]
            is_text = place not in self._numbers
            marks = {cell for cell in set(cells) if self._is_odd(cell, place, is_text)}
            if marks:
                odd.update(index for index, cell in enumerate(cells) if cell in marks)
        for index, (first, *second) in enumerate(zip(*grid.cells[:2])):
            if [first] == second or first in ("1", 1):  # a merged title, or the columns' numbers
                odd.add(index)
        yield from sorted(odd)

    def _is_odd(self, cell: Any, place: int, is_text: bool) -> bool:
        if not isinstance(cell, str):
            return cell is None or isinstance(cell, Spoilt)
        if cell[0].isdigit():
            return False
        if not is_text or cell in self._grid.headings[place]:
            return True
        return bool(_as_total(cell)) or _is_remark(cell)

    def label(self, index: int) -> str:
        """Return a row's first text."""
        cells = (self._grid.cells[place][index] for place in self._places)
        return next((cell for cell in cells if isinstance(cell, str) and not is_number(cell)), "")

    def reason(self, index: int) -> str:
        grid = self._grid
        cells = {place: grid.cells[place][index] for place in self._places}
        filled = {place: cell for place, cell in cells.items() if not is_blank(cell)}
        is_merged = len(filled) > 1 and len(set(filled.values())) == 1
        label = self.label(index)
        if len(filled) > 1 and all(cell in grid.headings[place] for place, cell in filled.items()):
            return "the header again"
        numbers_columns = list(map(as_text, cells.values())) == [str(n + 1) for n in cells]
        if numbers_columns and self._has_text and len(cells) > 2:
            return "the columns' numbers"
        may_be_total = not self._is_sweep or mentions(words(label), "rows", "closing_total")
        if may_be_total and (reason := _as_total(label)):
            return reason
        amounts = [filled.get(place) for place in self._numbers if filled.get(place) != label]
        has_numbers = any(value_of(cell) is not None and not is_date(cell) for cell in amounts)
        is_signed = words(label)[-1:] == ("by",)  # whatever stands beside it, such as a year
        if _is_remark(label) and (is_signed or not has_numbers):
            return TITLE if label.endswith(":") and len(filled) == 1 else _REMARK
        # A title may have its own number before it.
        texts = {cell for place, cell in filled.items() if place or not is_number(cell)}
        if self._is_sweep:
            return TITLE if is_merged and label else ""
        if texts == {label} and not has_numbers and len(self._read) > 1 and not is_date(label):
            return self._lone(label, filled)
        return "unused" if self._is_unused(filled) else ""

    def _lone(self, label: str, filled: Mapping[int, Any]) -> str:
        """Judge a row with one text. In a list it may be an item that nobody has filled in."""
        if not self._is_list or filled.get(self._name or 0) != label:
            return TITLE
        if len(words(label)) > (_FEWEST_IN_SENTENCE if label.endswith(".") else _LONGEST_NAME):
            return _REMARK
        is_merged = list(filled.values()).count(label) > 1
        is_titled = _NUMBERED.match(label) or words(label) in listed("rows", "section")
        is_titled = is_titled or mentions(words(label), "rows", "of_sections")
        return TITLE if is_merged or is_titled else _IN_DOUBT

    def _is_unused(self, filled: Mapping[int, Any]) -> bool:
        """A template's spare rows hold only their own numbers, zeros and errors."""
        read = [filled[place] for place in self._read if place in filled]
        if self._name is None or self._name in filled:
            return not filled
        return len(self._read) > 1 and all(
            isinstance(each, Spoilt) or each in (0, "0") for each in read
        )

    def unlabelled_total(self) -> list[int]:
        """Return the last row, if it has no text and a column above adds up to it."""
        grid = self._grid
        if len(grid.rows) <= _FEWEST_TO_SUM or self.label(-1) or not self.label(0):
            return []
        for place in self._numbers:
            *above, last = (value_of(cell) or 0 for cell in grid.cells[place])
            if last and math.isclose(sum(above), last):
                return grid.rows[-1:]
        return []


def _ask_about_labels(doubts: Mapping[str, list[int]], notes: Notes) -> None:
    rules, labels = notes.rules, list(doubts)

    def answer(meaning: str, skipped: Collection[str]) -> Answer:
        keys = {
            "skip_labels": [*rules.skip_labels, *skipped],
            "keep_labels": [*rules.keep_labels, *(each for each in labels if each not in skipped)],
        }
        return Answer(meaning, {name: texts for name, texts in keys.items() if texts})

    answers = [answer("no: leave out", labels), answer("yes: read", [])]
    if 1 < len(labels) <= _MOST_LABELS_ASKED:
        answers += [answer(f"leave out only {quoted(label)}", [label]) for label in labels]
    rows = notes.rows(row for numbers in doubts.values() for row in numbers)
    notes.ask(
        f"Is this data: {in_a_row(map(quoted, labels))}, in {rows}? It may be a title, a total, or "
        "an item whose cells are still to be filled in.",
        *answers,
    )


def _marked_rows(grid: Grid, read: Mapping[str, int]) -> Iterator[tuple[str, str, set[int]]]:
    """Yield the rows that a rule must decide on, with that rule and what they are."""
    yield "hidden_rows", "hidden", set(grid.hidden_rows)
    yield "struck_rows", "struck out", {row for row, at in grid.struck if at in read.values()}
    if any(EXAMPLE in cells for cells in grid.cells):
        examples = {row for row, cells in zip(grid.rows, zip(*grid.cells)) if is_example(cells)}
        if len(examples) < len(grid.rows):
            yield "example_rows", "the workbook's made-up examples", examples


def _with_sections(grid: Grid, titles: Mapping[int, str]) -> Grid:
    """Add a column with the title that stands above each row."""
    cells: list[Any] = [None]
    for row in grid.rows:
        cells.append(titles[row].rstrip(":") if row in titles else cells[-1])
    return grid.with_column(SECTION, cells[1:]) if grid.rows[0] in titles else grid


def data_rows(grid: Grid, schema: Schema, read: Mapping[str, int], notes: Notes) -> Grid:
    """Return the grid without the rows that are no data."""
    rules = notes.rules
    kept = _stated(rules.keep_rows, notes)
    if skipped := _stated(rules.skip_rows, notes) & set(grid.rows):
        notes.note(f"left out by skip_rows: {notes.rows(skipped)}.")
    grid = grid.without(skipped)

    judge = _Judge(grid, schema, read)
    decided = dict.fromkeys(map(key, rules.keep_labels), "")
    decided |= dict.fromkeys(map(key, rules.skip_labels), "skip_labels says")
    left_out: dict[str, dict[int, str]] = defaultdict(dict)
    for index in range(len(grid.rows)) if rules.skip_labels else judge.suspects():
        label = judge.label(index)
        reason = decided[key(label)] if key(label) in decided else judge.reason(index)
        if reason and grid.rows[index] not in kept:
            left_out[reason][grid.rows[index]] = label
    doubts = defaultdict(list)
    for row, label in left_out.get(_IN_DOUBT, {}).items():
        doubts[label].append(row)
    if doubts:
        _ask_about_labels(doubts, notes)
    for reason, rows in left_out.items():
        notes.note(f"left out as {reason}: {notes.rows(rows)}.")

    if titles := left_out.get(TITLE):
        grid = _with_sections(grid, titles)
    labels = {row: label for rows in left_out.values() for row, label in rows.items()}
    grid = replace(grid.without(labels), remarks=[*grid.remarks, *labels.values()])
    return _without_marked(grid, schema, read, kept, notes)


def _without_marked(
    grid: Grid, schema: Schema, read: Mapping[str, int], kept: set[int], notes: Notes
) -> Grid:
    gone: set[int] = set()
    for name, what, rows in _marked_rows(grid, read):
        rows = rows.intersection(grid.rows) - kept
        if rows and not getattr(notes.rules, name):
            answers = Answer("no: leave out", {name: "skip"}), Answer("yes: read", {name: "read"})
            notes.ask(f"These are {what}: {notes.rows(rows)}. Are they data?", *answers)
        elif rows and getattr(notes.rules, name) == "skip":
            notes.note(f"left out as {what}: {notes.rows(rows)}.")
            gone |= rows
    grid = grid.without(gone)
    if total := set(_Judge(grid, schema, read).unlabelled_total()) - kept:
        cause = "has no name, and is the sum of the rows above; write Total in its first cell"
        notes.fault(total, next(iter(read)), cause)
    return grid
