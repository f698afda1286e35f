"""Quicker embedding of fonts in a PDF.

For each PDF, matplotlib has fontTools parse the whole font again, which takes longer than
drawing the figure. Here it is parsed once, less the shaping tables and names that no PDF needs.
"""

import copy
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from fontTools import subset
from fontTools.ttLib import TTFont

from navrel.outputs.faces import FACES

_UNUSED = ("GSUB", "GPOS", "GDEF", "MATH", "kern")
_LARGE = ("post", "cmap", "hmtx", "loca", "glyf")
_load_font = subset.load_font


class _Copies(Mapping[str, Any]):
    """A font's glyphs, each copied when it is first used, since subsetting changes them."""

    def __init__(self, glyphs: Mapping[str, Any]) -> None:
        self._glyphs, self._used = glyphs, dict[str, Any]()

    def __getitem__(self, name: str) -> Any:
        if name not in self._used:
            self._used[name] = copy.deepcopy(self._glyphs[name])
        return self._used[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._glyphs)

    def __len__(self) -> int:
        return len(self._glyphs)


@cache
def _parsed(path: Path) -> tuple[list[str], dict[str, Any]]:
    """Return a font's glyph order and large tables."""
    with TTFont(path) as font:
        order, tables = font.getGlyphOrder(), {tag: font[tag] for tag in _LARGE}
        cmap, post = tables["cmap"], tables["post"]
        cmap.tables = [cmap.getcmap(3, 1)]  # the others repeat it, and a PDF has its own
        cmap.ensureDecompiled()
    # Format 3 has no glyph names.
    post.formatType, post.extraNames, post.mapping, post.glyphOrder = 3.0, [], {}, None
    return order, tables


def preload() -> None:
    """Parse the usual fonts, for the processes that will be forked from this one."""
    for face in FACES:
        _parsed(Path(face))


def _load_lean(file: Any, *args: Any, **options: Any) -> Any:
    font = _load_font(file, *args, **options)
    if "DejaVu" in str(file):  # matplotlib's own fonts; any other is left whole
        order, tables = _parsed(Path(str(file)).resolve())
        # Subsetting gives each table new contents, so a shallow copy keeps ours whole.
        own = {tag: copy.copy(table) for tag, table in tables.items()}
        own["glyf"].glyphs = _Copies(tables["glyf"].glyphs)
        own["cmap"].tables = list(map(copy.copy, tables["cmap"].tables))
        font.setGlyphOrder(order)
        font.tables.update(own)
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
