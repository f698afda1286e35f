"""Q over the service and recovery rates: as a surface, as contours, and as a fit's residuals."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from navrel.language import numeral
from navrel.plots.axes import ROUND_STEPS, few_ticks
from navrel.plots.legends import legend_above, share_labels
from navrel.plots.style import (
    cell_ems,
    grow_panels,
    is_grey,
    outline_colour,
    paper_colour,
    shows_headlines,
    small,
    stroke,
    width_in_ems,
)
from navrel.plots.text import joined_labels, line_count, plain, tr, typeset
from navrel.plots.values import keep_values

# The headings of the saved values.
SERVICE = "Service rate μ (1/h)"
RECOVERY = "Recovery rate γ (1/h)"
THROUGHPUT = "Throughput Q"
_FIXED_RATES = {"arrival": "$λ$", "failure": "$ν$", "idle_failure": "$ν$′"}
_TITLE_LETTERS_PER_EM = 1.5
_LETTERS_FOR_UNIT = 40  # a shorter title has no room for "per hour"
_NAME_MARGIN = 3  # letters
_MOST_BANDS = 18
# The stretches of the colour maps on which black lines stay clear.
_DARKEST_GREY, _PALEST_GREY = 0.62, 0.1
_PALEST_COLOUR = 0.12
_COLOUR_RANGE = 0.6
# Heights in ems.
_PANEL_HEIGHT = 14  # with a title of one line
_TITLE_LINE = 1.2
_SHARED_HEIGHT = 6  # the legend, and the label of the service rate
_BANDS_IN_PANELS = 10
_EMS_PER_LABEL = 3.5  # of a map's width, for each line that is named
_CIRCLES_SPAN = 10  # ems of small type that a row of the largest circles takes
_FEWEST_CIRCLES = 7  # a shorter row does not get larger circles
_KEY_SHARES = (-1, -0.25, 0.25, 1)  # of the largest residual
_ELEVATION, _AZIMUTH = 22, -128  # degrees
# 3-D axes are square, and no layout measures their labels: the zoom leaves those their room.
_ZOOMS = 0.5, 1.05
_BESIDE_BOX, _TITLE_AND_KEY = 9, 8  # ems
_WIRES = 11  # in each direction
_WIRE_COLOUR = "#33333388"  # on the bands, which are pale in every style
_FACETS = 120  # in each direction: enough for the edges of the bands to look smooth
_TICK_STEPS = [1, 2, 4, 5, 10]


class Mesh(NamedTuple):
    """Q with a row for each recovery rate, and a column for each service rate."""

    service: Any
    recovery: Any
    q: Any


class Bands(NamedTuple):
    """Round levels of Q, and a colour for each gap between them."""

    levels: Any
    colours: Any

    def shading(self) -> dict[str, Any]:
        """Return the keywords that colour values by their bands."""
        norm = BoundaryNorm(self.levels, len(self.colours))
        return {"norm": norm, "cmap": ListedColormap(self.colours)}


def service_label() -> str:
    return tr("Service rate $μ$ (1/h)")


def recovery_label() -> str:
    return tr("Recovery rate $γ$ (1/h)")


def throughput_label() -> str:
    return tr("Throughput $Q$")


def recorded_mesh(ax: Axes, grid: pd.DataFrame, name: str) -> Mesh:
    """Return a `scenario_grid` as a mesh, and record its values with the figure."""
    columns = {SERVICE: grid["service"], RECOVERY: grid["recovery"], THROUGHPUT: grid["throughput"]}
    keep_values(ax, name or THROUGHPUT, columns)
    table = grid.pivot(index="recovery", columns="service", values="throughput")
    return Mesh(table.columns.to_numpy(), table.index.to_numpy(), table.to_numpy())


def scenario_title(ax: Axes, grid: pd.DataFrame, name: str) -> str:
    """Return a title with the scenario's name, and those of its fixed rates that the grid holds."""
    letters = int(_TITLE_LETTERS_PER_EM * width_in_ems(ax))
    parts = [
        tr("{symbol} = {value:.4g}", symbol=typeset(symbol), value=grid[rate].iloc[0])
        for rate, symbol in _FIXED_RATES.items()
        if rate in grid
    ]
    rates = joined_labels(", ", parts)
    if len(rates.replace("$", "")) > letters and "idle_failure" in grid and len(parts) > 1:
        rates = joined_labels(",\n", [joined_labels(", ", parts[:-1]), parts[-1]])
    elif rates and letters > _LETTERS_FOR_UNIT:
        rates = tr("{rates} per hour", rates=rates)
    heading = plain(name, letters - _NAME_MARGIN, 2) if name else ""
    return joined_labels("\n", [line for line in (heading, rates) if line])


def case_title(ax: Axes, grid: pd.DataFrame, name: str, critical: float) -> str:
    """Return the title of a figure of one scenario; none in a journal, whose caption says it."""
    if not shows_headlines():
        return ""
    note = _critical_note(grid["throughput"], critical)
    return joined_labels("\n", [scenario_title(ax, grid, name), note])


def crosses(q: Any, level: float) -> bool:
    return bool(q.min() < level < q.max())


