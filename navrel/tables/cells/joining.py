"""Make one column of several, where a rule says so."""

import datetime as dt
from dataclasses import replace
from typing import Any

from navrel.tables.grid import Grid
from navrel.tables.lexicon.values import as_text, quoted
from navrel.tables.notes import Notes
from navrel.tables.plan import Field, Fields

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


def _with_groups(grid: Grid, field: Field, notes: Notes) -> list[tuple[Any, ...]]:
    """Return the parts of each row. The first, such as a ship's name, may head a group of rows."""
    rows = []
    filled = []
    group = None
    columns = (grid.cells[place] for place in field.joined)
    for row, first, *others in zip(grid.rows, *columns):
        if first is not None:
            group = first
        elif group is not None and any(cell is not None for cell in others):
            first = group
            filled.append(row)
        rows.append((first, *others))
    if filled:
        heading = quoted(grid.heading_at(field.place))
        text = f"nothing is given under {heading}, so what stands above holds on."
        notes.warn(text, rows=filled, column=field.name)
    return rows


def join_columns(grid: Grid, fields: Fields, notes: Notes) -> tuple[Grid, Fields]:
    """Give each joined field a new column at the right, since its parts may be fields too."""
    moved = dict(fields)
    for name, field in fields.items():
        if field.joined:
            rows = _with_groups(grid, field, notes)
            is_date = field.column.kind is dt.datetime
            place = max(grid.cells) + 1
            grid = grid.with_column(place, [_joined(cells, is_date) for cells in rows])
            moved[name] = replace(field, place=place)
    return grid, moved
