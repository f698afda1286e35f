"""How a figure's curves and bars were drawn, so that stored runs can be laid over each other."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.container import BarContainer
from matplotlib.figure import Figure

from navrel.plots.core.axes import shows_percent
from navrel.plots.core.layout import is_sheet
from navrel.plots.core.values import (
    Series,
    X,
    Y,
    axis_headings,
    axis_labels,
    named_panels,
    shown_words,
)

_MOST_MARKS = 3  # more points with no line between them are a cloud


def _mark(ax: Axes, series: Series) -> str:
    """Return "line", "steps", "points" or "bars"; or "" for what cannot be overlaid."""
    has_bars = any(isinstance(each, BarContainer) for each in ax.containers)
    if set(series.columns) == {"name", X}:
        return "bars" if has_bars else ""
    if set(series.columns) != {X, Y}:
        return ""
    try:
        x, y = np.broadcast_arrays(*(np.asarray(series.columns[each], float) for each in (X, Y)))
    except (ValueError, TypeError):  # names along an axis
        return ""
    for line in ax.lines:
        drawn_x, drawn_y = np.asarray(line.get_xydata()).T
        if not np.array_equal(drawn_x, x.ravel(), equal_nan=True):
            continue
        if not np.all((drawn_y == y.ravel()) | np.isnan(drawn_y)):
            continue
        if line.get_linestyle() != "None":
            return "steps" if line.get_drawstyle() == "steps-post" else "line"
        return "points" if x.size <= _MOST_MARKS else ""
    return ""


def _axis(axis: Any, column: str, label: str) -> dict[str, Any]:
    return {
        "column": column,
        "label": label,
        "log": axis.get_scale() == "log",
        "percent": shows_percent(axis),
    }


def _names(found: list[Series]) -> Iterator[str]:
    for series in found:
        yield series.name
        yield series.key
        yield from map(str, np.ravel(series.columns.get("name", ())))


def figure_drawings(figure: Figure) -> list[dict[str, Any]]:
    """Return each panel that has curves or bars: its axes, and the mark of each series by name."""
    if is_sheet(figure):
        return []
    drawings = []
    for ax, panel, found in named_panels(figure):
        if not ax.axison or ax.name != "rectilinear":
            continue
        marks = {series.name: mark for series in found if (mark := _mark(ax, series))}
        if set(marks.values()) <= {"points"}:
            continue
        headings = axis_headings(ax)
        labels = axis_labels(ax)
        x = _axis(ax.xaxis, headings[X], labels[X])
        y = _axis(ax.yaxis, headings[Y], labels[Y])
        drawing: dict[str, Any] = {"panel": panel, "x": x, "y": y, "marks": marks}
        if words := shown_words([panel, *_names(found)]):  # the values are saved in English
            drawing["words"] = words
        drawings.append(drawing)
    return drawings
