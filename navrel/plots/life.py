"""Life data: probability plots, and failures against time."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from navrel.language import numeral
from navrel.models.checks import FloatArray
from navrel.models.lives import failed_share, sort_lives
from navrel.models.spells import Records, Spells
from navrel.plots.axes import few_ticks, log_axis
from navrel.plots.legends import legend_above, share_labels
from navrel.plots.style import (
    grow_panels,
    guide_colour,
    overridden,
    paper_colour,
    pen,
    stroke,
    text_colour,
    width_in_ems,
)
from navrel.plots.text import line_count, plain, tr, typeset
from navrel.plots.values import X, Y, keep_values
from navrel.wording import digits_to_tell_apart, number

# Lengths in ems.
_PANEL_HEIGHT = 15  # with a title of one line
_TITLE_LINE = 1.2
_SHARED_HEIGHT = 6  # the legend, and the label of time
_NARROW_PANEL = 25
_TITLE_LETTERS_PER_EM = 1.3
_WEIBULL_PAPER = "Weibull paper"  # the label by which panels find each other
_PERCENT_TICKS = (99, 90, 50, 20, 10, 5, 2, 1, *(10.0**-power for power in range(1, 12)))
_TICK_GAP = 0.14  # the least share of the axis between two ticks
# The ratios by which the paper reaches beyond the points.
_TIME_MARGIN = 1.5
_HAZARD_MARGIN = 2.5
_MOST_POINTS = 150
_POINTS_ON_LAW = 25
_LARGEST_EXPONENT = 600  # e to this power is still a float
_MOST_STEPS = 500
_POINTS_ON_TREND = 41


def _verdict_in_words(verdict: str) -> str:
    """Word a `trend` or a `wear` of `log_rates` for a title. Other words stay as they are."""
    wordings = {
        "worsening": tr("worsening trend"),
        "improving": tr("improving trend"),
        "none": tr("no trend found"),
        "not rejected": tr("constant rate not rejected"),
        "rejected: wear-out": tr("wear-out"),
        "rejected: early failures": tr("early failures"),
        "too few to tell": tr("too few data to tell"),
        "not judged: trend": tr("a trend: no one law applies"),
    }
    return wordings.get(verdict, verdict)


def _title(ax: Axes, name: str, verdict: str, shape: str = "") -> str:
    """Return a panel's name with its finding under it. Its values are saved under the name."""
    letters = int(_TITLE_LETTERS_PER_EM * width_in_ems(ax))
    if "\n" in name:
        shown = "\n".join(plain(line, letters, 3) for line in name.split("\n"))
    else:
        shown = plain(name, letters, 3)
    if not verdict:
        return shown
    parts = {"name": typeset(shown), "verdict": _verdict_in_words(verdict), "shape": shape}
    if shape:
        return tr("{name}\n{verdict}\n{shape}", key=name, **parts)
    return tr("{name}\n{verdict}", key=name, **parts)


def _shape_in_words(shape: tuple[float, float, float] | None) -> str:
    if shape is None or not np.isfinite(shape).all():
        return ""
    digits = digits_to_tell_apart(*shape[1:])
    value, low, high = (number(each, digits) for each in shape)
    return tr("$k$ = {shape} ({low} to {high})", shape=value, low=low, high=high)


def _name_panel(ax: Axes, title: str, xlabel: str, ylabel: str) -> None:
    """Name a panel, and label the axes."""
    ax.set_title(title)
    if ax.get_subplotspec():
        grow_panels(ax, _PANEL_HEIGHT + _TITLE_LINE * (line_count(title) - 1), _SHARED_HEIGHT)
    share_labels(ax, xlabel, ylabel)


def _most_time_ticks(ax: Axes) -> int:
    return 3 if width_in_ems(ax) < _NARROW_PANEL else 5


def _hazard(share_failed: Any) -> Any:
    """Return the cumulative hazard, whose logarithm is the height on Weibull paper."""
    return -np.log1p(-share_failed)


def _percent_ticks(low: float, high: float) -> dict[float, str]:
    """Return the places and the labels of round percentages, between two cumulative hazards."""
    least_ratio = (high / low) ** _TICK_GAP
    ticks = {}
    above = np.inf
    for percent in _PERCENT_TICKS:
        place = _hazard(percent / 100)
        if low <= place <= high and above / place > least_ratio:
            ticks[place] = numeral(f"{percent:g}")
            above = place
    return ticks


def _at_least_a_decade(start: float, end: float) -> tuple[float, float]:
    widening = np.sqrt(max(1, 10 * start / end))
    return start / widening, end * widening


def _weibull_paper(ax: Axes, times: tuple[float, float], hazards: tuple[float, float]) -> None:
    """Rule the axes in time and in per cent failed, alike in all the panels drawn so far."""
    others = [
        each for each in ax.figure.axes if each is not ax and each.get_label() == _WEIBULL_PAPER
    ]
    all_times = np.array([_at_least_a_decade(*times), *(each.get_xlim() for each in others)])
    all_hazards = np.array([hazards, *(each.get_ylim() for each in others)])
    low, high = all_hazards.min(), all_hazards.max()
    ticks = _percent_ticks(low, high)

    log_axis(ax, "x", _most_time_ticks(ax))
    log_axis(ax, "y")
    ax.set_label(_WEIBULL_PAPER)
    for panel in (ax, *others):
        panel.set_yticks(list(ticks), list(ticks.values()))
        panel.set(xlim=(all_times.min(), all_times.max()), ylim=(low, high))


