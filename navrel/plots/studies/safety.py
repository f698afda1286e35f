"""Where a chart's verdict of "safe" differs from the exact model's."""

from typing import Any

import numpy as np
import pandas as pd
from contourpy import contour_generator
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch, Rectangle
from matplotlib.path import Path
from numpy.typing import ArrayLike

from navrel.plots.core.axes import few_ticks
from navrel.plots.core.fixed import fix_text
from navrel.plots.core.style import GUIDE, pen, small, stroke
from navrel.plots.core.text import add_to_legend
from navrel.plots.core.values import X, Y, keep_values

_SERVICE, _RECOVERY = "Service rate μ (1/h)", "Recovery rate γ (1/h)"
_LINEAR, _EXACT = "Q read from the linear chart", "Exact throughput Q"


def _mark_worst(ax: Axes, readings: pd.DataFrame, target: float) -> str:
    """Put a dot on the lowest exact Q that reads as safe, and return the words for it."""
    misled = readings[(readings["linear"] >= target) & (readings["exact"] < target)]
    for worst in misled.nsmallest(1, "exact").itertuples():
        at = worst.service, worst.recovery
        ax.plot(*at, marker="o", color="black", clip_on=False, zorder=4, in_layout=False)
        values = {_SERVICE: at[0], _RECOVERY: at[1], _LINEAR: worst.linear, _EXACT: worst.exact}
        keep_values(ax, "lowest exact Q that reads safe", values)
        return f"exact Q at the dot: {worst.exact:.3f}"
    return "never wrongly safe"


def safety_map(ax: Axes, readings: pd.DataFrame, target: float) -> None:
    """Shade μ and γ by whether the linear and the exact Q reach `target`.

    `readings` holds the rows of `Nomogram.survey` for one λ and one ν.
    """
    table = readings.pivot(index="recovery", columns="service", values=["linear", "exact"])
    service, recovery = table["exact"].columns.to_numpy(float), table.index.to_numpy()
    read, true = table["linear"].to_numpy() - target, table["exact"].to_numpy() - target
    regions: dict[str, tuple[Any, Any, str]] = {
        "reads safe, but is not": (np.minimum(read, -true), to_rgba(pen(1)["color"], 0.9), ""),
        "reads unsafe, but is safe": (
            np.minimum(-read, true),
            to_rgba(pen(0)["color"], 0.2),
            "///",
        ),
        "rightly reads unsafe": (np.minimum(-read, -true), "#dddddd", ""),
        "rightly reads safe": (np.minimum(read, true), "white", ""),
    }
    key: list[Any] = []
    for words, (depth, colour, hatch) in regions.items():
        look: dict[str, Any] = {"edgecolor": "#555555", "linewidth": stroke(0.3)}
        key.append(Patch(facecolor=colour, hatch=hatch, label=words, **look))
        tracer: Any = contour_generator(service, recovery, depth, fill_type="OuterCode")
        for outline in zip(*tracer.filled(0, np.inf)):
            area = PathPatch(Path(*outline), facecolor=colour, hatch=hatch, linewidth=0)
            ax.add_artist(area).set(hatchcolor="#555555", in_layout=False)
    case = f"λ = {readings['arrival'].iloc[0]:.4g}, ν = {readings['failure'].iloc[0]:.4g}"
    for name, excess in (("linear", read), ("exact", true)):
        tracer = contour_generator(service, recovery, excess)
        for across, up in map(np.transpose, tracer.lines(0)):
            ax.plot(across, up, color="#333333", linewidth=stroke(0.35), linestyle="-")
            values = {_SERVICE: across, _RECOVERY: up}
            keep_values(ax, f"{name} Q = {target:.12g}", values)
    ends = {_SERVICE: service[[0, -1]], _RECOVERY: recovery[[0, -1]]}
    corners = {_LINEAR: read[[0, -1], [0, -1]] + target, _EXACT: true[[0, -1], [0, -1]] + target}
    keep_values(ax, "corners", ends | corners)
    fix_text(ax, f"{case}\n{_mark_worst(ax, readings, target)}", fontsize=small())
    ax.set(xlim=service[[0, -1]], ylim=recovery[[0, -1]])
    ax.grid(False)
    ax.spines[:].set_visible(True)
    few_ticks(ax.xaxis, 4)
    few_ticks(ax.yaxis, 5)
    if not ax.figure.legends:
        key.append(
            Line2D(
                [], [], marker="o", linestyle="", color="black", label="worst wrongly safe point"
            )
        )
        heading = f"The linear chart, where safe means a throughput Q of at least {target:.6g}"
        ax.figure.legend(handles=key, title=heading, loc="outside upper center", ncols=3)
        ax.figure.supxlabel(
            "Service rate μ (1/h); λ and ν are the hourly rates of requests and failures"
        )
        ax.figure.supylabel(_RECOVERY)


def reading_errors(
    ax: Axes, exact: ArrayLike, linear: ArrayLike, survey: pd.DataFrame, target: float
) -> None:
    """Draw a fit's readings against the exact Q, over the range of a `Nomogram.survey`."""
    # Each slice's extremes, at their own exact Q, outline the cloud of readings.
    error = (survey["linear"] - survey["exact"]).groupby(pd.cut(survey["exact"], 60, labels=False))
    low, high = (survey.loc[ends] for ends in (error.idxmin(), error.idxmax()))
    outline = pd.concat([low, high[::-1]])
    pale = to_rgba(pen(0)["color"], 0.2)
    cloud = ax.fill(outline["exact"], outline["linear"], facecolor=pale, linewidth=0)
    ends = [survey["exact"].min(), survey["exact"].max()]
    equal = ax.plot(ends, ends, linewidth=stroke(0.7), **pen(0))
    dots = ax.plot(exact, linear, ".", color="#222222", linestyle="", markersize=stroke(2.2))
    for draw in (ax.axhline, ax.axvline):
        draw(target, color=GUIDE, linewidth=stroke(0.55), linestyle=(0, (2, 2)))
    left, top = ax.get_xlim()[0], ax.get_ylim()[1]
    danger = Rectangle((left, target), target - left, top - target, linewidth=0, zorder=0)
    danger.set(facecolor=to_rgba(pen(1)["color"], 0.12), hatch="///", hatchcolor="#00000030")
    ax.add_artist(danger)
    keep_values(ax, "points of the fit", {X: exact, Y: linear})
    keep_values(ax, "outline of the whole chart", {X: outline["exact"], Y: outline["linear"]})
    ax.set(xlabel=_EXACT, ylabel=_LINEAR)
    names = ["points of the fit", "the whole chart", "no error", "wrongly safe"]
    add_to_legend(ax, [*dots, *cloud, *equal, danger], names)
