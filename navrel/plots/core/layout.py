"""The room in a figure: its panels, its width and its height.

Lengths are counted in ems, so a figure that is laid out well in one style is so in all.
"""

import math
from contextvars import ContextVar
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from navrel.styles.stack import SIZES

POINTS_PER_INCH = 72
MM = 1 / 25.4  # inches
A4 = 210 * MM, 297 * MM
SLIDE_HEIGHT = 7.5  # inches

SETTING = ContextVar("setting", default="screen")  # or "journal", or "slides"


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
    columns = min(2 if count == 4 else count, across)
    grid = figure.add_gridspec(math.ceil(count / columns), columns)
    return [figure.add_subplot(grid[index]) for index in range(count)]


def is_sheet(figure: Figure) -> bool:
    return np.allclose(figure.get_size_inches(), A4)


def scale_settings(factor: float) -> None:
    """Scale the type and the lines of all that is yet to be drawn."""
    settings: Any = mpl.rcParams
    for key in SIZES:
        if not isinstance(settings[key], str):  # a size such as "small" follows by itself
            settings[key] *= factor


def _scale_drawn(figure: Figure, factor: float) -> None:
    for artist in set(figure.findobj()):
        if isinstance(artist, Text):
            artist.set_fontsize(factor * float(artist.get_fontsize()))
        elif isinstance(artist, Line2D | Patch):
            artist.set_linewidth(factor * artist.get_linewidth())
        elif isinstance(artist, Collection):
            artist.set_linewidth(np.multiply(factor, artist.get_linewidth()).tolist())
        if isinstance(artist, Line2D):
            artist.set_markersize(factor * artist.get_markersize())


def fit_slide(figure: Figure) -> None:
    """Bring a figure down to the height of a slide, and its type and its lines with it."""
    factor = SLIDE_HEIGHT / figure.get_figheight()
    if SETTING.get() == "slides" and factor < 1 and not is_sheet(figure):
        _scale_drawn(figure, factor)
        scale_settings(factor)
        figure.set_figheight(SLIDE_HEIGHT)


def set_height(figure: Figure, ems: float) -> None:
    figure.set_figheight(inches(ems))
    fit_slide(figure)


def grow(ax: Axes, ems: float) -> None:
    """Make the figure at least so high. An A4 sheet keeps its size."""
    figure: Any = ax.get_figure(root=True)
    if not is_sheet(figure) and inches(ems) > figure.get_figheight():
        set_height(figure, ems)


def grow_panels(ax: Axes, each: float, shared: float = 0) -> None:
    """Make the figure high enough for `each` ems to a row of panels, and `shared` ems more."""
    rows, _ = grid_shape(ax)
    grow(ax, shared + rows * each)