def _observed_points(lives: Any) -> tuple[FloatArray, FloatArray]:
    """Return the ages at which the share failed steps up, and the share to plot at each."""
    ages, before, after = failed_share(lives)
    # The middle of each step, since the last may reach 1, which this paper cannot show. What is
    # known at an inspection is the whole step.
    is_whole_step = np.isin(ages, lives.found) & (after < 1 - 1e-9)
    share = np.where(is_whole_step, after, (before + after) / 2)
    steps = np.flatnonzero(after - before > 1e-6 * after)
    if steps.size > _MOST_POINTS:  # thin the crowded middle and keep the tail
        ranks = np.geomspace(1, steps.size, _MOST_POINTS).round().astype(int)
        steps = steps[np.unique(ranks) - 1]
    return ages[steps], share[steps]


def probability_plot(
    ax: Axes,
    hours: ArrayLike,
    failed: ArrayLike,
    laws: Mapping[str, tuple[float, float]],
    count: ArrayLike | None = None,
    hours_from: ArrayLike | None = None,
    *,
    title: str = "",
    verdict: str = "",
    shape: tuple[float, float, float] | None = None,
    **given: Any,
) -> None:
    """Draw the share failed by each age on Weibull paper, under laws given as (shape, scale).

    The points are Kaplan and Meier's, or Turnbull's where failures were found at inspections.
    `count` and `hours_from` are as in the fits. Panels of one figure share their scales. Under
    the `title` stand a `verdict`, such as the `wear` of `log_rates`, and the Weibull `shape` with
    the two ends of its interval.
    """
    hours = np.asarray(hours, dtype=float)
    # As in the Weibull fit, a failure at 0 hours has no place on these scales.
    failed = np.asarray(failed, dtype=bool) & (hours > 0)
    ages, share = _observed_points(sort_lives(hours, failed, count, hours_from))
    hazard = _hazard(share)
    look: dict[str, Any] = {
        "color": text_colour(),
        "markerfacecolor": paper_colour(),
        "markersize": stroke(2),
    }
    key = {}
    observed = tr("observed")
    (key[observed],) = ax.plot(
        ages, hazard, **overridden({"marker": "o", "ls": "", "zorder": 3, **look}, given)
    )
    keep_values(ax, observed, {X: ages, Y: 100 * share})

    start = ages.min() / _TIME_MARGIN
    end = hours.max() * _TIME_MARGIN
    times = np.geomspace(start, end, _POINTS_ON_LAW)
    for index, (name, (slope, scale)) in enumerate(laws.items()):
        if np.isfinite([slope, scale]).all():
            exponent = slope * np.log(times / scale)
            law = np.exp(np.clip(exponent, -_LARGEST_EXPONENT, _LARGEST_EXPONENT))
            (key[name],) = ax.plot(times, law, **pen(index))
            keep_values(ax, name, {X: times, Y: -100 * np.expm1(-law)})

    hazards = hazard.min() / _HAZARD_MARGIN, hazard.max() * _HAZARD_MARGIN
    _weibull_paper(ax, (start, end), hazards)
    if title:
        heading = _title(ax, title, verdict, _shape_in_words(shape))
        _name_panel(ax, heading, tr("Length of the spell (h)"), tr("Failed so far (%)"))
    legend_above(ax, list(key.values()), list(key), wide=True)


def _failures_per_unit(log: pd.DataFrame) -> tuple[FloatArray, FloatArray]:
    """Return Nelson's estimate: each failure adds one over the units then being watched."""
    spells = Spells.of(log)
    ends = np.sort(Records.of(spells).end)
    ages = np.sort(spells.age[spells.failed])
    watched = ends.size - np.searchsorted(ends, ages)
    so_far = np.cumsum(1 / watched)
    kept = np.unique(np.linspace(0, ages.size - 1, min(ages.size, _MOST_STEPS)).astype(int))
    return np.r_[0, ages[kept], ends[-1]], np.r_[0, so_far[kept], so_far.max(initial=0)]


def trend_plot(
    ax: Axes, log: pd.DataFrame, rates: pd.Series, title: str, *, verdict: str = "", **given: Any
) -> None:
    """Draw one kind's failures per unit against age, from its spells and its row of `log_rates`.

    A `verdict`, such as that row's `trend`, stands under the `title`.
    """
    ages, so_far = _failures_per_unit(log)
    key = {}
    observed = tr("observed")
    ours = {"color": "black", "linestyle": "-", "linewidth": stroke(0.6), "zorder": 3}
    (key[observed],) = ax.step(ages, so_far, where="post", **overridden(ours, given))
    keep_values(ax, observed, {X: ages, Y: so_far})

    oldest = ages[-1]
    share = np.linspace(0, 1, _POINTS_ON_TREND) ** 2  # closest where a power law bends most
    times = share * oldest
    shape = rates["shape"]
    constant = times * rates["failures"] / rates["hours"]
    power_law = share**shape * oldest / (shape * rates["current_mtbf"])
    dotted = {"color": guide_colour(), "linestyle": ":", "linewidth": stroke(0.8)}
    trends = [(tr("constant rate"), constant, dotted), (tr("power-law process"), power_law, pen(1))]
    for name, expected, look in trends:
        if np.isfinite(expected).all():
            (key[name],) = ax.plot(times, expected, **look)
            keep_values(ax, name, {X: times, Y: expected})

    few_ticks(ax.xaxis, _most_time_ticks(ax))
    few_ticks(ax.yaxis, 5)
    ax.xaxis.set_major_formatter(lambda value, _: numeral(number(value)))
    ax.set(xlim=(0, 1.03 * oldest), ylim=(0, None))
    xlabel = tr("Running time since the record began (h)")
    _name_panel(ax, _title(ax, title, verdict), xlabel, tr("Failures so far, per unit"))
    legend_above(ax, list(key.values()), list(key), wide=True)
