"""The verdict on one printed value. No tolerance is chosen: the printed digits are the test."""

import math
import re
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_HALF_UP, Context, Decimal
from typing import NamedTuple

VERDICTS = ("reproduced", "rounding", "erratum", "no-data", "mismatch")

_RULES = {
    "up": "rounded up",
    "truncated": "truncated",
    "twice": "rounded twice",
    "half": "rounded to the nearest half",
    "intermediates": "made from rounded intermediates",
}
_EXACT = Context(prec=400)


@dataclass(frozen=True)
class Printed:
    """A row of data/published/<paper>.csv; docs/verdicts.md describes the columns."""

    paper: str
    study: str
    item: str
    quantity: str
    printed: str
    rule: str
    erratum: str
    note: str
    finding: str = ""


class Computed(NamedTuple):
    """What a study enters for a printed value. `slack` is the most that rounding can move it."""

    value: float | str  # a number, a truth value, or a word such as a unit
    from_rounded: float | None = None
    slack: float | None = None
    evidence: str = ""


class Verdict(NamedTuple):
    word: str
    note: str


class Row(NamedTuple):
    """A row of ledger.csv."""

    paper: str
    item: str
    quantity: str
    printed: str
    computed: float | str | None
    verdict: str
    note: str
    finding: str = ""
    kind: str = ""


COLUMNS = Row._fields


def _rounds_to(value: float | str, printed: str, rule: str = "") -> bool:
    if isinstance(value, str):
        return value == printed
    if printed in ("true", "false"):
        return value == (printed == "true")
    if not math.isfinite(value):
        return False
    # Twelve digits shed binary noise, which would otherwise decide a tie such as 0.125.
    exact, target = Decimal(f"{value:.12g}"), Decimal(printed)
    place = Decimal(1).scaleb(int(target.as_tuple().exponent))
    if rule == "twice":
        exact = exact.quantize(place / 10, ROUND_HALF_UP, _EXACT)
    elif rule == "half":
        exact = (2 * exact).to_integral_value(ROUND_HALF_UP) / 2
    mode = {"up": ROUND_CEILING, "truncated": ROUND_DOWN}.get(rule, ROUND_HALF_UP)
    return exact.quantize(place, mode, _EXACT) == target


def _holds(row: Printed, value: float | str) -> bool:
    if row.rule in ("above", "below") and not isinstance(value, str):
        return value > float(row.printed) if row.rule == "above" else value < float(row.printed)
    return _rounds_to(value, row.printed)


def _erratum(row: Printed, value: float | str) -> Verdict:
    # Both sides are pinned, so a change to the printed or the computed value fails.
    was, _, corrected = row.erratum.partition(" -> ")
    if was != row.printed or _holds(row, value) or not _rounds_to(value, corrected):
        return Verdict("mismatch", f"the recorded erratum ({row.erratum}) no longer holds.")
    told = corrected in ("true", "false") or corrected in row.note
    return Verdict("erratum", row.note if told else f"{row.note} We get {corrected}.".strip())


def _rounding(row: Printed, computed: Computed) -> Verdict:
    rules, start, detail = row.rule.split("+"), computed.value, ""
    if rules[0] == "intermediates":
        if computed.from_rounded is None or computed.slack is None:
            return Verdict("mismatch", "the rule needs the paper's rounded steps, and their slack.")
        start, detail = computed.from_rounded, f" ({computed.from_rounded:.6g})"
        if not abs(float(computed.value) - start) <= computed.slack * (1 + 1e-9):
            return Verdict("mismatch", "the rounding of the inputs cannot explain the difference.")
    if set(rules) <= set(_RULES) and _rounds_to(start, row.printed, rules[-1]):
        named = ", then ".join(_RULES[rule] for rule in rules)
        return Verdict("rounding", f"{named.capitalize()}{detail}. {row.note}".strip())
    return Verdict("mismatch", "the computed value does not round to the printed one.")


def judge(row: Printed, computed: Computed | None) -> Verdict:
    """Return the verdict on a printed value, and its note."""
    if computed is None:
        if row.rule == "no-data":
            return Verdict("no-data", row.note)
        return Verdict("mismatch", "never computed.")
    try:
        if row.erratum:
            return _erratum(row, computed.value)
        if _holds(row, computed.value):
            return Verdict("reproduced", "" if set(row.rule.split("+")) & set(_RULES) else row.note)
        return _rounding(row, computed)
    except (ArithmeticError, ValueError):
        return Verdict("mismatch", "the printed value is not a number.")


def differences(ledger: list[Row]) -> list[Row]:
    """Return the rows that are neither reproduced nor part of a finding, gravest first.

    Of an item's cells that one rule rounds, only the first is given, with a count.
    """
    shown = []
    for verdict in ("mismatch", "no-data", "rounding"):
        groups: dict[tuple[str, str], list[Row]] = {}
        for row in ledger:
            if row.verdict == verdict:
                alike = re.split("[.(]", row.note)[0] if verdict == "rounding" else row.quantity
                groups.setdefault((row.item, alike), []).append(row)
        for first, *rest in groups.values():
            more = f" Likewise {len(rest)} more in {first.item}." if rest else ""
            shown.append(first._replace(note=first.note + more))
    return shown
