"""Quicker embedding of fonts in a PDF.

For each PDF, matplotlib has fontTools parse the whole font again, which takes longer than
drawing the figure. Here it is parsed once, less the shaping tables and names that no PDF needs.
"""

import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib import get_data_path

_UNUSED = ("GSUB", "GPOS", "GDEF", "MATH", "kern")
_LARGE = ("post", "cmap", "hmtx", "loca", "glyf")
_load_font = subset.load_font


@cache
def _parsed(path: Path) -> bytes:
    """Return a font's glyph order and large tables, pickled, as subsetting changes them."""
    with TTFont(path) as font:
        order, tables = font.getGlyphOrder(), {tag: font[tag] for tag in _LARGE}
        tables["cmap"].ensureDecompiled()
    post = tables["post"]  # format 3 has no glyph names
    post.formatType, post.extraNames, post.mapping, post.glyphOrder = 3.0, [], {}, None
    return pickle.dumps((order, tables))


def preload() -> None:
    """Parse the usual fonts, for the processes that will be forked from this one."""
    for face in ("", "-Bold", "-Oblique"):
        _parsed(Path(get_data_path(), "fonts", "ttf", f"DejaVuSans{face}.ttf").resolve())


def _load_lean(file: Any, *args: Any, **options: Any) -> Any:
    font = _load_font(file, *args, **options)
    if "DejaVu" in str(file):  # matplotlib's own fonts; any other is left whole
        order, tables = pickle.loads(_parsed(Path(str(file)).resolve()))
        font.setGlyphOrder(order)
        font.tables.update(tables)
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
