"""A sweep's summary against what varied."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from navrel.plots.core.axes import few_ticks, log_axis
from navrel.plots.core.style import MARKERS, grow, panel_grid, pen
from navrel.plots.core.text import legend_above, plain
from navrel.plots.core.values import keep_values
from navrel.wording import listed

_MOST_SERIES = 8


class _Panel(NamedTuple):
    """One quantity's rows by the name of their line, and the factors that leave it unchanged."""

    lines: dict[str, list[int]]
    idle: list[str]


def _spans_decades(values: pd.Series) -> bool:
    finite = values[np.isfinite(values)]
    return bool(len(finite) and finite.min() > 0 and finite.max() > 300 * finite.min())


def _panel(text: pd.DataFrame, across: str, y: pd.Series, words: Mapping[str, str]) -> _Panel:
    """Divide the rows into lines so that no two coincide."""
    shown = y.map("{:.9g}".format)
    others, idle = [name for name in text if name != across], []
    for name in list(others):
        rest = [across, *(other for other in others if other != name)]
        groups = [text[column] for column in rest]
        varies = text[name].groupby(groups).nunique().max() > 1
        if varies and shown.groupby(groups).nunique().max() == 1:
            others.remove(name)
            idle.append(name)
    settings: dict[str, list[int]] = {}
    for row in text.index:
        setting = ", ".join(f"{words[name]}: {text.at[row, name]}" for name in others)
        settings.setdefault(setting, []).append(row)
    alike: dict[frozenset[tuple[str, str]], list[str]] = {}
    for setting, rows in settings.items():
        alike.setdefault(frozenset(zip(text[across][rows], shown[rows])), []).append(setting)
    return _Panel({"; ".join(names): settings[names[0]] for names in alike.values()}, idle)


def _category_axis(ax: Axes, categories: list[str], title: str) -> None:
    if len(categories) <= _MOST_SERIES:
        names = [plain(name, 16, 2 if len(categories) < 6 else 1) for name in categories]
        ax.set_xticks(range(1, len(names) + 1), names, rotation=90)
    else:
        ax.set_xlabel(plain(f"{title}, numbered in order", 36, 3))


def sweep_panels(
    figure: Figure,
    table: pd.DataFrame,
    factors: Mapping[str, str],
    quantities: Mapping[str, str],
    labels: Mapping[str, str] | None = None,
) -> None:
    """Draw each quantity against the factor with most values, a line per setting of the rest.

    `factors` and `quantities` map columns to units. Past eight lines, rows are plain points.
    """
    units = {**factors, **quantities}
    words = {name: (labels or {}).get(name) or name.replace("_", " ") for name in units}
    titles = {name: words[name] + (f" ({unit})" if unit else "") for name, unit in units.items()}
    text = table[list(factors)].map(
        lambda value: f"{value:.12g}" if isinstance(value, float) else str(value)
    )
    varied = [name for name in factors if text[name].nunique() > 1] or list(factors)[:1]
    numeric = [name for name in varied if all(type(value) in (int, float) for value in table[name])]
    across = max(numeric or varied, key=lambda name: text[name].nunique())
    categories = [] if across in numeric else list(text[across].unique())
    x = text[across].map(categories.index) + 1 if categories else table[across].astype(float)
    panels = {
        name: _panel(text[varied], across, table[name].astype(float), titles) for name in quantities
    }
    keys = {tuple(each.lines) for each in panels.values() if 1 < len(each.lines) <= _MOST_SERIES}
    axes = panel_grid(figure, len(quantities), 2)
    key_lines = 2.6 * max(map(len, keys), default=0)
    per_row = 20 + 6 * bool(categories) + key_lines * (len(keys) > 1)
    grow(axes[0], 2 + key_lines / 2 * (len(keys) == 1) + per_row * -(-len(axes) // 2))
    for ax, (name, (lines, idle)) in zip(axes, panels.items()):
        y, joined = table[name].astype(float), len(lines) <= _MOST_SERIES
        for index, rows in enumerate(lines.values() if joined else [list(table.index)]):
            order = x[rows].sort_values(kind="stable").index
            look = pen(index)
            if categories or not joined:
                look["linestyle"] = ""
            if len(lines) == 1 and keys:  # no colour of the key: this line stands for them all
                look["color"] = "#777777"
            ax.plot(x[order], y[order].where(np.isfinite(y)), marker=MARKERS[index], **look)
        for setting, rows in lines.items():
            keep_values(ax, setting, {titles[across]: table[across][rows], titles[name]: y[rows]})
        ax.set(xlabel=plain(titles[across], 36, 3), ylabel=plain(titles[name], 22, 4))
        if idle:
            same = f"Not changed by: {listed(words[factor] for factor in idle)}"
            ax.set_xlabel(f"{ax.get_xlabel()}\n{plain(f'({same})', 36, 3)}")
        few_ticks(ax.xaxis, 5, whole=bool((x % 1 == 0).all()))
        if categories:
            _category_axis(ax, categories, titles[across])
        for which, values in (("x", x), ("y", y)):
            if _spans_decades(values) and not (which == "x" and categories):
                log_axis(ax, which, 4)
        if not np.isfinite(y).any():
            ax.text(0.5, 0.5, "No finite values", ha="center", transform=ax.transAxes)
        if tuple(lines) in keys:
            names = [plain(setting, 70 if len(keys) == 1 else 30, 3) for setting in lines]
            legend_above(ax, ax.lines, names, whole_figure=len(keys) == 1)
