"""The structure of a bridge: kinds of equipment, and the functions that they serve together."""

import difflib
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import special

from navrel.errors import InputError
from navrel.models.chances import Chances
from navrel.models.checks import FloatArray, Indices, non_negative, positive, probability, whole

_NO_LINK = {"", "-", "–", "—", "n/a", "none", "no"}
_MOST_NAMES_SHOWN = 6
_LARGEST_EXPOSURE = 1e300  # finite, so that a share of 0 of it is 0


def fault(equipment: pd.DataFrame, position: int, column: str, cause: str) -> InputError:
    """Return the error for one cell of an equipment list."""
    source = equipment.attrs.get("source", "equipment")
    number = equipment.index[position]
    row = equipment.attrs.get("row_names", {}).get(number, f"row {number}")
    return InputError(f"{source}, {row}, column {column}: {cause}")


def name_key(name: object) -> str:
    """Return the form in which names of equipment are compared."""
    return " ".join(str(name).split()).casefold()


def row_names(equipment: pd.DataFrame) -> pd.Series | pd.Index:
    """Return the column `equipment`, or the index of a list that has no such column."""
    return equipment.get("equipment", equipment.index)


def _backed_up(equipment: pd.DataFrame) -> list[int]:
    """Return the position of the row that each row backs up, or its own."""
    targets = list(range(len(equipment)))
    if "backs_up" not in equipment:
        return targets
    names = [str(name) for name in row_names(equipment)]
    places = {name_key(name): place for place, name in enumerate(names)}
    for place, cell in enumerate(equipment["backs_up"]):
        wanted = "" if pd.isna(cell) else name_key(cell)
        if places.get(wanted) == place:
            cause = (
                f"{names[place]!r} backs up itself, which runs in a circle; "
                "leave the cell empty, and count like spares under units"
            )
            raise fault(equipment, place, "backs_up", cause)
        if wanted in places:
            targets[place] = places[wanted]
        elif wanted not in _NO_LINK:
            cause = f"{cell!r} names no row; give one name from the column equipment"
            others = [key for key, other in places.items() if other != place]
            if near := difflib.get_close_matches(wanted, others, 1):
                cause += f"; did you mean {names[places[near[0]]]!r}?"
            raise fault(equipment, place, "backs_up", cause)
    return targets


def _circle_fault(equipment: pd.DataFrame, circle: list[int]) -> InputError:
    names = [repr(str(name)) for name in row_names(equipment)]
    steps = [names[place] for place in circle]
    if len(steps) > _MOST_NAMES_SHOWN:
        steps = [*steps[: _MOST_NAMES_SHOWN - 2], "…", steps[-1]]
    cause = (
        f"{' → '.join([*steps, steps[0]])} runs in a circle; empty this cell, "
        "as one link is enough for two rows to stand in for each other"
    )
    return fault(equipment, circle[-1], "backs_up", cause)


def heads(equipment: pd.DataFrame) -> Indices:
    """Return, for each row, the position of the row at which its chain of `backs_up` ends."""
    targets = _backed_up(equipment)
    head_of = {place: place for place, target in enumerate(targets) if place == target}
    for start in range(len(targets)):
        step_of: dict[int, int] = {}  # the rows passed on the way from this start
        place = start
        while place not in head_of:
            if place in step_of:
                raise _circle_fault(equipment, list(step_of)[step_of[place] :])
            step_of[place] = len(step_of)
            place = targets[place]
        for passed in step_of:
            head_of[passed] = head_of[place]
    return np.array([head_of[place] for place in range(len(targets))], dtype=np.intp)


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
