"""Words for an equipment list: where each MTBF comes from, and labels for its functions."""

import difflib

import numpy as np
import pandas as pd

from navrel.errors import InputError
from navrel.findings.log import with_verdicts_in_words
from navrel.models._checks import Indices
from navrel.models._logged import STATED, logged_mtbfs
from navrel.models._stand_ins import fault, name_key
from navrel.models._trend_tests import CHANGING
from navrel.models._voyage import function_losses
from navrel.wording import listed

_NUMBERS = [
    "log_low",
    "log_high",
    "log_mtbf",
    "log_average",
    "failures",
    "shape",
    "age",
    "weibull_shape",
    "weibull_scale",
    "rate_shape",
    "rate_hours",
]
_VERDICTS = ["trend", "wear", "row_trend", "odd_unit"]
_MOST_NAMES_SHOWN = 5
_WHERE_TO_FIND_AN_MTBF = (
    "Look for an MTBF in the maker's data sheet, or ask the maker's service agent. Or give the "
    "failures and running hours from your maintenance records, or a sister ship's, as failure_log"
)


def _estimates(log: pd.DataFrame | None, cautious: bool) -> pd.DataFrame:
    """Return each logged kind's numbers, verdicts and `source`, under the key of its name."""
    if log is None:
        return pd.DataFrame(columns=[*_NUMBERS, *_VERDICTS, "source"])
    keys = {name: name_key(name) for name in log["equipment"].unique()}
    estimates = logged_mtbfs(log.assign(equipment=log["equipment"].map(keys)), cautious)

    assumption = "lower bound" if cautious else "half a failure assumed"
    source = pd.Series("log", estimates.index)
    source[estimates["failures"] == 0] = f"log: no failures, {assumption}"
    source[estimates["failures"] == 1] = "log: one failure"
    source[estimates["trend"].isin(CHANGING)] = "log: today's rate"
    return with_verdicts_in_words(estimates).assign(source=source)


def _no_mtbf(equipment: pd.DataFrame, positions: Indices, log: pd.DataFrame | None) -> InputError:
    name, *others = equipment["equipment"].iloc[positions]
    cause = f"{name!r} has no MTBF, and no failure_log supplies one"
    if log is not None:
        logged = [str(each) for each in log["equipment"].unique()]
        nearest = difflib.get_close_matches(str(name), logged, _MOST_NAMES_SHOWN, cutoff=0)
        cause += f"; the names must agree, and the log has {', '.join(map(repr, nearest))}"
        if len(logged) > len(nearest):
            cause += ", …"
    if others:
        cause += f". The same holds for {listed(map(repr, others))}"
    return fault(equipment, positions[0], "mtbf_hours", f"{cause}. {_WHERE_TO_FIND_AN_MTBF}")


def with_log(
    equipment: pd.DataFrame, log: pd.DataFrame | None, *, cautious: bool = True
) -> pd.DataFrame:
    """Fill missing MTBFs from a failure log, and add the log's 95 % interval and each `source`.

    Where the log shows a trend, the MTBF is today's.

    Parameters
    ----------
    equipment : DataFrame
        A row for each kind, with its name as `equipment`, and `mtbf_hours` or NaN.
    log : DataFrame or None
        A failure log, as for `trend.log_rates`, with times in hours.
    cautious : bool, optional
        If true, a kind with no failures in T hours gets the MTBF's lower bound, which errs on the
        safe side. If false it gets the rate ½/T, which can be ranked against other estimates.

    Returns
    -------
    DataFrame
        `equipment` with every `mtbf_hours` filled and its `source`; the log's MTBF in hours as
        `log_mtbf`, `log_low`, `log_high` and `log_average`; and the columns of `trend.log_rates`
        that `reliability_range` and `doubts` need.
    """
    keys = equipment["equipment"].map(name_key)
    logged = _estimates(log, cautious).reindex(keys).set_axis(equipment.index)
    numbers = logged[_NUMBERS].astype(float)
    verdicts = {name: logged[name].where(logged[name].notna(), "") for name in _VERDICTS}

    stated = equipment["mtbf_hours"].notna()
    mtbf = equipment["mtbf_hours"].where(stated, numbers["log_mtbf"]).astype(float)
    unknown = np.flatnonzero(mtbf.isna())
    if unknown.size:
        raise _no_mtbf(equipment, unknown, log)
    source = np.where(stated, STATED, logged["source"])
    return equipment.assign(mtbf_hours=mtbf, source=source, **numbers, **verdicts)


def _label(name: object, stand_ins: int) -> str:
    if stand_ins == 0:
        return str(name)
    if stand_ins == 1:
        return f"{name} with 1 stand-in"
    return f"{name} with {stand_ins} stand-ins"


def weakest_links(
    equipment: pd.DataFrame, hours: float, *, common_cause: float = 0.0
) -> pd.DataFrame:
    """Return each function's `loss_chance` within `hours`, the greatest first, and its `label`.

    Parameters
    ----------
    equipment : DataFrame
        A row for each kind, with `mtbf_hours`, `units` and `required`, and perhaps `backs_up`.
    hours : float
        The length of the voyage, in hours.
    common_cause : float, optional
        The share β of a kind's failure rate that strikes all its units at once, from 0 to 1.

    Returns
    -------
    DataFrame
        A row for each function, under its name. The label also counts its `stand_ins`.
    """
    losses = function_losses(equipment, hours, common_cause)
    labels = [_label(name, count) for name, count in losses["stand_ins"].items()]
    return losses.assign(label=labels)[["label", "loss_chance", "stand_ins"]]
