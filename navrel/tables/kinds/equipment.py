"""A list of equipment, whose MTBF may be given as a failure rate."""

import math
from statistics import median

from navrel.tables.cells.conversion import Values
from navrel.tables.cells.currencies import currency_of
from navrel.tables.cells.footnotes import unit_in_remark
from navrel.tables.columns.stated import source_of
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Tier
from navrel.tables.headings.parts import is_listed
from navrel.tables.kinds.kind import Kind, without
from navrel.tables.kinds.rates import advise_unit_of_rates, are_rates_impossible, withdraw_per_hour
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.values import is_number, quoted
from navrel.tables.lexicon.vocabulary import holds, words
from navrel.tables.notes import Notes
from navrel.tables.plan import Field, Fields, Plan, places_read
from navrel.tables.rules import Rules

# A repair that is longer than either of these looks like the time between planned replacements.
_LONGEST_REPAIR_HOURS = 1000
_LONGEST_REPAIR_IN_MTBFS = 0.2
_USUAL_COUNTS = range(1, 21)
_FEWEST_DAYS_OF_MTBF = 150  # a smaller number is likelier to be thousands of hours


class Equipment(Kind):
    def useful_fields(self, grid: Grid, fields: Fields, notes: Notes) -> Fields:
        if "mtbf_hours" in fields:
            return without(fields, {"failure_rate"})
        return fields

    def derived_columns(self, fields: Fields) -> set[str]:
        return {"mtbf_hours"} if "failure_rate" in fields else set()

    def waived_columns(self, fields: Fields, rules: Rules) -> set[str]:
        """Names alone could be any table; with their MTBFs they are a list of one of each."""
        if "mtbf_hours" in fields or "failure_rate" in fields or rules.denies("units"):
            return {"units"}
        return set()

    def cross_check(self, grid: Grid, plan: Plan, values: Values, notes: Notes) -> None:
        if "units" not in values and not plan.rules.denies("units"):
            _doubt_one_of_each(grid, plan, notes)
        if are_rates_impossible(values, plan):
            _doubt_rates(grid, plan, notes)
        if "repair_hours" in values:
            _doubt_intervals(plan, values, notes)
        for name in ("mtbf_hours", "failure_rate"):
            if name in plan.fields and name not in plan.rules.units:
                _doubt_units_in_remarks(grid, plan, plan.fields[name], notes)

    def facts(self, grid: Grid, plan: Plan, values: Values) -> dict[str, str]:
        """The `currency` of the costs, and advice to give if all MTBFs, or one, prove too short."""
        facts = {}
        if "cost" in plan.fields:
            facts["currency"] = currency_of(grid, plan.fields["cost"])
        facts["unit_advice"] = _unit_advice(plan, values)
        facts["row_advice"] = _row_advice(plan, values)
        return facts

    def complete(self, values: Values, plan: Plan, notes: Notes) -> Values:
        if "units" not in values:
            values = values | {"units": [1] * len(plan.data_rows)}
        if "failure_rate" in values:
            values = values | {"mtbf_hours": _mtbf_from_rates(values, plan, notes)}
        if "mtbf_hours" in values and "repair_hours" in values:
            _doubt_long_repairs(values, plan, notes)
        return values


def _could_count_units(grid: Grid, place: int) -> bool:
    """Return whether a column holds small whole numbers that do not just number the rows."""
    counts = [value_of(cell, "count") for cell in grid.cells[place]]
    numbers_the_rows = len(counts) > 2 and counts == list(range(1, len(counts) + 1))
    is_numbering = is_listed(grid.headings.get(place, ("",)), "headings", "numbering")
    if numbers_the_rows or is_numbering:
        return False
    return all(count in _USUAL_COUNTS for count in counts)


def _doubt_one_of_each(grid: Grid, plan: Plan, notes: Notes) -> None:
    text = "no column is read as the number of units, so each row is taken as one unit."
    if_none = plan.rules.advice(columns={"units": ""})
    for place in sorted(grid.cells.keys() - places_read(plan.fields)):
        if _could_count_units(grid, place):
            source = source_of(grid, place)
            if_so = plan.rules.advice(columns={"units": source})
            notes.warn(
                f"{text} If column {quoted(source)} is that number, {if_so}; if not, {if_none}."
            )
            return
    notes.warn(f"{text} If that is right, {if_none}.")


def _mtbf_from_rates(values: Values, plan: Plan, notes: Notes) -> list[float]:
    text = "the MTBF is one over the failure rate"
    unit = plan.fields["failure_rate"].unit
    if (unit and unit.base) or are_rates_impossible(values, plan):  # which has its own warning
        notes.note(f"{text}.")
    else:
        notes.warn(f"{text}, which is per hour unless a cell says otherwise.")
    # Fifteen digits make one over 1e-5 exactly 100,000.
    return [float(f"{1 / rate:.15g}") for rate in values["failure_rate"]]


