"""Check that the events of one record are those of one unit.

The rows have the columns of `events`, and are in order.
"""

import pandas as pd

from navrel.tables.kinds.log_source import LogSource, Split
from navrel.tables.kinds.records import closes, in_any, inner_readings, kinds_of, opens, places
from navrel.tables.rules import SHEET_NAME
from navrel.wording import ROWS_PER_SHEET

_MOST_OVERLAP = 1.2  # of successive sheets' times, added up, over the time of them all


def doubt_one_unit(rows: pd.DataFrame, source: LogSource) -> None:
    """Warn where what is read as one unit starts more than once, or is on several ships."""
    starting = source.says(rows, "opening") & ~rows["failed"]
    again = starting & (starting.groupby(rows["record"]).cumsum() > 1)
    if again.any():
        once = (each for each in source.splits(rows) if _each_starts_once(each.rows, starting))
        split = next(once, None) or _by_ship(rows, source) or _by_sheet(rows, source)
        source.notes.warn(
            f"one unit of {kinds_of(rows[again])} starts again in "
            f"{places(rows[again], source.notes)}, but is counted once, from its first row to its "
            f"last; {source.split_advice(split)}."
        )
        return
    if source.states("unit"):
        return
    if split := _by_ship(rows, source) or _by_sheet(rows, source) or _by_opening(rows, source):
        source.notes.warn(
            f"rows that differ in {split.heading} are counted as the events of one unit; "
            f"{source.split_advice(split)}."
        )


def _by_ship(rows: pd.DataFrame, source: LogSource) -> Split | None:
    """Return the split by all the columns that are headed as a ship, or as a place in it."""
    splits = list(source.splits(rows, headed="ships"))
    for split in source.splits(rows, headed="sides"):
        if split.rows["record"].nunique() <= len(rows) / 2:
            splits.append(split)
    if not splits:
        return None
    return splits[0]._replace(
        heading=" with ".join(each.heading for each in splits),
        sources=[column for each in splits for column in each.sources],
    )


def _time_covered(rows: pd.DataFrame, groups: list[pd.Series]) -> float:
    clock = rows["clock"].groupby(groups)
    return (clock.max() - clock.min()).sum()


def _by_sheet(rows: pd.DataFrame, source: LogSource) -> Split | None:
    """Sheets for years follow one another, but sheets for ships cover the same time."""
    if len(source.rules.sheets) < 2:
        return None
    apart = _time_covered(rows, [rows["record"], rows["row"] // ROWS_PER_SHEET])
    if apart <= _MOST_OVERLAP * _time_covered(rows, [rows["record"]]):
        return None
    return Split("their sheet", [SHEET_NAME], rows)


def _by_opening(rows: pd.DataFrame, source: LogSource) -> Split | None:
    """Return the split by a column, whatever its heading, whose values each open a record."""
    if not _opens_twice(rows):
        return None
    apart = (each for each in source.splits(rows) if _are_side_by_side(each.rows, rows["record"]))
    return next(apart, None)


def _are_side_by_side(units: pd.DataFrame, records: pd.Series) -> bool:
    """Return whether `units`, which divide the `records`, each open by themselves and overlap."""
    if (opens(units) & (units["failed"] | closes(units))).any():
        return False
    spans = units.assign(whole=records).groupby("record")
    spans = spans.agg(whole=("whole", "first"), start=("clock", "min"), end=("clock", "max"))
    spans = spans.sort_values(["whole", "start"])
    before = spans.groupby("whole")[["start", "end"]].shift().dropna()
    spans = spans.loc[before.index]
    if inner_readings(units).any():  # among routine jobs, only the very same period tells
        return bool((spans[["start", "end"]] == before).all(axis=None))
    return bool((spans["start"] < before["end"]).any())


def _opens_twice(rows: pd.DataFrame) -> bool:
    """Return whether some record has an opening row, and another that might be one."""
    opened = in_any(opens(rows) & ~rows["failed"], rows["record"])
    return bool((opened & inner_readings(rows)).any())


def _each_starts_once(units: pd.DataFrame, starting: pd.Series) -> bool:
    starts = starting.groupby(units["record"]).sum()
    return bool((starts == 1).all())
