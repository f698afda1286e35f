"""Which values of a scale, or of a family of lines, have room to be drawn and labelled."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from navrel.language import numeral

Place = Callable[[Any], Any]  # from values to positions, in ems

ROUND_FACTORS = (1, 2, 5)
_DECADES = 3  # over which round steps are sought
_SLACK = 1e-9  # for rounding errors
_MOST_STEPS = 9
_MOST_STEPS_WITH_ENDS = 7
_STRETCHED = 0.4  # a first step that takes a greater share of the scale is divided further


@dataclass(frozen=True)
class Division:
    """How finely the gap between two labels may be divided: into `parts` of at least `gap` ems."""

    parts: int
    gap: float = 0.28
    factors: tuple[float, ...] = (1, 2.5, 5)


@dataclass(frozen=True)
class Graduation:
    """Round values to label, and thin ones that divide the gaps between them evenly."""

    labelled: list[float]
    thin: list[float]


class _Roundness(NamedTuple):
    """Sorts the roundest value first: 0, then 100 before 50, 50 before 20, and 20 before 25."""

    decimals: float
    not_ending_in_five: bool


def scale(values: Any, places: Sequence[float], warp: Callable[[Any], Any] = np.asarray) -> Place:
    """Return the function that puts two values at two places, and is even in `warp`."""
    first, last = warp(np.asarray(values, dtype=float))
    start, end = places
    slope = (end - start) / ((last - first) or 1)
    return lambda value: start + slope * (warp(np.asarray(value, dtype=float)) - first)


def figures(value: float) -> str:
    """Return a value as a chart prints it."""
    return numeral(f"{value:z.4g}").replace("-", "−")


def rounded(value: float, digits: int = 12) -> float:
    """Return a value to so many significant digits; by default, without its rounding error."""
    return float(f"{value:.{digits}g}")


def _round_steps(least: float, factors: tuple[float, ...]) -> list[float]:
    """Return round steps of at least `least`, the smallest first."""
    first = math.floor(math.log10(least))
    decades = [10.0**power for power in range(first, first + _DECADES)]
    steps = [factor * decade for decade in decades for factor in factors]
    return [step for step in steps if step >= least * (1 - _SLACK)]


def _multiples(step: float, low: float, high: float) -> list[float]:
    first = math.ceil(low / step - _SLACK)
    last = math.floor(high / step + _SLACK)
    return [rounded(count * step) for count in range(first, last + 1)]


def _roundness(value: float) -> _Roundness:
    _, digits, exponent = Decimal(f"{value:.12g}").normalize().as_tuple()
    decimals = -int(exponent) if value else -math.inf
    return _Roundness(decimals, not_ending_in_five=digits[-1] != 5)


def _candidates(low: float, high: float, place: Place, most_steps: int) -> list[float]:
    """Return the values that may be labelled, the most deserving first."""
    step = _round_steps((high - low) / most_steps, ROUND_FACTORS)[0]
    even = _multiples(step, low, high)
    first = next((value for value in even if value > low), high)
    extra: list[float] = []
    # A logarithmic scale stretches its first step, which then has room for 1, 2, 5, 10 …
    if abs(place(first) - place(low)) > _STRETCHED * abs(place(high) - place(low)):
        extra = [rounded(value) for value in _round_steps(max(low, first / 100), ROUND_FACTORS)]
    if rounded(low, 1) == low:
        extra.append(low)
    return sorted(even, key=_roundness) + [value for value in extra if value < first]


def _between(low: float, high: float, place: Place, division: Division) -> list[float]:
    """Return the finest even division of a gap that has room, without its ends."""
    for step in _round_steps((high - low) / division.parts, division.factors):
        values = _multiples(step, low, high)
        divides = len(values) > 2 and np.allclose([values[0], values[-1]], [low, high], atol=0)
        if divides and np.abs(np.diff(place(np.array(values)))).min() >= division.gap:
            return values[1:-1]
    return []


def _carried_on(inner: Graduation, low: float, high: float) -> Graduation:
    """Carry the outermost divisions on to the limits."""
    marks = sorted(inner.labelled + inner.thin)
    before = _multiples(marks[1] - marks[0], low, marks[0])[:-1]
    after = _multiples(marks[-1] - marks[-2], marks[-1], high)[1:]
    return Graduation(inner.labelled, before + inner.thin + after)


def graduate(
    limits: tuple[float, float],
    place: Place,
    room: Callable[[float], float],
    division: Division,
    ends: bool = True,
) -> Graduation:
    """Choose values between the limits, the roundest first.

    `room` gives the ems that a value's label needs. With `ends`, both limits are labelled,
    round or not.
    """
    low, high = limits
    if high <= low:
        return Graduation([low], [])

    def are_apart(one: float, other: float) -> bool:
        return abs(place(one) - place(other)) >= (room(one) + room(other)) / 2

    labelled = [low, high] if ends else []
    most_steps = _MOST_STEPS_WITH_ENDS if ends else _MOST_STEPS
    for value in _candidates(low, high, place, most_steps):
        if all(are_apart(value, other) for other in labelled):
            labelled.append(value)
    labelled.sort()
    thin = [value for pair in pairwise(labelled) for value in _between(*pair, place, division)]
    graduation = Graduation(labelled, thin)
    if ends or len(labelled) < 2:
        return graduation
    return _carried_on(graduation, low, high)
