"""A paper's page: its parts in its own order, each with our version and its verdicts."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import quote

from navrel.ledger.guides import Part, guide
from navrel.ledger.published import Finding, findings, papers
from navrel.report import prose
from navrel.report.page import Link, Page
from navrel.report.side_by_side import Grid, LedgerRow, Pair, arrange

_REST = "Other checks"
_OWN_VALUE = re.compile(r" \([-+.e\d]+\)(?=\.)")  # as in "Made from rounded intermediates (1.72)."


class Note(NamedTuple):
    """What the ledger says of some values in a laid-out table."""

    verdict: str
    quantities: list[str]
    text: str


@dataclass
class Entry:
    """A part of the paper. It has no `links` if its study has not been run with its values."""

    part: Part
    rows: list[LedgerRow] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    picture: str = ""
    grid: Grid | None = None
    listed: list[Pair] = field(default_factory=list)

    @property
    def anchor(self) -> str:
        return re.sub(r"\W+", "-", self.part.item.lower())

    @property
    def found(self) -> list[Finding]:
        names = {row["finding"] for row in self.rows} - {""}
        return findings(names) if names else []

    def notes(self) -> list[Note]:
        """Return each note on the values in the grid once."""
        listed = [row for each in self.listed for row in each.rows]
        alike: dict[tuple[str, str], list[str]] = {}
        for row in self.rows:
            if row["note"] and row not in listed:
                text = _OWN_VALUE.sub("", row["note"], count=1)
                alike.setdefault((row["verdict"], text), []).append(row["quantity"])
        return [Note(verdict, quantities, text) for (verdict, text), quantities in alike.items()]


def _first_equation(part: Part, page: Page) -> str:
    """Return the first equation in the chapter that bears one of this part's numbers, or ""."""
    if part.item.startswith("Eq"):
        for number in prose.equation_numbers(part.item):
            if number in page.outline.equations:
                return page.outline.equations[number]
    return ""


def _links(part: Part, page: Page) -> list[Link]:
    folder = f"../{quote(page.study.name)}"
    chapter = f"{folder}/index.html"
    links = []
    if equation := _first_equation(part, page):
        links.append(Link(f"{chapter}#{equation}", "Our equation"))
        if not part.output:
            return links
    if place := page.place_of(part.output):
        links.append(Link(f"{chapter}#{quote(place)}", "Our version"))
    elif file := page.study.first_file(part.output, ["csv"]):
        links.append(Link(f"{folder}/{quote(file)}", "Our version (CSV)"))
    else:
        links.append(Link(chapter, "The chapter"))
    if cell := page.cell_of(part.output):
        links.append(Link(f"{chapter}#{cell}", "The cell that makes it"))
    return links


class PaperPage:
    """A paper against `chapters`, which holds the run of each study that was checked with it."""

    def __init__(self, key: str, chapters: dict[str, Page]) -> None:
        self.key = key
        self.paper = papers()[key]
        self.chapters = chapters
        self.entries = [self._entry(part) for part in guide(key)]
        shown = [row for entry in self.entries for row in entry.rows]
        self.ledger = [row for page in chapters.values() for row in page.study.ledger]
        if rest := [row for row in self.ledger if row not in shown]:
            part = Part(_REST, "Values that belong to none of the parts above.", "", "", [])
            self.entries.append(Entry(part, rest, listed=arrange(None, rest)[1]))

    def _entry(self, part: Part) -> Entry:
        page = self.chapters.get(part.study)
        if page is None:
            return Entry(part)
        rows = [row for row in page.study.ledger if row["item"] in part.checks]
        entry = Entry(part, rows, _links(part, page))
        entry.grid, entry.listed = arrange(part.layout, rows)
        if part.item.startswith("Fig") and part.output in page.previews:
            entry.picture = quote(f"../{page.study.name}/{page.previews[part.output]}")
        return entry


def paper_pages(pages: list[Page]) -> list[PaperPage]:
    """Return a page for each paper that some run here was checked against."""
    by_paper: dict[str, dict[str, Page]] = {}
    for page in pages:  # a study's own folder comes before its named runs, and is preferred
        if page.study.ledger:
            chapters = by_paper.setdefault(page.study.ledger[0]["paper"], {})
            chapters.setdefault(page.record["study"], page)
    return [PaperPage(key, by_paper[key]) for key in papers() if key in by_paper]
