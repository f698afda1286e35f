"""Decide what `1,250` means in each column, and catch a number that a comma has split in two."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from navrel.tables.grid import Grid
from navrel.tables.lexicon.amounts import Amount
from navrel.tables.lexicon.values import EITHER_MARK, decimal_mark, quoted, to_number
from navrel.tables.notes import Notes
from navrel.tables.plan import Field, Fields

Amounts = dict[Any, Amount]  # of a column's different cells, from the top down

_OTHER_MARK = {".": ",", ",": "."}
_BARE = re.compile(r"[0-9.,]+")
_BEFORE_THOUSANDS = re.compile(r"\D?[1-9]\d{0,2}")
_AFTER_THOUSANDS = re.compile(r"0\d\d(\.\d+| ?\D+)?")


class _Evidence(NamedTuple):
    """The decimal marks that a column's numbers prove, and its cells that could have either."""

    proven: set[str]
    twofold: Amounts


def _evidence(amounts: Amounts) -> _Evidence:
    evidence = _Evidence(set(), {})
    for cell, written in amounts.items():
        if not isinstance(written.number, str):
            continue
        mark = decimal_mark(written.number)
        if mark == EITHER_MARK:
            evidence.twofold[cell] = written
        elif mark:
            evidence.proven.add(mark)
    return evidence


def _signs(twofold: Amounts) -> set[str]:
    """Return the marks that stand in numbers like 1,250."""
    return {"," if "," in str(written.number) else "." for written in twofold.values()}


def _marks_if_thousands(twofold: Amounts) -> set[str]:
    return {_OTHER_MARK[sign] for sign in _signs(twofold)}


def _shown_marks(field: Field, own: _Evidence, in_table: set[str]) -> set[str]:
    """Return the marks shown by a column's other numbers, its being money, or the whole table."""
    if own.proven:
        return own.proven
    units = [written.unit for written in own.twofold.values() if written.unit]
    # Money has two decimals at most, unless it is counted in thousands.
    if field.wanted.kind == "money" and units and all(unit.times == 1 for unit in units):
        return _marks_if_thousands(own.twofold)
    return in_table


def _guessed_marks(twofold: Amounts, delimiter: str) -> set[str]:
    """Guess a fraction if the mark is usual for the file, and thousands if they are likely."""
    usual = "," if delimiter == ";" else "."
    if _signs(twofold) == {usual}:
        return {usual}
    if any(written.unit or str(written.number).endswith("000") for written in twofold.values()):
        return _marks_if_thousands(twofold)
    return set()


def _report_mark(
    grid: Grid, field: Field, own: _Evidence, mark: str, guessed: bool, notes: Notes
) -> None:
    """Show how one number was read, by preference one that has a unit or a sign beside it."""
    dressed = [cell for cell in own.twofold if not _BARE.fullmatch(cell)]
    cell = (dressed or list(own.twofold))[0]
    number = str(own.twofold[cell].number)
    value = to_number(number, mark)
    other = to_number(number, _OTHER_MARK[mark])
    scale = min(field.match.unit.size, 1) if field.match.unit else 1
    other_is_possible = other * scale <= field.column.limits.high and not number.endswith("%")
    # Another column's fractions are weak evidence against a round thousand.
    weakly_shown = not own.proven and number.endswith(f"{mark}000")
    goes_without_saying = _signs(own.twofold) == {mark} == {"."} and grid.sheet.delimiter == ","
    text = f"{cell} is read as {value:g}, taking {mark!r} as the decimal mark."
    rows = [grid.first_row_of(cell, field.place)]
    if other_is_possible and (guessed or weakly_shown):
        advice = grid.rules.advice(decimal_mark=_OTHER_MARK[mark])
        notes.warn(f"{text} If {other:g} is meant, {advice}.", rows=rows, column=field.name)
    elif not goes_without_saying:
        notes.note(text, rows=rows, column=field.name)


def decimal_marks(
    grid: Grid, fields: Fields, amounts: Mapping[str, Amounts], notes: Notes
) -> dict[str, str]:
    """Return the decimal mark of each column that needs one, and for which it can be told.

    In any other column, a number like 1,250 is refused when it is read.
    """
    if grid.rules.decimal_mark:
        return dict.fromkeys(fields, grid.rules.decimal_mark)
    evidence = {name: _evidence(amounts[name]) for name in fields}
    in_table = {mark for own in evidence.values() for mark in own.proven}
    marks = {}
    for name, own in evidence.items():
        if not own.twofold:
            continue
        shown = _shown_marks(fields[name], own, in_table)
        possible = shown or _guessed_marks(own.twofold, grid.sheet.delimiter)
        if len(possible) == 1:
            (marks[name],) = possible
            _report_mark(grid, fields[name], own, marks[name], guessed=not shown, notes=notes)
    return marks


def check_split_thousands(grid: Grid, fields: Fields, notes: Notes) -> None:
    """Catch 6,000 without quotation marks, which a comma-separated file makes into two cells."""
    if grid.sheet.delimiter != ",":
        return
    names = {field.place: name for name, field in fields.items()}
    for name, field in fields.items():
        right = field.place + 1
        if field.column.limits.high <= 1000 or right not in grid.cells:
            continue
        column = names.get(right, str(right + 1))
        for row, start, end in zip(grid.rows, grid.cells[field.place], grid.cells[right]):
            if not _is_split(start, end):
                continue
            cause = (
                f"{quoted(end)} looks like the end of {start},{end} in column {name}; a "
                "comma of thousands needs quotation marks"
            )
            if end == "000" or right in names:
                raise notes.error(row, column, cause)
            notes.warn(f"{cause}.", rows=[row], column=column)  # it may be a code, as 007 is
            break


def _is_split(start: str | None, end: str | None) -> bool:
    if start is None or end is None:
        return False
    return bool(_AFTER_THOUSANDS.fullmatch(end) and _BEFORE_THOUSANDS.fullmatch(start))
