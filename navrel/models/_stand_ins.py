"""The `backs_up` links of an equipment list: which rows serve one function."""

import difflib

import numpy as np
import pandas as pd

from navrel.errors import InputError
from navrel.models._checks import Indices

_NO_LINK = {"", "-", "–", "—", "n/a", "none", "no"}
_MOST_NAMES_SHOWN = 6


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
