"""A failure log as arrays, so that all its kinds are computed at once."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from navrel.errors import InputError
from navrel.models._checks import FloatArray, non_negative
from navrel.models._shape import Codes, Times

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Spells:
    """One entry a spell. `kind` counts through `names`; a `record` is the life of one unit."""

    names: pd.Index
    kind: Codes
    record: Codes
    hours: FloatArray
    failed: Mask
    count: FloatArray
    hours_from: FloatArray
    age: FloatArray

    @classmethod
    def of(cls, log: pd.DataFrame) -> "Spells":
        """Take a log with `equipment`, `hours` and `failed`; the other columns may be absent."""
        if missing := [name for name in ("equipment", "hours", "failed") if name not in log]:
            raise InputError(f"the log has no column {', '.join(missing)}")
        kind, names = pd.factorize(log["equipment"], use_na_sentinel=False)
        record = kind
        if "unit" in log:
            unit, units = pd.factorize(log["unit"], use_na_sentinel=False)
            record = pd.factorize(kind * len(units) + unit)[0] if len(units) > 1 else kind
        unknown = np.full(len(log), np.nan)
        return cls(
            names=pd.Index(names, name="equipment"),
            kind=kind,
            record=record,
            hours=non_negative("hours", log["hours"]),
            failed=log["failed"].to_numpy(dtype=bool),
            count=non_negative("count", log.get("count", np.ones(len(log)))),
            hours_from=np.asarray(log.get("hours_from", unknown), dtype=float),
            age=np.asarray(log.get("age", unknown), dtype=float),
        )

    def only(self, rows: Mask | Codes) -> "Spells":
        """Return some of the spells, under the same names."""
        arrays = {name: value[rows] for name, value in vars(self).items() if name != "names"}
        return Spells(self.names, **arrays)

    def total(self, values: ArrayLike) -> FloatArray:
        """Return the sum for each kind."""
        return np.bincount(self.kind, np.asarray(values), len(self.names)).astype(float)

    def times(self, hours: FloatArray, rows: Mask | bool = True) -> Times:
        """Return those of some times that are above zero, with their kinds and counts."""
        kept = rows & (hours > 0) & (self.count > 0)
        return Times(self.kind[kept], hours[kept], self.count[kept])


@dataclass(frozen=True)
class Records:
    """Each unit's kind, the age at which its record ends, and whether a failure ends it."""

    kind: Codes
    end: FloatArray
    ends_in_failure: Mask

    @classmethod
    def of(cls, spells: Spells) -> "Records":
        size = int(spells.record.max(initial=-1)) + 1
        kind, end, closed = np.zeros(size, dtype=np.intp), np.zeros(size), np.zeros(size, bool)
        kind[spells.record] = spells.kind
        np.maximum.at(end, spells.record, spells.age)
        closed[spells.record[~spells.failed & (spells.age == end[spells.record])]] = True
        return cls(kind, end, ~closed & (end > 0))
