"""The verdict on one printed value. No tolerance is chosen: the printed digits are the test."""

import math
import re
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_HALF_UP, Context, Decimal
from typing import Any

VERDICTS = ("reproduced", "rounding", "erratum", "no-data", "mismatch")
COLUMNS = ("paper", "item", "quantity", "printed", "computed", "verdict", "note")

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


def _rounds_to(value: float, printed: str, rule: str = "") -> bool:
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


def _holds(row: Printed, value: float) -> bool:
    if row.rule in ("above", "below"):
        return value > float(row.printed) if row.rule == "above" else value < float(row.printed)
    return _rounds_to(value, row.printed)


def judge(row: Printed, value: float | None, from_rounded: float | None = None) -> tuple[str, str]:
    """Return the verdict and its note. `from_rounded` is the value from rounded intermediates."""
    if value is None:
        return ("no-data", row.note) if row.rule == "no-data" else ("mismatch", "never computed.")
    try:
        if row.erratum:
            # Both sides are pinned, so a change to the printed or the computed value fails.
            was, _, corrected = row.erratum.partition(" -> ")
            if was == row.printed and not _holds(row, value) and _rounds_to(value, corrected):
                return "erratum", row.note + f" Corrected: {corrected}." * (corrected != "false")
            return "mismatch", f"the recorded erratum ({row.erratum}) no longer holds."
        if _holds(row, value):
            return "reproduced", "" if set(row.rule.split("+")) & set(_RULES) else row.note
        rules = row.rule.split("+")
        start = from_rounded if rules[0] == "intermediates" else value
        if (
            start is not None
            and set(rules) <= set(_RULES)
            and _rounds_to(start, row.printed, rules[-1])
        ):
            detail = f" ({start:.6g})" if rules[0] == "intermediates" else ""
            named = ", then ".join(_RULES[rule] for rule in rules)
            return "rounding", f"{named.capitalize()}{detail}. {row.note}".strip()
    except (ArithmeticError, ValueError):
        return "mismatch", "the printed value is not a number."
    return "mismatch", "the computed value does not round to the printed one."


def differences(ledger: list[tuple[Any, ...]]) -> list[tuple[Any, ...]]:
    """Return the rows that are not simply reproduced, gravest first and without the paper.

    Of an item's cells that one rule rounds, only the first is given, with a count.
    """
    shown = []
    for verdict in ("mismatch", "erratum", "no-data", "rounding"):
        groups: dict[Any, list[tuple[Any, ...]]] = {}
        for row in ledger:
            if row[5] == verdict:
                alike = (row[1], re.split("[.(]", row[6])[0]) if verdict == "rounding" else row[1:3]
                groups.setdefault(alike, []).append(row)
        for (_, item, quantity, printed, computed, _, note), *rest in groups.values():
            value = str(computed).lower() if isinstance(computed, bool) else computed
            note += f" Likewise {len(rest)} more in {item}." * bool(rest)
            shown.append((item, quantity, printed, value, verdict, note))
    return shown
