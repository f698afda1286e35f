"""What Word counts by itself: the numbers of captions and of pages.

python-docx has no call for a field, so these are written as XML.
"""

import re

from docx.document import Document
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.text.paragraph import Paragraph

from navrel import wording
from navrel.language import translated

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_PAPERS_NUMBER = re.compile(r"((?:Fig\.|Table|Рис\.|Таблиця)\s\d+\w?)\. (.*)", re.DOTALL)


def xml_safe(text: str) -> str:
    """Return the text without the characters that XML forbids."""
    return _NOT_XML.sub("", text)


def readable(text: str) -> str:
    """Return a sentence for the document, with its powers of ten written out."""
    return wording.with_powers(xml_safe(text))


def _add_mark(paragraph: Paragraph, kind: str) -> None:
    paragraph.add_run().element.append(OxmlElement("w:fldChar", {qn("w:fldCharType"): kind}))


def add_field(paragraph: Paragraph, instruction: str, shown: str) -> None:
    """Add a field, which reads `shown` until Word works it out again."""
    _add_mark(paragraph, "begin")
    code = OxmlElement("w:instrText", {qn("xml:space"): "preserve"})
    code.text = f" {instruction} "
    paragraph.add_run().element.append(code)
    _add_mark(paragraph, "separate")
    paragraph.add_run(shown)
    _add_mark(paragraph, "end")


def add_caption(document: Document, kind: str, number: int, text: str) -> Paragraph:
    """Add a caption that Word numbers, lists and refers to. `kind` is Figure or Table."""
    if numbered := _PAPERS_NUMBER.fullmatch(text):  # two numbers in front would confuse
        source = translated("(In the paper: {item}.)", item=numbered[1])
        text = f"{numbered[2]} {source}"
    word = translated("Figure") if kind == "Figure" else translated("Table")
    paragraph = document.add_paragraph(f"{word}\xa0", "Caption")
    add_field(paragraph, rf"SEQ {kind} \* ARABIC", str(number))
    paragraph.add_run(f". {readable(text)}")
    return paragraph
