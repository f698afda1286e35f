"""A bridge's reliability over a voyage without repair, and its availability with repair."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from navrel.models._bridge import Functions, Kinds
from navrel.models._chances import Chances, one_minus_exp
from navrel.models._checks import FloatArray, non_negative
from navrel.models._quadrature import integrate
from navrel.models._stand_ins import row_names

_PANELS_PER_DECADE = 12
_MTBFS_UNTIL_LOST = 50  # a unit lasts so many with a chance of e⁻⁵⁰


def failure_chances(
    equipment: pd.DataFrame, hours: ArrayLike, *, common_cause: float = 0.0
) -> FloatArray:
    r"""Return the chance that each kind (last axis) is lost within `hours`, without repair.

    A kind lasts if no shock comes and at least k of its n units last. With λ = 1/MTBF,

    .. math:: q = 1 - e^{-\beta\lambda t} \sum_{j=k}^{n} \binom{n}{j} p^j (1-p)^{n-j},
              \qquad p = e^{-(1-\beta)\lambda t}

    Parameters
    ----------
    equipment : DataFrame
        A row for each kind, with `mtbf_hours`, `units` and `required`, and perhaps `backs_up`.
    hours : array_like
        The length of the voyage, in hours.
    common_cause : float, optional
        The share β of a kind's failure rate that strikes all its units at once, from 0 to 1.

    Returns
    -------
    ndarray
        Probabilities in the shape of `hours`, with one more axis for the kinds.
    """
    return Kinds.of(equipment, common_cause).chances(hours).lost


def reliability(
    equipment: pd.DataFrame, hours: ArrayLike, *, common_cause: float = 0.0
) -> FloatArray:
    r"""Return the chance that every function lasts `hours`, without repair.

    With the q of `failure_chances` for each kind i that serves the function f,

    .. math:: R = \prod_f \Bigl(1 - \prod_{i \in f} q_i\Bigr)

    Parameters
    ----------
    equipment : DataFrame
        A row for each kind, with `mtbf_hours`, `units` and `required`, and perhaps `backs_up`.
    hours : array_like
        The length of the voyage, in hours.
    common_cause : float, optional
        The share β of a kind's failure rate that strikes all its units at once, from 0 to 1.

    Returns
    -------
    ndarray
        The probability R, in the shape of `hours`.

    Examples
    --------
    >>> radars = pd.DataFrame({"mtbf_hours": [6000], "units": 2, "required": 1})
    >>> round(float(reliability(radars, 720, common_cause=0.1)), 6)
    0.977717
    """
    return Functions(equipment).reliability(Kinds.of(equipment, common_cause).chances(hours))


def mean_life(equipment: pd.DataFrame, *, common_cause: float = 0.0) -> float:
    """Return the mean hours until the first function is lost: the integral of the reliability.

    Parameters
    ----------
    equipment : DataFrame
        A row for each kind, with `mtbf_hours`, `units` and `required`, and perhaps `backs_up`.
    common_cause : float, optional
        The share β of a kind's failure rate that strikes all its units at once, from 0 to 1.

    Returns
    -------
    float
        The mean life without repair, in hours.

    Examples
    --------
    >>> radars = pd.DataFrame({"mtbf_hours": [6000], "units": 2, "required": 1})
    >>> round(mean_life(radars))
    9000
    """
    kinds = Kinds.of(equipment, common_cause)
    served = Functions(equipment)
    # From well before any unit fails until the weakest function is gone beyond doubt.
    first = 0.1 / (kinds.units / kinds.mtbf).sum()
    last = _MTBFS_UNTIL_LOST * served.reduce(np.maximum, kinds.mtbf).min()
    panels = int(_PANELS_PER_DECADE * np.log10(last / first)) + 2
    edges = np.append(0, np.geomspace(first, last, panels))
    return float(integrate(lambda hours: served.reliability(kinds.chances(hours)), edges))


def _downtime(equipment: pd.DataFrame, common_cause: float) -> Chances:
    """Return each kind's long-run shares of time down and up; NaN without `repair_hours`.

    With j units working, repairs lift the count to j + 1 as often as failures and shocks bring
    it back to j or below. That gives the odds of j against more than j, from the top down.
    """
    kinds = Kinds.of(equipment, common_cause)
    repair = np.asarray(equipment.get("repair_hours", np.nan), dtype=float)
    non_negative("repair_hours", repair[~np.isnan(repair)])
    load = repair / kinds.mtbf
    beta = kinds.common_cause

    just_above = np.ones(load.shape)  # P(j + 1 work | more than j do)
    log_up = np.where(np.isnan(load), np.nan, 0.0)
    for down in range(1, int(kinds.units.max()) + 1):
        working = np.maximum(kinds.units - down, -1)  # j; −1 once a kind has run out of units
        odds = load * ((working + 1) * (1 - beta) * just_above + beta) / down
        just_above = odds / (1 + odds)
        too_few = (working >= 0) & (working < kinds.required)
        log_up -= np.where(too_few, np.log1p(odds), 0)
    return Chances(lost=one_minus_exp(log_up), kept=np.exp(log_up))


def unavailability(equipment: pd.DataFrame, *, common_cause: float = 0.0) -> FloatArray:
    """Return each kind's long-run share of time down, every unit repaired in `repair_hours`.

    That is a mean; with a common cause, the repair time is taken to be exponential.

    Parameters
    ----------
    equipment : DataFrame
        A row for each kind, with `mtbf_hours`, `units` and `required`, and perhaps `backs_up`.
        `repair_hours` is the mean time to repair one unit.
    common_cause : float, optional
        The share β of a kind's failure rate that strikes all its units at once, from 0 to 1.

    Returns
    -------
    ndarray
        A share from 0 to 1 for each kind; NaN where `repair_hours` is.
    """
    return _downtime(equipment, common_cause).lost


def availability(equipment: pd.DataFrame, *, common_cause: float = 0.0) -> float:
    r"""Return the long-run share of time with every function; NaN if a `repair_hours` is.

    With the `unavailability` U of each kind i that serves the function f,

    .. math:: A = \prod_f \Bigl(1 - \prod_{i \in f} U_i\Bigr)

    Parameters
    ----------
    equipment : DataFrame
        A row for each kind, with `mtbf_hours`, `units` and `required`, and perhaps `backs_up`.
        `repair_hours` is the mean time to repair one unit.
    common_cause : float, optional
        The share β of a kind's failure rate that strikes all its units at once, from 0 to 1.

    Returns
    -------
    float
        The share A, from 0 to 1.
    """
    return float(Functions(equipment).reliability(_downtime(equipment, common_cause)))


def functions(equipment: pd.DataFrame, hours: float, *, common_cause: float = 0.0) -> pd.DataFrame:
    """Return the `function` that each row serves, named after the row that backs up no other.

    Parameters
    ----------
    equipment : DataFrame
        A row for each kind, with `mtbf_hours`, `units` and `required`, and perhaps `backs_up`.
        `repair_hours` is the mean time to repair one unit.
    hours : float
        The length of the voyage, in hours.
    common_cause : float, optional
        The share β of a kind's failure rate that strikes all its units at once, from 0 to 1.

    Returns
    -------
    DataFrame
        Under the index of `equipment`: the `function`, its chance of being lost within `hours` as
        `function_loss_chance`, and its share of time down with repair as `function_unavailability`.
    """
    served = Functions(equipment)
    in_voyage = Kinds.of(equipment, common_cause).chances(hours)
    with_repair = _downtime(equipment, common_cause)
    by_function = pd.DataFrame(
        {
            "function": np.asarray(row_names(equipment))[served.heads],
            "function_loss_chance": served.chances(in_voyage).lost,
            "function_unavailability": served.chances(with_repair).lost,
        }
    )
    return by_function.iloc[served.of_row].set_axis(equipment.index)


def function_losses(equipment: pd.DataFrame, hours: float, common_cause: float) -> pd.DataFrame:
    """Return each function's number of `stand_ins` and its `loss_chance`, the greatest first."""
    served = Functions(equipment)
    names = np.asarray(row_names(equipment))[served.heads]
    in_voyage = Kinds.of(equipment, common_cause).chances(hours)
    columns = {
        "stand_ins": np.bincount(served.of_row) - 1,
        "loss_chance": served.chances(in_voyage).lost,
    }
    losses = pd.DataFrame(columns, pd.Index(names, name="function"))
    return losses.sort_values("loss_chance", ascending=False, kind="stable")
