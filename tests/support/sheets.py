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
    text: str
    value: object


@dataclass(frozen=True)
class Styled:
    value: object
    code: str


def _cells(page):
    for r, row in enumerate(page.rows):
        for c, cell in enumerate(row):
            if isinstance(cell, dt.date | dt.time):
                cell = Styled(cell, "hh:mm" if isinstance(cell, dt.time) else "dd/mm/yyyy hh:mm")
            if cell not in (None, ""):
                yield r, c, cell


def as_csv(page, delimiter=",", encoding="utf-8"):
    stream = io.StringIO()
    rows = ([getattr(cell, "value", cell) for cell in row] for row in page.rows)
    csv.writer(stream, delimiter=delimiter).writerows(rows)
    return stream.getvalue().encode(encoding)


def as_xlsx(*pages):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "strings_to_formulas": False}) as book:
        for page in pages:
            sheet = book.add_worksheet(page.name)
            for merge in page.merges:
                sheet.merge_range(*merge, "")
            for r, c, cell in _cells(page):
                if isinstance(cell, Formula):
                    sheet.write_formula(r, c, cell.text, None, cell.value)
                elif isinstance(cell, Styled):
                    sheet.write(r, c, cell.value, book.add_format({"num_format": cell.code}))
                else:
                    sheet.write(r, c, cell)
            for r in page.hidden_rows:
                sheet.set_row(r, None, None, {"hidden": True})
            for c in page.hidden_columns:
                sheet.set_column(c, c, None, None, {"hidden": True})
            sheet.hide() if page.hidden else sheet.activate()
    return stream.getvalue()


def as_xls(*pages):
    book, stream = xlwt.Workbook(), io.BytesIO()
    for page in pages:
        sheet = book.add_sheet(page.name, cell_overwrite_ok=True)
        sheet.visibility = int(page.hidden)
        for top, left, bottom, right in page.merges:
            sheet.merge(top, bottom, left, right)
        for r, c, cell in _cells(page):
            style = [xlwt.easyxf(num_format_str=cell.code)] if isinstance(cell, Styled) else []
            sheet.write(r, c, getattr(cell, "value", cell), *style)
        for r in page.hidden_rows:
            sheet.row(r).hidden = True
        for c in page.hidden_columns:
            sheet.col(c).hidden = True
    book.save(stream)
    return stream.getvalue()


def _ods_cell(cell, page, r, c):
    tag, attributes = "table-cell", ""
    for top, left, bottom, right in page.merges:
        if (r, c) == (top, left):
            attributes = f' table:number-rows-spanned="{bottom - top + 1}"'
            attributes += f' table:number-columns-spanned="{right - left + 1}"'
        elif top <= r <= bottom and left <= c <= right:
            tag = "covered-table-cell"
    if isinstance(cell, Formula):
        attributes += f" table:formula={quoteattr('of:' + cell.text)}"
    value = getattr(cell, "value", cell)
    if value in (None, ""):
        return f"<table:{tag}{attributes}/>"
    shown = f"{value} {cell.code.split(chr(34))[1]}" if '"' in getattr(cell, "code", "") else value
    if isinstance(value, str):
        attributes += ' office:value-type="string"'
    elif isinstance(value, dt.date):
        attributes += f' office:value-type="date" office:date-value="{value.isoformat()}"'
    elif isinstance(value, dt.time):
        attributes += f' office:value-type="time" office:time-value="PT{value:%HH%MM%S}S"'
    else:
        attributes += f' office:value-type="float" office:value="{value}"'
    return f"<table:{tag}{attributes}><text:p>{escape(str(shown))}</text:p></table:{tag}>"


def as_ods(*pages):
    spaces = "".join(
        f' xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    xml = [
        f"<office:document-content{spaces}><office:automatic-styles>"
        '<style:style style:name="away" style:family="table">'
        '<style:table-properties table:display="false"/></style:style>'
        "</office:automatic-styles><office:body><office:spreadsheet>"
    ]
    collapsed = ' table:visibility="collapse"'
    for page in pages:
        style = ' table:style-name="away"' * page.hidden
        xml.append(f"<table:table table:name={quoteattr(page.name)}{style}>")
        width = max(map(len, page.rows))
        xml += [
            f"<table:table-column{collapsed * (c in page.hidden_columns)}/>" for c in range(width)
        ]
        for r, row in enumerate(page.rows):
            xml.append(f"<table:table-row{collapsed * (r in page.hidden_rows)}>")
            xml += [_ods_cell(cell, page, r, c) for c, cell in enumerate(row)]
            xml.append('<table:table-cell table:number-columns-repeated="1000"/></table:table-row>')
        xml.append('<table:table-row table:number-rows-repeated="1048000"><table:table-cell/>')
        xml.append("</table:table-row></table:table>")
    xml.append("</office:spreadsheet></office:body></office:document-content>")
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", "".join(xml))
    return stream.getvalue()


WORKBOOKS = [as_xlsx, as_xls, as_ods]
