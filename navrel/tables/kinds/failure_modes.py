"""An FMEA sheet, which may give both a score and a rate, and several rows to one failure mode."""

import math
from collections import Counter

from navrel.tables.cells.conversion import Values
from navrel.tables.columns.evidence import is_idle, sample, whole_numbers
from navrel.tables.columns.stated import source_of
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Tier
from navrel.tables.kinds.kind import Kind, without
from navrel.tables.kinds.own_rpn import check_own_rpn
from navrel.tables.kinds.rates import advise_unit_of_rates, are_rates_impossible
from navrel.tables.lexicon.values import quoted
from navrel.tables.notes import Notes
from navrel.tables.plan import Fields, Plan, places_read
from navrel.tables.rules import Rules

_SCORES = frozenset(range(1, 11))


class FailureModes(Kind):
    def useful_fields(self, grid: Grid, fields: Fields, notes: Notes) -> Fields:
        """A template may have a column for detection that nobody has used."""
        field = fields.get("detection")
        if field and len(grid.rows) > 1 and not sample(grid, field.place):
            return without(fields, {"detection"})
        return fields

    def waived_columns(self, fields: Fields, rules: Rules) -> set[str]:
        has_frequency = "likelihood" in fields or "failure_rate" in fields
        return {"detection"} if "severity" in fields and has_frequency else set()

    def cross_check(self, grid: Grid, plan: Plan, values: Values, notes: Notes) -> None:
        check_own_rpn(grid, plan, values, notes)
        if are_rates_impossible(values, plan):
            advise_unit_of_rates(plan, notes)
        if "detection" not in values:
            _report_no_detection(grid, plan, notes)

    def facts(self, grid: Grid, plan: Plan, values: Values) -> dict[str, str]:
        """A sheet without detection has it as its `unscored` column."""
        return {} if "detection" in values else {"unscored": "detection"}

    def complete(self, values: Values, plan: Plan, notes: Notes) -> Values:
        if "detection" not in values:
            values = values | {"detection": [1] * len(plan.data_rows)}  # leaves a product as it is
        if "likelihood" in values and "failure_rate" in values:
            values = _score_or_rate(values, plan, notes)
        for aid in ("cause", "effect"):
            if aid in values:
                values = _told_apart(values, aid, notes)
        return values


def _could_be_scores(grid: Grid, place: int) -> bool:
    scores = whole_numbers(grid, place)
    numbers_the_rows = scores == list(range(1, len(scores) + 1))
    return not numbers_the_rows and not is_idle(grid, place) and _SCORES.issuperset(scores)


def _report_no_detection(grid: Grid, plan: Plan, notes: Notes) -> None:
    text = "no detection is scored, so the modes are ranked by severity × likelihood."
    if plan.rules.denies("detection"):
        notes.note(text)
        return
    if_none = plan.rules.advice(columns={"detection": ""})
    for place in sorted(grid.cells.keys() - places_read(plan.fields)):
        if _could_be_scores(grid, place):
            source = source_of(grid, place)
            if_so = plan.rules.advice(columns={"detection": source})
            notes.warn(f"{text} If column {quoted(source)} scores it, {if_so}; if not, {if_none}.")
            return
    notes.warn(f"{text} If that is right, {if_none}.")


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
