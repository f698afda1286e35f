"""One table beside its reference: which rows, columns and cells differ."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from navrel.stored.differences import agree
from navrel.stored.files import Sheet

# Two honest simulations are this many widths of a 95 % interval apart at 5.5 standard deviations.
WIDTHS_APART = 2
_Z = 1.96
NOT_IN_REFERENCE = "is not in the reference"

_ESTIMATE = ("simulated", "low", "high")  # columns of simulation.csv
_NAMING_COLUMNS = {"ledger": ("paper", "item", "quantity")}
# These follow the random draws or the language, or only explain a verdict.
_NOT_COMPARED = {"simulation": ("samples", "covered", "case"), "ledger": ("note",)}

Row = dict[str, str]


class Difference(NamedTuple):
    """What differs, and where. With `in_layout`, only one side has a row, column or table."""

    place: str
    text: str
    in_layout: bool = False


class _Placed(NamedTuple):
    number: int  # as a spreadsheet counts it
    cells: Row


def _number(text: str) -> float | None:
    try:
        return float(text or "nan")
    except ValueError:
        return None


def _same(found: str, expected: str, allowance: float) -> bool:
    first = _number(found)
    second = _number(expected)
    if first is None or second is None:
        return found == expected
    return agree(first, second) or abs(first - second) <= allowance


def _lies_outside_its_interval(row: Row) -> bool:
    value, low, high = (_number(row.get(column, "")) for column in _ESTIMATE)
    if value is None or low is None or high is None:
        return False  # such a cell is named when it is compared
    is_outside = value < low or value > high
    return is_outside and not agree(value, low) and not agree(value, high)


@dataclass(frozen=True)
class TableCheck:
    """The reference for one table. Its `shares` columns are simulated, from `samples` draws.

    `widths` are those of the 95 % intervals of other simulated columns, or rows, by their names.
    """

    name: str
    reference: Sheet
    shares: Collection[str] = ()
    samples: int = 0
    widths: Mapping[str, float] = field(default_factory=dict)

    def _row_name(self, row: Row) -> str:
        """Return the words that a row starts with. A row of numbers is known by its place."""
        columns = _NAMING_COLUMNS.get(self.name, self.reference.columns[:1])
        cells = [row.get(column, "") for column in columns]
        return ", ".join(cell for cell in cells if _number(cell) is None)

    def _by_key(self, sheet: Sheet, other: Sheet) -> dict[tuple[str, int], _Placed]:
        """Key rows by their names, so that one lost row does not shift all that follow it."""
        seen: Counter[str] = Counter()
        counts = Counter(map(self._row_name, sheet.rows))
        other_counts = Counter(map(self._row_name, other.rows))
        rows = {}
        for number, row in enumerate(sheet.rows, 2):
            name = self._row_name(row)
            if self.name == "simulation" and counts[name] != other_counts[name]:
                name += f" = {_number(row.get('exact', '')) or 0:.6g}"  # its place tells nothing
            seen[name] += 1
            rows[name, seen[name]] = _Placed(number, row)
        return rows

    def _place(self, row: _Placed) -> str:
        name = self._row_name(row.cells)
        return f"row {row.number} ({name})" if name else f"row {row.number}"

    def _interval_width(self, column: str, expected: Row) -> float:
        """Return the width of a simulated cell's 95 % interval in the reference; 0 for others."""
        if self.name == "simulation" and column in _ESTIMATE:
            return float(expected["high"]) - float(expected["low"])
        if column in self.shares:
            share = float(expected[column])
            return 2 * _Z * math.sqrt(share * (1 - share) / self.samples)
        return self.widths.get(column) or self.widths.get(self._row_name(expected), 0)

    def _cells(self, row: _Placed, expected: Row, columns: list[str]) -> Iterator[Difference]:
        for column in columns:
            found = row.cells[column]
            allowance = WIDTHS_APART * self._interval_width(column, expected)
            if _same(found, expected[column], allowance):
                continue
            text = f"{found or 'empty'}, but the reference has {expected[column] or 'nothing'}"
            if allowance:
                text += f" ± {allowance:.2g}"
            yield Difference(f"{self._place(row)}, column {column}", text)
        if self.name == "simulation" and _lies_outside_its_interval(row.cells):
            text = "{simulated} lies outside its own interval, {low} to {high}".format(**row.cells)
            yield Difference(f"{self._place(row)}, column simulated", text)

    def _columns(self, sheet: Sheet) -> Iterator[Difference]:
        for column in self.reference.columns:
            if column not in sheet.columns:
                yield Difference(f"column {column}", "is missing", in_layout=True)
        for column in sheet.columns:
            if column not in self.reference.columns:
                yield Difference(f"column {column}", NOT_IN_REFERENCE, in_layout=True)

    def differences(self, sheet: Sheet) -> Iterator[Difference]:
        """Yield all that differs between this sheet and the reference."""
        if sheet.columns[0] != self.reference.columns[0]:
            first = self.reference.columns[0]
            yield Difference("", f"starts with the heading {sheet.columns[0]!r}, not {first!r}")
            return
        yield from self._columns(sheet)
        left_out = _NOT_COMPARED.get(self.name, ())
        shared = [column for column in self.reference.columns if column in sheet.columns]
        columns = [column for column in shared if column not in left_out]
        rows = self._by_key(sheet, self.reference)
        for key, expected in self._by_key(self.reference, sheet).items():
            if key in rows:
                yield from self._cells(rows.pop(key), expected.cells, columns)
            else:
                yield Difference(self._place(expected), "is missing", in_layout=True)
        for row in rows.values():
            yield Difference(self._place(row), NOT_IN_REFERENCE, in_layout=True)
