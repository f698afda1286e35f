"""Values by name, as bars."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from navrel.plots.core.axes import NARROW_AXES, few_ticks, name_rows, percent_axis
from navrel.plots.core.digits import value_labels
from navrel.plots.core.layout import width_in_ems
from navrel.plots.core.legends import legend_above
from navrel.plots.core.style import fill, small
from navrel.plots.core.text import plain
from navrel.plots.core.values import X, keep_values, saved_text

_GROUP = 0.8  # the share of a row that its bars fill
_BAR_HEIGHT = 1.7  # ems
_ENDLESS = 1.15  # an endless bar is so much longer than the longest of the rest
_LEGEND_LETTERS = 36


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
        drawn = ax.barh(places, lengths, thickness, **fill(index, len(series)))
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
        legend_above(ax, handles, labels, whole_figure=True)
