"""Values by name, as bars."""

import re
from collections.abc import Iterable, Mapping

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from navrel import wording
from navrel.plots.core.axes import few_ticks, percent_axis
from navrel.plots.core.style import fill, grow, small, width_in_ems
from navrel.plots.core.text import legend_above, plain
from navrel.plots.core.values import X, keep_values


def name_rows(ax: Axes, names: Iterable[object], row_height: float = 1.6) -> ArrayLike:
    """Give each name a row of at least `row_height` lines, and grow the figure to hold them."""
    ems = width_in_ems(ax)
    labels = [plain(name, int((0.72 if ems < 45 else 0.8) * ems), 4) for name in names]
    tallest = max((label.count("\n") + 1 for label in labels), default=1)
    spec = ax.get_subplotspec()
    stacked = spec.get_gridspec().nrows if spec else 1
    grow(ax, stacked * (7 + len(labels) * max(row_height, 1.15 * tallest + 0.5)))
    ax.set_yticks(range(len(labels)), labels)
    ax.set_ylim(len(labels) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
    return np.arange(len(labels))


def bars(
    ax: Axes,
    names: Iterable[object],
    series: Mapping[str, ArrayLike],
    xlabel: str,
    *,
    percent: bool = False,
) -> None:
    """Draw horizontal bars with their values, a group for each name; shares as `percent`."""
    names, thickness = list(names), 0.8 / len(series)
    rows = np.asarray(name_rows(ax, names, 1.7 * len(series)))
    known = np.abs(np.concatenate([np.ravel(values) for values in series.values()], dtype=float))
    handles, longest = [], known[np.isfinite(known)].max(initial=0) or 1
    for index, (name, values) in enumerate(series.items()):
        lengths = np.asarray(values, dtype=float)
        places = rows - 0.4 + thickness * (index + 0.5)
        drawn = ax.barh(
            places,
            np.nan_to_num(lengths, posinf=1.15 * longest, neginf=0),  # endless: beyond the rest
            thickness,
            **fill(index, len(series)),
        )
        shown = [wording.percent(x) if percent else wording.number(x, 3) for x in lengths]
        shown = [re.sub("^-", "−", text) for text in shown]
        ax.bar_label(drawn, shown, padding=0.3 * small(), fontsize=small())
        keep_values(ax, name, {"name": [str(each) for each in names], X: lengths})
        handles.append(drawn)
    ax.margins(x=0.35 if width_in_ems(ax) < 35 else 0.22)
    few_ticks(ax.xaxis, 4)
    if percent:
        percent_axis(ax.xaxis)
    ax.set_xlabel(xlabel)
    if len(series) > 1:
        legend_above(ax, handles, [plain(name, 36, 2) for name in series], whole_figure=True)
