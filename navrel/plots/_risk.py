"""Ranked failure modes: the Pareto chart and the criticality matrix."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from numpy.typing import ArrayLike

from navrel.plots._bars import name_rows
from navrel.plots._style import pen, small, stroke, tint


def pareto(
    ax: Axes, names: Iterable[object], values: ArrayLike, cumulative: ArrayLike, xlabel: str
) -> None:
    """Draw ranked bars, with the cumulative share in per cent as a line."""
    rows = name_rows(ax, names)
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
