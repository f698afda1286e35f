"""Exact values beside simulated ones, and how well they agree."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from navrel.language import ENGLISH, written
from navrel.simulation import Estimate

_FAR = 3  # a simulation disagrees beyond three times its 95 % interval: about 6 deviations


class Point(NamedTuple):
    """A row of simulation.csv."""

    simulation: str
    exact: float
    simulated: float
    low: float
    high: float
    samples: int
    covered: bool
    case: Mapping[str, Any]  # what tells it from the other rows of its simulation


class Agreement(NamedTuple):
    """The points that could be simulated, how many could not, and how many lie far off."""

    name: str
    points: list[Point]
    skipped: int
    far: int

    def sentences(self) -> list[str]:
        """Return what there is to say of the simulation, short of a warning."""
        sentences = []
        if self.skipped:
            sentences.append(
                f"{self.name}: {self.skipped} of {self.skipped + len(self.points)} values are not "
                "confirmed, as the events are too rare or too many to simulate."
            )
        if self.points and not self.far:
            sentences.append(
                f"{self.name}: the simulation agrees with the model; {self._coverage()} the exact "
                "value."
            )
        return sentences

    def warnings(self) -> list[str]:
        """Return a warning if any point lies far off."""
        if not self.far:
            return []
        return [
            f"{self.name}: the simulation disagrees with the model at {self.far} of "
            f"{len(self.points)} points."
        ]

    def _coverage(self) -> str:
        covered = sum(point.covered for point in self.points)
        if len(self.points) > 1:
            return f"{covered} of {len(self.points)} intervals (95 %) hold"
        return "its 95 % interval holds" if covered else "its 95 % interval just misses"


def compare(
    name: str, exact: ArrayLike, estimate: Estimate, cases: Mapping[str, ArrayLike]
) -> Agreement:
    """Set each exact value beside its estimate. An estimate of NaN could not be simulated."""
    columns = np.broadcast_arrays(
        exact,
        estimate.value,
        estimate.low,
        estimate.high,
        estimate.samples,
        estimate.covers(exact),
        estimate.covers(exact, _FAR),
        *(np.asarray(each, dtype=object) for each in cases.values()),
    )
    rows = zip(*(column.ravel().tolist() for column in columns))
    points = []
    skipped = far = 0
    for value, simulated, low, high, samples, covered, near, *values in rows:
        if np.isnan(simulated):
            skipped += 1
            continue
        case = dict(zip(cases, values))
        points.append(Point(name, value, simulated, low, high, int(samples), covered, case))
        if not near:
            far += 1
    return Agreement(written(name, ENGLISH), points, skipped, far)  # its sentences are English
