"""Rows of a ledger as a reader compares them: the printed value beside the computed one."""

import re
from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from markupsafe import Markup, escape

from navrel.ledger.guides import Layout
from navrel.ledger.verdicts import VERDICTS
from navrel.wording import power_of_ten

LedgerRow = dict[str, str]  # as read from ledger.csv

MARKS = {"reproduced": "✓", "rounding": "≈", "erratum": "✗", "no-data": "?", "mismatch": "!"}
_QUANTITY = re.compile(r"\{([^}]+)\}")
_UNBROKEN = re.compile(r" (?=%)|(?<=[+±)]) ")  # spaces at which a cell should not wrap
_MORE_DIGITS = 2  # than the paper prints, so that its rounding can be followed
_DIGITS_IF_UNPRINTED = 5
_TRUTHS = {"true": "holds", "false": "does not hold"}
# A stored ledger knows its rows by these names, so they are turned into words only here.
_WORDS = {
    "lambda": "λ",
    "mu": "μ",
    "sigma": "σ",
    "alpha": "α",
    "beta": "β",
    "tau": "τ",
    "delta": "δ",
    "Delta": "Δ",
    "^2": "²",
    "ratio of service": "ratio of the coefficients of μ",
    "ratio of service2": "ratio of the coefficients of μ²",
    "ratio of recovery": "ratio of the coefficients of γ",
    "ratio of recovery2": "ratio of the coefficients of γ²",
    "from_mean": "from the mean",
    "bridge_team": "bridge team",
}
_NAME = re.compile(rf"(?:{'|'.join(map(re.escape, _WORDS))})(?![A-Za-z\d])")
_SUBSCRIPT = re.compile(r"(?<=\w)_(\w+)")


class Pair(NamedTuple):
    """A cell as printed and as computed. One that the paper only states has no verdict."""

    printed: str
    computed: str = ""
    verdict: str = ""
    rows: tuple[LedgerRow, ...] = ()


class Grid(NamedTuple):
    """A table in the paper's layout. `paired` tells for each column whether it has two sides."""

    headings: list[str]
    paired: list[bool]
    rows: list[list[Pair]]

    def has(self, verdict: str) -> bool:
        return any(cell.verdict == verdict for row in self.rows for cell in row)


def with_symbols(text: str) -> Markup:
    """Return a ledger's text with words, Greek letters and subscripts in place of names."""
    in_words = _NAME.sub(lambda name: _WORDS[name[0]], text)
    return Markup(_SUBSCRIPT.sub(r"<sub>\1</sub>", str(escape(in_words))))


def _is_number(text: str) -> bool:
    try:
        return Decimal(text).is_finite()
    except InvalidOperation:
        return False


def _typeset(number: str) -> str:
    """Return -2.7e-5 as −2.7 × 10⁻⁵."""
    digits, _, power = number.lower().partition("e")
    digits = digits.replace("-", "−")
    if not power:
        return digits
    return f"{digits}\u00a0×\u00a0{power_of_ten(int(power))}"


def _like(printed: str, computed: str) -> str:
    """Return the computed number with the printed one's power of ten, and a few digits more."""
    digits, mark, power = printed.lower().partition("e")
    value = Decimal(computed).scaleb(-int(power or 0))
    places = len(digits.partition(".")[2])
    if places or value != value.to_integral_value():  # a count stays a whole number
        places += _MORE_DIGITS
    return f"{value:.{places}f}{mark}{power}"


def pair(row: LedgerRow) -> Pair:
    """Return one row of the ledger."""
    printed = row["printed"]
    computed = row["computed"]
    if printed in _TRUTHS:
        return Pair("claimed", _TRUTHS.get(computed, computed), row["verdict"], (row,))
    if _is_number(printed) and _is_number(computed):
        computed = _typeset(_like(printed, computed))
    elif _is_number(computed):
        computed = _typeset(f"{float(computed):.{_DIGITS_IF_UNPRINTED}g}")
    if _is_number(printed):
        printed = _typeset(printed)
    return Pair(printed or "–", computed or "–", row["verdict"], (row,))


def _cell(text: str, pairs: Mapping[str, Pair]) -> Pair:
    """Fill a cell in twice. Where it holds several values, it has the worst of their verdicts."""
    text = _UNBROKEN.sub("\u00a0", text)
    quantities = _QUANTITY.findall(text)
    if not quantities:
        return Pair(text)
    if not all(quantity in pairs for quantity in quantities):  # a ledger of another edition
        return Pair("not checked")
    return Pair(
        _QUANTITY.sub(lambda match: pairs[match[1]].printed, text),
        _QUANTITY.sub(lambda match: pairs[match[1]].computed, text),
        max((pairs[quantity].verdict for quantity in quantities), key=VERDICTS.index),
        tuple(row for quantity in quantities for row in pairs[quantity].rows),
    )


def arrange(layout: Layout | None, rows: list[LedgerRow]) -> tuple[Grid | None, list[Pair]]:
    """Return the rows in the paper's layout, and those that have no place in it."""
    if layout is None or not rows:
        return None, [pair(row) for row in rows]
    pairs = {row["quantity"]: pair(row) for row in rows}
    cells = [[_cell(text, pairs) for text in line] for line in layout.rows]
    paired = [any(cell.verdict for cell in column) for column in zip(*cells)]
    placed = [row for line in cells for cell in line for row in cell.rows]
    return Grid(layout.headings, paired, cells), [pair(row) for row in rows if row not in placed]
