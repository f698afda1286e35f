"""A study as a Word file: its conclusions, its figures and editable tables."""

import io
import re
import zipfile
from collections.abc import Sequence
from datetime import datetime
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Inches, Mm, Pt, RGBColor

from navrel.outputs.figures import Picture
from navrel.outputs.tables import Table

_MOST_ROWS = 200
_MARGIN_MM = 22
_UPRIGHT_LETTERS = 100  # of table type, across an upright page
_LEFT_OUT = "/thumbnail", "/stylesWithEffects"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _clean(text: str) -> str:
    return _NOT_XML.sub("", text)


def _blank(title: str) -> Any:
    document = docx.Document()
    # The template's thumbnail shows another document, and its second copy of the styles is large.
    for links in (document.part.package.rels, document.part.rels):
        for key in [key for key in links if links[key].reltype.endswith(_LEFT_OUT)]:
            del links[key]
    about = document.core_properties
    about.title, about.author, about.comments = _clean(title)[:255], "", ""
    about.created = about.modified = datetime(2000, 1, 1)  # or each run would differ
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(_MARGIN_MM)
    styles = document.styles
    styles["Normal"].font.name = "Calibri"
    caption = styles["Caption"].font
    caption.bold, caption.size, caption.color.rgb = False, Pt(10), RGBColor(0x22, 0x22, 0x22)
    cell = styles.add_style("Table Text", 1)
    cell.base_style, cell.font.size = styles["Normal"], Pt(8.5)
    cell.paragraph_format.space_before = cell.paragraph_format.space_after = Pt(1.5)
    cell.paragraph_format.line_spacing = 1
    return document


def _add_text(document: Any, text: str, style: str) -> Any:
    paragraph = document.add_paragraph(_clean(text))
    paragraph.paragraph_format.element.style = style  # by id: a name is looked up slowly each time
    return paragraph


def _add_picture(document: Any, picture: Picture) -> None:
    paragraph = document.add_paragraph()
    paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
    paragraph.paragraph_format.keep_with_next = True
    run = paragraph.add_run()
    run.add_picture(io.BytesIO(picture.png), width=Inches(picture.inches))
    run.element.xpath(".//wp:docPr")[0].set("descr", _clean(picture.caption))
    _add_text(document, picture.caption, "Caption")


def _letters(table: Table) -> list[int]:
    """Return the width that each column asks for: its longest word, and up to 28 letters."""
    cells = [table.headings(), *table.cells(_MOST_ROWS)]
    return [
        3
        + max(
            min(18, 1 + max(map(len, heading.split()), default=0)),  # bold runs wider
            min(28, max(map(len, column), default=0)),
        )
        for heading, *column in zip(*cells)
    ]


def _add_table(document: Any, table: Table) -> None:
    caption = table.caption + table.cut_notice(_MOST_ROWS)
    above = _add_text(document, caption, "Caption").paragraph_format
    above.keep_with_next, above.space_before, above.space_after = True, Pt(16), Pt(4)
    if not table.columns:
        return
    letters, page = _letters(table), document.sections[-1]
    room = page.page_width - page.left_margin - page.right_margin
    widths = [int(count * min(room / sum(letters), Pt(7))) for count in letters]
    grid = document.add_table(0, len(widths), "Table Grid")
    grid.autofit = False
    element = document.element.body.xpath("./w:tbl[last()]")[0]
    for column, width in zip(grid.columns, widths):
        column.width = width
    sides = ["right" if numeric else "left" for numeric in table.numeric()]
    rows = [table.headings(), *table.cells(_MOST_ROWS)]
    # Rows are written as XML, since python-docx takes a millisecond for each cell.
    for index, row in enumerate(rows):
        head = index == 0
        shade = '<w:shd w:val="clear" w:color="auto" w:fill="E8EEF4"/>' if head else ""
        bold = "<w:rPr><w:b/></w:rPr>" if head else ""
        keep = "<w:keepNext/>" if index < min(len(rows) - 1, 12) else ""
        cells = "".join(
            f'<w:tc><w:tcPr><w:tcW w:w="{width // 635}" w:type="dxa"/>{shade}</w:tcPr>'
            f'<w:p><w:pPr><w:pStyle w:val="TableText"/>{keep}<w:jc w:val="{side}"/></w:pPr>'
            f'<w:r>{bold}<w:t xml:space="preserve">{escape(_clean(text))}</w:t></w:r></w:p></w:tc>'
            for text, width, side in zip(row, widths, sides)
        )
        rules = "<w:cantSplit/>" + ("<w:tblHeader/>" if head else "")
        element.append(parse_xml(f"<w:tr {nsdecls('w')}><w:trPr>{rules}</w:trPr>{cells}</w:tr>"))


def _saved(document: Any) -> bytes:
    """Return the file's bytes, without the clock times that a ZIP archive keeps."""
    dated, undated, pictures = io.BytesIO(), io.BytesIO(), {}
    for part in document.part.package.image_parts:  # held back, or they would be compressed again
        pictures[part.partname.membername], part._blob = part.blob, b""
    document.save(dated)
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(undated, "w") as target:
        for name in source.namelist():
            method = zipfile.ZIP_STORED if name in pictures else zipfile.ZIP_DEFLATED
            target.writestr(zipfile.ZipInfo(name), pictures.get(name) or source.read(name), method)
    return undated.getvalue()


def to_document(
    title: str,
    conclusions: Sequence[str],
    warnings: Sequence[str],
    pictures: Sequence[Picture],
    tables: Sequence[Table],
) -> bytes:
    """Return a .docx file. Tables too wide for an upright page come last, on turned pages."""
    document = _blank(title)
    document.add_heading(_clean(title), 0)
    if conclusions or warnings:
        document.add_heading("Conclusions", 1)
    for text in conclusions:
        _add_text(document, text, "ListBullet")
    for text in warnings:
        paragraph = _add_text(document, "", "ListBullet")
        paragraph.add_run("Warning: ").bold = True
        paragraph.add_run(_clean(text))
    for table in tables:
        if table.name == "summary":
            _add_table(document, table)
    if pictures:
        document.add_heading("Figures", 1)
    for picture in pictures:
        _add_picture(document, picture)
    rest = [table for table in tables if table.name != "summary"]
    wide = [table for table in rest if sum(_letters(table)) > _UPRIGHT_LETTERS]
    if upright := [table for table in rest if table not in wide]:
        document.add_heading("Tables", 1)
    for table in upright:
        _add_table(document, table)
    if wide:
        page = document.add_section()
        page.orientation, page.page_width, page.page_height = WD_ORIENT.LANDSCAPE, Mm(297), Mm(210)
        document.add_heading("Wide tables", 1)
    for table in wide:
        _add_table(document, table)
    return _saved(document)
