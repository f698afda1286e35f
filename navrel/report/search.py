"""What the book's search looks through: a script, since a page on a disk may not read files."""

import html
import json
import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import quote

from navrel.ledger.published import findings
from navrel.report import prose
from navrel.report.page import Block, Page
from navrel.report.paper_page import PaperPage
from navrel.report.sweep_page import SweepPage

_HEADING = re.compile(r'<h2 id="([^"]+)">(.*?)</h2>', re.DOTALL)
_DISPLAYED = re.compile(r'<div class="math[^>]*>.*?</div>', re.DOTALL)
_INLINE = re.compile(r'<span class="math inline">\\\((.*?)\\\)</span>', re.DOTALL)
_WITHIN_A_LINE = re.compile(r"</?(?:span|em|strong|b|i|a|code)\b[^>]*>")


class Passage(NamedTuple):
    """Some text, the address that shows it, and the page and heading that it stands under."""

    address: str
    page: str
    heading: str
    text: str


def _words(markup: str) -> str:
    """Return the text of some HTML, with inline mathematics as bare letters and names."""
    text = _DISPLAYED.sub(" ", markup)
    text = _INLINE.sub(lambda match: re.sub(r"[\\{}]", "", match[1]), text)
    text = re.sub(r"<[^>]*>", " ", _WITHIN_A_LINE.sub("", text))
    return " ".join(html.unescape(text).split())


def _markup(block: Block) -> str:
    if block.kind in ("prose", "output"):
        return str(block.content)
    return html.escape(block.content) if block.kind in ("figure", "text") else ""


def _chapter(page: Page) -> Iterator[Passage]:
    address = f"{quote(page.study.name)}/index.html"
    opening, *sections = _HEADING.split(" ".join(map(_markup, page.blocks)))
    answer = [*page.record["conclusions"], *page.record["warnings"]]
    settings = [f"{each.name}: {each.meaning}." for each in page.settings()]
    yield Passage(address, page.title, "", " ".join([*answer, _words(opening), *settings]))
    for anchor, heading, text in zip(sections[::3], sections[1::3], sections[2::3]):
        yield Passage(f"{address}#{anchor}", page.title, _words(heading), _words(text))
    for anchor, source in page.sources.items():
        yield Passage(f"{address}#{anchor}", page.title, "Code", " ".join(source.split()))


def _paper(page: PaperPage) -> Iterator[Passage]:
    address = f"papers/{page.key}.html"
    yield Passage(address, page.paper.name, "", page.paper.citation)
    for entry in page.entries:
        values = [f"{row['quantity']}: {row['printed']}. {row['note']}" for row in entry.rows]
        text = " ".join([_words(prose.inline(entry.part.about)), *values])
        yield Passage(f"{address}#{entry.anchor}", page.paper.name, entry.part.item, text)
    for finding in findings(row["finding"] for row in page.ledger):
        title = _words(prose.inline(finding.title))
        text = _words(prose.inline(finding.text))
        yield Passage(f"index.html#{finding.name}", page.paper.name, title, text)


def search_index(pages: list[Page], papers: list[PaperPage], sweeps: list[SweepPage]) -> bytes:
    """Return a script that holds every passage of the book."""
    passages = [passage for page in pages for passage in _chapter(page)]
    passages += [passage for paper in papers for passage in _paper(paper)]
    for sweep in sweeps:
        text = " ".join([*sweep.warnings(), _words(sweep.table())])
        passages.append(Passage(f"{quote(sweep.name)}/sweep.html", sweep.title, "Sweep", text))
    return f"const PASSAGES = {json.dumps(passages)};\n".encode()