def _critical_note(q: Any, critical: float) -> str:
    if crosses(q, critical):
        return tr("Bold line: $Q$ = {critical:.12g}", critical=critical)
    if q.min() >= critical:
        return tr("$Q$ stays above {critical:.12g}", critical=critical)
    return tr("$Q$ stays below {critical:.12g}", critical=critical)


def critical_line() -> dict[str, Any]:
    return {"color": "black", "linestyle": "-", "linewidth": stroke(1.4)}


def _band_colours(levels: Any, critical: float) -> Any:
    middles = (levels[1:] + levels[:-1]) / 2
    if is_grey():
        return mpl.colormaps["Greys"](np.linspace(_DARKEST_GREY, _PALEST_GREY, len(middles)))
    distance = np.abs(middles - critical) / np.abs(levels - critical).max()
    depth = _PALEST_COLOUR + _COLOUR_RANGE * distance
    warm = mpl.colormaps["Oranges"](depth)
    cool = mpl.colormaps["Blues"](depth)
    return np.where(middles[:, None] < critical, warm, cool)


def colour_bands(
    q: ArrayLike, critical: float, scale: ArrayLike | None = None, most: int = _MOST_BANDS
) -> Bands:
    """Return bands over the values of `q` and `scale`: warm below `critical`, and cool above."""
    values = q if scale is None else np.append(scale, q)
    high = min(1, np.max(values))
    low = min(np.min(values), 0.99 * high)  # a level surface still needs a scale
    rounded = MaxNLocator(most, steps=ROUND_STEPS).tick_values(low, high)
    levels = np.array([float(f"{level:.12g}") for level in rounded])
    if crosses(levels, critical):
        levels = np.union1d(levels, [critical])
    return Bands(levels, _band_colours(levels, critical))


def colour_key(figure: Any, bands: Bands, critical: float, ticks: int, **place: Any) -> None:
    """Draw a bar of the bands with the critical line on it; `place` is as for `colorbar`."""
    shades = ScalarMappable(**bands.shading())
    locator = MaxNLocator(ticks, steps=ROUND_STEPS)
    bar = figure.colorbar(
        shades, label=throughput_label(), ticks=locator, spacing="proportional", **place
    )
    bar.ax.grid(False)
    bar.minorticks_off()
    if crosses(bands.levels, critical):
        draw = bar.ax.axhline if bar.orientation == "vertical" else bar.ax.axvline
        draw(critical, **critical_line())


def _title_panel(ax: Axes, grid: pd.DataFrame, name: str) -> None:
    title = scenario_title(ax, grid, name)
    ax.set_title(title, fontsize=small())
    grow_panels(ax, _PANEL_HEIGHT + _TITLE_LINE * (line_count(title) - 1), _SHARED_HEIGHT)


def _draw_lines(ax: Axes, mesh: Mesh, levels: Sequence[float], critical: float) -> None:
    bold = critical_line()["linewidth"]
    widths = [bold if level == critical else stroke(0.35) for level in levels]
    lines = ax.contour(*mesh, levels, colors="black", linewidths=widths, linestyles="solid")
    step = math.ceil(len(levels) * _EMS_PER_LABEL / width_in_ems(ax))
    first = levels.index(critical) % step if critical in levels else step // 2
    named = list(levels[first::step])
    ax.clabel(lines, named, fmt=lambda level: numeral(f"{level:.12g}"), fontsize=small())


def _draw_map(ax: Axes, mesh: Mesh, bands: Bands, critical: float, look: dict[str, Any]) -> None:
    ax.contourf(*mesh, bands.levels, colors=bands.colours, **look)
    ax.set(xlim=mesh.service[[0, -1]], ylim=mesh.recovery[[0, -1]])
    ax.grid(False)
    if crossed := [level for level in bands.levels if crosses(mesh.q, level)]:
        _draw_lines(ax, mesh, crossed, critical)


def _colour_bar(axes: Sequence[Axes], bands: Bands, critical: float) -> None:
    colour_key(axes[0].figure, bands, critical, ticks=9, ax=list(axes), aspect=28, pad=0.03)


def contour(
    ax: Axes,
    grid: pd.DataFrame,
    critical: float,
    *,
    name: str = "",
    scale: ArrayLike | None = None,
    **look: Any,
) -> None:
    """Draw labelled lines of equal Q from a `scenario_grid`; the `critical` one is bold.

    `name` and `scale` are as in `surface`.
    """
    mesh = recorded_mesh(ax, grid, name)
    bands = colour_bands(mesh.q, critical, scale)
    _draw_map(ax, mesh, bands, critical, look)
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
    share_labels(ax, service_label(), recovery_label())


def contour_panels(
    axes: Sequence[Axes],
    grids: Mapping[str, pd.DataFrame],
    critical: float,
    ranges: pd.DataFrame,
    **look: Any,
) -> None:
    """Draw named `scenario_grid`s side by side under one colour scale.

    A dashed frame marks each one's own rates, from its row of the scenarios in `ranges`.
    """
    every_q = pd.concat(grids.values())["throughput"]
    bands = colour_bands(every_q, critical, most=_BANDS_IN_PANELS)
    for ax, (name, grid) in zip(axes, grids.items()):
        _draw_map(ax, recorded_mesh(ax, grid, name), bands, critical, look)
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
    legend_above(axes[0], key, [str(line.get_label()) for line in key], wide=True)


