"""Values by name with their intervals, which may be open at one end."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from navrel.plots.core.axes import NARROW_RATIO, ROW_HEIGHT, log_axis, name_rows
from navrel.plots.core.legends import legend_above
from navrel.plots.core.style import colour, paper_colour, stroke
from navrel.plots.core.text import tr
from navrel.plots.core.values import HIGH, LOW, X, keep_values, saved_text

_PAIRED_ROW_HEIGHT = 2.2  # ems
_PAIR_SHIFT = 0.18  # of a row: each of a pair stands so far from its middle
# Ratios on the logarithmic axis:
_OPEN_END = 2  # from the furthest finite value to the arrow of an open end
_MARGIN = 1.3
_TICK_MARGIN = 1.1


class _Series(NamedTuple):
    label: str
    names: Any
    places: Any
    value: Any
    low: Any
    high: Any


def _ends(values: Any) -> tuple[float, float]:
    """Return the least and the greatest place to draw at; open ends lie beyond all the rest."""
    finite = values[np.isfinite(values) & (values > 0)]
    left, right = finite.min(), finite.max()
    if np.any(values == 0):
        left /= _OPEN_END
    if np.isinf(values).any():
        right *= _OPEN_END
    return left, right


def _limits(left: float, right: float) -> tuple[float, float]:
    """Return the axis's limits. It starts before a tick, so that the lowest value can be read."""
    first_tick = left
    if right >= NARROW_RATIO * left:
        decade = 10 ** np.floor(np.log10(left))
        first_tick = 3 * decade if left >= 3 * decade else decade
    return min(first_tick / _TICK_MARGIN, left / _MARGIN), _MARGIN * right


def _draw(ax: Axes, series: _Series, index: int, left: float, right: float) -> dict[str, Any]:
    """Draw the index-th series, and return its marks by their words in the legend."""
    label, names, places, value, low, high = series
    look: dict[str, Any] = {"color": colour(index), "linestyle": ""}
    starts, ends = np.maximum(low, left), np.minimum(high, right)
    whisker = ax.hlines(places, starts, ends, color=colour(index), linewidth=stroke(0.7))
    closed = low > 0
    ax.plot(np.r_[low[closed], high], np.r_[places[closed], places], marker="|", **look)
    mark: dict[str, Any] = {"marker": "D", "mfc": paper_colour()} if index else {"marker": "o"}
    (dots,) = ax.plot(value, places, markersize=stroke(2.2), **mark, **look)

    marks = {label: dots, tr("95 % interval"): whisker}
    if np.isinf(high).any():
        tips = np.where(np.isinf(high), right, np.nan)
        (marks[tr("lower bound only")],) = ax.plot(tips, places, marker=">", **look)
    if np.any(low == 0):
        tips = np.where(low == 0, left, np.nan)
        (marks[tr("upper bound only")],) = ax.plot(tips, places, marker="<", **look)
    keep_values(ax, label, {"name": names, X: value, LOW: low, HIGH: high})
    return marks


def intervals(
    ax: Axes,
    names: Iterable[object],
    value: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    xlabel: str,
    *,
    today: ArrayLike | None = None,
) -> None:
    """Draw a value and its 95 % interval for each name, on a logarithmic axis; ▶ is an open end.

    `today` has a second value, low and high for each name, or NaN; they are drawn below the first.
    """
    names = list(names)
    labels = np.array([saved_text(name) for name in names])
    first = np.array([np.asarray(part, dtype=float) for part in (value, low, high)])
    second = np.full(first.shape, np.nan) if today is None else np.asarray(today, dtype=float).T
    paired = np.isfinite(second[0])
    if paired.any():
        rows = name_rows(ax, names, _PAIRED_ROW_HEIGHT)
        series = [
            _Series(tr("on average"), labels, np.where(paired, rows - _PAIR_SHIFT, rows), *first),
            _Series(tr("today"), labels[paired], rows[paired] + _PAIR_SHIFT, *second[:, paired]),
        ]
    else:
        series = [_Series(tr("estimate"), labels, name_rows(ax, names, ROW_HEIGHT), *first)]

    left, right = _ends(np.hstack([first, second]))
    key: dict[str, Any] = dict.fromkeys(each.label for each in series)  # these lead the legend
    for index, each in enumerate(series):
        for words, handle in _draw(ax, each, index, left, right).items():
            if key.get(words) is None:
                key[words] = handle
    log_axis(ax, "x", 4)
    ax.set(xlabel=xlabel, xlim=_limits(left, right))
    legend_above(ax, list(key.values()), list(key), whole_figure=True)
