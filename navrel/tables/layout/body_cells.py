"""Turn the rows under a header into columns of tidy cells."""

import re
from collections.abc import Collection
from itertools import chain, islice, zip_longest
from typing import Any

from navrel.tables.files.sheets import MAX_CELLS, MAX_COLUMNS, Row, most_lines, too_many_rows
from navrel.tables.grid import Grid
from navrel.tables.layout.sheet_choice import SheetTop, tidy_cell
from navrel.tables.lexicon.values import as_text, is_blank, is_number, quoted, tidy
from navrel.tables.notes import Notes
from navrel.tables.rules import rows_in

_EMPTY = (None, "")  # a cell of the sheet's top, which is tidy, and a raw one
_ROWS_COMPARED = 5  # under the header, with each row above it


def _number_pattern(row: Row) -> dict[int, bool]:
    """Return, for each filled cell's place, whether it holds a number."""
    return {place: is_number(cell) for place, cell in enumerate(row.cells) if cell is not None}


def _title(top: SheetTop) -> str:
    above = top.rows[: top.header.start]
    return " ".join(as_text(cell) for row in above for cell in row.cells if cell)


def _report_header(top: SheetTop, header_rows: tuple[int, ...], notes: Notes) -> None:
    """Say where the header is, unless it is the first row, and warn of data above it."""
    stated = notes.rules.header_row
    if header_rows not in ((1,), stated):
        first, last = header_rows[0], header_rows[-1]
        place = f"row {first}" if first == last else f"rows {first} to {last}"
        unread = "; what stands above it is not read" if _title(top) else ""
        notes.note(f"the header is in {place}{unread}.")
    below = [_number_pattern(row) for row in top.rows[top.header.stop :][:_ROWS_COMPARED]]
    like_data = []
    for row in top.rows[: top.header.start]:
        pattern = _number_pattern(row)
        if any(pattern.values()) and pattern in below:
            like_data.append(row.number)
    if like_data and not stated:
        text = "this looks like data, but stands above the header and is not read."
        advice = notes.rules.advice(header_row=header_rows[0])
        notes.warn(f"{text} If it is no data, {advice}.", rows=like_data)


def _rows_under_header(top: SheetTop, max_rows: int) -> list[Row]:
    """Read the rest of the sheet, without its empty rows."""
    rest = (Row(number, cells) for number, cells in top.sheet.rows if cells.count("") < len(cells))
    most = most_lines(max_rows)
    body = list(islice(chain(top.rows[top.header.stop :], rest), most + 1))
    if len(body) > most:
        raise too_many_rows(top.sheet.source, max_rows)
    return body


def _rejoin_commas(row: Row) -> Row:
    """Put a row together again: one column has no delimiter, so its commas belong to the cell."""
    if len(row.cells) == 1:
        return row
    return Row(row.number, [",".join(cell for cell in row.cells if cell)])


def _refuse_stray(row: Row, headed: int, notes: Notes) -> None:
    """Refuse a cell to the right of the `headed` columns, where a comma has pushed it."""
    for place in range(headed, len(row.cells)):
        stray = tidy(row.cells[place] or "")
        if is_blank(stray):
            continue
        # A row with no number is a remark or a signature, which is judged with the other rows.
        if not any(re.match(r"\W?\d", cell or "") for cell in row.cells):
            return
        comma = "a comma in a name"
        if stray.isdigit():
            comma = "a decimal comma or a comma of thousands"
        cause = f"{quoted(stray)} has no heading; {comma} needs quotation marks"
        raise notes.error(row.number, str(place + 1), cause)


def _mend_commas(body: list[Row], top: SheetTop, notes: Notes) -> list[Row]:
    """Catch values that a comma has split, which shifts the cells after them."""
    header = top.header
    if not header.height:
        return body
    width = max(len(row.cells) for row in top.rows[header.start : header.stop])
    if width == 1:
        return [_rejoin_commas(row) for row in body]
    headed = max(header.headings) + 1
    for row in body:
        _refuse_stray(row, headed, notes)
    lengths = {len(row.cells) for row in body}
    if len(lengths) > 1 and max(lengths) > width:
        longest = max(body, key=lambda row: len(row.cells))
        text = "more commas than in the header; check that none is a decimal comma."
        notes.warn(text, rows=[longest.number])
    return body


def _spread_merged(row: Row, spans: dict[int, int], headed: Collection[int]) -> Row:
    """Let a cell that is merged across several headed columns count for each."""
    cells = list(row.cells)
    for left, right in spans.items():
        if all(cell in _EMPTY for cell in cells[:left]):
            continue  # a row's first cell is a title
        for place in headed:
            if left <= place <= right:
                cells.extend([None] * (place + 1 - len(cells)))
                cells[place] = cells[left]
    return Row(row.number, cells)


def _trim_wide(row: Row, row_count: int, notes: Notes) -> Row:
    """Drop the empty end of a very wide row, and refuse one that would still exhaust the memory."""
    width = len(row.cells)
    while width and row.cells[width - 1] in _EMPTY:
        width -= 1
    if width > MAX_COLUMNS and width * row_count > MAX_CELLS:
        raise notes.error(row.number, str(width), f"the limit is {MAX_COLUMNS} columns")
    return Row(row.number, row.cells[:width])


def _columns(body: list[Row], headed: Collection[int]) -> dict[int, tuple[Any, ...]]:
    """Return the columns that have a heading or hold something, from left to right."""
    empty = (None,) * len(body)
    columns: dict[int, tuple[Any, ...]] = dict.fromkeys(headed, empty)
    for place, raw in enumerate(zip_longest(*(row.cells for row in body))):
        cells = tuple(map(tidy_cell, raw))
        if cells != empty:
            columns[place] = cells
    return dict(sorted(columns.items()))


def read_grid(top: SheetTop, max_rows: int, notes: Notes) -> Grid:
    """Read the chosen sheet to its end, and return the cells under its header by column."""
    sheet, header = top.sheet, top.header
    header_rows = tuple(row.number for row in top.rows[header.start : header.stop]) or (0,)
    _report_header(top, header_rows, notes)
    body = _rows_under_header(top, max_rows)
    if skipped := rows_in(notes.rules.skip_rows, sheet.name):
        notes.note("left out by the rule skip_rows.", rows=sorted(skipped))
        body = [row for row in body if row.number not in skipped]
    if sheet.delimiter == ",":
        body = _mend_commas(body, top, notes)
    for index, row in enumerate(body):
        if row.number in sheet.spans:
            row = _spread_merged(row, sheet.spans[row.number], header.headings)
        if len(row.cells) > MAX_COLUMNS:
            row = _trim_wide(row, len(body), notes)
        body[index] = row
    rows = tuple(row.number for row in body)
    columns = _columns(body, header.headings)
    grid = Grid(sheet, _title(top), header_rows, header.headings, rows, columns, notes.rules)
    # A row may have held nothing but spaces.
    filled = [row for row, *cells in zip(rows, *columns.values()) if cells.count(None) < len(cells)]
    return grid.only(filled)
