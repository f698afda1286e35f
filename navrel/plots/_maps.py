"""Values over two factors: surfaces, contours and residuals."""

from typing import Any

import numpy as np
import pandas as pd
from contourpy import contour_generator
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from navrel.plots._axes import few_ticks
from navrel.plots._style import small, stroke, tint

_SERVICE, _RECOVERY = "Service rate μ (1/h)", "Recovery rate γ (1/h)"


def _mesh(grid: pd.DataFrame) -> tuple[Any, Any, Any]:
    table = grid.pivot(index="recovery", columns="service", values="throughput")
    return table.columns.to_numpy(), table.index.to_numpy(), table.to_numpy()


def surface(ax: Any, grid: pd.DataFrame, critical: float) -> None:
    """Draw Q over μ and γ from a `scenario_grid` on 3-D axes, with the `critical` line."""
    service, recovery, q = _mesh(grid)
    ax.computed_zorder = False
    shades = ListedColormap([tint(share) for share in np.linspace(0, 1, 64)])
    ax.plot_surface(
        *np.meshgrid(service, recovery),
        q,
        rcount=15,
        ccount=15,
        cmap=shades,
        edgecolor="#55555599",
        linewidth=stroke(0.15),
    )
    lines: Any = contour_generator(service, recovery, q).lines(critical)
    for line in lines:
        ax.plot(*line.T, critical, color="black", linestyle="-", linewidth=stroke(1.4), zorder=5)
    side = "above" if q.min() >= critical else "below"
    ax.set_title(
        f"Bold line: Q = {critical:.12g}" if lines else f"Q stays {side} {critical:.12g}", y=0.97
    )
    for axis, label in ((ax.xaxis, _SERVICE), (ax.yaxis, _RECOVERY), (ax.zaxis, "Throughput Q")):
        axis.set_major_locator(
            MaxNLocator(4, steps=[1, 2, 4, 5, 10], prune="both" if axis is ax.zaxis else None)
        )
        axis.set_pane_color((1, 1, 1, 0))
        axis.set_label_text(label)
        axis.labelpad = 1.3 * small() - 8  # matplotlib adds a fixed distance of its own
        axis.set_tick_params(pad=0.7 * small() - 6)
    ax.zaxis.set_rotate_label(False)
    ax.zaxis.label.set_rotation(90)
    ax.set(xlim=(service[0], service[-1]), ylim=(recovery[0], recovery[-1]))
    ax.view_init(elev=24, azim=-128)
    ax.set_box_aspect((1, 1, 0.75), zoom=0.88)
    # Constrained layout cannot measure 3-D labels, so the axes are placed by hand.
    ax.figure.set_layout_engine(None)
    ax.set_position((0.04, 0.03, 0.96, 0.93))


def contour(ax: Axes, grid: pd.DataFrame, critical: float) -> None:
    """Draw labelled lines of equal Q from a square `scenario_grid`; the `critical` one is bold."""
    service, recovery, q = _mesh(grid)
    levels = np.asarray(MaxNLocator(14, steps=[1, 2, 5, 10]).tick_values(q.min(), q.max() + 1e-12))
    bands = ax.contourf(
        service, recovery, q, levels, colors=[tint(s) for s in np.linspace(0, 1, len(levels) - 1)]
    )
    bar = ax.figure.colorbar(
        bands, ax=ax, label="Throughput Q", ticks=levels[:: 1 + len(levels) // 10], aspect=28
    )
    bar.ax.grid(False)
    inside = [value for value in (critical, *levels) if q.min() < value < q.max()]
    diagonal, labelled = np.linspace(0, 1, len(q)), [-0.03, 1.03]
    for value in inside:
        width = stroke(1.4 if value == critical else 0.35)
        ax.contour(service, recovery, q, [value], colors="black", linewidths=width)
        # Q rises along the diagonal, so each line crosses it once: the place for its label.
        place = float(np.interp(value, np.diagonal(q), diagonal))
        if min(abs(place - other) for other in labelled) > 0.075:
            labelled.append(place)
            box = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
            ax.text(
                place,
                place,
                f"{value:.7g}",
                transform=ax.transAxes,
                ha="center",
                va="center",
                fontsize=small(),
                bbox=box,
            )
    few_ticks(ax.xaxis, 6)
    ax.set(xlabel=_SERVICE, ylabel=_RECOVERY)


def residual_map(ax: Axes, grid: pd.DataFrame, residuals: ArrayLike, largest: float) -> None:
    """Draw residuals as circles, filled if positive, with areas relative to `largest`."""
    residuals = np.asarray(residuals)
    across = max(grid["service"].nunique(), grid["recovery"].nunique(), 7)
    areas = (10 * small() / across) ** 2 * np.abs(residuals) / (largest or 1)
    faces = np.where(residuals > 0, "#333333", "white")
    ax.scatter(
        grid["service"],
        grid["recovery"],
        areas,
        faces,
        edgecolors="#333333",
        linewidths=stroke(0.4),
    )
    few_ticks(ax.xaxis, 4)
    few_ticks(ax.yaxis, 4)
    ax.margins(0.12)
    ax.figure.supxlabel(_SERVICE)
    ax.figure.supylabel(_RECOVERY)
