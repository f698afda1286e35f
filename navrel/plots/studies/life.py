"""Life data: intervals by name, probability plots, and failures against time."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from navrel.models._censored import sort_lives
from navrel.models._checks import FloatArray
from navrel.models._failed_share import failed_share
from navrel.models._spells import Records, Spells
from navrel.plots.charts.bars import name_rows
from navrel.plots.core.axes import few_ticks, log_axis
from navrel.plots.core.style import GUIDE, grow, pen, stroke, width_in_ems
from navrel.plots.core.text import legend_above, plain
from navrel.plots.core.values import X, Y, keep_values
from navrel.wording import number

_MOST_POINTS = 150
_MOST_STEPS = 500


def intervals(
    ax: Axes,
    names: Iterable[object],
    value: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    xlabel: str,
    *,
    today: ArrayLike | None = None,
) -> None:
    """Draw a value and its 95 % interval for each name, on a logarithmic axis; ▶ is an open end.

    `today` has a second value, low and high for each name, or NaN; they are drawn below the first.
    """
    names = [str(name) for name in names]
    first = np.array([np.asarray(part, dtype=float) for part in (value, low, high)])
    second = np.full(first.shape, np.nan) if today is None else np.asarray(today, dtype=float).T
    paired, everything = np.isfinite(second[0]), np.hstack([first, second])
    rows = np.asarray(name_rows(ax, names, 2.2 if paired.any() else 1.6))
    finite = everything[np.isfinite(everything) & (everything > 0)]
    left = finite.min() / (2 if np.any(everything == 0) else 1)
    right = finite.max() * (2 if np.isinf(everything).any() else 1)
    series = {"on average" if paired.any() else "estimate": (first, np.full(len(names), True))}
    series |= {"today": (second, paired)} if paired.any() else {}
    key: dict[str, Any] = {}
    for index, (label, (parts, drawn)) in enumerate(series.items()):
        (value, low, high), places = parts[:, drawn], (rows + (index - 0.5) * 0.36 * paired)[drawn]
        look: dict[str, Any] = {"color": pen(index)["color"], "linestyle": ""}
        ends = np.maximum(low, left), np.minimum(high, right)
        whisker = ax.hlines(places, *ends, color=look["color"], linewidth=stroke(0.7))
        ax.plot(np.r_[low[low > 0], high], np.r_[places[low > 0], places], marker="|", **look)
        marker: dict[str, Any] = {"marker": "D", "mfc": "white"} if index else {"marker": "o"}
        (key[label],) = ax.plot(value, places, markersize=stroke(2.2), **marker, **look)
        key.setdefault("95 % interval", whisker)
        for side, is_open, end, arrow in (
            ("lower", np.isinf(high), right, ">"),
            ("upper", low == 0, left, "<"),
        ):
            if is_open.any():
                tips = np.where(is_open, end, np.nan)
                (key[f"{side} bound only"],) = ax.plot(tips, places, marker=arrow, **look)
        bounds = {"95 % interval, from": low, "95 % interval, to": high}
        keep_values(ax, label, {"name": np.array(names)[drawn], X: value, **bounds})
    log_axis(ax, "x", 4)
    decade = 10 ** np.floor(np.log10(left))  # start before a tick, so that the lowest can be read
    start = left if right < 8 * left else decade * (3 if left >= 3 * decade else 1)
    ax.set(xlabel=xlabel, xlim=(min(start / 1.1, left / 1.3), 1.3 * right))
    key = dict(sorted(key.items(), key=lambda entry: entry[0] not in series))
    legend_above(ax, list(key.values()), list(key), whole_figure=True)


def _name_panel(ax: Axes, title: str, xlabel: str, ylabel: str) -> None:
    """Name a panel, and label the axes: once for the figure if it has several."""
    figure: Any = ax.figure
    ax.set_title(
        "\n".join(plain(line, int(1.3 * width_in_ems(ax)), 3) for line in title.split("\n"))
    )
    if spec := ax.get_subplotspec():
        grow(ax, 6 + spec.get_gridspec().nrows * (15 + 1.2 * ax.get_title().count("\n")))
    if len(figure.axes) > 1:
        figure.supxlabel(xlabel)
        figure.supylabel(ylabel)
    else:
        ax.set(xlabel=xlabel, ylabel=ylabel)


def _weibull_paper(ax: Axes, span: FloatArray, low: float, high: float) -> None:
    """Rule the axes in time and in per cent failed, alike in all the panels drawn so far."""
    start, end = span * np.sqrt(min(1, span[1] / span[0] / 10)) ** np.array([1, -1])  # a decade
    panels = [each for each in ax.figure.axes if each is ax or each.get_label() == "Weibull paper"]
    for other in set(panels) - {ax}:
        low, high = min(low, other.get_ylim()[0]), max(high, other.get_ylim()[1])
        start, end = min(start, other.get_xlim()[0]), max(end, other.get_xlim()[1])
    ticks: list[float] = []
    for percent in (99, 90, 50, 20, 10, 5, 2, 1, *(10.0**-power for power in range(1, 12))):
        place = -np.log1p(-percent / 100)
        if low <= place <= high and (
            not ticks or -np.log1p(-ticks[-1] / 100) / place > (high / low) ** 0.14
        ):
            ticks.append(percent)
    log_axis(ax, "x", 3 if width_in_ems(ax) < 25 else 5)
    log_axis(ax, "y")
    ax.set_label("Weibull paper")
    for panel in panels:
        panel.set_yticks(-np.log1p(-np.array(ticks) / 100), [f"{percent:g}" for percent in ticks])
        panel.set(xlim=(start, end), ylim=(low, high))


def probability_plot(
    ax: Axes,
    hours: ArrayLike,
    failed: ArrayLike,
    laws: Mapping[str, tuple[float, float]],
    count: ArrayLike | None = None,
    hours_from: ArrayLike | None = None,
    *,
    title: str = "",
) -> None:
    """Draw the share failed by each age on Weibull paper, under laws given as (shape, scale).

    The points are Kaplan and Meier's, or Turnbull's where failures were found at inspections.
    `count` and `hours_from` are as in the fits. Panels of one figure share their scales.
    """
    # As in the Weibull fit, a failure at 0 hours has no place on these scales.
    hours = np.asarray(hours, dtype=float)
    lives = sort_lives(hours, np.asarray(failed, dtype=bool) & (hours > 0), count, hours_from)
    ages, before, after = failed_share(lives)
    # The middle of each step, since the last may reach 1, which this paper cannot show. What is
    # known at an inspection is the whole step.
    share = np.where(np.isin(ages, lives.found) & (after < 1 - 1e-9), after, (before + after) / 2)
    steps = np.flatnonzero(after - before > 1e-6 * after)
    if steps.size > _MOST_POINTS:  # thin the crowded middle and keep the tail
        steps = steps[np.unique(np.geomspace(1, steps.size, _MOST_POINTS).round().astype(int)) - 1]
    times, hazard = ages[steps], -np.log1p(-share[steps])
    look: dict[str, Any] = {"color": "black", "markerfacecolor": "white", "markersize": stroke(2)}
    key = {"observed": ax.plot(times, hazard, "o", zorder=3, **look)[0]}
    keep_values(ax, "observed", {X: times, Y: 100 * share[steps]})
    span = np.array([times.min() / 1.5, hours.max() * 1.5])
    low, high = hazard.min() / 2.5, hazard.max() * 2.5
    for index, (name, (shape, scale)) in enumerate(laws.items()):
        if np.isfinite([shape, scale]).all():
            line = np.geomspace(span[0], span[1], 25)
            drawn = np.exp(np.clip(shape * np.log(line / scale), -600, 600))
            (key[name],) = ax.plot(line, drawn, **pen(index))
            keep_values(ax, name, {X: line, Y: -100 * np.expm1(-drawn)})
    _weibull_paper(ax, span, low, high)
    if title:
        _name_panel(ax, title, "Length of the spell (h)", "Failed so far (%)")
    legend_above(ax, list(key.values()), list(key), whole_figure=True)


def _failures_per_unit(log: pd.DataFrame) -> tuple[FloatArray, FloatArray]:
    """Return Nelson's estimate: each failure adds one over the units then being watched."""
    spells = Spells.of(log)
    ends, ages = np.sort(Records.of(spells).end), np.sort(spells.age[spells.failed])
    so_far = np.cumsum(1 / (ends.size - np.searchsorted(ends, ages)))
    kept = np.unique(np.linspace(0, ages.size - 1, min(ages.size, _MOST_STEPS)).astype(int))
    return np.r_[0, ages[kept], ends[-1]], np.r_[0, so_far[kept], so_far.max(initial=0)]


