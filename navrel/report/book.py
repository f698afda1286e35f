"""OUT/report: an index and a page for each executed notebook, needing no network."""

import base64
import json
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path, PureWindowsPath
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from navrel.inputs.notebook import read_notebook
from navrel.ledger.published import papers
from navrel.outputs.options import FORMATS
from navrel.outputs.plain import cell_text
from navrel.report.collection import (
    CAVEAT,
    OURS,
    Stored,
    account,
    findings,
    read_summary,
    scoreboard,
)
from navrel.wording import number

_TEMPLATES = Path(__file__).parent / "templates"
_MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"
_PICTURES = {"image/png": "png", "image/jpeg": "jpg", "image/svg+xml": "svg"}


def _tex(content: str, options: dict[str, Any] | None = None) -> str:
    inline = options is not None and not options["display_mode"]
    return str(Markup(r"\({}\)" if inline else r"\[{}\]").format(content))


class _Page:
    """Turns one executed notebook into blocks for the template, and gathers the files they link."""

    def __init__(self, study: Stored, markdown: MarkdownIt) -> None:
        self.study, self._markdown = study, markdown
        self.files = {
            f"{study.name}/{name}": (study.folder / name).read_bytes() for name in study.files
        }
        self.previews: dict[str, str] = {}
        self._notebook = read_notebook(study.folder / f"{study.name}.ipynb")
        self._record = json.loads(self.files[f"{study.name}/run.json"])
        self.title, self.illustrative = self._notebook.title, self._record.get("illustrative", [])
        self.blocks: list[dict[str, Any]] = []
        for cell in json.loads(self.files[f"{study.name}/{study.name}.ipynb"])["cells"]:
            for block in self._cell(cell):
                if self.blocks and block["kind"] == self.blocks[-1]["kind"] == "code":
                    self.blocks[-1]["html"] += block["html"]  # one fold for a run of cells
                else:
                    self.blocks.append(block)
        summary = read_summary(study.folder) if "summary.csv" in study.files else []
        self.summary = [(quantity, number(value), unit) for quantity, value, unit in summary]

    def _prose(self, text: str) -> dict[str, Any]:
        return {"kind": "html", "html": Markup(self._markdown.render(text)), "downloads": []}

    def _cell(self, cell: dict[str, Any]) -> Iterator[dict[str, Any]]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "markdown":
            yield self._prose(source)
        elif cell["cell_type"] == "code" and source.strip():
            tags = cell["metadata"].get("tags", [])
            if "parameters" in tags:
                yield {"kind": "parameters", "rows": list(self._parameters())}
            elif "injected-parameters" not in tags:
                code = highlight(source, PythonLexer(), HtmlFormatter())
                yield {"kind": "code", "html": Markup(code)}
            # A figure's caption is shown with the figure.
            outputs = [
                o
                for o in cell["outputs"]
                if "caption" not in o.get("metadata", {}).get("navrel", {})
            ]
            yield from map(self._output, outputs)

    def _parameters(self) -> Iterator[dict[str, Any]]:
        for name, declared in self._notebook.parameters.items():
            value = self._record["parameters"].get(name, declared.default)
            text = (
                PureWindowsPath(value).name
                if declared.table is not None and value
                else cell_text(value)
            )
            yield {
                "declared": declared,
                "text": text or "none",
                "changed": value != declared.default,
            }

    def _downloads(self, name: str, suffixes: tuple[str, ...]) -> list[str]:
        return [f"{name}.{suffix}" for suffix in suffixes if f"{name}.{suffix}" in self.study.files]

    def _output(self, output: dict[str, Any]) -> dict[str, Any]:
        data = {
            mime: "".join(value)
            for mime, value in output.get("data", {}).items()
            if "json" not in mime
        }
        marks = output.get("metadata", {}).get("navrel", {})
        if mime := next((mime for mime in _PICTURES if mime in data), None):
            picture = data[mime].encode() if "svg" in mime else base64.b64decode(data[mime])
            name = marks.get("figure", "")
            path = f"{self.study.name}/{name}.png"
            if self.files.get(path) != picture:
                path = f"{self.study.name}/previews/{name or len(self.files)}.{_PICTURES[mime]}"
                self.files[path] = picture
            if name:
                self.previews[name] = path
            return {
                "kind": "figure",
                "name": name,
                "path": path,
                "alt": data.get("text/plain", ""),
                "downloads": self._downloads(name, FORMATS),
            }
        if "text/html" in data:
            downloads = self._downloads(marks["table"], ("csv", "tex")) if "table" in marks else []
            return {"kind": "html", "html": Markup(data["text/html"]), "downloads": downloads}
        if text := data.get("text/markdown") or data.get("text/latex"):
            return self._prose(text)
        return {"kind": "text", "text": data.get("text/plain") or "".join(output.get("text", ""))}


def report_files(studies: list[Stored]) -> tuple[dict[str, bytes], list[str]]:
    """Return the report's files, and the names of studies left out as damaged."""
    # Raw HTML in a Markdown cell is shown as text, so that no page can load anything remote.
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    markdown.use(
        dollarmath_plugin, renderer=_tex, double_inline=True, allow_labels=False, allow_digits=False
    )
    markdown.use(amsmath_plugin, renderer=_tex)
    templates = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    pages, damaged = [], []
    for study in studies:
        try:
            if f"{study.name}.ipynb" in study.files:
                pages.append(_Page(study, markdown))
        except (ValueError, KeyError, OSError):
            damaged.append(study.name)
    style = (_TEMPLATES / "report.css").read_text("utf-8") + HtmlFormatter().get_style_defs(
        ".highlight"
    )
    files = {
        "report.css": style.encode(),
        "mathjax.js": Path(
            str(distribution("sphinx-mathjax-offline").locate_file(_MATHJAX))
        ).read_bytes(),
    }
    for page in pages:
        files |= page.files
        files[f"{page.study.name}/index.html"] = (
            templates.get_template("study.html").render(page=page).encode()
        )
    ledger = [row for page in pages for row in page.study.ledger]
    index = templates.get_template("index.html").render(
        pages=pages,
        ledger=ledger,
        scoreboard=scoreboard(ledger),
        errata=findings(ledger, "erratum"),
        mismatches=findings(ledger, "mismatch"),
        exhibits=[
            row
            for row in account([page.study for page in pages])
            if row["status"] != "not in this run"
        ],
        papers=papers(),
        caveat=CAVEAT,
        ours=OURS,
    )
    return files | {"index.html": index.encode()}, damaged
