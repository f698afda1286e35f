"""Life data: intervals by name, and probability plots."""

from collections.abc import Iterable, Mapping

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from navrel.plots._axes import log_axis
from navrel.plots._bars import name_rows
from navrel.plots._style import pen, stroke
from navrel.plots._text import legend_above


def intervals(
    ax: Axes,
    names: Iterable[object],
    value: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    xlabel: str,
) -> None:
    """Draw a value and its interval for each name, on a logarithmic axis; ▶ marks an open end."""
    rows = np.asarray(name_rows(ax, names))
    value, low, high = (np.asarray(part, dtype=float) for part in (value, low, high))
    finite = np.concatenate([value, low, high])
    finite = finite[np.isfinite(finite) & (finite > 0)]
    right, colour = 2 * finite.max(), pen(0)["color"]
    ax.hlines(rows, low, np.minimum(high, right), color=colour, linestyles="-")
    ax.plot(value, rows, "o", color=colour)
    ax.plot(np.where(np.isinf(high), right, np.nan), rows, ">", color=colour)
    log_axis(ax, "x", 4)
    ax.set(xlabel=xlabel, xlim=(finite.min() / 1.5, 1.3 * right))


def probability_plot(
    ax: Axes, hours: ArrayLike, failed: ArrayLike, laws: Mapping[str, tuple[float, float]]
) -> None:
    """Draw Kaplan–Meier points on Weibull paper, under laws given as (shape, scale)."""
    from scipy import stats

    hours, failed = np.asarray(hours, dtype=float), np.asarray(failed, dtype=bool)
    estimate = stats.ecdf(stats.CensoredData.right_censored(hours, ~failed)).cdf
    # The middle of each step, since the last step may reach 1, which this paper cannot show.
    middle = (estimate.probabilities + np.append(0, estimate.probabilities[:-1])) / 2
    steps = np.flatnonzero(np.isin(estimate.quantiles, hours[failed & (hours > 0)]))
    if steps.size > 150:  # thin the crowded middle and keep the tail
        steps = steps[np.unique(np.geomspace(1, steps.size, 150).round().astype(int)) - 1]
    times, hazard = estimate.quantiles[steps], -np.log1p(-middle[steps])
    handles = ax.plot(
        times, hazard, "o", color="black", markerfacecolor="white", markersize=stroke(2), zorder=3
    )
    span = np.array([times.min() / 1.5, hours.max() * 1.5])
    low, high = hazard.min() / 2.5, hazard.max() * 2.5
    for index, (shape, scale) in enumerate(laws.values()):
        ends = np.clip(span, scale * (low / 2) ** (1 / shape), scale * (2 * high) ** (1 / shape))
        handles += ax.plot(ends, (ends / scale) ** shape, **pen(index))
    log_axis(ax, "x", 3)
    log_axis(ax, "y")
    ticks: list[float] = []
    for percent in (99, 90, 50, 20, 10, 5, 2, 1, 0.1, 0.01, 0.001):
        place = -np.log1p(-percent / 100)
        if low <= place <= high and (
            not ticks or -np.log1p(-ticks[-1] / 100) / place > (high / low) ** 0.14
        ):
            ticks.append(percent)
    ax.set_yticks(-np.log1p(-np.array(ticks) / 100), [f"{percent:g}" for percent in ticks])
    ax.set(xlim=tuple(span), ylim=(low, high))
    legend_above(ax, handles, ["Kaplan–Meier", *laws], whole_figure=True)
