"""Tell which kinds of table a file holds, and read each as far as it goes."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from navrel.errors import InputError
from navrel.tables.columns.assignment import assign_columns
from navrel.tables.columns.evidence import cells_suit
from navrel.tables.files.opening import open_file
from navrel.tables.files.sheets import MAX_ROWS, Row, Sheet
from navrel.tables.headings.matching import Match
from navrel.tables.kinds.table import kind_of
from navrel.tables.layout.body_cells import read_grid
from navrel.tables.layout.header import find_header, score_of
from navrel.tables.layout.sheet_choice import SheetTop, first_rows
from navrel.tables.lexicon.values import key
from navrel.tables.notes import Notes
from navrel.tables.reader import Trace, missing_columns, read_by_rules
from navrel.tables.reading import Reading
from navrel.tables.rules import Rules
from navrel.tables.rules_file import read_rules, read_sections
from navrel.tables.schemas import SCHEMAS, Schema

_COST_OF_A_MISSING_COLUMN = 4  # in the points of a header's score
_FEWEST_COLUMNS = 2  # that make a sheet a table of some kind


class Checked(NamedTuple):
    """A file read as one kind of table. It has either a `reading` or a `refusal`."""

    path: Path
    rules: Rules
    trace: Trace
    reading: Reading | None
    refusal: InputError | None


class _Fit(NamedTuple):
    """How well a sheet's header suits a kind of table, the weightiest first."""

    score: int
    is_general: bool  # any list of failure times is also a failure log
    kind: str
    columns: int
    is_whole: bool


def _borne_out(top: SheetTop, schema: Schema) -> tuple[dict[str, Match], list[str]]:
    """Return the columns that a header names, as far as its cells agree, and those it lacks."""
    unheard = Notes("", "")
    try:
        grid = read_grid(top, MAX_ROWS, unheard)
        offered = assign_columns(grid, schema, unheard)
        fields = kind_of(schema).useful_fields(grid, offered, unheard)
    except InputError:
        return top.header.matches, schema.missing(top.header.matches)
    suited = {
        name: field
        for name, field in fields.items()
        if cells_suit(grid, field.place, field.match, field.column)
    }
    matches = {name: field.match for name, field in suited.items()}
    return matches, missing_columns(suited, schema, grid.rules)


def _fit(sheet: Sheet, rows: list[Row], kind: str) -> _Fit:
    schema = SCHEMAS[kind]
    header = find_header(rows, schema, Rules())
    if not header.score:
        return _Fit(0, False, kind, columns=0, is_whole=False)
    only_top = replace(sheet, rows=iter(()))
    matches, missing = _borne_out(SheetTop(only_top, rows, header, None), schema)
    score = score_of(matches) - _COST_OF_A_MISSING_COLUMN * len(missing)
    has_rows = header.stop < len(rows)
    return _Fit(score, kind == "failures", kind, len(matches), has_rows and not missing)


def _best_fits(path: Path) -> list[_Fit]:
    """Return the best kind for each visible sheet of a workbook, or the one for a text file."""
    file = open_file(path, MAX_ROWS, Rules())
    fits = []
    for sheet in [sheet for sheet in file.sheets if not sheet.hidden] or file.sheets:
        rows, _ = first_rows(sheet, Rules())
        own = [_fit(sheet, rows, kind) for kind in SCHEMAS]
        fits += sorted((fit for fit in own if fit.columns), reverse=True)[:1]
    if file.sheets[0].delimiter:
        return sorted(fits, reverse=True)[:1]
    return fits


def check_by(path: Path, rules: Rules) -> Checked:
    """Read a file by some rules, and keep a refusal instead of raising it."""
    trace = Trace()
    try:
        reading = read_by_rules(path, SCHEMAS[rules.kind], rules, trace)
    except InputError as refusal:
        return Checked(path, rules, trace, None, refusal)
    return Checked(path, rules, trace, reading, None)


def check_as(path: Path, kind: str) -> Checked:
    """Read a file as one kind of table. Only a fault in its rules file is raised."""
    return check_by(path, read_rules(path, SCHEMAS[kind], kind))


def check_all(path: Path) -> list[Checked]:
    """Read a file as each kind that its rules file names, or that its headings show."""
    sections = read_sections(path)
    checks = [check_as(path, kind) for kind in SCHEMAS if key(kind) in sections]
    grids = [each.trace.grid for each in checks]
    if checks and not all(grid and grid.sheet.name for grid in grids):
        return checks  # a text file holds one table
    taken = {grid.sheet.name for grid in grids if grid}
    taken |= {name for each in checks for name in each.rules.sheets}
    fits = _best_fits(path)
    for fit in fits:
        if fit.columns < _FEWEST_COLUMNS or any(each.rules.kind == fit.kind for each in checks):
            continue
        check = check_as(path, fit.kind)
        is_taken = check.trace.grid is not None and check.trace.grid.sheet.name in taken
        # A sheet that lacks columns and cannot be read is more likely a key or a summary.
        if not is_taken and (fit.is_whole or check.reading):
            checks.append(check)
    if not checks and fits:
        checks.append(check_as(path, max(fits).kind))
    return checks
