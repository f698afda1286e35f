"""What some kinds of table make of their columns, once these are read."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

import pandas as pd

from navrel.tables.columns.assignment import Field
from navrel.tables.columns.headings import Tier
from navrel.tables.grid import Grid
from navrel.tables.lexicon.values import quoted
from navrel.tables.lexicon.vocabulary import holds, words

Values = dict[str, list[Any]]


def _finish_failure_modes(grid: Grid, fields: dict[str, Field], values: Values) -> None:
    """Choose between a score and a rate, and tell the rows of one mode apart by their causes."""
    both = [name for name in ("likelihood", "failure_rate") if name in values]
    if len(both) == 2 and any(fields[name].match.tier != Tier.EXACT for name in both):
        kept, other = sorted(both, key=lambda name: fields[name].match.tier != Tier.EXACT)
        given = [not (pd.isna(a) or pd.isna(b)) for a, b in zip(values[kept], values[other])]
        values[other] = [float("nan") if both else x for x, both in zip(values[other], given)]
        if any(given):
            grid.say(f"where a row gives both {kept} and {other}, {kept} is used.", warn=True)
    for aid in ("cause", "effect"):
        names = [
            (a.casefold(), b.casefold())
            for a, b in zip(values["equipment"], values["failure_mode"])
        ]
        counts = Counter(names)
        if aid in values and len(counts) < len(names):
            values["failure_mode"] = [
                f"{mode} ({detail})" if counts[name] > 1 and detail else mode
                for name, mode, detail in zip(names, values["failure_mode"], values[aid])
            ]
            grid.say(f"the rows of one failure mode are told apart by their {aid}.")


def _finish_equipment(grid: Grid, fields: dict[str, Field], values: Values) -> None:
    if "failure_rate" in values:
        values["mtbf_hours"] = [float(f"{1 / rate:.15g}") for rate in values["failure_rate"]]
        unit = fields["failure_rate"].match.unit
        doubt = "" if unit and unit.base else ", which is per hour unless a cell says otherwise"
        grid.say(f"the MTBF is one over the failure rate{doubt}.", warn=bool(doubt))
    pairs = zip(grid.rows, values.get("mtbf_hours", ()), values.get("repair_hours", ()))
    if rows := [row for row, mtbf, repair in pairs if repair > mtbf]:
        text = "a repair takes longer than the MTBF; check the units, and any mark of thousands."
        grid.say(text, warn=True, rows=rows)


def _finish_failures(grid: Grid, fields: dict[str, Field], values: Values) -> None:
    if "clock" in values and "date" in values:
        values["date"] = [
            day if day is None or clock is None else day.replace(hour=0, minute=0, second=0) + clock
            for day, clock in zip(values["date"], values["clock"])
        ]
    if "start" in values:
        values["hours"] = []
        for row, start, end in zip(grid.rows, values["start"], values["date"]):
            if start is None or end is None or end < start:
                cause = "a spell needs a start and a later date, which may be today's"
                raise grid.error(row, "date" if start else "start", cause)
            values["hours"].append((end - start).total_seconds() / 3600)
        start, end = (quoted(fields[name].heading) for name in ("start", "date"))
        grid.say(f"each row is taken as a spell of running from {start} to {end}.", warn=True)
    if "failed" not in values:
        values["failed"] = [True] * len(grid.rows)
        text = "every row is taken as a failure; add a column failed to count what still runs."
        grid.say(text, warn=True)
    if "equipment" not in values:
        name = Path(grid.file).stem
        values["equipment"] = [name] * len(grid.rows)
        kinds = {re.sub(r"[\W\d]", "", unit.casefold()) for unit in set(values.get("unit", ()))}
        several = sum(len(kind) > 2 for kind in kinds) > 1
        advice = " If its units are of different kinds, head their column equipment." * several
        grid.say(
            f"with no equipment column, all rows are one kind, {quoted(name)}.{advice}",
            warn=several,
        )


FINISH = {
    "failure modes": _finish_failure_modes,
    "equipment": _finish_equipment,
    "failures": _finish_failures,
}


def drop_idle_aids(grid: Grid, fields: dict[str, Field]) -> None:
    """Forget columns that could only help where another is absent."""
    if "mtbf_hours" in fields:
        fields.pop("failure_rate", None)
    if "date" not in fields:
        fields.pop("clock", None)
    if "start" in fields and not _are_spells(grid, fields):
        del fields["start"]


def _are_spells(grid: Grid, fields: dict[str, Field]) -> bool:
    """Return whether each row runs from its own start to its date, with no other time given."""
    if "date" not in fields or fields.keys() & {"hours", "counter"}:
        return False
    names = [name for name in ("equipment", "unit", "start") if name in fields]
    starts = set(zip(*(grid.cells[fields[name].place] for name in names)))
    return len(starts) == len(grid.rows) or fields["date"].match.tier == Tier.WEAK


def lists_failures(fields: dict[str, Field]) -> bool:
    """Return whether a log's time is headed as that of a failure, which then each row is."""
    times = (fields[name] for name in ("hours", "counter", "date") if name in fields)
    return any(holds(words(field.heading), "headings", "failure") for field in times)
