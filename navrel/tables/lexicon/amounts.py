"""A number with its unit: read from a cell, and converted to another unit."""

import datetime as dt
import math
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from navrel.tables.lexicon.units import (
    HOURS_OR_YEARS,
    KNOWN,
    SIZES,
    TIMES_SIGNS,
    Unit,
    base_spellings,
    parse,
)
from navrel.tables.lexicon.values import Unreadable, is_number, not_a_number, quoted, to_number
from navrel.tables.lexicon.vocabulary import words

_HOURS = Unit("time", "hours")
_LONGEST_QUANTITY = 99  # characters
_QUANTITY = re.compile(
    r"""
    [~≈]? [ ]?
    (?P<before> (?: [^\W\d_] | [$€£₴₽¥₹×] ){1,3} \.? )?     # USD 5, €5, ×2
    [ ]?
    (?P<number>
        [+−-]?
        (?: \d+ (?: [ '’]\d{3}(?!\d) | [.,]\d+ )*           # 12 000,5
          | [.,]\d+                                         # .5
        )
        (?: [eE] [+−-]? \d+ )?
    )
    (?: [.,][-–] )?                                         # a round price: 120,-
    [ ]?
    (?P<after>
        (?: 1[ ]?/ | [^\W\d_] | [$€£₴₽¥₹×·*/%(] )           # how a unit may begin
        [^<>?]*
    )?
    """,
    re.VERBOSE,
)
_NAMED_SCORE = re.compile(r"(?P<score>\d\d?) ?[-–—(:=] ?[^\W\d]\D*")  # 7 - high
_ELAPSED = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?")  # 36:15 or 36:15:30
_ISO_ELAPSED = re.compile(r"PT(\d{1,9})H(\d\d)M(\d\d)[.\d]*S")  # how .ods keeps a long time
_TIME_IN_PARTS = re.compile(r"(\d{1,9} ?[^\W\d]+\.?,? ?){2,4}")  # 1 d 12 h
_PART_OF_TIME = re.compile(r"(\d+) ?([^\W\d]+)")


class Amount(NamedTuple):
    """A cell's number as it is written, and the unit that stands beside it."""

    number: str | float
    unit: Unit | None = None


def amount(cell: Any, kind: str) -> Amount:
    """Part a cell into its number and its unit, or raise Unreadable.

    >>> amount("1,5 days", "time")
    Amount(number='1,5', unit=Unit(kind='time', base='days', times=1.0))
    """
    if isinstance(cell, str):
        return _amount_in_text(cell, kind)
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Amount(cell)
    if kind == "time" and isinstance(cell, dt.time):
        cell = dt.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if kind == "time" and isinstance(cell, dt.timedelta):
        return Amount(cell.total_seconds() / 3600, _HOURS)
    raise Unreadable(f"{quoted(cell)} is a date, time or truth value, not a number")


def _amount_in_text(text: str, kind: str) -> Amount:
    if is_number(text):
        return Amount(text)
    if text.startswith("="):
        raise Unreadable(f"{quoted(text)} is a formula with no saved value")
    if kind == "score" and (named := _NAMED_SCORE.fullmatch(text)):
        return Amount(named["score"])
    if kind == "time" and (hours := _elapsed_hours(text)) is not None:
        return Amount(hours, _HOURS)
    return _number_beside_unit(text, kind)


def _number_beside_unit(text: str, kind: str) -> Amount:
    match = _QUANTITY.fullmatch(text) if len(text) <= _LONGEST_QUANTITY else None
    if not match:
        raise not_a_number(text)
    before, number, after = match.groups(default="")
    if before and kind not in ("money", "count"):
        raise not_a_number(text)
    if not before and not after:
        return Amount(number)
    beside = words(f"{before} {after}")
    if kind == "count" and " ".join(beside) in TIMES_SIGNS:
        return Amount(number)
    if unit := parse(beside, kind):
        return Amount(number, unit)
    if kind in KNOWN and any(word.isalpha() for word in beside):
        raise Unreadable(f"{quoted(text)} has a unit that is not known here; use {KNOWN[kind]}")
    raise not_a_number(text)


def _elapsed_hours(text: str) -> float | None:
    """Read 36:15 or "1 d 12 h" as hours."""
    if clock := _ELAPSED.fullmatch(text) or _ISO_ELAPSED.fullmatch(text):
        hours, minutes, seconds = clock.groups(default="0")
        return int(hours) + int(minutes) / 60 + int(seconds) / 3600
    if not _TIME_IN_PARTS.fullmatch(text):
        return None
    parts = _PART_OF_TIME.findall(text)
    bases = [_base_of_part(name) for _, name in parts]
    # Before months, "год" is a year; beside days or minutes, it can only be hours.
    if "" in bases or bases[:2] == [HOURS_OR_YEARS, "months"]:
        return None
    sizes = SIZES | {HOURS_OR_YEARS: SIZES["hours"]}
    return sum(int(number) * sizes[base] for (number, _), base in zip(parts, bases))


def _base_of_part(name: str) -> str:
    """Return the base of one part of a time such as "2 h 30 m"; "" if it has none."""
    if name == "m":
        return "minutes"
    return base_spellings("time").get(" ".join(words(name)), "")


def convert(
    given: Amount,
    wanted: Unit,
    mark: str | None,
    *,
    heading: Unit | None = None,
    percent: bool = False,
) -> float:
    """Return an amount in the `wanted` unit. Its own unit comes before that of its `heading`.

    `mark` is the decimal mark to assume, and `percent` allows a number such as 85%.
    """
    number = given.number
    if isinstance(number, str):
        if number.endswith("%"):
            heading = None  # the cell has said its unit, and to_number applies it
        number = to_number(number, mark, percent)
    unit = _unit_in_force(given.unit, heading)
    if unit is None:
        return number
    return rescaled([number], unit, wanted)[0]


def _unit_in_force(own: Unit | None, heading: Unit | None) -> Unit | None:
    if own is None:
        return heading
    if own.base or heading is None:
        return own
    return Unit(heading.kind, heading.base, heading.times * own.times)  # "5 k" under "Hours"


def rescaled(values: Iterable[float], unit: Unit, wanted: Unit) -> list[float]:
    """Return numbers in the `wanted` unit. A `unit` with no base is a multiple of that one's."""
    given = Unit(unit.kind, unit.base or wanted.base, unit.times)
    factor = given.size / wanted.size
    if math.isclose(factor, 1, rel_tol=1e-12):
        return list(values)  # with every digit that they have
    # Fifteen digits make 0.86 thousand hours exactly 860.
    return [float(f"{value * factor:.15g}") for value in values]


def value_of(cell: Any, kind: str, mark: str = ".") -> float | None:
    """Return the number that a cell shows, whatever its unit; None if it shows none."""
    try:
        number = amount(cell, kind).number
        return to_number(number, mark) if isinstance(number, str) else number
    except Unreadable:
        return None
