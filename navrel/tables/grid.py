"""A table's header and the cells under it: what the layout stage gives."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any, Self

from navrel.tables.files.sheets import Sheet
from navrel.tables.headings.parts import Heading, shown
from navrel.tables.lexicon.vocabulary import language
from navrel.tables.rules import Rules, rows_in
from navrel.wording import ROWS_PER_SHEET

_ROWS_FOR_LANGUAGE = 50


@dataclass(frozen=True)
class Grid:
    """Headings and cells by the place of their column, which counts from 0 at the left.

    A cell is tidy text, a workbook's own value, or None if it is empty. `header_rows` and `rows`
    are numbers as a spreadsheet shows them. `title` is all the text above the header.
    Where several sheets are read as one, the rows of the nth count from n times ROWS_PER_SHEET.
    """

    sheet: Sheet
    title: str
    header_rows: tuple[int, ...]
    headings: Mapping[int, Heading]
    rows: tuple[int, ...]
    cells: Mapping[int, tuple[Any, ...]]
    rules: Rules

    def only(self, rows: Collection[int]) -> Self:
        """Return the grid with just these rows."""
        wanted = set(rows)
        kept = [row in wanted for row in self.rows]
        if all(kept):
            return self
        cells = {place: tuple(compress(column, kept)) for place, column in self.cells.items()}
        return replace(self, rows=tuple(compress(self.rows, kept)), cells=cells)

    def with_column(self, place: int, cells: Sequence[Any]) -> Self:
        """Return the grid with other cells in one column."""
        return replace(self, cells={**self.cells, place: tuple(cells)})

    def heading_at(self, place: int) -> str:
        """Return a column's heading on one line, or "" if it has none."""
        return shown(self.headings.get(place, ()))

    def sheet_of(self, row: int) -> str:
        """Return the name of a row's sheet, where several are read."""
        return self.rules.sheets[row // ROWS_PER_SHEET - 1]

    def first_row_of(self, cell: Any, place: int) -> int:
        """Return the number of the first row that has this cell in a column."""
        return self.rows[self.cells[place].index(cell)]

    @cached_property
    def kept_rows(self) -> set[int]:
        """The rows that a rule declares to be data."""
        rules = self.rules
        if len(rules.sheets) < 2:
            return rows_in(rules.keep_rows, self.sheet.name)
        kept = set()
        for ordinal, sheet in enumerate(rules.sheets, start=1):
            kept |= {ordinal * ROWS_PER_SHEET + row for row in rows_in(rules.keep_rows, sheet)}
        return kept

    @cached_property
    def headings_language(self) -> str:
        """Ukrainian ("uk") or Russian ("ru") if the headings show it, and otherwise ""."""
        return language(" ".join(map(shown, self.headings.values())))

    @cached_property
    def language(self) -> str:
        """The language of the headings, or else that of the title and the first rows."""
        texts = [self.title]
        for column in self.cells.values():
            texts += [str(cell) for cell in column[:_ROWS_FOR_LANGUAGE] if cell]
        return self.headings_language or language(" ".join(texts))
