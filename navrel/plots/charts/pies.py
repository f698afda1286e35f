"""A survey's answers as pies."""

from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from navrel.plots.core.style import HATCHES, pen, small, width_in_ems
from navrel.plots.core.text import legend_above, plain
from navrel.plots.core.values import keep_values


def pie(ax: Axes, title: object, counts: Mapping[str, float]) -> None:
    """Draw one pie with its counts, the first darkest; pies of one figure share a legend."""
    ax.set_title(plain(title, int(1.4 * width_in_ems(ax)), 3))
    keep_values(ax, title, {"answer": list(counts), "count": list(counts.values())})
    total = sum(counts.values())
    if not total:
        ax.text(0.5, 0.5, "No answers", ha="center", transform=ax.transAxes)
        ax.set(aspect="equal")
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
        depth = 0.7 - 0.62 * index / max(len(wedges) - 1, 1)
        shade = [1 - depth * (1 - part) for part in to_rgb(pen(0)["color"])]
        wedge.set(facecolor=shade, edgecolor="#333333", hatch=HATCHES[index % len(HATCHES)])
    legend_above(ax, wedges, [plain(name) for name in counts], whole_figure=True)
