"""Roots and peaks of functions of one number, bracketed here and found by Brent's method."""

import math
from collections.abc import Callable

import numpy as np

Function = Callable[[float], float]

FIRST_STEP = 0.25
_FARTHEST = 600  # most searches are over a logarithm, and e⁶⁰⁰ is still a finite number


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
