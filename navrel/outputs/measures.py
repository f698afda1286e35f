"""Texts and ticks, measured once.

In one drawing matplotlib works out each axis's ticks five times, and each text's shape and font
three, and it builds each tick anew only to give it the look of the first. Its methods for these,
most of them private, are given a memory, in the one release whose code we have read.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.axis import Axis
from matplotlib.font_manager import FontManager
from matplotlib.text import Text

from navrel.outputs.shapes import twin, with_shapes

KNOWN_RELEASE = mpl.__version_info__[:2] == (3, 11)
_FILES: dict[tuple[Any, ...], Any] = {}


def _with_files(search: Any) -> Any:
    def files(manager: Any, font: Any, **where: Any) -> Any:
        if where or font.get_family() != ["DejaVu Sans"] or font.get_file():
            return search(manager, font, **where)
        key = font.get_style(), font.get_variant(), font.get_weight(), font.get_stretch()
        if key not in _FILES:
            _FILES[key] = search(manager, font)
        return _FILES[key]

    return files


def _with_ticks(choose: Any) -> Any:
    latest: dict[Any, tuple[Any, Any]] = {}

    def ticks(axis: Any) -> Any:
        inches = axis.axes.bbox.size / axis.get_figure(root=True).dpi
        view = *axis.get_view_interval(), *inches.round(9)
        if axis not in latest or latest[axis][0] != view:
            latest[axis] = view, choose(axis)
        return latest[axis][1]

    return ticks


def _with_label_boxes(measure: Any) -> Any:
    latest: dict[Any, tuple[Any, Any]] = {}

    def boxes(axis: Any, ticks: Any, renderer: Any) -> Any:
        if axis.axes.name != "rectilinear":  # a 3-D axis moves its labels as it draws them
            return measure(axis, ticks, renderer)
        view = *axis.get_view_interval(), *axis.axes.bbox.bounds, renderer, *ticks
        if axis not in latest or latest[axis][0] != view:
            latest[axis] = view, measure(axis, ticks, renderer)
        return latest[axis][1]

    return boxes


def _with_twins(build: Any) -> Any:
    def ticks(axis: Any, numticks: int | None = None) -> Any:
        present = len(axis.majorTicks)
        if numticks and numticks > present:
            model = build(axis, present + 1)[-1]
            for _ in range(numticks - present - 1):
                tick = twin(model)
                for part in ("tick1line", "tick2line", "gridline", "label1", "label2"):
                    setattr(tick, part, twin(getattr(model, part)))
                axis.majorTicks.append(tick)
        return build(axis, numticks)

    return ticks


_MEMORIES = [
    (Text, "_get_layout", with_shapes),
    (FontManager, "_find_fonts_by_props", _with_files),
    (Axis, "_update_ticks", _with_ticks),
    (Axis, "_get_ticklabel_bboxes", _with_label_boxes),
    (Axis, "get_major_ticks", _with_twins),
]


@contextmanager
def measured_once() -> Iterator[None]:
    """Speed up a block that lays out or draws a finished figure. Inner blocks share its memory."""
    is_outermost = Axis._update_ticks.__module__ != __name__  # type: ignore[attr-defined]
    with ExitStack() as stack:
        for owner, name, remembering in _MEMORIES if KNOWN_RELEASE and is_outermost else ():
            usual = getattr(owner, name)
            stack.callback(setattr, owner, name, usual)
            setattr(owner, name, remembering(usual))
        yield
