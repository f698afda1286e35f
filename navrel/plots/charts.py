"""Charts over a scale: curves, marks and levels, simulated values, and regions."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from navrel.plots.axes import (
    NARROW_AXES,
    few_ticks,
    log_axis,
    name_rows,
    percent_axis,
    plain_ticks,
    say_why_empty,
)
from navrel.plots.legends import add_to_legend, edge_label, legend_above
from navrel.plots.style import (
    MARKERS,
    colour,
    fill,
    limit_line,
    neutral,
    overridden,
    paper_colour,
    pen,
    stroke,
    text_colour,
    whiskers,
    width_in_ems,
)
from navrel.plots.text import escaped, plain, refolded, tr
from navrel.plots.values import HIGH, LOW, UP_TO, X, Y, keep_values, saved_text

_LABEL_LETTERS = 26
_LOG_LEAST, _LOG_MOST = 1e-290, 1e200  # beyond these, the margins of a log scale overflow
_ROUNDING_NOISE = 1e-9  # as a share of the value
if TYPE_CHECKING:
    from navrel.simulation import Estimate
_HEADROOM = 1.1  # the scale reaches so much further than the furthest interval
_CRAMPED = 18  # ems across a panel with its names
_INSIDE = [0.5, 1.5]  # the levels between which a mask is true
_LEGEND_EMS = 24
_HATCH_STRENGTH = 0.53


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
    **look: Any,
) -> None:
    """Draw named curves over one x, each labelled at its end unless `legend` is set.

    `log` is "x", "y" or "xy". An empty name gives no label. Values that the scale cannot show
    are left out. The legend lists the curves from the top down.
    With no `x`, each curve is a pandas Series over its own index. With `percent`, shares are read
    off the axis in per cent.
    """
    in_legend = {}
    is_empty = True
    for index, (name, values) in enumerate(series.items()):
        along = np.asarray(values.index if x is None else x)
        y = np.broadcast_to(np.asarray(values, dtype=float), along.shape)
        shown = _can_show(y, logarithmic="y" in log)
        ours = pen(index) | ({"marker": MARKERS[index % len(MARKERS)]} if markers else {})
        (line,) = ax.plot(along, np.where(shown, y, np.nan), **overridden(ours, look))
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


def mark(ax: Axes, x: ArrayLike, y: ArrayLike, label: str, **look: Any) -> None:
    """Draw one or more points as solid dots, and say in the legend what they are."""
    ours = {"marker": "o", "linestyle": "", "color": text_colour(), "zorder": 4}
    ax.plot(x, y, label=escaped(label), **overridden(ours, look))
    keep_values(ax, label, {X: x, Y: y})
    if label:
        add_to_legend(ax)


def level(ax: Axes, value: float, label: str, **look: Any) -> None:
    """Draw a horizontal line for a target or a limit."""
    line = ax.axhline(value, label=f"_level {label}", **overridden(limit_line(), look))
    edge_label(ax, value, plain(label, _LABEL_LETTERS), line.get_color())


def _circles(look: dict[str, Any]) -> Any:
    ours = {"marker": "o", "color": text_colour(), "markerfacecolor": paper_colour(), **whiskers()}
    return overridden(ours, look)


def _arms(value: Any, low: Any, high: Any) -> Any:
    """Return how far each interval reaches below and above its value."""
    return np.maximum([value - low, high - value], 0)


def estimates(ax: Axes, x: ArrayLike, estimate: "Estimate", label: str = "", **look: Any) -> None:
    """Draw simulated values as open circles with their 95 % intervals; a label joins the legend."""
    x, value, low, high = np.broadcast_arrays(x, estimate.value, estimate.low, estimate.high)
    shown = np.isfinite(value)
    if ax.get_yscale() == "log":
        shown &= value > 0
    if not shown.any():
        return
    x, value, low, high = (part[shown] for part in (x, value, low, high))
    keep_values(ax, label or "simulated", {X: x, Y: value, LOW: low, HIGH: high})
    ax.errorbar(x, value, _arms(value, low, high), label=escaped(label), **_circles(look))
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
    estimate: "Estimate",
    xlabel: str,
    ylabel: str,
    *,
    percent: bool = False,
    **look: Any,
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
        ax.errorbar(gap[shown], places[shown], xerr=arms[:, shown], **_circles(look))
    else:
        ax.errorbar(places[shown], gap[shown], yerr=arms[:, shown], **_circles(look))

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


def _keep_runs(ax: Axes, name: str, x: ArrayLike, y: ArrayLike, mask: ArrayLike) -> None:
    """Record a region as the stretches of y that it covers at each x."""
    x, y = np.asarray(x), np.asarray(y)
    if x.ndim == 2:  # a mesh
        x, y = x[0], y[:, 0]
    steps = np.diff(np.asarray(mask, dtype=int).T, prepend=0, append=0)
    column, first = np.nonzero(steps == 1)
    _, after = np.nonzero(steps == -1)
    keep_values(ax, name, {X: x[column], Y: y[first], UP_TO: y[after - 1]})


def regions(
    ax: Axes, x: ArrayLike, y: ArrayLike, members: Mapping[str, ArrayLike], **given: Any
) -> None:
    """Shade named regions, each a mask over (y, x), on logarithmic axes."""
    handles = []
    for index, (name, mask) in enumerate(members.items()):
        look = fill(index, len(members))
        handles.append(Patch(**look))
        if not np.any(mask):
            continue
        _keep_runs(ax, name, x, y, mask)
        heights = np.asarray(mask, dtype=float)
        sparse_hatch = look["hatch"][:2]
        ours: dict[str, Any] = {"colors": [look["facecolor"]], "hatches": [sparse_hatch]}
        area = ax.contourf(x, y, heights, _INSIDE, **ours | given)
        area.set_hatchcolor(neutral(_HATCH_STRENGTH))
    log_axis(ax, "x", 4)
    log_axis(ax, "y", 5)
    ax.grid(False)
    labels = [refolded(name, _LEGEND_EMS) for name in members]
    legend_above(ax, handles, labels, wide=True)
