"""Scales whose tick labels are plain text and stay apart."""

import math
from typing import Any

from matplotlib.ticker import Formatter, FuncFormatter, Locator, MaxNLocator, NullLocator

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _tick(value: float, _: Any = None) -> str:
    # Raised Unicode digits keep the type size, where TeX exponents would fall below 7 pt.
    if 1e-3 <= value < 1e6:
        return f"{value:,.6g}"
    mantissa, exponent = f"{value:.2e}".split("e")
    factor = "" if float(mantissa) == 1 else f"{float(mantissa):g}×"
    return f"{factor}10{str(int(exponent)).translate(_RAISED)}"


class _LogTicks(Locator):
    """At most `most` ticks, however narrow or wide the range."""

    def __init__(self, most: int) -> None:
        self._most = most

    def __call__(self) -> list[float]:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        decades = range(math.floor(math.log10(low)), min(308, math.ceil(math.log10(high))) + 1)
        if high < 8 * low:
            ticks = list(
                MaxNLocator(min(5, self._most), steps=[1, 2, 5, 10]).tick_values(low, high)
            )
            return [tick for tick in ticks if low <= tick <= high]
        for factors in ((1, 2, 5), (1, 3), (1,)):
            ticks = [f * 10.0**d for d in decades for f in factors if low <= f * 10.0**d <= high]
            if len(ticks) <= self._most:
                return ticks
        return ticks[:: -(-len(ticks) // self._most)]


def log_axis(ax: Any, which: str, most: int = 0) -> None:
    """Make the "x" or "y" axis logarithmic."""
    ax.set(**{f"{which}scale": "log"})
    axis = getattr(ax, f"{which}axis")
    axis.set_major_locator(_LogTicks(most or (5 if which == "x" else 8)))
    axis.set_major_formatter(FuncFormatter(_tick))
    axis.set_minor_locator(NullLocator())


def few_ticks(axis: Any, most: int = 5, whole: bool = False) -> None:
    axis.set_major_locator(
        MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1 if whole else 2)
    )


def _signed_tick(value: float, _: Any = None) -> str:
    value = float(f"{value:.10g}")
    return "0" if value == 0 else "−" * (value < 0) + _tick(abs(value))


def plain_ticks(axis: Any) -> None:
    """Write each tick whole, with no factor in a corner that a reader could miss."""
    axis.set_major_formatter(FuncFormatter(_signed_tick))


class PercentTicks(Formatter):
    """Shares as per cent; the sign stands on each tick unless the axis's label has it."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        axis: Any = self.axis
        text = f"{100 * x:.12g}" if 0.5 < x <= 1 else _signed_tick(100 * x)
        return text if "%" in axis.get_label_text() else f"{text} %"


def percent_axis(axis: Any) -> None:
    axis.set_major_formatter(PercentTicks())
