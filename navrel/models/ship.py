"""A ship's bridge: functions in series, each served by one or more kinds of equipment.

The table `equipment` has the columns `mtbf_hours`, `units` and `required`: a kind works while
`required` of its hot `units` do. Under `backs_up`, if it is there, a row names the `equipment`
that it can stand in for; their function is lost only when all of them are. `common_cause` is the
share β of a kind's failure rate that strikes all its units at once. It never strikes two kinds.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from navrel.errors import InputError
from navrel.models._bridge import Chances, Functions, Kinds
from navrel.models._checks import FloatArray, non_negative, probability, whole
from navrel.models._doubts import doubts
from navrel.models._logged import reliability_range, with_log
from navrel.models._purchase import best_purchase, purchase_gains
from navrel.models._quadrature import integrate

__all__ = [
    "availability",
    "best_purchase",
    "doubts",
    "failure_chances",
    "functions",
    "mean_life",
    "purchase_gains",
    "reliability",
    "reliability_range",
    "unavailability",
    "weakest_links",
    "with_log",
]


def k_of_n_failure(unit_failure: ArrayLike, units: ArrayLike, required: ArrayLike) -> FloatArray:
    """Return the probability that fewer than `required` of `units` work.

    Examples
    --------
    >>> round(float(k_of_n_failure(0.2, units=3, required=2)), 3)
    0.104
    """
    units, required = whole("units", units, 1), whole("required", required, 1)
    if np.any(required > units):
        raise InputError("required must not be more than units")
    return special.betainc(
        units - required + 1, required, probability("unit_failure", unit_failure)
    )


def failure_chances(
    equipment: pd.DataFrame, hours: ArrayLike, *, common_cause: float = 0.0
) -> FloatArray:
    """Return the chance that each kind (last axis) is lost within `hours`, without repair."""
    return Kinds.of(equipment, common_cause).chances(hours).lost


def reliability(
    equipment: pd.DataFrame, hours: ArrayLike, *, common_cause: float = 0.0
) -> FloatArray:
    """Return the chance that every function lasts `hours`, without repair.

    Examples
    --------
    >>> radars = pd.DataFrame({"mtbf_hours": [6000], "units": 2, "required": 1})
    >>> round(float(reliability(radars, 720, common_cause=0.1)), 6)
    0.977717
    """
    return Functions(equipment).reliability(Kinds.of(equipment, common_cause).chances(hours))


def mean_life(equipment: pd.DataFrame, *, common_cause: float = 0.0) -> float:
    """Return the mean hours until the first function is lost: the integral of the reliability."""
    kinds, served = Kinds.of(equipment, common_cause), Functions(equipment)
    # From well before any unit fails until the weakest function is gone beyond doubt.
    first = 0.1 / (kinds.units / kinds.mtbf).sum()
    last = 50 * served.reduce(np.maximum, kinds.mtbf).min()
    edges = np.append(0, np.geomspace(first, last, int(12 * np.log10(last / first)) + 2))
    return float(integrate(lambda hours: served.reliability(kinds.chances(hours)), edges))


def _downtime(equipment: pd.DataFrame, common_cause: float) -> Chances:
    """Return each kind's long-run shares of time down and up; NaN without `repair_hours`.

    With j units working, repairs lift the count to j + 1 as often as failures and shocks bring
    it back to j or below. That gives the odds of j against more than j, from the top down.
    """
    kinds = Kinds.of(equipment, common_cause)
    repair = np.asarray(equipment.get("repair_hours", np.nan), dtype=float)
    non_negative("repair_hours", repair[~np.isnan(repair)])
    load, beta = repair / kinds.mtbf, kinds.common_cause
    lowest, log_up = np.ones(load.shape), 0 * load  # P(j + 1 work | more than j do), and ln A
    for down in range(1, int(kinds.units.max()) + 1):
        working = np.maximum(kinds.units - down, -1)
        odds = load * ((working + 1) * (1 - beta) * lowest + beta) / down
        lowest = odds / (1 + odds)
        log_up -= np.where((working >= 0) & (working < kinds.required), np.log1p(odds), 0)
    return Chances(0.0 - np.expm1(log_up), np.exp(log_up))


def unavailability(equipment: pd.DataFrame, *, common_cause: float = 0.0) -> FloatArray:
    """Return each kind's long-run share of time down, every unit repaired in `repair_hours`.

    That is a mean; with a common cause, the repair time is taken to be exponential.
    """
    return _downtime(equipment, common_cause).lost


def availability(equipment: pd.DataFrame, *, common_cause: float = 0.0) -> float:
    """Return the long-run share of time with every function; NaN if a `repair_hours` is."""
    return float(Functions(equipment).reliability(_downtime(equipment, common_cause)))


def functions(equipment: pd.DataFrame, hours: float, *, common_cause: float = 0.0) -> pd.DataFrame:
    """Return the `function` that each row serves, named after the row that backs up no other.

    With it come that function's chance of being lost within `hours`, `function_loss_chance`,
    and its share of time down with repair, `function_unavailability`.
    """
    served = Functions(equipment)
    names = np.asarray(equipment.get("equipment", equipment.index))
    columns = {
        "function": names[served.heads],
        "function_loss_chance": served.chances(
            Kinds.of(equipment, common_cause).chances(hours)
        ).lost,
        "function_unavailability": served.chances(_downtime(equipment, common_cause)).lost,
    }
    return pd.DataFrame(columns).iloc[served.of_row].set_axis(equipment.index)


def weakest_links(
    equipment: pd.DataFrame, hours: float, *, common_cause: float = 0.0
) -> pd.DataFrame:
    """Return each function's `loss_chance` within `hours`, the greatest first, and its `label`.

    The index is the function's name; the label also counts its stand-ins.
    """
    served = Functions(equipment)
    names = np.asarray(equipment.get("equipment", equipment.index))[served.heads]
    labels = [
        f"{name} with {count} stand-in{'s' if count > 1 else ''}" if count else str(name)
        for name, count in zip(names, np.bincount(served.of_row) - 1)
    ]
    lost = served.chances(Kinds.of(equipment, common_cause).chances(hours)).lost
    links = pd.DataFrame({"label": labels, "loss_chance": lost}, pd.Index(names, name="function"))
    return links.sort_values("loss_chance", ascending=False, kind="stable")
