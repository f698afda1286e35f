"""Name the columns of a file that are not read, and warn of those that may matter."""

import re

from navrel.tables.columns.evidence import sample, suited_share
from navrel.tables.files.sheets import MAX_COLUMNS
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Tier, meanings
from navrel.tables.headings.parts import is_listed
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.values import is_number, key, nearest, quoted
from navrel.tables.notes import Notes, some
from navrel.tables.plan import Fields, places_read
from navrel.tables.schemas import Column, Schema

_MISSPELT = 0.82  # the least likeness of a heading to the name that was meant
_MOST_STATUSES = 4  # different words in a column that may say whether a unit failed
_MOST_UNUSED_SHOWN = 30


def _is_idle(grid: Grid, place: int) -> bool:
    """Return whether a column only numbers the rows, or has a heading such as "Remarks"."""
    cells = sample(grid, place)
    all_different = len(set(cells)) == len(cells)
    heading = grid.headings.get(place)
    if not heading:
        return all_different and place < min(grid.headings) and all(map(is_number, cells))
    if all_different and is_listed(heading, "headings", "numbering"):
        return True
    return is_listed(heading, "headings", "idle")


def _could_be(grid: Grid, place: int, name: str, column: Column) -> bool:
    """Return whether the cells at a place could be those of a column, whatever their heading."""
    if not suited_share(grid, place, name, column):
        return False
    cells = sample(grid, place)
    if column.kind is int:
        values = [value_of(cell, "count") for cell in cells]
        whole = [value for value in values if value is not None and value % 1 == 0]
        return any(value <= column.limits.high for value in whole)
    if name == "unit":
        return 1 < len(set(cells)) < len(cells)
    return True


def _absent_columns(schema: Schema, found: set[str]) -> dict[str, Column]:
    absent = {name: each for name, each in schema.columns_for(found).items() if name not in found}
    if schema.series:  # it could always go on
        last = sum(name.startswith(schema.series) for name in found)
        absent[f"{schema.series}_{last + 1}"] = schema.columns[f"{schema.series}_1"]
    return absent


def _refuse_misspelt(grid: Grid, place: int, names: list[str], notes: Notes) -> None:
    """Refuse a heading that is nearly one of these names: reading on would change the answer."""
    heading = key(grid.heading_at(place))
    without_unit = re.sub(r"_?[(\[,].*", "", heading)
    meant = nearest(without_unit, names, cutoff=_MISSPELT)
    if meant and not without_unit.startswith(meant):
        cause = f"did you mean {meant}? Correct the heading, or rename it to something else"
        raise notes.error(grid.header_rows[0], heading, cause)


def _possible_names(
    grid: Grid, place: int, schema: Schema, found: set[str], notes: Notes
) -> list[str]:
    """Return the absent columns that an unread one could be; refuse one that is misspelt."""
    matches = meanings(grid.headings.get(place, ()), schema)
    named = [match.column for match in matches if match.tier < Tier.WEAK]
    if _is_idle(grid, place) or found.intersection(named):
        return []
    absent = _absent_columns(schema, found)
    absent = {name: column for name, column in absent.items() if not grid.rules.denies(name)}
    suited = [name for name, column in absent.items() if _could_be(grid, place, name, column)]
    few_words = len(set(sample(grid, place))) <= _MOST_STATUSES
    if "failed" in absent and "failed" not in suited and few_words:
        suited.insert(0, "failed")
    if not named:
        _refuse_misspelt(grid, place, suited, notes)
    possible = absent.keys() & {*suited, *named}
    hinted = [match.column for match in matches if match.column in possible]
    return hinted or suited


def _warn_of_doubtful(labels: list[str], names: str, notes: Notes) -> None:
    subject = "is not read. If it" if len(labels) == 1 else "are not read. If one"
    advice = "give it that heading, and cells of that kind"
    notes.warn(f"{some(labels, MAX_COLUMNS)} {subject} is {names}, {advice}.")


def report_unread(
    grid: Grid, schema: Schema, fields: Fields, found: set[str], notes: Notes
) -> None:
    """Report each column that is no field. `found` are the columns that will have values."""
    timed_by_date = found.intersection(schema.one_of) == {"date"}
    unused = []
    doubtful: dict[str, list[str]] = {}  # the columns, by what they could be
    for place in sorted(grid.cells.keys() - places_read(fields)):
        heading = grid.heading_at(place)
        label = quoted(heading) if heading else f"column {place + 1} (with no heading)"
        if not sample(grid, place):
            if heading:
                unused.append(heading)
        elif timed_by_date and suited_share(grid, place, "date", schema.columns["date"]) > 0.5:
            advice = "give that date a row of its own, with failed = no"
            notes.warn(f"{label} is not read. If it is when a spell began, {advice}.")
        elif names := _possible_names(grid, place, schema, found, notes):
            doubtful.setdefault(" or ".join(names), []).append(label)
        elif heading:
            unused.append(heading)
        else:
            notes.note(f"column {place + 1} has no heading and is not read.")
    for choices, labels in doubtful.items():
        _warn_of_doubtful(labels, choices, notes)
    if unused:
        notes.note(f"extra columns are not used: {some(unused, _MOST_UNUSED_SHOWN).rstrip('.')}.")
