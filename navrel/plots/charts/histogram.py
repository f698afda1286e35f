"""Lives sorted into bins: what a law expects, and what was seen."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from navrel.plots.core.axes import percent_axis
from navrel.plots.core.style import pen, stroke
from navrel.plots.core.text import add_to_legend
from navrel.plots.core.values import Y, keep_values


def life_histogram(ax: Axes, bins: pd.DataFrame, xlabel: str) -> None:
    """Draw the `expected` share of each bin (`from`, `to`), with `expected_low` and `_high`.

    Only `observed` shares get filled bars, so that an expectation cannot pass for data.
    """
    width, colour = (bins["to"] - bins["from"]).to_numpy(), pen(0)["color"]
    middle, expected = bins["from"] + width / 2, bins["expected"].to_numpy()
    low, high = bins["expected_low"].to_numpy(), bins["expected_high"].to_numpy()
    edges = {"bin from": bins["from"], "bin to": bins["to"]}
    whiskers = ax.errorbar(
        middle,
        expected,
        np.maximum([expected - low, high - expected], 0),
        linestyle="",
        color=colour,
        elinewidth=stroke(0.55),
        capsize=stroke(1.4),
        zorder=3,
    )
    if "observed" in bins:
        seen = ax.bar(middle, bins["observed"], width, color="0.82", edgecolor="0.3")
        add_to_legend(ax, [seen], ["observed"])
        keep_values(ax, "observed", edges | {Y: bins["observed"]})
        (law,) = ax.plot(middle, expected, marker="o", linestyle="", color=colour, zorder=4)
        add_to_legend(ax, [law], ["expected of an exponential law"])
    else:
        outline = ax.bar(
            middle, expected, 0.88 * width, fill=False, edgecolor=colour, linestyle="--"
        )
        add_to_legend(ax, [outline], ["expected of an exponential law"])
        note = "Calculated from the rate alone:\nno observations are shown"
        ax.text(0.98, 0.97, note, ha="right", va="top", transform=ax.transAxes)
    add_to_legend(ax, [whiskers], ["range over the rate's 95 % interval"])
    keep_values(ax, "expected", edges | {Y: expected, "range from": low, "range to": high})
    ax.set(xlabel=xlabel, ylabel="Lives that end in the bin (%)")
    ax.set_ylim(0, 1.2 * ax.dataLim.y1)  # room for the note
    percent_axis(ax.yaxis)
