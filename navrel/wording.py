"""Numbers and lists as a reader wants them, in sentences, tables and figures."""

import math
from collections.abc import Iterable


def number(value: float, digits: int = 4) -> str:
    """Return a number to `digits` significant digits, and more where it is close below 1.

    Examples
    --------
    >>> [number(value) for value in (2.2222222, 250000.4, 0.99999123, 1.5e-7)]
    ['2.222', '250,000', '0.9999912', '1.5e-07']
    """
    if math.isnan(value):
        return "undefined"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if 0.99 < value < 1:
        digits = max(digits, min(15, 1 - math.floor(math.log10(1 - value))))
    if 10 ** (digits - 1) <= abs(value) < 1e9:
        return f"{value:,.0f}"
    return f"{value + 0.0:.{digits}g}"


def percent(share: float, digits: int = 2) -> str:
    """Return a share in per cent, with enough digits that it never reads as a false 0 or 100.

    Examples
    --------
    >>> [percent(share).replace("\\xa0", " ") for share in (0.8645, 0.9996, 0.0004, 1, 12.5)]
    ['86 %', '99.96 %', '0.04 %', '100 %', '1,250 %']
    """
    value = 100 * share
    if not math.isfinite(value):
        return number(value)
    if 0.99 < share < 1:
        digits = max(digits, min(14, 2 - math.floor(math.log10(100 - value))))
        return f"{value:.{digits}g}\xa0%"
    return f"{number(value, digits)}\xa0%"


def listed(names: Iterable[object], most: int = 8) -> str:
    """Return names as a sentence lists them, counting those beyond the first `most`.

    Examples
    --------
    >>> listed("abc"), listed("abcde", most=2)
    ('a, b and c', 'a, b and 3 more')
    """
    words = [str(name) for name in names]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def plural(count: float, noun: str, many: str = "") -> str:
    """Return a count with its noun; `many` is a plural that does not just add s.

    Examples
    --------
    >>> plural(1, "back-up"), plural(1200, "watch", "watches")
    ('1 back-up', '1,200 watches')
    """
    return f"{number(count)} {noun if count == 1 else many or noun + 's'}"
