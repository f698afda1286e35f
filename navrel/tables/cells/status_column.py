"""A column that says whether each unit had failed."""

from collections import Counter
from dataclasses import replace
from itertools import accumulate
from typing import Any

from navrel.errors import InputError
from navrel.tables.cells.distinct import read_distinct
from navrel.tables.columns.stated import source_of
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Tier
from navrel.tables.lexicon.status import Status, is_among, is_in_group, known_status
from navrel.tables.lexicon.values import as_text, is_blank, is_number, quoted
from navrel.tables.notes import Notes, some
from navrel.tables.plan import Field

_FEWEST_REPAIRS = 2
_SHARE_REPAIRED = 0.8  # of the failures, in a log that gives repairs rows of their own


def _repairs(cells: tuple[Any, ...], statuses: dict[Any, Status]) -> dict[Any, Status]:
    """Return the guessed meaning of words like "repaired" that stand beside words like "failed"."""
    failing = {cell for cell, status in statuses.items() if status.failed}
    mended = {cell for cell in failing if is_in_group(cell, "mended")}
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
            if is_in_group(cell, "found"):
                meaning = "found failed by then"
            meanings[as_text(cell).casefold()] = f"{quoted(cell)} as {meaning}"
    return some(meanings.values())


def _failed_words(statuses: dict[Any, Status]) -> list[str]:
    """Return the words that are read as failures, once for each spelling but for case."""
    failing = [as_text(cell) for cell, status in statuses.items() if status.failed]
    return list({word.casefold(): word for word in failing}.values())


def _report_meanings(field: Field, statuses: dict[Any, Status], notes: Notes) -> None:
    if known := _meanings(statuses, "word"):
        notes.note(f"read so: {known}.", column=field.name)
    guesses = [_meanings(statuses, "guess")]
    # Under "Status", 1 may mean a failure or a unit in working order.
    if field.match.tier > Tier.USUAL and "=" not in field.heading:
        guesses.append(_meanings(statuses, "truth"))
    if guessed := ", ".join(filter(None, guesses)):
        advice = notes.rules.advice(failed_words=_failed_words(statuses))
        text = f"taken so: {guessed}. To confirm or correct what means a failure, {advice}."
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
        advice = notes.rules.advice(failed_words=_failed_words(statuses))
        cause = f"the cell is empty; fill it in or, if an empty cell is no failure, {advice}"
        raise notes.error(rows[0], field.name, cause)
    else:
        failed = field.column.default
    if statuses:
        meaning = "a failure" if failed else "no failure"
        words = _failed_words(statuses)
        advice = notes.rules.advice(failed_words=[*words, ""] if failed else words)
        text = (
            f'an empty cell is taken as {meaning}. To confirm or correct that, {advice}, where "" '
            "stands for an empty cell."
        )
        notes.warn(text, rows=rows, column=field.name)
    return failed


def _is_letter(cell: Any) -> bool:
    return isinstance(cell, str) and len(cell) == 1 and cell.isalpha()


def _unknown_error(
    grid: Grid, field: Field, unknown: list[Any], statuses: dict[Any, Status], notes: Notes
) -> InputError:
    """Return the refusal of words that are no known status, with the rule that explains them."""
    rules = notes.rules
    cause = (
        f"{quoted(unknown[0])} is not yes/no, true/false or 1/0, nor a word like failed or running"
    )
    if len(unknown) > 1:
        cause += f"; nor is {some(map(quoted, unknown[1:]))}"
    failing = _failed_words(statuses)
    # Routine rows are the usual ones, and the first row seldom is a failure.
    times = Counter(grid.cells[field.place])
    rarest = min(reversed(unknown), key=lambda cell: times[cell])
    advice = rules.advice(failed_words=failing or [as_text(rarest)])
    choices = [
        f"To list the words that mean a failure, all others being none, {advice}, with your own "
        "words"
    ]
    if rules.kind == "failures" and any(map(_is_letter, unknown)):  # as L, for left censored
        advice = rules.advice(found_words=["its letter"])
        choices.append(f"If one means found failed by then, also {advice}")
    if all(map(is_number, unknown)):
        advice = rules.advice(columns={"failure_count": source_of(grid, field.place)})
        # Under "Status", numbers are more likely codes; under "Failed", they are counts.
        place = 0 if field.match.tier <= Tier.USUAL else 1
        choices.insert(place, f"If these are numbers of failures, {advice}")
    elif len(failing) == len(statuses):
        choices.append(f"If every row is a failure, {rules.advice(columns={'failed': ''})}")
    cause = ". ".join([cause, *choices])
    return notes.error(grid.first_row_of(unknown[0], field.place), field.name, cause)


def _by_stated_words(cells: list[Any], field: Field, notes: Notes) -> dict[Any, bool]:
    stated = [*(notes.rules.failed_words or ()), *(notes.rules.found_words or ())]
    values = {cell: is_among(cell, stated) for cell in cells}
    if stated and not any(values.values()):
        held = some(quoted(cell) for cell in cells if cell is not None)
        text = f"no row has any of the failed_words, so none is a failure; the column holds {held}."
        notes.warn(text, column=field.name)
    return values


def read_statuses(grid: Grid, field: Field, notes: Notes) -> dict[Any, bool]:
    """Return, for each different cell, whether it reports a failure."""

    def read(cell: Any) -> Status | None:
        if is_blank(cell):
            return None
        if is_among(cell, notes.rules.found_words or ()):
            return Status(failed=True, form="rule")
        return known_status(cell, field.heading, field.match.inverted)

    cells = grid.cells[field.place]
    may_be_empty = replace(field, column=replace(field.column, required=False, default=None))
    found = read_distinct(grid, may_be_empty, read, notes)
    if notes.rules.failed_words is not None:
        return _by_stated_words(list(found), field, notes)
    statuses = {cell: status for cell, status in found.items() if status}
    if unknown := [cell for cell in found if cell not in statuses and not is_blank(cell)]:
        raise _unknown_error(grid, field, unknown, statuses, notes)
    statuses |= _repairs(cells, statuses)
    _report_meanings(field, statuses, notes)
    values = {cell: status.failed for cell, status in statuses.items()}
    if empty := found.keys() - statuses.keys():
        rows = [row for row, cell in zip(grid.rows, cells) if cell in empty]
        values |= dict.fromkeys(empty, _meaning_of_empty(field, statuses, rows, notes))
    return values
