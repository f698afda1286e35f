"""What a table adds up to, so that its owner can see at a glance whether it was read rightly."""

import pandas as pd

from navrel.tables.lexicon.units import target
from navrel.tables.notes import some
from navrel.tables.schemas import SCHEMAS, Column
from navrel.wording import number

Lines = list[tuple[str, ...]]  # a header, and rows of as many cells

_DIGITS = 6
_NAMES_SHOWN = 4


def _of_log(spells: pd.DataFrame) -> Lines:
    lines: Lines = [("equipment", "units", "failures", "hours", "MTBF, h")]
    for name, rows in spells.groupby("equipment", sort=False):
        failures = int(rows.loc[rows["failed"], "count"].sum())
        hours = float((rows["hours"] * rows["count"]).sum())
        mtbf = number(_mtbf(rows, hours, failures)) if failures else "no failure"
        lines.append((str(name), _units(rows), f"{failures:,}", number(hours, _DIGITS), mtbf))
    return lines


def _mtbf(spells: pd.DataFrame, hours: float, failures: int) -> float:
    """Return the MTBF as the studies find it: by a fit, if failures were found at inspections."""
    if not (spells["hours_from"] < spells["hours"]).any():
        return hours / failures
    # SciPy is slow to import, and few logs need it.
    from navrel.models._censored import sort_lives
    from navrel.models._life_fits import exponential

    lives = sort_lives(spells["hours"], spells["failed"], spells["count"], spells["hours_from"])
    return exponential(lives).scale


def _units(spells: pd.DataFrame) -> str:
    """Count the named units. A record with no name is one more, if its spells are in order."""
    unnamed = spells[spells["unit"] == ""]
    if unnamed["age"].isna().any():
        return "not named"
    return f"{spells['unit'].nunique():,}"


def _of_times(times: pd.DataFrame) -> Lines:
    failures = int(times["failed"].sum())
    hours = float(times["hours"].sum())
    mtbf = number(hours / failures) if failures else "no failure"
    return [
        ("times", "failures", "hours", "MTBF, h"),
        (f"{len(times):,}", f"{failures:,}", number(hours, _DIGITS), mtbf),
    ]


def _of_column(values: pd.Series, column: Column) -> str:
    if column.kind is str:
        names = values[values != ""].unique()
        return f"{len(names):,} different: {some(names, _NAMES_SHOWN)}"
    unit = target(column.unit)
    text = number(values.min(), _DIGITS)
    if values.max() > values.min():
        text = f"from {text} to {number(values.max(), _DIGITS)}"
    if unit.kind in ("time", "rate", "mass"):
        text += f" ({unit})"
    if unit.kind == "count" and values.name != "required":
        text += f"; {int(values.sum()):,} in all"
    return text


def _of_columns(table: pd.DataFrame, kind: str) -> Lines:
    lines: Lines = [("column", "rows", "values")]
    for name, column in SCHEMAS[kind].columns_for(table.columns).items():
        values = table[name].dropna()
        if filled := int((values != "").sum()):
            lines.append((name, f"{filled:,}", _of_column(values, column)))
    return lines


def adds_up_to(table: pd.DataFrame, kind: str) -> Lines:
    """Return the failures, hours and MTBF of a log, and the range of each column of any other."""
    if kind == "failures":
        return _of_log(table)
    if kind == "failure times":
        return _of_times(table)
    return _of_columns(table, kind)
