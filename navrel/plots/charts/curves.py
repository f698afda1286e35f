"""Curves, and simulated points beside them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from navrel.plots.charts.bars import name_rows
from navrel.plots.core.axes import few_ticks, log_axis, percent_axis, plain_ticks
from navrel.plots.core.style import GUIDE, MARKERS, pen, stroke, width_in_ems
from navrel.plots.core.text import add_to_legend, edge_label, plain
from navrel.plots.core.values import X, Y, keep_values
from navrel.simulation import Estimate

_LOW, _HIGH = "95 % interval, from", "95 % interval, to"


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
    are left out. Panels of one figure share one legend. With no `x`, each curve is a pandas
    Series over its own index. With `percent`, shares are read off the axis in per cent.
    """
    lines, labels, anything = [], [], False
    for index, (name, values) in enumerate(series.items()):
        along = np.asarray(values.index if x is None else x)
        y = np.broadcast_to(np.asarray(values, dtype=float), along.shape)
        shown = np.isfinite(y) & ((y > 1e-290) & (y < 1e200) if "y" in log else True)
        marker = MARKERS[index % len(MARKERS)] if markers else ""
        (line,) = ax.plot(along, np.where(shown, y, np.nan), marker=marker, **pen(index))
        keep_values(ax, name, {X: along, Y: y})
        anything |= bool(shown.any())
        if name and legend:
            lines.append(line)
            labels.append(name)
        elif name and shown.any():
            edge_label(ax, y[shown][-1], plain(name, 26), line.get_color())
    if anything and np.ptp(ax.dataLim.intervaly) < 1e-9 * abs(ax.dataLim.y1):
        # A level line: do not magnify its rounding noise.
        ax.update_datalim([(ax.dataLim.x0, share * ax.dataLim.y1) for share in (0.95, 1.05)])
        ax.autoscale_view()
    few_ticks(ax.xaxis, 7 if width_in_ems(ax) > 35 else 5, whole=np.asarray(x).dtype.kind in "iu")
    for which in log if anything else "":
        log_axis(ax, which, 4 if which == "x" and width_in_ems(ax) < 35 else 0)
    if not anything:
        ax.text(
            0.5, 0.5, "No values that\nthis scale can show", ha="center", transform=ax.transAxes
        )
        ax.set(xticks=[], yticks=[])
    elif percent:
        percent_axis(ax.yaxis)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    if lines:
        add_to_legend(ax, lines, labels)


def _circles() -> dict[str, Any]:
    return {
        "marker": "o",
        "linestyle": "",
        "color": "black",
        "markerfacecolor": "white",
        "elinewidth": stroke(0.55),
        "capsize": stroke(1.4),
        "zorder": 3,
    }


def estimates(ax: Axes, x: ArrayLike, estimate: Estimate, label: str = "") -> None:
    """Draw simulated values as open circles with their 95 % intervals; a label joins the legend."""
    parts = np.broadcast_arrays(x, estimate.value, estimate.low, estimate.high)
    drawn = np.isfinite(parts[1]) & (parts[1] > 0 if ax.get_yscale() == "log" else True)
    x, value, low, high = (part[drawn] for part in parts)
    if value.size:
        spans = np.maximum([value - low, high - value], 0)
        keep_values(ax, label or "simulated", {X: x, Y: value, _LOW: low, _HIGH: high})
        drawing = ax.errorbar(x, value, spans, **_circles())
        if label:
            add_to_legend(ax, [drawing], [label])


def deviations(
    ax: Axes, x: Any, exact: ArrayLike, estimate: Estimate, xlabel: str, ylabel: str
) -> None:
    """Draw simulated minus exact values with their 95 % intervals, about a line at zero.

    `x` holds numbers, or names; then each name has a row, and `xlabel` stands beside them.
    """
    named = np.asarray(x).dtype.kind not in "iuf"
    places = name_rows(ax, x) if named else x
    parts = np.broadcast_arrays(places, exact, estimate.value, estimate.low, estimate.high)
    places, exact, value, low, high = (np.ravel(part).astype(float) for part in parts)
    with np.errstate(invalid="ignore"):  # an endless life has no difference
        gap, spans = value - exact, np.maximum([value - low, high - value], 0)
    drawn = np.isfinite(gap) & np.isfinite(spans).all(axis=0)
    guide: dict[str, Any] = {"color": pen(0)["color"], "linewidth": stroke(0.7), "linestyle": "-"}
    if named:
        ax.axvline(0, **guide)
        ax.set(xlabel=ylabel, ylabel=xlabel)
    else:
        ax.axhline(0, **guide)
        ax.set(xlabel=xlabel, ylabel=ylabel)
    if not drawn.any():
        ax.text(0.5, 0.7, "Too rare to simulate", ha="center", transform=ax.transAxes)
    elif named:
        ax.errorbar(gap[drawn], places[drawn], xerr=spans[:, drawn], **_circles())
    else:
        ax.errorbar(places[drawn], gap[drawn], spans[:, drawn], **_circles())
    axis = ax.xaxis if named else ax.yaxis
    if reach := np.max(np.abs(gap[drawn]) + spans[:, drawn].max(axis=0), initial=0):
        is_free = ax.get_autoscalex_on() if named else ax.get_autoscaley_on()
        earlier = (0,) if is_free else np.abs(axis.get_view_interval())  # it may be shared
        limit = max(1.1 * reach, *earlier)
        ax.set(**{f"{axis.axis_name}lim": (-limit, limit)})
    few_ticks(axis, 5)
    plain_ticks(axis)
    along = {xlabel or "name": np.resize(np.asarray(x), gap.shape)} if named else {X: places}
    columns = {"exact": exact, "simulated": value, _LOW: low, _HIGH: high, "difference": gap}
    keep_values(ax, "simulated − exact", along | columns)


def mark(ax: Axes, x: ArrayLike, y: ArrayLike, label: str) -> None:
    """Draw one or more points as black dots, and say in the legend what they are."""
    dots = ax.plot(x, y, marker="o", linestyle="", color="black", zorder=4)
    keep_values(ax, label, {X: x, Y: y})
    if label:
        add_to_legend(ax, dots, [label])


def level(ax: Axes, value: float, label: str) -> None:
    """Draw a horizontal line for a target or a limit."""
    ax.axhline(value, color=GUIDE, linewidth=stroke(0.55), linestyle=(0, (2, 2)))
    edge_label(ax, value, plain(label, 26), GUIDE)
