"""The sheets of an .xls workbook, the format of Excel before 2007."""

import datetime as dt
import io
import re
from typing import Any

import xlrd

from navrel.tables.files.looks import Looks, Merge, Place, as_seen
from navrel.tables.files.sheets import Sheet

_ELAPSED_TIME_FORMAT = re.compile(r"\[[hms]", re.IGNORECASE)  # such as [h]:mm
_SECONDS_IN_DAY = 86_400


def xls_sheets(data: bytes, source: str) -> list[Sheet]:
    """Return the worksheets, hidden ones too."""
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    codes = [_format_code(book, style) for style in book.xf_list]
    struck_fonts = {number for number, font in enumerate(book.font_list) if font.struck_out}
    struck = [style.font_index in struck_fonts for style in book.xf_list]
    sheets = []
    for sheet in book.sheets():
        rows = [
            [_value(cell, codes, book.datemode) for cell in cells] for cells in sheet.get_rows()
        ]
        looks = _looks(sheet)
        _add_styles(looks, sheet, codes, struck)
        sheets.append(as_seen(source, sheet.name, bool(sheet.visibility), rows, looks))
    return sheets


def _format_code(book: xlrd.Book, style: xlrd.formatting.XF) -> str:
    number_format = book.format_map.get(style.format_key)
    if number_format is None:
        return ""
    return number_format.format_str or ""


def _value(cell: xlrd.sheet.Cell, format_codes: list[str], date_mode: int) -> Any:
    match cell.ctype:
        case xlrd.XL_CELL_DATE:
            if cell.value < 1 or _ELAPSED_TIME_FORMAT.search(format_codes[cell.xf_index]):
                return dt.timedelta(seconds=round(cell.value * _SECONDS_IN_DAY))
            return xlrd.xldate_as_datetime(cell.value, date_mode)
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
    return cell.value


def _add_styles(
    looks: Looks, sheet: xlrd.sheet.Sheet, format_codes: list[str], struck: list[bool]
) -> None:
    for row, cells in enumerate(sheet.get_rows()):
        for column, cell in enumerate(cells):
            if cell.value == "":
                continue
            if struck[cell.xf_index]:
                looks.struck.add(Place(row, column))
            if cell.ctype == xlrd.XL_CELL_NUMBER:
                looks.formats[Place(row, column)] = format_codes[cell.xf_index]


def _looks(sheet: xlrd.sheet.Sheet) -> Looks:
    return Looks(
        hidden_rows={row for row, info in sheet.rowinfo_map.items() if info.hidden},
        hidden_columns={column for column, info in sheet.colinfo_map.items() if info.hidden},
        merges=[
            Merge(top, left, row_below - 1, column_after - 1)
            for top, row_below, left, column_after in sheet.merged_cells
        ],
    )
