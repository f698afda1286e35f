"""Q over the service and recovery rates, as maps of contours and of residuals, and its fits."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from numpy.typing import ArrayLike

from navrel.language import numeral
from navrel.plots.charts.contour_labels import label_lines
from navrel.plots.core.axes import few_ticks
from navrel.plots.core.layout import grow_panels
from navrel.plots.core.style import outline_colour, paper_colour, small, stroke
from navrel.plots.core.text import line_count, tr
from navrel.plots.core.values import keep_values
from navrel.plots.studies.scenarios import (
    RECOVERY,
    SERVICE,
    Bands,
    Mesh,
    case_title,
    colour_bands,
    colour_key,
    critical_line,
    crosses,
    recorded_mesh,
    recovery_label,
    scenario_title,
    service_label,
)

# Heights in ems.
_PANEL_HEIGHT = 14  # with a title of one line
_TITLE_LINE = 1.2
_SHARED_HEIGHT = 6  # the legend, and the label of the service rate

_BANDS_IN_PANELS = 10
_CIRCLES_SPAN = 10  # ems of small type that a row of the largest circles takes
_FEWEST_CIRCLES = 7  # a shorter row does not get larger circles
_KEY_SHARES = (-1, -0.25, 0.25, 1)  # of the largest residual


def _title_panel(ax: Axes, grid: pd.DataFrame, name: str) -> None:
    title = scenario_title(ax, grid, name)
    ax.set_title(title, fontsize=small())
    grow_panels(ax, _PANEL_HEIGHT + _TITLE_LINE * (line_count(title) - 1), _SHARED_HEIGHT)


def _draw_lines(ax: Axes, mesh: Mesh, levels: Sequence[float], critical: float) -> None:
    bold = critical_line()["linewidth"]
    widths = [bold if level == critical else stroke(0.35) for level in levels]
    lines = ax.contour(*mesh, levels, colors="black", linewidths=widths, linestyles="solid")
    points = {level: np.concatenate(parts) for level, parts in zip(levels, lines.allsegs)}
    critical_first = sorted(levels, key=lambda level: level != critical)
    label_lines(ax, {numeral(f"{level:.12g}"): points[level] for level in critical_first})


def _draw_map(ax: Axes, mesh: Mesh, bands: Bands, critical: float) -> None:
    ax.contourf(*mesh, bands.levels, colors=bands.colours)
    ax.set(xlim=mesh.service[[0, -1]], ylim=mesh.recovery[[0, -1]])
    ax.grid(False)
    if crossed := [level for level in bands.levels if crosses(mesh.q, level)]:
        _draw_lines(ax, mesh, crossed, critical)


def _colour_bar(axes: Sequence[Axes], bands: Bands, critical: float) -> None:
    colour_key(axes[0].figure, bands, critical, ticks=9, ax=list(axes), aspect=28, pad=0.03)


def contour(
    ax: Axes, grid: pd.DataFrame, critical: float, *, name: str = "", scale: ArrayLike | None = None
) -> None:
    """Draw labelled lines of equal Q from a `scenario_grid`; the `critical` one is bold.

    `name` and `scale` are as in `surface`.
    """
    mesh = recorded_mesh(ax, grid, name)
    bands = colour_bands(mesh.q, critical, scale)
    _draw_map(ax, mesh, bands, critical)
    _colour_bar([ax], bands, critical)
    few_ticks(ax.xaxis, 6)
    ax.set(xlabel=service_label(), ylabel=recovery_label())
    ax.set_title(case_title(ax, grid, name, critical))


def _label_outer(axes: Sequence[Axes]) -> None:
    """Keep the tick labels of the first panel of each row, and the last of each column.

    matplotlib's `label_outer` would strip a column that ends above the last row.
    """
    for index, ax in enumerate(axes):
        if spec := ax.get_subplotspec():
            is_lowest = index + spec.get_gridspec().ncols >= len(axes)
            ax.tick_params(labelleft=spec.is_first_col(), labelbottom=is_lowest)


def _dashed() -> dict[str, Any]:
    return {"color": outline_colour(), "linestyle": (0, (3, 2)), "linewidth": stroke(0.6)}


def _frame_own_rates(ax: Axes, scenario: Any) -> None:
    corner = scenario["service_min"], scenario["recovery_min"]
    width = scenario["service_max"] - scenario["service_min"]
    height = scenario["recovery_max"] - scenario["recovery_min"]
    ax.add_patch(Rectangle(corner, width, height, fill=False, clip_on=False, **_dashed()))


def _scale_panel(ax: Axes) -> None:
    few_ticks(ax.xaxis, 4)
    few_ticks(ax.yaxis, 6)
    ax.figure.supxlabel(service_label())
    ax.figure.supylabel(recovery_label())


def contour_panels(
    axes: Sequence[Axes], grids: Mapping[str, pd.DataFrame], critical: float, ranges: pd.DataFrame
) -> None:
    """Draw named `scenario_grid`s side by side under one colour scale.

    A dashed frame marks each one's own rates, from its row of the scenarios in `ranges`.
    """
    every_q = pd.concat(grids.values())["throughput"]
    bands = colour_bands(every_q, critical, most=_BANDS_IN_PANELS)
    for ax, (name, grid) in zip(axes, grids.items()):
        _draw_map(ax, recorded_mesh(ax, grid, name), bands, critical)
        _frame_own_rates(ax, ranges.loc[name])
        _scale_panel(ax)
        _title_panel(ax, grid, name)
    views = {(ax.get_xlim(), ax.get_ylim()) for ax in axes}
    if len(views) == 1:
        _label_outer(axes)
    _colour_bar(axes, bands, critical)

    key = [Line2D([], [], label=tr("The scenario's own range of rates"), **_dashed())]
    if any(crosses(grid["throughput"], critical) for grid in grids.values()):
        words = tr("Critical $Q$ = {critical:.12g}", critical=critical)
        key.append(Line2D([], [], label=words, **critical_line()))
    axes[0].figure.legend(handles=key, loc="outside upper center", ncols=2)


def residual_map(
    ax: Axes, grid: pd.DataFrame, residuals: ArrayLike, largest: float, *, name: str = ""
) -> None:
    """Draw residuals as circles, filled if positive, with areas relative to `largest`.

    Panels of one figure share a key to the sizes.
    """
    residuals = np.asarray(residuals)
    columns = {SERVICE: grid["service"], RECOVERY: grid["recovery"], "Exact Q − fit": residuals}
    keep_values(ax, name or "Residuals", columns)
    in_row = max(grid["service"].nunique(), grid["recovery"].nunique(), _FEWEST_CIRCLES)
    widest = _CIRCLES_SPAN * small() / in_row

    def circles(x: ArrayLike, y: ArrayLike, values: Any) -> Any:
        areas = widest**2 * np.abs(values) / (largest or 1)
        faces = np.where(values > 0, outline_colour(), paper_colour())
        return ax.scatter(x, y, areas, faces, edgecolors=outline_colour(), linewidths=stroke(0.4))

    circles(grid["service"], grid["recovery"], residuals)
    if largest and not ax.figure.legends:
        sizes = [float(f"{largest * share:.1g}") for share in _KEY_SHARES]
        ax.figure.legend(
            [circles([np.nan], [np.nan], np.array([size])) for size in sizes],
            [numeral(f"{size:+.3g}").replace("-", "−") for size in sizes],
            title=tr("Exact $Q$ minus the fitted $Q$"),
            loc="outside upper center",
            ncols=len(sizes),
            handletextpad=0.2,
        )
    if name:
        _title_panel(ax, grid, name)
    _scale_panel(ax)
    ax.margins(0.1)
