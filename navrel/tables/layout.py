"""Where the table is in a file: its sheets, its header, and the cells under that."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import islice, zip_longest
from typing import Any, NamedTuple

from navrel.errors import InputError
from navrel.tables.dates import is_date
from navrel.tables.files import MAX_COLUMNS, File, Sheet
from navrel.tables.headings import Heading, hints_at, match
from navrel.tables.questions import Answer, Notes
from navrel.tables.rules import Rules, Source
from navrel.tables.schemas import Schema
from navrel.tables.units import is_unit
from navrel.tables.values import as_text, is_blank, is_number, key, quoted, tidy, unknown, value_of
from navrel.tables.words import words
from navrel.wording import ROWS_PER_SHEET, listed

SHEET, SECTION = "(sheet)", "(section)"  # headings for each row's sheet, and the title above it

_HEADER_WITHIN = 50  # filled rows
_SAMPLE = 500  # different cells, by which a column is judged


@dataclass(frozen=True)
class Grid:
    """The cells under a header, by column. `rows` has the numbers that their user sees.

    `remarks` holds the sheet's other texts, such as its title. `hidden` and `struck` are as in
    `Sheet`, and `unseen` as in `File`.
    """

    headings: list[Heading]
    cells: list[list[Any]]
    rows: list[int]
    remarks: list[str] = field(default_factory=list)
    delimiter: str = ""
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    struck: frozenset[tuple[int, int]] = frozenset()
    unseen: tuple[str, ...] = ()

    def heading(self, place: int) -> str:
        return " ".join(self.headings[place])

    def places_of(self, source: Source) -> list[int]:
        """Return the columns that a rule may mean."""
        if isinstance(source, int):
            return [source - 1] if source <= len(self.headings) else []
        places = range(len(self.headings))
        whole = [place for place in places if key(self.heading(place)) == key(source)]
        return whole or [place for place in places if key(source) in map(key, self.headings[place])]

    def source(self, place: int) -> Source:
        """Return how a rule names a column: by its heading if that is enough, or by its number."""
        heading = self.heading(place)
        return heading if heading and self.places_of(heading) == [place] else place + 1

    def named(self, place: int) -> str:
        """Return how a message names a column."""
        if isinstance(self.source(place), str):
            return quoted(self.heading(place))
        return f"{quoted(self.heading(place))} in column {place + 1}".removeprefix("'' in ")

    def sample(self, place: int) -> list[Any]:
        """Return the first of a column's different cells that are not blank."""
        filled = (cell for cell in dict.fromkeys(self.cells[place]) if not is_blank(cell))
        return list(islice(filled, _SAMPLE))

    def without(self, rows: Iterable[int]) -> "Grid":
        if not (gone := set(rows)):
            return self
        kept = [index for index, row in enumerate(self.rows) if row not in gone]
        cells = [[column[index] for index in kept] for column in self.cells]
        return replace(self, cells=cells, rows=[self.rows[index] for index in kept])

    def with_column(self, heading: str, cells: list[Any]) -> "Grid":
        return replace(self, headings=[*self.headings, (heading,)], cells=[*self.cells, cells])


class Header(NamedTuple):
    """A sheet's header: its rows, its headings, and the columns that they name or hint at."""

    sheet: Sheet
    rows: tuple[int, ...]
    headings: list[Heading]
    named: frozenset[str]
    hinted: frozenset[str]


def _is_value(cell: Any) -> bool:
    return cell is not None and (not isinstance(cell, str) or is_number(cell) or is_date(cell))


def _header(sheet: Sheet, rows: tuple[int, ...], schema: Schema) -> Header:
    headings = []
    for cells in zip_longest(*(sheet.rows[row - 1] for row in rows if 0 < row <= len(sheet.rows))):
        parts = [tidy(as_text(cell)) for cell in cells if cell is not None]
        headings.append(tuple(dict.fromkeys(filter(words, parts))))
    columns = (schema.columns_for(" ".join(each) for each in headings) | schema.aids).items()
    pairs = [(heading, name, column) for heading in set(headings) for name, column in columns]
    named = {name for heading, name, column in pairs if match(heading, name, column)}
    hinted = {name for heading, name, column in pairs if hints_at(heading, name, column)}
    return Header(sheet, rows, headings, frozenset(named), frozenset(hinted - named))


