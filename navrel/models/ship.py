"""A ship's equipment in series, each kind needing `required` of its `units` hot units.

Functions take a table with the columns `mtbf_hours`, `units` and `required`.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from navrel.models._checks import FloatArray, non_negative, positive, probability, whole
from navrel.models._knapsack import choose, undominated
from navrel.models._quadrature import integrate
from navrel.models.errors import InputError
from navrel.models.life import fit_exponential

__all__ = [
    "best_purchase",
    "failure_chances",
    "mean_life",
    "reliability",
    "unavailability",
    "with_log",
]

_MOST_EXTRA = 8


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


def _exposure(equipment: pd.DataFrame, hours: ArrayLike) -> FloatArray:
    return non_negative("hours", hours)[..., None] / positive("mtbf_hours", equipment["mtbf_hours"])


def failure_chances(equipment: pd.DataFrame, hours: ArrayLike) -> FloatArray:
    """Return the chance that each kind (last axis) is lost within `hours`, without repair."""
    unit_failure = -np.expm1(-_exposure(equipment, hours))
    return k_of_n_failure(unit_failure, equipment["units"], equipment["required"])


def _log_reliabilities(equipment: pd.DataFrame, hours: ArrayLike) -> FloatArray:
    failure = failure_chances(equipment, hours)
    units, required = equipment["units"].to_numpy(), equipment["required"].to_numpy()
    sound = special.betainc(required, units - required + 1, np.exp(-_exposure(equipment, hours)))
    with np.errstate(divide="ignore"):
        return np.where(failure < 0.5, np.log1p(-failure), np.log(sound))


def reliability(equipment: pd.DataFrame, hours: ArrayLike) -> FloatArray:
    """Return the chance that every kind lasts `hours`, without repair."""
    return np.exp(_log_reliabilities(equipment, hours).sum(axis=-1))


def mean_life(equipment: pd.DataFrame) -> float:
    """Return the mean hours until the first kind is lost: the integral of the reliability."""
    mtbf = positive("mtbf_hours", equipment["mtbf_hours"])
    # From well before any unit fails until the weakest kind is gone beyond doubt.
    first, last = 0.1 / (equipment["units"] / mtbf).sum(), 50 * mtbf.min()
    edges = np.geomspace(first, last, int(12 * np.log10(last / first)) + 2)
    return float(integrate(lambda hours: reliability(equipment, hours), np.append(0, edges)))


def unavailability(equipment: pd.DataFrame) -> FloatArray:
    """Return each kind's long-run share of time down, every unit repaired in `repair_hours`."""
    repair = non_negative("repair_hours", equipment["repair_hours"])
    unit_down = repair / (repair + positive("mtbf_hours", equipment["mtbf_hours"]))
    return k_of_n_failure(unit_down, equipment["units"], equipment["required"])


def best_purchase(equipment: pd.DataFrame, hours: float, budget: float) -> pd.Series:
    """Return the extra units of each kind, up to eight, that best use `budget` for a voyage.

    A kind whose `cost` is NaN is not for sale.
    """
    extra = np.arange(_MOST_EXTRA + 1)
    logs = [
        _log_reliabilities(equipment.assign(units=equipment["units"] + n), hours) for n in extra
    ]
    losses = np.minimum(-np.transpose(logs), 1e3)  # a certain failure must stay finite
    groups, counts = [], []
    for loss, cost in zip(losses, equipment["cost"]):
        rows = (
            np.array([[loss[0], 0.0]]) if np.isnan(cost) else np.column_stack([loss, extra * cost])
        )
        counts.append(undominated(rows))
        groups.append(rows[counts[-1]])
    picks = choose(groups, 0, [np.inf, float(non_negative("budget", budget))])
    assert picks is not None  # buying nothing is always possible
    return pd.Series([count[pick] for count, pick in zip(counts, picks)], equipment.index)


def with_log(equipment: pd.DataFrame, log: pd.DataFrame | None) -> pd.DataFrame:
    """Fill missing MTBFs from a failure log, and add the log's 95 % interval and each `source`.

    A kind with no failures gets the lower bound, which errs on the safe side.
    """
    records = (
        {}
        if log is None
        else {str(name).casefold(): rows for name, rows in log.groupby("equipment")}
    )
    added = []
    for row, name, mtbf in zip(equipment.index, equipment["equipment"], equipment["mtbf_hours"]):
        rows = records.get(name.casefold())
        fit = None if rows is None else fit_exponential(rows["hours"], rows["failed"])
        source = "stated"
        if np.isnan(mtbf):
            if fit is None or rows is None:
                raise InputError(
                    f"{equipment.attrs.get('source', 'equipment')}, row {row}, column mtbf_hours: "
                    f"{name!r} has no MTBF, and no failure_log supplies one"
                )
            failures = int(rows["failed"].sum())
            mtbf = fit.scale if failures else fit.scale_low
            source = {0: "log: no failures, lower bound", 1: "log: one failure"}.get(
                failures, "log"
            )
        added.append(
            (mtbf, source, *((fit.scale_low, fit.scale_high) if fit else (np.nan, np.nan)))
        )
    columns = pd.DataFrame(added, equipment.index, ["mtbf_hours", "source", "log_low", "log_high"])
    return equipment.assign(**columns)
