"""A text file as sheets: one for each delimiter that it may use."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from navrel.errors import InputError
from navrel.tables.files.sheets import (
    MAX_CELLS,
    MAX_FILLED_LINES,
    MAX_ROWS,
    Row,
    Sheet,
    too_many_cells,
    too_many_rows,
)
from navrel.tables.files.text import decode, decode_as_stated
from navrel.tables.rules import Rules

_DELIMITERS_BESIDE_COMMA = ";\t|"
_START_OF_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|head|meta)\b", re.IGNORECASE)
_FILLED_LINE = re.compile(r"\w[^\r\n]*")


def text_sheets(data: bytes, path: Path, rules: Rules) -> tuple[list[Sheet], list[str]]:
    """Return a text file split at each likely delimiter, and notes on how it was decoded."""
    source = path.name
    if not data.strip():
        raise InputError(f"{source} is empty")
    if data.startswith(b"%PDF"):
        raise InputError(f"{source} is a PDF file: export the table as .xlsx or CSV")
    if rules.encoding:
        text, notes = decode_as_stated(data, source, rules)
    else:
        text, notes = decode(data, Path(source))
    if _START_OF_MARKUP.match(text):
        raise InputError(
            f"{source} is a web page or XML inside: open it in a spreadsheet program, and save "
            "it as .xlsx or CSV"
        )
    if _is_too_long(text):
        raise too_many_rows(source, MAX_ROWS)
    delimiters = [","] + [mark for mark in _DELIMITERS_BESIDE_COMMA if mark in text]
    if rules.delimiter:
        delimiters = [rules.delimiter]
    sheets = []
    for mark in delimiters:
        rows = _within_cell_limit(_rows(text, mark, source), source)
        sheets.append(Sheet(source, rows, delimiter=mark))
    return sheets, notes


def _is_too_long(text: str) -> bool:
    lines_beyond_limit = islice(_FILLED_LINE.finditer(text), MAX_FILLED_LINES, None)
    return any(lines_beyond_limit)


def _within_cell_limit(rows: Iterator[Row], source: str) -> Iterator[Row]:
    """Yield the rows until the filled ones, times the widest of them, are too many cells."""
    height = 0
    width = 0
    for row in rows:
        if any(row.cells):
            height += 1
        if any(row.cells[width:]):
            width = max(place for place, cell in enumerate(row.cells, start=1) if cell)
        if height * width > MAX_CELLS:
            raise too_many_cells(source)
        yield row


def _rows(text: str, delimiter: str, source: str) -> Iterator[Row]:
    # Reading is strict, or an unclosed quote would swallow rows unseen. That would also refuse
    # spaces after a closing quote, which are harmless, so they are dropped first.
    quote_and_spaces = re.compile(rf'" +(?=[{re.escape(delimiter)}\r\n]|$)')
    lines = (quote_and_spaces.sub('"', line) for line in io.StringIO(text, newline=""))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            yield Row(number, cells)
            number += 1
    except csv.Error as error:
        raise InputError(
            f"{source}, row {number}: a quotation mark is misplaced or not closed ({error})"
        ) from None
