"""Values by name, as bars."""

from collections.abc import Iterable, Mapping

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from navrel.plots._axes import few_ticks
from navrel.plots._style import fill, small, width_in_ems
from navrel.plots._text import legend_above, plain
from navrel.wording import number


def name_rows(ax: Axes, names: Iterable[object]) -> ArrayLike:
    labels = [
        plain(name, int((0.72 if width_in_ems(ax) < 45 else 0.9) * width_in_ems(ax)))
        for name in names
    ]
    ax.set_yticks(range(len(labels)), labels)
    ax.set_ylim(len(labels) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
    return np.arange(len(labels))


def bars(ax: Axes, names: Iterable[object], series: Mapping[str, ArrayLike], xlabel: str) -> None:
    """Draw horizontal bars with their values, a group for each name. Allow 1.5 lines a bar."""
    rows, thickness = np.asarray(name_rows(ax, names)), 0.8 / len(series)
    handles = []
    for index, values in enumerate(series.values()):
        lengths = np.asarray(values, dtype=float)
        places = rows - 0.4 + thickness * (index + 0.5)
        drawn = ax.barh(
            places,
            np.where(np.isfinite(lengths), lengths, 0),
            thickness,
            **fill(index, len(series)),
        )
        ax.bar_label(
            drawn, [number(value, 3) for value in lengths], padding=0.3 * small(), fontsize=small()
        )
        handles.append(drawn)
    ax.margins(x=0.35 if width_in_ems(ax) < 35 else 0.22)
    few_ticks(ax.xaxis, 4)
    ax.set_xlabel(xlabel)
    if len(series) > 1:
        legend_above(ax, handles, [plain(name) for name in series], whole_figure=True)
