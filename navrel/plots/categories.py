"""Values by name: as bars, with intervals, or as a pie."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from navrel.language import numeral
from navrel.plots.axes import (
    NARROW_AXES,
    NARROW_RATIO,
    ROW_HEIGHT,
    few_ticks,
    log_axis,
    name_rows,
    percent_axis,
    say_why_empty,
    value_labels,
)
from navrel.plots.legends import legend_above
from navrel.plots.style import (
    HATCHES,
    as_face,
    colour,
    diluted,
    fill,
    outline_colour,
    overridden,
    paper_colour,
    small,
    stroke,
    width_in_ems,
)
from navrel.plots.text import plain, tr
from navrel.plots.values import HIGH, LOW, X, keep_values, saved_text

_GROUP = 0.8  # the share of a row that its bars fill
_BAR_HEIGHT = 1.7  # ems
_ENDLESS = 1.15  # an endless bar is so much longer than the longest of the rest
_LEGEND_LETTERS = 36
_PAIRED_ROW_HEIGHT = 2.2  # ems
_PAIR_SHIFT = 0.18  # of a row: each of a pair stands so far from its middle
# Ratios on the logarithmic axis:
_OPEN_END = 2  # from the furthest finite value to the arrow of an open end
_MARGIN = 1.3
_TICK_MARGIN = 1.1
_TITLE_LETTERS_PER_EM = 1.4
_LEAST_LABELLED = 0.04  # a thinner share of the pie has no room for its count
_DARKEST, _PALEST = 0.7, 0.08


def _longest(series: Mapping[str, ArrayLike]) -> float:
    """Return the greatest finite length, or 1 if no bar has any."""
    lengths = np.concatenate([np.ravel(values) for values in series.values()], dtype=float)
    return np.abs(lengths[np.isfinite(lengths)]).max(initial=0) or 1


def _value_labels(series: Mapping[str, ArrayLike], percent: bool) -> Iterator[str]:
    """Yield the label of each bar of each series, all with the same decimals."""
    values = np.concatenate([np.ravel(values) for values in series.values()], dtype=float)
    if not percent:
        yield from value_labels(values, digits=3)
        return
    for value, label in zip(values, value_labels(100 * values, digits=2, whole=100)):
        yield f"{label}\xa0%" if np.isfinite(value) else label


def bars(
    ax: Axes,
    names: Iterable[object],
    series: Mapping[str, ArrayLike],
    xlabel: str,
    *,
    percent: bool = False,
    **look: Any,
) -> None:
    """Draw horizontal bars with their values, a group for each name; shares as `percent`."""
    names = list(names)
    rows = name_rows(ax, names, _BAR_HEIGHT * len(series))
    thickness = _GROUP / len(series)
    endless = _ENDLESS * _longest(series)
    bar_labels = _value_labels(series, percent)
    handles = []
    for index, (name, given) in enumerate(series.items()):
        values = np.asarray(given, dtype=float)
        places = rows - _GROUP / 2 + thickness * (index + 0.5)
        lengths = np.nan_to_num(values, posinf=endless, neginf=0)
        ours = {"height": thickness, **fill(index, len(series))}
        drawn = ax.barh(places, lengths, **overridden(ours, as_face(look), Patch))
        labels = [next(bar_labels) for _ in values]
        ax.bar_label(drawn, labels, padding=0.3 * small(), fontsize=small())
        keep_values(ax, name, {"name": [saved_text(each) for each in names], X: values})
        handles.append(drawn)

    room_for_labels = 0.35 if width_in_ems(ax) < NARROW_AXES else 0.22
    ax.margins(x=room_for_labels)
    few_ticks(ax.xaxis, 4)
    if percent:
        percent_axis(ax.xaxis)
    ax.set_xlabel(xlabel)
    if len(series) > 1:
        labels = [plain(name, _LEGEND_LETTERS, 2) for name in series]
        legend_above(ax, handles, labels, wide=True)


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


def _draw(
    ax: Axes, series: _Series, index: int, ends: tuple[float, float], given: dict[str, Any]
) -> dict[str, Any]:
    """Draw the index-th series, and return its marks by their words in the legend."""
    label, names, places, value, low, high = series
    left, right = ends
    look: dict[str, Any] = {"color": given.get("color", colour(index)), "linestyle": ""}
    starts, stops = np.maximum(low, left), np.minimum(high, right)
    whisker = ax.hlines(places, starts, stops, color=look["color"], linewidth=stroke(0.7))
    closed = low > 0
    ax.plot(np.r_[low[closed], high], np.r_[places[closed], places], marker="|", **look)
    mark: dict[str, Any] = {"marker": "D", "mfc": paper_colour()} if index else {"marker": "o"}
    (dots,) = ax.plot(value, places, **overridden({"ms": stroke(2.2), **mark, **look}, given))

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
    **look: Any,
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
        for words, handle in _draw(ax, each, index, (left, right), look).items():
            if key.get(words) is None:
                key[words] = handle
    log_axis(ax, "x", 4)
    ax.set(xlabel=xlabel, xlim=_limits(left, right))
    legend_above(ax, list(key.values()), list(key), wide=True)


def pie(ax: Axes, title: object, counts: Mapping[str, float], **look: Any) -> None:
    """Draw one pie with its counts, the first darkest."""
    ax.set_title(plain(title, int(_TITLE_LETTERS_PER_EM * width_in_ems(ax)), 3))
    sizes = list(counts.values())
    keep_values(ax, title, {"answer": list(map(saved_text, counts)), "count": sizes})
    total = sum(sizes)
    if not total:
        say_why_empty(ax, tr("No answers"))
        ax.set(aspect="equal")
        ax.set_axis_off()
        return

    strengths = np.linspace(_DARKEST, _PALEST, len(sizes))
    ours: dict[str, Any] = {
        "labels": [
            numeral(f"{size:g}") if size > _LEAST_LABELLED * total else "" for size in sizes
        ],
        "colors": [diluted(colour(0), strength) for strength in strengths],
        "hatch": HATCHES,
        "wedgeprops": {"edgecolor": outline_colour()},
        "startangle": 90,
        "counterclock": False,
        "labeldistance": 1.12,
        "textprops": {"fontsize": small()},
    }
    ax.pie(sizes, **ours | look)
    wedges = list(ax.patches)
    legend_above(ax, wedges, [plain(name) for name in counts], wide=True)
