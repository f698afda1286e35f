"""One executed notebook as the blocks of a page, with the files that they link."""

import base64
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PureWindowsPath
from typing import Any, NamedTuple

from markupsafe import Markup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from navrel.outputs.options import FORMATS
from navrel.outputs.plain import cell_text
from navrel.parameters.notebook import read_notebook
from navrel.parameters.parameter import Parameter
from navrel.report import prose
from navrel.report.privacy import Privacy, given_paths
from navrel.stored.collection import Stored
from navrel.stored.files import read_record

_PICTURES = {"image/png": "png", "image/jpeg": "jpg", "image/svg+xml": "svg"}
_TERMINAL_CODE = re.compile(
    r"\x1b\[[0-?]*[ -/]*[@-~]"  # a colour, or a move of the cursor
    r"|\x1b\][^\x07\x1b]*(\x07|\x1b\\)"  # a title or a link
    r"|\x1b[ -/]*[0-~]"  # any other escape
)
# HTML that would run or fetch something. The pages' security policy stops whatever this misses.
_LIVE = re.compile(
    r"<(script|iframe|frame|link|object|embed|meta|base)\b"
    r"|<[^>]*\b(src|srcset|poster|background)\s*=(?!\s*[\"']?data:)"
    r"|<(style[^>]*>[^<]*|[^>]*)(@import|url\((?!\s*[\"']?(data:|#)))",
    re.IGNORECASE,
)
_LEFT_OUT = "An interactive or online output is left out here. Open the notebook to see it."


class Link(NamedTuple):
    """A file to download, and the words for it."""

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
    """A part of a page: prose, output, text, aside, code, solution, figure or parameters."""

    kind: str
    content: str = ""
    name: str = ""
    path: str = ""
    links: list[Link] = field(default_factory=list)
    inner: list["Block"] = field(default_factory=list)


def _joined(text: str | list[str]) -> str:
    """Return a notebook's text, which it may store as a list of lines."""
    return text if isinstance(text, str) else "".join(text)


def _terminal_text(text: str) -> str:
    """Return what a terminal would leave on the screen, without its colours."""
    lines = _TERMINAL_CODE.sub("", text).split("\n")
    # After a carriage return, as in a progress bar, the line is written over.
    return "\n".join(line.rstrip("\r").split("\r")[-1] for line in lines)


def _text_block(output: dict[str, Any], data: dict[str, str]) -> Block:
    if output["output_type"] == "error":
        text = f"{output['ename']}: {output['evalue']}"
    else:
        text = data.get("text/plain") or _joined(output.get("text", ""))
    return Block("text", _terminal_text(text))


def setting_text(declared: Parameter, value: Any) -> str:
    """Return a parameter's value with its unit, and a table by its name alone."""
    if value is None:
        return "none"
    if declared.table is not None and value:
        return PureWindowsPath(value).name  # which parts names at either slash
    return f"{cell_text(value)} {declared.unit}"


