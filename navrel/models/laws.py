"""Laws of a duration, chosen by name and mean."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from navrel.errors import InputError
from navrel.models._checks import FloatArray, non_negative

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

# Beyond these a law's mean and its typical values lie too many decades apart to compute with.
_SHAPE_LIMITS = {"weibull": (0.1, 1000.0), "lognormal": (0.001, 5.0)}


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


class _CutNormal(type(stats.truncnorm)):  # type: ignore[misc]
    """SciPy's truncated normal law without its slow care for cuts that leave out the centre."""

    def _cdf(self, x: FloatArray, a: FloatArray, b: FloatArray) -> FloatArray:
        return (special.ndtr(x) - special.ndtr(a)) / (special.ndtr(b) - special.ndtr(a))

    def _sf(self, x: FloatArray, a: FloatArray, b: FloatArray) -> FloatArray:
        return self._cdf(-x, -b, -a)


_CUT_NORMAL = _CutNormal(name="truncnorm", momtype=1)


def make_law(name: str, mean: float, shape: float | None = None, *, role: str = "") -> Law:
    """Return the law `name` with this mean. A `role` such as "monitor" prefixes names in errors.

    Examples
    --------
    >>> float(make_law("erlang", mean=12.5, shape=2).mean())
    12.5
    """
    prefix = f"{role}_" if role else ""
    if name not in LAWS:
        raise InputError(f"{prefix}law must be one of {', '.join(LAWS)}, not {name!r}")
    non_negative(f"{prefix}mean", mean)
    if LAWS[name] is None and shape is not None:
        raise InputError(f"{prefix}shape is given, but the {name} law has no shape: leave it out")
    if LAWS[name] is not None:
        if shape is None:
            raise InputError(f"{prefix}shape is missing: the {name} law needs {LAWS[name]}")
        low, high = (1.0, 1000.0) if name == "erlang" else _SHAPE_LIMITS.get(name, (0.01, 1000.0))
        if not low <= shape <= high or (name == "erlang" and shape % 1):
            raise InputError(
                f"{prefix}shape of the {name} law is {LAWS[name]}, "
                f"from {low:g} to {high:g}, not {shape:g}"
            )
    if name == "fixed" or mean == 0:
        return Fixed(float(mean))
    if name == "truncated_normal" and shape:
        centre = 1 / shape  # in deviations above the cut
        scale = mean / (centre + stats.norm.pdf(centre) / stats.norm.cdf(centre))
        return _CUT_NORMAL(-centre, np.inf, loc=centre * scale, scale=scale)
    family = {
        "exponential": stats.expon,
        "erlang": stats.gamma,
        "gamma": stats.gamma,
        "weibull": stats.weibull_min,
        "rayleigh": stats.rayleigh,
        "lognormal": stats.lognorm,
    }[name]
    shapes = () if shape is None else (shape,)
    return family(*shapes, scale=mean / family.mean(*shapes))
