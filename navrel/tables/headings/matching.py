"""Which columns a heading may name, how surely, and in what unit."""

import re
import unicodedata
from enum import IntEnum
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from navrel.tables.headings.parts import (
    QUANTITIES,
    Heading,
    Parsed,
    group_unit,
    joined_unit,
    parse_heading,
    parts_of,
    shown,
    stems_of,
    take_units,
)
from navrel.tables.lexicon.units import KNOWN, Unit, parse, target
from navrel.tables.lexicon.values import key
from navrel.tables.lexicon.vocabulary import Tokens, holds, phrases, stem, wordings, words
from navrel.tables.schemas import Column, Schema

# The number of a state, which is not that of "1/year" or "per 10 years".
_STATE = re.compile(
    r"(?:(?<=[^\W\d]|_)\d{1,3}(?![\d^])|(?<=[ (])(?<!per )\d{1,2}(?=$|[ ,)]))(?! \d{3})"
)
_LONGEST_HEADING = 120  # characters
_SHORTEST_AMONG_OTHER_WORDS = 3  # letters of a name


class Tier(IntEnum):
    """How surely a heading names a column. The lower is the surer."""

    EXACT = 0
    USUAL = 1  # one of its usual names
    WEAK = 2  # a name that may mean something else
    REMARKED = 3  # a name, and words apart from it that are not understood
    PARTIAL = 4  # a name among other words


class Match(NamedTuple):
    """A heading as the name of one column."""

    column: str
    tier: Tier
    unit: Unit | None = None
    list_place: int = 0  # of the name in words.toml, where the better names come first
    group_rows: int = 0  # upper rows of the heading that only name a group of columns
    distance: int = 0  # how far the heading is from the name as listed
    strange_unit: bool = False  # it seems to have a unit, but none that is known
    inverted: bool = False  # it names the opposite, as "Censored" does of failed


class _Name(NamedTuple):
    """One of the names that a column goes by."""

    written: Tokens
    stems: frozenset[str]
    weak: bool


@cache
def _names(own: str, called: tuple[str, ...], kind: str) -> list[_Name]:
    """Return a column's `own` name, then those in the lists that it is `called` by."""
    listed = [own] if own else []
    for joined_lists in called:
        lists = [phrases("columns", name) for name in joined_lists.split("+")]
        listed += [" ".join(parts) for parts in product(*lists)]
    names = []
    for phrase in listed:
        rest, units = take_units(words(phrase), kind)
        names.append(_Name(words(phrase), stems_of(rest, units), weak=phrase.endswith("?")))
        if phrase == own and rest and units and kind == "time":  # "voyage" for voyage_hours
            names.append(_Name(rest, stems_of(rest, []), weak=False))
    return [name for name in names if name.stems]


@cache
def _fillers(kind: str) -> frozenset[str]:
    """Return the stems of the words that may stand beside a name without changing its sense."""
    listed = set(wordings("fillers"))
    if kind in KNOWN:
        listed |= wordings("units", "other", "foreign")
    if kind == "rate":
        listed |= wordings("units", "other", "events")
    if kind in ("time", "count"):
        listed |= wordings("units", "other", "qualifiers")
    stems = {stem(word) for phrase in listed for word in phrase}
    return frozenset(stems | {stem(QUANTITIES.get(kind, ""))})


def _closest(heading: Parsed, names: list[_Name]) -> _Name:
    """Prefer the name that is written alike, then one that is not weak, then the longest."""
    alike = [name for name in names if name.written == heading.written] or names
    strong = [name for name in alike if not name.weak] or alike
    return max(strong, key=lambda name: len(name.stems))


def _ends_as_a_unit(heading: Parsed, kind: str) -> bool:
    """Return whether the last word of the first part follows "MTBF" or "per", as only units do."""
    if kind not in KNOWN:
        return False
    if len(heading.written) == 2 and holds(heading.written[:1], "headings", "in_hours"):
        return True
    first = heading.bare[0]
    return len(first) > 1 and first[-2] in ("per", "/", "in")


def _has_currency(heading: Parsed) -> bool:
    units = [parse(part, "money") for part in heading.parts]
    return any(unit and unit.base for unit in units)


def _tier_among_unknown(
    heading: Parsed, name: _Name, unknown_first: frozenset[str], kind: str
) -> Tier | None:
    """Rate a heading with words that are not understood; `unknown_first` are in its first part."""
    if name.weak or (kind != "money" and _has_currency(heading)):
        return None
    only_a_unit = len(unknown_first) == 1 and _ends_as_a_unit(heading, kind)
    if name.stems <= heading.first_stems and (not unknown_first or only_a_unit):
        return Tier.REMARKED
    if len("".join(name.written)) < _SHORTEST_AMONG_OTHER_WORDS:
        return None
    return Tier.PARTIAL