def _continues(header: list[Any], row: list[Any]) -> bool:
    """Return whether a row next to a header is more of it: its units, or its second tier."""
    filled = {cell for cell in row if not is_blank(cell)}
    if not filled or any(map(_is_value, filled)):
        return False
    pairs = list(zip_longest(header, row))
    if len(pairs) == 1 and value_of(row[0]):  # "1000 h" under a lone heading is a time
        return False
    # Beside a name, a lone letter is rather a status: y is yes, not years.
    has_unit = any(is_unit(cell) and (len(cell) > 1 or is_blank(row[0])) for cell in filled)
    if has_unit and all(is_blank(cell) or is_unit(cell) for _, cell in pairs[1:]):
        return True
    if all(cell == above for above, cell in pairs):  # the header again
        return False
    fills_a_gap = any(above is None and cell is not None for above, cell in pairs)
    is_merged = any(above == cell and cell is not None for above, cell in pairs)
    return len(filled) > 1 and (fills_a_gap or is_merged)


def find_header(sheet: Sheet, schema: Schema, rules: Rules) -> Header:
    """Return the row that names most columns, with the rows that continue it."""
    rows = rules.header_row or _best_rows(sheet, schema)
    while 0 < rows[-1] < len(sheet.rows) and len(rows) < 3:
        last, below = sheet.rows[rows[-1] - 1 : rows[-1] + 1]
        if not _continues(last, below):
            break
        rows = (*rows, rows[-1] + 1)
    return _header(sheet, rows, schema)


def _best_rows(sheet: Sheet, schema: Schema) -> tuple[int, ...]:
    filled = ((row, set(cells) - {None}) for row, cells in enumerate(sheet.rows, 1))
    top = dict(islice(((row, cells) for row, cells in filled if cells), _HEADER_WITHIN))
    widest = max(map(len, top.values()), default=0)

    def merit(row: int) -> tuple[float, ...]:
        header = _header(sheet, (row,), schema)
        is_text = not any(map(_is_value, top[row]))
        is_wide = len(top[row]) > 1 and len(top[row]) >= widest / 2
        is_header = len(header.named) > 1 or (is_text and is_wide)
        return is_header, len(header.named) + len(header.hinted) / 2, is_text and is_wide

    best = max(top, key=merit, default=0)
    if best - 1 in top and _continues(sheet.rows[best - 1], sheet.rows[best - 2]):
        return best - 1, best
    return (best,)


def _ask_for_sheets(rivals: list[Header], schema: Schema, notes: Notes) -> None:
    names = [header.sheet.name for header in rivals]
    answers = [Answer("all, as one table", {"sheets": names})]
    if "unit" in schema.columns:
        by_unit = {"sheets": names, "columns": {"unit": SHEET}}
        answers.append(Answer("all, and each sheet is another unit or ship", by_unit))
    answers += [Answer(f"only {quoted(name)}", {"sheets": [name]}) for name in names]
    notes.ask(f"Which of the sheets {listed(map(quoted, names))} hold the table?", *answers)
    notes.stop()


def choose_sheets(file: File, schema: Schema, notes: Notes) -> list[Header]:
    """Return the header of each sheet that is read."""
    rules = notes.rules
    by_name = {key(sheet.name): sheet for sheet in file.sheets}
    for name in rules.sheets:
        if key(name) not in by_name:
            raise rules.error("sheets", unknown("sheet", name, [each.name for each in file.sheets]))
    if rules.sheets:
        return [find_header(by_name[key(name)], schema, rules) for name in rules.sheets]
    headers = [find_header(sheet, schema, rules) for sheet in file.sheets if not sheet.is_hidden]
    if not headers:
        raise InputError(f"{notes.source} has no visible sheet")
    best = max(headers, key=lambda header: (len(header.named), len(header.hinted)))
    rivals = [
        header
        for header in headers
        if len(header.named) > 1 and len(header.named & best.named) >= len(best.named) - 1
        if not (best.named - header.named) & set(schema.telling)
    ]
    if len(rivals) > 1:
        _ask_for_sheets(rivals, schema, notes)
    return [best]


