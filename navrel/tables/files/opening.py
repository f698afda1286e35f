"""The files stage: a file as sheets of raw cells."""

from pathlib import Path
from typing import NamedTuple

from navrel.errors import InputError
from navrel.tables.files.delimited import text_sheets
from navrel.tables.files.sheets import Sheet
from navrel.tables.files.text import read_bytes
from navrel.tables.files.workbooks import is_workbook, workbook_sheets
from navrel.tables.rules import Rules


class TableFile(NamedTuple):
    """A file's name, each way to read it, and notes on how it was decoded."""

    name: str
    sheets: list[Sheet]
    notes: list[str]


def open_file(path: Path, max_rows: int, rules: Rules) -> TableFile:
    """Return a workbook's sheets, or a text file split at each likely delimiter."""
    data = read_bytes(path)
    if not is_workbook(data):
        sheets, notes = text_sheets(data, path, rules)
        return TableFile(path.name, sheets, notes)
    sheets = workbook_sheets(data, path.name, max_rows)
    if not sheets:
        raise InputError(f"{path.name} has no worksheet")
    return TableFile(path.name, sheets, [])
