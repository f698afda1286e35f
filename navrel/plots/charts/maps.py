"""Q over the service and recovery rates: surfaces, contours and residuals."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from contourpy import contour_generator
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection
from numpy.typing import ArrayLike

from navrel.plots.charts.contour_labels import label_lines
from navrel.plots.core.axes import few_ticks
from navrel.plots.core.fixed import fix_label, fix_text
from navrel.plots.core.style import grow, small, stroke, width_in_ems
from navrel.plots.core.text import plain
from navrel.plots.core.values import keep_values

_SERVICE, _RECOVERY, _Q = "Service rate μ (1/h)", "Recovery rate γ (1/h)", "Throughput Q"
_INK = "#333333"


def _mesh(ax: Axes, grid: pd.DataFrame, name: str) -> tuple[Any, Any, Any]:
    columns = {_SERVICE: grid["service"], _RECOVERY: grid["recovery"], _Q: grid["throughput"]}
    keep_values(ax, name or _Q, columns)
    table = grid.pivot(index="recovery", columns="service", values="throughput")
    return table.columns.to_numpy(), table.index.to_numpy(), table.to_numpy()


def _case(ax: Axes, grid: pd.DataFrame, name: str) -> str:
    """Return a title with the scenario's name, and those of its fixed rates that the grid holds."""
    symbols = {"arrival": "λ", "failure": "ν", "idle_failure": "ν′"}
    rates = [f"{symbols[rate]} = {grid[rate].iloc[0]:.4g}" for rate in symbols if rate in grid]
    room = int(1.5 * width_in_ems(ax))
    fixed = ", ".join(rates) + (" per hour" if rates and room > 40 else "")
    if len(fixed) > room:
        fixed = fixed.replace(", ν′", ",\nν′")
    return "\n".join(filter(None, [name and plain(name, room - 3, 2), fixed]))


def _title_panel(ax: Axes, grid: pd.DataFrame, name: str) -> None:
    title, spec = _case(ax, grid, name), ax.get_subplotspec()
    fix_text(ax, title, fontsize=small())
    grow(ax, 6 + (spec.get_gridspec().nrows if spec else 1) * (14 + 1.2 * title.count("\n")))


def _bands(scale: ArrayLike, critical: float, most: int) -> tuple[Any, dict[str, Any]]:
    """Return round levels over `scale`, and colours for them: warm below `critical`, cool above."""
    high = min(1, np.max(scale))
    low = min(np.min(scale), 0.99 * high)  # a level surface still needs a scale
    rounded = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high)
    levels = np.array([float(f"{level:.12g}") for level in rounded])
    if levels[0] < critical < levels[-1]:
        levels = np.union1d(levels, [critical])
    middles = (levels[1:] + levels[:-1]) / 2
    away = (middles - critical) / np.abs(levels - critical).max()
    if mpl.rcParams["image.cmap"] == "Greys":
        colours = mpl.colormaps["Greys"](np.linspace(0.62, 0.1, len(middles)))
    else:
        warm, cool = (mpl.colormaps[name](0.12 + 0.6 * abs(away)) for name in ("Oranges", "Blues"))
        colours = np.where(away[:, None] < 0, warm, cool)
    return levels, {"cmap": ListedColormap(colours), "norm": BoundaryNorm(levels, len(middles))}


def _bold() -> dict[str, Any]:
    return {"color": "black", "linestyle": "-", "linewidth": stroke(1.4)}


def _critical_note(q: Any, critical: float) -> str:
    if q.min() < critical < q.max():
        return f"Bold line: Q = {critical:.12g}"
    return f"Q stays {'above' if q.min() >= critical else 'below'} {critical:.12g}"


