"""The room in a figure: its panels, its width and its height.

Lengths are counted in ems, so a figure that is laid out well in one style is so in all.
"""

import math
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

POINTS_PER_INCH = 72
MM = 1 / 25.4  # inches
A4 = 210 * MM, 297 * MM


def em() -> float:
    """Return the size of the style's type, in points."""
    return mpl.rcParams["font.size"]


def inches(ems: float) -> float:
    return ems * em() / POINTS_PER_INCH


def figure_ems(ax: Axes) -> tuple[float, float]:
    """Return the width and the height of the figure that holds these axes."""
    width, height = np.array(ax.figure.bbox.size) / ax.figure.dpi * POINTS_PER_INCH / em()
    return width, height


def grid_shape(ax: Axes) -> tuple[int, int]:
    """Return the rows and the columns of the grid of panels in which these axes stand."""
    spec = ax.get_subplotspec()
    return spec.get_gridspec().get_geometry() if spec else (1, 1)


def width_in_ems(ax: Axes) -> float:
    """Return the width of the figure's column that holds these axes."""
    width, _ = figure_ems(ax)
    _, columns = grid_shape(ax)
    return width / columns


def panel_grid(figure: Figure, count: int, across: int) -> list[Axes]:
    """Return `count` Axes, at most `across` to a row; four go two by two."""
    columns = 2 if count == 4 else min(count, across)
    grid = figure.add_gridspec(math.ceil(count / columns), columns)
    return [figure.add_subplot(grid[index]) for index in range(count)]


def is_sheet(figure: Figure) -> bool:
    return np.allclose(figure.get_size_inches(), A4)


def grow(ax: Axes, ems: float) -> None:
    """Make the figure at least so high. An A4 sheet keeps its size."""
    figure: Any = ax.get_figure(root=True)
    if not is_sheet(figure):
        figure.set_figheight(max(figure.get_figheight(), inches(ems)))


def grow_panels(ax: Axes, each: float, shared: float = 0) -> None:
    """Make the figure high enough for `each` ems to a row of panels, and `shared` ems more."""
    rows, _ = grid_shape(ax)
    grow(ax, shared + rows * each)
