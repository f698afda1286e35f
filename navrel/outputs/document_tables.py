"""A result table in a Word file, where it can be edited.

Rows are written as XML, since python-docx has no call to shade a cell, to repeat the headings on
each page, or to keep a row on one page.
"""

from dataclasses import dataclass
from typing import Any
from xml.sax.saxutils import escape

from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Emu, Pt, Twips

from navrel.outputs.document_fields import add_caption, xml_safe
from navrel.outputs.tables import Table

_MOST_ROWS = 200
_ROWS_KEPT_TOGETHER = 12  # so that a page does not end with a stub of a table
_LONGEST_WORD, _LONGEST_CELL, _PADDING = 18, 28, 3  # letters that a column asks for
_WIDEST_LETTER = Pt(7)
_SHADE = '<w:shd w:val="clear" w:color="auto" w:fill="E8EEF4"/>'


@dataclass(frozen=True)
class _Column:
    width: Emu
    side: str


def add_table_style(document: Document) -> None:
    """Add the style of the cells' text, which a document needs once."""
    style = document.styles.add_style("Table Text", WD_STYLE_TYPE.PARAGRAPH)
    style.base_style = document.styles["Normal"]
    style.font.size = Pt(8.5)
    style.paragraph_format.space_before = Pt(1.5)
    style.paragraph_format.space_after = Pt(1.5)
    style.paragraph_format.line_spacing = 1


def letters_across(table: Table) -> list[int]:
    """Return the width that each column asks for: its longest cell, or word of its heading."""
    widths = []
    for heading, *cells in zip(table.headings(), *table.cells(_MOST_ROWS)):
        word = max(map(len, heading.split()), default=0) + 1  # bold runs wider
        cell = max(map(len, cells), default=0)
        widths.append(max(min(word, _LONGEST_WORD), min(cell, _LONGEST_CELL)) + _PADDING)
    return widths


def _columns(table: Table, room: int) -> list[_Column]:
    letters = letters_across(table)
    letter_width = min(room / sum(letters), _WIDEST_LETTER)
    return [
        _Column(Emu(int(count * letter_width)), side) for count, side in zip(letters, table.sides())
    ]


def _cell_xml(text: str, column: _Column, is_heading: bool, keep_with_next: bool) -> str:
    shade = _SHADE if is_heading else ""
    bold = "<w:rPr><w:b/></w:rPr>" if is_heading else ""
    keep = "<w:keepNext/>" if keep_with_next else ""
    twips = column.width // Twips(1)
    return (
        "<w:tc>"
        f'<w:tcPr><w:tcW w:w="{twips}" w:type="dxa"/>{shade}</w:tcPr>'
        "<w:p>"
        f'<w:pPr><w:pStyle w:val="TableText"/>{keep}<w:jc w:val="{column.side}"/></w:pPr>'
        f'<w:r>{bold}<w:t xml:space="preserve">{escape(xml_safe(text))}</w:t></w:r>'
        "</w:p>"
        "</w:tc>"
    )


def _row_xml(row: list[str], columns: list[_Column], is_heading: bool, keep_with_next: bool) -> str:
    repeat = "<w:tblHeader/>" if is_heading else ""
    cells = "".join(
        _cell_xml(text, column, is_heading, keep_with_next) for text, column in zip(row, columns)
    )
    return f"<w:tr {nsdecls('w')}><w:trPr><w:cantSplit/>{repeat}</w:trPr>{cells}</w:tr>"


def _add_caption(document: Document, table: Table, number: int) -> None:
    caption = table.caption + table.cut_notice(_MOST_ROWS)
    look = add_caption(document, "Table", number, caption).paragraph_format
    look.keep_with_next = True
    look.space_before = Pt(16)
    look.space_after = Pt(4)


def add_table(document: Document, table: Table, number: int) -> None:
    """Add the table under its caption, within the margins of the last page."""
    _add_caption(document, table, number)
    if not table.columns:
        return
    page: Any = document.sections[-1]  # its lengths are set, but are typed as optional
    columns = _columns(table, room=page.page_width - page.left_margin - page.right_margin)
    grid = document.add_table(0, len(columns), "Table Grid")
    grid.autofit = False
    for grid_column, column in zip(grid.columns, columns):
        grid_column.width = column.width

    element = document.element.body.xpath("./w:tbl[last()]")[0]
    rows = [table.headings(), *table.cells(_MOST_ROWS)]
    last_kept = min(len(rows) - 1, _ROWS_KEPT_TOGETHER)
    for index, row in enumerate(rows):
        xml = _row_xml(row, columns, is_heading=index == 0, keep_with_next=index < last_kept)
        element.append(parse_xml(xml))
