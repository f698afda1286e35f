"""Series systems with duplicated elements (Abramov and Plotnikov)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from navrel.errors import InputError
from navrel.models.checks import FloatArray, probability, whole

__all__ = [
    "crossover",
    "each_duplicated",
    "element_needed",
    "inflection",
    "mean_estimate",
    "most_elements",
    "parallel",
    "series",
    "whole_duplicated",
]


def parallel(p: ArrayLike, copies: ArrayLike) -> FloatArray:
    """Return the reliability of `copies` elements side by side, 1 − (1 − p)^copies."""
    with np.errstate(divide="ignore"):
        return -np.expm1(whole("copies", copies, 1) * np.log1p(-probability("p", p)))


def series(reliabilities: ArrayLike, copies: ArrayLike = 1) -> float:
    """Return the reliability of a series of elements, each fitted in `copies`.

    Parameters
    ----------
    copies : array_like, optional
        The number of copies side by side: one number for all elements, or one for each.

    Examples
    --------
    >>> round(series([0.85, 0.75, 0.95, 0.95, 0.75], copies=[2, 3, 1, 1, 3]), 4)
    0.8548
    """
    elements = probability("reliabilities", reliabilities)
    if np.ndim(copies) and np.size(copies) != elements.size:
        raise InputError(
            f"copies has {np.size(copies)} values but reliabilities has {elements.size}: "
            "give one number of copies for each element"
        )
    return float(np.prod(parallel(elements, copies)))


def each_duplicated(p: ArrayLike, n: ArrayLike) -> FloatArray:
    """Return Pa = pⁿ(2 − p)ⁿ: n elements in series, each duplicated (Eq. 3)."""
    p = probability("p", p)
    return (p * (2 - p)) ** whole("n", n, 1)


def whole_duplicated(p: ArrayLike, n: ArrayLike) -> FloatArray:
    """Return Pb = pⁿ(2 − pⁿ): the whole series duplicated (Eq. 4)."""
    chain = probability("p", p) ** whole("n", n, 1)
    return chain * (2 - chain)


def inflection(n: ArrayLike) -> FloatArray:
    """Return the p at which Pb turns from convex to concave (Eq. 13).

    .. math:: p^n = (n - 1) / (2n - 1)

    Parameters
    ----------
    n : array_like
        The number of elements in series, at least 2.
    """
    n = whole("n", n, 2)
    return ((n - 1) / (2 * n - 1)) ** (1 / n)


def crossover(n: int) -> float:
    """Return the p below which Pb is less than the reliability of one element.

    Parameters
    ----------
    n : int
        The number of elements in series, at least 2.
    """
    low = float(inflection(n))
    high = 1 - 0.1 / n**2  # Pb = p also holds at p = 1; the bracket stops short of that root
    return brentq(lambda p: whole_duplicated(p, n) - p, low, high, xtol=1e-15)


def element_needed(system: ArrayLike, n: ArrayLike) -> FloatArray:
    """Return the element reliability that n elements in series need (Eq. 15).

    .. math:: p = P^{1/n}

    Parameters
    ----------
    system : array_like
        The reliability P that the series must have, from 0 to 1.
    """
    return probability("system", system) ** (1 / whole("n", n, 1))


def most_elements(system: float, p: float) -> float:
    """Return the most elements of reliability p whose series still reaches `system` (Eq. 16).

    That is the whole part of ln P / ln p.

    Parameters
    ----------
    system : float
        The reliability P that the series must have, from 0 to 1.

    Returns
    -------
    float
        A whole number of elements; infinite if P is 0 or p is 1.
    """
    if float(probability("system", system)) == 0 or float(probability("p", p)) == 1:
        return float("inf")
    if p == 0:
        return 0
    ratio = np.log(system) / np.log(p)
    # A whole ratio may come out a hair low: accept the nearest n if pⁿ is `system` up to rounding.
    nearest = round(ratio)
    rounding = (nearest + 1) * np.finfo(float).eps
    return nearest if p**nearest >= system * (1 - rounding) else nearest - 1


def mean_estimate(reliabilities: ArrayLike) -> dict[str, float]:
    """Compare a series with its estimate from the mean element: a row of Table 1 (Eqs. 17–23).

    Returns
    -------
    dict
        The `exact` reliability of the series and its estimate `from_mean`; the elements' standard
        `deviation` and their coefficient of `variation` in per cent; and the estimate's relative
        `error` in per cent.
    """
    elements = probability("reliabilities", reliabilities)
    exact = elements.prod()
    mean = elements.mean()
    from_mean = mean**elements.size
    with np.errstate(divide="ignore", invalid="ignore"):
        return {
            "exact": float(exact),
            "from_mean": float(from_mean),
            "deviation": float(elements.std()),
            "variation": float(100 * elements.std() / mean),
            "error": float(100 * (from_mean / exact - 1)),
        }
