"""A sweep's summary against what varied."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from navrel.language import joined, translated
from navrel.plots.axes import few_ticks, log_axis, say_why_empty
from navrel.plots.legends import legend_above, over_figure
from navrel.plots.style import MARKERS, grow, neutral, panel_grid, pen
from navrel.plots.text import plain, tr
from navrel.plots.values import keep_values
from navrel.wording import Numeral, number

_MOST_LINES = 8
_MOST_CATEGORIES = 8  # more are numbered, not named
_MOST_ON_TWO_LINES = 5  # categories whose names have room to wrap
_LOG_RATIO = 300  # values whose ends are in a greater ratio get a logarithmic scale
_PANELS_ACROSS = 2
_NEUTRAL = 0.53  # the strength of a grey that is no colour of the legend
# Heights in ems.
_PANEL_HEIGHT = 20
_CATEGORY_HEIGHT = 6
_LEGEND_ENTRY = 2.6
_PADDING = 2
# Lengths of a line of text, in letters.
_XLABEL_LETTERS = 36
_YLABEL_LETTERS = 28
_MOST_DIGITS = 17  # which tell any two floats apart
_CATEGORY_LETTERS = 16
_PANEL_LEGEND_LETTERS = 30
_FIGURE_LEGEND_LETTERS = 70


class _Across(NamedTuple):
    """The factor on the x axis. If its values are not numbers, they are `categories`."""

    name: str
    places: pd.Series
    categories: list[str]


@dataclass(frozen=True)
class _Panel:
    """One quantity, its rows by the name of their line, and the factors that leave it unchanged."""

    y: pd.Series
    lines: dict[str, list[int]]
    idle: list[str]

    @property
    def needs_legend(self) -> bool:
        return 1 < len(self.lines) <= _MOST_LINES


def _as_text(value: object) -> str:
    return Numeral(f"{value:.12g}") if isinstance(value, float) else str(value)


def _choose_across(table: pd.DataFrame, settings: pd.DataFrame) -> _Across:
    """Choose the factor with most values, and one of numbers if there is any."""
    numeric = [name for name in settings if all(type(v) in (int, float) for v in table[name])]
    name = max(numeric or list(settings), key=lambda factor: settings[factor].nunique())
    if numeric:
        return _Across(name, table[name].astype(float), [])
    categories = list(settings[name].unique())
    return _Across(name, settings[name].map(categories.index) + 1, categories)


def _idle_factors(settings: pd.DataFrame, across: str, results: pd.Series) -> list[str]:
    """Return the factors that vary while the rest are fixed, and leave the results as they are."""
    idle: list[str] = []
    for name in settings.columns.drop(across):
        rest = [settings[other] for other in settings.columns.drop([name, *idle])]
        varies = settings[name].groupby(rest).nunique().max() > 1
        matters = results.groupby(rest).nunique().max() > 1
        if varies and not matters:
            idle.append(name)
    return idle


def _with_unit(value: float, unit: str, digits: int) -> str:
    shown_unit = translated(unit)
    if unit == "h" and 0 < value < 1 / 60:
        value, shown_unit = 3600 * value, translated("s")
    elif unit == "h" and 0 < value < 1:
        value, shown_unit = 60 * value, translated("min")
    rounded = number(value, digits)
    return translated("{value} {unit}", value=rounded, unit=shown_unit) if unit else rounded


def _rounded(value: object, among: pd.Series, unit: str) -> str:
    """Return a value with its unit, to the fewest digits that tell it from the others."""
    if not isinstance(value, float):
        is_amount = unit and isinstance(value, int)
        return joined(" ", [str(value), translated(unit)]) if is_amount else str(value)
    numbers = {each for each in among if isinstance(each, float)}
    for digits in range(3, _MOST_DIGITS + 1):
        if len({_with_unit(each, unit, digits) for each in numbers}) == len(numbers):
            break
    return _with_unit(value, unit, digits)


def _setting(given: pd.DataFrame, row: int, names: Mapping[str, tuple[str, str]]) -> str:
    """Return a row's factors with their values, as a legend names its line."""
    parts = []
    for name, values in given.items():
        words, unit = names[str(name)]
        parts.append(
            translated("{title}: {value}", title=words, value=_rounded(values[row], values, unit))
        )
    return joined(", ", parts)


def _panel(
    given: pd.DataFrame, across: str, y: pd.Series, names: Mapping[str, tuple[str, str]]
) -> _Panel:
    """Divide the rows into lines so that no two coincide."""
    settings = given.map(_as_text)
    results = y.map("{:.9g}".format)
    idle = _idle_factors(settings, across, results)
    active = settings.columns.drop([across, *idle])
    rows_by_setting: dict[str, list[int]] = {}
    for row in settings.index:
        rows_by_setting.setdefault(str(list(settings.loc[row, active])), []).append(row)
    distinct = given.loc[[rows[0] for rows in rows_by_setting.values()], active]
    rows_by_setting = {
        _setting(distinct, rows[0], names): rows for rows in rows_by_setting.values()
    }

    alike: dict[frozenset[tuple[str, str]], list[str]] = {}
    for setting, rows in rows_by_setting.items():
        points = frozenset(zip(settings[across][rows], results[rows]))
        alike.setdefault(points, []).append(setting)
    lines: dict[str, list[int]] = {}
    for same in alike.values():
        lines[joined("; ", same)] = rows_by_setting[same[0]]
    return _Panel(y, lines, idle)


