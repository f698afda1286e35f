"""Where a chart's verdict of "safe" differs from the exact model's."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from numpy.typing import ArrayLike

from navrel.plots.axes import few_ticks
from navrel.plots.legends import add_to_legend, legend_above, share_labels
from navrel.plots.maps import RECOVERY, SERVICE, recovery_label
from navrel.plots.style import (
    colour,
    failure_colour,
    guide_colour,
    limit_line,
    neutral,
    outline_colour,
    paper_colour,
    small,
    stroke,
    text_colour,
    wire_colour,
)
from navrel.plots.text import tr
from navrel.plots.values import X, Y, keep_values

_LINEAR = "Q read from the linear chart"
_EXACT = "Exact throughput Q"
_INSIDE = [0, 2]  # a region's depth is at most the distance of the exact Q from the target
_SLICES = 60  # of the exact Q, for the outline of the readings


class _Region(NamedTuple):
    words: str
    depth: Any  # positive inside it
    colour: Any
    hatch: str = ""


def _dot() -> dict[str, Any]:
    return {"marker": "o", "linestyle": "", "color": text_colour()}


def _regions(read: Any, true: Any) -> list[_Region]:
    """Return the four verdicts, from how far the linear and the exact Q exceed the target."""
    alarming = to_rgba(failure_colour(), 0.9)
    mild = to_rgba(colour(0), 0.2)
    return [
        _Region(tr("reads safe, but is not"), np.minimum(read, -true), alarming),
        _Region(tr("reads unsafe, but is safe"), np.minimum(-read, true), mild, "///"),
        _Region(tr("rightly reads unsafe"), np.minimum(-read, -true), neutral(0.133)),
        _Region(tr("rightly reads safe"), np.minimum(read, true), paper_colour()),
    ]


def _shade(ax: Axes, service: Any, recovery: Any, region: _Region) -> None:
    look: dict[str, Any] = {"colors": [region.colour], "hatches": [region.hatch]}
    area = ax.contourf(service, recovery, region.depth, _INSIDE, antialiased=True, **look)
    area.set_hatchcolor(guide_colour())


def _draw_border(ax: Axes, service: Any, recovery: Any, excess: Any, name: str) -> None:
    """Draw and record the line along which Q equals the target."""
    look: dict[str, Any] = {
        "colors": outline_colour(),
        "linewidths": stroke(0.35),
        "linestyles": "solid",
    }
    border = ax.contour(service, recovery, excess, [0], algorithm="serial", **look)
    (parts,) = border.allsegs
    for points in parts:
        if len(points):
            keep_values(ax, name, {SERVICE: points[:, 0], RECOVERY: points[:, 1]})


def _mark_worst(ax: Axes, readings: pd.DataFrame, target: float) -> str:
    """Put a dot on the lowest exact Q that reads as safe, and return the words for it."""
    misled = readings[(readings["linear"] >= target) & (readings["exact"] < target)]
    if misled.empty:
        return tr("never wrongly safe")
    worst = next(misled.nsmallest(1, "exact").itertuples())
    ax.plot(worst.service, worst.recovery, clip_on=False, zorder=4, **_dot())
    values = {
        SERVICE: worst.service,
        RECOVERY: worst.recovery,
        _LINEAR: worst.linear,
        _EXACT: worst.exact,
    }
    keep_values(ax, "lowest exact Q that reads safe", values)
    return tr("exact $Q$ at the dot: {q:.3f}", q=worst.exact)


def _explain(ax: Axes, regions: list[_Region], target: float) -> None:
    edge: dict[str, Any] = {"edgecolor": guide_colour(), "linewidth": stroke(0.3)}
    patches = [
        Patch(facecolor=region.colour, hatch=region.hatch, label=region.words, **edge)
        for region in regions
    ]
    dot = Line2D([], [], label=tr("worst wrongly safe point"), **_dot())
    heading = tr(
        "The linear chart, where safe means a throughput $Q$ of at least {target:.6g}",
        target=target,
    )
    handles = [*patches, dot]
    labels = [str(each.get_label()) for each in handles]
    legend_above(ax, handles, labels, wide=True, title=heading)
    across = tr("Service rate $μ$ (1/h); $λ$ and $ν$ are the hourly rates of requests and failures")
    share_labels(ax, across, recovery_label())


def safety_map(ax: Axes, readings: pd.DataFrame, target: float) -> None:
    """Shade μ and γ by whether the linear and the exact Q reach `target`.

    `readings` holds the rows of `Nomogram.survey` for one λ and one ν.
    """
    table = readings.pivot(index="recovery", columns="service", values=["linear", "exact"])
    service = table["exact"].columns.to_numpy(float)
    recovery = table.index.to_numpy()
    linear = table["linear"].to_numpy()
    exact = table["exact"].to_numpy()

    regions = _regions(linear - target, exact - target)
    for region in regions:
        _shade(ax, service, recovery, region)
    _draw_border(ax, service, recovery, linear - target, f"linear Q = {target:.12g}")
    _draw_border(ax, service, recovery, exact - target, f"exact Q = {target:.12g}")
    ends = [0, -1]
    corners = {
        SERVICE: service[ends],
        RECOVERY: recovery[ends],
        _LINEAR: linear[ends, ends],
        _EXACT: exact[ends, ends],
    }
    keep_values(ax, "corners", corners)

    verdict = _mark_worst(ax, readings, target)
    first = readings.iloc[0]
    title = tr(
        "$λ$ = {arrival:.4g}, $ν$ = {failure:.4g}\n{verdict}",
        arrival=first["arrival"],
        failure=first["failure"],
        verdict=verdict,
    )
    ax.set_title(title, fontsize=small())
    ax.set(xlim=service[ends], ylim=recovery[ends])
    ax.grid(False)
    ax.spines[:].set_visible(True)
    few_ticks(ax.xaxis, 4)
    few_ticks(ax.yaxis, 5)
    _explain(ax, regions, target)


def _outline(survey: pd.DataFrame) -> pd.DataFrame:
    """Return the readings around the cloud of them all: the extremes in each slice of exact Q."""
    slices = pd.cut(survey["exact"], _SLICES, labels=False)
    errors = (survey["linear"] - survey["exact"]).groupby(slices)
    lowest = survey.loc[errors.idxmin()]
    highest = survey.loc[errors.idxmax()]
    return pd.concat([lowest, highest[::-1]])


def _shade_wrongly_safe(ax: Axes, target: float) -> Rectangle:
    left, _ = ax.get_xlim()
    _, top = ax.get_ylim()
    corner = Rectangle((left, target), target - left, top - target, linewidth=0, zorder=0)
    corner.set(
        facecolor=to_rgba(failure_colour(), 0.12),
        hatch="///",
        hatchcolor=to_rgba(text_colour(), 0.19),
    )
    ax.add_artist(corner)
    return corner


def reading_errors(
    ax: Axes, exact: ArrayLike, linear: ArrayLike, survey: pd.DataFrame, target: float
) -> None:
    """Draw a fit's readings against the exact Q, over the range of a `Nomogram.survey`."""
    outline = _outline(survey)
    pale = to_rgba(colour(0), 0.2)
    (cloud,) = ax.fill(outline["exact"], outline["linear"], facecolor=pale, linewidth=0)
    ends = [survey["exact"].min(), survey["exact"].max()]
    (equal,) = ax.plot(ends, ends, color=colour(0), linestyle="-", linewidth=stroke(0.7))
    (dots,) = ax.plot(exact, linear, ".", color=wire_colour(), linestyle="", markersize=stroke(2.2))
    ax.axhline(target, **limit_line())
    ax.axvline(target, **limit_line())
    danger = _shade_wrongly_safe(ax, target)

    keep_values(ax, "points of the fit", {X: exact, Y: linear})
    keep_values(ax, "outline of the whole chart", {X: outline["exact"], Y: outline["linear"]})
    ax.set(xlabel=tr("Exact throughput $Q$"), ylabel=tr("$Q$ read from the linear chart"))
    names = [tr("points of the fit"), tr("the whole chart"), tr("no error"), tr("wrongly safe")]
    add_to_legend(ax, [dots, cloud, equal, danger], names)
