"""CSV, TSV and .xlsx files as rows of raw cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from navrel.inputs.text import decode, read_bytes
from navrel.models.errors import InputError

MAX_ROWS = 200_000
MAX_COLUMNS = 200
MAX_CELLS = 10_000_000
MAX_UNPACKED_BYTES = 200_000_000
_SLACK = 100  # rows of title and header above the data

Row = tuple[int, list[Any]]  # its number as a spreadsheet shows it, and its cells


@dataclass(frozen=True)
class Sheet:
    """One way to read a file: a workbook's sheet, or a text file split at one delimiter."""

    source: str
    rows: Iterator[Row]
    delimiter: str = ""


def too_many_rows(source: object, limit: int) -> InputError:
    return InputError(f"{source} has more than {limit:,} rows, the limit for this table")


def open_sheets(path: Path) -> tuple[list[Sheet], list[str]]:
    """Return the possible readings of a file, and notes on how it was decoded."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data, path), []
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{path} is an old .xls or a password-protected workbook: save it as .xlsx"
        )
    if not data.strip():
        raise InputError(f"{path} is empty")
    text, notes = decode(data, path)
    if sum(1 for _ in re.finditer(r"\w[^\r\n]*", text)) > MAX_ROWS + _SLACK:
        raise too_many_rows(path, MAX_ROWS)
    return [Sheet(str(path), _split(text, mark, path), mark) for mark in ",;\t|"], notes


def _split(text: str, delimiter: str, path: Path) -> Iterator[Row]:
    lines = (match[0] for match in re.finditer(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text))
    # Spaces after a closing quote are harmless; an unclosed quote would swallow rows unseen.
    trimmed = (
        re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|$)', '"', line) if '" ' in line else line
        for line in lines
    )
    number = 0
    try:
        for number, cells in enumerate(
            csv.reader(trimmed, delimiter=delimiter, skipinitialspace=True, strict=True), 1
        ):
            yield number, cells
    except csv.Error as error:
        raise InputError(
            f"{path}, row {number + 1}: a quotation mark is misplaced or not closed ({error})"
        ) from None


def _survey(data: bytes, path: Path) -> bool:
    """Refuse an oversized workbook before parsing it; return whether it holds formulas."""
    formulas = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if (size := sum(entry.file_size for entry in archive.infolist())) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{path} unpacks to {size / 1e6:.0f} MB; the limit is "
                f"{MAX_UNPACKED_BYTES / 1e6:.0f} MB"
            )
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                rows = 0
                with archive.open(name) as stream:
                    for block in iter(partial(stream.read, 2**22), b""):
                        rows += sum(
                            b"</v>" in row or b"</is>" in row for row in block.split(b"</row>")[:-1]
                        )
                        formulas |= b"</f>" in block
                if rows > MAX_ROWS + _SLACK:
                    raise too_many_rows(path, MAX_ROWS)
    return formulas


def _damaged(path: Path, error: Exception) -> InputError:
    if isinstance(error, InputError):
        return error
    return InputError(
        f"{path} is not a readable .xlsx workbook ({type(error).__name__}): save it again as .xlsx "
        "or CSV"
    )


def _workbook(data: bytes, path: Path) -> list[Sheet]:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            views = [True, False] if _survey(data, path) else [True]
            books = [
                load_workbook(io.BytesIO(data), read_only=True, data_only=view) for view in views
            ]
    except Exception as error:  # a damaged archive can fail in a dozen ways
        raise _damaged(path, error) from None
    return [
        Sheet(f"{path}, sheet {sheets[0].title!r}", _cells(sheets, path))
        for sheets in zip(*(book.worksheets for book in books))
    ]


def _cells(views: tuple[Any, ...], path: Path) -> Iterator[Row]:
    """Yield saved values. A formula saved without a value comes as its text, never as empty."""
    scanned = 0
    try:
        for view in views:
            view.reset_dimensions()  # some programs declare a wrong size
        for number, rows in enumerate(
            zip(*(view.iter_rows(values_only=True) for view in views)), 1
        ):
            scanned += len(rows[0])
            if scanned > MAX_CELLS:
                raise InputError(f"{path} spans more than {MAX_CELLS:,} cells, the limit")
            yield (
                number,
                [text if value is None else value for value, text in zip(rows[0], rows[-1])],
            )
    except Exception as error:
        raise _damaged(path, error) from None
