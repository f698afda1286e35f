"""Name the columns of a file that are not read, and warn of the few that are likely to matter."""

import re

from navrel.tables.columns.evidence import (
    cells_suit,
    could_be,
    has_few_words,
    is_idle,
    sample,
    suited_share,
    whole_numbers,
)
from navrel.tables.columns.stated import source_of
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Match, Tier, meanings, surest_first
from navrel.tables.headings.parts import is_listed
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.dates import day_and_time
from navrel.tables.lexicon.values import key, nearest, quoted
from navrel.tables.notes import Notes, some
from navrel.tables.plan import Fields, places_read
from navrel.tables.rules import Rules
from navrel.tables.schemas import Column, Schema

_MISSPELT = 0.82  # the least likeness of a heading to the name that was meant
_LEAST_MTBF = 1000  # hours
_ROUND_MTBF = 100  # a maker's figure is a multiple of so many hours
_MOST_UNUSED_SHOWN = 30


def _absent_columns(schema: Schema, found: set[str], rules: Rules) -> dict[str, Column]:
    absent = {name: each for name, each in schema.columns_for(found).items() if name not in found}
    if schema.series:  # it could always go on
        last = sum(name.startswith(schema.series) for name in found)
        absent[f"{schema.series}_{last + 1}"] = schema.columns[f"{schema.series}_1"]
    return {name: column for name, column in absent.items() if name not in rules.columns}


def _refuse_misspelt(grid: Grid, place: int, absent: dict[str, Column], notes: Notes) -> None:
    """Refuse a heading that is nearly an absent column's: reading on would change the answer."""
    heading = key(grid.heading_at(place))
    without_unit = re.sub(r"_?[(\[,].*", "", heading)
    meant = nearest(without_unit, absent, cutoff=_MISSPELT)
    if meant and not without_unit.startswith(meant) and could_be(grid, place, meant, absent[meant]):
        yes = grid.rules.advice(columns={meant: source_of(grid, place)})
        no = grid.rules.advice(columns={meant: ""})
        cause = f"did you mean {meant}? If so, {yes}; if not, {no}"
        raise notes.error(grid.header_rows[0], heading, cause)


def _is_hinted(grid: Grid, place: int, match: Match, column: Column, found: set[str]) -> bool:
    """Return whether a heading says enough of an absent column for its loss to be noticed."""
    if match.tier <= Tier.USUAL:  # only its cells have kept it from being read
        return True
    # A log that has its times may give hours of labour, of waiting or of anything else.
    if match.column == "hours" and not found.isdisjoint({"counter", "date"}):
        return False
    if set(whole_numbers(grid, place)) == {column.default}:  # reading it would change nothing
        return False
    return match.tier == Tier.PARTIAL and could_be(grid, place, match.column, column)


def _counts_some_of_the_units(grid: Grid, place: int, fields: Fields) -> bool:
    """Return whether each cell is from 1 to its row's units, and tells more than "one" does."""
    if "units" not in fields:
        return False
    needed = [value_of(cell, "count") or 0 for cell in grid.cells[place]]
    fitted = [value_of(cell, "count") or 0 for cell in grid.cells[fields["units"].place]]
    within = all(1 <= few <= all_ and few % 1 == 0 for few, all_ in zip(needed, fitted))
    return within and max(needed) > 1


def _holds_round_lives(grid: Grid, place: int, fields: Fields) -> bool:
    """Return whether a column has thousands in round figures, as makers give their MTBFs."""
    numbers = whole_numbers(grid, place)
    are_round = all(each >= _LEAST_MTBF and each % _ROUND_MTBF == 0 for each in numbers)
    return are_round and len(set(numbers)) > 1


def _counts_groups(grid: Grid, place: int, fields: Fields) -> bool:
    """Return whether lifetimes with no unit or date have numbers that start at 1, and are no code.

    The numbers of batches or ships would leave few gaps.
    """
    if not fields.keys().isdisjoint({"unit", "date", "counter", "failure_count"}):
        return False
    numbers = set(whole_numbers(grid, place))
    return min(numbers, default=0) == 1 and max(numbers) > 2 * len(numbers)


def _recurs_as_unit(grid: Grid, place: int, fields: Fields) -> bool:
    """A number that recurs is that of a thing, not of a row."""
    if "hours" in fields:  # the log's own checks look for their unit
        return False
    is_numbering = is_listed(grid.headings.get(place, ("",)), "headings", "numbering")
    return is_numbering and could_be(grid, place, "unit", Column(str))


