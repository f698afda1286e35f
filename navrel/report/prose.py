"""Markdown as HTML, with mathematics that can wrap on a narrow screen."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|[{}()\[\]=+]", re.DOTALL)
_OPENING = {"{", "(", "[", r"\{", r"\left", r"\begin"}
_CLOSING = {"}", ")", "]", r"\}", r"\right", r"\end"}
_SPACES = {r"\quad", r"\qquad"}
_SIGNS = {"=", "+"}
_SHORTEST_PIECE = 25  # characters of TeX before a sign


class Heading(NamedTuple):
    """An entry in a page's contents."""

    anchor: str
    html: Markup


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
    if r"\tag" in content:
        return _environment(content)
    parts = (Markup(r"\(\displaystyle {{}}{}\)").format(piece) for piece in _pieces(content))
    return str(Markup("<wbr>").join(parts))


def _environment(content: str) -> str:
    return str(Markup(r"\[{}\]").format(content))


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
    return markdown.use(amsmath_plugin, renderer=_environment)


_MARKDOWN = _parser()


def inline(text: str) -> Markup:
    """Return one paragraph's content."""
    return Markup(_MARKDOWN.renderInline(text))


def render(text: str, headings: list[Heading]) -> Markup:
    """Return the text's HTML. Its second-level headings get anchors, and join `headings`."""
    tokens = _MARKDOWN.parse(text)
    for token, following in pairwise(tokens):
        if token.type == "heading_open" and token.tag == "h2":
            anchor = f"section-{len(headings) + 1}"
            token.attrSet("id", anchor)
            headings.append(Heading(anchor, inline(following.content)))
    return Markup(_MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}))
