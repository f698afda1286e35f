"""What the book's search looks through: a script, since a page on a disk may not read files."""

import html
import json
import re
from collections.abc import Iterator
from html.entities import html5
from typing import NamedTuple
from urllib.parse import quote

from navrel.ledger.published import findings
from navrel.report import prose
from navrel.report.page import Block, Page
from navrel.report.paper_page import PaperPage
from navrel.report.side_by_side import with_symbols
from navrel.report.sweep_page import SweepPage

_HEADING = re.compile(r"<h2 [^>]*>(.*?)</h2>", re.DOTALL)
_DISPLAYED = re.compile(r'<div class="math [^>]*>.*?</div>', re.DOTALL)
_INLINE = re.compile(r'<span class="math inline">\\\((.*?)\\\)</span>', re.DOTALL)
_WITHIN_A_LINE = re.compile(r"</?(?:span|em|strong|b|i|a|code|sub)\b[^>]*>")


class Passage(NamedTuple):
    """Some text, the address that shows it, and the page and heading that it stands under."""

    address: str
    page: str
    heading: str
    text: str


def _bare(formula: re.Match[str]) -> str:
    """Return TeX without its marks. HTML has the same names for the Greek letters."""
    signs = re.sub(r"\\([A-Za-z]+)", lambda name: html5.get(f"{name[1]};", " "), formula[1])
    return re.sub(r"[\\{}]", "", signs)


def _words(markup: str) -> str:
    """Return the text of some HTML, with inline mathematics as bare letters."""
    text = _DISPLAYED.sub(" ", markup)
    text = _INLINE.sub(_bare, text)
    text = re.sub(r"<[^>]*>", " ", _WITHIN_A_LINE.sub("", text))
    return " ".join(html.unescape(text).split())


def _markup(block: Block, page: Page) -> str:
    if block.kind == "parameters":
        return html.escape(" ".join(f"{each.name}: {each.meaning}." for each in page.settings()))
    if block.kind in ("prose", "output"):
        return str(block.content)
    return html.escape(block.content) if block.kind in ("figure", "text") else ""


def _chapter(page: Page) -> Iterator[Passage]:
    address = f"{quote(page.study.name)}/index.html"
    answer = [*page.record["conclusions"], *page.record["warnings"]]
    yield Passage(address, page.title, "", " ".join(answer))
    heading = ""
    for number, block in enumerate(page.blocks, 1):
        markup = _markup(block, page)
        if found := _HEADING.search(markup):
            heading = _words(found[1])
        if text := _words(markup):
            yield Passage(f"{address}#part-{number}", page.title, heading, text)
    for anchor, source in page.sources.items():
        yield Passage(f"{address}#{anchor}", page.title, "Code", " ".join(source.split()))


def _paper(page: PaperPage) -> Iterator[Passage]:
    address = f"papers/{page.key}.html"
    yield Passage(address, page.paper.name, "", page.paper.citation)
    for entry in page.entries:
        values = [f"{row['quantity']}: {row['printed']}. {row['note']}" for row in entry.rows]
        text = _words(" ".join([prose.inline(entry.part.about), *map(with_symbols, values)]))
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
