"""Failure mode, effects and criticality analysis (Plotnikov et al. 2023, Eq. 1 and Table 1)."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from navrel.models.checks import non_negative, whole

__all__ = ["likelihood_score", "rank"]

# Table 1 gives a band of scores for each decade of the rate. We split a decade evenly, on a
# logarithmic scale, among its scores: these are log10 of the highest rate of scores 1 to 9.
_SCORE_CEILINGS = np.array([-5, -4.5, -4, -11 / 3, -10 / 3, -3, -2.5, -2, -1.5])


def likelihood_score(failure_rate: ArrayLike) -> NDArray[np.int64]:
    """Return the 1–10 likelihood score of a failure rate; a boundary goes to the lower score.

    Parameters
    ----------
    failure_rate : array_like
        The failure rate on the scale of the paper's Table 1, where up to 1e-5 scores 1.

    Examples
    --------
    >>> likelihood_score([3e-6, 5e-4, 0.05]).tolist()
    [1, 6, 10]
    """
    with np.errstate(divide="ignore"):
        decade = np.log10(non_negative("failure_rate", failure_rate))
    return 1 + np.searchsorted(_SCORE_CEILINGS, np.round(decade, 12))


def rank(modes: pd.DataFrame) -> pd.DataFrame:
    """Sort failure modes by RPN = severity × likelihood × detection; severity breaks ties.

    Parameters
    ----------
    modes : DataFrame
        A row for each failure mode, with `severity`, `likelihood` and `detection` as whole scores
        from 1 to 10.

    Returns
    -------
    DataFrame
        The modes, the gravest first, with `rpn`, `rank` (shared by equal RPNs) and the
        `cumulative_share` of the total RPN, in per cent.
    """
    scores = [whole(name, modes[name], 1, 10) for name in ("severity", "likelihood", "detection")]
    ranked = modes.assign(rpn=np.prod(scores, axis=0))
    ranked = ranked.sort_values(["rpn", "severity"], ascending=False, ignore_index=True)
    return ranked.assign(
        rank=ranked["rpn"].rank(method="min", ascending=False).astype(int),
        cumulative_share=100 * ranked["rpn"].cumsum() / ranked["rpn"].sum(),
    )
