"""The structure of a bridge: kinds of equipment, and the functions that they serve together."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import special

from navrel.errors import InputError
from navrel.models._chances import Chances
from navrel.models._checks import FloatArray, Indices, non_negative, positive, probability, whole
from navrel.models._stand_ins import heads

_LARGEST_EXPOSURE = 1e300  # finite, so that a share of 0 of it is 0


def _k_of_n(unit: Chances, units: NDArray[np.int64], required: NDArray[np.int64]) -> Chances:
    """Return the chances of a group that lasts while `required` of its independent `units` do."""
    all_fail = Chances.from_log_lost(units * unit.log_lost)
    # Where more than one is required, each chance is a binomial tail: an incomplete beta function.
    fatal_failures = units - required + 1
    too_few = special.betainc(fatal_failures, required, unit.lost)
    other_tail = special.betainc(required, fatal_failures, unit.kept)
    enough = np.where(too_few > 0.5, other_tail, 1 - too_few)
    return Chances(
        lost=np.where(required == 1, all_fail.lost, too_few),
        kept=np.where(required == 1, all_fail.kept, enough),
    )


@dataclass(frozen=True)
class Kinds:
    """The checked numbers of an equipment list. Kinds lie along the last axis."""

    mtbf: FloatArray
    units: NDArray[np.int64]
    required: NDArray[np.int64]
    common_cause: float

    @classmethod
    def of(cls, equipment: pd.DataFrame, common_cause: float) -> "Kinds":
        units = whole("units", equipment["units"], 1)
        required = whole("required", equipment["required"], 1)
        if np.any(required > units):
            raise InputError("required must not be more than units")
        mtbf = positive("mtbf_hours", equipment["mtbf_hours"])
        return cls(mtbf, units, required, float(probability("common_cause", common_cause)))

    def chances(self, hours: ArrayLike) -> Chances:
        """Return each kind's chances over `hours`: no shock comes, and enough units last."""
        hours = non_negative("hours", hours)
        with np.errstate(over="ignore"):
            exposure = np.minimum(hours[..., None] / self.mtbf, _LARGEST_EXPOSURE)
        own = (1 - self.common_cause) * exposure
        shock = self.common_cause * exposure

        unit = Chances(lost=-np.expm1(-own), kept=np.exp(-own))
        unshocked = _k_of_n(unit, self.units, self.required)
        struck = -np.expm1(-shock)
        spared = np.exp(-shock)
        lost = np.minimum(struck + spared * unshocked.lost, 1)
        return Chances(lost, kept=spared * unshocked.kept)


class Functions:
    """The rows of an equipment list by function, in the order of the rows that head them."""

    def __init__(self, equipment: pd.DataFrame) -> None:
        self.heads, self.of_row = np.unique(heads(equipment), return_inverse=True)
        stands_in = np.arange(len(equipment)) != self.heads[self.of_row]
        self._order = np.lexsort([stands_in, self.of_row])
        self._starts = np.searchsorted(self.of_row[self._order], np.arange(self.heads.size))

    def members(self) -> list[Indices]:
        """Return the positions of each function's rows, its head first."""
        return np.split(self._order, self._starts[1:])

    def reduce(self, operation: np.ufunc, values: ArrayLike) -> FloatArray:
        """Combine the values of each function's rows, along the last axis."""
        ordered = np.asarray(values, dtype=float)[..., self._order]
        return operation.reduceat(ordered, self._starts, axis=-1)

    def chances(self, kinds: Chances) -> Chances:
        """Return each function's chances: it is lost only when all its kinds are."""
        if self.heads.size == self.of_row.size:  # no stand-ins, so each kind is a function
            return kinds
        return Chances.from_log_lost(self.reduce(np.add, kinds.log_lost))

    def reliability(self, kinds: Chances) -> FloatArray:
        """Return the chance that no function is lost."""
        return np.exp(self.chances(kinds).log_kept.sum(axis=-1))