class Page:
    """A study's page. Everything on it comes from copies without the user's paths."""

    def __init__(self, study: Stored) -> None:
        self.study = study
        stored = vars(read_record(study.folder))
        self._given = stored["parameters"]
        self._notebook = read_notebook(study.folder / f"{study.name}.ipynb")
        self._privacy = privacy = self._privacy_of_run()
        self.files = {name: privacy.copy(study.folder / name) for name in study.files}
        self.record = privacy.data(stored)
        self.title = privacy.text(self._notebook.title)
        if self.record.get("study", study.name) != study.name:  # a run kept under a name
            self.title += f" ({study.name})"
        self.captions = privacy.data(study.figures)
        self.outline = prose.Outline()
        self.sources: dict[str, str] = {}  # of the cells that are shown, by their anchors
        self._makers: dict[str, str] = {}  # the cell of each figure or table, by its anchor
        self.previews: dict[str, str] = {}  # the path of each figure's picture, by its name
        self.blocks: list[Block] = []
        self._title_removed = False
        self._lexer = PythonLexer()
        self._formatter: HtmlFormatter[str] = HtmlFormatter()
        for cell in json.loads(self.files[f"{study.name}.ipynb"])["cells"]:
            for block in self._cell_blocks(cell):
                self._add(block)

    def _privacy_of_run(self) -> Privacy:
        ran_in = json.loads(self._notebook.content)["metadata"].get("navrel", {}).get("folder", "")
        files = given_paths(self._notebook, self._given)
        return Privacy(files, [self.study.folder.resolve().parent, ran_in])

    def _ends_with(self, kind: str) -> bool:
        return bool(self.blocks) and self.blocks[-1].kind == kind

    def _add(self, block: Block) -> None:
        if block.kind == "code" and self._ends_with("code"):
            self.blocks[-1].content += block.content  # one fold for a run of cells
        else:
            self.blocks.append(block)

    @property
    def listed_title(self) -> str:
        """The title, with the run's own name if it has one, to tell it from the study's others."""
        if self.study.name == self.record["study"]:
            return self.title
        return f"{self.title} ({self.study.name})"

    @property
    def cover(self) -> str:
        """The picture that stands for the study: the one it chose, or else its first, or ""."""
        first = next(iter(self.previews.values()), "")
        return self.previews.get(self.record["cover"], first)

    def place_of(self, name: str) -> str:
        """Return the anchor of the figure or else the table of this name, or ""."""
        return next((each for each in (name, f"table-{name}") if each in self._makers), "")

    def cell_of(self, name: str) -> str:
        """Return the anchor of the cell that shows this figure or table, or else that names it."""
        naming = [anchor for anchor, source in self.sources.items() if f'("{name}"' in source]
        return self._makers.get(self.place_of(name)) or next(iter(naming), "")

    def documents(self) -> list[Link]:
        """Return the files that hold the whole study."""
        name = self.study.name
        return self._present(
            Link("brief.pdf", "One-page brief (PDF)"),
            Link(f"{name}.docx", "Word file"),
            Link(f"{name}.xlsx", "Workbook"),
            Link(f"{name}.ipynb", "Notebook"),
        )

    def settings(self) -> Iterator[Setting]:
        """Yield the parameters in the notebook's order."""
        for name, declared in self._notebook.parameters.items():
            value = self._given.get(name, declared.default)
            text = self._privacy.text(setting_text(declared, value))
            meaning = self._privacy.text(declared.meaning)
            yield Setting(name, text, meaning, changed=value != declared.default)

    def _present(self, *links: Link) -> list[Link]:
        return [link for link in links if link.file in self.study.files]

    def _cell_blocks(self, cell: dict[str, Any]) -> list[Block]:
        source = _joined(cell["source"])
        if cell["cell_type"] == "markdown":
            return [self._prose(self._without_title(source))]
        if cell["cell_type"] != "code" or not source.strip():
            return []
        outputs = [block for output in cell["outputs"] if (block := self._output_block(output))]
        tags = cell["metadata"].get("tags", [])
        if "parameters" in tags:
            return [Block("parameters"), *outputs]
        if "injected-parameters" in tags:
            return outputs
        code = self._code(source, outputs)
        if "solution" in tags:
            return [Block("solution", code, inner=outputs)]
        return [Block("code", code), *outputs]

    def _code(self, source: str, outputs: list[Block]) -> Markup:
        """Return a cell's code under an anchor, and remember what it makes."""
        anchor = f"cell-{len(self.sources) + 1}"
        self.sources[anchor] = source
        self._makers |= {block.name: anchor for block in outputs if block.name}
        coloured = Markup(highlight(source, self._lexer, self._formatter))
        return Markup('<div class="cell" id="{}">{}</div>').format(anchor, coloured)

    def _without_title(self, source: str) -> str:
        """Take the notebook's first heading out, since it heads the page, above the answer."""
        if self._title_removed:
            return source
        source, count = re.subn(r"^# +.+", "", source, count=1, flags=re.MULTILINE)
        self._title_removed = count > 0
        return source

    def _prose(self, markdown: str) -> Block:
        return Block("prose", prose.render(markdown, self.outline))

    def _figure(self, mime: str, data: dict[str, str], name: str) -> Block:
        """Return a picture's block. One that is not the saved PNG gets a file of its own."""
        picture = data[mime].encode() if "svg" in mime else base64.b64decode(data[mime])
        path = f"{name}.png"
        if self.files.get(path) != picture:
            stem = name or str(len(self.files))
            path = f"previews/{stem}.{_PICTURES[mime]}"
            self.files[path] = picture
        if name:
            self.previews[name] = path
        formats = [Link(f"{name}.{suffix}", suffix.upper()) for suffix in FORMATS]
        links = self._present(*formats, Link(f"{name}.data.csv", "Values (CSV)"))
        return Block("figure", data.get("text/plain", ""), name, path, links)

    def _html(self, html: str, marks: dict[str, str]) -> Block:
        table = marks.get("table", "")
        anchor = f"table-{table}" if table else marks.get("figure", "")  # one that is not drawn
        links = self._present(Link(f"{table}.csv", "CSV"), Link(f"{table}.tex", "LaTeX"))
        return Block("output", Markup(_TERMINAL_CODE.sub("", html)), anchor, links=links)

    def _output_block(self, output: dict[str, Any]) -> Block | None:
        """Return the richest form of an output that a page can show by itself."""
        marks = output.get("metadata", {}).get("navrel", {})
        if "caption" in marks:  # it is shown with its figure
            return None
        bundle = output.get("data", {})
        data = {mime: _joined(value) for mime, value in bundle.items() if "json" not in mime}
        for mime in _PICTURES:
            if mime in data:
                return self._figure(mime, data, marks.get("figure", ""))
        html = data.get("text/html", "")
        if html and not _LIVE.search(html):
            return self._html(html, marks)
        if markdown := data.get("text/markdown") or data.get("text/latex"):
            return self._prose(markdown)
        if html or any(mime.startswith("application/") for mime in bundle):
            return None if self._ends_with("aside") else Block("aside", _LEFT_OUT)
        return _text_block(output, data)
