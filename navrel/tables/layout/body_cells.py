"""Turn the rows under a header into columns of tidy cells."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import zip_longest
from operator import itemgetter
from typing import Any

from navrel.tables.files.sheets import MAX_CELLS, MAX_COLUMNS
from navrel.tables.grid import Grid
from navrel.tables.lexicon.values import is_blank, quoted, tidy

Rows = list[tuple[int, list[Any]]]


def _tidied(cells: Sequence[Any]) -> list[Any]:
    """Tidy a column's text, and make its empty cells None. Most columns need only a glance."""
    texts = [cell for cell in cells if type(cell) is str]
    joined = f"|{'|'.join(texts)}|"
    spaced = any(spaces in joined for spaces in ("  ", " |", "| "))
    if not spaced and joined.isprintable() and unicodedata.is_normalized("NFC", joined):
        return [None if cell == "" else cell for cell in cells] if "||" in joined else list(cells)
    tidied = {text: tidy(text) or None for text in set(texts)}
    return [tidied.get(cell) if type(cell) is str else cell for cell in cells]


def gather(grid: Grid, body: Rows, width: int) -> None:
    """Fill a grid's columns. A cell that is merged across several counts for each."""
    if grid.sheet.delimiter == ",":
        _check_commas(grid, body, width)
    for number, cells in body if grid.sheet.spans else ():
        for left, right in grid.sheet.spans.get(number, {}).items():
            if any(cell not in (None, "") for cell in cells[:left]):  # the first is a title
                for place in filter(range(left, right + 1).__contains__, grid.headings):
                    cells.extend([None] * (place + 1 - len(cells)))
                    cells[place] = cells[left]
    for number, cells in [row for row in body if len(row[1]) > MAX_COLUMNS]:
        while cells and cells[-1] in (None, ""):
            cells.pop()
        if len(cells) > MAX_COLUMNS and len(cells) * len(body) > MAX_CELLS:
            raise grid.error(number, str(len(cells)), f"the limit is {MAX_COLUMNS} columns")
    grid.rows = list(map(itemgetter(0), body))
    for place, column in enumerate(zip_longest(*map(itemgetter(1), body))):
        cells = _tidied(column)
        if place in grid.headings or cells.count(None) < len(cells):
            grid.cells[place] = cells
    grid.cells = {
        place: grid.cells.get(place) or [None] * len(body)
        for place in sorted({*grid.cells, *grid.headings})
    }
    columns = list(grid.cells.values())
    if all(None in cells for cells in columns):  # a row may have held nothing but spaces
        grid.keep([row.count(None) < len(row) for row in zip(*columns)])


def _check_commas(grid: Grid, body: Rows, width: int) -> None:
    """Catch values that a comma has split, which shifts the cells after them."""
    headed = max(grid.headings) + 1
    long = [(number, cells) for number, cells in body if len(cells) > headed]
    if width == 1:  # one column has no delimiter, so its commas belong to the cells
        for _, cells in long:
            cells[:] = [",".join(filter(None, cells))]
        return
    for number, cells in long:
        strays = [
            p for p, cell in enumerate(cells[headed:], headed) if not is_blank(tidy(cell or ""))
        ]
        # A row with no number is a remark or a signature, which is judged with the other rows.
        if strays and any(re.match(r"\W?\d", cell or "") for cell in cells):
            stray = tidy(cells[strays[0]])
            hint = (
                "a decimal comma or a comma of thousands"
                if stray.isdigit()
                else "a comma in a name"
            )
            cause = f"{quoted(stray)} has no heading; {hint} needs quotation marks"
            raise grid.error(number, str(strays[0] + 1), cause)
    lengths = {len(cells) for _, cells in body}
    if len(lengths) > 1 and max(lengths) > width:
        number = next(number for number, cells in long if len(cells) == max(lengths))
        text = "more commas than in the header; check that none is a decimal comma."
        grid.say(text, warn=True, rows=[number])
