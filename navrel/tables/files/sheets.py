"""A file as rows of raw cells, and text files read so."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from navrel.errors import InputError
from navrel.tables.files.text import decode

MAX_ROWS = 200_000
MAX_COLUMNS = 200
MAX_CELLS = 10_000_000
MAX_UNPACKED_BYTES = 200_000_000
SLACK = 100  # rows of title and header above the data
_ERROR = re.compile(
    r"#(N/A|Н/Д|N/D!?|(NAME|ИМЯ|NAZWA)\?|[A-ZА-Я]{3,6}(/0)?!|##+)"
    r"|Err:\d{3}"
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
    of a cell that is merged across; `copied` gives the columns that a row shares with one above.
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


def is_fault(cell: object) -> bool:
    """Return whether a cell shows a spreadsheet's failure in place of a value."""
    return isinstance(cell, Unsaved) or (isinstance(cell, str) and bool(_ERROR.fullmatch(cell)))


def most_lines(max_rows: int) -> int:
    """Return how many filled lines a table may take, with its titles, sections and totals."""
    return 2 * max_rows + SLACK


def too_many_rows(source: object, limit: int) -> InputError:
    return InputError(f"{source} has more than {limit:,} rows, the limit for this table")


def text_sheets(data: bytes, path: Path) -> tuple[list[Sheet], list[str]]:
    """Return a text file split at each likely delimiter, and notes on how it was decoded."""
    if not data.strip():
        raise InputError(f"{path.name} is empty")
    if data.startswith(b"%PDF"):
        raise InputError(f"{path.name} is a PDF file: export the table as .xlsx or CSV")
    text, notes = decode(data, Path(path.name))
    if re.match(r"\s*<(\?xml|!doctype|html|table|head|meta)\b", text, re.IGNORECASE):
        raise InputError(
            f"{path.name} is a web page or XML inside: open it in a spreadsheet program, and save "
            "it as .xlsx or CSV"
        )
    lines = max(text.count("\n"), text.count("\r"))
    if lines > MAX_ROWS + SLACK and len(re.findall(r"(\w)[^\r\n]*", text)) > MAX_ROWS + SLACK:
        raise too_many_rows(path.name, MAX_ROWS)
    marks = [mark for mark in ",;\t|" if mark == "," or mark in text]
    return [Sheet(path.name, _split(text, mark, path.name), mark) for mark in marks], notes


def _split(text: str, delimiter: str, source: str) -> Iterator[tuple[int, list[Any]]]:
    lines: Iterator[str] = io.StringIO(text, newline="")
    # Spaces after a closing quote are harmless; an unclosed quote would swallow rows unseen.
    if '" ' in text:
        lines = map(partial(re.compile(rf'" +(?=[{re.escape(delimiter)}\r\n]|$)').sub, '"'), lines)
    number = 0
    try:
        for number, cells in enumerate(
            csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True), 1
        ):
            yield number, cells
    except csv.Error as error:
        raise InputError(
            f"{source}, row {number + 1}: a quotation mark is misplaced or not closed ({error})"
        ) from None
