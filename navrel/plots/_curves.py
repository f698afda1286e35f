"""Curves, and simulated points beside them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from navrel.plots._axes import few_ticks, log_axis
from navrel.plots._style import GUIDE, MARKERS, pen, stroke, width_in_ems
from navrel.plots._text import edge_label, legend_above, plain
from navrel.simulation import Estimate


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
) -> None:
    """Draw named curves over one x, each labelled at its end unless `legend` is set.

    `log` is "x", "y" or "xy". An empty name gives no label. Values that the scale cannot show
    are left out. Panels of one figure share one legend. With no `x`, each curve is a pandas
    Series over its own index.
    """
    lines, labels, anything = [], [], False
    for index, (name, values) in enumerate(series.items()):
        along = np.asarray(values.index if x is None else x)
        y = np.broadcast_to(np.asarray(values, dtype=float), along.shape)
        shown = np.isfinite(y) & ((y > 1e-290) & (y < 1e200) if "y" in log else True)
        marker = MARKERS[index % len(MARKERS)] if markers else ""
        (line,) = ax.plot(along, np.where(shown, y, np.nan), marker=marker, **pen(index))
        anything |= bool(shown.any())
        if name and legend:
            lines.append(line)
            labels.append(plain(name, 40))
        elif name and shown.any():
            edge_label(ax, y[shown][-1], plain(name, 22), line.get_color())
    if anything and np.ptp(ax.dataLim.intervaly) < 1e-9 * abs(ax.dataLim.y1):
        # A level line: do not magnify its rounding noise.
        ax.update_datalim([(ax.dataLim.x0, share * ax.dataLim.y1) for share in (0.95, 1.05)])
        ax.autoscale_view()
    few_ticks(ax.xaxis, 7 if width_in_ems(ax) > 35 else 5, whole=np.asarray(x).dtype.kind in "iu")
    for which in log if anything else "":
        log_axis(ax, which, 4 if which == "x" and width_in_ems(ax) < 35 else 0)
    if not anything:
        ax.text(0.5, 0.5, "No values that this scale can show", ha="center", transform=ax.transAxes)
        ax.set(xticks=[], yticks=[])
    ax.set(xlabel=xlabel, ylabel=ylabel)
    if lines:
        legend_above(ax, lines, labels, whole_figure=len(ax.figure.axes) > 1)


def estimates(ax: Axes, x: ArrayLike, estimate: Estimate) -> None:
    """Draw simulated values as open circles with their 95 % intervals."""
    parts = np.broadcast_arrays(x, estimate.value, estimate.low, estimate.high)
    drawn = np.isfinite(parts[1]) & (parts[1] > 0 if ax.get_yscale() == "log" else True)
    x, value, low, high = (part[drawn] for part in parts)
    if value.size:
        spans = np.maximum([value - low, high - value], 0)
        ax.errorbar(
            x,
            value,
            spans,
            marker="o",
            linestyle="",
            color="black",
            markerfacecolor="white",
            elinewidth=stroke(0.55),
            capsize=stroke(1.4),
            zorder=3,
        )


def level(ax: Axes, value: float, label: str) -> None:
    """Draw a horizontal line for a target or a limit."""
    ax.axhline(value, color=GUIDE, linewidth=stroke(0.55), linestyle=(0, (2, 2)))
    edge_label(ax, value, plain(label, 22), GUIDE)