def surface(
    ax: Any, grid: pd.DataFrame, critical: float, *, name: str = "", scale: ArrayLike | None = None
) -> None:
    """Draw Q over μ and γ from a `scenario_grid` on 3-D axes, with the `critical` line.

    The height and the colours span the values in `scale`: give the same to figures that are to
    be compared. The title gives the scenario's `name` and its fixed rates.
    """
    from scipy.interpolate import RegularGridInterpolator

    service, recovery, q = _mesh(ax, grid, name)
    levels, colours = _bands(q if scale is None else np.append(scale, q), critical, 18)
    ax.computed_zorder = False
    x, y = np.meshgrid(service, recovery)
    tracer: Any = contour_generator(service, recovery, q, fill_type="OuterOffset")
    height = RegularGridInterpolator((service, recovery), q.T, bounds_error=False, fill_value=None)
    # Whole bands lifted onto the surface, so that the colour changes exactly at each level.
    bands = [
        (np.column_stack([outline, height(outline)]), colour)
        for colour, band in zip(colours["cmap"].colors, pairwise(levels))
        for outline in tracer.filled(*band)[0]
    ]
    if bands:
        lifted, shades = zip(*bands)
        sheet = Poly3DCollection(lifted, facecolors=shades, edgecolors=shades, lw=stroke(0.1))
        ax.add_collection3d(sheet, autolim=False)
    ax.plot_wireframe(x, y, q, rcount=11, ccount=11, color="#33333388", linewidth=stroke(0.2))
    # Plumb lines tie the near corners to the floor; the axis of Q stands at the third.
    plumbs = [[(x[0, j], y[0, j], z) for z in (levels[0], q[0, j])] for j in (0, -1)]
    look: dict[str, Any] = {"colors": _INK, "linestyles": ":", "linewidths": stroke(0.45)}
    ax.add_collection3d(Line3DCollection(plumbs, **look), autolim=False)
    for line in tracer.lines(critical):
        ax.plot(*line.T, critical, zorder=5, **_bold())
    for axis, label in ((ax.xaxis, _SERVICE), (ax.yaxis, _RECOVERY), (ax.zaxis, _Q)):
        prune: Any = "lower" if axis is ax.zaxis else None
        axis.set_major_locator(MaxNLocator(5 if prune else 4, steps=[1, 2, 4, 5, 10], prune=prune))
        axis.set_pane_color((1, 1, 1, 0))
        axis.set_label_text(label)
        axis.labelpad = 1.3 * small() - 8  # matplotlib adds a fixed distance of its own
        axis.set_tick_params(pad=0.7 * small() - 6)
    ax.zaxis.set_rotate_label(False)
    ax.zaxis.label.set_rotation(90)
    ax.set(xlim=service[[0, -1]], ylim=recovery[[0, -1]], zlim=levels[[0, -1]])
    ax.view_init(elev=22, azim=-128)
    _fill_canvas(ax, f"{_case(ax, grid, name)}\n{_critical_note(q, critical)}")


def _fill_canvas(ax: Any, title: str) -> None:
    """Place 3-D axes by hand under their title, as constrained layout cannot measure them."""
    figure, em = ax.figure, mpl.rcParams["font.size"] / 72
    width, height = figure.get_size_inches() / em
    figure.set_layout_engine(None)
    figure.suptitle(title, y=1 - 0.5 / height)
    above = 1.2 * title.count("\n") + 2
    # The box is drawn inside a square, which is stretched here to the room that the labels leave.
    ax.set_box_aspect((1, 1, 0.7))
    ax.apply_aspect = lambda position=None: None
    ax.set_position((4.2 / width, 1 / height, 1 - 5.6 / width, 1 - (above - 2) / height))


def _draw_contours(
    ax: Axes, grid: pd.DataFrame, critical: float, name: str, levels: Any, colours: dict[str, Any]
) -> Any:
    service, recovery, q = _mesh(ax, grid, name)
    bands = ax.contourf(service, recovery, q, levels, **colours)
    tracer: Any = contour_generator(service, recovery, q)
    inside = sorted((v for v in levels if q.min() < v < q.max()), key=lambda v: v != critical)
    lines = {value: tracer.lines(value) for value in inside}
    for value, parts in lines.items():
        look = _bold() if value == critical else {**_bold(), "linewidth": stroke(0.35)}
        for part in parts:
            ax.plot(*part.T, **look)
    ax.set(xlim=service[[0, -1]], ylim=recovery[[0, -1]])
    ax.grid(False)
    label_lines(ax, {f"{value:.12g}": np.concatenate(parts) for value, parts in lines.items()})
    return bands


def _colour_bar(bands: Any, axes: Sequence[Axes], levels: Any, critical: float) -> None:
    ticks = MaxNLocator(9, steps=[1, 2, 5, 10])
    bar = axes[0].figure.colorbar(
        bands, ax=list(axes), label=_Q, ticks=ticks, spacing="proportional", aspect=28, pad=0.03
    )
    bar.ax.grid(False)
    bar.minorticks_off()
    bar.ax.xaxis.set_visible(False)
    fix_label(bar.ax.yaxis)
    if levels[0] < critical < levels[-1]:
        bar.ax.axhline(critical, **_bold())


