"""Exact values beside simulated ones, and how well they agree."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from navrel.simulation import Estimate

_AGREEMENT = 3  # a simulation disagrees beyond three times its 95 % interval: about 6 deviations


class Point(NamedTuple):
    """A row of simulation.csv."""

    simulation: str
    exact: float
    simulated: float
    low: float
    high: float
    samples: int
    covered: bool


class Agreement(NamedTuple):
    """The points that could be simulated, how many could not, and how many lie far off."""

    points: list[Point]
    skipped: int
    far: int


def compare(name: str, exact: ArrayLike, estimate: Estimate) -> Agreement:
    parts = exact, estimate.value, estimate.low, estimate.high, estimate.samples
    columns = np.broadcast_arrays(*parts, estimate.covers(exact))
    seen = ~np.isnan(np.ravel(columns[1]))
    points = [
        Point(name, value, simulated, low, high, int(samples), covered)
        for value, simulated, low, high, samples, covered in zip(
            *(np.ravel(column)[seen].tolist() for column in columns)
        )
    ]
    near = np.broadcast_to(estimate.covers(exact, _AGREEMENT), columns[0].shape)
    return Agreement(points, int((~seen).sum()), int((~np.ravel(near)[seen]).sum()))
