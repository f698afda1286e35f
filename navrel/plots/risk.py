"""Ranked failure modes, in a Pareto chart and a criticality matrix."""

from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from navrel.plots.axes import name_rows
from navrel.plots.legends import text_legend
from navrel.plots.style import (
    as_face,
    grow,
    guide_colour,
    is_grey,
    outline_colour,
    overridden,
    paper_colour,
    small,
    stroke,
    text_colour,
    width_in_ems,
)
from navrel.plots.text import line_count, plain, tr
from navrel.plots.values import keep_values

_PARETO_PERCENT = 80
_BAR_THICKNESS = 0.7  # of a row
_SCORES = np.arange(1, 11)
_SAVED_COLUMNS = ["rank", "equipment", "failure_mode", "severity", "likelihood"]
# The stretch of the colour map on which black text can be read.
_PALEST_FILL = 0.04
_FILL_RANGE = 0.56
_SHADES = np.linspace(0, 1, 64) ** 0.7  # most products of two scores are low: tell those apart
# The key to the matrix. Lengths are in ems.
_KEY_LETTERS_PER_EM = 0.66
_KEY_LINE = 1.1
_KEY_ENTRY_GAP = 0.35
_KEY_TITLE = 4


def _danger(share: ArrayLike) -> Any:
    """Return a warm fill, from palest (0) to darkest (1)."""
    shades = mpl.colormaps["Greys" if is_grey() else "OrRd"]
    return shades(_PALEST_FILL + _FILL_RANGE * np.asarray(share))


def pareto(
    ax: Axes,
    names: Iterable[object],
    values: ArrayLike,
    cumulative: ArrayLike,
    xlabel: str,
    **look: Any,
) -> None:
    """Draw ranked bars, with the cumulative share in per cent as a line and 80 % marked."""
    names = [str(name) for name in names]
    rows = name_rows(ax, names)
    ours = {"height": _BAR_THICKNESS, "facecolor": _danger(0.55), "edgecolor": outline_colour()}
    ax.barh(rows, values, **overridden(ours, as_face(look), Patch))
    ax.set_xlabel(xlabel)
    keep_values(ax, "bars", {"Name": names, xlabel: values})

    shares = ax.twiny()
    shares.plot(cumulative, rows, marker="o", color=text_colour(), linestyle="-", clip_on=False)
    shares.axvline(_PARETO_PERCENT, color=guide_colour(), linestyle=":", linewidth=stroke(0.6))
    shares.set(xlim=(0, 100), xlabel=tr("Line: cumulative share of the total (%)"))
    shares.spines["top"].set_visible(True)
    shares.grid(False)
    keep_values(shares, "line", {"Name": names, "Cumulative share (%)": cumulative})


def _shade_cells(ax: Axes) -> None:
    cells = ax.pcolormesh(
        _SCORES,
        _SCORES,
        np.outer(_SCORES, _SCORES),
        cmap=ListedColormap(_danger(_SHADES)),
        edgecolors=paper_colour(),
        linewidth=stroke(0.5),
    )
    ax.set(
        xticks=_SCORES,
        yticks=_SCORES,
        xlabel=tr("Severity score $S$"),
        ylabel=tr("Likelihood score $P$"),
    )
    ax.grid(False)
    bar = ax.figure.colorbar(
        cells,
        ax=ax,
        location="bottom",
        label=tr("Shade: severity × likelihood"),
        aspect=30,
        pad=0.02,
    )
    bar.ax.grid(False)


def _cell_text(ranks: pd.Series, named: int) -> str:
    """Return two lines at most: the ranks that the key explains, and a count of the others."""
    most_shown = 2 if len(ranks) == 2 else 1
    lines = [str(rank) for rank in ranks[ranks.index < named].head(most_shown)]
    if others := len(ranks) - len(lines):
        lines.append(f"+{others}")
    return "\n".join(lines)


def _key(ax: Axes, ranked: pd.DataFrame, names: Sequence[str]) -> None:
    letters = int(_KEY_LETTERS_PER_EM * width_in_ems(ax))
    entries = []
    for mode, name in zip(ranked.itertuples(), names):
        indented = plain(f"{mode.rank}. {name}", letters, 4).replace("\n", "\n    ")
        entries.append(f"{indented} ({mode.severity}, {mode.likelihood})")
    text_legend(
        ax,
        entries,
        "right",
        title=tr("Rank. Mode (severity, likelihood)"),
        title_fontsize=small(),
        alignment="left",
    )
    heights = [_KEY_LINE * line_count(entry) + _KEY_ENTRY_GAP for entry in entries]
    grow(ax, _KEY_TITLE + sum(heights))


def criticality_matrix(ax: Axes, ranked: pd.DataFrame, names: Iterable[object] = ()) -> None:
    """Place failure modes by severity and likelihood: their ranks, and +n for n more in a cell.

    `names`, for the first rows of `ranked`, are listed in a key; it needs a wide figure.
    """
    ranked = ranked.reset_index(drop=True)
    named = [str(name) for name in names]
    _shade_cells(ax)
    for (x, y), ranks in ranked.groupby(["severity", "likelihood"])["rank"]:
        text = _cell_text(ranks, len(named) or len(ranked))
        weight = "normal" if text.startswith("+") else "bold"
        ax.text(x, y, text, ha="center", va="center", size=small(), weight=weight, linespacing=1)
    if named:
        _key(ax, ranked, named)
        if any("+" in text.get_text() for text in ax.texts):
            ax.set_title(tr("+$n$: $n$ further modes in the cell"), fontsize=small())

    saved = [column for column in _SAVED_COLUMNS if column in ranked]
    columns = {column.replace("_", " ").capitalize(): ranked[column] for column in saved}
    keep_values(ax, "failure modes", columns)
