"""Whether a heading is a name that words.toml gives a column, and which unit it holds."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from navrel.tables.schemas import Column
from navrel.tables.units import Unit, is_unit, parse, target
from navrel.tables.words import Words, listed, mentions, words

Heading = tuple[str, ...]  # its text in each row of the header

_LONGEST = 14  # words; a longer text is a sentence
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_SCALE = re.compile(r"(?<!\d)[01] ?(?:[-–—…÷/]|\.\.+|to) ?\d\d?(?!\d)")  # 1–10


class Match(NamedTuple):
    """A heading that names a column. An `exact` one is the documented name itself."""

    exact: bool
    unit: Unit | None = None


def _spans(found: Words, kind: str) -> Iterator[tuple[Words, Words, Unit]]:
    """Yield each run of words that is a unit, longest first, with what stands around it."""
    for length in range(min(len(found), _LONGEST), 0, -1):
        for start in range(len(found) - length, -1, -1):
            if unit := parse(found[start : start + length], kind):
                yield found[:start], found[start + length :], unit


def unit_in(heading: Heading, column: Column) -> Unit | None:
    """Return the unit that stands anywhere in a heading, unless it has two, as "hours a month"."""
    spans = _spans(words(" ".join(heading)), target(column.unit).kind)
    units = [unit for _, _, unit in spans if unit.base not in ("seconds", "t")]
    bases = {unit.base for unit in units if unit.base}
    return units[0] if units and len(bases) < 2 else None


def _without_remarks(text: str, names: frozenset[Words]) -> str:
    """Drop a scale, and brackets that only repeat the name or say how the cells are written."""

    remarks = listed("remarks") | listed("qualifiers")

    def kept(bracket: re.Match[str]) -> str:
        found = words(bracket[1])
        is_letter = len(bracket[1]) == 1 and not is_unit(bracket[1])
        is_remark = found in names or all((word,) in remarks for word in found)
        return " " if is_letter or is_remark else bracket[0]

    return _SCALE.sub(" ", _BRACKETS.sub(kept, text))


def _wordings(heading: Heading) -> list[str]:
    """Return a heading whole and, if it has several rows, without the title of its group."""
    wordings = [" ".join(heading[start:]) for start in range(len(heading))]
    return [text for place, text in enumerate(wordings) if place == 0 or not is_unit(text)]


def names_of(name: str, column: Column) -> frozenset[Words]:
    lists = [listed("headings", each) for each in column.called or (name,)]
    return frozenset([words(name)]).union(*lists)


def _is_among(found: Words, names: frozenset[Words]) -> bool:
    bare = tuple(word for word in found if (word,) not in listed("qualifiers"))
    return found in names or bare in names


@lru_cache(maxsize=2**12)
def among(heading: Heading, names: frozenset[Words], kind: str = "") -> Match | None:
    """Match a heading with any of these names, beside a unit of this kind."""
    for text in _wordings(heading):
        found = words(_without_remarks(text, names))
        if len(found) > _LONGEST:
            continue
        for before, after, unit in _spans(found, kind):
            # In "Hours to failure", the unit stands for the word "time".
            spelt_out = (*before, "rate" if kind == "rate" else "time", *after)
            if _is_among(before + after, names) or _is_among(spelt_out, names):
                return Match(exact=False, unit=unit)
        if _is_among(found, names):
            return Match(exact=False)
    return None


def match(heading: Heading, name: str, column: Column) -> Match | None:
    """Return how a heading names a column, if it can mean nothing else."""
    if words(" ".join(heading)) == words(name):
        return Match(exact=True)
    return among(heading, names_of(name, column), target(column.unit).kind)


def hints_at(heading: Heading, name: str, column: Column) -> bool:
    """Return whether a heading has a word that makes it worth asking about for this column."""
    found = words(" ".join(heading))
    lists = column.called or (name,)
    return len(found) <= _LONGEST and any(mentions(found, "hints", each) for each in lists)
