"""A file as sheets of raw cells."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from navrel.errors import InputError
from navrel.tables.units import Formatted, is_unit, parse
from navrel.tables.values import Spoilt, quoted
from navrel.tables.words import words

MAX_BYTES = 50_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 200
_MAX_UNPACKED = 200_000_000
_MAX_CELLS = 10_000_000
_UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]
_CODE_PAGES = ["cp1250", "cp1251", "cp1252"]
_SAMPLE = 10_000  # characters that show the delimiter
_END = "\x04"
_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

# openpyxl is slow, so it looks only at a workbook whose XML has one of these.
_LOOKS = re.compile(rb'hidden="(1|true)"|<(\w+:)?(strike|f)[ />]|t="e"|numFmtId="(9|10|[5-8])"')
_WORDS_IN_FORMAT = re.compile(
    rb'formatCode="[^"]*(&quot;|\\[^-/ .:,]|\[\$[^-]|[^\x00-\x7f]|[$%]|,")'
)
_ODS_TEXT = re.compile(rb'(?:<number:text>|value-type="float"[^>]*><text:p>[-\d.,]+)([^<]+)')
_FORMAT_TEXT = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([^\W\dEe]|[$€£¥₴₽₹])'
)


@dataclass
class Sheet:
    """Cells by row, from A1; an empty one is None. Rows and columns are numbered from 1 and 0."""

    name: str
    rows: list[list[Any]]
    delimiter: str = ""
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck_cells: set[tuple[int, int]] = field(default_factory=set)


class File(NamedTuple):
    """A file's sheets, and what it has that they cannot show: "units" in formats, or "merges"."""

    sheets: list[Sheet]
    code_page: str = ""
    unseen: tuple[str, ...] = ()


def read_bytes(path: Path) -> bytes:
    """Return a file's content, or say why not."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder, not a file")
        if (size := path.stat().st_size) > MAX_BYTES:
            raise InputError(
                f"{path} is {size / 1e6:.0f} MB; the limit is {MAX_BYTES / 1e6:.0f} MB"
            )
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None


def _encoding_of(data: bytes) -> str:
    import chardet  # here, since most commands read no text of a user's

    found = chardet.detect(data, max_bytes=MAX_BYTES, include_encodings=_UNICODE + _CODE_PAGES)
    return found["encoding"] or "utf-8"


def decode(data: bytes, source: object, encoding: str = "") -> str:
    """Return a file's text. `source` names it in a refusal."""
    with suppress(UnicodeError):
        text = data.decode(encoding or _encoding_of(data)).lstrip("\ufeff").rstrip("\0\x1a")
        if "\0" not in text:
            return text
    cause = f"is not text in {encoding or 'a known encoding'}"
    raise InputError(f"{source} {cause}: save it as CSV UTF-8 or .xlsx")


def _too_large(source: str) -> InputError:
    return InputError(
        f"{source} spans more than {_MAX_CELLS:,} cells or {MAX_COLUMNS} columns, the limits; "
        "delete what is not needed"
    )


def _delimiter_of(text: str) -> str:
    """Return the sign that divides most lines alike. In a lone column of numbers there is none."""
    lines = re.sub(r'"[^"]*"', "x", text[:_SAMPLE]).splitlines()

    def lines_divided_alike(sign: str) -> int:
        divided = [line for line in lines if sign in line]
        widths = Counter(line.count(sign) for line in divided)
        return max(widths.values()) if any(map(str.isalpha, "".join(divided))) else 0

    return max("\t;|,", key=lines_divided_alike)


def _text_file(data: bytes, source: str, encoding: str, delimiter: str) -> File:
    encoding = encoding or _encoding_of(data)
    text = decode(data, source, encoding)
    if text.lstrip().startswith("<"):
        raise InputError(f"{source} is a web page or XML: open it, and save it as .xlsx")
    delimiter = delimiter or _delimiter_of(text)
    rows: list[list[Any]] = []
    lines = io.StringIO(f"{text}\n{_END}", newline="")  # an open quotation would swallow the end
    with suppress(csv.Error):
        for cells in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            rows.append([cell.strip() or None for cell in cells])
    if not rows or rows.pop() != [_END]:
        raise InputError(f"{source}, row {len(rows) + 1}: a quotation mark is not closed")
    if len(rows) * max(map(len, rows), default=0) > _MAX_CELLS:
        raise _too_large(source)
    code_page = encoding if re.search("125[012]", encoding) and not text.isascii() else ""
    return File([Sheet("", rows, delimiter)], code_page)


def _as_formatted(value: Any, code: str) -> Any:
    """Return a number with the unit that its format shows, as 0" days" does."""
    if isinstance(value, bool) or not isinstance(value, int | float) or code == "General":
        return value
    code = code.split(";")[0].replace("General", "0")
    beside = "".join("".join(parts) for parts in _FORMAT_TEXT.findall(code)).strip()
    digits = _FORMAT_TEXT.sub("", code).strip()
    if "%" in digits:
        return Formatted(100 * value, "%")
    scale = 1000 ** (len(digits) - len(digits.rstrip(",")))  # each such comma divides what is shown
    if is_unit(beside):
        return Formatted(value / scale, beside)
    return Formatted(value / scale, str(scale)) if scale > 1 else value


