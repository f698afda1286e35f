"""Ranked failure modes: the Pareto chart and the criticality matrix."""

from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from navrel.plots.charts.bars import name_rows
from navrel.plots.core.style import GUIDE, grow, small, stroke, width_in_ems
from navrel.plots.core.text import plain
from navrel.plots.core.values import keep_values


def _danger(share: ArrayLike) -> Any:
    """Return a warm fill on which black text can be read, from palest (0) to darkest (1)."""
    grey = mpl.rcParams["image.cmap"] == "Greys"
    return mpl.colormaps["Greys" if grey else "OrRd"](0.04 + 0.56 * np.asarray(share))


def pareto(
    ax: Axes, names: Iterable[object], values: ArrayLike, cumulative: ArrayLike, xlabel: str
) -> None:
    """Draw ranked bars, with the cumulative share in per cent as a line and 80 % marked."""
    names = [str(name) for name in names]
    rows = name_rows(ax, names)
    ax.barh(rows, values, 0.7, facecolor=_danger(0.55), edgecolor="#333333")
    ax.set_xlabel(xlabel)
    shares = ax.twiny()
    shares.plot(cumulative, rows, marker="o", color="black", linestyle="-", clip_on=False)
    shares.axvline(80, color=GUIDE, linestyle=":", linewidth=stroke(0.6))
    shares.set(xlim=(0, 100), xlabel="Line: cumulative share of the total (%)")
    shares.spines["top"].set_visible(True)
    shares.grid(False)
    keep_values(ax, "bars", {"Name": names, xlabel: values})
    keep_values(shares, "line", {"Name": names, "Cumulative share (%)": cumulative})


def _cell_text(ranks: pd.Series, named: int) -> str:
    """Return two lines at most: the ranks that the key explains, and a count of the others."""
    shown = ranks[ranks.index < named].iloc[: 2 if len(ranks) == 2 else 1]
    others = len(ranks) - len(shown)
    return "\n".join([*map(str, shown), *([f"+{others}"] if others else [])])


def _key(ax: Axes, ranked: pd.DataFrame, names: Sequence[str]) -> None:
    width = int(0.66 * width_in_ems(ax))
    entries = [
        plain(f"{mode.rank}. {name}", width, 4).replace("\n", "\n    ")
        + f" ({mode.severity}, {mode.likelihood})"
        for mode, name in zip(ranked.itertuples(), names)
    ]
    legend = ax.figure.legend(
        [Patch(visible=False)] * len(entries),
        entries,
        title="Rank. Mode (severity, likelihood)",
        alignment="left",
        loc="outside right upper",
        handlelength=0,
        handletextpad=0,
    )
    legend.get_title().set_fontsize(small())
    grow(ax, 4 + sum(1.1 * entry.count("\n") + 1.45 for entry in entries))


def criticality_matrix(ax: Axes, ranked: pd.DataFrame, names: Iterable[object] = ()) -> None:
    """Place failure modes by severity and likelihood: their ranks, and +n for n more in a cell.

    `names`, for the first rows of `ranked`, are listed in a key; it needs a wide figure.
    """
    ranked, named = ranked.reset_index(drop=True), [str(name) for name in names]
    scores = np.arange(1, 11)
    cells = ax.pcolormesh(
        scores,
        scores,
        np.outer(scores, scores),
        cmap=ListedColormap(_danger(np.linspace(0, 1, 64) ** 0.7)),
        edgecolors="white",
        linewidth=stroke(0.5),
    )
    for (x, y), ranks in ranked.groupby(["severity", "likelihood"])["rank"]:
        text = _cell_text(ranks, len(named) or len(ranked))
        weight = "normal" if text.startswith("+") else "bold"
        ax.text(x, y, text, ha="center", va="center", size=small(), weight=weight, linespacing=1)
    ax.set(xticks=scores, yticks=scores, xlabel="Severity score", ylabel="Likelihood score")
    ax.grid(False)
    bar = ax.figure.colorbar(
        cells, ax=ax, location="bottom", label="Shade: severity × likelihood", aspect=30, pad=0.02
    )
    bar.ax.grid(False)
    if named:
        _key(ax, ranked, named)
        if any("+" in text.get_text() for text in ax.texts):
            ax.set_title("+n: n further modes in the cell", fontsize=small())
    wanted = ["rank", "equipment", "failure_mode", "severity", "likelihood"]
    keep_values(
        ax,
        "failure modes",
        {c.replace("_", " ").capitalize(): ranked[c] for c in wanted if c in ranked},
    )
