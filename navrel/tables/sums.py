"""What a table adds up to, so that its owner can see at a glance whether it was read rightly."""

from typing import Any

import pandas as pd

from navrel.tables.schemas import SCHEMAS, Column
from navrel.tables.units import target
from navrel.wording import listed, number, plural

Lines = list[tuple[str, ...]]  # a header, and rows of as many cells

_DIGITS = 6
_NAMES_SHOWN = 4


def _mtbf(spells: pd.DataFrame, hours: float, failures: int) -> str:
    """Return the MTBF as the studies find it: by a fit, if failures were found at inspections."""
    if not failures:
        return "no failure"
    if not (spells["hours_from"] < spells["hours"]).any():
        return number(hours / failures)
    from navrel.models.life import fit_exponential  # SciPy is slow to import, and few logs need it

    parts = spells["hours"], spells["failed"], spells["count"], spells["hours_from"]
    return number(fit_exponential(*parts).scale)


def _of_log(spells: pd.DataFrame) -> Lines:
    if "equipment" not in spells:  # failure times
        spells = spells.assign(equipment="all", count=1, unit="", hours_from=float("nan"))
    lines: Lines = [("equipment", "units", "failures", "hours", "MTBF, h")]
    for name, rows in spells.groupby("equipment", sort=False):
        failures = int(rows.loc[rows["failed"], "count"].sum())
        hours = float((rows["hours"] * rows["count"]).sum())
        units = f"{rows['unit'].nunique():,}" if (rows["unit"] != "").all() else "not named"
        mtbf = _mtbf(rows, hours, failures)
        lines.append((str(name), units, f"{failures:,}", number(hours, _DIGITS), mtbf))
    return lines


def _of_column(values: pd.Series, column: Column) -> str:
    if column.kind is str:
        names = values[values != ""].unique()
        return f"{len(names):,} different: {listed(names, _NAMES_SHOWN)}"
    unit = target(column.unit)
    text = number(values.min(), _DIGITS)
    if values.max() > values.min():
        text = f"from {text} to {number(values.max(), _DIGITS)}"
    return f"{text} {unit}".strip()


def adds_up_to(table: pd.DataFrame, kind: str) -> Lines:
    """Return the failures, hours and MTBF of a log, and the range of each column of any other."""
    if kind in ("failures", "failure times"):
        return _of_log(table)
    lines: Lines = [("column", "rows", "values")]
    for name, column in SCHEMAS[kind].columns_for(table.columns).items():
        values = table.get(name, pd.Series()).dropna()
        if filled := int((values != "").sum()):
            lines.append((name, f"{filled:,}", _of_column(values, column)))
    return lines


def in_one_line(table: Any, kind: str) -> str:
    """Return what an answer leads to, for its chooser; "" for a table of no built-in kind."""
    if kind not in SCHEMAS:
        return ""
    _, *lines = adds_up_to(table, kind)
    if kind in ("failures", "failure times"):
        parts = [
            f"{name}: MTBF {mtbf} (failures: {failures} in {hours} h)"
            for name, _, failures, hours, mtbf in lines
        ]
        return listed(parts, _NAMES_SHOWN)
    numbers = [f"{name} {values}" for name, _, values in lines if "different" not in values]
    return "; ".join([plural(len(table), "row"), *numbers])
