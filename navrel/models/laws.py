"""Laws of a duration, chosen by name and mean."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from navrel.errors import InputError
from navrel.models.checks import FloatArray, non_negative

__all__ = ["make_law"]

Law = Any  # a frozen continuous SciPy distribution, or Fixed

#: Each law's name, with the meaning of its shape if it has one.
LAWS = {
    "fixed": None,
    "exponential": None,
    "erlang": "the whole number of stages",
    "gamma": "the gamma shape",
    "weibull": "the Weibull exponent",
    "rayleigh": None,
    "truncated_normal": "deviation over mean, before the cut at zero",
    "lognormal": "the deviation of the logarithm",
}

_FAMILIES = {
    "exponential": stats.expon,
    "erlang": stats.gamma,
    "gamma": stats.gamma,
    "weibull": stats.weibull_min,
    "rayleigh": stats.rayleigh,
    "lognormal": stats.lognorm,
}
# Beyond these a law's mean and its typical values lie too many decades apart to compute with.
_SHAPE_LIMITS = {
    "erlang": (1.0, 1000.0),
    "gamma": (0.01, 1000.0),
    "weibull": (0.1, 1000.0),
    "truncated_normal": (0.01, 1000.0),
    "lognormal": (0.001, 5.0),
}


@dataclass(frozen=True)
class Fixed:
    """A duration that never varies, with the methods of a SciPy law that the models use."""

    value: float

    def mean(self) -> float:
        return self.value

    def cdf(self, x: ArrayLike) -> FloatArray:
        return (np.asarray(x) >= self.value).astype(float)

    def sf(self, x: ArrayLike) -> FloatArray:
        return 1 - self.cdf(x)

    def ppf(self, q: ArrayLike) -> FloatArray:
        return np.full(np.shape(q), self.value)

    isf = ppf

    def rvs(self, size: int, random_state: np.random.Generator) -> FloatArray:
        return np.full(size, self.value)


def _check_shape(name: str, shape: float | None, argument: str) -> None:
    meaning = LAWS[name]
    if meaning is None:
        if shape is not None:
            raise InputError(f"{argument} is given, but the {name} law has no shape: leave it out")
        return
    if shape is None:
        raise InputError(f"{argument} is missing: the {name} law needs {meaning}")
    low, high = _SHAPE_LIMITS[name]
    part_of_a_stage = name == "erlang" and shape % 1 != 0
    if part_of_a_stage or not low <= shape <= high:
        raise InputError(
            f"{argument} of the {name} law is {meaning}, from {low:g} to {high:g}, not {shape:g}"
        )


def _truncated_normal(mean: float, shape: float) -> Law:
    """Return the normal law, cut at zero, that has this mean after the cut."""
    centre = 1 / shape  # in deviations above the cut
    deviation = mean / (centre + stats.norm.pdf(centre) / stats.norm.cdf(centre))
    return stats.truncnorm(-centre, np.inf, loc=centre * deviation, scale=deviation)


def make_law(name: str, mean: float, shape: float | None = None, *, role: str = "") -> Law:
    """Return the law `name` with this mean. A `role` such as "monitor" prefixes names in errors.

    Parameters
    ----------
    name : str
        One of fixed, exponential, erlang, gamma, weibull, rayleigh, truncated_normal and lognormal.
    mean : float
        The mean duration, in any unit of time. A mean of 0 gives a duration that is always 0.
    shape : float, optional
        A pure number: the stages of erlang, the shape of gamma or weibull, the deviation over the
        mean of truncated_normal before its cut at zero, or the deviation of the logarithm of
        lognormal. The other laws take none.
    role : str, optional
        A word to put before the names of the arguments in an error.

    Returns
    -------
    law
        A frozen SciPy distribution. A fixed duration has only its methods `mean`, `cdf`, `sf`,
        `ppf`, `isf` and `rvs`.

    Examples
    --------
    >>> float(make_law("erlang", mean=12.5, shape=2).mean())
    12.5
    """
    prefix = f"{role}_" if role else ""
    if name not in LAWS:
        raise InputError(f"{prefix}law must be one of {', '.join(LAWS)}, not {name!r}")
    non_negative(f"{prefix}mean", mean)
    _check_shape(name, shape, f"{prefix}shape")

    if name == "fixed" or mean == 0:
        return Fixed(float(mean))
    shapes = [] if shape is None else [shape]
    if name == "truncated_normal":
        return _truncated_normal(mean, *shapes)
    family = _FAMILIES[name]
    return family(*shapes, scale=mean / family.mean(*shapes))
