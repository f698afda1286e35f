"""Units in headings and cells, and numbers converted from them."""

import datetime as dt
import math
import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Any, NamedTuple

from navrel.tables.lexicon.values import Unreadable, is_number, quoted, to_number
from navrel.tables.lexicon.vocabulary import Tokens, entry, wordings, words

HOURS_OR_YEARS = "hours or years"
_SIZES = {
    "seconds": 1 / 3600,
    "minutes": 1 / 60,
    "hours": 1,
    "days": 24,
    "weeks": 168,
    "months": 730,
    "years": 8760,
    "thousands of hours": 1000,
    "per 10⁶ hours": 1e-6,
    "per 10⁹ hours": 1e-9,
    "g": 0.001,
    "t": 1000,
    "lb": 0.45359237,
    "per cent": 0.01,
}
KNOWN = {
    "time": "hours, minutes, days, weeks, months, years or thousands of hours",
    "rate": "per hour, per day, per year or per 10⁶ hours",
    "mass": "kg, g, t or lb",
}
_QUANTITY = re.compile(
    r"[~≈]? ?((?:[^\W\d_]|[$€£₴₽¥₹×]){1,3}\.?)? ?"
    r"([+−-]?(?:\d+(?:[ '’]\d{3}(?!\d)|[.,]\d+)*|[.,]\d+)(?:[eE][+−-]?\d+)?)"
    r"(?:[.,][-–])? ?((?:1 ?/|[^\W\d_]|[$€£₴₽¥₹×·*/%(])[^<>?]*)?"
)
_ELAPSED = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?")
_ISO_ELAPSED = re.compile(r"PT(\d{1,9})H(\d\d)M(\d\d)[.\d]*S")  # how .ods keeps a long time


class Unit(NamedTuple):
    """So many `times` a `base` of words.toml. A rate's base is the time that it is counted in."""

    kind: str
    base: str = ""
    times: float = 1

    @property
    def size(self) -> float:
        size = _SIZES.get(self.base, 1)
        inverse = self.kind == "rate" and not self.base.startswith("per ")
        return self.times / size if inverse else self.times * size

    def __str__(self) -> str:
        if self.kind == "rate" and self.base and not self.base.startswith("per "):
            span = 1 / self.times
            return (
                f"per {self.base.removesuffix('s')}"
                if span == 1
                else f"per {span:,.0f} {self.base}"
            )
        if self.base.startswith("per 10"):
            return self.base
        times = {1: "", 1000: "thousands", 10**6: "millions"}.get(round(self.times))
        times = times if times is not None and self.times >= 1 else f"units of {self.times:g}"
        return f"in {' of '.join(filter(None, [times, self.base]))}"


@cache
def _bases(kind: str) -> dict[str, str]:
    return {
        " ".join(spelling): base
        for group in (["time", "rate"] if kind == "rate" else [kind])
        for base in entry("units", group)
        for spelling in wordings("units", group, base)
    }


def _among(word: str, group: str) -> bool:
    return (word,) in wordings("units", "other", group)


def _multiple(word: str, kind: str) -> float:
    """Return the power of ten that a word stands for, or 0."""
    if power := re.fullmatch(r"(?:10\^|1e)([+-]?\d\d?)", word):
        return 10.0 ** int(power[1])
    if re.fullmatch("10{1,9}", word):
        return float(word)
    if word == "m" and kind == "money":
        return 1e6
    return float(_bases("times").get(word, 0))


@lru_cache(maxsize=20_000)
def parse(text: Tokens, kind: str) -> Unit | None:
    """Read words that are wholly a unit of this kind: time, rate, mass, money, share or count."""
    bases = _bases(kind)
    if whole := bases.get(" ".join(text)):
        return Unit(kind, whole) if kind != "rate" or whole.startswith("per ") else None
    base, times, per, scaled = "", 1.0, False, False
    for place, word in enumerate(text):
        if kind == "money" and word not in bases and word.removeprefix("k") in bases:
            word, times = word[1:], times * 1000
        if word in bases and (kind == "rate" or not per) and base in ("", bases[word]):
            base = bases[word]
        elif _among(word, "per") or (kind == "rate" and base and word in ("^-1", "1")):
            per = True
        elif multiple := kind in (*KNOWN, "money") and _multiple(word, kind):
            times, scaled = times * (1 / multiple if per and multiple > 1 else multiple), True
        elif kind == "rate" and word in ("1", "%"):
            times *= 0.01 if word == "%" else 1
        elif _among(word, "padding") or (kind == "rate" and _among(word, "events")):
            per |= kind == "rate" and word not in ("x", "х") and place == 0
        elif not (per and kind != "rate" and _among(word, "each")):
            return None
    if kind == "rate" and base and not (per or base.startswith("per ")):
        return None
    if kind != "rate" and per and not _among(text[-1], "each"):
        return None
    return Unit(kind, base, times) if base or scaled else None


@cache
def target(name: str) -> Unit:
    """Return the unit that a column or parameter declares; its kind is "" if none is known."""
    if name in ("money", "share", "score"):
        return Unit(name)
    found = (parse(words(name), kind) for kind in ("time", "rate", "mass", "count"))
    return next((unit for unit in found if unit and unit.base), Unit(""))


def hours_or_years(unit: Unit, language: str, wanted: Unit) -> Unit:
    """Decide "год", which is an hour in Ukrainian and a year in Russian."""
    if unit.base != HOURS_OR_YEARS:
        return unit
    return unit._replace(base={"uk": "hours", "ru": "years"}.get(language, wanted.base))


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
        (int(number), "minutes" if name == "m" else _bases("time").get(" ".join(words(name))))
        for number, name in re.findall(r"(\d+) ?([^\W\d]+)", text)
    ]
    # Beside days or minutes, "год" can only be hours.
    sizes = _SIZES | {HOURS_OR_YEARS: 1}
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
