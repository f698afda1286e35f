"""A column that says whether each unit had failed."""

from dataclasses import replace
from itertools import accumulate
from typing import Any

from navrel.tables.cells.distinct import read_distinct
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Tier
from navrel.tables.lexicon.status import Status, is_mended, read_status
from navrel.tables.lexicon.values import as_text, is_blank, quoted
from navrel.tables.notes import Notes, some
from navrel.tables.plan import Field

_FEWEST_REPAIRS = 2
_SHARE_REPAIRED = 0.8  # of the failures, in a log that gives repairs rows of their own


def _repairs(cells: tuple[Any, ...], statuses: dict[Any, Status]) -> dict[Any, Status]:
    """Return the guessed meaning of words like "repaired" that stand beside words like "failed"."""
    failing = {cell for cell, status in statuses.items() if status.failed}
    mended = {cell for cell in failing if is_mended(cell)}
    if not mended or mended == failing:
        return {}
    # Where each failure has a row for its repair, in either order of time, that row is no failure.
    steps = [-1 if cell in mended else 1 for cell in cells if cell in failing]
    in_turn = min(accumulate(steps)) >= 0 or min(accumulate(reversed(steps))) >= 0
    expected = _SHARE_REPAIRED * steps.count(1) - 1  # the last failure may still await its repair
    paired = in_turn and steps.count(-1) >= max(_FEWEST_REPAIRS, expected)
    return dict.fromkeys(mended, Status(failed=not paired, form="guess"))


def _meanings(statuses: dict[Any, Status], form: str) -> str:
    """List what the cells of one form were taken to mean, once for each spelling but for case."""
    meanings = {}
    for cell, status in statuses.items():
        if status.form == form:
            meaning = "failed" if status.failed else "not failed"
            meanings[as_text(cell).casefold()] = f"{quoted(cell)} as {meaning}"
    return some(meanings.values())


def _report_meanings(field: Field, statuses: dict[Any, Status], notes: Notes) -> None:
    if known := _meanings(statuses, "word"):
        notes.note(f"read so: {known}.", column=field.name)
    guesses = [_meanings(statuses, "guess")]
    # Under "Status", 1 may mean a failure or a unit in working order.
    if field.match.tier > Tier.USUAL and "=" not in field.heading:
        guesses.append(_meanings(statuses, "truth"))
    if guessed := ", ".join(filter(None, guesses)):
        text = f"taken so: {guessed}. If that is wrong, write failed or running."
        notes.warn(text, column=field.name)


def _meaning_of_empty(
    field: Field, statuses: dict[Any, Status], rows: list[int], notes: Notes
) -> bool:
    """Return whether the empty cells, in these rows, are failures."""
    marked = {status.failed for status in statuses.values()}
    forms = {status.form for status in statuses.values()}
    # Where only one state is ever marked, the empty cells hold the other.
    if forms == {"tick"} or (marked == {False} and field.match.inverted):
        failed = not marked.pop()
    elif field.column.required:
        cause = "the cell is empty; write yes for a failure, or else no"
        raise notes.error(rows[0], field.name, cause)
    else:
        failed = field.column.default
    if statuses:
        meaning = "a failure" if failed else "no failure"
        other = "running" if failed else "failed"
        text = f"an empty cell is taken as {meaning}; if that is wrong, write {other} there."
        notes.warn(text, rows=rows, column=field.name)
    return failed


def read_statuses(grid: Grid, field: Field, notes: Notes) -> dict[Any, bool]:
    """Return, for each different cell, whether it reports a failure."""

    def read(cell: Any) -> Status | None:
        if is_blank(cell):
            return None
        return read_status(cell, field.heading, field.match.inverted)

    cells = grid.cells[field.place]
    may_be_empty = replace(field, column=replace(field.column, required=False, default=None))
    found = read_distinct(grid, may_be_empty, read, notes)
    statuses = {cell: status for cell, status in found.items() if status}
    statuses |= _repairs(cells, statuses)
    _report_meanings(field, statuses, notes)
    values = {cell: status.failed for cell, status in statuses.items()}
    if empty := found.keys() - statuses.keys():
        rows = [row for row, cell in zip(grid.rows, cells) if cell in empty]
        values |= dict.fromkeys(empty, _meaning_of_empty(field, statuses, rows, notes))
    return values