def contour(
    ax: Axes, grid: pd.DataFrame, critical: float, *, name: str = "", scale: ArrayLike | None = None
) -> None:
    """Draw labelled lines of equal Q from a `scenario_grid`; the `critical` one is bold.

    `name` and `scale` are as in `surface`.
    """
    q = grid["throughput"]
    levels, colours = _bands(q if scale is None else np.append(scale, q), critical, 18)
    _colour_bar(_draw_contours(ax, grid, critical, name, levels, colours), [ax], levels, critical)
    few_ticks(ax.xaxis, 6)
    ax.set(xlabel=_SERVICE, ylabel=_RECOVERY)
    fix_text(ax, f"{_case(ax, grid, name)}\n{_critical_note(q, critical)}")


def _label_outer(axes: Sequence[Axes]) -> None:
    """Keep the tick labels of the first panel of each row, and the last of each column."""
    for index, ax in enumerate(axes):
        if spec := ax.get_subplotspec():
            lowest = index + spec.get_gridspec().ncols >= len(axes)
            ax.tick_params(labelleft=spec.is_first_col(), labelbottom=lowest)


def contour_panels(
    axes: Sequence[Axes], grids: Mapping[str, pd.DataFrame], critical: float, ranges: pd.DataFrame
) -> None:
    """Draw named `scenario_grid`s side by side under one colour scale.

    A dashed frame marks each one's own rates, from its row of the scenarios in `ranges`.
    """
    q = pd.concat(grids.values())["throughput"]
    levels, colours = _bands(q, critical, 10)
    dashed: dict[str, Any] = {"color": _INK, "linestyle": (0, (3, 2)), "linewidth": stroke(0.6)}
    for ax, (name, grid) in zip(axes, grids.items()):
        bands = _draw_contours(ax, grid, critical, name, levels, colours)
        own = ranges.loc[name]
        corner = own["service_min"], own["recovery_min"]
        sides = own["service_max"] - corner[0], own["recovery_max"] - corner[1]
        ax.add_patch(Rectangle(corner, *sides, fill=False, clip_on=False, **dashed))
        few_ticks(ax.xaxis, 4)
        few_ticks(ax.yaxis, 6)
        _title_panel(ax, grid, name)
    if len({(ax.get_xlim(), ax.get_ylim()) for ax in axes}) == 1:
        _label_outer(axes)
    _colour_bar(bands, axes, levels, critical)
    keys = {"The scenario's own range of rates": Line2D([], [], **dashed)}
    if any(min(each["throughput"]) < critical < max(each["throughput"]) for each in grids.values()):
        keys[f"Critical Q = {critical:.12g}"] = Line2D([], [], **_bold())
    figure = axes[0].figure
    figure.legend(list(keys.values()), list(keys), loc="outside upper center", ncols=2)
    figure.supxlabel(_SERVICE)
    figure.supylabel(_RECOVERY)


def residual_map(
    ax: Axes, grid: pd.DataFrame, residuals: ArrayLike, largest: float, *, name: str = ""
) -> None:
    """Draw residuals as circles, filled if positive, with areas relative to `largest`.

    Panels of one figure share a key to the sizes.
    """
    residuals = np.asarray(residuals)
    columns = {_SERVICE: grid["service"], _RECOVERY: grid["recovery"], "Exact Q − fit": residuals}
    keep_values(ax, name or "Residuals", columns)
    across = max(grid["service"].nunique(), grid["recovery"].nunique(), 7)

    def circles(x: ArrayLike, y: ArrayLike, values: Any) -> Any:
        areas = (10 * small() / across) ** 2 * np.abs(values) / (largest or 1)
        faces = np.where(values > 0, _INK, "white")
        return ax.scatter(x, y, areas, faces, edgecolors=_INK, linewidths=stroke(0.4))

    circles(grid["service"], grid["recovery"], residuals)
    if largest and not ax.figure.legends:
        sizes = [float(f"{largest * share:.1g}") for share in (-1, -0.25, 0.25, 1)]
        ax.figure.legend(
            [circles([np.nan], [np.nan], np.array([size])) for size in sizes],
            [f"{size:+.3g}".replace("-", "−") for size in sizes],
            title="Exact Q minus the fitted Q",
            loc="outside upper center",
            ncols=4,
            handletextpad=0.2,
        )
    if name:
        _title_panel(ax, grid, name)
    few_ticks(ax.xaxis, 4)
    few_ticks(ax.yaxis, 6)
    ax.margins(0.1)
    ax.figure.supxlabel(_SERVICE)
    ax.figure.supylabel(_RECOVERY)
