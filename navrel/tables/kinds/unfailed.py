"""The units that a log leaves out because they never failed, by the rule `units_watched`."""

import numpy as np
import pandas as pd

from navrel.tables.files.sheets import MAX_ROWS
from navrel.tables.kinds.counts import as_totals
from navrel.tables.kinds.log_source import LogSource
from navrel.tables.lexicon.values import nearest, quoted
from navrel.wording import number, plural

_MISSPELT = 0.8  # the least likeness of a name to the one that was meant
_HOUR = pd.Timedelta(hours=1)


def with_unfailed_units(
    spells: pd.DataFrame, rows: pd.DataFrame, source: LogSource
) -> pd.DataFrame:
    """Add a spell without a failure for each unit that was watched and is not in the log."""
    rules = source.rules
    if rules.units_watched is None:
        if rules.hours_watched:
            raise rules.error("hours_watched", "needs units_watched beside it")
        return spells
    watched = _watched_by_kind(list(rows["equipment"].unique()), source)
    if sum(watched.values()) > MAX_ROWS:
        raise rules.error("units_watched", f"the units add up to more than {MAX_ROWS:,}")
    logged = dict(iter(spells.groupby("equipment", sort=False)))
    for name, units in watched.items():
        if name in logged:
            logged[name] = _completed(logged[name], units, rows, source)
        else:
            template = spells.tail(1).assign(equipment=name)
            logged[name] = _unfailed(template, units, rows, source)
    return pd.concat(logged.values(), ignore_index=True)


def _watched_by_kind(names: list[str], source: LogSource) -> dict[str, int]:
    stated = source.rules.units_watched or {}
    if isinstance(stated, int):
        return dict.fromkeys(names, stated)
    spellings = {name.casefold(): name for name in names}
    for name in stated:
        if name.casefold() in spellings:
            continue
        text = f"{quoted(name)} of units_watched is not in the log, and is added as never failed."
        unlisted = spellings.keys() - {each.casefold() for each in stated}
        if meant := nearest(name, unlisted, _MISSPELT):
            source.notes.warn(f"{text} Did you mean {quoted(spellings[meant])}?")
        else:
            source.notes.note(text)
    return {spellings.get(name.casefold(), name): units for name, units in stated.items()}


def _hours_of_each(timed_by: str, rows: pd.DataFrame, source: LogSource) -> float:
    """Return how long a unit that never failed has run."""
    rules = source.rules
    if rules.hours_watched:
        return rules.hours_watched
    if timed_by == "date" or source.has("start"):
        return ((rules.end or rows["date"].max()) - (rules.start or rows["date"].min())) / _HOUR
    if rules.start and rules.end:
        return (rules.end - rules.start) / _HOUR
    longest = np.nanmax(rows[["hours", "counter"]].to_numpy())
    raise rules.error(
        "units_watched",
        "the log does not show how long the other units ran. To give the running hours of each, "
        f"{rules.advice(hours_watched=float(longest))}, with your own number",
    )


def _unfailed(
    last: pd.DataFrame, units: int, rows: pd.DataFrame, source: LogSource
) -> pd.DataFrame:
    """Return a spell for each of so many units, under the row of their kind's `last` spell."""
    hours = _hours_of_each(last["timed_by"].iloc[0], rows, source)
    source.notes.note(
        f"{plural(units, 'unit')} of {last['equipment'].iloc[0]} ran {number(hours)} h each with "
        "no failure."
    )
    names = [f"(never failed, {each + 1})" for each in range(units)]
    added = last.loc[last.index.repeat(units)]
    return added.assign(
        unit=names, hours=hours, age=hours, failed=False, count=1, hours_from=np.nan
    )


def _completed(
    spells: pd.DataFrame, units: int, rows: pd.DataFrame, source: LogSource
) -> pd.DataFrame:
    """Return the spells of one kind, of which so many units were watched."""
    name = spells["equipment"].iloc[0]
    is_unnamed = (spells["unit"] == "").all()
    timed_by = spells["timed_by"].iloc[0]
    if is_unnamed and timed_by == "date" and units > 1:
        source.notes.note(
            f"the log does not say which of the {units:,} units of {name} failed, so it gives "
            "their MTBF, but no trend and no law of life."
        )
        total = spells.tail(1).assign(
            hours=units * spells["hours"].sum(), count=spells["failed"].sum()
        )
        return as_totals(total)
    logged = spells["record"].nunique()
    if is_unnamed and timed_by == "hours" and spells["age"].isna().all():
        logged = spells["count"].sum()  # a list of lifetimes has a unit in each row
    if logged > units:
        cause = f"is {units:,} for {quoted(name)}, but the log itself has {logged:,} units of it"
        raise source.rules.error("units_watched", cause)
    if logged == units:
        return spells
    return pd.concat([spells, _unfailed(spells.tail(1), units - logged, rows, source)])
