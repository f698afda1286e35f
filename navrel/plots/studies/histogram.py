"""Lives sorted into bins: what a law expects, and what was seen."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from navrel.plots.core.axes import percent_axis
from navrel.plots.core.legends import add_to_legend
from navrel.plots.core.style import colour, whiskers
from navrel.plots.core.values import Y, keep_values

_OUTLINE_WIDTH = 0.88  # of a bin, so that the dashes of neighbours do not merge
_HEADROOM = 1.2  # for the note
_EXPECTED = "expected of an exponential law"


def life_histogram(ax: Axes, bins: pd.DataFrame, xlabel: str) -> None:
    """Draw the `expected` share of each bin (`from`, `to`), with `expected_low` and `_high`.

    Only `observed` shares get filled bars, so that an expectation cannot pass for data.
    """
    edges = {"bin from": bins["from"], "bin to": bins["to"]}
    width = (bins["to"] - bins["from"]).to_numpy()
    middle = bins["from"] + width / 2
    expected = bins["expected"].to_numpy()
    low = bins["expected_low"].to_numpy()
    high = bins["expected_high"].to_numpy()

    arms = np.maximum([expected - low, high - expected], 0)
    ranges = ax.errorbar(middle, expected, arms, color=colour(0), **whiskers())
    if "observed" in bins:
        seen = ax.bar(middle, bins["observed"], width, color="0.82", edgecolor="0.3")
        (dots,) = ax.plot(middle, expected, marker="o", linestyle="", color=colour(0), zorder=4)
        add_to_legend(ax, [seen, dots], ["observed", _EXPECTED])
        keep_values(ax, "observed", edges | {Y: bins["observed"]})
    else:
        narrower = _OUTLINE_WIDTH * width
        outline = ax.bar(middle, expected, narrower, fill=False, edgecolor=colour(0), ls="--")
        add_to_legend(ax, [outline], [_EXPECTED])
        note = "Calculated from the rate alone:\nno observations are shown"
        ax.text(0.98, 0.97, note, ha="right", va="top", transform=ax.transAxes)
    add_to_legend(ax, [ranges], ["range over the rate's 95 % interval"])
    keep_values(ax, "expected", edges | {Y: expected, "range from": low, "range to": high})

    ax.set(xlabel=xlabel, ylabel="Lives that end in the bin (%)")
    ax.set_ylim(0, _HEADROOM * ax.dataLim.y1)
    percent_axis(ax.yaxis)
