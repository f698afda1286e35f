"""A state graph's labelled arrows: between two boxes, or from a box to itself."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import ConnectionStyle
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, BboxTransformTo, ScaledTranslation, Transform

from navrel.plots.core.layout import inches
from navrel.plots.core.style import clearing, small, stroke, wire_colour

# Lengths in ems.
LOOP = 1.4  # how far a loop stands off its box
_BOX_EDGE = 0.65  # from a state's text to the outside of its box
_LOOP_LABEL = 0.8  # from a loop to the middle of its label

# A loop's Bézier points as (sideways, outwards), in units of the way from its foot to its tip.
_LOOP_SHAPE = np.array([(-0.4, 0), (-1.4, 1.4), (1.4, 1.4), (0.4, 0)])
_ARROW_LAYER, _LABEL_LAYER = 4, 5

# Coordinates that matplotlib asks for as it draws, when the boxes have their final places.
_Frame = Callable[[Any], Transform]


def _arrow_look(**shape: Any) -> dict[str, Any]:
    return {"arrowstyle": "-|>", "color": wire_colour(), "linewidth": stroke(0.6), **shape}


def _label(ax: Axes, label: str, place: Any, frame: _Frame, **look: Any) -> None:
    look |= {"ha": "center", "va": "center", "fontsize": small(), "zorder": _LABEL_LAYER}
    ax.annotate(label, place, xycoords=frame, **look)


def _loop_path(foot: Any, tip: Any, **_ends: Any) -> Path:
    """Connect a point to itself, which none of matplotlib's connection styles does."""
    dx, dy = np.subtract(tip, foot)
    sideways, outwards = (dy, -dx), (dx, dy)
    points = foot + _LOOP_SHAPE @ [sideways, outwards]
    return Path(points, [Path.MOVETO, Path.CURVE4, Path.CURVE4, Path.CURVE4])


def draw_loop(ax: Axes, state: Text, label: str, above: bool) -> None:
    """Draw a move from a state to itself, with its label beyond the loop."""
    direction = 1 if above else -1
    side = (0.5, 1) if above else (0.5, 0)

    def beyond_box(ems: float) -> _Frame:
        shift = direction * inches(_BOX_EDGE + ems)
        moved = ScaledTranslation(0, shift, ax.figure.dpi_scale_trans)
        return lambda renderer: BboxTransformTo(state.get_window_extent(renderer)) + moved

    ax.annotate(
        "",
        xy=side,
        xycoords=beyond_box(LOOP),
        xytext=side,
        textcoords=beyond_box(0),
        arrowprops=_arrow_look(connectionstyle=_loop_path),
        zorder=_ARROW_LAYER,
    )
    _label(ax, label, side, beyond_box(LOOP + _LOOP_LABEL))


def draw_arrow(ax: Axes, start: Text, end: Text, label: str, curve: float) -> None:
    """Join two states by an arc that bends left by `curve`, with the label on its middle."""
    tail, head = start.get_position(), end.get_position()
    look = _arrow_look(
        connectionstyle=ConnectionStyle("arc3", rad=-curve),
        patchA=start.get_bbox_patch(),
        patchB=end.get_bbox_patch(),
    )
    ax.annotate("", xy=head, xytext=tail, arrowprops=look, zorder=_ARROW_LAYER)

    def middle(_renderer: Any) -> Transform:
        first, last = ax.transData.transform([tail, head])
        dx, dy = last - first
        bulge = curve / 2 * np.array([-dy, dx])
        return Affine2D().translate(*((first + last) / 2 + bulge))

    _label(ax, label, (0, 0), middle, bbox=clearing(1.5))
