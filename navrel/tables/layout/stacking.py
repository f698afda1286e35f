"""Put several sheets one under another, as one table."""

from collections import Counter
from dataclasses import replace
from typing import Any

from navrel.tables.files.sheets import Sheet
from navrel.tables.grid import Grid
from navrel.tables.headings.parts import Heading
from navrel.tables.layout.body_cells import read_grid
from navrel.tables.layout.sheet_choice import SheetTop
from navrel.tables.lexicon.values import key
from navrel.tables.notes import Notes
from navrel.tables.rules import SHEET_NAME
from navrel.wording import ROWS_PER_SHEET

_Moves = dict[int, int]  # a column's place in the whole, by its place in its own sheet


def _moves(grids: list[Grid]) -> list[_Moves]:
    """Match the sheets' columns by their headings, or by their places if they have none."""
    places: dict[tuple[str, int], int] = {}  # by heading, and by which of its name it is
    moves = []
    for grid in grids:
        seen: Counter[str] = Counter()
        move = {}
        for place in grid.cells:
            heading = key(grid.heading_at(place)) or str(place)
            seen[heading] += 1
            free = place if grid is grids[0] else max(places.values()) + 1
            move[place] = places.setdefault((heading, seen[heading]), free)
        moves.append(move)
    return moves


def _add_looks(whole: Sheet, sheet: Sheet, offset: int, move: _Moves) -> None:
    """Add how a sheet's cells look, under the numbers that it has in the whole."""

    def moved(places: set[int]) -> set[int]:
        return {move[place] for place in places if place in move}

    whole.hidden_rows.update(offset + row for row in sheet.hidden_rows)
    whole.hidden_columns.update(moved(sheet.hidden_columns))
    for row, spans in sheet.spans.items():
        whole.spans[offset + row] = {move[at]: end for at, end in spans.items() if at in move}
    for row, places in sheet.copied.items():
        whole.copied[offset + row] = moved(places)
    for row, places in sheet.struck.items():
        whole.struck[offset + row] = moved(places)
    whole.zero_formulas.update(moved(sheet.zero_formulas))
    for place in move.keys() & sheet.scales.keys():
        whole.scales[move[place]] = sheet.scales[place]
    for place in move.keys() & sheet.currencies.keys():
        by_row = {offset + row: currency for row, currency in sheet.currencies[place].items()}
        whole.currencies.setdefault(move[place], {}).update(by_row)


def _stacked(grids: list[Grid], source: str) -> Grid:
    moves = _moves(grids)
    sheet = Sheet(source, iter(()), name=grids[0].sheet.name)
    places = sorted({place for move in moves for place in move.values()})
    cells: dict[int, tuple[Any, ...]] = dict.fromkeys(places, ())
    headings: dict[int, Heading] = {}
    rows: list[int] = []
    for ordinal, (grid, move) in enumerate(zip(grids, moves), start=1):
        offset = ordinal * ROWS_PER_SHEET
        _add_looks(sheet, grid.sheet, offset, move)
        rows += [offset + row for row in grid.rows]
        headings |= {move[place]: heading for place, heading in grid.headings.items()}
        own = {move[place]: column for place, column in grid.cells.items()}
        for place in places:
            cells[place] += own.get(place, (None,) * len(grid.rows))
    return replace(
        grids[0],
        sheet=sheet,
        title=" ".join(grid.title for grid in grids),
        header_rows=tuple(ROWS_PER_SHEET + row for row in grids[0].header_rows),
        headings=dict(sorted(headings.items())),
        rows=tuple(rows),
        cells=cells,
    )


def _with_sheet_names(grid: Grid) -> Grid:
    """Add a last column that names each row's sheet. A title or a remark stays alone in its row."""
    names = []
    for row, *cells in zip(grid.rows, *grid.cells.values()):
        filled = len(cells) - cells.count(None)
        names.append(grid.sheet_of(row) if filled > 1 else None)
    place = max(grid.cells) + 1
    return replace(grid.with_column(place, names), headings={**grid.headings, place: (SHEET_NAME,)})


def read_sheets(tops: list[SheetTop], max_rows: int, notes: Notes) -> Grid:
    """Read the chosen sheets to their ends, and return them as one grid."""
    if len(tops) == 1:
        return read_grid(tops[0], max_rows, notes)
    grids = []
    for top in tops:
        own_notes = replace(notes, file=top.sheet.source, source=top.sheet.source)
        grids.append(read_grid(top, max_rows, own_notes))
    whole = _stacked(grids, notes.source)
    if any(SHEET_NAME in sources for sources in notes.rules.columns.values()):
        return _with_sheet_names(whole)
    return whole
