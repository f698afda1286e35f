"""Find the header among titles and empty rows, and gather the cells under each heading."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from navrel.inputs.sheets import MAX_COLUMNS, Row, Sheet, open_sheets, too_many_rows
from navrel.inputs.values import key, quoted, tidy
from navrel.models.errors import InputError

_HEADER_WITHIN = 50


@dataclass(frozen=True)
class Grid:
    """A table's cells by heading: tidy text, a workbook's own values, or None where empty."""

    source: str
    delimiter: str
    header_row: int
    rows: list[int]
    cells: dict[str, list[Any]]
    notes: list[str]

    def error(self, row: int, column: str, cause: object) -> InputError:
        return InputError(f"{self.source}, row {row}, column {column}: {cause}")

    def require_rows(self) -> None:
        if not self.rows:
            raise InputError(f"{self.source} has no rows under its header")


def _filled(sheet: Sheet) -> Iterator[Row]:
    for number, raw in sheet.rows:
        cells = [(tidy(cell) or None) if isinstance(cell, str) else cell for cell in raw]
        if any(cell is not None for cell in cells):
            yield number, cells


def _header(sheet: Sheet, known: Callable[[str], bool]) -> tuple[set[str], Row, Iterator[Row]]:
    """Return the known headings in a sheet's likeliest header, that row, and the rows below."""
    rows = _filled(sheet)
    top: list[Row] = []
    failure = None
    try:
        top.extend(islice(rows, _HEADER_WITHIN))
    except InputError as error:  # perhaps only the wrong delimiter; raised again if it is chosen
        failure = error
    if not top and failure and not sheet.delimiter:
        raise failure
    found = [
        {key(cell) for cell in cells if isinstance(cell, str) and known(key(cell))}
        for _, cells in top
    ]
    widths = [sum(cell is not None for cell in cells) for _, cells in top]
    best = max(range(len(top)), key=lambda i: (len(found[i]), widths[i]), default=None)

    def below() -> Iterator[Row]:
        yield from top[(best or 0) + 1 :]
        if failure:
            raise failure
        yield from rows

    return (set(), (1, []), below()) if best is None else (found[best], top[best], below())


def read_grid(
    path: Path, known: Callable[[str], bool], required: Collection[str], max_rows: int
) -> Grid:
    """Read the sheet, or split at the delimiter, that shows the most `known` headings."""
    sheets, notes = open_sheets(path)
    readings = [(sheet, *_header(sheet, known)) for sheet in sheets]
    if not readings:
        raise InputError(f"{path} has no worksheet")
    complete = [each for each in readings if each[1] and each[1] >= set(required)]
    if len(complete) > 1 and not sheets[0].delimiter:
        names = " and ".join(sheet.source.removeprefix(f"{path}, ") for sheet, *_ in complete)
        raise InputError(
            f"{path}: {names} all have this table's columns; keep one, or save it on its own"
        )
    sheet, _, (header_row, header), body = max(
        complete or readings, key=lambda each: (len(each[1]), len(each[2][1]))
    )
    headings = {place: key(cell) for place, cell in enumerate(header) if cell is not None}
    if len(headings) > MAX_COLUMNS:
        raise InputError(
            f"{sheet.source} has {len(headings):,} columns; the limit is {MAX_COLUMNS}"
        )
    if not sheet.delimiter and sum(bool(each[2][1]) for each in readings) > 1:
        notes.append(f"{path.name}: only {sheet.source.removeprefix(f'{path}, ')} is read.")
    if header_row > 1:
        notes.append(
            f"{path.name}: the header is in row {header_row}; what stands above it is not read."
        )
    grid = Grid(
        sheet.source,
        sheet.delimiter,
        header_row,
        [],
        {name: [] for name in headings.values()},
        notes,
    )
    places: dict[str, int] = {}
    for place, name in headings.items():
        if places.setdefault(name, place) != place and known(name):
            raise grid.error(header_row, name, "this heading stands twice")
    lengths: dict[int, int] = {}  # the first row with each number of cells
    for number, cells in body:
        if len(grid.rows) == max_rows:
            raise too_many_rows(sheet.source, max_rows)
        if len(header) == 1 and sheet.delimiter == "," and len(cells) > 1:
            cells = [",".join(filter(None, cells))]  # one column has no delimiter: a decimal comma
        _check_strays(grid, number, cells, headings, path)
        grid.rows.append(number)
        lengths.setdefault(len(cells), number)
        for name, place in places.items():
            grid.cells[name].append(cells[place] if place < len(cells) else None)
    if sheet.delimiter == "," and len(lengths) > 1 and max(lengths) > len(header):
        notes.append(
            f"{path.name}, row {lengths[max(lengths)]}: more commas than in the header; "
            "check that none is a decimal comma."
        )
    return grid


def _check_strays(
    grid: Grid, row: int, cells: list[Any], headings: dict[int, str], path: Path
) -> None:
    for place, cell in enumerate(cells):
        if cell is None or place in headings:
            continue
        # In a comma-separated file, a stray cell on the right means that a comma split a value.
        if grid.delimiter == "," and place > max(headings, default=place):
            hint = "a decimal comma" if re.fullmatch(r"\d+", cell) else "a comma in a name"
            raise grid.error(
                row, str(place + 1), f"{quoted(cell)} has no heading; {hint} needs quotation marks"
            )
        note = f"{path.name}: column {place + 1} has no heading and is not read."
        if note not in grid.notes:
            grid.notes.append(note)
