"""Several runs' curves or bars, laid over each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from navrel.language import translated
from navrel.plots.axes import NARROW_AXES, few_ticks, log_axis, percent_axis
from navrel.plots.categories import bars
from navrel.plots.charts import level
from navrel.plots.legends import add_to_legend, over_figure
from navrel.plots.style import (
    MARKERS,
    colour,
    guide_colour,
    panel_grid,
    panels_across,
    paper_colour,
    pen,
    stroke,
    width_in_ems,
)
from navrel.plots.text import plain

MOST_RUNS = len(MARKERS)
MOST_DASHES = 8
_MARKER_GAP = 0.16  # along a curve, as a share of the diagonal of its panel
_FEW_POINTS = 12  # a line through so few has a marker at each
_TITLE_LETTERS = 60
_POINT_SIZE = 5  # line widths across a marked point
_POINT_SHRINKING = 0.7
_POINT_SHAPES = "X*Phd^v"


class Scale(NamedTuple):
    """An axis: its column among the figure's values, its label, and how its ticks are written."""

    column: str
    label: str
    log: bool = False
    percent: bool = False


class Trace(NamedTuple):
    """One series of one run, or of all runs alike if `run` is None. Bars have names for `x`."""

    run: int | None
    key: str
    mark: str  # "line", "steps", "points" or "bars"
    x: Any
    y: Any


@dataclass(frozen=True)
class Panel:
    title: str
    x: Scale
    y: Scale
    traces: list[Trace]
    levels: Sequence[tuple[float, str]] = ()  # lines for a target or a limit, with their labels

    @property
    def has_bars(self) -> bool:
        return self.traces[0].mark == "bars"


def line_keys(panels: Sequence[Panel]) -> list[str]:
    """Return the keys of the curves, in the order in which they get their dashes."""
    traces = [trace for panel in panels for trace in panel.traces]
    return list(dict.fromkeys(trace.key for trace in traces if trace.mark in ("line", "steps")))


def _run_look(run: int) -> dict[str, Any]:
    return {"color": colour(run), "marker": MARKERS[run], "markerfacecolor": paper_colour()}


def _shared_look() -> dict[str, Any]:
    return {"color": guide_colour(), "linewidth": stroke(0.6)}


def _point_shapes(panels: Sequence[Panel]) -> dict[str, str]:
    """Return a shape for each kind of marked point. A single kind takes its run's marker."""
    traces = [trace for panel in panels for trace in panel.traces]
    keys = dict.fromkeys(trace.key for trace in traces if trace.mark == "points")
    if len(keys) == 1:
        return dict.fromkeys(keys, "")
    return dict(zip(keys, cycle(_POINT_SHAPES)))


def _draw_points(ax: Axes, trace: Trace, shape: str, run_count: int) -> None:
    run = trace.run or 0
    # Later runs' points are smaller, so that they hide none.
    size = stroke(_POINT_SIZE) * (1 - _POINT_SHRINKING * run / run_count)
    ink = guide_colour() if trace.run is None else colour(run)
    marker = shape or MARKERS[run]
    ax.plot(trace.x, trace.y, linestyle="", marker=marker, markersize=size, color=ink, zorder=4)


def _draw_line(ax: Axes, trace: Trace, keys: list[str], run_count: int) -> None:
    look = _shared_look() if trace.run is None else _run_look(trace.run)
    if trace.run is not None and len(trace.x) > _FEW_POINTS:
        # Each run's markers start elsewhere, so that curves that coincide can be seen to.
        look["markevery"] = (_MARKER_GAP * (trace.run + 0.5) / run_count, _MARKER_GAP)
    if trace.mark == "steps":
        look["drawstyle"] = "steps-post"
    ax.plot(trace.x, trace.y, linestyle=pen(keys.index(trace.key))["linestyle"], **look)


def _set_scale(ax: Axes, which: str, scale: Scale, values: Any) -> None:
    axis = ax.xaxis if which == "x" else ax.yaxis
    if scale.log:
        log_axis(ax, which)
    else:
        few_ticks(
            axis,
            6 if width_in_ems(ax) < NARROW_AXES else 8,
            whole=bool(np.all(values == np.round(values))),
        )
    if scale.percent:
        percent_axis(axis)
    axis.set_label_text(scale.label)


