"""What one heading may mean: which columns it names, how surely, and in what unit."""

import re
import unicodedata
from enum import IntEnum
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from navrel.tables.lexicon.units import KNOWN, Unit, parse, target
from navrel.tables.lexicon.values import key
from navrel.tables.lexicon.vocabulary import Tokens, holds, phrases, stem, wordings, words
from navrel.tables.schemas import Column, Schema

Heading = tuple[str, ...]  # its text in each row of the header, from the top

# A unit stands for its quantity, so that "Days to repair" has the words of "repair time".
_QUANTITIES = {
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
    | \b(?:[dmyrдмгр]{2,4}[./ -]){2}[dmyrдмгр]{2,4}\b | \b[dm]{1,2}[./][dm]{1,2}(?:[./]y+)?\b
    | \b(?:hh|чч|гг):(?:mm|мм|хх)(?::ss)?\b
    | \b\w+\ ?=[^,;()]* | \b[01]\ ?[-–—]\ ?[^\W\d][^,;()]*""",
    re.IGNORECASE | re.VERBOSE,
)
# The number of a state, which is not that of "1/year" or "per 10 years".
_STATE = re.compile(
    r"(?:(?<=[^\W\d]|_)\d{1,3}(?![\d^])|(?<=[ (])(?<!per )\d{1,2}(?=$|[ ,)]))(?! \d{3})"
)
_HUMP = re.compile("(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")  # in UnitCost
_LONGEST = 120


class Tier(IntEnum):
    """How surely a heading names a column."""

    EXACT = 0
    USUAL = 1  # one of its usual names
    WEAK = 2  # a name that may mean something else
    REMARKED = 3  # a name, and words apart from it that are not understood
    PARTIAL = 4  # a name among other words


class Match(NamedTuple):
    """A heading as the name of one column. `preference` orders the names within a tier."""

    column: str
    tier: Tier
    preference: int = 0
    unit: Unit | None = None
    distance: int = 0  # how far the heading is from the name as listed
    strange_unit: bool = False
    inverted: bool = False


class _Name(NamedTuple):
    written: Tokens
    stems: frozenset[str]
    weak: bool


def shown(heading: Heading) -> str:
    return " ".join(heading)


def _take_units(text: Tokens, kind: str) -> tuple[Tokens, list[Unit]]:
    """Take the longest runs of words that are units out of a part of a heading."""
    if not kind:
        return text, []
    if whole := parse(text, kind):
        return (), [whole]
    for length in range(min(len(text) - 1, 7), 0, -1):
        for start in range(len(text) - length, -1, -1):
            run, after = text[start : start + length], text[start + length :]
            # Before another word, "min" is a minimum, and one letter is no unit.
            vague = after and kind == "time" and (len(run[-1]) < 2 or run[-1] in ("min", "мин"))
            counted = start and text[start - 1].isdigit()  # as in "per 500 h"
            if vague or counted or run[:1] in wordings("units", "other", "events"):
                continue
            if (unit := parse(run, kind)) and (unit.base or not run[0].isdigit()):
                (left, earlier), (right, later) = (
                    _take_units(x, kind) for x in (text[:start], after)
                )
                return left + right, [*earlier, unit, *later]
    return text, []


def _joined(units: list[Unit]) -> Unit | None:
    """Join the units of a heading: the last base holds, and so does the last multiple."""
    if not units:
        return None
    base = next((unit.base for unit in reversed(units) if unit.base), "")
    times = next((unit.times for unit in reversed(units) if unit.times != 1), 1)
    # "λ·10⁶" and "λ, 10⁻⁶" mean the same, as do "T·10⁻³" and "T, 10³".
    times = (min if units[0].kind == "rate" else max)(times, 1 / times)
    return Unit(units[0].kind, base, times)


def _stems(text: Tokens, units: list[Unit]) -> frozenset[str]:
    quantities = [_QUANTITIES.get(unit.kind, "") for unit in units if unit.base]
    return frozenset(stem(word) for word in (*text, *quantities) if word not in ("", "/", "of"))


@cache
def _names(own: str, called: tuple[str, ...], kind: str) -> list[_Name]:
    listed = [
        " ".join(parts)
        for lists in called
        for parts in product(*(phrases("columns", name) for name in lists.split("+")))
    ]
    names = []
    for phrase in filter(None, [own, *listed]):
        rest, units = _take_units(words(phrase), kind)
        names.append(_Name(words(phrase), _stems(rest, units), phrase.endswith("?")))
        if phrase == own and rest and units and kind == "time":
            names.append(_Name(rest, _stems(rest, []), weak=False))
    return [name for name in names if name.stems]


@cache
def _fillers(kind: str) -> frozenset[str]:
    lists = [wordings("fillers"), wordings("units", "other", "foreign") if kind in KNOWN else ()]
    if kind in ("time", "rate", "count"):
        lists.append(wordings("units", "other", "events" if kind == "rate" else "qualifiers"))
    listed = {word for each in lists for phrase in each for word in phrase}
    return frozenset(map(stem, listed | {_QUANTITIES.get(kind, "")}))


@lru_cache(maxsize=5000)
def _parts(heading: Heading) -> list[Tokens]:
    pieces = (
        piece for text in heading for piece in _BREAK.split(_HUMP.sub(" ", _ASIDE.sub(" ", text)))
    )
    return [part for part in map(words, pieces) if part]


def _is_key(part: Tokens) -> bool:
    """Return whether words only list what the cells hold, as "yes/no" does."""
    lists = ("cells", "yes"), ("cells", "no"), ("status", "failed"), ("status", "running")
    return all(word in ("/", "or") or any(holds((word,), *each) for each in lists) for word in part)


class _Wording(NamedTuple):
    """A heading taken apart. `bare` are its parts without their units."""

    parts: list[Tokens]
    bare: list[Tokens]
    units: list[Unit]
    written: Tokens
    stems: frozenset[str]
    first_stems: frozenset[str]


@lru_cache(maxsize=20_000)
def _wording(heading: Heading, kind: str) -> _Wording:
    first, *others = _parts(heading) or [()]
    parts = [first, *(part for part in others if kind or len(part) < 2 or not _is_key(part))]
    taken = [_take_units(part, kind) for part in parts]
    bare = [rest for rest, _ in taken]
    units = [unit for _, found in taken for unit in found]
    written = tuple(word for part in parts for word in part if word != "/")
    return _Wording(parts, bare, units, written, _stems(sum(bare, ()), units), _stems(*taken[0]))


def _compare(heading: Heading, name: str, names: list[_Name], kind: str) -> Match | None:
    parts, bare, units, written, have, first = _wording(heading, kind)
    within = [(place, each) for place, each in enumerate(names) if each.stems <= have]
    if not within or (kind == "time" and written in wordings("headings", "calendar")):
        return None
    place, best = min(
        within, key=lambda pair: (pair[1].written != written, pair[1].weak, -len(pair[1].stems))
    )
    literal = best.written == written
    if not literal and written in wordings("headings", "numbering"):
        return None
    understood = _fillers(kind).union(*(each.stems for _, each in within))
    unknown = [_stems(rest, []) - understood for rest in bare]
    unit = _joined(units)
    tier = Tier.WEAK if best.weak or (units and len("".join(written)) < 2) else Tier.USUAL
    strange = kind in KNOWN and holds(written, "units", "other", "foreign")
    if any(unknown):
        # What follows "MTBF" or "per" can only be a unit.
        trailing = kind in KNOWN and (
            (len(written) == 2 and holds(written[:1], "headings", "in_hours"))
            or any(word in ("per", "/", "in") for word in bare[0][-2:-1])
        )
        named = first >= best.stems
        apart = named and not best.weak and (not unknown[0] or (trailing and len(unknown[0]) == 1))
        if not apart and (best.weak or len("".join(best.written)) < 3):
            return None
        if kind != "money" and any((each := parse(p, "money")) and each.base for p in parts):
            return None
        tier = Tier.REMARKED if apart else Tier.PARTIAL
        strange |= apart and kind in KNOWN and not (unit and unit.base)
    distance = 0 if literal else 1 + len(have - best.stems)
    return Match(name, tier, place, unit, distance, strange)


def _group_unit(group: Heading, kind: str) -> Unit | None:
    """Return the unit that a heading over several columns gives them: "Time, days"."""
    tails = (part[part.index("in") if "in" in part else 0 :] for part in _parts(group))
    return _joined([unit for tail in tails if (unit := parse(tail, kind)) and unit.base])


@lru_cache(maxsize=5000)
def _keys(heading: Heading) -> tuple[str, str]:
    return key(shown(heading)), key(heading[0])


@lru_cache(maxsize=50_000)
def _match(
    heading: Heading, name: str, called: tuple[str, ...], kind: str, status: bool
) -> Match | None:
    found = []
    for start in range(len(heading)):  # the upper rows may only name a group of columns
        own = heading[start:]
        for names in [_names(name, called, kind), *[_names("", ("running",), kind)] * status]:
            if match := _compare(own, name, names, kind):
                unit = match.unit or _group_unit(heading[:start], kind)
                inverted = names is not _names(name, called, kind)
                found.append(
                    match._replace(
                        unit=unit, preference=match.preference + 1000 * start, inverted=inverted
                    )
                )
    best = min(found, key=lambda m: (m.tier, m.preference // 1000, m.distance), default=None)
    whole, top = _keys(heading)
    if name == whole or (name == top and all(parse(part, kind) for part in _parts(heading[1:]))):
        return Match(name, Tier.EXACT, unit=best.unit if best else None)
    return best


def _series(heading: Heading, stem_name: str, column: Column) -> Match | None:
    """Match "λ(2), 1/year" to rate_2, and a heading with no number to rate_1."""
    text = re.sub("[₀-₉]", lambda m: unicodedata.normalize("NFKC", m[0]), "\n".join(heading))
    state = _STATE.search(text.replace("\n", " "))
    number = int(state[0]) if state else 1
    if state:
        text = f"{text[: state.start()]} {text[state.end() :]}"
    rest = tuple(text.split("\n"))
    found = _match(rest, stem_name, column.called, target(column.unit).kind, False)
    if not found or not number:
        return None
    name = f"{stem_name}_{number}"
    tier = (
        Tier.EXACT
        if key(heading[0]) == name and found.tier < Tier.WEAK
        else max(found.tier, Tier.USUAL)
    )
    return found._replace(column=name, tier=tier)


def meanings(heading: Heading, schema: Schema) -> list[Match]:
    """Return each column of a table that a heading may name."""
    if not heading or max(map(len, heading)) > _LONGEST:
        return []
    found = []
    for name, column in (schema.columns | schema.aids).items():
        if schema.series and name == f"{schema.series}_1":
            found.append(_series(heading, schema.series, column))
        else:
            status = column.kind is bool and name == "failed"
            kind = target(column.unit).kind
            found.append(_match(heading, name, column.called or (name,), kind, status))
    return [match for match in found if match]


def is_unit(text: str) -> bool:
    """Return whether text is nothing but a unit, of whatever kind."""
    return any(parse(words(text), kind) for kind in (*_QUANTITIES, "share"))


def is_listed(heading: Heading, *path: str) -> bool:
    """Return whether a heading's last row is an entry of a list, endings apart."""
    return _stems(words(heading[-1]), []) in _listed(*path)


@cache
def _listed(*path: str) -> set[frozenset[str]]:
    return {_stems(phrase, []) for phrase in wordings(*path)}
