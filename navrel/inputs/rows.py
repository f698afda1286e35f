"""Tell a table's own rows from its sections, totals, repeated headers and signatures."""

import math
import re
from datetime import datetime
from functools import cache
from typing import Any, NamedTuple

from navrel.inputs.columns import Field
from navrel.inputs.dates import readings
from navrel.inputs.grid import Grid, row_list, some
from navrel.inputs.headings import is_listed
from navrel.inputs.schemas import Schema
from navrel.inputs.sheets import Unsaved, is_fault, too_many_rows
from navrel.inputs.units import value_of
from navrel.inputs.values import as_text, is_blank, quoted
from navrel.inputs.vocabulary import holds, phrases, wordings, words
from navrel.models.errors import InputError

_SECTION, _TOTAL, _REMARK = "a section's title", "a total", "a signature or a remark"
_EMPTY, _HEADER = "an empty row", "a part of the header"
_SUMMED_WITHIN = 10_000  # rows; beyond them a total is known by its words alone
_FOOT = 12


class _Verdict(NamedTuple):
    """What a row that is left out was taken for. One that is not `sure` gets a warning."""

    kind: str
    sure: bool = True


@cache
def _total_word() -> re.Pattern[str]:
    listed = phrases("rows", "total") + phrases("rows", "statistic")
    return re.compile(rf"(?<!\w)({'|'.join(map(re.escape, listed))})(?!\w)", re.IGNORECASE)


