"""A table's cells by column, with all that there is to say about them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import Any

from navrel.errors import InputError
from navrel.tables.columns.headings import Heading, shown
from navrel.tables.files.sheets import Sheet
from navrel.tables.lexicon.units import HOURS_OR_YEARS, Unit, hours_or_years
from navrel.tables.lexicon.vocabulary import language


def some(items: Iterable[object], most: int = 8) -> str:
    """List the first few items, and count the rest."""
    names = list(map(str, items))
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def row_list(numbers: list[int]) -> str:
    return f"row {numbers[0]}" if len(numbers) == 1 else f"rows {some(numbers)}"


@dataclass
class Grid:
    """Cells by the place of their column: tidy text, a workbook's own values, or None if empty.

    `notes` say how the file was understood; `warnings` are what could change the answer.
    """

    file: str
    sheet: Sheet
    header_row: int
    headings: dict[int, Heading]
    title: str = ""
    rows: list[int] = field(default_factory=list)
    cells: dict[int, list[Any]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def say(
        self, text: str, *, warn: bool = False, rows: list[int] | None = None, column: str = ""
    ) -> None:
        """Keep a note, or a warning, that begins with its place."""
        place = [self.file, row_list(rows) if rows else "", f"column {column}" if column else ""]
        (self.warnings if warn else self.notes).append(f"{', '.join(filter(None, place))}: {text}")

    def error(self, row: int, column: str, cause: object) -> InputError:
        return InputError(f"{self.sheet.source}, row {row}, column {column}: {cause}")

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Add the notes so far to any refusal, since its cause often lies in one of them."""
        try:
            yield
        except InputError as error:
            said = [
                text.removeprefix(self.file).lstrip(",: ") for text in self.warnings + self.notes
            ]
            if not said:
                raise
            so_far = " ".join(text[0].upper() + text[1:] for text in said[:12])
            raise InputError(f"{str(error).rstrip('.')}. Notes so far: {so_far}") from None

    def keep(self, wanted: list[bool]) -> None:
        self.rows = list(compress(self.rows, wanted))
        self.cells = {place: list(compress(cells, wanted)) for place, cells in self.cells.items()}

    @cached_property
    def headings_language(self) -> str:
        return language(" ".join(map(shown, self.headings.values())))

    @cached_property
    def language(self) -> str:
        """Ukrainian or Russian, if the headings or else the first rows show it."""
        texts = (str(cell) for cells in self.cells.values() for cell in cells[:50] if cell)
        return self.headings_language or language(" ".join([self.title, *texts]))

    def settled(self, unit: Unit, wanted: Unit) -> Unit:
        """Return a unit as it is meant in this table's language."""
        return hours_or_years(unit, self.language, wanted) if unit.base == HOURS_OR_YEARS else unit