def _draw_curves(ax: Axes, panel: Panel, panels: Sequence[Panel], run_count: int) -> None:
    """Draw one of the `panels`, which share their dashes and shapes."""
    for trace in panel.traces:
        shown = np.isfinite(trace.y)
        if panel.y.log:
            shown &= trace.y > 0
        drawn = trace._replace(y=np.where(shown, trace.y, np.nan))
        if trace.mark == "points":
            _draw_points(ax, drawn, _point_shapes(panels)[trace.key], run_count)
        else:
            _draw_line(ax, drawn, line_keys(panels), run_count)
    for value, label in panel.levels:
        level(ax, value, label)
    _set_scale(ax, "x", panel.x, np.concatenate([trace.x for trace in panel.traces]))
    _set_scale(ax, "y", panel.y, np.concatenate([trace.y for trace in panel.traces]))


def _draw_bars(ax: Axes, panel: Panel, names: list[str], runs: Sequence[str]) -> None:
    series = {}
    for run, run_name in enumerate(runs):
        lengths = {}
        for trace in panel.traces:
            if trace.run in (run, None):
                lengths = dict(zip(trace.x, trace.y))
        series[run_name] = [lengths.get(name, np.nan) for name in names]
    bars(ax, names, series, panel.x.label, percent=panel.x.percent)
    for text, length in zip(ax.texts, np.concatenate(list(series.values()))):
        if np.isnan(length):
            text.set_text("–")


def _legend(ax: Axes, panels: Sequence[Panel], runs: Sequence[str]) -> None:
    """Name each run by its colour and marker, and each series by its dashes."""
    traces = [trace for panel in panels for trace in panel.traces]
    entries: list[tuple[Line2D, str]] = []
    if any(trace.run is not None for trace in traces):
        entries += [(Line2D([], [], **_run_look(run)), name) for run, name in enumerate(runs)]
    if any(trace.run is None for trace in traces):
        remark = translated("thin lines: the same in every run")
        entries.append((Line2D([], [], linestyle=""), remark))
    for place, key in enumerate(line_keys(panels)):
        if key:
            dashes = pen(place)["linestyle"]
            entries.append((Line2D([], [], linestyle=dashes, **_shared_look()), key))
    for key, shape in _point_shapes(panels).items():
        dot = Line2D([], [], color=guide_colour(), linestyle="", markersize=stroke(_POINT_SIZE))
        dot.set_marker(shape or MARKERS[0])
        if key:
            entries.append((dot, key))
    add_to_legend(ax, [handle for handle, _ in entries], [name for _, name in entries])
    figure: Any = ax.figure
    legend: Any = ax.get_legend()
    if len(panels) > 1:
        legend = over_figure([legend])
    legend_inches = legend.get_window_extent().height / figure.dpi
    figure.set_figheight(figure.get_figheight() + legend_inches)  # or it would squeeze the curves


def _bar_panels(figure: Figure, panels: Sequence[Panel], runs: Sequence[str]) -> list[Axes]:
    """Draw bars in panels one below another, on one scale."""
    axes = list(figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0])
    for ax, panel in zip(axes, panels):
        names = dict.fromkeys(name for trace in panel.traces for name in trace.x)
        _draw_bars(ax, panel, list(names), runs)
        ax.tick_params(labelbottom=True)
    return axes


def _curve_panels(figure: Figure, panels: Sequence[Panel], runs: Sequence[str]) -> list[Axes]:
    axes = panel_grid(figure, len(panels), panels_across(figure))
    has_one_scale = len({panel.y for panel in panels}) == 1
    first_with: dict[Scale, Axes] = {}
    for ax, panel in zip(axes, panels):
        if panel.y in first_with:  # one quantity has one scale
            ax.sharey(first_with[panel.y])
        first_with.setdefault(panel.y, ax)
        _draw_curves(ax, panel, panels, len(runs))
        place: Any = ax.get_subplotspec()
        if has_one_scale and not place.is_first_col():
            ax.set_ylabel("")
            ax.tick_params(labelleft=False)
    _legend(axes[0], panels, runs)
    return axes


def overlay(figure: Figure, panels: Sequence[Panel], runs: Sequence[str]) -> None:
    """Draw the panels, all of curves or all of bars. `runs` are the names of the runs."""
    draw = _bar_panels if panels[0].has_bars else _curve_panels
    for ax, panel in zip(draw(figure, panels, runs), panels):
        if panel.title:
            ax.set_title(plain(panel.title, _TITLE_LETTERS, 2), loc="left")


def overlay_values(panels: Sequence[Panel], runs: Sequence[str]) -> pd.DataFrame:
    """Return a row for each point of each run."""
    tables = []
    for panel in panels:
        x, y = ("name", panel.x.column) if panel.has_bars else (panel.x.column, panel.y.column)
        for trace in panel.traces:
            for run in runs if trace.run is None else [runs[trace.run]]:
                names = {"run": run, "panel": panel.title, "series": trace.key}
                tables.append(pd.DataFrame({**names, x: trace.x, y: trace.y}))
    return pd.concat(tables, ignore_index=True)
