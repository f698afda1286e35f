"""A sweep's summary against what varied."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from navrel.plots._axes import few_ticks, log_axis
from navrel.plots._style import MARKERS, panel_grid, pen
from navrel.plots._text import legend_above, plain

_MOST_SERIES = 8


def _titled(name: str, unit: str, width: int) -> str:
    return plain(name.replace("_", " ") + (f" ({unit})" if unit else ""), width, 2)


def _spans_decades(values: pd.Series) -> bool:
    finite = values[np.isfinite(values)]
    return bool(len(finite) and finite.min() > 0 and finite.max() > 300 * finite.min())


def sweep_panels(
    figure: Figure, table: pd.DataFrame, factors: Mapping[str, str], quantities: Mapping[str, str]
) -> None:
    """Draw each quantity against the factor with most values, a series per setting of the rest.

    `factors` and `quantities` map columns to units. Past eight settings, rows are plain points.
    """
    text = table[list(factors)].map(
        lambda value: f"{value:g}" if isinstance(value, float) else str(value)
    )
    varied = [name for name in factors if text[name].nunique() > 1] or list(factors)[:1]
    numeric = [name for name in varied if all(type(value) in (int, float) for value in table[name])]
    across = max(numeric or varied, key=lambda name: text[name].nunique())
    others = [name for name in varied if name != across]
    categories = [] if across in numeric else list(text[across].unique())
    x = text[across].map(categories.index) + 1 if categories else table[across].astype(float)
    settings = pd.Series(
        [", ".join(f"{name} {text.at[row, name]}" for name in others) for row in table.index]
    )
    joined = settings.nunique() <= _MOST_SERIES
    groups = settings.groupby(settings if joined else [""] * len(table), sort=False).groups
    axes = panel_grid(figure, len(quantities), 2)
    for ax, (name, unit) in zip(axes, quantities.items()):
        y = table[name].astype(float)
        for index, rows in enumerate(groups.values()):
            order = x[rows].sort_values().index
            look = pen(index)
            if categories or not joined:
                look["linestyle"] = ""
            ax.plot(x[order], y[order].where(np.isfinite(y)), marker=MARKERS[index], **look)
        ax.set(xlabel=_titled(across, factors[across], 36), ylabel=_titled(name, unit, 17))
        few_ticks(ax.xaxis, 5, whole=bool((x % 1 == 0).all()))
        if 0 < len(categories) <= _MOST_SERIES:
            ax.set_xticks(
                range(1, len(categories) + 1), [plain(c, 10) for c in categories], rotation=90
            )
        elif categories:
            ax.set_xlabel(_titled(across, "numbered in order", 36))
        for which, values in (("x", x), ("y", y)):
            if _spans_decades(values) and not (which == "x" and categories):
                log_axis(ax, which, 4)
        if not np.isfinite(y).any():
            ax.text(0.5, 0.5, "No finite values", ha="center", transform=ax.transAxes)
    if len(groups) > 1:
        legend_above(
            axes[0], axes[0].lines, [plain(name, 70) for name in groups], whole_figure=True
        )