class _Sieve:
    """Judges rows from the top down. In a sweep no column is required, so a row may be a label."""

    def __init__(self, grid: Grid, schema: Schema, fields: dict[str, Field]) -> None:
        self.grid = grid
        self.read = {field.place for field in fields.values()}
        self.needed = [
            f.place for f in fields.values() if f.column.required and not f.column.carried
        ]
        self.numeric = {
            f.place: f.wanted.kind for f in fields.values() if f.column.kind in (int, float)
        }
        self.dates = [f.place for f in fields.values() if f.column.kind is datetime]
        texts = [f.place for f in fields.values() if f.column.kind is str]
        self.names = [fields[name].place for name in schema.names if name in fields] or texts[:1]
        self.is_sweep = not any(column.required for column in schema.columns.values())
        self.left_out: dict[int, _Verdict] = {}
        self.sections: dict[int, str] = {}
        self.kept_totals: list[int] = []
        self.values: dict[tuple[int, str], list[float]] = {}

    def suspects(self) -> list[int]:
        """Return the rows that are worth a closer look, which in a long log are few."""
        grid, count = self.grid, len(self.grid.rows)
        if count <= _SUMMED_WITHIN:
            return list(range(count))
        found = {0, *range(count - _FOOT, count)}
        found.update(i for i, row in enumerate(grid.rows) if row in grid.sheet.copied)
        for place in {*self.needed, *self.names, *self.numeric, min(grid.cells)}:
            odd: set[Any] = {
                cell
                for cell in set(grid.cells[place])
                if isinstance(cell, str)
                and not cell[0].isdigit()
                and (place in self.numeric or _total_word().search(cell) or is_blank(cell))
            }
            odd.update(grid.headings.get(place, ()), [None] * (place in self.needed))
            found.update(i for i, cell in enumerate(grid.cells[place]) if cell in odd)
        return sorted(found)

    def cells(self, index: int) -> dict[int, Any]:
        return {
            place: column[index]
            for place, column in sorted(self.grid.cells.items())
            if column[index] is not None
        }

    def judge(self, index: int) -> _Verdict | None:
        grid, written = self.grid, self.cells(index)
        cells = {place: cell for place, cell in written.items() if not is_blank(cell)}
        numbers = [p for p in self.numeric if value_of(cells.get(p), self.numeric[p]) is not None]
        if not cells or all(isinstance(c, Unsaved) and '""' in c for c in cells.values()):
            return _Verdict(_EMPTY, sure=not cells)
        if all(cell in grid.headings.get(place, ()) for place, cell in cells.items()):
            return _Verdict(_HEADER)
        if self.counts_columns(index, cells):
            return _Verdict(_HEADER)
        copied = grid.sheet.copied.get(grid.rows[index], set())
        if copied & self.read and self.read & cells.keys() <= copied and not self.is_sweep:
            return _Verdict("the lower part of the row above")
        complete = all(p in numbers if p in self.numeric else p in written for p in self.needed)
        if verdict := self.total(index, cells, numbers, complete):
            return verdict
        first = as_text(next(iter(cells.values())))
        labelled = first.endswith(":") and holds(words(first), "rows", "signature")
        if labelled and not (complete and len(numbers) > 1):
            return _Verdict(_REMARK)
        dated = any(readings(cells[place]) for place in self.dates if place in cells)
        if numbers or (complete and not self.is_sweep and (dated or not self.numeric)):
            return None
        return self.wordy(index, cells, dated)

    def counts_columns(self, index: int, cells: dict[int, Any]) -> bool:
        """Return whether a row is the 1, 2, 3… that official forms put under their headings."""
        counted = [as_text(cell) for cell in cells.values()] == [
            str(n + 1) for n in range(len(cells))
        ]
        if not counted or len(cells) < max(2, len(self.grid.headings)) or not self.names:
            return False
        below = self.grid.cells[self.names[0]][index + 1 : index + 4]
        return bool(below) and all(value_of(cell, "") is None for cell in below)

    def adds_up(self, index: int, numbers: list[int], mean: bool = False) -> int:
        """Count the numbers of a row that sum those above it, or those since the last break."""
        if len(self.grid.rows) > _SUMMED_WITHIN:
            return 0
        breaks = [i + 1 for i, each in self.left_out.items() if each.kind in (_SECTION, _TOTAL)]
        best = 0
        for mark in ".,":
            for start in {0, *breaks[-1:]}:
                above = [i for i in range(start, index) if i not in self.left_out]
                agreeing = 0
                for place in numbers if len(above) > 1 else ():
                    if (place, mark) not in self.values:
                        column, kind = self.grid.cells[place], self.numeric[place]
                        self.values[place, mark] = [value_of(c, kind, mark) or 0 for c in column]
                    values = self.values[place, mark]
                    whole = sum(map(values.__getitem__, above)) / (len(above) if mean else 1)
                    agreeing += whole > 0 and math.isclose(whole, values[index], rel_tol=1e-4)
                best = max(best, agreeing)
        return best

    def total(
        self, index: int, cells: dict[int, Any], numbers: list[int], complete: bool
    ) -> _Verdict | None:
        named = [place for place in self.names if place in cells]
        last = index == len(self.grid.rows) - 1
        for place in named or [p for p in cells if isinstance(cells[p], str)][:2]:
            if not isinstance(label := cells[place], str) or not (
                word := _total_word().search(label)
            ):
                continue
            before, after = words(label[: word.start()]), words(label[word.end() :])
            mean = words(word[0]) in wordings("rows", "statistic")
            if before and after and not holds(after, "rows", "total"):
                continue
            # "Total station" is an instrument, and "total loss" a way to fail.
            plain = (
                not (before or after)
                or label.endswith(":")
                or after[:1] in wordings("rows", "total_of")
                or any(words(title) in (before, after) for title in self.sections.values())
            )
            if not complete:
                return _Verdict(_TOTAL, sure=plain or bool(self.adds_up(index, numbers, mean)))
            agreeing = self.adds_up(index, numbers, mean)
            if agreeing and (plain or 2 * agreeing >= len(numbers)) and (last or not mean):
                return _Verdict(_TOTAL, sure=plain and not mean)
            if plain and not mean and place == (named or [place])[0]:
                return _Verdict(_TOTAL, sure=False)
            if not mean and place == (named or [place])[0] and not self.is_sweep:
                self.kept_totals.append(index)
            return None
        if numbers and not named and not self.is_sweep and (self.names or not complete):
            bare = all(place in numbers or place not in self.read for place in cells)
            if bare and 2 * self.adds_up(index, numbers) >= len(numbers):
                return _Verdict(_TOTAL, sure=False)
        elif last and numbers and index > 2 and self.adds_up(index, numbers) == len(self.numeric):
            self.kept_totals += [] if self.is_sweep else [index]
        return None

    def wordy(self, index: int, cells: dict[int, Any], dated: bool) -> _Verdict | None:
        """Judge a row that lacks its numbers: a title, a signature, or a row filled in wrongly."""
        grid = self.grid
        own = {
            place: as_text(cell)
            for place, cell in cells.items()
            if place in self.read
            or not is_listed(grid.headings.get(place, ("",)), "headings", "numbering")
            or len(cells) == 1
        }
        text = " ".join(own.values())
        place = min(own, default=min(cells))
        row, last = grid.rows[index], self.is_foot(index)
        gap = index > 0 and (row > grid.rows[index - 1] + 1 or index - 1 in self.left_out)
        banner = (
            grid.sheet.spans.get(row, {}).get(place, place) > place and len(set(own.values())) == 1
        )
        marked = bool(re.search(r":( |$)|___|^[#*]|^\W{2,}\w", text))
        signed = holds(words(text), "rows", "signature")
        in_text_column = all(p in self.read - self.numeric.keys() for p in own.keys() & self.read)
        if self.is_sweep and own.keys() & self.read and in_text_column and not banner:
            return _Verdict(_REMARK, sure=False) if signed and marked and last and gap else None
        if signed and (marked or (last and (gap or not self.is_sweep))):
            return _Verdict(_REMARK, sure=(marked or gap) and not self.is_sweep)
        if "___" in text:
            return _Verdict(_REMARK)
        if not own.keys() & self.read and not self.is_sweep and len(own) > 1:
            return _Verdict(_REMARK)
        if len(set(own.values())) > 1 and not (marked and last):
            filled = all(p in cells for p in self.needed) or dated
            return _Verdict(_REMARK, sure=False) if last and gap and not filled else None
        if any(map(is_fault, cells.values())):
            return None
        others = (cell for cell in grid.cells[place][:50] if isinstance(cell, str))
        capitals = text.isupper() and len(text) > 3 and not all(map(str.isupper, others))
        aside = place not in self.read and not self.is_sweep
        evident = banner or marked or aside or len(text.split()) > 4
        if place in self.numeric and not (evident or capitals):
            amiss = re.search(r"\d", text) or len(grid.headings) == 1 or place > min(grid.headings)
            if amiss or (last and not gap):
                return None
        if self.is_sweep and place not in self.read and not (banner or text.endswith(":")):
            return _Verdict(_SECTION, sure=False) if capitals and not last else None
        if last:
            return _Verdict(_REMARK, sure=evident) if evident or gap else None
        self.sections[index] = text.rstrip(":")
        # A name in capitals may be an abbreviation whose row was left unfilled.
        return _Verdict(_SECTION, sure=evident or (capitals and (index == 0 or 0 in self.sections)))

    def is_foot(self, index: int) -> bool:
        """Return whether no row below this one has numbers."""
        stop = len(self.grid.rows)
        if not self.numeric:
            return index == stop - 1
        return stop - index <= _FOOT and all(
            value_of(cell, kind) is None
            for place, kind in self.numeric.items()
            for cell in self.grid.cells[place][index + 1 :]
        )


