"""Labels at the ends of lines, which keep clear of each other."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from navrel.plots.core.layout import POINTS_PER_INCH
from navrel.plots.core.style import small
from navrel.plots.core.text import line_count

# Lengths in ems of the labels' type.
_LINE = 1.25
_OVERHANG = 0.125  # of a label's line, beyond the top or the bottom of the axes
_SIDE_GAP = 0.4


def spread(wanted: ArrayLike, offsets: ArrayLike) -> Any:
    """Return the places nearest to those `wanted` that are at least as far apart as `offsets`.

    Both are in rising order. Less its offset, no place may lie below the one before it, so the
    least squares are an isotonic regression.
    """
    from scipy.optimize import isotonic_regression  # here: a run that saves no figure needs none

    return isotonic_regression(np.subtract(wanted, offsets)).x + offsets


@dataclass(eq=False)
class _EdgePlace:
    """A label's place on the right edge. matplotlib asks for it whenever it draws the label."""

    ax: Axes
    level: float
    label: Text = field(init=False)

    def _all_on_edge(self) -> list["_EdgePlace"]:
        frames = [text.xycoords for text in self.ax.texts if isinstance(text, Annotation)]
        places = [frame for frame in frames if isinstance(frame, _EdgePlace)]
        return sorted(places, key=lambda place: place.level)

    def __call__(self, _renderer: Any) -> Affine2D:
        ax = self.ax
        places = self._all_on_edge()
        _, right = ax.get_xlim()
        wanted = ax.transData.transform([(right, place.level) for place in places])[:, 1]

        pixels = float(self.label.get_fontsize()) * ax.figure.dpi / POINTS_PER_INCH
        rooms = _LINE * pixels * np.array([line_count(place.label.get_text()) for place in places])
        offsets = np.cumsum(rooms) - rooms / 2
        lowest = ax.bbox.y0 - _OVERHANG * pixels + offsets
        highest = ax.bbox.y1 + _OVERHANG * pixels - (rooms.sum() - offsets)
        heights = spread(np.nan_to_num(wanted), offsets)
        heights = np.clip(heights, lowest, np.maximum(lowest, highest))
        return Affine2D().translate(ax.bbox.x1, heights[places.index(self)])


def edge_label(ax: Axes, level: float, text: str, colour: Any) -> None:
    """Name the line that meets the right edge at `level`, as near to it as other names allow."""
    place = _EdgePlace(ax, level)
    place.label = ax.annotate(
        text,
        (0, 0),
        xycoords=place,
        xytext=(_SIDE_GAP * small(), 0),
        textcoords="offset points",
        va="center",
        color=colour,
        fontsize=small(),
    )
