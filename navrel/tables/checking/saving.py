"""Write a reading down as a rules file, for its owner to correct."""

import textwrap
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from navrel.errors import InputError
from navrel.tables.checking.headings import unit_name
from navrel.tables.checking.recognition import Checked, check_by
from navrel.tables.columns.stated import source_of
from navrel.tables.grid import Grid
from navrel.tables.lexicon.values import quoted
from navrel.tables.notes import some
from navrel.tables.plan import Field, places_read
from navrel.tables.rules import rules_path, toml_pair
from navrel.tables.rules_file import keys_for, parse_rules
from navrel.tables.schemas import SCHEMAS

_WIDTH = 100
_OPENING = (
    "How navrel reads {file}, wherever it is used. Correct what is wrong, and run `navrel check` "
    "again. What is stated here is neither guessed nor warned of. A line that starts with # has no "
    "effect; the values in such lines are examples."
)
_EXAMPLES = {
    "sheets": 'sheets = ["2023", "2024"]  # of a workbook; several are read as one table',
    "header_row": "header_row = 4  # or [4, 5], or 0 for none",
    "skip_rows": "skip_rows = [12]  # rows that are no data",
    "keep_rows": "keep_rows = [13]  # rows that are data, whatever they look like",
    "decimal_mark": 'decimal_mark = ","',
    "encoding": 'encoding = "windows-1251"  # of a text file',
    "dates": 'dates = "day first"  # or "month first", or "year first"',
    "start": "start = 2023-01-01  # every unit was watched from this day",
    "end": "end = 2024-01-01  # and until this one",
    "failed_words": 'failed_words = ["Breakdown"]  # any other word is no failure',
    "units_watched": "units_watched = 12  # with those that never failed",
    "hours_watched": "hours_watched = 8000  # by each of those, if no period tells",
    "found_words": 'found_words = ["Found cracked"]  # failed at some time before',
    "failed_again": 'failed_again = "same failure"  # in failed rows that follow each other',
    "counter_start": 'counter_start = "first row"  # or "zero", if the log is as old as the meter',
}


class _Rule(NamedTuple):
    """One key of a rules file. `table` is "columns", "units", or "" for the kind's own section."""

    table: str
    key: str
    value: Any


def _comment(text: str) -> list[str]:
    printable = "".join(each if each.isprintable() else " " for each in text)
    return [f"# {line}" for line in textwrap.wrap(printable, _WIDTH - 2, break_on_hyphens=False)]


def _layout_rules(grid: Grid) -> list[_Rule]:
    rules = []
    if grid.sheet.name:
        rules.append(_Rule("", "sheets", [grid.sheet.name]))
    else:
        rules.append(_Rule("", "delimiter", grid.sheet.delimiter))
    first, *others = grid.header_rows
    rules.append(_Rule("", "header_row", grid.header_rows if others else first))
    return rules


def _field_rules(grid: Grid, field: Field) -> list[_Rule]:
    source = source_of(grid, field.place)
    if field.units_place is not None:
        return [_Rule("columns", field.name, [source, source_of(grid, field.units_place)])]
    rules = [_Rule("columns", field.name, source)]
    if field.wanted.kind in ("time", "rate", "mass") and not field.match.strange_unit:
        rules.append(_Rule("units", field.name, unit_name(field)))
    return rules


def _rules_of(check: Checked) -> list[_Rule]:
    grid = check.trace.grid
    if grid is None:
        return []
    rules = _layout_rules(grid)
    for field in check.trace.fields.values():
        rules += _field_rules(grid, field)
    return rules


def _lines_of(table: str, rules: list[_Rule], idle: Collection[_Rule]) -> list[str]:
    lines = []
    for rule in rules:
        if rule.table == table:
            pair = toml_pair(rule.key, rule.value)
            guess = f"# {pair}  # a guess: to confirm it, remove the first #"
            lines.append(guess if rule in idle else pair)
    return lines


def _doubts(check: Checked) -> list[str]:
    """Keep what was said of the reading, for whoever corrects the rules."""
    lines = []
    if check.refusal:
        for fault in str(check.refusal).splitlines():
            lines += _comment(f"REFUSED: {fault}")
    for warning in check.reading.warnings if check.reading else []:
        lines += _comment(f"CHECK: {warning}")
    return lines


def _columns_left(check: Checked) -> list[str]:
    grid, fields = check.trace.grid, check.trace.fields
    columns = SCHEMAS[check.rules.kind].columns
    lines = [f'# {name} = ""' for name in columns if name not in fields]
    if grid and (unread := sorted(grid.headings.keys() - places_read(fields))):
        headings = [quoted(grid.heading_at(place)) for place in unread]
        lines += _comment(f"Not read: {some(headings, len(headings))}.")
    return lines


def _section(check: Checked, rules: list[_Rule], idle: Collection[_Rule] = ()) -> str:
    name = check.rules.section
    stated = {rule.key for rule in rules if not rule.table}
    others = [key for key in keys_for(check.rules.kind) if key in _EXAMPLES.keys() - stated]
    lines = [
        f"[{name}]",
        *_doubts(check),
        *_lines_of("", rules, idle),
        *(f"# {_EXAMPLES[key]}" for key in others),
        "",
        f"[{name}.columns]",
        '# A heading, a column\'s number, a list of them to join, or "" for no such column.',
        *_lines_of("columns", rules, idle),
        *_columns_left(check),
        "",
        f"[{name}.units]",
        '# The unit of bare numbers, such as "days", "thousand hours" or "per year".',
        *_lines_of("units", rules, idle),
    ]
    return "\n".join(lines) + "\n"


def _changes_nothing(check: Checked, rules: list[_Rule]) -> bool:
    """Return whether some rules leave the table, its warnings and any refusal as they were."""
    try:
        stated = parse_rules(_section(check, rules), SCHEMAS[check.rules.kind], check.rules)
    except InputError:
        return False
    again = check_by(check.path, stated)
    if check.reading is None or again.reading is None:
        return str(again.refusal) == str(check.refusal)
    same_warnings = again.reading.warnings == check.reading.warnings
    return same_warnings and again.reading.table.equals(check.reading.table)


def _faithful_section(check: Checked) -> str:
    """Return the section, with each rule that would settle a doubt left as a comment.

    Only the file's owner may silence a warning, or end a guess such as that hours are a counter's.
    """
    rules = _rules_of(check)
    if _changes_nothing(check, rules):
        return _section(check, rules)
    harmless: list[_Rule] = []
    for key in dict.fromkeys(rule.key for rule in rules):
        group = [rule for rule in rules if rule.key == key]
        if _changes_nothing(check, harmless + group):
            harmless += group
    return _section(check, rules, idle=[rule for rule in rules if rule not in harmless])


def save_rules(checks: list[Checked]) -> Path:
    """Write the rules file of a table that has none, and return its path."""
    table = checks[0].path
    path = rules_path(table)
    exists = InputError(f"{path} is there already, and is kept; edit it, or move it away")
    if path.exists():
        raise exists
    opening = "\n".join(_comment(_OPENING.format(file=table.name))) + "\n"
    text = "\n".join([opening, *map(_faithful_section, checks)])
    try:
        with path.open("x", encoding="utf-8") as stream:
            stream.write(text)
    except FileExistsError:
        raise exists from None
    return path
