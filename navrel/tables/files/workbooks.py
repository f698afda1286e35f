"""The sheets of .xlsx, .ods and .xls workbooks, as a person sees them."""

import datetime as dt
import io
import re
import zipfile
from functools import partial
from typing import Any

from navrel.errors import InputError
from navrel.tables.files.markup import Looks, Merge, format_unit, ods_looks, xlsx_looks
from navrel.tables.files.sheets import (
    MAX_CELLS,
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    SLACK,
    Sheet,
    Unsaved,
    most_lines,
    too_many_rows,
)

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def workbook_sheets(data: bytes, source: str, max_rows: int) -> list[Sheet]:
    """Return a workbook's worksheets, hidden ones too."""
    old = data.startswith(_OLE)
    try:
        return _xls(data, source) if old else _zipped(data, source, max_rows)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage fails in a dozen ways, a Rust panic among them
        form = ".xls" if old else ".ods" if b"opendocument" in data[:200] else ".xlsx"
        cause = "it may be damaged" + " or have a password" * old
        raise InputError(
            f"{source} is not a readable {form} workbook ({type(error).__name__}): {cause}; open "
            "it and save it as .xlsx or CSV"
        ) from None


def _refuse_oversized(archive: zipfile.ZipFile, source: str, max_rows: int) -> None:
    """Count bytes and filled rows, which is far quicker than parsing them."""
    if (size := sum(entry.file_size for entry in archive.infolist())) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{source} unpacks to {size / 1e6:.0f} MB; the limit is "
            f"{MAX_UNPACKED_BYTES / 1e6:.0f} MB"
        )
    names = archive.namelist()
    counts = [
        _filled_rows(archive, name, b"</row>", b"</(?:v>(?<!<v></v>)|is>)")
        for name in names
        if name.startswith("xl/worksheets/")
    ]
    filled = counts or [
        _filled_rows(archive, name, b"</table:table-row>", b"value-type")
        for name in names
        if name == "content.xml"
    ]
    if max(filled, default=0) > MAX_ROWS + SLACK:
        raise too_many_rows(source, MAX_ROWS)
    # A long sheet may be another table's, unless there is no other sheet to read.
    if max(counts, default=0) > most_lines(max_rows) and sum(count > 1 for count in counts) == 1:
        raise too_many_rows(source, max_rows)


def _filled_rows(archive: zipfile.ZipFile, name: str, end: bytes, value: bytes) -> int:
    holds_value = re.compile(value).search
    with archive.open(name) as stream:
        blocks = iter(partial(stream.read, 2**22), b"")
        return sum(bool(holds_value(row)) for block in blocks for row in block.split(end)[:-1])


def _zipped(data: bytes, source: str, max_rows: int) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _refuse_oversized(archive, source, max_rows)
        names = archive.namelist()
        for part, form in (
            ("xl/workbook.bin", "an .xlsb workbook"),
            ("word/document.xml", "a Word file"),
        ):
            if part in names:
                raise InputError(f"{source} is {form}: save the table as .xlsx or CSV")
        looks = ods_looks(archive) if "content.xml" in names else xlsx_looks(archive)
    # Calamine lays a sheet out in full, so one far cell could exhaust the memory.
    if sum(each.height * each.width for each in looks.values()) > MAX_CELLS:
        raise InputError(
            f"{source} spans more than {MAX_CELLS:,} cells, the limit; look for a stray cell far "
            "below or beside the table"
        )
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        _sheet(
            source,
            sheet.name,
            sheet.visible != SheetVisibleEnum.Visible,
            book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False),
            looks[sheet.name],
        )
        for sheet in book.sheets_metadata
        if sheet.name in looks
    ]


def _xls(data: bytes, source: str) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    codes = [getattr(book.format_map.get(xf.format_key), "format_str", "") for xf in book.xf_list]
    units = [format_unit(code or "") for code in codes]

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            if cell.value < 1 or re.search(r"\[[hms]", codes[cell.xf_index] or "", re.IGNORECASE):
                return dt.timedelta(seconds=round(cell.value * 86_400))
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_NUMBER and units[cell.xf_index]:
            return _with_unit(cell.value, units[cell.xf_index])
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    sheets = []
    for sheet in book.sheets():
        looks = Looks(
            hidden_rows={row for row, info in sheet.rowinfo_map.items() if info.hidden},
            hidden_columns={column for column, info in sheet.colinfo_map.items() if info.hidden},
            merges=[Merge(a, c, b - 1, d - 1) for a, b, c, d in sheet.merged_cells],
        )
        rows = [list(map(value, row)) for row in sheet.get_rows()]
        sheets.append(_sheet(source, sheet.name, bool(sheet.visibility), rows, looks))
    return sheets


def _with_unit(value: float, unit: str) -> str:
    """Write a number so that its point cannot be taken for a mark of thousands."""
    text = repr(float(value)).removesuffix(".0")
    return f"{text}{'0' * bool(re.fullmatch(r'[0-9]+[.][0-9]{3}', text))} {unit}"


def _sheet(source: str, name: str, hidden: bool, rows: list[list[Any]], looks: Looks) -> Sheet:
    """Put back what the values alone do not show, and carry merged cells down."""
    sheet = Sheet(
        f"{source}, sheet {name!r}",
        enumerate(rows, 1),
        name=name,
        hidden=hidden,
        hidden_rows={row + 1 for row in looks.hidden_rows},
        hidden_columns=looks.hidden_columns,
    )

    def reach(row: int, column: int) -> list[Any]:
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        return rows[row]

    for (row, column), text in looks.errors.items():
        reach(row, column)[column] = text
    for (row, column), text in looks.formulas.items():
        if reach(row, column)[column] == "":
            rows[row][column] = Unsaved(f"={text}")
    for (row, column), unit in looks.units.items():
        if type(number := reach(row, column)[column]) in (int, float):
            rows[row][column] = _with_unit(number, unit)
    filled = [row.count("") < len(row) for row in rows] if looks.merges else []
    for top, left, bottom, right in looks.merges:
        if top >= len(rows) or left >= len(rows[top]) or rows[top][left] == "":
            continue
        # A row with nothing of its own is only the lower half of the row above.
        for row in filter(filled.__getitem__, range(top, min(bottom + 1, len(rows)))):
            cells = reach(row, left)
            covered = len(cells[left : right + 1])  # some programs keep old values under a merge
            cells[left : right + 1] = [rows[top][left]] + [""] * (covered - 1)
            if right > left:
                sheet.spans.setdefault(row + 1, {})[left] = right
            if row > top:
                sheet.copied.setdefault(row + 1, set()).update(range(left, left + covered))
    return sheet
