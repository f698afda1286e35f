"""The values behind a figure, as one table from which it can be drawn again."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.container import BarContainer
from matplotlib.figure import Figure

from navrel.plots.core.axes import PercentTicks
from navrel.plots.core.text import plain

X, Y = "{x}", "{y}"  # headings that stand for the axes' own labels, which may be set later


class _Series(NamedTuple):
    name: str
    columns: Mapping[str, Any]


def keep_values(ax: Axes, series: object, columns: Mapping[str, Any]) -> None:
    """Record what one series draws: its values under each heading."""
    vars(ax).setdefault("navrel_values", []).append(_Series(_words(plain(series, 10_000)), columns))


def _words(text: object) -> str:
    """Return a figure's text without the marks of its mathematics."""
    bare = re.sub(
        r"(?<!\\)\$(.+?)\$", lambda math: re.sub(r"\\mathrm|[{}\\]", "", math[1]), str(text)
    )
    return " ".join(bare.replace(r"\$", "$").split())


def _axis_label(ax: Axes, which: str) -> str:
    shared = getattr(ax, f"get_shared_{which}_axes")().get_siblings(ax)
    labels = [getattr(each, f"get_{which}label")() for each in (ax, *shared)]
    label = next(filter(None, [*labels, getattr(ax.figure, f"get_sup{which}label")()]), which)
    # Values stay shares where the ticks show them in per cent.
    scaled = isinstance(getattr(ax, f"{which}axis").get_major_formatter(), PercentTicks)
    return label.replace("(%)", "(share of 1)") if scaled else label


def _series(ax: Axes) -> Iterator[_Series]:
    """Yield what was recorded, and what plain matplotlib calls drew."""
    kept: list[_Series] = vars(ax).get("navrel_values", [])
    yield from kept
    if not ax.axison or ax.name != "rectilinear" or ax.get_label() == "<colorbar>":
        return
    drawn: list[tuple[Any, Any]] = [
        (line, line.get_xydata()) for line in ax.lines if line.get_transform() is ax.transData
    ]
    drawn += [(c, c.get_offsets()) for c in ax.collections if isinstance(c, PathCollection)]
    for bars in ax.containers:
        if isinstance(bars, BarContainer):
            upright = bars.orientation == "vertical"
            places = [bar.get_center()[0 if upright else 1] for bar in bars]
            columns: list[Any] = [places, np.asarray(bars.datavalues)]
            drawn.append((bars, np.transpose(columns if upright else columns[::-1])))
    recorded = {series.name for series in kept}
    for number, (artist, points) in enumerate(drawn, 1):
        label = _words(artist.get_label() or "_")
        named = not label.startswith("_")
        # Beside recorded series, an unnamed line is a guide or a whisker.
        if len(points) and label not in recorded and (named or not kept):
            name = label if named else f"series {number}"
            yield _Series(name, {X: points[:, 0], Y: points[:, 1]})


def figure_values(figure: Figure) -> pd.DataFrame:
    """Return a row for each point, with its `series`, and its `panel` if there are several."""
    frames, panels = [], 0
    for ax in figure.axes:
        found = list(_series(ax))
        panels += bool(found)
        titles = (ax.get_title(side) for side in ("center", "left"))
        panel = _words(next(filter(None, titles), panels))
        axes = {X: _axis_label(ax, "x"), Y: _axis_label(ax, "y")}
        for name, columns in found:
            values = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
            table: dict[str, Any] = {"panel": panel, "series": name}
            for heading, column in zip(columns, values):
                words = _words(axes.get(heading, heading))
                table[f"{words} (2)" if words in table else words] = np.ravel(column)
            frames.append(pd.DataFrame(table))
    if not frames:
        return pd.DataFrame()
    joined = pd.concat(frames, ignore_index=True)
    return joined if panels > 1 else joined.drop(columns="panel")