def sift(grid: Grid, schema: Schema, fields: dict[str, Field]) -> dict[int, str]:
    """Leave out the rows that are no data, and say so. Return the sections' titles by row."""
    sieve = _Sieve(grid, schema, fields)
    for index in sieve.suspects():
        if verdict := sieve.judge(index):
            sieve.left_out[index] = verdict

    def labels(indexes: list[int]) -> str:
        firsts = (list(sieve.cells(index).values()) for index in indexes)
        return some(quoted(next((c for c in row if isinstance(c, str)), row[0])) for row in firsts)

    for verdict in dict.fromkeys(sieve.left_out.values()):
        indexes = [index for index, each in sieve.left_out.items() if each == verdict]
        rows = [grid.rows[index] for index in indexes]
        doubt = "" if verdict.sure else " If that is wrong, fill in or rename the row."
        grid.say(
            f"left out as {verdict.kind}: {labels(indexes)}.{doubt}", warn=bool(doubt), rows=rows
        )
    if indexes := sieve.kept_totals:
        text = f"read as data, but could be a total: {labels(indexes)}. If so, remove it."
        grid.say(text, warn=True, rows=[grid.rows[index] for index in indexes])
    sections = {grid.rows[index]: title for index, title in sieve.sections.items()}
    if sieve.left_out:
        grid.keep([index not in sieve.left_out for index in range(len(grid.rows))])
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
