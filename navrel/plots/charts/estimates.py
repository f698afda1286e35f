"""Simulated values with their intervals, alone or as differences from the exact values."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from navrel.plots.core.axes import few_ticks, name_rows, percent_axis, plain_ticks, say_why_empty
from navrel.plots.core.layout import width_in_ems
from navrel.plots.core.legends import add_to_legend
from navrel.plots.core.style import colour, paper_colour, stroke, text_colour, whiskers
from navrel.plots.core.text import escaped, tr
from navrel.plots.core.values import HIGH, LOW, X, Y, keep_values, saved_text
from navrel.simulation import Estimate

_HEADROOM = 1.1  # the scale reaches so much further than the furthest interval
_CRAMPED = 18  # ems across a panel with its names


def _circles() -> dict[str, Any]:
    return {"marker": "o", "color": text_colour(), "markerfacecolor": paper_colour(), **whiskers()}


def _arms(value: Any, low: Any, high: Any) -> Any:
    """Return how far each interval reaches below and above its value."""
    return np.maximum([value - low, high - value], 0)


def estimates(ax: Axes, x: ArrayLike, estimate: Estimate, label: str = "") -> None:
    """Draw simulated values as open circles with their 95 % intervals; a label joins the legend."""
    x, value, low, high = np.broadcast_arrays(x, estimate.value, estimate.low, estimate.high)
    shown = np.isfinite(value)
    if ax.get_yscale() == "log":
        shown &= value > 0
    if not shown.any():
        return
    x, value, low, high = (part[shown] for part in (x, value, low, high))
    keep_values(ax, label or "simulated", {X: x, Y: value, LOW: low, HIGH: high})
    ax.errorbar(x, value, _arms(value, low, high), label=escaped(label), **_circles())
    if label:
        add_to_legend(ax)


def _centre_on_zero(ax: Axes, reach: float, across: bool) -> None:
    """Show `reach` on both sides of zero, or more if a panel that shares the scale needs it."""
    limit = _HEADROOM * reach
    if across:
        if not ax.get_autoscalex_on():
            limit = max(limit, *np.abs(ax.get_xlim()))
        ax.set_xlim(-limit, limit)
    else:
        if not ax.get_autoscaley_on():
            limit = max(limit, *np.abs(ax.get_ylim()))
        ax.set_ylim(-limit, limit)


def _tick_ends_and_zero(ax: Axes) -> None:
    """Set three ticks as far apart as round numbers allow."""
    _, limit = ax.get_xlim()
    decade = 10 ** np.floor(np.log10(limit))
    furthest = limit // decade * decade
    ax.set_xticks([-furthest, 0, furthest])


def deviations(
    ax: Axes,
    x: Any,
    exact: ArrayLike,
    estimate: Estimate,
    xlabel: str,
    ylabel: str,
    *,
    percent: bool = False,
) -> None:
    """Draw simulated minus exact values with their 95 % intervals, about a line at zero.

    `x` holds numbers, or names; then each name has a row, and `xlabel` stands beside them.
    With `percent`, differences of shares are shown in percentage points.
    """
    named = np.asarray(x).dtype.kind not in "iuf"
    places = name_rows(ax, x) if named else x
    parts = np.broadcast_arrays(places, exact, estimate.value, estimate.low, estimate.high)
    places, exact, value, low, high = (np.ravel(part).astype(float) for part in parts)
    with np.errstate(invalid="ignore"):  # an endless life has no difference
        gap = value - exact
        arms = _arms(value, low, high)
    shown = np.isfinite(gap) & np.isfinite(arms).all(axis=0)

    zero_line: dict[str, Any] = {"color": colour(0), "linewidth": stroke(0.7), "linestyle": "-"}
    if named:
        ax.axvline(0, **zero_line)
        ax.set(xlabel=ylabel, ylabel=xlabel)
        cases = {xlabel or "name": np.resize([saved_text(name) for name in x], gap.shape)}
    else:
        ax.axhline(0, **zero_line)
        ax.set(xlabel=xlabel, ylabel=ylabel)
        cases = {X: places}

    if not shown.any():
        say_why_empty(ax, tr("Too rare to simulate"), height=0.7)
    elif named:
        ax.errorbar(gap[shown], places[shown], xerr=arms[:, shown], **_circles())
    else:
        ax.errorbar(places[shown], gap[shown], yerr=arms[:, shown], **_circles())

    reach = np.max(np.abs(gap[shown]) + arms[:, shown].max(axis=0), initial=0)
    if reach > 0:
        _centre_on_zero(ax, reach, across=named)
    gap_axis = ax.xaxis if named else ax.yaxis
    if named and reach > 0 and width_in_ems(ax) < _CRAMPED:
        _tick_ends_and_zero(ax)
    else:
        few_ticks(gap_axis, 5)
    plain_ticks(gap_axis)
    if percent:
        percent_axis(gap_axis)
    columns = {"exact": exact, "simulated": value, LOW: low, HIGH: high, "difference": gap}
    keep_values(ax, "simulated − exact", cases | columns)