def _grid_of(header: Header, first_row: int, source: str) -> Grid:
    """Return one sheet's cells. Its rows are numbered on from `first_row`."""
    sheet, last = header.sheet, header.rows[-1]
    body = {
        first_row + row: cells
        for row, cells in enumerate(sheet.rows[last:], last + 1)
        if cells.count(None) < len(cells)
    }
    columns = [list(cells) for cells in zip_longest(*body.values())]
    while len(columns) > len(header.headings) and not any(columns[-1]):
        columns.pop()
    width = max(len(columns), len(header.headings))
    if sum(map(any, columns)) > MAX_COLUMNS:
        raise InputError(f"{source} has more than {MAX_COLUMNS} columns, the limit")
    above = [cell for cells in sheet.rows[: max(header.rows[0] - 1, 0)] for cell in cells]
    return Grid(
        headings=header.headings + [()] * (width - len(header.headings)),
        cells=columns + [[None] * len(body)] * (width - len(columns)),
        rows=list(body),
        remarks=[cell for cell in dict.fromkeys(above) if isinstance(cell, str)],
        delimiter=sheet.delimiter,
        hidden_rows=frozenset(first_row + row for row in sheet.hidden_rows),
        hidden_columns=frozenset(sheet.hidden_columns),
        struck=frozenset((first_row + row, place) for row, place in sheet.struck_cells),
    )


def _keys(grid: Grid) -> list[tuple[str, int]]:
    """Return each heading with the number of its occurrence, by which sheets are matched."""
    seen: Counter[str] = Counter()
    keys = []
    for place in range(len(grid.headings)):
        heading = key(grid.heading(place))
        seen[heading] += 1
        keys.append((heading, seen[heading]))
    return keys


def _stacked(grids: list[Grid], names: list[str]) -> Grid:
    headings = {
        each: grid.headings[place] for grid in grids for place, each in enumerate(_keys(grid))
    }
    order = list(headings)
    cells: list[list[Any]] = [[] for _ in order]
    for grid in grids:
        own = dict(zip(_keys(grid), grid.cells))
        for column, each in zip(cells, order):
            column += own.get(each, [None] * len(grid.rows))
    return Grid(
        headings=list(headings.values()),
        cells=cells,
        rows=[row for grid in grids for row in grid.rows],
        remarks=[text for grid in grids for text in grid.remarks],
        hidden_rows=frozenset().union(*(grid.hidden_rows for grid in grids)),
        struck=frozenset(
            (row, order.index(_keys(grid)[place])) for grid in grids for row, place in grid.struck
        ),
    ).with_column(SHEET, [name for grid, name in zip(grids, names) for _ in grid.rows])


def read_grid(file: File, schema: Schema, notes: Notes) -> Grid:
    """Return the table's cells, those of several sheets one under another."""
    headers = choose_sheets(file, schema, notes)
    names = [header.sheet.name for header in headers]
    if file.code_page:
        notes.note(f"read as {file.code_page}; if letters are wrong, save it as CSV UTF-8.")
    if len(headers) == 1:
        notes.source += f", sheet {names[0]!r}" if names[0] else ""
        grid = _grid_of(headers[0], 0, notes.source)
    else:
        notes.sheets = names
        numbered = enumerate(headers, 1)
        grids = [_grid_of(header, n * ROWS_PER_SHEET, notes.source) for n, header in numbered]
        grid = _stacked(grids, names)
    return replace(grid, unseen=file.unseen)
