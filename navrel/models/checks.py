"""The types of our arrays, and validators that name the bad argument."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from navrel.errors import InputError

FloatArray = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
TINY = 1e-300  # stands in for a zero that is divided by
_SMALLEST = float(np.finfo(float).smallest_subnormal)
_LARGEST = float(np.finfo(float).max)


def _within(name: str, value: ArrayLike, low: float, high: float, wanted: str) -> FloatArray:
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be {wanted}, not {value!r}") from None
    if array.size and not (array.min() >= low and array.max() <= high):
        bad = array[~((array >= low) & (array <= high))].flat[0]
        raise InputError(f"{name} must be {wanted}, not {bad:g}")
    return array


def non_negative(name: str, value: ArrayLike) -> FloatArray:
    return _within(name, value, 0, _LARGEST, "a finite number, at least 0")


def positive(name: str, value: ArrayLike) -> FloatArray:
    return _within(name, value, _SMALLEST, _LARGEST, "a finite number above 0")


def probability(name: str, value: ArrayLike) -> FloatArray:
    return _within(name, value, 0, 1, "a probability from 0 to 1")


def whole(name: str, value: ArrayLike, low: int, high: int = 10**12) -> NDArray[np.int64]:
    wanted = f"a whole number from {low} to {high:,}"
    array = _within(name, value, low, high, wanted)
    fractions = array[array % 1 > 0]
    if fractions.size:
        raise InputError(f"{name} must be {wanted}, not {fractions[0]:g}")
    return array.astype(np.int64)
