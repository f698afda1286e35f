"""Units, as headings, cells and rules write them, and numbers that carry one."""

import datetime as dt
import math
import re
from functools import cache
from typing import Any, NamedTuple

from navrel.tables.values import Unreadable, is_number, not_a_number, quoted, to_number
from navrel.tables.words import Words, entry, listed, words

HOURS_OR_YEARS = "hours or years"  # "год" is an hour in Ukrainian, and a year in Russian
KNOWN = {
    "time": "seconds, minutes, hours, days, weeks, months or years",
    "rate": "per hour, per year, per million hours, FIT or the like",
    "mass": "g, kg, t or lb",
    "money": "a currency, such as USD or thousand EUR",
    "share": "% or fractions",
}
_SIZES = {  # in hours, in kilograms, or as a share; any other base has the size 1
    "seconds": 1 / 3600,
    "minutes": 1 / 60,
    "days": 24,
    "weeks": 168,
    "months": 730,
    "years": 8760,
    "kilohours": 1e3,
    "megahours": 1e6,
    "gigahours": 1e9,
    "g": 1e-3,
    "t": 1e3,
    "lb": 0.45359237,
    "per cent": 0.01,
}
_KINDS_BY_NAME = {"money": "money", "share": "share", "pcs": "count", "score": "score"}
_POWER = re.compile(r"(?:10 ?\^?\(?|1?e)([+-]?\d+)")
_LONGEST_AMOUNT = 99  # characters
_AMOUNT = re.compile(
    r"""
    [~≈]? [ ]?
    (?P<before> (?: [^\W\d_] | [$€£₴₽¥₹×] ){1,3} \.? )? [ ]?            # USD 5, ×2
    (?P<number> [+−-]? (?: \d+ (?: [ '’]\d{3}(?!\d) | [.,]\d+ )* | [.,]\d+ ) (?: [eE][+−-]?\d+ )? )
    (?: [.,][-–] )? [ ]?                                                # a round price: 120,-
    (?P<after> (?: 1[ ]?/ | [^\W\d_] | [$€£₴₽¥₹×·*/%(] ) [^<>?+]* )?
    """,
    re.VERBOSE,
)
_NAMED_SCORE = re.compile(r"(\d\d?) ?[-–—(:=] ?[^\W\d]\D*")  # 7 - high
_ELAPSED = re.compile(r"(?:PT)?(\d{1,9})[:H]([0-5]\d)(?:[:M]([0-5]\d)S?)?")  # 36:15, and as in .ods
_TIME_IN_PARTS = re.compile(r"(\d{1,9} ?[^\W\d]+\.?,? ?){2,4}")  # 1 d 12 h


class Unit(NamedTuple):
    """So many `times` a `base` of words.toml. A rate's base is the time that it is counted in."""

    kind: str
    base: str = ""
    times: float = 1.0

    @property
    def size(self) -> float:
        base = _SIZES.get(self.base, 1)
        return self.times / base if self.kind == "rate" else self.times * base

    def __str__(self) -> str:
        base = f"per {self.base.removesuffix('s')}" if self.kind == "rate" else self.base
        return base if self.times == 1 else f"× {self.times:g} {base}".strip()


HOURS = Unit("time", "hours")


class Formatted(NamedTuple):
    """A workbook's number, and the words that its number format shows beside it."""

    number: float
    beside: str

    def __str__(self) -> str:
        return f"{self.number:g} {self.beside}"


@cache
def _bases(kind: str) -> dict[Words, str]:
    return {each: base for base in entry("units", kind) for each in listed("units", kind, base)}


def _multiple(word: str) -> float | None:
    """Return the power of ten that a word stands for, if it does."""
    if re.fullmatch("10{3,9}", word):
        return float(word)
    if not word.isdigit() and (power := _POWER.fullmatch(word)):
        return 10.0 ** int(power[1])
    times = _bases("times").get((word,))
    return float(times) if times else None


def _scaled(found: Words, kind: str) -> Unit | None:
    """Read a base, a multiple, or both."""
    multiples = [each for each in map(_multiple, found) if each]
    rest = tuple(word for word in found if not _multiple(word))
    base = _bases(kind).get(rest, "")
    if len(multiples) > 1 or not (base or (multiples and not rest)):
        return None
    return Unit(kind, base, math.prod(multiples, start=1.0))


def _rate(found: Words) -> Unit | None:
    if base := _bases("rate").get(found):
        return Unit("rate", base)
    if found[-1:] == ("^-1",):  # as in h⁻¹
        found = (*found[:-2], "/", *found[-2:-1])
    cut = next((i for i, word in enumerate(found) if (word,) in listed("units", "per")), len(found))
    times = 1.0
    for word in found[:cut]:
        if multiple := _multiple(word):
            times *= min(multiple, 1 / multiple)  # λ·10⁶ and λ, 10⁻⁶ are written for the same
        elif word == "%":
            times /= 100
        elif (word,) not in listed("units", "events"):
            return None
    if cut == len(found):
        return Unit("rate", "", times) if times != 1 else None
    span = _scaled(found[cut + 1 :], "time")
    return Unit("rate", span.base, times / span.times) if span and span.base else None


