"""A text's size and the places of its lines, measured once for every format and resolution.

Without hinting, these grow in step with the resolution. matplotlib does not assume that, and
measures each text anew for the layout and for each format.
"""

from typing import Any

import matplotlib as mpl
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

_DPI = 576
_SHEET, _RULER = Figure(dpi=_DPI), RendererAgg(1, 1, _DPI)
_MOST = 5000
_SHAPES: dict[tuple[Any, ...], dict[float, Any]] = {}  # kept between figures: tick labels recur


def twin(artist: Any) -> Any:
    """Return a shallow copy, far quicker than `copy.copy` does."""
    other = object.__new__(type(artist))
    vars(other).update(vars(artist))
    return other


def _scaled(shape: Any, scale: float) -> Any:
    def pairs(*groups: Any) -> list[tuple[float, ...]]:
        return [tuple([scale * length for length in group]) for group in groups]

    box, lines, frame = shape
    lines = [(words, *pairs(size, place)) for words, size, place in lines]
    return Bbox(scale * box.get_points()), lines, tuple(pairs(*frame))


def with_shapes(measure: Any) -> Any:
    """Wrap `Text._get_layout`."""

    def shape(text: Any, renderer: Any) -> Any:
        words, font = text.get_text(), text.get_fontproperties()
        typeset = "$" in words or text.get_usetex()  # mathematics depends on many more settings
        if typeset or text.get_wrap() or font.get_family() != ["DejaVu Sans"]:
            return measure(text, renderer)
        key = (
            words,
            hash(font),
            text.get_rotation(),
            text.get_rotation_mode(),
            text.get_horizontalalignment(),
            text.get_verticalalignment(),
            text._multialignment,
            text.get_linespacing(),
        )
        if (by_dpi := _SHAPES.get(key)) is None:
            sample = twin(text)
            sample._parent_figure = _SHEET
            by_dpi = _SHAPES[key] = {_DPI: measure(sample, _RULER)}
        if (dpi := text.get_figure(root=True).dpi) not in by_dpi:
            by_dpi[dpi] = _scaled(by_dpi[_DPI], dpi / _DPI)
        return by_dpi[dpi]

    settings: Any = mpl.rcParams
    if len(_SHAPES) > _MOST:
        _SHAPES.clear()
    unusual = settings["pdf.use14corefonts"] or settings["text.kerning_factor"]
    return measure if unusual or settings["text.hinting"] != "no_hinting" else shape
