"""A heading taken apart into its words and its units."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import chain
from typing import NamedTuple

from navrel.tables.lexicon.units import Unit, parse
from navrel.tables.lexicon.vocabulary import Tokens, holds, stem, wordings, words

Heading = tuple[str, ...]  # its text in each row of the header, from the top

# A unit stands for its quantity, so that "Days to repair" has the words of "repair time".
QUANTITIES = {
    "time": "time",
    "rate": "rate",
    "money": "cost",
    "mass": "weight",
    "count": "quantity",
}
_BREAK = re.compile(r"[()\[\]{};]|,(?!000)|:(?!mm|хх|мм)| [-–—] ")
# A scale, a footnote, the form of a date, or a key to the cells.
_ASIDE = re.compile(
    r"""\b[01]\ ?(?:[-–…]|\.\.+|to|до|do)\ ?(?:1|5|10)\b
    | ^\d{1,2}[.)]\  | (?<=[a-z])(?<!time)\(s\) | (?<=[^\W\d⁰¹²³⁴-⁹])[¹²³]\)?$
    | [(\[][1-9][)\]]$ | (?<=\ )[¹²³]$
    | \b(?:[dmyrдмгр]{2,4}[./ -]){2}[dmyrдмгр]{2,4}\b | \b[dm]{1,2}[./][dm]{1,2}(?:[./]y+)?\b
    | \b(?:hh|чч|гг):(?:mm|мм|хх)(?::ss)?\b
    | \b\w+\ ?=[^,;()]* | \b[01]\ ?[-–—]\ ?[^\W\d][^,;()]*""",
    re.IGNORECASE | re.VERBOSE,
)
_HUMP = re.compile("(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")  # in UnitCost
_MOST_WORDS_IN_A_UNIT = 7
_STATUS_LISTS = ("cells", "yes"), ("cells", "no"), ("status", "failed"), ("status", "running")


class Parsed(NamedTuple):
    """A heading as it reads for one kind of quantity.

    `parts` are its words between brackets and commas, and `bare` are the same without `units`.
    """

    parts: list[Tokens]
    bare: list[Tokens]
    units: list[Unit]
    written: Tokens
    stems: frozenset[str]
    first_stems: frozenset[str]


def shown(heading: Heading) -> str:
    """Return a heading of several rows as one line."""
    return " ".join(heading)


def parts_of(heading: Heading) -> list[Tokens]:
    """Divide a heading at its brackets and commas, and drop its asides."""
    parts = []
    for text in heading:
        spaced = _HUMP.sub(" ", _ASIDE.sub(" ", text))
        parts += [words(piece) for piece in _BREAK.split(spaced)]
    return [part for part in parts if part]


def stems_of(text: Tokens, units: list[Unit]) -> frozenset[str]:
    """Return the stems of some words, and of the quantities that their units measure."""
    quantities = [QUANTITIES.get(unit.kind, "") for unit in units if unit.base]
    return frozenset(stem(word) for word in (*text, *quantities) if word not in ("", "/", "of"))


def _runs(count: int) -> Iterator[tuple[int, int]]:
    """Yield where each shorter run of `count` words starts and stops: longest, then last, first."""
    for length in range(min(count - 1, _MOST_WORDS_IN_A_UNIT), 0, -1):
        for start in range(count - length, -1, -1):
            yield start, start + length


def _unit_between(before: Tokens, run: Tokens, after: Tokens, kind: str) -> Unit | None:
    """Return the unit that a run of words is, unless its neighbours show that it is none."""
    # Before another word, "min" is a minimum, and one letter is no unit.
    if after and kind == "time" and (len(run[-1]) < 2 or run[-1] in ("min", "мин")):
        return None
    if before and before[-1].isdigit():  # as in "per 500 h"
        return None
    if run[:1] in wordings("units", "other", "events"):
        return None
    unit = parse(run, kind)
    if unit and not unit.base and run[0].isdigit():
        return None
    return unit


def take_units(text: Tokens, kind: str) -> tuple[Tokens, list[Unit]]:
    """Take the longest runs of words that are units out of a part of a heading."""
    if not kind:
        return text, []
    if whole := parse(text, kind):
        return (), [whole]
    for start, stop in _runs(len(text)):
        before, after = text[:start], text[stop:]
        if unit := _unit_between(before, text[start:stop], after, kind):
            words_before, units_before = take_units(before, kind)
            words_after, units_after = take_units(after, kind)
            return words_before + words_after, [*units_before, unit, *units_after]
    return text, []


def joined_unit(units: list[Unit]) -> Unit | None:
    """Join the units of a heading: the last base holds, and so does the last multiple."""
    if not units:
        return None
    kind = units[0].kind
    base = next((unit.base for unit in reversed(units) if unit.base), "")
    times = next((unit.times for unit in reversed(units) if unit.times != 1), 1)
    # "λ·10⁶" and "λ, 10⁻⁶" mean the same, as do "T·10⁻³" and "T, 10³".
    if kind == "rate":
        return Unit(kind, base, min(times, 1 / times))
    return Unit(kind, base, max(times, 1 / times))


def group_unit(group: Heading, kind: str) -> Unit | None:
    """Return the unit that a heading over several columns gives them: "Time, days"."""
    units = []
    for part in parts_of(group):
        start = part.index("in") if "in" in part else 0
        unit = parse(part[start:], kind)
        if unit and unit.base:
            units.append(unit)
    return joined_unit(units)


def _lists_statuses(part: Tokens) -> bool:
    """Return whether words only list what the cells hold, as "yes/no" does."""
    named = [word for word in part if word not in ("/", "or")]
    return len(part) > 1 and all(_is_status_word(word) for word in named)


def _is_status_word(word: str) -> bool:
    return any(holds((word,), *path) for path in _STATUS_LISTS)


@lru_cache(maxsize=20_000)
def parse_heading(heading: Heading, kind: str) -> Parsed:
    """Take a heading apart. `kind` is the quantity whose units to look for, or "" for none."""
    first, *others = parts_of(heading) or [()]
    if not kind:
        others = [part for part in others if not _lists_statuses(part)]
    parts = [first, *others]
    taken = [take_units(part, kind) for part in parts]
    bare = [rest for rest, _ in taken]
    units = [unit for _, found in taken for unit in found]
    return Parsed(
        parts=parts,
        bare=bare,
        units=units,
        written=tuple(word for word in chain(*parts) if word != "/"),
        stems=stems_of(tuple(chain(*bare)), units),
        first_stems=stems_of(*taken[0]),
    )


def is_unit(text: str) -> bool:
    """Return whether text is nothing but a unit, of whatever kind."""
    return any(parse(words(text), kind) for kind in (*QUANTITIES, "share"))


def is_listed(heading: Heading, *path: str) -> bool:
    """Return whether a heading's last row is an entry of a list in words.toml, endings apart."""
    return stems_of(words(heading[-1]), []) in _listed_stems(*path)


@cache
def _listed_stems(*path: str) -> set[frozenset[str]]:
    return {stems_of(phrase, []) for phrase in wordings(*path)}
