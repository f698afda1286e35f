"""A survey's answers as pies."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from navrel.language import numeral
from navrel.plots.core.axes import say_why_empty
from navrel.plots.core.layout import width_in_ems
from navrel.plots.core.legends import legend_above
from navrel.plots.core.style import HATCHES, colour, diluted, outline_colour, small
from navrel.plots.core.text import plain, tr
from navrel.plots.core.values import keep_values, saved_text

_TITLE_LETTERS_PER_EM = 1.4
_LEAST_LABELLED = 0.04  # a thinner share of the pie has no room for its count
_DARKEST, _PALEST = 0.7, 0.08


def pie(ax: Axes, title: object, counts: Mapping[str, float]) -> None:
    """Draw one pie with its counts, the first darkest; pies of one figure share a legend."""
    ax.set_title(plain(title, int(_TITLE_LETTERS_PER_EM * width_in_ems(ax)), 3))
    sizes = list(counts.values())
    keep_values(ax, title, {"answer": list(map(saved_text, counts)), "count": sizes})
    total = sum(sizes)
    if not total:
        say_why_empty(ax, tr("No answers"))
        ax.set(aspect="equal")
        ax.set_axis_off()
        return

    ax.pie(
        sizes,
        labels=[numeral(f"{size:g}") if size > _LEAST_LABELLED * total else "" for size in sizes],
        startangle=90,
        counterclock=False,
        labeldistance=1.12,
        textprops={"fontsize": small()},
    )
    wedges = list(ax.patches)
    strengths = np.linspace(_DARKEST, _PALEST, len(wedges))
    for index, (wedge, strength) in enumerate(zip(wedges, strengths)):
        hatch = HATCHES[index % len(HATCHES)]
        wedge.set(facecolor=diluted(colour(0), strength), edgecolor=outline_colour(), hatch=hatch)
    legend_above(ax, wedges, [plain(name) for name in counts], whole_figure=True)
