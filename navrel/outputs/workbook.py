"""Result tables as the sheets of an Excel workbook."""

import io
import math
from collections.abc import Collection, Iterable
from datetime import datetime

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from navrel.outputs.plain import cell_text, is_missing
from navrel.outputs.tables import Table, is_number

_LONGEST_TITLE = 31  # Excel's limit
_NUMBERED_TITLE = 26  # which leaves room for a number
_CAPTION_ROW, _HEADING_ROW, _FIRST_ROW = 0, 2, 3
_NARROWEST, _WIDEST, _PADDING = 14, 60, 2  # of a column, in letters


def _sheet_title(name: str, taken: Collection[str]) -> str:
    """Return a title that is short enough, and is not among the lower-case titles `taken`."""
    title = name[:_LONGEST_TITLE]
    if title.lower() in taken:
        return f"{name[:_NUMBERED_TITLE]}_{len(taken)}"
    return title


def _column_width(table: Table, index: int) -> int:
    column = table.columns[index]
    texts = [row[index] for row in table.rows if isinstance(row[index], str)]
    longest = max((len(table.readable(text, column)) for text in texts), default=0)
    return min(_WIDEST, max(_NARROWEST, longest + _PADDING))


def _write_headings(sheet: Worksheet, table: Table, look: Format) -> None:
    sheet.freeze_panes(_FIRST_ROW, 0)
    for index, heading in enumerate(table.headings()):
        sheet.write_string(_HEADING_ROW, index, heading, look)
        sheet.set_column(index, index, _column_width(table, index))


def _write_rows(sheet: Worksheet, table: Table) -> None:
    """Write numbers as numbers, and all else as text: never as a formula."""
    for line, row in enumerate(table.rows, _FIRST_ROW):
        for index, value in enumerate(row):
            if is_number(value) and math.isfinite(value):
                sheet.write_number(line, index, float(cell_text(value)))
            elif not is_missing(value):
                sheet.write_string(line, index, table.readable(value, table.columns[index]))


def to_workbook(tables: Iterable[Table]) -> bytes:
    """Return an .xlsx file with a sheet for each table: caption, headings with units, values."""
    stream = io.BytesIO()
    book = Workbook(stream, {"in_memory": True})
    book.set_properties({"created": datetime(2000, 1, 1)})  # or each run would differ
    caption_look = book.add_format({"bold": True})
    heading_look = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"})
    taken: set[str] = set()
    for table in tables:
        title = _sheet_title(table.name, taken)
        taken.add(title.lower())
        sheet = book.add_worksheet(title)
        sheet.write_string(_CAPTION_ROW, 0, table.caption, caption_look)
        _write_headings(sheet, table, heading_look)
        _write_rows(sheet, table)
    book.close()
    return stream.getvalue()
