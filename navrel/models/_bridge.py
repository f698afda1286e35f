"""The structure of a bridge: kinds of equipment, and the functions that they serve together."""

import difflib
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import special

from navrel.errors import InputError
from navrel.models._checks import FloatArray, non_negative, positive, probability, whole

Indices = NDArray[np.intp]

_NOTHING = {"", "-", "–", "—", "n/a", "none", "no"}


def fault(equipment: pd.DataFrame, position: int, column: str, cause: str) -> InputError:
    """Return the error for one cell of an equipment list."""
    source = equipment.attrs.get("source", "equipment")
    return InputError(f"{source}, row {equipment.index[position]}, column {column}: {cause}")


def name_key(name: object) -> str:
    """Return the form in which names of equipment are compared."""
    return " ".join(str(name).split()).casefold()


def _backed_up(equipment: pd.DataFrame) -> list[int]:
    """Return the position of the row that each row backs up, or its own."""
    targets = list(range(len(equipment)))
    if "backs_up" not in equipment:
        return targets
    names = [str(name) for name in equipment.get("equipment", equipment.index)]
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
        elif wanted not in _NOTHING:
            others = [key for key, other in places.items() if other != place]
            near = difflib.get_close_matches(wanted, others, 1)
            hint = f"; did you mean {names[places[near[0]]]!r}?" if near else ""
            cause = f"{cell!r} names no row; give one name from the column equipment{hint}"
            raise fault(equipment, place, "backs_up", cause)
    return targets


def _circle(equipment: pd.DataFrame, places: list[int]) -> InputError:
    names = [repr(str(name)) for name in equipment.get("equipment", equipment.index)]
    steps = [names[place] for place in places]
    shown = steps if len(steps) <= 6 else [*steps[:4], "…", steps[-1]]
    cause = (
        f"{' → '.join([*shown, steps[0]])} runs in a circle; empty this cell, "
        "as one link is enough for two rows to stand in for each other"
    )
    return fault(equipment, places[-1], "backs_up", cause)


def heads(equipment: pd.DataFrame) -> Indices:
    """Return, for each row, the position of the row at which its chain of `backs_up` ends."""
    targets = _backed_up(equipment)
    found = {place: place for place, target in enumerate(targets) if place == target}
    for start in range(len(targets)):
        path: dict[int, None] = {}
        place = start
        while place not in found:
            if place in path:
                walked = list(path)
                raise _circle(equipment, walked[walked.index(place) :])
            path[place] = None
            place = targets[place]
        found.update(dict.fromkeys(path, found[place]))
    return np.array([found[place] for place in range(len(targets))], dtype=np.intp)


@dataclass(frozen=True)
class Chances:
    """The chances of being lost and of lasting. Both are held, as either may be tiny."""

    lost: FloatArray
    kept: FloatArray

    @classmethod
    def from_log_lost(cls, logarithm: FloatArray) -> "Chances":
        return cls(np.exp(logarithm), 0.0 - np.expm1(logarithm))

    @property
    def log_lost(self) -> FloatArray:
        return Chances(self.kept, self.lost).log_kept

    @property
    def log_kept(self) -> FloatArray:
        with np.errstate(divide="ignore"):
            return np.where(self.lost < 0.5, np.log1p(-self.lost), np.log(self.kept))


@dataclass(frozen=True)
class Kinds:
    """The checked numbers of an equipment list. Kinds lie along the last axis."""

    mtbf: FloatArray
    units: NDArray[np.int64]
    required: NDArray[np.int64]
    common_cause: float

    @classmethod
    def of(cls, equipment: pd.DataFrame, common_cause: float) -> "Kinds":
        units, required = (whole(name, equipment[name], 1) for name in ("units", "required"))
        if np.any(required > units):
            raise InputError("required must not be more than units")
        mtbf = positive("mtbf_hours", equipment["mtbf_hours"])
        return cls(mtbf, units, required, float(probability("common_cause", common_cause)))

    def chances(self, hours: ArrayLike) -> Chances:
        """Return each kind's chances over `hours`: no shock comes, and enough units last."""
        with np.errstate(over="ignore"):
            exposure = np.minimum(non_negative("hours", hours)[..., None] / self.mtbf, 1e300)
        own, required, fatal = np.broadcast_arrays(
            (1 - self.common_cause) * exposure, self.required, self.units - self.required + 1
        )
        unit = Chances(-np.expm1(-own), np.exp(-own))
        # Where one unit is enough, as it mostly is, a power saves the costly beta function.
        every = Chances.from_log_lost(fatal * unit.log_lost)
        too_few, enough, voting = every.lost, every.kept, required > 1
        too_few[voting] = special.betainc(fatal[voting], required[voting], unit.lost[voting])
        enough[voting], likely = 1 - too_few[voting], voting & (too_few > 0.5)
        enough[likely] = special.betainc(required[likely], fatal[likely], unit.kept[likely])
        shock = self.common_cause * exposure
        spared = np.exp(-shock)
        return Chances(np.minimum(spared * too_few - np.expm1(-shock), 1), spared * enough)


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
        if self.heads.size == self.of_row.size:
            return kinds
        return Chances.from_log_lost(self.reduce(np.add, kinds.log_lost))

    def reliability(self, kinds: Chances) -> FloatArray:
        """Return the chance that no function is lost."""
        return np.exp(self.chances(kinds).log_kept.sum(axis=-1))
