"""Titles and axis labels at fixed places.

Left to itself, matplotlib measures every tick label again to place them, in each pass of the
layout and for each format. That is about a fifth of the time that a map takes.
"""

from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.textpath import text_to_path
from matplotlib.transforms import offset_copy

from navrel.plots.core.style import small


def fix_label(axis: Any) -> None:
    """Put an axis's label just beyond its tick labels. Call it once the ticks are chosen."""
    ax, depth = axis.axes, small()
    upright, side = axis is ax.yaxis, axis.get_label_position()
    if upright:
        low, high = axis.get_view_interval()
        places, font = axis.get_majorticklocs(), axis.get_major_ticks(1)[0].label1.get_font()
        words = zip(places, axis.get_major_formatter().format_ticks(places))
        measure = text_to_path.get_text_width_height_descent
        depth = max((measure(w, font, False)[0] for at, w in words if low <= at <= high), default=0)
    settings: Any = mpl.rcParams
    away = settings["xtick.major.size"] + settings["xtick.major.pad"] + depth + axis.labelpad
    shift = {"bottom": (0, -away), "left": (-away, 0), "right": (away, 0)}[side]
    place = {"bottom": (0.5, 0), "left": (0, 0.5), "right": (1, 0.5)}[side]
    axis.set_label_coords(*place, offset_copy(ax.transAxes, ax.figure, *shift, "points"))


def fix_text(ax: Axes, title: str, **look: Any) -> None:
    """Give the axes a title, and fix it and their labels."""
    ax.set_title(title, y=1, **look)
    fix_label(ax.xaxis)
    fix_label(ax.yaxis)
