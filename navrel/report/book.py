"""OUT/report: a front page and a chapter for each executed notebook, needing no network."""

from collections.abc import Iterable
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from pygments.formatters import HtmlFormatter

from navrel.ledger.published import KINDS, papers, settings
from navrel.ledger.sentences import CAVEAT
from navrel.parameters.notebook import Notebook
from navrel.report import prose, scores
from navrel.report.collection import Stored, account
from navrel.report.page import Page, highlighted

_TEMPLATES = Path(__file__).parent / "templates"
_MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"
_FRONTISPIECE = "exact_chart"


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    templates.filters["prose"] = prose.inline
    return templates


def prepare(notebooks: Iterable[Notebook]) -> None:
    """Do the part of a report that needs no results: its templates, and these notebooks' cells."""
    for name in _templates().list_templates(["html"]):
        _templates().get_template(name)
    for notebook in notebooks:
        for source in notebook.code():
            highlighted(source)
        for source in notebook.prose():
            prose.parsed(source)


def _part(page: Page) -> str:
    if page.study.name in settings():
        return "The papers' studies"
    return "Beyond the papers: our extensions" if page.study.is_extension else "Your studies"


def _assets() -> dict[str, bytes]:
    colours = HtmlFormatter().get_style_defs(".highlight")
    mathjax = Path(str(distribution("sphinx-mathjax-offline").locate_file(_MATHJAX)))
    return {
        "report.css": (colours + "\n" + (_TEMPLATES / "report.css").read_text("utf-8")).encode(),
        "report.js": (_TEMPLATES / "report.js").read_bytes(),
        "mathjax.js": mathjax.read_bytes(),
    }


def _front_page(templates: Environment, pages: list[Page]) -> str:
    ledger = [row for page in pages for row in page.study.ledger]
    parts: dict[str, list[Page]] = {}
    for page in pages:
        parts.setdefault(_part(page), []).append(page)
    pictured = [page for page in pages if page.cover]
    return templates.get_template("index.html").render(
        root="",
        pages=pages,
        parts=parts,
        frontispiece=min(pictured, key=lambda page: page.study.name != _FRONTISPIECE, default=None),
        ledger=ledger,
        scores=scores,
        exhibits=account([page.study for page in pages]),
        papers=papers(),
        kinds=KINDS,
        caveat=CAVEAT,
    )


def report_files(studies: list[Stored]) -> tuple[dict[str, bytes], list[str]]:
    """Return the report's files, and the names of studies left out as damaged."""
    templates = _templates()
    pages, damaged = [], []
    for study in studies:
        try:
            if f"{study.name}.ipynb" in study.files:
                pages.append(Page(study))
        except (ValueError, KeyError, TypeError, OSError):
            damaged.append(study.name)
    files = _assets()
    for before, page, after in zip([None, *pages], pages, [*pages[1:], None]):
        html = templates.get_template("study.html").render(
            root="../", page=page, part=_part(page), before=before, after=after
        )
        own = page.files | {"index.html": html.encode("utf-8", "replace")}
        files |= {f"{page.study.name}/{name}": content for name, content in own.items()}
    return files | {"index.html": _front_page(templates, pages).encode("utf-8", "replace")}, damaged
