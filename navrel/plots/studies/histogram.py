"""Lives sorted into bins: what a law expects, and what was seen."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from navrel.plots.core.axes import percent_axis
from navrel.plots.core.legends import add_to_legend
from navrel.plots.core.style import colour, diluted, outline_colour, stroke
from navrel.plots.core.text import tr
from navrel.plots.core.values import Y, keep_values

_BAND_STRENGTH = 0.25
_BAR_WIDTH = 0.5  # of a bin, so that the band shows beside a bar


def life_histogram(ax: Axes, bins: pd.DataFrame, xlabel: str) -> None:
    """Draw the `expected` share of each bin (`from`, `to`), with `expected_low` and `_high`.

    Only `observed` shares get bars, so that an expectation cannot pass for data.
    """
    edges = np.append(bins["from"], bins["to"].iloc[-1])
    ends = {"bin from": bins["from"], "bin to": bins["to"]}
    expected = bins["expected"].to_numpy()
    low = bins["expected_low"].to_numpy()
    high = bins["expected_high"].to_numpy()

    pale = diluted(colour(0), _BAND_STRENGTH)
    band = ax.stairs(high, edges, baseline=low, fill=True, color=pale, linewidth=0)
    steps = ax.stairs(expected, edges, baseline=None, color=colour(0), lw=stroke(1), zorder=3)
    if "observed" in bins:
        widths = np.diff(edges)
        middles = edges[:-1] + widths / 2
        look: dict[str, Any] = {"fill": False, "edgecolor": outline_colour(), "hatch": "////"}
        seen = ax.bar(middles, bins["observed"], _BAR_WIDTH * widths, **look)
        add_to_legend(ax, [seen], [tr("observed")])
        keep_values(ax, "observed", ends | {Y: bins["observed"]})
    names = [tr("calculated for an exponential law"), tr("range over the rate's 95 % interval")]
    add_to_legend(ax, [steps, band], names)
    keep_values(ax, "expected", ends | {Y: expected, "range from": low, "range to": high})

    ylabel = tr("Failures in each bin (%)", key="Lives that end in the bin (%)")
    ax.set(xlabel=xlabel, ylabel=ylabel, xlim=(edges[0], edges[-1]))
    ax.set_ylim(bottom=0)
    percent_axis(ax.yaxis)
