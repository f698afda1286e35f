"""Markdown as HTML, with mathematics that can wrap on a narrow screen."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup, escape
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|[{}()\[\]=+]", re.DOTALL)
_OPENING = {"{", "(", "[", r"\{", r"\left", r"\begin"}
_CLOSING = {"}", ")", "]", r"\}", r"\right", r"\end"}
_SPACES = {r"\quad", r"\qquad"}
_SIGNS = {"=", "+"}
_SHORTEST_PIECE = 25  # characters of TeX before a sign
_TAG = re.compile(r"\\tag\s*\{([^{}\\$]+)\}")  # an equation's number, in plain text
_RANGE = re.compile(r"(\d{1,3})(?:\s*[-–]+\s*(\d{1,3}))?")
_DOI = re.compile(r"\b(?:doi: ?|https://doi\.org/)(10\.\d{4,9}/\S*[^\s.,;)])", re.IGNORECASE)


class Heading(NamedTuple):
    """An entry in a page's contents."""

    anchor: str
    html: Markup


@dataclass
class Outline:
    """What a page's prose offers to link to: headings, and the anchor of each equation's number."""

    headings: list[Heading] = field(default_factory=list)
    equations: dict[int, str] = field(default_factory=dict)


def equation_numbers(text: str) -> list[int]:
    """Return the numbers that a text such as "Eqs. 4–6, 9" stands for."""
    numbers: list[int] = []
    for first, last in _RANGE.findall(text):
        numbers += range(int(first), int(last or first) + 1)
    return numbers


def _equation_anchor(tag: str) -> str:
    return "eq-" + re.sub(r"\W+", "-", tag)


def _may_end_a_line(piece: str) -> bool:
    awaits_script = piece.endswith(("^", "_"))  # as the e^ of e^+ does
    return len(piece) >= _SHORTEST_PIECE and not awaits_script


def _pieces(formula: str) -> Iterator[str]:
    """Divide a displayed formula where a line may break: at a wide space, or before a sign."""
    depth = 0  # of brackets and groups, in which nothing breaks
    start = 0
    for match in _TOKEN.finditer(formula):
        token = match[0]
        piece = formula[start : match.start()]
        if token in _OPENING:
            depth += 1
        elif token in _CLOSING:
            depth -= 1
        elif depth == 0 and token in _SPACES:
            yield piece + token
            start = match.end()
        elif depth == 0 and token in _SIGNS and _may_end_a_line(piece):
            yield piece
            start = match.start()
    yield formula[start:]


def _inline_or_display(content: str, options: dict[str, Any]) -> str:
    if not options["display_mode"]:
        return str(Markup(r"\({}\)").format(content))
    tag = _TAG.search(content)
    formula = _TAG.sub("", content, count=1)
    if r"\tag" in formula or (tag and r"\begin{align}" in formula):
        return _environment(content)
    parts = (Markup(r"\(\displaystyle {{}}{}\)").format(piece) for piece in _pieces(formula))
    wrapping = Markup("<wbr>").join(parts)
    if tag is None:
        return str(wrapping)
    # MathJax would fix the width of a numbered line, and a phone could not wrap it.
    numbered = Markup('<span class="equation" id="{}"><span>{}</span><span>({})</span></span>')
    return str(numbered.format(_equation_anchor(tag[1]), wrapping, tag[1].replace("--", "–")))


def _environment(content: str) -> str:
    return str(Markup(r"\[{}\]").format(content))


def _text(_renderer: Any, tokens: list[Token], index: int, *_: Any) -> str:
    """Return a run of text, with a link for each DOI that is not in one already."""
    text = str(escape(tokens[index].content))
    before = [token.type for token in tokens[:index]]
    if before.count("link_open") > before.count("link_close"):
        return text
    return _DOI.sub(r'<a href="https://doi.org/\1">\g<0></a>', text)


def _parser() -> MarkdownIt:
    # Raw HTML in a Markdown cell is shown as text, so that no page can load anything remote.
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    markdown.use(
        dollarmath_plugin,
        renderer=_inline_or_display,
        double_inline=True,
        allow_labels=False,
        allow_digits=False,
    )
    markdown.add_render_rule("text", _text)
    return markdown.use(amsmath_plugin, renderer=_environment)


_MARKDOWN = _parser()


def inline(text: str) -> Markup:
    """Return one paragraph's content."""
    return Markup(_MARKDOWN.renderInline(text))


def render(text: str, outline: Outline) -> Markup:
    """Return the text's HTML. Second-level headings and numbered equations join the `outline`."""
    tokens = _MARKDOWN.parse(text)
    for token, following in pairwise(tokens):
        if token.type == "heading_open" and token.tag == "h2":
            anchor = f"section-{len(outline.headings) + 1}"
            token.attrSet("id", anchor)
            outline.headings.append(Heading(anchor, inline(following.content)))
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    for tag in _TAG.findall(text):
        anchor = _equation_anchor(tag)
        if f'id="{anchor}"' in html:
            outline.equations = dict.fromkeys(equation_numbers(tag), anchor) | outline.equations
    return Markup(html)
