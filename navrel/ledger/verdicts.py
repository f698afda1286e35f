"""The verdict on one printed value. No tolerance is chosen: the printed digits are the test."""

import math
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
_DIRECTIONS = {"up": ROUND_CEILING, "truncated": ROUND_DOWN}  # other rules go to the nearest
_EXACT = Context(prec=400)  # digits enough for the largest float
_TRUTHS = ("true", "false")
_FLOAT_NOISE = 1e-9  # as a share of the slack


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

    @property
    def rules(self) -> list[str]:
        """The steps of a rule such as `intermediates+up`."""
        return self.rule.split("+")


class Computed(NamedTuple):
    """What a study enters for a printed value. `slack` is the most that rounding can move it."""

    value: float | str  # a number, a truth value, or a word such as a unit
    from_rounded: float | None = None
    slack: float | None = None
    evidence: str = ""


class Verdict(NamedTuple):
    """One of `VERDICTS`, and why."""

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


def _rounded(value: float, place: Decimal, rule: str) -> Decimal:
    """Return the value rounded by a rule to a decimal place, such as 0.01."""
    # Twelve digits shed binary noise, which would otherwise decide a tie such as 0.125.
    exact = Decimal(f"{value:.12g}")
    if rule == "twice":
        exact = exact.quantize(place / 10, ROUND_HALF_UP, _EXACT)
    elif rule == "half":
        exact = (2 * exact).to_integral_value(ROUND_HALF_UP) / 2
    return exact.quantize(place, _DIRECTIONS.get(rule, ROUND_HALF_UP), _EXACT)


def _rounds_to(value: float | str, printed: str, rule: str = "") -> bool:
    if isinstance(value, str):
        return value == printed
    if printed in _TRUTHS:
        return value == (printed == "true")
    if not math.isfinite(value):
        return False
    target = Decimal(printed)
    last_place = Decimal(1).scaleb(int(target.as_tuple().exponent))
    return _rounded(value, last_place, rule) == target


def _holds(row: Printed, value: float | str) -> bool:
    """Return whether the value bears out the printed number or bound, with no rounding rule."""
    if isinstance(value, str):
        return value == row.printed
    if row.rule == "above":
        return value > float(row.printed)
    if row.rule == "below":
        return value < float(row.printed)
    return _rounds_to(value, row.printed)


def _judge_erratum(row: Printed, value: float | str) -> Verdict:
    # Both sides are pinned, so a change to the printed or the computed value fails.
    wrong, _, corrected = row.erratum.partition(" -> ")
    if wrong != row.printed or _holds(row, value) or not _rounds_to(value, corrected):
        return Verdict("mismatch", f"the recorded erratum ({row.erratum}) no longer holds.")
    if corrected in _TRUTHS or corrected in row.note:
        return Verdict("erratum", row.note)
    return Verdict("erratum", f"{row.note} We get {corrected}.".strip())


def _judge_rounding(row: Printed, computed: Computed) -> Verdict:
    value = computed.value
    detail = ""
    if row.rules[0] == "intermediates":
        if computed.from_rounded is None or computed.slack is None:
            return Verdict("mismatch", "the rule needs the paper's rounded steps, and their slack.")
        difference = abs(float(computed.value) - computed.from_rounded)
        is_explained = difference <= computed.slack * (1 + _FLOAT_NOISE)  # never, if it is NaN
        if not is_explained:
            return Verdict("mismatch", "the rounding of the inputs cannot explain the difference.")
        value = computed.from_rounded
        detail = f" ({value:.6g})"
    are_known = all(rule in _RULES for rule in row.rules)
    if are_known and _rounds_to(value, row.printed, row.rules[-1]):
        named = ", then ".join(_RULES[rule] for rule in row.rules)
        return Verdict("rounding", f"{named.capitalize()}{detail}. {row.note}".strip())
    return Verdict("mismatch", "the computed value does not round to the printed one.")


def _judge_computed(row: Printed, computed: Computed) -> Verdict:
    if row.erratum:
        return _judge_erratum(row, computed.value)
    if not _holds(row, computed.value):
        return _judge_rounding(row, computed)
    if any(rule in _RULES for rule in row.rules):  # its note is about a rule that was not needed
        return Verdict("reproduced", "")
    return Verdict("reproduced", row.note)


def judge(row: Printed, computed: Computed | None) -> Verdict:
    """Return the verdict on a printed value, and its note."""
    if computed is None:
        if row.rule == "no-data":
            return Verdict("no-data", row.note)
        return Verdict("mismatch", "never computed.")
    try:
        return _judge_computed(row, computed)
    except (ArithmeticError, ValueError):
        return Verdict("mismatch", "the printed value is not a number.")
