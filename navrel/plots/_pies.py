"""A survey's answers as pies."""

from collections.abc import Mapping

from matplotlib.axes import Axes

from navrel.plots._style import fill, small, width_in_ems
from navrel.plots._text import legend_above, plain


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