_SIGNS_IN_CELLS = {
    "required": _counts_some_of_the_units,
    "mtbf_hours": _holds_round_lives,
    "count": _counts_groups,
    "unit": _recurs_as_unit,
}


def _shown_by_cells(grid: Grid, place: int, name: str, column: Column, fields: Fields) -> bool:
    """Return whether cells are those of an absent column, and could hardly be anything else."""
    if name in _SIGNS_IN_CELLS:
        return _SIGNS_IN_CELLS[name](grid, place, fields)
    if name == "failed" and not column.required and has_few_words(grid, place):
        return True
    if name == "failed" or column.refers:
        return suited_share(grid, place, name, column) > 0.5
    stem, _, number = name.rpartition("_")
    before = fields.get(f"{stem}_{int(number) - 1}") if number.isdigit() else None
    return before is not None and before.place == place - 1 and could_be(grid, place, name, column)


def _likely_column(
    grid: Grid, place: int, schema: Schema, fields: Fields, found: set[str], notes: Notes
) -> str:
    """Return the absent column that an unread one is likely to be, or "" if there is none."""
    absent = _absent_columns(schema, found, grid.rules)
    matches = surest_first(meanings(grid.headings.get(place, ()), schema))
    named = {match.column for match in matches if match.tier < Tier.WEAK}
    if is_idle(grid, place) or named - absent.keys():
        return ""
    if not named:
        _refuse_misspelt(grid, place, absent, notes)
    for match in matches:
        if column := absent.get(match.column):
            if match.tier < Tier.PARTIAL and cells_suit(grid, place, match, column):
                return ""  # it would have been read, had its kind of table not set it aside
            if _is_hinted(grid, place, match, column, found):
                return match.column
    if any(match.column in found for match in matches):  # such as a total beside the price
        absent = {name: each for name, each in absent.items() if name != "mtbf_hours"}
    shown = (name for name in absent if _shown_by_cells(grid, place, name, absent[name], fields))
    return next(shown, "")


def _may_begin_spells(grid: Grid, place: int, schema: Schema, found: set[str]) -> bool:
    """Return whether a log that is timed by its dates has other dates, headed as beginnings."""
    if found.intersection(schema.one_of) != {"date"} or "start" in grid.rules.columns:
        return False
    matches = meanings(grid.headings.get(place, ()), schema)
    is_headed_so = any(match.column == "start" for match in matches)
    return is_headed_so and suited_share(grid, place, "date", schema.columns["date"]) > 0.5


def _advice_on_beginnings(grid: Grid, place: int) -> str:
    days = {day for cell in set(grid.cells[place]) for day in day_and_time(cell).day.values()}
    if len(days) == 1:
        return grid.rules.advice(start=days.pop())
    return "give each such date a row of its own, with failed = no"


def _warn_of_likely(grid: Grid, place: int, label: str, name: str, notes: Notes) -> None:
    yes = grid.rules.advice(columns={name: source_of(grid, place)})
    notes.warn(f'{label} is not read. If it is {name}, {yes}; if not, put "" for the heading.')


def report_unread(
    grid: Grid, schema: Schema, fields: Fields, found: set[str], notes: Notes
) -> None:
    """Report the columns that are no field. `found` are the columns that will have values."""
    unused = []
    warned = set()
    for place in sorted(grid.cells.keys() - places_read(fields)):
        heading = grid.heading_at(place)
        unheaded = f"column {place + 1} (with no heading)"
        label = quoted(heading) if heading else unheaded
        if not sample(grid, place):
            if heading:
                unused.append(heading)
            continue
        name = _likely_column(grid, place, schema, fields, found, notes)
        if _may_begin_spells(grid, place, schema, found) and not grid.rules.start:
            advice = _advice_on_beginnings(grid, place)
            notes.warn(f"{label} is not read. If it is when a spell began, {advice}.")
        elif name and name not in warned:
            _warn_of_likely(grid, place, label, name, notes)
            warned.add(name)
        else:
            unused.append(heading or unheaded)
    if unused:
        names = some(unused, _MOST_UNUSED_SHOWN).rstrip(".")
        notes.note(f"extra columns are not used: {names}. `navrel check` shows the reading.")
