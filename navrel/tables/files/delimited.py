"""A text file as sheets."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from navrel.errors import InputError
from navrel.tables.files.sheets import MAX_ROWS, SLACK, Sheet, too_many_rows
from navrel.tables.files.text import decode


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
