"""Units, as headings and cells name them."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from navrel.tables.lexicon.vocabulary import Tokens, entry, is_entry, wordings, words

HOURS_OR_YEARS = "hours or years"
TIMES_SIGNS = ("x", "х")  # Latin and Cyrillic; `words` turns × into the first

# Each base in hours, in failures per hour, in kilograms or as a share. Any other has size 1.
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
# The units to offer to someone who has used another.
KNOWN = {
    "time": "hours, minutes, days, weeks, months, years or thousands of hours",
    "rate": "per hour, per day, per year or per 10⁶ hours",
    "mass": "kg, g, t or lb",
}
_KINDS_WITH_MULTIPLES = ("time", "rate", "mass", "money")
_NAMED_MULTIPLES = {1: "", 1000: "thousands", 1_000_000: "millions"}
_POWER_OF_TEN = re.compile(r"(?:10\^|1e)(?P<exponent>[+-]?\d\d?)")
_ONE_AND_ZEROS = re.compile("10{1,9}")
_UNITS_REMEMBERED = 1000


def _is_rate_itself(base: str) -> bool:
    """Tell a base such as FIT, which is a whole rate, from a time that a rate is counted in."""
    return base.startswith("per ")


class Unit(NamedTuple):
    """So many `times` a `base` of words.toml. A rate's base is the time that it is counted in."""

    kind: str
    base: str = ""
    times: float = 1

    @property
    def size(self) -> float:
        """The unit in hours, in failures per hour, in kilograms or as a share."""
        base_size = SIZES.get(self.base, 1)
        if self.kind == "rate" and not _is_rate_itself(self.base):
            return self.times / base_size
        return self.times * base_size

    def __str__(self) -> str:
        if self.kind == "rate" and _is_rate_itself(self.base):
            return self.base
        if self.kind == "rate" and self.base:
            if self.times == 1:
                return f"per {self.base.removesuffix('s')}"
            return f"per {1 / self.times:,.0f} {self.base}"
        multiple = _multiple_in_words(self.times)
        if multiple and self.base:
            return f"in {multiple} of {self.base}"
        return f"in {multiple or self.base}"


def _multiple_in_words(times: float) -> str:
    if times >= 1 and round(times) in _NAMED_MULTIPLES:
        return _NAMED_MULTIPLES[round(times)]
    return f"units of {times:g}"


@cache
def base_spellings(kind: str) -> dict[str, str]:
    """Return the bases of a kind of unit, by each of their spellings."""
    groups = ["time", "rate"] if kind == "rate" else [kind]
    bases = {}
    for group in groups:
        for base in entry("units", group):
            for spelling in wordings("units", group, base):
                bases[" ".join(spelling)] = base
    return bases


def _is_among(word: str, group: str) -> bool:
    return is_entry(word, "units", "other", group)


def _multiple(word: str, kind: str) -> float | None:
    """Return the power of ten that a word stands for, if it does."""
    if kind not in _KINDS_WITH_MULTIPLES:
        return None
    if power := _POWER_OF_TEN.fullmatch(word):
        return 10.0 ** int(power["exponent"])
    if _ONE_AND_ZEROS.fullmatch(word):
        return float(word)
    if word == "m" and kind == "money":
        return 1e6
    named = base_spellings("times").get(word)
    return float(named) if named else None


@dataclass
class _UnitSoFar:
    """What the words of a unit have said, as they are read from left to right."""

    kind: str
    base: str = ""
    times: float = 1.0
    after_per: bool = False
    has_multiple: bool = False

    def take(self, word: str, is_first: bool) -> bool:
        """Add the next word, and return whether it can be a part of the unit."""
        if self._take_base(word) or self._take_per(word) or self._take_multiple(word):
            return True
        if self.kind == "rate":
            return self._take_word_of_rate(word, is_first)
        return _is_among(word, "padding") or (self.after_per and _is_among(word, "each"))

    def _take_base(self, word: str) -> bool:
        bases = base_spellings(self.kind)
        if self.kind == "money" and word not in bases and word.removeprefix("k") in bases:  # kUSD
            word = word.removeprefix("k")
            self.times *= 1000
        if word not in bases or self.base not in ("", bases[word]):
            return False
        if self.after_per and self.kind != "rate":
            return False
        self.base = bases[word]
        return True

    def _take_per(self, word: str) -> bool:
        inverts_base = self.kind == "rate" and self.base and word in ("^-1", "1")  # h⁻¹ or h-1
        if inverts_base or _is_among(word, "per"):
            self.after_per = True
            return True
        return False

    def _take_multiple(self, word: str) -> bool:
        multiple = _multiple(word, self.kind)
        if multiple is None:
            return False
        # "Per 10⁶ hours" and "per hour, 10⁻⁶" are the same unit.
        self.times *= 1 / multiple if self.after_per and multiple > 1 else multiple
        self.has_multiple = True
        return True

    def _take_word_of_rate(self, word: str, is_first: bool) -> bool:
        if word == "%":
            self.times *= SIZES["per cent"]
            return True
        if word == "1":  # of 1/h
            return True
        if not (_is_among(word, "padding") or _is_among(word, "events")):
            return False
        if is_first and word not in TIMES_SIGNS:  # "in 1000 hours" is "per 1000 hours"
            self.after_per = True
        return True


@lru_cache(maxsize=_UNITS_REMEMBERED)  # a long column names the same unit in every cell
def parse(text: Tokens, kind: str) -> Unit | None:
    """Read words that are wholly a unit of this kind: time, rate, mass, money, share or count.

    >>> parse(words("failures per 1000 h"), "rate")
    Unit(kind='rate', base='hours', times=0.001)
    """
    found = _UnitSoFar(kind)
    if base := base_spellings(kind).get(" ".join(text)):
        found.base = base
    else:
        for place, word in enumerate(text):
            if not found.take(word, is_first=place == 0):
                return None
    if kind == "rate":
        if found.base and not found.after_per and not _is_rate_itself(found.base):
            return None  # a time, not a rate
    elif found.after_per and not _is_among(text[-1], "each"):
        return None  # "kg per unit" is a mass, but "kg per" is nothing
    if not found.base and not found.has_multiple:
        return None
    return Unit(kind, found.base, found.times)


@cache
def target(name: str) -> Unit:
    """Return the unit that a column or parameter declares; its kind is "" if none is known."""
    if name in ("money", "share", "score"):
        return Unit(name)
    for kind in ("time", "rate", "mass", "count"):
        unit = parse(words(name), kind)
        if unit and unit.base:
            return unit
    return Unit("")


def hours_or_years(unit: Unit, language: str, wanted: Unit) -> Unit:
    """Decide "год", which is an hour in Ukrainian and a year in Russian."""
    if unit.base != HOURS_OR_YEARS:
        return unit
    base = {"uk": "hours", "ru": "years"}.get(language, wanted.base)
    return Unit(unit.kind, base, unit.times)