def _as_seen(value: Any, cell: Any, saved: Any, is_calculated: bool) -> Any:
    """Return an .xlsx cell as its user sees it. `saved` has the value of a formula."""
    if saved.data_type == "e":
        return Spoilt(f"holds the error {saved.value}")
    is_empty = saved.value is None and saved.data_type == "n"
    if cell.data_type == "f" and (is_empty or (saved.value == 0 and not is_calculated)):
        cause = "is a formula with no saved value; open the workbook, and save it again"
        return Spoilt(f"{quoted(cell.value)} {cause}")
    return _as_formatted(value, cell.number_format)


def _add_looks(sheets: list[Sheet], data: bytes, xml: bytes) -> None:
    """Add what only openpyxl shows of an .xlsx file."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # of parts that it would drop in saving
        values = formulas = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
        if re.search(rb"<(\w+:)?f[ />]", xml):
            formulas = openpyxl.load_workbook(io.BytesIO(data))
    is_calculated = not re.search(rb'fullCalcOnLoad="(1|true)"', xml)
    for sheet in sheets:
        page = formulas[sheet.name]
        sheet.hidden_rows = {row for row, look in page.row_dimensions.items() if look.hidden}
        for look in page.column_dimensions.values():
            sheet.hidden_columns |= set(range(look.min - 1, look.max) if look.hidden else ())
        for number, row in enumerate(sheet.rows, 1):
            for place, value in enumerate(row):
                cell = page.cell(number, place + 1)
                saved = values[sheet.name].cell(number, place + 1)
                row[place] = _as_seen(value, cell, saved, is_calculated)
                if value is not None and cell.font.strike:
                    sheet.struck_cells.add((number, place))


def _unpacked(data: bytes, source: str) -> bytes:
    """Return the XML of an .xlsx or .ods file."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > _MAX_UNPACKED:
            raise InputError(f"{source} unpacks to over {_MAX_UNPACKED / 1e6:.0f} MB, the limit")
        return b"".join(archive.read(name) for name in archive.namelist() if name.endswith(".xml"))


def _unseen(data: bytes, xml: bytes) -> tuple[str, ...]:
    """Return what an .xls or .ods file has, somewhere, that calamine does not show."""
    if xml:
        shown = [each.decode() for each in _ODS_TEXT.findall(xml)]
    else:
        import xlrd

        book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
        codes = " ".join(each.format_str or "" for each in book.format_map.values())
        shown = re.findall(r'"([^"]*)"', codes)
    units = [parse(words(text), kind) for text in shown for kind in ("time", "rate")]
    found = {
        "units": any(unit and unit.size != 1 for unit in units),
        "merges": re.search(rb'number-rows-spanned="(?!1")', xml),
    }
    return tuple(name for name, is_there in found.items() if is_there)


def _fill_merges(sheet: Sheet, ranges: list[Any]) -> None:
    """Let a merged cell count for each of its rows and columns."""
    for (top, left), (bottom, right) in ranges:
        for row in sheet.rows[top : bottom + 1]:
            if left < len(row):
                row[left : right + 1] = [sheet.rows[top][left]] * len(row[left : right + 1])


def _workbook(data: bytes, source: str) -> File:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    xml = _unpacked(data, source) if data.startswith(_ZIP) else b""
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets, merges = [], []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        page = book.get_sheet_by_name(about.name)
        last_row, last_column = page.end or (0, 0)
        if last_row * last_column > _MAX_CELLS:
            raise _too_large(source)
        rows = [
            [(cell.strip() or None) if isinstance(cell, str) else cell for cell in cells]
            for cells in page.to_python(skip_empty_area=False)
        ]
        sheets.append(Sheet(about.name, rows, is_hidden=about.visible != SheetVisibleEnum.Visible))
        merges.append(page.merged_cell_ranges or [])
    is_xlsx = b"spreadsheetml" in xml
    if is_xlsx and (_LOOKS.search(xml) or _WORDS_IN_FORMAT.search(xml)):
        _add_looks(sheets, data, xml)
    for sheet, ranges in zip(sheets, merges):
        _fill_merges(sheet, ranges)
    return File(sheets, unseen=() if is_xlsx else _unseen(data, xml))


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _XLS))


def open_file(data: bytes, source: str, encoding: str = "", delimiter: str = "") -> File:
    """Return a file's sheets. Its content says what it is, whatever its name."""
    if not is_workbook(data):
        return _text_file(data, source, encoding, delimiter)
    try:
        return _workbook(data, source)
    except InputError:
        raise
    except Exception:  # each library has errors of its own for a damaged file
        raise InputError(
            f"{source} cannot be opened as a workbook. It may be damaged, or have a password: "
            "open it, and save it as .xlsx"
        ) from None
