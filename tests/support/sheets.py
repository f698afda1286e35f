"""Write rows of cells as the files that spreadsheet programs save."""

import csv
import datetime as dt
import io
import zipfile
from dataclasses import dataclass, field
from xml.sax.saxutils import escape, quoteattr

import xlsxwriter
import xlwt


@dataclass
class Page:
    """A sheet. Rows and columns count from 0; a merge is (top, left, bottom, right)."""

    rows: list
    name: str = "List"
    merges: list = field(default_factory=list)
    hidden_rows: tuple = ()
    hidden_columns: tuple = ()
    hidden: bool = False


@dataclass(frozen=True)
class Formula:
    """A formula with its saved value."""

    text: str
    value: object


@dataclass(frozen=True)
class Styled:
    """A value with a number format, such as `0 "days"`, and perhaps struck out."""

    value: object
    code: str = "General"
    struck: bool = False


def _value(cell):
    return cell.value if isinstance(cell, Formula | Styled) else cell


def _with_date_format(cell):
    if isinstance(cell, dt.time):
        return Styled(cell, "hh:mm")
    if isinstance(cell, dt.date):
        return Styled(cell, "dd/mm/yyyy hh:mm")
    return cell


def _filled_cells(page):
    for row, cells in enumerate(page.rows):
        for column, cell in enumerate(cells):
            if cell not in (None, ""):
                yield row, column, _with_date_format(cell)


def as_csv(page, delimiter=",", encoding="utf-8"):
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter)
    for cells in page.rows:
        writer.writerow([_value(cell) for cell in cells])
    return stream.getvalue().encode(encoding)


def _add_xlsx_sheet(book, page):
    sheet = book.add_worksheet(page.name)
    for merge in page.merges:
        sheet.merge_range(*merge, "")
    for row, column, cell in _filled_cells(page):
        if isinstance(cell, Formula):
            sheet.write_formula(row, column, cell.text, value=cell.value)
        elif isinstance(cell, Styled):
            style = book.add_format({"num_format": cell.code, "font_strikeout": cell.struck})
            sheet.write(row, column, cell.value, style)
        else:
            sheet.write(row, column, cell)
    for row in page.hidden_rows:
        sheet.set_row(row, options={"hidden": True})
    for column in page.hidden_columns:
        sheet.set_column(column, column, options={"hidden": True})
    if page.hidden:
        sheet.hide()
    else:
        sheet.activate()  # since the active sheet cannot be hidden


def as_xlsx(*pages):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "strings_to_formulas": False}) as book:
        for page in pages:
            _add_xlsx_sheet(book, page)
    return stream.getvalue()


def _add_xls_sheet(book, page):
    sheet = book.add_sheet(page.name, cell_overwrite_ok=True)
    sheet.visibility = int(page.hidden)
    for top, left, bottom, right in page.merges:
        sheet.merge(top, bottom, left, right)
    for row, column, cell in _filled_cells(page):
        if isinstance(cell, Styled):
            font = f"font: struck_out {cell.struck}"
            sheet.write(row, column, cell.value, xlwt.easyxf(font, num_format_str=cell.code))
        else:
            sheet.write(row, column, _value(cell))
    for row in page.hidden_rows:
        sheet.row(row).hidden = True
    for column in page.hidden_columns:
        sheet.col(column).hidden = True


def as_xls(*pages):
    book = xlwt.Workbook()
    for page in pages:
        _add_xls_sheet(book, page)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _ods_value_attributes(value):
    if isinstance(value, str):
        return ' office:value-type="string"'
    if isinstance(value, dt.date):
        return f' office:value-type="date" office:date-value="{value.isoformat()}"'
    if isinstance(value, dt.time):
        return f' office:value-type="time" office:time-value="PT{value:%HH%MM%S}S"'
    return f' office:value-type="float" office:value="{value}"'


def _ods_shown_text(cell):
    if isinstance(cell, Styled) and '"' in cell.code:
        unit = cell.code.split('"')[1]
        return f"{cell.value} {unit}"
    return str(_value(cell))


def _ods_cell(cell, page, row, column):
    tag = "table:table-cell"
    attributes = ""
    for top, left, bottom, right in page.merges:
        if (row, column) == (top, left):
            attributes = f' table:number-rows-spanned="{bottom - top + 1}"'
            attributes += f' table:number-columns-spanned="{right - left + 1}"'
        elif top <= row <= bottom and left <= column <= right:
            tag = "table:covered-table-cell"
    if isinstance(cell, Styled) and cell.struck:
        attributes += ' table:style-name="struck"'
    if isinstance(cell, Formula):
        attributes += f" table:formula={quoteattr('of:' + cell.text)}"
    if _value(cell) in (None, ""):
        return f"<{tag}{attributes}/>"
    attributes += _ods_value_attributes(_value(cell))
    return f"<{tag}{attributes}><text:p>{escape(_ods_shown_text(cell))}</text:p></{tag}>"


def _ods_visibility(hidden):
    return ' table:visibility="collapse"' if hidden else ""


def _ods_table(page):
    """Return a sheet, padded with empty rows and cells as LibreOffice pads it."""
    style = ' table:style-name="away"' if page.hidden else ""
    xml = [f"<table:table table:name={quoteattr(page.name)}{style}>"]
    for column in range(max(len(cells) for cells in page.rows)):
        xml.append(f"<table:table-column{_ods_visibility(column in page.hidden_columns)}/>")
    for row, cells in enumerate(page.rows):
        xml.append(f"<table:table-row{_ods_visibility(row in page.hidden_rows)}>")
        xml += [_ods_cell(cell, page, row, column) for column, cell in enumerate(cells)]
        xml.append('<table:table-cell table:number-columns-repeated="1000"/></table:table-row>')
    xml.append('<table:table-row table:number-rows-repeated="1048000"><table:table-cell/>')
    xml.append("</table:table-row></table:table>")
    return "".join(xml)


def as_ods(*pages):
    namespaces = "".join(
        f' xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    tables = "".join(_ods_table(page) for page in pages)
    content = (
        f"<office:document-content{namespaces}><office:automatic-styles>"
        '<style:style style:name="away" style:family="table">'
        '<style:table-properties table:display="false"/></style:style>'
        '<style:style style:name="struck" style:family="table-cell">'
        '<style:text-properties style:text-line-through-style="solid"/></style:style>'
        "</office:automatic-styles>"
        f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
        "</office:document-content>"
    )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", content)
    return stream.getvalue()


WORKBOOKS = [as_xlsx, as_xls, as_ods]
