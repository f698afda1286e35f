"""The sheets of .xlsx, .ods and .xls workbooks, as a person sees them."""

import io
import re
from typing import NamedTuple
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from navrel.errors import InputError
from navrel.tables.files import ods
from navrel.tables.files.looks import Looks, as_seen
from navrel.tables.files.sheets import (
    MAX_CELLS,
    MAX_FILLED_LINES,
    MAX_ROWS,
    Sheet,
    most_lines,
    too_many_cells,
    too_many_rows,
)
from navrel.tables.files.xls import xls_sheets
from navrel.tables.files.xlsx import xlsx_looks

MAX_UNPACKED_BYTES = 200_000_000

_START_OF_ZIP = b"PK\x03\x04"
_START_OF_OLE = b"\xd0\xcf\x11\xe0"  # an .xls workbook, or a newer one with a password
_BYTES_WITH_MEDIA_TYPE = 200  # an .ods file names its type at its start
_BLOCK_BYTES = 2**22
_OTHER_ZIPPED_FILES = {"xl/workbook.bin": "an .xlsb workbook", "word/document.xml": "a Word file"}


class _RowMarkup(NamedTuple):
    """What ends a row in a format's XML, and what shows that the row holds a value."""

    end: bytes
    value: re.Pattern[bytes]


_XLSX_ROW = _RowMarkup(b"</row>", re.compile(b"</(?:v>(?<!<v></v>)|is>)"))  # but no empty <v>
_ODS_ROW = _RowMarkup(b"</table:table-row>", re.compile(b"value-type"))


def is_workbook(data: bytes) -> bool:
    """Return whether a file begins as a workbook does, whatever its name."""
    return data.startswith((_START_OF_ZIP, _START_OF_OLE))


def workbook_sheets(data: bytes, source: str, max_rows: int) -> list[Sheet]:
    """Return a workbook's worksheets, hidden ones too."""
    try:
        if data.startswith(_START_OF_OLE):
            return xls_sheets(data, source)
        return _zipped_sheets(data, source, max_rows)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage fails in a dozen ways, a Rust panic among them
        raise _unreadable(data, source, error) from None


def _unreadable(data: bytes, source: str, error: BaseException) -> InputError:
    cause = "it may be damaged"
    if data.startswith(_START_OF_OLE):
        form = ".xls"
        cause += " or have a password"
    elif b"opendocument" in data[:_BYTES_WITH_MEDIA_TYPE]:
        form = ".ods"
    else:
        form = ".xlsx"
    return InputError(
        f"{source} is not a readable {form} workbook ({type(error).__name__}): {cause}; open "
        "it and save it as .xlsx or CSV"
    )


def _zipped_sheets(data: bytes, source: str, max_rows: int) -> list[Sheet]:
    with ZipFile(io.BytesIO(data)) as archive:
        _refuse_too_many_bytes(archive, source)
        _refuse_too_many_rows(archive, source, max_rows)
        _refuse_other_formats(archive, source)
        is_ods = ods.CONTENT in archive.namelist()
        looks = ods.ods_looks(archive) if is_ods else xlsx_looks(archive)
    _refuse_too_many_cells(looks, source)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for sheet in book.sheets_metadata:
        if sheet.name in looks:  # and so is not a chart
            rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            hidden = sheet.visible != SheetVisibleEnum.Visible
            sheets.append(as_seen(source, sheet.name, hidden, rows, looks[sheet.name]))
    return sheets


def _refuse_too_many_bytes(archive: ZipFile, source: str) -> None:
    size = sum(part.file_size for part in archive.infolist())
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{source} unpacks to {size / 1e6:.0f} MB; the limit is "
            f"{MAX_UNPACKED_BYTES / 1e6:.0f} MB"
        )


def _refuse_too_many_rows(archive: ZipFile, source: str, max_rows: int) -> None:
    """Refuse a long workbook before it is parsed, since its cells could exhaust the memory."""
    parts = archive.namelist()
    worksheets = [part for part in parts if part.startswith("xl/worksheets/")]
    counts = [_count_filled_rows(archive, part, _XLSX_ROW) for part in worksheets]
    longest = max(counts, default=0)
    if ods.CONTENT in parts and not worksheets:
        longest = _count_filled_rows(archive, ods.CONTENT, _ODS_ROW)
    if longest > MAX_FILLED_LINES:
        raise too_many_rows(source, MAX_ROWS)
    # A long sheet may be another table's, unless there is no other sheet to read.
    sheets_with_data = sum(count > 1 for count in counts)
    if sheets_with_data == 1 and longest > most_lines(max_rows):
        raise too_many_rows(source, max_rows)


def _count_filled_rows(archive: ZipFile, part: str, markup: _RowMarkup) -> int:
    count = 0
    unfinished = b""
    with archive.open(part) as stream:
        while block := stream.read(_BLOCK_BYTES):
            # No real row is longer than a block, and the cut bounds the memory.
            *rows, unfinished = (unfinished[-_BLOCK_BYTES:] + block).split(markup.end)
            count += sum(1 for row in rows if markup.value.search(row))
    return count


def _refuse_other_formats(archive: ZipFile, source: str) -> None:
    for part, form in _OTHER_ZIPPED_FILES.items():
        if part in archive.namelist():
            raise InputError(f"{source} is {form}: save the table as .xlsx or CSV")


def _refuse_too_many_cells(looks: dict[str, Looks], source: str) -> None:
    """Calamine lays a sheet out in full, so one far cell could exhaust the memory."""
    if sum(sheet.height * sheet.width for sheet in looks.values()) > MAX_CELLS:
        raise too_many_cells(source)
