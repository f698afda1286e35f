"""A number with its unit."""

import datetime as dt
import math
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from navrel.tables.lexicon.units import HOURS_OR_YEARS, KNOWN, SIZES, Unit, base_spellings, parse
from navrel.tables.lexicon.values import Unreadable, is_number, quoted, to_number
from navrel.tables.lexicon.vocabulary import words

_QUANTITY = re.compile(
    r"[~≈]? ?((?:[^\W\d_]|[$€£₴₽¥₹×]){1,3}\.?)? ?"
    r"([+−-]?(?:\d+(?:[ '’]\d{3}(?!\d)|[.,]\d+)*|[.,]\d+)(?:[eE][+−-]?\d+)?)"
    r"(?:[.,][-–])? ?((?:1 ?/|[^\W\d_]|[$€£₴₽¥₹×·*/%(])[^<>?]*)?"
)
_ELAPSED = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?")
_ISO_ELAPSED = re.compile(r"PT(\d{1,9})H(\d\d)M(\d\d)[.\d]*S")  # how .ods keeps a long time


class Amount(NamedTuple):
    """A cell's number as it is written, and the unit that stands beside it."""

    number: str | float
    unit: Unit | None = None


def amount(cell: Any, kind: str) -> Amount:
    """Part a cell into its number and its unit, or raise Unreadable."""
    if isinstance(cell, dt.time) and kind == "time":
        cell = dt.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, dt.timedelta) and kind == "time":
        return Amount(cell.total_seconds() / 3600, Unit(kind, "hours"))
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Amount(cell)
    if not isinstance(cell, str):
        raise Unreadable(f"{quoted(cell)} is a date, time or truth value, not a number")
    if is_number(cell):
        return Amount(cell)
    if cell.startswith("="):
        raise Unreadable(f"{quoted(cell)} is a formula with no saved value")
    if kind == "score" and (named := re.fullmatch(r"(\d\d?) ?[-–—(:=] ?[^\W\d]\D*", cell)):
        return Amount(named[1])
    if kind == "time" and (hours := _elapsed(cell)) is not None:
        return Amount(hours, Unit(kind, "hours"))
    match = _QUANTITY.fullmatch(cell) if len(cell) < 100 else None
    if match and (not match[1] or kind in ("money", "count")):
        beside = words(f"{match[1] or ''} {match[3] or ''}")
        if not (match[1] or match[3]) or (kind == "count" and beside in (("x",), ("х",))):
            return Amount(match[2])
        if unit := parse(beside, kind):
            return Amount(match[2], unit)
        if kind in KNOWN and any(word.isalpha() for word in beside):
            raise Unreadable(f"{quoted(cell)} has a unit that is not known here; use {KNOWN[kind]}")
    raise Unreadable(f"{quoted(cell)} is not a finite number")


def _elapsed(text: str) -> float | None:
    """Read 36:15 or "1 d 12 h" as hours."""
    if clock := _ELAPSED.fullmatch(text) or _ISO_ELAPSED.fullmatch(text):
        return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
    if not re.fullmatch(r"(\d{1,9} ?[^\W\d]+\.?,? ?){2,4}", text):
        return None
    parts = [
        (
            int(number),
            "minutes" if name == "m" else base_spellings("time").get(" ".join(words(name))),
        )
        for number, name in re.findall(r"(\d+) ?([^\W\d]+)", text)
    ]
    # Beside days or minutes, "год" can only be hours.
    sizes = SIZES | {HOURS_OR_YEARS: 1}
    if not all(base for _, base in parts) or (parts[0][1], parts[1][1]) == (
        HOURS_OR_YEARS,
        "months",
    ):
        return None
    return sum(number * sizes[base or ""] for number, base in parts)


def convert(
    given: Amount,
    wanted: Unit,
    mark: str | None,
    *,
    heading: Unit | None = None,
    percent: bool = False,
) -> float:
    """Return an amount in the `wanted` unit. Its own unit comes before that of its `heading`."""
    value, unit = given
    if isinstance(value, str):
        if value.endswith("%"):
            heading = None
        value = to_number(value, mark, percent)
    if heading and not (unit and unit.base):
        unit = heading._replace(times=heading.times * (unit.times if unit else 1))
    return rescaled([value], unit, wanted)[0] if unit else value


def rescaled(values: Iterable[float], unit: Unit, wanted: Unit) -> list[float]:
    """Return numbers in the `wanted` unit."""
    factor = unit._replace(base=unit.base or wanted.base).size / wanted.size
    if math.isclose(factor, 1, rel_tol=1e-12):
        return list(values)
    # Fifteen digits make 0.86 thousand hours exactly 860.
    return [float(f"{value * factor:.15g}") for value in values]


def value_of(cell: Any, kind: str, mark: str = ".") -> float | None:
    """Return the number that a cell shows, whatever its unit; None if it shows none."""
    try:
        number = amount(cell, kind).number
        return to_number(number, mark) if isinstance(number, str) else number
    except Unreadable:
        return None
