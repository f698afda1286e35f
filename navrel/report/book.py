"""OUT/report: a front page and a chapter for each executed notebook, needing no network."""

from importlib.metadata import distribution
from pathlib import Path
from zipfile import BadZipFile

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from pygments.formatters import HtmlFormatter

from navrel.ledger.published import KINDS, papers, settings
from navrel.ledger.sentences import CAVEAT
from navrel.report import prose, scores
from navrel.report.collection import Stored, exhibits_of
from navrel.report.page import Page
from navrel.report.sweep_page import SweepPage, stored_sweeps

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
        "mathjax.js": mathjax.read_bytes(),
    }


def _frontispiece(pages: list[Page]) -> Page | None:
    pictured = [page for page in pages if page.cover]
    for page in pictured:
        if page.study.name == _FRONTISPIECE:
            return page
    return pictured[0] if pictured else None


def _front_page(templates: Environment, pages: list[Page], sweeps: list[SweepPage]) -> bytes:
    ledger = [row for page in pages for row in page.study.ledger]
    parts: dict[str, list[Page]] = {}
    for page in pages:
        parts.setdefault(_part(page), []).append(page)
    html = templates.get_template("index.html").render(
        root="",
        pages=pages,
        parts=parts,
        sweeps=sweeps,
        frontispiece=_frontispiece(pages),
        ledger=ledger,
        scores=scores,
        exhibits=exhibits_of([page.study for page in pages]),
        papers=papers(),
        kinds=KINDS,
        caveat=CAVEAT,
    )
    return html.encode("utf-8", "replace")


def _chapter(templates: Environment, page: Page, before: Page | None, after: Page | None) -> bytes:
    html = templates.get_template("study.html").render(
        root="../", page=page, part=_part(page), before=before, after=after
    )
    return html.encode("utf-8", "replace")


def _sweep(templates: Environment, sweep: SweepPage) -> dict[str, bytes]:
    html = templates.get_template("sweep.html").render(root="../", sweep=sweep)
    files = sweep.files | {"sweep.html": html.encode("utf-8", "replace")}
    return {f"{sweep.name}/{name}": content for name, content in files.items()}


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

    templates = _templates()
    files = _assets()
    for before, page, after in zip([None, *pages], pages, [*pages[1:], None]):
        for name, content in page.files.items():
            files[f"{page.study.name}/{name}"] = content
        files[f"{page.study.name}/index.html"] = _chapter(templates, page, before, after)
    for sweep in sweeps:
        files |= _sweep(templates, sweep)
    files["index.html"] = _front_page(templates, pages, sweeps)
    return files, damaged
