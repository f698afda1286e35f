"""Which values of a scale, or of a family of lines, have room to be drawn and labelled."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any

import numpy as np

Place = Callable[[Any], Any]  # from values to positions, in ems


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


def figures(value: float) -> str:
    """Return a value as a chart prints it."""
    return f"{value + 0.0:.4g}".replace("-", "−")


def _steps(least: float, factors: tuple[float, ...]) -> Iterator[float]:
    power = math.floor(math.log10(least))
    steps = (factor * 10.0**decade for decade in range(power, power + 3) for factor in factors)
    return (step for step in steps if step >= least * (1 - 1e-9))


def _multiples(step: float, low: float, high: float) -> list[float]:
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [float(f"{count * step:.12g}") for count in range(first, last + 1)]


def _roundness(value: float) -> tuple[int, bool]:
    _, digits, exponent = Decimal(f"{value:.12g}").normalize().as_tuple()
    return -int(exponent) if value else -999, digits[-1] != 5


def _candidates(low: float, high: float, place: Place, most: int) -> list[float]:
    even = _multiples(next(_steps((high - low) / most, (1, 2, 5))), low, high)
    extra: list[float] = []
    first = next((value for value in even if value > low), high)
    # A logarithmic scale stretches its first step, which then has room for 1, 2, 5, 10 …
    if abs(place(first) - place(low)) > 0.4 * abs(place(high) - place(low)):
        extra = [float(f"{step:.12g}") for step in _steps(max(low, first / 100), (1, 2, 5))]
    if float(f"{low:.1g}") == low:
        extra.append(low)
    return sorted(even, key=_roundness) + [value for value in extra if value < first]


def _between(low: float, high: float, place: Place, division: Division) -> list[float]:
    for step in _steps((high - low) / division.parts, division.factors):
        values = _multiples(step, low, high)
        divides = len(values) > 2 and np.allclose([values[0], values[-1]], [low, high], atol=0)
        if divides and np.abs(np.diff(place(np.array(values)))).min() >= division.gap:
            return values[1:-1]
    return []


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
    labelled = [low, high] if ends else []
    if high <= low:
        return Graduation([low], [])
    for value in _candidates(low, high, place, most=7 if ends else 9):
        if all(abs(place(value) - place(v)) >= (room(value) + room(v)) / 2 for v in labelled):
            labelled.append(value)
    labelled.sort()
    thin = [value for pair in pairwise(labelled) for value in _between(*pair, place, division)]
    if not ends and len(labelled) > 1:  # carry the outermost divisions on to the limits
        marks = sorted(labelled + thin)
        before = _multiples(marks[1] - marks[0], low, marks[0])[:-1]
        thin = before + thin + _multiples(marks[-1] - marks[-2], marks[-1], high)[1:]
    return Graduation(labelled, thin)
