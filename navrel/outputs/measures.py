"""Texts and ticks, measured once.

In one drawing matplotlib works out each axis's ticks five times, and each text's shape three. Two
of its private methods are therefore given a memory, in the one release whose code we have read.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.axis import Axis
from matplotlib.text import Text

_KNOWN = mpl.__version_info__[:2] == (3, 11)
_MOST_SHAPES = 5000
_SHAPES: dict[tuple[Any, ...], Any] = {}  # kept between figures, as most tick labels recur
_SETTINGS: Any = ("text.hinting", "text.kerning_factor", "pdf.use14corefonts")


def _with_shapes(measure: Any) -> Any:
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
            text.get_figure(root=True).dpi,
            type(getattr(renderer, "_renderer", renderer)),  # PDF and SVG share a wrapper
            settings,
        )
        if key not in _SHAPES:
            _SHAPES[key] = measure(text, renderer)
        return _SHAPES[key]

    settings = tuple(mpl.rcParams[name] for name in _SETTINGS)
    if len(_SHAPES) > _MOST_SHAPES:
        _SHAPES.clear()
    return shape


def _with_ticks(choose: Any) -> Any:
    latest: dict[Any, tuple[Any, Any]] = {}

    def ticks(axis: Any) -> Any:
        view = *axis.get_view_interval(), *axis.axes.bbox.size
        if axis not in latest or latest[axis][0] != view:
            latest[axis] = view, choose(axis)
        return latest[axis][1]

    return ticks


@contextmanager
def measured_once() -> Iterator[None]:
    """Speed up a block that lays out or draws a finished figure."""
    if not _KNOWN:
        yield
        return
    text: Any = Text
    axis: Any = Axis
    usual = text._get_layout, axis._update_ticks
    text._get_layout, axis._update_ticks = _with_shapes(usual[0]), _with_ticks(usual[1])
    try:
        yield
    finally:
        text._get_layout, axis._update_ticks = usual
