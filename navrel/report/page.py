"""One executed notebook as the blocks of a page, with the files that they link."""

import base64
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import PureWindowsPath
from typing import Any, NamedTuple

from markupsafe import Markup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from navrel.outputs.options import FORMATS
from navrel.outputs.plain import cell_text
from navrel.parameters.notebook import read_notebook
from navrel.report import prose
from navrel.report.collection import Stored
from navrel.report.privacy import public_copies

_PICTURES = {"image/png": "png", "image/jpeg": "jpg", "image/svg+xml": "svg"}
_TERMINAL_CODE = re.compile(r"\x1b(\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(\x07|\x1b\\)|[ -/]*[0-~])")
# HTML that would run or fetch something. The pages' security policy stops whatever this misses.
_LIVE = re.compile(
    r"<(script|iframe|frame|link|object|embed|meta|base)\b"
    r"|<[^>]*\b(src|srcset|poster|background)\s*=(?!\s*[\"']?data:)"
    r"|<(style[^>]*>[^<]*|[^>]*)(@import|url\((?!\s*[\"']?(data:|#)))",
    re.IGNORECASE,
)
_LEFT_OUT = "An interactive or online output is left out here. Open the notebook to see it."


class Link(NamedTuple):
    file: str
    text: str


class Setting(NamedTuple):
    """A parameter, and its value in this run."""

    name: str
    value: str
    meaning: str
    changed: bool


@dataclass
class Block:
    """A part of a page: prose, output, text, code, solution, figure or parameters."""

    kind: str
    content: str = ""
    name: str = ""
    path: str = ""
    links: list[Link] = field(default_factory=list)
    inner: list["Block"] = field(default_factory=list)


def _whole(text: str | list[str]) -> str:
    return text if isinstance(text, str) else "".join(text)  # a picture has a million letters


def _terminal_text(text: str) -> str:
    """Return what a terminal would leave on the screen, without its colours."""
    lines = _TERMINAL_CODE.sub("", text).split("\n")
    return "\n".join(line.rstrip("\r").rpartition("\r")[2] for line in lines)


@cache
def _highlighter() -> tuple[PythonLexer, "HtmlFormatter[str]"]:
    return PythonLexer(), HtmlFormatter()  # making these takes longer than colouring a cell


@lru_cache(maxsize=1024)
def highlighted(source: str) -> Markup:
    return Markup(highlight(source, *_highlighter()))


class Page:
    """A study's page. Everything on it comes from copies without the user's paths."""

    def __init__(self, study: Stored) -> None:
        self.study, stored = study, study.record()
        self.files = public_copies(study.folder, study.files, stored["parameters"])
        self.record = stored | json.loads(self.files["run.json"])
        self._notebook = read_notebook(study.folder / f"{study.name}.ipynb")
        self.title = self._notebook.title
        self.headings: list[prose.Heading] = []
        self.previews: dict[str, str] = {}
        self.blocks: list[Block] = []
        self._titled = False
        for cell in json.loads(self.files[f"{study.name}.ipynb"])["cells"]:
            for block in self._cell(cell):
                if self.blocks and block.kind == self.blocks[-1].kind == "code":
                    self.blocks[-1].content += block.content  # one fold for a run of cells
                else:
                    self.blocks.append(block)

    @property
    def cover(self) -> str:
        """The picture that stands for the study, if it has any."""
        return self.previews.get(self.record["cover"]) or next(iter(self.previews.values()), "")

    def documents(self) -> list[Link]:
        name = self.study.name
        return self._present(
            Link("brief.pdf", "One-page brief (PDF)"),
            Link(f"{name}.docx", "Word file"),
            Link(f"{name}.xlsx", "Workbook"),
            Link(f"{name}.ipynb", "Notebook"),
        )

    def settings(self) -> Iterator[Setting]:
        for name, declared in self._notebook.parameters.items():
            value = self.record["parameters"].get(name, declared.default)
            if declared.table is not None and value:
                text = PureWindowsPath(value).name
            else:
                text = "none" if value is None else f"{cell_text(value)} {declared.unit}"
            yield Setting(name, text, declared.meaning, value != declared.default)

    def _present(self, *links: Link) -> list[Link]:
        return [link for link in links if link.file in self.study.files]

    def _cell(self, cell: dict[str, Any]) -> Iterator[Block]:
        source, tags = "".join(cell["source"]), cell["metadata"].get("tags", [])
        if cell["cell_type"] == "markdown":
            if not self._titled:  # the title heads the page, above the answer
                source, count = re.subn(r"^# +.+", "", source, count=1, flags=re.MULTILINE)
                self._titled = bool(count)
            yield Block("prose", prose.render(source, self.headings))
        elif cell["cell_type"] == "code" and source.strip():
            code = highlighted(source)
            outputs = [block for output in cell["outputs"] for block in self._output(output)]
            if "solution" in tags:
                yield Block("solution", code, inner=outputs)
                return
            if "parameters" in tags:
                yield Block("parameters")
            elif "injected-parameters" not in tags:
                yield Block("code", code)
            yield from outputs

    def _figure(self, mime: str, data: dict[str, str], name: str) -> Block:
        picture = data[mime].encode() if "svg" in mime else base64.b64decode(data[mime])
        path = f"{name}.png"
        if self.files.get(path) != picture:
            path = f"previews/{name or len(self.files)}.{_PICTURES[mime]}"
            self.files[path] = picture
        if name:
            self.previews[name] = path
        links = [Link(f"{name}.{suffix}", suffix.upper()) for suffix in FORMATS]
        links = self._present(*links, Link(f"{name}.data.csv", "Values (CSV)"))
        return Block("figure", data.get("text/plain", ""), name, path, links)

    def _output(self, output: dict[str, Any]) -> Iterator[Block]:
        bundle = output.get("data", {})
        data = {mime: _whole(value) for mime, value in bundle.items() if "json" not in mime}
        marks = output.get("metadata", {}).get("navrel", {})
        html = data.get("text/html", "")
        if "caption" in marks:  # it is shown with its figure
            return
        if mime := next((mime for mime in _PICTURES if mime in data), None):
            yield self._figure(mime, data, marks.get("figure", ""))
        elif html and not _LIVE.search(html):
            table = marks.get("table", "")
            links = self._present(Link(f"{table}.csv", "CSV"), Link(f"{table}.tex", "LaTeX"))
            yield Block("output", Markup(_TERMINAL_CODE.sub("", html)), links=links)
        elif text := data.get("text/markdown") or data.get("text/latex"):
            yield Block("prose", prose.render(text, self.headings))
        elif html or any(mime.startswith("application/") for mime in bundle):
            if not (self.blocks and self.blocks[-1].kind == "aside"):
                yield Block("aside", _LEFT_OUT)
        elif output["output_type"] == "error":
            yield Block("text", _terminal_text(f"{output['ename']}: {output['evalue']}"))
        else:
            text = data.get("text/plain") or "".join(output.get("text", ""))
            yield Block("text", _terminal_text(text))
