"""Numbers, truth values and names as people type them."""

import difflib
import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from navrel.tables.words import texts

EITHER_MARK = "?"  # the mark of 1,250, which may be a decimal mark or one of thousands

PLAIN_NUMBER = re.compile(r"\d{1,15}(\.(\d{1,2}|\d{4,15}))?")  # as it stands, in any country

_LONGEST_QUOTE = 60
_LONGEST_EXPONENT = 9  # characters; a longer one is far beyond the range of a float
_LARGEST_SHOWN_IN_FULL = 1e15  # a spreadsheet keeps fifteen digits
_DASHES_AND_SPACE = "-–—−_` []()"

_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\u200b\u2060\ufeff\ufffe\uffff]")
_SPACE_OF_THOUSANDS = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")  # 12 000 or 12'000
_NUMBER = re.compile(
    r"""
    (?P<sign> [+-]? )
    (?P<digits> [\d.,]* \d [.,]? )
    (?: [eE] (?P<exponent> [+-]? \d+ ) )?
    [ ]? (?P<percent> %? )
    """,
    re.VERBOSE | re.ASCII,
)
_IN_THOUSANDS = {
    ".": re.compile(r"[1-9]\d{0,2}(\.\d{3})+"),
    ",": re.compile(r"[1-9]\d{0,2}(,\d{3})+"),
}
_LEADING_NUMBER = re.compile(r"\d+([., ]\d+)*")
_OTHER_MARK = {".": ",", ",": "."}


class Unreadable(ValueError):
    """A value is wrong; whoever catches this knows the place, and adds it."""


class Spoilt(NamedTuple):
    """A workbook's cell that holds no value to read, such as #REF!."""

    cause: str


def tidy(text: str) -> str:
    """Drop invisible characters, and turn every run of white space into one space."""
    visible = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).translate(_FULL_WIDTH)
    return " ".join(visible.split())


def as_text(cell: object) -> str:
    """Return a cell as a spreadsheet shows it: 101, not 101.0."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < _LARGEST_SHOWN_IN_FULL:
        return str(int(cell))
    return str(cell)


def quoted(value: object) -> str:
    """Show a user's value in a message, cut short if it is long."""
    text = as_text(value)
    if len(text) > _LONGEST_QUOTE:
        text = text[: _LONGEST_QUOTE - len("...")] + "..."
    return repr(text)


