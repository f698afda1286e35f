"""Quicker embedding of fonts in a PDF.

For each PDF, matplotlib has fontTools parse a font's shaping tables and glyph names, which takes
longer than drawing the figure. A PDF places every glyph itself, and needs neither.
"""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from fontTools import subset
from fontTools.ttLib import TTFont

_UNUSED = ("GSUB", "GPOS", "GDEF", "MATH", "kern")
_load_font = subset.load_font


@cache
def _names(path: str) -> tuple[list[str], Any]:
    """Return a font's glyph order, and its `post` table in the format that has no names."""
    with TTFont(path) as font:
        order, post = font.getGlyphOrder(), font["post"]
    post.formatType, post.extraNames, post.mapping, post.glyphOrder = 3.0, [], {}, None
    return order, post


def _load_lean(file: Any, *args: Any, **options: Any) -> Any:
    font = _load_font(file, *args, **options)
    if "DejaVu" in str(file):  # matplotlib's own fonts; any other is left whole
        order, post = _names(str(file))
        font.setGlyphOrder(list(order))
        font["post"] = copy.copy(post)
        for tag in _UNUSED:
            if tag in font:
                del font[tag]
    return font


@contextmanager
def lean_fonts() -> Iterator[None]:
    subset.load_font = _load_lean
    try:
        yield
    finally:
        subset.load_font = _load_font
