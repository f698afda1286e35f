"""Numbers that stand together, written in one way and with the marks of the language."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal

from navrel.language import numeral, translated
from navrel.wording import power_of_ten

_LEAST_IN_FULL, _MOST_IN_FULL = 1e-4, 1e6  # beyond these, numbers take powers of ten
_LEAST_GROUPED = 10_000  # smaller numbers may be years
_TICK_DIGITS = 12
_MOST_DECIMALS = 13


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