def _height(panels: int, has_categories: bool, legends: set[tuple[str, ...]]) -> float:
    """Return the figure's height. Panels whose legends are alike share one, in two columns."""
    legend_height = _LEGEND_ENTRY * max(map(len, legends), default=0)
    row: float = _PANEL_HEIGHT
    shared: float = _PADDING
    if has_categories:
        row += _CATEGORY_HEIGHT
    if len(legends) == 1:
        shared += legend_height / 2
    else:
        row += legend_height
    return shared + row * math.ceil(panels / _PANELS_ACROSS)


def _draw_lines(ax: Axes, across: _Across, panel: _Panel, beside_legend: bool) -> None:
    is_crowded = len(panel.lines) > _MOST_LINES
    groups = [list(panel.y.index)] if is_crowded else list(panel.lines.values())
    finite = panel.y.where(np.isfinite(panel.y))
    for index, rows in enumerate(groups):
        look = pen(index)
        look["marker"] = MARKERS[index]
        if across.categories or is_crowded:
            look["linestyle"] = ""
        if len(panel.lines) == 1 and beside_legend:  # this line stands for all those in the legend
            look["color"] = neutral(_NEUTRAL)
        x = across.places[rows].sort_values(kind="stable")
        ax.plot(x, finite[x.index], **look)
    if finite.isna().all():
        say_why_empty(ax, tr("No finite values"))


def _spans_decades(values: pd.Series) -> bool:
    finite = values[np.isfinite(values)]
    return bool(len(finite) and finite.min() > 0 and finite.max() > _LOG_RATIO * finite.min())


def _set_x_axis(ax: Axes, across: _Across, title: str, idle: list[str]) -> None:
    label = plain(title, _XLABEL_LETTERS, 3)
    if idle:
        label += "\n" + plain(
            tr("(Not changed by: {factors})", factors=", ".join(idle)), _XLABEL_LETTERS, 3
        )
    few_ticks(ax.xaxis, 5, whole=bool((across.places % 1 == 0).all()))
    count = len(across.categories)
    if count > _MOST_CATEGORIES:
        label = plain(tr("{title}, numbered in order", title=title), _XLABEL_LETTERS, 3)
    elif count:
        lines = 2 if count <= _MOST_ON_TWO_LINES else 1
        names = [plain(name, _CATEGORY_LETTERS, lines) for name in across.categories]
        ax.set_xticks(range(1, count + 1), names, rotation=90)
    elif _spans_decades(across.places):
        log_axis(ax, "x", 4)
    ax.set_xlabel(label)


def _set_y_axis(ax: Axes, y: pd.Series, title: str) -> None:
    ax.set_ylabel(plain(title, _YLABEL_LETTERS, 4))
    if _spans_decades(y):
        log_axis(ax, "y", 4)
    elif (y[np.isfinite(y)] % 1 == 0).all():
        few_ticks(ax.yaxis, 5, whole=True)


def _name_lines(ax: Axes, panel: _Panel, whole_figure: bool) -> None:
    letters = _FIGURE_LEGEND_LETTERS if whole_figure else _PANEL_LEGEND_LETTERS
    names = [plain(setting, letters, 3) for setting in panel.lines]
    legend_above(ax, ax.lines, names, wide=whole_figure)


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
    labels = labels or {}
    words, titles = {}, {}
    for name, unit in {**factors, **quantities}.items():
        words[name] = labels.get(name) or name.replace("_", " ")
        titles[name] = words[name]
        if unit:
            titles[name] = translated("{words} ({unit})", words=words[name], unit=translated(unit))

    settings = table[list(factors)].map(_as_text)
    varied = [name for name in factors if settings[name].nunique() > 1]
    settings = settings[varied or list(factors)[:1]]
    across = _choose_across(table, settings)
    given = table[settings.columns].astype(object)  # so that a row keeps its whole numbers
    named = {name: (words[name], unit) for name, unit in factors.items()}
    panels = {
        name: _panel(given, across.name, table[name].astype(float), named) for name in quantities
    }
    legends = {tuple(panel.lines) for panel in panels.values() if panel.needs_legend}

    axes = panel_grid(figure, len(panels), _PANELS_ACROSS)
    grow(axes[0], _height(len(panels), bool(across.categories), legends))
    for ax, (name, panel) in zip(axes, panels.items()):
        _draw_lines(ax, across, panel, beside_legend=bool(legends))
        _set_x_axis(ax, across, titles[across.name], [words[factor] for factor in panel.idle])
        _set_y_axis(ax, panel.y, titles[name])
        if panel.needs_legend:
            _name_lines(ax, panel, whole_figure=len(legends) == 1)
        for setting, rows in panel.lines.items():
            columns = {titles[across.name]: table[across.name][rows], titles[name]: panel.y[rows]}
            keep_values(ax, setting, columns)
    if len(legends) == 1:
        over_figure([ax.get_legend() for ax in axes if ax.get_legend()])
