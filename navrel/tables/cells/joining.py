"""Make one column of several, where a rule says so."""

import datetime as dt
from dataclasses import replace
from typing import Any

from navrel.tables.grid import Grid
from navrel.tables.lexicon.values import as_text
from navrel.tables.plan import Fields

_PARTS_OF_A_DATE = 3


def _joined_date(parts: list[Any]) -> str:
    """Join a day and its time, or a year, a month and a day."""
    texts = [as_text(part).removesuffix(" 00:00:00") for part in parts]
    day, time = texts[:_PARTS_OF_A_DATE], texts[_PARTS_OF_A_DATE:]
    if len(day) == _PARTS_OF_A_DATE and all(text.isdigit() for text in day):
        return " ".join(["/".join(day), *time])
    return " ".join(texts)


def _joined(cells: tuple[Any, ...], is_date: bool) -> str | None:
    parts = [cell for cell in cells if cell is not None]
    if not parts:
        return None
    if is_date:
        return _joined_date(parts)
    return " ".join(map(as_text, parts))


def join_columns(grid: Grid, fields: Fields) -> tuple[Grid, Fields]:
    """Give each joined field a new column at the right, since its parts may be fields too."""
    moved = dict(fields)
    for name, field in fields.items():
        if field.joined:
            rows = zip(*(grid.cells[place] for place in field.joined))
            is_date = field.column.kind is dt.datetime
            place = max(grid.cells) + 1
            grid = grid.with_column(place, [_joined(cells, is_date) for cells in rows])
            moved[name] = replace(field, place=place)
    return grid, moved
