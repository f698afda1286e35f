"""Numbers, truth values and names as people type them."""

import difflib
import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from navrel.tables.lexicon.vocabulary import phrases

_SPACES = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_NUMBER = re.compile(r"([+-]?)([\d.,]*\d[.,]?)([eE][+-]?\d+)? ?(%?)", re.ASCII)
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\u200b\u2060\ufeff\ufffe\uffff]")


class Unreadable(ValueError):
    """A value is wrong; whoever catches this knows the place, and adds it."""


def tidy(text: str) -> str:
    """Drop invisible characters, and turn every run of white space into one space."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def quoted(value: object) -> str:
    """Show a user's value in a message, cut short if it is long."""
    text = as_text(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def key(name: object) -> str:
    """Return the form in which headings are compared: `MTBF Hours` is `mtbf_hours`."""
    return re.sub(r"[ _-]+", "_", tidy(str(name)).casefold())


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """Return the known name that `name` most resembles, if any does."""
    return next(iter(difflib.get_close_matches(key(name), list(known), 1, cutoff)), None)


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Word the refusal of an unknown name, with a suggestion or else the choices."""
    known = list(known)
    guess = nearest(name, known)
    hint = f"did you mean {guess}?" if guess else f"choose from: {', '.join(known) or 'none'}"
    return f"unknown {what} {quoted(name)}; {hint}"


def _split(text: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(_SPACES.sub("", text.replace("−", "-")))


def is_number(value: object) -> bool:
    """Return whether a value has the look of a number."""
    return _split(str(value)) is not None


def decimal_mark(text: str) -> str | None:
    """Return the decimal mark that a number proves; "?" for one like 1,250 that could be either."""
    match = _split(text)
    marks = re.findall("[.,]", match[2]) if match else []
    if not match or not marks:
        return None
    last = marks[-1]
    if marks.count(last) > 1:
        return "," if last == "." else "."
    could_group = len(marks) == 1 and not match[3] and _GROUPED[last].fullmatch(match[2])
    return "?" if could_group else last


def to_number(text: str, mark: str | None = None, percent: bool = True) -> float:
    """Read a finite number. `mark` is the decimal mark to assume where the text leaves it open."""
    match = _split(text)
    if not match:
        raise Unreadable(f"{quoted(text)} is not a finite number")
    sign, digits, exponent, per_cent = match.groups()
    if per_cent and not percent:
        raise Unreadable(f"{quoted(text)} is a percentage, which makes no sense here")
    proven = decimal_mark(text) or "."
    if proven == "?" and mark is None:
        whole = re.sub("[.,]", "", digits)
        raise Unreadable(
            f"{quoted(text)} is ambiguous: write {whole} for thousands, or {digits}0 for a fraction"
        )
    point = mark if proven == "?" and mark else proven
    separator = "," if point == "." else "."
    integer, _, fraction = digits.partition(point)
    if separator in fraction or (
        separator in integer and not _GROUPED[separator].fullmatch(integer)
    ):
        raise Unreadable(f"{quoted(text)} is not a finite number")
    # Shifting the exponent keeps 85% exactly equal to 0.85.
    power = int(exponent[1:][:9] if exponent else 0) - 2 * bool(per_cent)
    value = float(f"{sign}{integer.replace(separator, '') or 0}.{fraction}e{power}")
    if not math.isfinite(value):
        raise Unreadable(f"{quoted(text)} is not a finite number")
    return value + 0.0


def to_truth(value: object) -> bool:
    """Read yes/no, true/false or 1/0."""
    word = str(value).strip().casefold().replace(",", ".")
    if word not in spellings("yes") | spellings("no"):
        raise Unreadable(f"{quoted(value)} is not yes/no, true/false or 1/0")
    return word in spellings("yes")


@cache
def spellings(name: str) -> frozenset[str]:
    """Return a list of what cells may hold, from words.toml."""
    return frozenset(phrases("cells", name))


def is_blank(cell: object) -> bool:
    """Return whether a cell is empty, or says so with dashes or a word like n/a."""
    if not isinstance(cell, str):
        return cell is None
    return not cell.strip("-–—−_` ") or cell.casefold() in spellings("empty")


def as_text(cell: object) -> str:
    """Return a cell as a spreadsheet shows it: 101, not 101.0."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    return str(cell)


@dataclass(frozen=True)
class Limits:
    """The range of a number; `above` and `below` leave out the end itself."""

    low: float = -math.inf
    high: float = math.inf
    above: bool = False
    below: bool = False

    def __str__(self) -> str:
        low, high = (
            f"{end:.10g}".replace("e+", "e").replace("e-0", "e-") for end in (self.low, self.high)
        )
        parts = [f"{'above' if self.above else 'at least'} {low}"] * (self.low > -math.inf)
        parts += [f"{'below' if self.below else 'at most'} {high}"] * (self.high < math.inf)
        closed = len(parts) == 2 and not self.above and not self.below
        return f"from {low} to {high}" if closed else " and ".join(parts)

    def check(self, value: float, whole: bool = False) -> float:
        """Return the value, as an int if `whole`, or raise Unreadable."""
        if not math.isfinite(value):
            raise Unreadable(f"{value} is not a finite number")
        if whole and value % 1:
            raise Unreadable(f"{value:.12g} is not a whole number")
        at_open_end = (self.above and value == self.low) or (self.below and value == self.high)
        if at_open_end or not self.low <= value <= self.high:
            raise Unreadable(f"must be {self}, not {value:.12g}")
        return int(value) if whole else float(value)
