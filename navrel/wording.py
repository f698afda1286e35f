"""Numbers as a reader wants them, in sentences, tables and figures."""

import math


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
