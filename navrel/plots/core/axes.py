"""Scales whose tick labels are plain text and stay apart."""

import math
import sys
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import Formatter, FuncFormatter, Locator, MaxNLocator, NullLocator

from navrel.plots.core.layout import grow_panels, width_in_ems
from navrel.plots.core.text import line_count, plain

ROUND_STEPS = [1, 2, 5, 10]
NARROW_RATIO = 8  # a logarithmic axis whose ends are in a lesser ratio has evenly spaced values
NARROW_AXES = 35  # ems; narrower axes take fewer ticks
_MOST_LOG_TICKS = {"x": 5, "y": 8}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

# Rows of names. Lengths are in ems.
ROW_HEIGHT = 1.6
_NAME_LINE = 1.15
_NAME_GAP = 0.5
_MOST_NAME_LINES = 4
_AROUND_ROWS = 7  # for the scale, its label and a legend
_WIDE_AXES = 45


def _tick(value: float, _position: int | None = None) -> str:
    if 1e-3 <= value < 1e6:
        return f"{value:,.6g}"
    mantissa, exponent = f"{value:.2e}".split("e")
    factor = "" if float(mantissa) == 1 else f"{float(mantissa):g}×"
    # Raised Unicode digits keep the type size, where TeX exponents would fall below 7 pt.
    power = str(int(exponent)).translate(_RAISED)
    return f"{factor}10{power}"


def _signed_tick(value: float, _position: int | None = None) -> str:
    value = float(f"{value:.10g}")
    if value == 0:
        return "0"
    sign = "−" if value < 0 else ""
    return sign + _tick(abs(value))


class _LogTicks(Locator):
    """At most `most` ticks, however narrow or wide the range."""

    def __init__(self, most: int) -> None:
        self._most = most

    def __call__(self) -> list[float]:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        if high < NARROW_RATIO * low:
            even = MaxNLocator(min(5, self._most), steps=ROUND_STEPS).tick_values(low, high)
            return [tick for tick in even if low <= tick <= high]

        first = math.floor(math.log10(low))
        last = min(math.ceil(math.log10(high)), sys.float_info.max_10_exp)
        decades = [10.0**power for power in range(first, last + 1)]
        for factors in ((1, 2, 5), (1, 3), (1,)):
            candidates = [factor * decade for decade in decades for factor in factors]
            ticks = [tick for tick in candidates if low <= tick <= high]
            if len(ticks) <= self._most:
                return ticks
        return ticks[:: math.ceil(len(ticks) / self._most)]


def log_axis(ax: Axes, which: str, most: int = 0) -> None:
    """Make the "x" or "y" axis logarithmic, with at `most` so many ticks."""
    ax.set(**{f"{which}scale": "log"})
    axis = ax.xaxis if which == "x" else ax.yaxis
    axis.set_major_locator(_LogTicks(most or _MOST_LOG_TICKS[which]))
    axis.set_major_formatter(FuncFormatter(_tick))
    axis.set_minor_locator(NullLocator())


def few_ticks(axis: Any, most: int = 5, whole: bool = False) -> None:
    """Divide an axis into at `most` so many round steps; with `whole`, at whole numbers only."""
    fewest = 1 if whole else 2
    axis.set_major_locator(MaxNLocator(most, steps=ROUND_STEPS, integer=whole, min_n_ticks=fewest))


def plain_ticks(axis: Any) -> None:
    """Write each tick whole, with no factor in a corner that a reader could miss."""
    axis.set_major_formatter(FuncFormatter(_signed_tick))


class PercentTicks(Formatter):
    """Shares as per cent; the sign stands on each tick unless the axis's label has it."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        axis: Any = self.axis
        near_one = 0.5 < x <= 1  # where 99.99999 % must not be rounded to 100 %
        text = f"{100 * x:.12g}" if near_one else _signed_tick(100 * x)
        return text if "%" in axis.get_label_text() else f"{text} %"


def percent_axis(axis: Any) -> None:
    axis.set_major_formatter(PercentTicks())


def name_rows(ax: Axes, names: Iterable[object], row_height: float = ROW_HEIGHT) -> Any:
    """Give each name a row of at least `row_height` ems, and return the rows' places.

    The figure grows to hold them.
    """
    ems = width_in_ems(ax)
    letters_per_em = 0.72 if ems < _WIDE_AXES else 0.8  # names take under half of the width
    labels = [plain(name, int(letters_per_em * ems), _MOST_NAME_LINES) for name in names]
    tallest = max(map(line_count, labels), default=1)
    row_height = max(row_height, _NAME_LINE * tallest + _NAME_GAP)
    grow_panels(ax, _AROUND_ROWS + len(labels) * row_height)

    rows = np.arange(len(labels))
    ax.set_yticks(rows, labels)
    ax.set_ylim(len(labels) - 0.4, -0.6)  # the first name at the top, and a margin at each end
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
    return rows


def say_why_empty(ax: Axes, words: str, height: float = 0.5) -> None:
    """Write across axes that have nothing to show, at a share of their height."""
    ax.text(0.5, height, words, ha="center", transform=ax.transAxes)
