"""Numbers and lists as a reader wants them, in sentences, tables and figures."""

import math
import re
import sys
from collections.abc import Iterable, Sequence

ROWS_PER_SHEET = 10_000_000  # more than any spreadsheet has

_FEWEST_IN_A_RANGE = 3  # digits
_MOST_ROWS_NAMED = 8
_NEARLY_ONE = 0.99  # above this, digits are added until the gap below 1 shows
_FLOAT_DIGITS = 15
_LARGEST_IN_FULL = 1e9
# A whole word such as 1.5e-07, as `number` writes it.
_WITH_EXPONENT = re.compile(r"(?<![\w.,])(\d(?:[.,]\d+)?)e([+-]\d{2,3})(?!\w)")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Numeral(str):
    """A number in digits, which another language may write with other marks."""


def _decimals_to_show(gap: float) -> int:
    """Return the decimal place of the first digit of a small gap: 3 for 0.004."""
    return -math.floor(math.log10(gap))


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
    if _NEARLY_ONE < value < 1:
        needed = _decimals_to_show(1 - value) + 1  # two digits of the gap
        digits = max(digits, min(needed, _FLOAT_DIGITS))
    if 10 ** (digits - 1) <= abs(value) < _LARGEST_IN_FULL:
        return Numeral(f"{value:,.0f}")
    return Numeral(f"{value + 0.0:,.{digits}g}")  # adding 0 turns −0 into 0


def digits_to_tell_apart(low: float, high: float) -> int:
    """Return the significant digits at which the two ends of a range do not read the same.

    Examples
    --------
    >>> digits_to_tell_apart(0.72, 1.26), digits_to_tell_apart(1.5003, 1.5011)
    (3, 4)
    """
    for digits in range(_FEWEST_IN_A_RANGE, sys.float_info.dig):
        if number(low, digits) != number(high, digits):
            return digits
    return _FEWEST_IN_A_RANGE


def percent(share: float, digits: int = 2, *, beside: float | None = None) -> str:
    """Return a share in per cent, with enough digits that it never reads as a false 0 or 100.

    Nor does it read as the share that it stands `beside`, such as a target, unless it is that.

    Examples
    --------
    >>> [percent(share).replace("\\xa0", " ") for share in (0.8645, 0.9996, 0.0004, 1, 12.5)]
    ['86 %', '99.96 %', '0.04 %', '100 %', '1,250 %']
    """
    if beside is not None:
        digits = max(digits, digits_to_tell_apart(share, beside))
    value = 100 * share
    if not math.isfinite(value):
        return number(value)
    if _NEARLY_ONE < share < 1:
        needed = 2 + _decimals_to_show(100 - value)  # 99, and one digit of the gap
        digits = max(digits, min(needed, _FLOAT_DIGITS - 1))
        return Numeral(f"{value:.{digits}g}\xa0%")
    return Numeral(f"{number(value, digits)}\xa0%")


def years(time: float) -> str:
    """Return a time in years, to three digits.

    Examples
    --------
    >>> years(3.3333), years(1.0001)
    ('3.33 years', '1 year')
    """
    if time == math.inf:
        return "over 10³⁰⁸ years"
    digits = number(time, 3)
    return "1 year" if digits == "1" else f"{digits} years"


def power_of_ten(exponent: int) -> str:
    """Return a power of ten with raised digits.

    Examples
    --------
    >>> power_of_ten(-5), power_of_ten(12)
    ('10⁻⁵', '10¹²')
    """
    return f"10{str(exponent).translate(_RAISED)}"


def with_powers(text: str) -> str:
    """Return text with the exponents of its numbers written as powers of ten.

    Examples
    --------
    >>> with_powers("from 9.999e-05 to 1e+12, on radar 3e-05b")
    'from 9.999×10⁻⁵ to 1×10¹², on radar 3e-05b'
    """

    def written_out(found: re.Match[str]) -> str:
        return f"{found[1]}×{power_of_ten(int(found[2]))}"

    return _WITH_EXPONENT.sub(written_out, text)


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
    if len(words) <= 1:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"


def plural(count: float, noun: str, many: str = "") -> str:
    """Return a count with its noun; `many` is a plural that does not just add s.

    Examples
    --------
    >>> plural(1, "back-up"), plural(1200, "watch", "watches")
    ('1 back-up', '1,200 watches')
    """
    if count != 1:
        noun = many or f"{noun}s"
    return f"{number(count)} {noun}"


def row_list(numbers: Sequence[int], sheets: Sequence[str] = ()) -> str:
    """Name a table's first few rows as a spreadsheet numbers them, and count the rest.

    Where several `sheets` are read as one table, the nth counts from n times ROWS_PER_SHEET.

    Examples
    --------
    >>> row_list([10_000_004, 10_000_007, 20_000_004], ["2023", "2024"])
    "rows 4, 7 of sheet '2023' and row 4 of sheet '2024'"
    """
    by_sheet: dict[int, list[str]] = {}
    for each in numbers[:_MOST_ROWS_NAMED]:
        ordinal, row = divmod(each, ROWS_PER_SHEET)
        by_sheet.setdefault(ordinal, []).append(str(row))
    parts = []
    for ordinal, rows in by_sheet.items():
        part = f"{'row' if len(rows) == 1 else 'rows'} {', '.join(rows)}"
        if ordinal:
            part += f" of sheet {sheets[ordinal - 1]!r}" if sheets else f" of sheet {ordinal}"
        parts.append(part)
    if len(numbers) > _MOST_ROWS_NAMED:
        parts.append(f"{len(numbers) - _MOST_ROWS_NAMED:,} more")
    return " and ".join(parts)
