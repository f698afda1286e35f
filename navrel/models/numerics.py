"""Roots and peaks by Brent's method, and integrals by Gauss–Legendre panels."""

import math
from collections.abc import Callable

import numpy as np

from navrel.models.checks import FloatArray

Function = Callable[[float], float]
FIRST_STEP = 0.25
_FARTHEST = 600  # most searches are over a logarithm, and e⁶⁰⁰ is still a finite number
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


def root(function: Function, start: float, step: float, farthest: float = _FARTHEST) -> float:
    """Return where `function` crosses zero, searching from `start` in steps that double.

    The answer is infinite if there is no crossing within `farthest` of the start.
    """
    from scipy.optimize import brentq  # every study loads this module, and few look for a root

    sign_at_start = np.sign(function(start))
    near = start
    while abs(step) < farthest:
        far = start + step
        if np.sign(function(far)) * sign_at_start <= 0:
            return brentq(function, near, far, xtol=1e-13, maxiter=1000)
        near = far
        step *= 2
    return math.copysign(math.inf, step)


def peak(slope: Function, start: float, farthest: float = _FARTHEST) -> float:
    """Return where a function with one peak is highest, by following its `slope` uphill."""
    uphill = math.copysign(FIRST_STEP, slope(start))
    return root(slope, start, uphill, farthest)


def integrate(function: Callable[[FloatArray], FloatArray], edges: FloatArray) -> FloatArray:
    """Integrate over the panels between sorted `edges`; leading axes of the integrand are kept."""
    half = np.diff(edges)[:, None] / 2
    points = edges[:-1, None] + half * (1 + _NODES)
    return (function(points.ravel()) * (half * _WEIGHTS).ravel()).sum(axis=-1)
