"""Numbers written alike, scales whose tick labels stay apart, and titles."""

import math
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import (
    EngFormatter,
    FixedLocator,
    FormatStrFormatter,
    Formatter,
    FuncFormatter,
    Locator,
    LogFormatterSciNotation,
    MaxNLocator,
    NullFormatter,
    NullLocator,
    PercentFormatter,
    ScalarFormatter,
    StrMethodFormatter,
)

from navrel.language import numeral, translated
from navrel.plots.style import grow_panels, shows_headlines, width_in_ems
from navrel.plots.text import escaped, line_count, plain
from navrel.wording import power_of_ten

_LEAST_IN_FULL, _MOST_IN_FULL = 1e-4, 1e6  # beyond these, numbers take powers of ten
_LEAST_GROUPED = 10_000  # smaller numbers may be years
_TICK_DIGITS = 12
_MOST_DECIMALS = 13
ROUND_STEPS = [1, 2, 5, 10]
NARROW_RATIO = 8  # a logarithmic axis whose ends are in a lesser ratio has evenly spaced values
NARROW_AXES = 35  # ems; narrower axes take fewer ticks
_MOST_LOG_TICKS = {"x": 5, "y": 8}
_ROUNDING_NOISE = 1e-9  # as a share of an axis's range
_NUMBER_FORMATTERS = (
    EngFormatter,
    FormatStrFormatter,
    FuncFormatter,
    PercentFormatter,
    ScalarFormatter,
    StrMethodFormatter,
)
# Rows of names. Lengths are in ems.
ROW_HEIGHT = 1.6
_NAME_LINE = 1.15
_NAME_GAP = 0.5
_MOST_NAME_LINES = 4
_AROUND_ROWS = 7  # for the scale, its label and a legend
_WIDE_AXES = 45
_EMPTY_LETTERS = 20  # to a line across empty axes


def _sizes(values: Iterable[float]) -> list[float]:
    """Return the sizes that decide the notation: those neither zero nor endless."""
    return [abs(value) for value in values if value and math.isfinite(value)]


def _needs_powers(sizes: Sequence[float]) -> bool:
    return any(not _LEAST_IN_FULL <= size < _MOST_IN_FULL for size in sizes)


def _as_power(value: float, digits: int, keep_zeros: bool) -> str:
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if not keep_zeros:
        mantissa = f"{float(mantissa):.{digits}g}"
    factor = {"1": "", "-1": "-"}.get(mantissa, f"{mantissa}×")
    # Raised Unicode digits keep the type size, where TeX exponents would fall below 7 pt.
    return factor + power_of_ten(int(exponent))


def _in_full(value: float, decimals: int, sizes: Sequence[float]) -> str:
    grouping = "," if max(sizes, default=0) >= _LEAST_GROUPED else ""
    return f"{value:z{grouping}.{decimals}f}"


def _printed(text: str) -> str:
    return numeral(text.replace("-", "−").replace("inf", "∞"))


def _decimals(value: float) -> int:
    """Return how many decimals a number has."""
    return max(0, -int(Decimal(repr(value)).normalize().as_tuple().exponent))


def _first_place(size: float) -> int:
    """Return the decimal place of a number's first digit: 3 for 0.004, and −1 for 25."""
    return -math.floor(math.log10(size))


def tick_labels(values: Iterable[float], in_sight: Iterable[float], even: bool) -> list[str]:
    """Return the ticks of one axis: all in full, or all with powers of ten.

    The ticks `in_sight` decide which. On an `even` scale they all have the same decimals.
    """
    shown = [float(f"{value:.{_TICK_DIGITS}g}") for value in values]
    sizes = _sizes(float(f"{value:.{_TICK_DIGITS}g}") for value in in_sight)
    if _needs_powers(sizes):
        return [_printed(_as_power(value, _TICK_DIGITS, keep_zeros=False)) for value in shown]
    common = max(map(_decimals, sizes), default=0) if even else 0
    return [_printed(_in_full(value, max(common, _decimals(value)), sizes)) for value in shown]


def _common_decimals(sizes: Sequence[float], digits: int, whole: float) -> int:
    if all(float(size).is_integer() for size in sizes):
        return 0
    # The largest gets its digits; the smallest never reads as 0, nor any as the whole.
    gaps = [whole - size for size in sizes if size < whole]
    places = [_first_place(max(sizes)) + digits - 1, *map(_first_place, [*sizes, *gaps])]
    return min(max(0, *places), _MOST_DECIMALS)


