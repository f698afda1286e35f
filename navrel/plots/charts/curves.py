"""Curves, and the points and levels that are marked beside them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from navrel.plots.core.axes import NARROW_AXES, few_ticks, log_axis, percent_axis, say_why_empty
from navrel.plots.core.edge_labels import edge_label
from navrel.plots.core.layout import width_in_ems
from navrel.plots.core.legends import add_to_legend
from navrel.plots.core.style import MARKERS, guide_colour, limit_line, pen, text_colour
from navrel.plots.core.text import escaped, plain, tr
from navrel.plots.core.values import X, Y, keep_values

_LABEL_LETTERS = 26
_LOG_LEAST, _LOG_MOST = 1e-290, 1e200  # beyond these, the margins of a log scale overflow
_ROUNDING_NOISE = 1e-9  # as a share of the value


def _can_show(y: Any, logarithmic: bool) -> Any:
    if logarithmic:
        return (y > _LOG_LEAST) & (y < _LOG_MOST)
    return np.isfinite(y)


def _widen_if_level(ax: Axes) -> None:
    """Give a level line 5 % of room on each side, so that its rounding noise is not magnified."""
    data = ax.dataLim
    if np.ptp(data.intervaly) < _ROUNDING_NOISE * abs(data.y1):
        ax.update_datalim([(data.x0, 0.95 * data.y1), (data.x0, 1.05 * data.y1)])
        ax.autoscale_view()


def _set_scales(ax: Axes, log: str, whole_x: bool, percent: bool) -> None:
    is_narrow = width_in_ems(ax) < NARROW_AXES
    _widen_if_level(ax)
    few_ticks(ax.xaxis, 5 if is_narrow else 7, whole=whole_x)
    if "x" in log:
        log_axis(ax, "x", 4 if is_narrow else 5)
    if "y" in log:
        log_axis(ax, "y")
    if percent:
        percent_axis(ax.yaxis)


def _from_top_down(lines: Mapping[str, Line2D]) -> list[str]:
    """Return the names in the order in which their curves end; their means decide a tie."""
    heights = {name: np.asarray(line.get_ydata(), dtype=float) for name, line in lines.items()}
    heights = {name: y[np.isfinite(y)] for name, y in heights.items()}
    drawn = [name for name in lines if len(heights[name])]
    drawn.sort(key=lambda name: heights[name].mean(), reverse=True)
    drawn.sort(key=lambda name: heights[name][-1], reverse=True)
    return drawn + [name for name in lines if name not in drawn]


def curves(
    ax: Axes,
    x: ArrayLike | None,
    series: Mapping[str, Any],
    xlabel: str,
    ylabel: str,
    *,
    log: str = "",
    markers: bool = False,
    legend: bool = False,
    percent: bool = False,
) -> None:
    """Draw named curves over one x, each labelled at its end unless `legend` is set.

    `log` is "x", "y" or "xy". An empty name gives no label. Values that the scale cannot show
    are left out. The legend lists the curves from the top down, and panels of one figure share it.
    With no `x`, each curve is a pandas Series over its own index. With `percent`, shares are read
    off the axis in per cent.
    """
    in_legend = {}
    is_empty = True
    for index, (name, values) in enumerate(series.items()):
        along = np.asarray(values.index if x is None else x)
        y = np.broadcast_to(np.asarray(values, dtype=float), along.shape)
        shown = _can_show(y, logarithmic="y" in log)
        marker = MARKERS[index % len(MARKERS)] if markers else ""
        (line,) = ax.plot(along, np.where(shown, y, np.nan), marker=marker, **pen(index))
        keep_values(ax, name, {X: along, Y: y})
        if shown.any():
            is_empty = False
        if name and legend:
            in_legend[name] = line
        elif name and shown.any():
            edge_label(ax, y[shown][-1], plain(name, _LABEL_LETTERS), line.get_color())

    if is_empty:
        say_why_empty(ax, tr("No values that this scale can show"))
        ax.set(xticks=[], yticks=[])
    else:
        _set_scales(ax, log, whole_x=np.asarray(x).dtype.kind in "iu", percent=percent)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    if in_legend:
        names = _from_top_down(in_legend)
        add_to_legend(ax, [in_legend[name] for name in names], names)


def mark(ax: Axes, x: ArrayLike, y: ArrayLike, label: str) -> None:
    """Draw one or more points as solid dots, and say in the legend what they are."""
    ax.plot(x, y, marker="o", linestyle="", color=text_colour(), zorder=4, label=escaped(label))
    keep_values(ax, label, {X: x, Y: y})
    if label:
        add_to_legend(ax)


def level(ax: Axes, value: float, label: str) -> None:
    """Draw a horizontal line for a target or a limit."""
    ax.axhline(value, **limit_line())
    edge_label(ax, value, plain(label, _LABEL_LETTERS), guide_colour())