def parse(found: Words, kind: str) -> Unit | None:
    """Return the unit that these words are, if they are one of this kind.

    >>> parse(words("failures per million hours"), "rate")
    Unit(kind='rate', base='hours', times=1e-06)
    """
    found = tuple(word for word in found if (word,) not in listed("units", "padding"))
    if kind == "rate":
        return _rate(found)
    if found[-2:] in listed("units", "each"):
        found = found[:-2]
    if kind in ("time", "money"):
        unit = _scaled(found, kind)
        return unit if unit and unit.times >= 1 else None
    base = _bases(kind).get(found)
    return Unit(kind, base) if base else None


def is_unit(text: str) -> bool:
    return any(parse(words(text), kind) for kind in (*KNOWN, "count"))


@cache
def target(unit: str) -> Unit:
    """Return the unit that a column or a parameter declares. One that is not known has no kind."""
    if unit in _KINDS_BY_NAME:
        return Unit(_KINDS_BY_NAME[unit])
    known = (parse(words(unit), kind) for kind in ("time", "rate", "mass"))
    return next(filter(None, known), Unit(""))


def _elapsed_hours(text: str) -> float | None:
    """Read 36:15 or "1 d 12 h" as hours."""
    if clock := _ELAPSED.fullmatch(text):
        hours, minutes, seconds = map(int, clock.groups(default="0"))
        return hours + minutes / 60 + seconds / 3600
    if not _TIME_IN_PARTS.fullmatch(text):
        return None
    parts = re.findall(r"(\d+) ?([^\W\d]+)", text)
    bases = [_bases("time").get(words("min" if name == "m" else name), "") for _, name in parts]
    if "" in bases or bases[:2] == [HOURS_OR_YEARS, "months"]:
        return None
    return sum(int(number) * _SIZES.get(base, 1) for (number, _), base in zip(parts, bases))


def _unit_beside(text: str, kind: str, cell: Any) -> Unit | None:
    found = words(text)
    if found in ((), ("x",)):
        return None
    if unit := parse(found, kind):
        return unit
    if kind in KNOWN:
        raise Unreadable(f"{quoted(cell)} has a unit that is not known here; use {KNOWN[kind]}")
    raise not_a_number(cell)


def _amount_in_text(text: str, kind: str) -> tuple[str | float, Unit | None]:
    if is_number(text):
        return text, None
    if kind == "score" and (named := _NAMED_SCORE.fullmatch(text)):
        return named[1], None
    if kind == "time" and (hours := _elapsed_hours(text)) is not None:
        return hours, HOURS
    match = _AMOUNT.fullmatch(text) if len(text) <= _LONGEST_AMOUNT else None
    if not match or (match["before"] and kind not in ("money", "count")):
        raise not_a_number(text)
    before, number, after = match.groups(default="")
    if re.match(r"[×·*x] ?10\W*[\^⁻⁰¹²³⁴⁵⁶⁷⁸⁹]", after):  # 4·10⁻⁶
        power, *rest = (word for word in words(after) if word != "x")
        number, after = f"{number}e{power.removeprefix('10^')}", " ".join(rest)
    return number, _unit_beside(f"{before} {after}", kind, text)


def amount(cell: Any, kind: str) -> tuple[str | float, Unit | None]:
    """Part a cell into its number as it is written, and its unit; or raise Unreadable.

    >>> amount("1,5 days", "time")
    ('1,5', Unit(kind='time', base='days', times=1.0))
    """
    if isinstance(cell, str):
        return _amount_in_text(cell, kind)
    if isinstance(cell, Formatted):
        return cell.number, _unit_beside(cell.beside, kind, cell)
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return cell, None
    if kind == "time" and isinstance(cell, dt.time):
        cell = dt.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if kind == "time" and isinstance(cell, dt.timedelta):
        return cell.total_seconds() / 3600, HOURS
    raise Unreadable(f"{quoted(cell)} is not a number")


def converted(value: float, unit: Unit | None, wanted: Unit) -> float:
    """Return a number in the `wanted` unit. A `unit` with no base is a multiple of that one's."""
    if unit is None or unit == wanted:
        return value
    if unit.base == HOURS_OR_YEARS:
        raise Unreadable("год may be hours or years: write h or years")
    factor = unit._replace(base=unit.base or wanted.base).size / wanted.size
    # Fifteen digits make 0.86 thousand hours exactly 860.
    return value if factor == 1 else float(f"{value * factor:.15g}")


def quantity(text: str, wanted: Unit, mark: str | None, percent: bool) -> float:
    """Read a number such as "30 days" in the `wanted` unit. See `to_number`."""
    number, unit = amount(text, wanted.kind)
    value = to_number(number, mark, percent) if isinstance(number, str) else number
    return converted(value, unit, wanted)