def residual_map(
    ax: Axes,
    grid: pd.DataFrame,
    residuals: ArrayLike,
    largest: float,
    *,
    name: str = "",
    **look: Any,
) -> None:
    """Draw residuals as circles, filled if positive, with areas relative to `largest`."""
    residuals = np.asarray(residuals)
    columns = {SERVICE: grid["service"], RECOVERY: grid["recovery"], "Exact Q − fit": residuals}
    keep_values(ax, name or "Residuals", columns)
    in_row = max(grid["service"].nunique(), grid["recovery"].nunique(), _FEWEST_CIRCLES)
    widest = _CIRCLES_SPAN * small() / in_row

    def circles(x: ArrayLike, y: ArrayLike, values: Any) -> Any:
        areas = widest**2 * np.abs(values) / (largest or 1)
        faces = np.where(values > 0, outline_colour(), paper_colour())
        ours: dict[str, Any] = {"edgecolors": outline_colour(), "linewidths": stroke(0.4)}
        return ax.scatter(x, y, areas, faces, **ours | look)

    circles(grid["service"], grid["recovery"], residuals)
    if largest:
        sizes = [float(f"{largest * share:.1g}") for share in _KEY_SHARES]
        legend_above(
            ax,
            [circles([np.nan], [np.nan], np.array([size])) for size in sizes],
            [numeral(f"{size:+.3g}").replace("-", "−") for size in sizes],
            title=tr("Exact $Q$ minus the fitted $Q$"),
            wide=True,
            ncols=len(sizes),
            handletextpad=0.2,
        )
    if name:
        _title_panel(ax, grid, name)
    _scale_panel(ax)
    ax.margins(0.1)


def _finer(mesh: Mesh) -> tuple[Any, Any, Any]:
    service = np.linspace(mesh.service[0], mesh.service[-1], _FACETS)
    recovery = np.linspace(mesh.recovery[0], mesh.recovery[-1], _FACETS)
    across = np.array([np.interp(service, mesh.service, row) for row in mesh.q])
    q = np.transpose([np.interp(recovery, mesh.recovery, column) for column in across.T])
    x, y = np.meshgrid(service, recovery)
    return x, y, q


def surface(
    ax: Any,
    grid: pd.DataFrame,
    critical: float,
    *,
    name: str = "",
    scale: ArrayLike | None = None,
    **look: Any,
) -> None:
    """Draw Q over μ and γ from a `scenario_grid` on 3-D axes, with its key and `critical` line.

    The height and the colours span the values in `scale`: give the same to figures that are to
    be compared. The title gives the scenario's `name` and its fixed rates.
    """
    mesh = recorded_mesh(ax, grid, name)
    bands = colour_bands(mesh.q, critical, scale)
    x, y = np.meshgrid(mesh.service, mesh.recovery)
    ax.computed_zorder = False  # the lines lie on the sheet, so depth cannot order them
    ours = {**bands.shading(), "antialiased": False, "rasterized": True}
    ax.plot_surface(*_finer(mesh), rcount=_FACETS, ccount=_FACETS, **ours | look)
    ax.plot_wireframe(
        x, y, mesh.q, rcount=_WIRES, ccount=_WIRES, color=_WIRE_COLOUR, lw=stroke(0.2)
    )
    if crosses(mesh.q, critical):
        bold = critical_line()["linewidth"]
        ax.contour(x, y, mesh.q, [critical], colors="black", linewidths=bold, zorder=5)

    ax.set(xlabel=service_label(), ylabel=recovery_label(), zlabel=throughput_label())
    ax.set(xlim=mesh.service[[0, -1]], ylim=mesh.recovery[[0, -1]], zlim=bands.levels[[0, -1]])
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        axis.set_major_locator(MaxNLocator(5 if axis is ax.zaxis else 4, steps=_TICK_STEPS))
        axis.set_pane_color((1, 1, 1, 0))
        axis.set_tick_params(pad=small() - 8)  # matplotlib adds 8 points
        axis.labelpad = 2.5 * small() - 21  # and here 21
    ax.zaxis.set_rotate_label(False)
    ax.zaxis.label.set_rotation(90)
    ax.view_init(elev=_ELEVATION, azim=_AZIMUTH)
    width, height = cell_ems(ax)
    side = max(min(width, height - _TITLE_AND_KEY), 1)
    zoom = np.clip((width - _BESIDE_BOX) / side, *_ZOOMS)
    for artist in ax.collections:
        artist.set_clip_on(False)
    ax.set_box_aspect((1, 1, 0.7), zoom=zoom)
    ax.set_title(case_title(ax, grid, name, critical))
    place = {"orientation": "horizontal", "shrink": 0.6, "pad": 0.02}
    colour_key(ax.figure, bands, critical, ticks=5, ax=ax, **place)
