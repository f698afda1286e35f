"""Values by name: bars, intervals, Pareto charts, pies and the criticality matrix."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from numpy.typing import ArrayLike

from navrel.plots._axes import few_ticks, log_axis
from navrel.plots._style import fill, pen, small, stroke, tint, width_in_ems
from navrel.plots._text import legend_above, plain
from navrel.wording import number


def _name_rows(ax: Axes, names: Iterable[object]) -> ArrayLike:
    labels = [
        plain(name, int((0.72 if width_in_ems(ax) < 45 else 0.9) * width_in_ems(ax)))
        for name in names
    ]
    ax.set_yticks(range(len(labels)), labels)
    ax.set_ylim(len(labels) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
    return np.arange(len(labels))


def bars(ax: Axes, names: Iterable[object], series: Mapping[str, ArrayLike], xlabel: str) -> None:
    """Draw horizontal bars with their values, a group for each name. Allow 1.5 lines a bar."""
    rows, thickness = np.asarray(_name_rows(ax, names)), 0.8 / len(series)
    handles = []
    for index, values in enumerate(series.values()):
        lengths = np.asarray(values, dtype=float)
        places = rows - 0.4 + thickness * (index + 0.5)
        drawn = ax.barh(
            places,
            np.where(np.isfinite(lengths), lengths, 0),
            thickness,
            **fill(index, len(series)),
        )
        ax.bar_label(
            drawn, [number(value, 3) for value in lengths], padding=0.3 * small(), fontsize=small()
        )
        handles.append(drawn)
    ax.margins(x=0.35 if width_in_ems(ax) < 35 else 0.22)
    few_ticks(ax.xaxis, 4)
    ax.set_xlabel(xlabel)
    if len(series) > 1:
        legend_above(ax, handles, [plain(name) for name in series], whole_figure=True)


def intervals(
    ax: Axes,
    names: Iterable[object],
    value: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    xlabel: str,
) -> None:
    """Draw a value and its interval for each name, on a logarithmic axis; ▶ marks an open end."""
    rows = np.asarray(_name_rows(ax, names))
    value, low, high = (np.asarray(part, dtype=float) for part in (value, low, high))
    finite = np.concatenate([value, low, high])
    finite = finite[np.isfinite(finite) & (finite > 0)]
    right, colour = 2 * finite.max(), pen(0)["color"]
    ax.hlines(rows, low, np.minimum(high, right), color=colour, linestyles="-")
    ax.plot(value, rows, "o", color=colour)
    ax.plot(np.where(np.isinf(high), right, np.nan), rows, ">", color=colour)
    log_axis(ax, "x", 4)
    ax.set(xlabel=xlabel, xlim=(finite.min() / 1.5, 1.3 * right))


def pareto(
    ax: Axes, names: Iterable[object], values: ArrayLike, cumulative: ArrayLike, xlabel: str
) -> None:
    """Draw ranked bars, with the cumulative share in per cent as a line."""
    rows = _name_rows(ax, names)
    ax.barh(rows, values, 0.7, facecolor=tint(0.6), edgecolor="#333333")
    ax.set_xlabel(xlabel)
    shares = ax.twiny()
    shares.plot(cumulative, rows, marker="o", color=pen(1)["color"], linestyle="-", clip_on=False)
    shares.set(xlim=(0, 100), xlabel="Line: cumulative share (%)")
    shares.spines["top"].set_visible(True)
    shares.grid(False)


def criticality_matrix(ax: Axes, ranked: pd.DataFrame) -> None:
    """Place failure modes by severity and likelihood: the best rank, and how many more share it."""
    scores = np.arange(1, 11)
    shades = ListedColormap([tint(share) for share in np.linspace(0, 1, 32)])
    ax.pcolormesh(
        scores,
        scores,
        np.sqrt(np.outer(scores, scores)),
        cmap=shades,
        edgecolors="white",
        linewidth=stroke(0.5),
    )
    for (x, y), ranks in ranked.groupby(["severity", "likelihood"])["rank"]:
        more = f"\n+{len(ranks) - 1}" * (len(ranks) > 1)
        ax.text(
            x, y, f"{ranks.min()}{more}", ha="center", va="center", fontsize=small(), linespacing=1
        )
    ax.set(xticks=scores, yticks=scores, xlabel="Severity score", ylabel="Likelihood score")
    ax.grid(False)


def pie(ax: Axes, title: object, counts: Mapping[str, float]) -> None:
    """Draw one pie with its counts; pies of one figure share a legend."""
    ax.set_title(plain(title, int(1.4 * width_in_ems(ax))))
    total = sum(counts.values())
    if not total:
        ax.text(0.5, 0.5, "No answers", ha="center", transform=ax.transAxes)
        ax.set_axis_off()
        return
    labels = [f"{count:g}" if count > 0.04 * total else "" for count in counts.values()]
    ax.pie(
        list(counts.values()),
        labels=labels,
        startangle=90,
        counterclock=False,
        labeldistance=1.12,
        textprops={"fontsize": small()},
    )
    wedges = list(ax.patches)
    for index, wedge in enumerate(wedges):
        wedge.set(**fill(index, len(counts)))
    legend_above(ax, wedges, [plain(name) for name in counts], whole_figure=True)
