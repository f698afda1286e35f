"""Lifetimes known exactly, from below, or between two inspections."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from navrel.errors import InputError
from navrel.models._checks import FloatArray, non_negative


@dataclass(frozen=True)
class Lives:
    """Spells in three groups: failed at a known time, still running, and found failed."""

    exact: FloatArray
    exact_count: FloatArray
    running: FloatArray
    running_count: FloatArray
    sound: FloatArray  # the last inspection passed
    found: FloatArray
    found_count: FloatArray

    @property
    def failures(self) -> int:
        return round(self.exact_count.sum() + self.found_count.sum())

    @property
    def proven_hours(self) -> float:
        """The time for which units are known to have worked."""
        timed = self.exact @ self.exact_count + self.running @ self.running_count
        return float(timed + self.sound @ self.found_count)


def sort_lives(
    hours: ArrayLike, failed: ArrayLike, count: ArrayLike | None, hours_from: ArrayLike | None
) -> Lives:
    """Check the columns of a log, and group its spells."""
    hours = non_negative("hours", hours)
    failed = np.asarray(failed, dtype=bool)
    count = np.ones(hours.shape) if count is None else non_negative("count", count)
    start = hours if hours_from is None else np.asarray(hours_from, dtype=float)
    if not hours.shape == failed.shape == count.shape == start.shape:
        raise InputError("hours, failed, count and hours_from must be equally long")
    if np.any((start < 0) | (start > hours)):
        raise InputError("hours_from must be from 0 to hours, or NaN")

    present = count > 0
    between = start < hours
    exact = present & failed & ~between
    running = present & ~failed
    found = present & failed & between
    # Many units share their inspections, so each pair of inspections is kept once.
    pairs = np.column_stack([start[found], hours[found]])
    spans, span_of_row = np.unique(pairs, axis=0, return_inverse=True)
    return Lives(
        exact=hours[exact],
        exact_count=count[exact],
        running=hours[running],
        running_count=count[running],
        sound=spans[:, 0],
        found=spans[:, 1],
        found_count=np.bincount(span_of_row.ravel(), count[found]).astype(float),
    )
