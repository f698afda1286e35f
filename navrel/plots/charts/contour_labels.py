"""Labels for contour lines, each where it can belong to no other line."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from navrel.models._checks import FloatArray
from navrel.plots.core.style import small, width_in_ems


def _room(ax: Axes) -> FloatArray:
    """Return a cautious guess at the axes' width and height in ems, before the layout is known."""
    spec = ax.get_subplotspec()
    rows, columns = spec.get_gridspec().get_geometry() if spec else (1, 1)
    across = columns * width_in_ems(ax)
    down = across * ax.figure.bbox.height / ax.figure.bbox.width
    return np.maximum([(across - 8) / columns - 2.5, (down - 3.5) / rows - 5], 3)


def label_lines(ax: Axes, lines: Mapping[str, FloatArray]) -> None:
    """Write each name on its line of (x, y) points, in order; a line with no room goes without."""
    limits, room = np.array([ax.get_xlim(), ax.get_ylim()]), _room(ax)
    points = {name: (xy - limits[:, 0]) / np.ptp(limits, axis=1) for name, xy in lines.items()}
    taken = np.empty((0, 2))
    for name, own in points.items():
        half = np.array([0.29 * len(name) + 0.15, 0.6]) / room
        others = np.concatenate([taken, *(xy for key, xy in points.items() if key != name)])
        clear = (np.abs(own[:, None] - others) > half).any(axis=2).all(axis=1)
        clear &= (np.abs(own - 0.5) < 0.5 - half).all(axis=1)
        # A label must leave most of its line in sight.
        if clear.any() and (np.ptp(own, axis=0) > 4 * half).any():
            x, y = place = min(own[clear], key=lambda xy: abs(xy[0] - xy[1]))  # near the diagonal
            box = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
            ax.text(
                x, y, name, transform=ax.transAxes, ha="center", va="center", size=small(), bbox=box
            )
            outline = np.array([(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1)])
            taken = np.concatenate([taken, place + half * outline])
