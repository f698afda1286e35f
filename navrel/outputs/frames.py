"""A DataFrame as the rows of a table, which has no index."""

from typing import Any

import pandas as pd

from navrel.wording import listed

_NAMES_SHOWN = 3


def frame_rows(frame: pd.DataFrame) -> list[tuple[Any, ...]]:
    """Return the rows without the index."""
    return list(frame.itertuples(index=False, name=None))


def _only_numbers_rows(level: pd.Index) -> bool:
    """`row` is the reader's name for a row's number in its file."""
    return level.name in (None, "row") and pd.api.types.is_integer_dtype(level)


def index_note(name: str, frame: pd.DataFrame) -> str:
    """Return a note on what the frame's index holds that no column does, or "" if nothing."""
    columns = [list(column) for _, column in frame.items()]
    for number in range(frame.index.nlevels):
        level = frame.index.get_level_values(number)
        if level.empty or _only_numbers_rows(level) or list(level) in columns:
            continue
        return (
            f"table {name}: its index ({level.name or listed(level, _NAMES_SHOWN)}) is left out; "
            "pass frame.reset_index() to keep it as a column"
        )
    return ""
