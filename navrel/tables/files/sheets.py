"""A file as rows of raw cells, and the limits of its size."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from navrel.errors import InputError

MAX_ROWS = 200_000
MAX_COLUMNS = 200
MAX_CELLS = 10_000_000
_ROWS_ABOVE_DATA = 100  # for titles and the header
MAX_FILLED_LINES = MAX_ROWS + _ROWS_ABOVE_DATA

# What spreadsheets show for an error, in English, Russian and Polish.
_ERROR = re.compile(
    r"""
      \# (?: N/A | Н/Д | N/D!? )
    | \# (?: NAME | ИМЯ | NAZWA ) \?
    | \# [A-ZА-Я]{3,6} (?:/0)? !  # such as #REF! and #DIV/0!
    | \#{3,}                      # a number too wide for its column
    | Err:\d{3}                   # LibreOffice
    """,
    re.VERBOSE,
)


class Row(NamedTuple):
    """A row's number as a spreadsheet shows it, and its cells."""

    number: int
    cells: list[Any]


class Unsaved(str):
    """The text of a formula whose value was not saved."""


@dataclass(frozen=True)
class Sheet:
    """One way to read a file: a workbook's sheet, or a text file split at one delimiter.

    Rows count from 1 and columns from 0. `spans` gives, by row and first column, the last column
    of a cell that is merged across; `copied` gives the columns that a row shares with one above,
    and `struck` those in which it is struck out. By column, `currencies` gives each row's currency
    and `scales` the divisor of what is shown, where number formats have them. `zero_formulas` are
    the columns with formulas, in a sheet all of whose formulas were saved as 0.
    """

    source: str
    rows: Iterator[tuple[int, list[Any]]]
    delimiter: str = ""
    name: str = ""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    spans: dict[int, dict[int, int]] = field(default_factory=dict)
    copied: dict[int, set[int]] = field(default_factory=dict)
    struck: dict[int, set[int]] = field(default_factory=dict)
    currencies: dict[int, dict[int, str]] = field(default_factory=dict)
    scales: dict[int, float] = field(default_factory=dict)
    zero_formulas: set[int] = field(default_factory=set)


def is_fault(cell: object) -> bool:
    """Return whether a cell shows a spreadsheet's failure in place of a value."""
    if isinstance(cell, Unsaved):
        return True
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell))


def most_lines(max_rows: int) -> int:
    """Return how many filled lines a table may take, with its titles, sections and totals."""
    return 2 * max_rows + _ROWS_ABOVE_DATA


def too_many_cells(source: object) -> InputError:
    """Return the refusal of a file that spreads too far."""
    return InputError(
        f"{source} spans more than {MAX_CELLS:,} cells, the limit; delete the columns that are not "
        "needed, and look for a stray cell far below or beside the table"
    )


def too_many_rows(source: object, limit: int) -> InputError:
    """Return the refusal of a table that is too long."""
    return InputError(f"{source} has more than {limit:,} rows, the limit for this table")
