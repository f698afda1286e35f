"""An FMEA sheet, which may give both a score and a rate, and several rows to one failure mode."""

import math
from collections import Counter

from navrel.tables.cells.conversion import Values
from navrel.tables.headings.matching import Tier
from navrel.tables.kinds.kind import Kind
from navrel.tables.notes import Notes
from navrel.tables.plan import Plan


class FailureModes(Kind):
    def complete(self, values: Values, plan: Plan, notes: Notes) -> Values:
        if "likelihood" in values and "failure_rate" in values:
            values = _score_or_rate(values, plan, notes)
        for aid in ("cause", "effect"):
            if aid in values:
                values = _told_apart(values, aid, notes)
        return values


def _score_or_rate(values: Values, plan: Plan, notes: Notes) -> Values:
    """Where a row gives both, keep the one that has its exact name, or else the score."""
    score_is_exact = plan.fields["likelihood"].match.tier == Tier.EXACT
    rate_is_exact = plan.fields["failure_rate"].match.tier == Tier.EXACT
    if score_is_exact and rate_is_exact:
        return values  # the schema's rules refuse a row with both
    kept = "failure_rate" if rate_is_exact else "likelihood"
    other = "likelihood" if rate_is_exact else "failure_rate"
    remaining = list(values[other])
    has_both = False
    for index, value in enumerate(values[kept]):
        if not math.isnan(value) and not math.isnan(remaining[index]):
            remaining[index] = math.nan
            has_both = True
    if has_both:
        notes.warn(f"where a row gives both {kept} and {other}, {kept} is used.")
    return values | {other: remaining}


def _told_apart(values: Values, aid: str, notes: Notes) -> Values:
    """Add its cause, or its effect, to each failure mode that has several rows."""
    pairs = zip(values["equipment"], values["failure_mode"])
    names = [(equipment.casefold(), mode.casefold()) for equipment, mode in pairs]
    counts = Counter(names)
    if len(counts) == len(names):
        return values
    modes = []
    for name, mode, detail in zip(names, values["failure_mode"], values[aid]):
        modes.append(f"{mode} ({detail})" if counts[name] > 1 and detail else mode)
    notes.note(f"the rows of one failure mode are told apart by their {aid}.")
    return values | {"failure_mode": modes}
