"""Numbers that can be read in one way only, as nearly all in a long log can."""

import re
from typing import Any

# Not three decimals, which could be thousands.
_PLAIN = re.compile(r"[0-9]{1,15}(?:[.,](?:[0-9]{1,2}|[0-9]{4,20}))?")


def float_if_plain(cell: Any) -> Any:
    """Return text such as 1250,5 as the float that `to_number` gives, and other cells unchanged.

    This spares a long log several seconds of looking for units and marks of thousands.

    >>> [float_if_plain(cell) for cell in ("1250,5", "1,250", "12 h")]
    [1250.5, '1,250', '12 h']
    """
    if isinstance(cell, str) and _PLAIN.fullmatch(cell):
        return float(cell.replace(",", "."))
    return cell