def _compare(heading: Parsed, column: str, names: list[_Name], kind: str) -> Match | None:
    """Match a heading that holds all the words of one of a column's names."""
    held = [name for name in names if name.stems <= heading.stems]
    if not held or (kind == "time" and heading.written in wordings("headings", "calendar")):
        return None
    name = _closest(heading, held)
    literal = name.written == heading.written
    if not literal and heading.written in wordings("headings", "numbering"):
        return None

    understood = _fillers(kind).union(*(each.stems for each in held))
    unknown = [stems_of(part, []) - understood for part in heading.bare]
    if any(unknown):
        tier = _tier_among_unknown(heading, name, unknown[0], kind)
    elif name.weak or (heading.units and len("".join(heading.written)) < 2):  # as a lone "h"
        tier = Tier.WEAK
    else:
        tier = Tier.USUAL
    if tier is None:
        return None

    unit = joined_unit(heading.units)
    foreign = holds(heading.written, "units", "other", "foreign")
    remark_may_be_unit = tier == Tier.REMARKED and not (unit and unit.base)
    return Match(
        column,
        tier,
        unit,
        list_place=names.index(name),
        distance=0 if literal else 1 + len(heading.stems - name.stems),
        strange_unit=kind in KNOWN and (foreign or remark_may_be_unit),
    )


def _is_exact(heading: Heading, column: str, kind: str) -> bool:
    """Return whether a heading is the column's own name, with at most a unit under it."""
    if key(shown(heading)) == column:
        return True
    return key(heading[0]) == column and all(parse(part, kind) for part in parts_of(heading[1:]))


@lru_cache(maxsize=50_000)
def _match(
    heading: Heading, column: str, called: tuple[str, ...], kind: str, is_status: bool
) -> Match | None:
    """Return the best reading of a heading as one column, with or without its upper rows."""
    names_by_inversion = {False: _names(column, called, kind)}
    if is_status:
        names_by_inversion[True] = _names("", ("running",), kind)
    found = []
    for group_rows in range(len(heading)):
        own = parse_heading(heading[group_rows:], kind)
        for inverted, names in names_by_inversion.items():
            if match := _compare(own, column, names, kind):
                unit = match.unit or group_unit(heading[:group_rows], kind)
                found.append(match._replace(unit=unit, group_rows=group_rows, inverted=inverted))
    best = min(found, key=lambda each: (each.tier, each.group_rows, each.distance), default=None)
    if _is_exact(heading, column, kind):
        return Match(column, Tier.EXACT, best.unit if best else None)
    return best


def _match_series(heading: Heading, series: str, column: Column) -> Match | None:
    """Match "λ(2), 1/year" to rate_2, and a heading with no number to rate_1."""
    text = "\n".join(heading)
    text = re.sub("[₀-₉]", lambda digit: unicodedata.normalize("NFKC", digit[0]), text)
    number = 1
    if state := _STATE.search(text.replace("\n", " ")):
        number = int(state[0])
        text = f"{text[: state.start()]} {text[state.end() :]}"
    unnumbered = tuple(text.split("\n"))
    match = _match(unnumbered, series, column.called, target(column.unit).kind, is_status=False)
    if not match or number == 0:
        return None
    name = f"{series}_{number}"
    if key(heading[0]) == name and match.tier < Tier.WEAK:
        return match._replace(column=name, tier=Tier.EXACT)
    return match._replace(column=name, tier=max(match.tier, Tier.USUAL))


def meanings(heading: Heading, schema: Schema) -> list[Match]:
    """Return each column of a table that a heading may name, in the order of the columns."""
    if not heading or max(map(len, heading)) > _LONGEST_HEADING:
        return []
    found = []
    for name, column in (schema.columns | schema.aids).items():
        if schema.series and name == f"{schema.series}_1":
            match = _match_series(heading, schema.series, column)
        else:
            is_status = column.kind is bool and name == "failed"
            kind = target(column.unit).kind
            match = _match(heading, name, column.called or (name,), kind, is_status)
        if match:
            found.append(match)
    return found


def surest_first(matches: list[Match]) -> list[Match]:
    """Order the meanings of one heading."""
    return sorted(matches, key=lambda match: (match.tier, match.distance))