def _doubt_rates(grid: Grid, plan: Plan, notes: Notes) -> None:
    """In a bill of quantities, "Rate" is the price of one."""
    field = plan.fields["failure_rate"]
    heading = words(field.heading)
    if field.stated or "rate" not in heading or holds(heading, "headings", "failure"):
        advise_unit_of_rates(plan, notes)
        return
    withdraw_per_hour(plan, notes)
    advice = plan.rules.advice(columns={"cost": source_of(grid, field.place), "failure_rate": ""})
    notes.warn(
        f"{quoted(field.heading)} is read as failure_rate, which makes the equipment fail more "
        f"than once an hour. It looks like a price; if so, {advice}."
    )


def _doubt_intervals(plan: Plan, values: Values, notes: Notes) -> None:
    """Warn if most repairs are so long that they must be the times between planned jobs."""
    field = plan.fields["repair_hours"]
    if field.match.tier == Tier.EXACT or holds(words(field.heading), "headings", "in_hours"):
        return
    mtbfs = values.get("mtbf_hours", [math.nan] * len(plan.data_rows))
    too_long = [
        repair > _LONGEST_REPAIR_HOURS or repair > _LONGEST_REPAIR_IN_MTBFS * mtbf
        for repair, mtbf in zip(values["repair_hours"], mtbfs)
        if not math.isnan(repair)
    ]
    if any(too_long) and sum(too_long) >= len(too_long) / 2:
        longest = max(repair for repair in values["repair_hours"] if not math.isnan(repair))
        advice = plan.rules.advice(columns={"repair_hours": ""})
        notes.warn(
            f"{quoted(field.heading)} is read as the time that a repair takes, but is as long as "
            f"{longest:,.0f} h. If it is an interval between planned jobs, {advice}."
        )


def _doubt_units_in_remarks(grid: Grid, plan: Plan, field: Field, notes: Notes) -> None:
    """Warn where an unread cell gives its row's bare number a unit other than the column's."""
    if field.units_place is not None:
        return
    as_read = str(field.unit or field.wanted)
    units = {}
    for place in sorted(grid.cells.keys() - places_read(plan.fields)):
        if not is_listed(grid.headings.get(place, ("",)), "headings", "labels"):
            continue
        for row, remark, cell in zip(grid.rows, grid.cells[place], grid.cells[field.place]):
            unit = unit_in_remark(remark, field) if isinstance(remark, str) else None
            if unit and str(unit) != as_read and is_number(cell):
                units[row] = str(unit)
    if not units:
        return
    first = next(iter(units.values()))
    advice = "write the unit in the number's own cell"
    if list(units.values()) == [first] * len(grid.rows):
        advice = plan.rules.advice(units={field.name: first.removeprefix("in ")})
    notes.warn(
        f"{quoted(field.heading)} is read {as_read}, but a remark says {first}. If the remark is "
        f"right, {advice}.",
        rows=list(units),
    )


def _doubt_long_repairs(values: Values, plan: Plan, notes: Notes) -> None:
    times = zip(plan.data_rows, values["mtbf_hours"], values["repair_hours"])
    if rows := [row for row, mtbf, repair in times if repair > mtbf]:
        text = "a repair takes longer than the MTBF; check the units, and any mark of thousands."
        notes.warn(text, rows=rows)


def _unit_advice(plan: Plan, values: Values) -> str:
    """Return the rule for the likeliest other unit of the MTBFs, or "" if their unit is given."""
    name = "mtbf_hours" if "mtbf_hours" in plan.fields else "failure_rate"
    numbers = [value for value in values.get(name, []) if not math.isnan(value)]
    if not numbers or name in plan.rules.units:
        return ""
    if name == "failure_rate":
        unit = "per 10^6 hours" if median(numbers) >= 1 else "per year"
    elif median(numbers) < _FEWEST_DAYS_OF_MTBF:
        unit = "thousands of hours"
    else:
        unit = "days"
    return plan.rules.advice(units={name: unit})


def _row_advice(plan: Plan, values: Values) -> str:
    """Return the rule that leaves out the row with the shortest MTBF, or "" if none has one."""
    if "mtbf_hours" in values:
        mtbfs = values["mtbf_hours"]
    else:
        mtbfs = [1 / rate for rate in values.get("failure_rate", [])]
    known = [(mtbf, row) for mtbf, row in zip(mtbfs, plan.data_rows) if not math.isnan(mtbf)]
    if not known:
        return ""
    _, row = min(known)
    return plan.rules.advice(skip_rows=[row])
