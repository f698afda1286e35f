"""Failure rates that no equipment could have, in a list or in an FMEA sheet."""

import math
from statistics import median

from navrel.tables.cells.conversion import Values
from navrel.tables.lexicon.values import quoted
from navrel.tables.notes import Notes
from navrel.tables.plan import Plan


def are_rates_impossible(values: Values, plan: Plan) -> bool:
    """Return whether most rates are one an hour or more, under a heading that gives no unit."""
    rates = [rate for rate in values.get("failure_rate", []) if not math.isnan(rate)]
    return bool(rates) and plan.fields["failure_rate"].unit is None and median(rates) >= 1


def withdraw_per_hour(plan: Plan, notes: Notes) -> None:
    """To confirm that impossible rates are per hour would silence the warning that matters."""
    notes.withdraw(plan.rules.advice(units={"failure_rate": "per hour"}))


def advise_unit_of_rates(plan: Plan, notes: Notes) -> None:
    """Warn of impossible rates, and show the rule for the unit that handbooks use."""
    withdraw_per_hour(plan, notes)
    heading = quoted(plan.fields["failure_rate"].heading)
    advice = plan.rules.advice(units={"failure_rate": "per 10^6 hours"})
    notes.warn(
        f"read per hour, the rates under {heading} mean a failure every hour or oftener. If they "
        f"are per million hours, {advice}."
    )
