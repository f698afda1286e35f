"""Gauss–Legendre panels, for integrands whose awkward points are known in advance."""

from collections.abc import Callable

import numpy as np

from navrel.models._checks import FloatArray

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


def integrate(function: Callable[[FloatArray], FloatArray], edges: FloatArray) -> FloatArray:
    """Integrate over the panels between sorted `edges`; leading axes of the integrand are kept."""
    half = np.diff(edges)[:, None] / 2
    points = edges[:-1, None] + half * (1 + _NODES)
    return (function(points.ravel()) * (half * _WEIGHTS).ravel()).sum(axis=-1)
