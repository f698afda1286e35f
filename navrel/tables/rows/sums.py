"""Whether a row's numbers are the sums, or the means, of those above it."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.plain_numbers import float_if_plain
from navrel.tables.plan import Reason
from navrel.tables.rows.body import Body, Line

_DECIMAL_MARKS = ".,"  # which of them the table uses is not known yet
_TOLERANCE = 1e-4  # for a sum that was rounded


@dataclass
class _Stretch:
    """So many rows of data, with their sums by place and decimal mark."""

    rows: int = 0
    sums: dict[tuple[int, str], float] = field(default_factory=lambda: defaultdict(float))


class RunningSums:
    """Sums the rows of data from the top, and since the last title or total.

    Ask about rows from the top down, each when those above it have been judged.
    """

    def __init__(self, body: Body) -> None:
        self._body = body
        self._summed = 0  # rows of the body, data or not
        self._whole = _Stretch()
        self._section = _Stretch()

    def agreeing(self, line: Line, fewest_rows: int = 2, mean: bool = False) -> int:
        """Count the numbers of a row that are the sum, or the `mean`, of a stretch above it."""
        self._add_rows_above(line.at)
        counts = []
        for stretch in (self._whole, self._section):
            if stretch.rows >= fewest_rows:
                counts += [self._count(line, stretch, mark, mean) for mark in _DECIMAL_MARKS]
        return max(counts, default=0)

    def _count(self, line: Line, stretch: _Stretch, mark: str, mean: bool) -> int:
        count = 0
        for place in line.numbers:
            expected = stretch.sums[place, mark]
            if mean:
                expected /= stretch.rows
            found = self._value(line.at, place, mark)
            if expected > 0 and math.isclose(expected, found, rel_tol=_TOLERANCE):
                count += 1
        return count

    def _add_rows_above(self, stop: int) -> None:
        for at in range(self._summed, stop):
            omission = self._body.left_out.get(at)
            if omission is None:
                self._add(at)
            elif omission.reason in (Reason.SECTION, Reason.TOTAL):
                self._section = _Stretch()
        self._summed = stop

    def _add(self, at: int) -> None:
        self._whole.rows += 1
        self._section.rows += 1
        for place in self._body.numeric:
            for mark in _DECIMAL_MARKS:
                value = self._value(at, place, mark)
                self._whole.sums[place, mark] += value
                self._section.sums[place, mark] += value

    def _value(self, at: int, place: int, mark: str) -> float:
        kind = self._body.numeric[place]
        if kind == "score":  # nobody adds up scores, but small ones would often add up by chance
            return 0
        if mark == ".":
            return self._body.values[place][at] or 0
        cell = self._body.grid.cells[place][at]
        return value_of(float_if_plain(cell), kind, mark) or 0
