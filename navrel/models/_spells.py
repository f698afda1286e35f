"""A failure log as arrays, so that all its kinds are computed at once."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from navrel.errors import InputError
from navrel.models._checks import FloatArray, Indices, Mask, non_negative


@dataclass(frozen=True)
class Times:
    """Times above zero, each with the number of its kind and a weight."""

    kind: Indices
    hours: FloatArray
    weight: FloatArray


def _record_numbers(log: pd.DataFrame, kind: Indices) -> Indices:
    """Return a number for each row's unit. Without a `unit` column, a kind has one unit."""
    if "unit" not in log:
        return kind
    unit, unit_names = pd.factorize(log["unit"], use_na_sentinel=False)
    record, _ = pd.factorize(kind * len(unit_names) + unit)
    return record


@dataclass(frozen=True)
class Spells:
    """One entry a spell. `kind` counts through `names`; a `record` is the life of one unit."""

    names: pd.Index
    kind: Indices
    record: Indices
    hours: FloatArray
    failed: Mask
    count: FloatArray
    hours_from: FloatArray
    age: FloatArray

    @classmethod
    def of(cls, log: pd.DataFrame) -> "Spells":
        """Take a log with `equipment`, `hours` and `failed`; the other columns may be absent."""
        missing = [name for name in ("equipment", "hours", "failed") if name not in log]
        if missing:
            raise InputError(f"the log has no column {', '.join(missing)}")
        kind, names = pd.factorize(log["equipment"], use_na_sentinel=False)
        unknown = np.full(len(log), np.nan)
        return cls(
            names=pd.Index(names, name="equipment"),
            kind=kind,
            record=_record_numbers(log, kind),
            hours=non_negative("hours", log["hours"]),
            failed=log["failed"].to_numpy(dtype=bool),
            count=non_negative("count", log.get("count", np.ones(len(log)))),
            hours_from=np.asarray(log.get("hours_from", unknown), dtype=float),
            age=np.asarray(log.get("age", unknown), dtype=float),
        )

    def only(self, rows: Mask | Indices) -> "Spells":
        """Return some of the spells, under the same names."""
        arrays = {name: value[rows] for name, value in vars(self).items() if name != "names"}
        return Spells(self.names, **arrays)

    def of_kinds(self, wanted: Mask) -> "Spells":
        """Return the spells of the kinds that are marked."""
        return self.only(wanted[self.kind])

    def total(self, values: ArrayLike) -> FloatArray:
        """Return the sum for each kind."""
        return np.bincount(self.kind, np.asarray(values), len(self.names)).astype(float)

    def times(self, hours: FloatArray) -> Times:
        """Return those of the spells' `hours` that are above zero, with their kinds and counts."""
        kept = (hours > 0) & (self.count > 0)
        return Times(self.kind[kept], hours[kept], self.count[kept])


@dataclass(frozen=True)
class Records:
    """Each unit's kind, the age at which its record ends, and whether a failure ends it."""

    kind: Indices
    end: FloatArray
    ends_in_failure: Mask

    @classmethod
    def of(cls, spells: Spells) -> "Records":
        size = int(spells.record.max(initial=-1)) + 1
        kind = np.zeros(size, dtype=np.intp)
        kind[spells.record] = spells.kind
        end = np.zeros(size)
        np.maximum.at(end, spells.record, spells.age)

        is_last = spells.age == end[spells.record]
        ends_running = np.zeros(size, dtype=bool)
        ends_running[spells.record[is_last & ~spells.failed]] = True
        return cls(kind, end, ends_in_failure=~ends_running & (end > 0))