def key(name: object) -> str:
    """Return the form in which headings are compared: `MTBF Hours` is `mtbf_hours`."""
    return re.sub(r"[ _-]+", "_", tidy(str(name)).casefold())


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """Return the known name that `name` most resembles, if any does."""
    matches = difflib.get_close_matches(key(name), list(known), n=1, cutoff=cutoff)
    return matches[0] if matches else None


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Word the refusal of an unknown name, with a suggestion or else the choices."""
    known = list(known)
    if guess := nearest(name, known):
        return f"unknown {what} {quoted(name)}; did you mean {guess}?"
    choices = ", ".join(known) or "none"
    return f"unknown {what} {quoted(name)}; choose from: {choices}"


def _number_parts(text: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(_SPACE_OF_THOUSANDS.sub("", text.replace("−", "-")))


def is_number(value: object) -> bool:
    """Return whether a value has the look of a number."""
    return _number_parts(str(value)) is not None


def _proven_mark(parts: re.Match[str]) -> str | None:
    marks = re.findall("[.,]", parts["digits"])
    if not marks:
        return None
    last = marks[-1]
    if marks.count(last) > 1:  # only a mark of thousands can be repeated
        return _OTHER_MARK[last]
    if not parts["exponent"] and _IN_THOUSANDS[last].fullmatch(parts["digits"]):
        return EITHER_MARK
    return last


def decimal_mark(text: str) -> str | None:
    """Return the decimal mark that a number proves; "?" for one like 1,250 that could be either."""
    parts = _number_parts(text)
    return _proven_mark(parts) if parts else None


def not_a_number(value: object) -> Unreadable:
    """Return the refusal of a value that should have been a number."""
    return Unreadable(f"{quoted(value)} is not a finite number")


def _mark_to_use(text: str, parts: re.Match[str], assumed: str | None) -> str:
    proven = _proven_mark(parts)
    if proven != EITHER_MARK:
        return proven or "."
    if assumed:
        return assumed
    digits = parts["digits"]
    whole = re.sub("[.,]", "", digits)
    raise Unreadable(
        f"{quoted(text)} is ambiguous: write {whole} for thousands, or {digits}0 for a fraction"
    )


def to_number(text: str, mark: str | None = None, percent: bool = True) -> float:
    """Read a finite number. `mark` is the decimal mark to assume where the text leaves it open.

    >>> to_number("1 250,5"), to_number("85%"), to_number("1,250", mark=".")
    (1250.5, 0.85, 1250.0)
    """
    parts = _number_parts(text)
    if not parts:
        raise not_a_number(text)
    if parts["percent"] and not percent:
        raise Unreadable(f"{quoted(text)} is a percentage, which makes no sense here")
    point = _mark_to_use(text, parts, mark)
    thousands = _OTHER_MARK[point]
    integer, _, fraction = parts["digits"].partition(point)
    badly_grouped = thousands in integer and not _IN_THOUSANDS[thousands].fullmatch(integer)
    if badly_grouped or thousands in fraction:
        raise not_a_number(text)
    power = int(parts["exponent"][:_LONGEST_EXPONENT]) if parts["exponent"] else 0
    if parts["percent"]:
        power -= 2  # unlike a division, this keeps 85% exactly equal to 0.85
    value = float(f"{parts['sign']}0{integer.replace(thousands, '')}.{fraction}e{power}")
    if not math.isfinite(value):
        raise not_a_number(text)
    return value + 0.0  # which turns −0 into 0


def value_of(cell: object, mark: str = ".") -> float | None:
    """Return the number with which a cell begins, roughly: for judging a column, not reading it."""
    if isinstance(cell, int | float):
        return cell
    if isinstance(cell, str) and PLAIN_NUMBER.fullmatch(cell):
        return float(cell)
    leading = _LEADING_NUMBER.match(str(cell).replace("\xa0", " "))
    try:
        return to_number(leading[0], mark) if leading else None
    except Unreadable:
        return None


@cache
def _spellings(name: str) -> frozenset[str]:
    """Return a list of what cells may hold, from words.toml."""
    return frozenset(texts("cells", name))


def to_truth(value: object) -> bool:
    """Read yes/no, true/false or 1/0."""
    word = str(value).strip().casefold().replace(",", ".")
    if word in _spellings("yes"):
        return True
    if word in _spellings("no"):
        return False
    raise Unreadable(f"{quoted(value)} is not yes/no, true/false or 1/0")


def is_blank(cell: object) -> bool:
    """Return whether a cell is empty, or says so with dashes or a word like n/a."""
    if not isinstance(cell, str):
        return cell is None
    return not cell.strip(_DASHES_AND_SPACE) or cell.casefold() in _spellings("empty")


def _limit_text(limit: float) -> str:
    """Write 1e12 and 1e-5, not 1e+12 and 1e-05."""
    return f"{limit:.10g}".replace("e+", "e").replace("e-0", "e-")


@dataclass(frozen=True)
class Limits:
    """The range of a number; `above` and `below` leave out the end itself."""

    low: float = -math.inf
    high: float = math.inf
    above: bool = False
    below: bool = False

    def __str__(self) -> str:
        low = _limit_text(self.low)
        high = _limit_text(self.high)
        has_low = self.low > -math.inf
        has_high = self.high < math.inf
        if has_low and has_high and not self.above and not self.below:
            return f"from {low} to {high}"
        ends = []
        if has_low:
            ends.append(f"above {low}" if self.above else f"at least {low}")
        if has_high:
            ends.append(f"below {high}" if self.below else f"at most {high}")
        return " and ".join(ends)

    def check(self, value: float, whole: bool = False) -> float:
        """Return the value, as an int if `whole`, or raise Unreadable."""
        if not math.isfinite(value):
            raise Unreadable(f"{value} is not a finite number")
        if whole and value % 1:
            raise Unreadable(f"{value:.12g} is not a whole number")
        too_low = value <= self.low if self.above else value < self.low
        too_high = value >= self.high if self.below else value > self.high
        if too_low or too_high:
            raise Unreadable(f"must be {self}, not {value:.12g}")
        return int(value) if whole else float(value)
