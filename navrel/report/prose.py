"""Markdown as HTML, with mathematics that can wrap on a narrow screen."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|[{}()\[\]=+]", re.DOTALL)
_OPENING = {"{", "(", "[", r"\{", r"\left", r"\begin"}
_CLOSING = {"}", ")", "]", r"\}", r"\right", r"\end"}


class Heading(NamedTuple):
    anchor: str
    html: Markup


def _pieces(formula: str) -> Iterator[str]:
    """Divide a displayed formula where a line may break: at a wide space, or before a sign."""
    depth = start = 0
    for token in _TOKEN.finditer(formula):
        depth += (token[0] in _OPENING) - (token[0] in _CLOSING)
        before = formula[start : token.start()]
        if depth == 0 and token[0] in (r"\quad", r"\qquad"):
            yield before + token[0]
            start = token.end()
        elif depth == 0 and token[0] in "=+" and len(before) > 24 and before[-1] not in "^_":
            yield before
            start = token.start()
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


@cache
def _markdown() -> MarkdownIt:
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


def inline(text: str) -> Markup:
    """Return one paragraph's content."""
    return Markup(_markdown().renderInline(text))


@lru_cache(maxsize=1024)
def parsed(text: str) -> list[Token]:
    return _markdown().parse(text)


def render(text: str, headings: list[Heading]) -> Markup:
    """Return the text's HTML. Its second-level headings get anchors, and join `headings`."""
    markdown, tokens = _markdown(), parsed(text)
    for token, following in pairwise(tokens):
        if (token.type, token.tag) == ("heading_open", "h2"):
            token.attrSet("id", anchor := f"section-{len(headings) + 1}")
            headings.append(Heading(anchor, inline(following.content)))
    return Markup(markdown.renderer.render(tokens, markdown.options, {}))
