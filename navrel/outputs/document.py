"""A study as a Word file: its conclusions, its figures and editable tables."""

import io
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from itertools import count

import docx
from docx.document import Document
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import qn
from docx.shared import Inches, Mm, Pt, RGBColor

from navrel.outputs.document_fields import add_caption, add_field, readable, xml_safe
from navrel.outputs.document_tables import add_table, add_table_style, letters_across
from navrel.outputs.figures import Picture
from navrel.outputs.tables import Table

_SHORT_SIDE, _LONG_SIDE = Mm(210), Mm(297)
_MARGIN = Mm(22)
_UPRIGHT_LETTERS = 100  # of table type, across an upright page
_WORD_2013_AND_LATER = "15"
_LONGEST_TITLE = 255  # python-docx refuses a longer property
# The template's thumbnail shows another document, and its second copy of the styles is large.
_UNWANTED_PARTS = ("/thumbnail", "/stylesWithEffects")

Sections = Mapping[str, Sequence[str]]  # sentences, by their heading


def _drop_unwanted_parts(document: Document) -> None:
    for links in (document.part.package.rels, document.part.rels):
        for key, link in list(links.items()):
            if link.reltype.endswith(_UNWANTED_PARTS):
                del links[key]


def _set_properties(document: Document, title: str) -> None:
    properties = document.core_properties
    properties.title = xml_safe(title)[:_LONGEST_TITLE]
    properties.author = ""
    properties.comments = ""
    properties.created = properties.modified = datetime(2000, 1, 1)  # or each run would differ


def _set_look(document: Document) -> None:
    page = document.sections[0]
    page.page_width = _SHORT_SIDE
    page.page_height = _LONG_SIDE
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = _MARGIN
    document.styles["Normal"].font.name = "Calibri"
    caption = document.styles["Caption"].font
    caption.bold = False
    caption.size = Pt(10)
    caption.color.rgb = RGBColor(0x22, 0x22, 0x22)
    add_table_style(document)
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    add_field(footer, "PAGE", "1")


def _leave_compatibility_mode(document: Document) -> None:
    """The template is Word 2010's, and python-docx has no call to change that."""
    (mode,) = document.settings.element.xpath('.//w:compatSetting[@w:name="compatibilityMode"]')
    mode.set(qn("w:val"), _WORD_2013_AND_LATER)


def _add_conclusions(
    document: Document, conclusions: Sequence[str], warnings: Sequence[str]
) -> None:
    if conclusions or warnings:
        document.add_heading("Conclusions", 1)
    for text in conclusions:
        document.add_paragraph(readable(text), "List Bullet")
    for text in warnings:
        paragraph = document.add_paragraph(style="List Bullet")
        paragraph.add_run("Warning: ").bold = True
        paragraph.add_run(readable(text))


def _add_sheet(document: Document, title: str, sections: Sections) -> None:
    document.add_heading(xml_safe(title), 1)
    for heading, sentences in sections.items():
        if sentences:
            document.add_heading(xml_safe(heading), 2)
        for text in sentences:
            document.add_paragraph(readable(text), "List Bullet")


def _add_picture(document: Document, picture: Picture, number: int) -> None:
    caption = xml_safe(picture.caption)
    paragraph = document.add_paragraph()
    paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
    paragraph.paragraph_format.keep_with_next = True
    run = paragraph.add_run()
    run.add_picture(io.BytesIO(picture.png), width=Inches(picture.inches))
    # python-docx has no call to set the text that a screen reader speaks.
    run.element.xpath(".//wp:docPr")[0].set("descr", caption)
    add_caption(document, "Figure", number, caption)


def _add_tables(document: Document, tables: Sequence[Table], numbers: Iterator[int]) -> None:
    for table in tables:
        add_table(document, table, next(numbers))


def _add_wide_tables(document: Document, tables: Sequence[Table], numbers: Iterator[int]) -> None:
    page = document.add_section()
    page.orientation = WD_ORIENT.LANDSCAPE
    page.page_width = _LONG_SIDE
    page.page_height = _SHORT_SIDE
    document.add_heading("Wide tables", 1)
    _add_tables(document, tables, numbers)


def _is_wide(table: Table) -> bool:
    return sum(letters_across(table)) > _UPRIGHT_LETTERS


def _saved(document: Document) -> bytes:
    """Return the file's bytes, without the clock times that a ZIP archive keeps."""
    dated = io.BytesIO()
    document.save(dated)
    undated = io.BytesIO()
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(undated, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()


def to_document(
    title: str,
    conclusions: Sequence[str],
    warnings: Sequence[str],
    pictures: Sequence[Picture],
    tables: Sequence[Table],
    *,
    source: str = "",
    parameters: Table | None = None,
    sheets: Mapping[str, Sections] | None = None,
) -> bytes:
    """Return a .docx file. Tables too wide for an upright page come last, on turned pages.

    `source` says what to cite. `sheets` are pages of text, such as the brief, by their titles.
    """
    summary = [table for table in tables if table.name == "summary"]
    others = [table.for_reading() for table in tables if table.name != "summary"]
    upright = [table for table in others if not _is_wide(table)]
    wide = [table for table in others if _is_wide(table)]

    document = docx.Document()
    _drop_unwanted_parts(document)
    _set_properties(document, title)
    _set_look(document)
    _leave_compatibility_mode(document)
    numbers = count(1)  # of the tables
    document.add_heading(xml_safe(title), 0)
    if source:
        document.add_paragraph(xml_safe(source))
    _add_conclusions(document, conclusions, warnings)
    _add_tables(document, summary, numbers)
    if parameters:
        add_table(document, parameters, next(numbers))
    for sheet_title, sections in (sheets or {}).items():
        _add_sheet(document, sheet_title, sections)
    if pictures:
        document.add_heading("Figures", 1)
        for number, picture in enumerate(pictures, 1):
            _add_picture(document, picture, number)
    if upright:
        document.add_heading("Tables", 1)
        _add_tables(document, upright, numbers)
    if wide:
        _add_wide_tables(document, wide, numbers)
    return _saved(document)