def trend_plot(ax: Axes, log: pd.DataFrame, rates: pd.Series, title: str) -> None:
    """Draw one kind's failures per unit against age, from its spells and its row of `log_rates`."""
    ages, so_far = _failures_per_unit(log)
    key = {"observed": ax.step(ages, so_far, "k-", where="post", lw=stroke(0.6), zorder=3)[0]}
    keep_values(ax, "observed", {X: ages, Y: so_far})
    share, shape = np.linspace(0, 1, 41) ** 2, rates["shape"]
    expected = {
        "constant rate": share * ages[-1] * rates["failures"] / rates["hours"],
        "power-law process": share**shape * ages[-1] / (shape * rates["current_mtbf"]),
    }
    pens = {"color": GUIDE, "linestyle": ":", "linewidth": stroke(0.8)}, pen(1)
    for (name, values), look in zip(expected.items(), pens):
        if np.isfinite(values).all():
            (key[name],) = ax.plot(share * ages[-1], values, **look)
            keep_values(ax, name, {X: share * ages[-1], Y: values})
    few_ticks(ax.xaxis, 3 if width_in_ems(ax) < 25 else 5)
    few_ticks(ax.yaxis, 5)
    ax.xaxis.set_major_formatter(lambda value, _: number(value))
    ax.set(xlim=(0, 1.03 * ages[-1]), ylim=(0, None))
    _name_panel(ax, title, "Running time since the record began (h)", "Failures so far, per unit")
    legend_above(ax, list(key.values()), list(key), whole_figure=True)
