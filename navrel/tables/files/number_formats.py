"""What a cell's format shows beside its number: a unit, a currency or a scale."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from navrel.tables.lexicon.units import parse
from navrel.tables.lexicon.vocabulary import words

_PIECE = re.compile(
    r"""
      "(?P<quoted> [^"]* )"
    | \\ (?P<escaped> . )
    | (?P<padding> [_*] . )
    | \[\$ (?P<currency> [^\]-]* ) [^\]]* \]         # with a locale, as in [$€-407]
    | \[ (?P<condition> [<>=]+ -?\d+ (?:\.\d+)? ) \]
    | \[ [^\]]* \]                                   # a colour
    | (?P<digits> (?i:general) | [\#0?] [\#0?,.]* (?: [eE][+-][\#0]+ )? )
    | (?P<sign> . )
    """,
    re.VERBOSE | re.DOTALL,
)
_COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_SCALE_OF_COMMA = 1000  # each comma after the digits divides the number that is shown
_THREE_DECIMALS = re.compile(r"[0-9]+\.[0-9]{3}")
_FORMATS_REMEMBERED = 1000


class Shown(NamedTuple):
    """The `text` beside a number, which is itself shown divided by `scale`.

    `sign` is a currency that the format marks as one, whether or not it is known here.
    """

    text: str = ""
    scale: float = 1
    sign: str = ""


class _Section(NamedTuple):
    """One of a format's ways to show a number, and its condition, such as "<24"."""

    condition: str
    shown: Shown

    def serves(self, value: float) -> bool:
        if not self.condition:
            return True
        limit = self.condition.lstrip("<>=")
        compare = _COMPARISONS.get(self.condition.removesuffix(limit))
        return compare is not None and compare(value, float(limit))


def _section(pieces: list[re.Match[str]]) -> _Section:
    text = ""
    scale = 1
    sign = ""
    condition = ""
    for piece in pieces:
        if digits := piece["digits"]:
            scale = _SCALE_OF_COMMA ** (len(digits) - len(digits.rstrip(",")))
            text += " "
        elif piece["condition"]:
            condition = piece["condition"]
        elif piece["currency"]:
            sign = piece["currency"]
            text += f" {sign} "
        elif piece["padding"]:
            text += " "
        else:
            text += piece["quoted"] or piece["escaped"] or piece["sign"] or ""
    return _Section(condition, Shown(" ".join(text.split()), scale, sign))


@lru_cache(maxsize=_FORMATS_REMEMBERED)
def _sections(code: str) -> list[_Section]:
    groups: list[list[re.Match[str]]] = [[]]
    for piece in _PIECE.finditer(code):
        if piece["sign"] == ";":
            groups.append([])
        else:
            groups[-1].append(piece)
    return [_section(pieces) for pieces in groups]


def shown_by(code: str, value: float) -> Shown:
    """Return what a number format of Excel shows with a value.

    >>> shown_by('[$-409]#,##0.0," kh"_)', 6000)
    Shown(text='kh', scale=1000, sign='')
    """
    for section in _sections(code):
        if section.serves(value):
            return section.shown
    return Shown()


def currency_in(shown: Shown) -> str:
    """Return the currency that is shown, or ""."""
    unit = parse(words(shown.text), "money")
    if unit and unit.base:
        return unit.base
    return shown.sign


def names_unit(shown: Shown) -> bool:
    """Return whether the text changes what the stored number means, as "days" does."""
    for kind in ("time", "rate", "mass"):
        unit = parse(words(shown.text), kind)
        if unit and unit.base:
            return True
    if words(shown.text) == ("m",):  # metres, minutes or months, as likely as millions
        return False
    # A multiple, such as "k" or "k€", may only make up for the scale.
    multiple = parse(words(shown.text), "money")
    return multiple is not None and multiple.times not in (1, shown.scale)


def with_unit(value: float, shown: Shown) -> str:
    """Write a number as it is shown, so that its point cannot be taken for a mark of thousands."""
    text = repr(value / shown.scale).removesuffix(".0")
    if _THREE_DECIMALS.fullmatch(text):
        text += "0"
    return f"{text} {shown.text}"
