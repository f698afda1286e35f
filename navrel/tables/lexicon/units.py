"""Units, as headings and cells name them."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from navrel.tables.lexicon.vocabulary import Tokens, entry, wordings, words

HOURS_OR_YEARS = "hours or years"
SIZES = {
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


class Unit(NamedTuple):
    """So many `times` a `base` of words.toml. A rate's base is the time that it is counted in."""

    kind: str
    base: str = ""
    times: float = 1

    @property
    def size(self) -> float:
        size = SIZES.get(self.base, 1)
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
def base_spellings(kind: str) -> dict[str, str]:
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
    return float(base_spellings("times").get(word, 0))


@lru_cache(maxsize=20_000)
def parse(text: Tokens, kind: str) -> Unit | None:
    """Read words that are wholly a unit of this kind: time, rate, mass, money, share or count."""
    bases = base_spellings(kind)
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