def value_labels(values: Iterable[float], digits: int, whole: float = 1) -> list[str]:
    """Return values with the same decimals, or else each with `digits` and a power of ten.

    A value just below the `whole`, such as 99.99 of 100, is never rounded to it.

    Examples
    --------
    >>> value_labels([-0.2413, 0.08492, 0], 3)
    ['−0.241', '0.085', '0.000']
    """
    values = list(values)
    sizes = _sizes(values)
    decimals = _common_decimals(sizes, digits, whole)

    def label(value: float) -> str:
        if math.isnan(value):
            return translated("undefined")
        if math.isfinite(value) and _needs_powers(sizes):
            return _printed(_as_power(value, digits, keep_zeros=True))
        return _printed(_in_full(value, decimals, sizes))

    return [label(value) for value in values]


class Ticks(Formatter):
    """Writes all the ticks of an axis in one way, each whole, with no factor in a corner."""

    factor = 1

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._labels([x], [x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        if axis.get_scale() == "linear":
            noise = _ROUNDING_NOISE * (high - low)
            values = [0 if abs(value) < noise else value for value in values]
            low, high = low - noise, high + noise
        return self._labels(values, [value for value in values if low <= value <= high])

    def _labels(self, values: list[float], in_sight: list[float]) -> list[str]:
        axis: Any = self.axis
        return tick_labels(
            np.multiply(self.factor, values),
            np.multiply(self.factor, in_sight),
            even=axis.get_scale() == "linear",
        )


class PercentTicks(Ticks):
    """Shares as per cent; the sign stands on each tick unless the axis's label has it."""

    factor = 100

    def _labels(self, values: list[float], in_sight: list[float]) -> list[str]:
        axis: Any = self.axis
        sign = "" if "%" in axis.get_label_text() else " %"
        return [label + sign for label in super()._labels(values, in_sight)]


def shows_percent(axis: Any) -> bool:
    """Return whether an axis's values are shares of 1, which its ticks give in per cent."""
    formatter = axis.get_major_formatter()
    if isinstance(formatter, PercentFormatter):
        return formatter.xmax == 1
    return isinstance(formatter, PercentTicks)


class _InLanguage(Formatter):
    """The ticks of another formatter, with the decimal mark of the language."""

    def __init__(self, formatter: Formatter) -> None:
        self._formatter = formatter

    def __call__(self, x: float, pos: int | None = None) -> str:
        return numeral(str(self._formatter(x, pos)))

    def format_ticks(self, values: list[float]) -> list[str]:
        return [numeral(str(label)) for label in self._formatter.format_ticks(values)]

    def get_offset(self) -> str:
        return numeral(self._formatter.get_offset())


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
    axis.set_major_formatter(Ticks())
    axis.set_minor_locator(NullLocator())


def few_ticks(axis: Any, most: int = 5, whole: bool = False) -> None:
    """Divide an axis into at `most` so many round steps; with `whole`, at whole numbers only."""
    fewest = 1 if whole else 2
    axis.set_major_locator(MaxNLocator(most, steps=ROUND_STEPS, integer=whole, min_n_ticks=fewest))


def plain_ticks(axis: Any) -> None:
    """Write each tick whole, with no factor in a corner that a reader could miss."""
    axis.set_major_formatter(Ticks())


def _finish_axis(axis: Any) -> None:
    formatter = axis.get_major_formatter()
    # Names and dates are no numbers of ours; `set_ticks` gives its labels to a FuncFormatter.
    has_names = isinstance(axis.get_major_locator(), FixedLocator) and isinstance(
        formatter, FuncFormatter
    )
    if isinstance(formatter, LogFormatterSciNotation) and axis.get_scale() == "log":
        if axis.isDefault_majloc:
            axis.set_major_locator(_LogTicks(_MOST_LOG_TICKS["y"]))
        axis.set_major_formatter(Ticks())
        axis.set_minor_formatter(NullFormatter())
    elif isinstance(formatter, _NUMBER_FORMATTERS) and not has_names:
        axis.set_major_formatter(_InLanguage(formatter))


def finish_ticks(ax: Any) -> None:
    """Give ticks that matplotlib writes the language's decimal mark, and exponents of full size."""
    for name in ("xaxis", "yaxis", "zaxis"):
        if hasattr(ax, name):
            _finish_axis(getattr(ax, name))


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
    ax.text(0.5, height, plain(words, _EMPTY_LETTERS, 3), ha="center", transform=ax.transAxes)


def headline(ax: Axes, text: str, **look: Any) -> None:
    """Give a figure a title that its caption repeats. The journal style leaves it out.

    A title that tells panels apart, or explains a mark, is no headline: use `ax.set_title`.
    """
    if shows_headlines():
        ax.set_title(escaped(text), **look)
