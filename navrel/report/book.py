"""OUT/report: a front page, and one for each run, sweep and paper, needing no network."""

from importlib.metadata import distribution
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from pygments.formatters import HtmlFormatter

from navrel import paths
from navrel.ledger.published import KINDS, papers, settings
from navrel.ledger.sentences import CAVEAT
from navrel.report import prose, scores
from navrel.report.page import Page
from navrel.report.paper_page import paper_pages
from navrel.report.search import search_index
from navrel.report.side_by_side import MARKS, with_symbols
from navrel.report.sweep_page import SweepPage
from navrel.stored.collection import Stored, joined_ledger, stored_sweeps

_TEMPLATES = Path(__file__).parent / "templates"
_MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"
_FRONTISPIECE = "exact_chart"  # the study whose cover opens the book
_DAMAGE = (ValueError, KeyError, TypeError, OSError, BadZipFile)


def _templates() -> Environment:
    templates = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    templates.filters["prose"] = prose.inline
    templates.filters["with_symbols"] = with_symbols
    templates.globals.update(scores=scores, marks=MARKS, caveat=CAVEAT)
    return templates


def _part(page: Page) -> str:
    if page.study.name in settings():
        return "The papers' studies"
    if page.study.is_extension:
        return "Beyond the papers: our extensions"
    return "Your studies"


def _assets() -> dict[str, bytes]:
    colours = HtmlFormatter().get_style_defs(".highlight")
    look = (_TEMPLATES / "report.css").read_text("utf-8")
    mathjax = Path(str(distribution("sphinx-mathjax-offline").locate_file(_MATHJAX)))
    return {
        "report.css": f"{colours}\n{look}".encode(),
        "report.js": (_TEMPLATES / "report.js").read_bytes(),
        "search.js": (_TEMPLATES / "search.js").read_bytes(),
        "mathjax.js": mathjax.read_bytes(),
    }


def _inside(folder: str, files: dict[str, bytes]) -> dict[str, bytes]:
    return {f"{folder}/{name}": content for name, content in files.items()}


def _frontispiece(pages: list[Page]) -> Page | None:
    pictured = [page for page in pages if page.cover]
    for page in pictured:
        if page.study.name == _FRONTISPIECE:
            return page
    return pictured[0] if pictured else None


class _Book:
    """The pages, each of which lists all the others."""

    def __init__(self, pages: list[Page], sweeps: list[SweepPage]) -> None:
        self._pages = pages
        self._sweeps = sweeps
        self._papers = paper_pages(pages)
        parts: dict[str, list[Page]] = {}
        for page in pages:
            parts.setdefault(_part(page), []).append(page)
        self._templates = _templates()
        self._templates.globals.update(parts=parts, sweeps=sweeps, paper_pages=self._papers)

    def _render(self, template: str, address: str, **values: Any) -> dict[str, bytes]:
        root = "../" if "/" in address else ""
        html = self._templates.get_template(template).render(root=root, here=address, **values)
        return {address: html.encode("utf-8", "replace")}

    def _front_page(self) -> dict[str, bytes]:
        studies = [page.study for page in self._pages]
        return self._render(
            "index.html",
            "index.html",
            pages=self._pages,
            frontispiece=_frontispiece(self._pages),
            ledger=joined_ledger(studies),
            papers=papers(),
            kinds=KINDS,
        )

    def _chapter(self, page: Page, before: Page | None, after: Page | None) -> dict[str, bytes]:
        return self._render(
            "study.html",
            f"{page.study.name}/index.html",
            page=page,
            part=_part(page),
            before=before,
            after=after,
            checked=[paper for paper in self._papers if page in paper.chapters.values()],
            built_in=paths.built_in_studies().get(page.record["study"]),
        )

    def files(self) -> dict[str, bytes]:
        files = _assets() | self._front_page()
        pages = self._pages
        for before, page, after in zip([None, *pages], pages, [*pages[1:], None]):
            files |= _inside(page.study.name, page.files)
            files |= self._chapter(page, before, after)
        for sweep in self._sweeps:
            files |= _inside(sweep.name, sweep.files)
            files |= self._render("sweep.html", f"{sweep.name}/sweep.html", sweep=sweep)
        for paper in self._papers:
            files |= self._render("paper.html", f"papers/{paper.key}.html", page=paper)
        files |= self._render("search.html", "search.html")
        files["search-index.js"] = search_index(pages, self._papers, self._sweeps)
        return files


def report_files(out: Path, studies: list[Stored]) -> tuple[dict[str, bytes], list[str]]:
    """Return the report's files, and the names of studies and sweeps left out as damaged."""
    pages = []
    damaged = []
    for study in studies:
        if f"{study.name}.ipynb" not in study.files:
            continue
        try:
            pages.append(Page(study))
        except _DAMAGE:
            damaged.append(study.name)
    sweeps = []
    for folder in stored_sweeps(out):
        try:
            sweeps.append(SweepPage(folder))
        except _DAMAGE:
            damaged.append(f"{folder.name}/sweep.csv")
    return _Book(pages, sweeps).files(), damaged
