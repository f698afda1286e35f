"""Quicker embedding of fonts in a PDF.

For each PDF, matplotlib has fontTools parse the whole font again and strike out its 6,000 unused
glyphs, which takes longer than drawing the figure. Here it is parsed once, and each PDF gets a
new font of the glyphs that it uses.
"""

import copy
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any

from fontTools.fontBuilder import FontBuilder
from fontTools.ttLib import TTFont
from matplotlib.backends import _backend_pdf_ps

from navrel.outputs.faces import FACES
from navrel.outputs.measures import KNOWN_RELEASE

_BACKEND: Any = _backend_pdf_ps
_SUBSET: Any = getattr(_BACKEND, "SubsetResults", None)  # 3.11.0 passes a bare font instead
_KNOWN = KNOWN_RELEASE and getattr(_SUBSET, "_fields", ()) == ("font", "glyph_index_map")
# What PDF asks of a TrueType font (ISO 32000-1, 9.9), and its names and measures.
_TABLES = ("head", "hhea", "maxp", "hmtx", "loca", "glyf", "cvt ", "fpgm", "prep", "OS/2", "name")
_NAMES = 6  # the copyright and the names; the records after them hold pages of licence


@cache
def _parsed(path: Path) -> TTFont:
    with TTFont(path) as font:
        for tag in (*_TABLES, "post"):
            font[tag]
        font["cmap"].ensureDecompiled()
        font.getReverseGlyphMap()
    font["name"].names = [record for record in font["name"].names if record.nameID <= _NAMES]
    return font


@cache
def _letters(path: Path) -> dict[str, int]:
    return {name: code for code, name in _parsed(path).getBestCmap().items()}


def preload() -> None:
    """Parse the usual fonts, for the processes that will be forked from this one."""
    for face in FACES:
        _letters(Path(face))


def _part(path: Path, indices: Iterable[int]) -> Any:
    """Return a font of these glyphs, and the index that each has in it."""
    whole, letters = _parsed(path), _letters(path)
    order, glyphs = whole.getGlyphOrder(), whole["glyf"]
    names = [order[index] for index in sorted({0, *indices})]
    for name in names:  # the list grows by the glyphs that a letter such as é is made of
        parts = dict.fromkeys(glyphs.glyphs[name].getComponentNames(glyphs))
        names += [part for part in parts if part not in names]
    font = TTFont(recalcBBoxes=False, recalcTimestamp=False)
    for tag in _TABLES:
        font[tag] = copy.copy(whole[tag])
    font.setGlyphOrder(names)
    font["glyf"].glyphs = {
        # Only an expanded composite learns the new indices of its parts.
        name: glyphs[name] if glyphs.glyphs[name].isComposite() else glyphs.glyphs[name]
        for name in names
    }
    builder = FontBuilder(font=font)
    builder.setupCharacterMap({letters[name]: name for name in names if name in letters})
    builder.setupPost(keepGlyphNames=False)
    places = {whole.getGlyphID(name): index for index, name in enumerate(names)}
    return _SUBSET(font, places)


@contextmanager
def lean_fonts() -> Iterator[None]:
    if not _KNOWN:
        yield
        return
    usual = _BACKEND.get_glyphs_subset

    def subset(file: Any, indices: Iterable[int]) -> Any:
        path = Path(str(file)).resolve()
        return nullcontext(_part(path, indices)) if str(path) in FACES else usual(file, indices)

    _BACKEND.get_glyphs_subset = subset
    try:
        yield
    finally:
        _BACKEND.get_glyphs_subset = usual
