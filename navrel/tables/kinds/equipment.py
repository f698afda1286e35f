"""A list of equipment, whose MTBF may be given as a failure rate."""

from navrel.tables.cells.conversion import Values
from navrel.tables.grid import Grid
from navrel.tables.kinds.kind import Kind, without
from navrel.tables.notes import Notes
from navrel.tables.plan import Fields, Plan


class Equipment(Kind):
    def useful_fields(self, grid: Grid, fields: Fields, notes: Notes) -> Fields:
        if "mtbf_hours" in fields:
            return without(fields, {"failure_rate"})
        return fields

    def derived_columns(self, fields: Fields) -> set[str]:
        return {"mtbf_hours"} if "failure_rate" in fields else set()

    def complete(self, values: Values, plan: Plan, notes: Notes) -> Values:
        if "failure_rate" in values:
            values = values | {"mtbf_hours": _mtbf_from_rates(values, plan, notes)}
        if "mtbf_hours" in values and "repair_hours" in values:
            _doubt_long_repairs(values, plan, notes)
        return values


def _mtbf_from_rates(values: Values, plan: Plan, notes: Notes) -> list[float]:
    text = "the MTBF is one over the failure rate"
    unit = plan.fields["failure_rate"].unit
    if unit and unit.base:
        notes.note(f"{text}.")
    else:
        notes.warn(f"{text}, which is per hour unless a cell says otherwise.")
    # Fifteen digits make one over 1e-5 exactly 100,000.
    return [float(f"{1 / rate:.15g}") for rate in values["failure_rate"]]


def _doubt_long_repairs(values: Values, plan: Plan, notes: Notes) -> None:
    times = zip(plan.data_rows, values["mtbf_hours"], values["repair_hours"])
    if rows := [row for row, mtbf, repair in times if repair > mtbf]:
        text = "a repair takes longer than the MTBF; check the units, and any mark of thousands."
        notes.warn(text, rows=rows)
