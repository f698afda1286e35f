"""Labels for contour lines, each where it can belong to no other line.

matplotlib's `clabel` looks only at a label's own line, so among close lines it covers others.
"""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from navrel.plots.core.layout import figure_ems, grid_shape
from navrel.plots.core.style import clearing, small

# Lengths in ems. What labels and colour bars take from the figure's width and height:
_FIGURE_MARGINS = np.array([8, 3.5])
_PANEL_MARGINS = np.array([2.5, 5])
_SMALLEST_PANEL = 3
# The size of a label:
_DIGIT = 0.58
_PADDING = 0.3
_HEIGHT = 1.2

_OUTLINE = np.array(list(product((-1, 0, 1), repeat=2)))  # a label's corners, sides and middle


def _panel_size(ax: Axes) -> Any:
    """Return a cautious guess at the axes' width and height in ems, before the layout is known."""
    rows, columns = grid_shape(ax)
    each = (figure_ems(ax) - _FIGURE_MARGINS) / (columns, rows)
    return np.maximum(each - _PANEL_MARGINS, _SMALLEST_PANEL)


def _free_place(line: Any, obstacles: Any, half: Any) -> Any:
    """Return a point of the line where a label covers no obstacle, or None.

    `half` is half the label's width and height. All are in shares of the axes.
    """
    is_long = (np.ptp(line, axis=0) > 4 * half).any()  # a label must leave most of it in sight
    is_clear = (np.abs(line[:, None] - obstacles) > half).any(axis=2).all(axis=1)
    is_inside = (np.abs(line - 0.5) < 0.5 - half).all(axis=1)
    free = line[is_clear & is_inside]
    if not is_long or not len(free):
        return None
    from_diagonal = np.abs(free[:, 0] - free[:, 1])
    return free[from_diagonal.argmin()]


def label_lines(ax: Axes, lines: Mapping[str, Any]) -> None:
    """Write each name on its line of (x, y) points, in order; a line with no room goes without."""
    limits = np.array([ax.get_xlim(), ax.get_ylim()])
    shares = {name: (xy - limits[:, 0]) / np.ptp(limits, axis=1) for name, xy in lines.items()}
    labelled = np.empty((0, 2))
    for name, line in shares.items():
        half = np.array([_DIGIT * len(name) + _PADDING, _HEIGHT]) / 2 / _panel_size(ax)
        others = [points for other, points in shares.items() if other != name]
        place = _free_place(line, np.concatenate([labelled, *others]), half)
        if place is None:
            continue
        x, y = place
        look: dict[str, Any] = {"ha": "center", "va": "center", "bbox": clearing(0.6)}
        ax.text(x, y, name, transform=ax.transAxes, size=small(), **look)
        labelled = np.concatenate([labelled, place + half * _OUTLINE])
