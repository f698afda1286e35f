"""Refuse a header that lacks columns, and name the likeliest cause."""

import datetime as dt
import re

from navrel.errors import InputError
from navrel.tables.columns.evidence import could_be, has_few_words, holds_dates, is_idle, sample
from navrel.tables.columns.stated import source_of
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Tier, meanings
from navrel.tables.headings.parts import shown
from navrel.tables.lexicon.values import as_text, is_number, nearest, quoted
from navrel.tables.notes import some
from navrel.tables.plan import Field, Fields, places_read
from navrel.tables.rules import Source
from navrel.tables.schemas import SCHEMAS, Column, Schema
from navrel.wording import row_list

_MISSPELT = 0.75  # the least likeness of a heading to the name that was meant
_FEWEST_FOR_ANOTHER_KIND = 3  # headings
_MOST_HEADINGS_SHOWN = 20


def _named_by(texts: list[str], schema: Schema) -> set[str]:
    matches = [match for text in texts for match in meanings((text,), schema)]
    return {match.column for match in matches if match.tier <= Tier.WEAK}


def _would_serve(texts: list[str], schema: Schema) -> bool:
    """Return whether these texts, as a header, would name all that a table needs."""
    found = _named_by(texts, schema)
    return bool(found) and not schema.missing(found)


def _layout_hint(grid: Grid, headings: list[str], schema: Schema) -> str:
    """Return what is wrong with the header as a whole, or "" if nothing shows."""
    first_column = [headings[0], *map(as_text, sample(grid, min(grid.headings)))]
    if len(headings) > 1 and _would_serve(first_column, schema):
        return "the headings seem to run down the first column, but must stand in a row"
    if len(headings) == 1 and _would_serve(re.split("[ :]+", headings[0]), schema):
        return "divide the columns by commas, semicolons or tabs"
    if sum(map(is_number, headings)) >= len(headings) / 2 and not grid.rules.header_row:
        advice = grid.rules.advice(header_row=0)
        return (
            f"no header was found in the first 50 rows. If there is none, {advice}, and give "
            f"the columns by their numbers under [{grid.rules.section}.columns]"
        )
    return ""


def _misspelt(grid: Grid, unread: list[int], name: str) -> int | None:
    """Return the place of an unread heading that is nearly a column's name."""
    near = (place for place in unread if nearest(grid.heading_at(place), [name], _MISSPELT))
    return next(near, None)


def _by_cells(grid: Grid, unread: list[int], name: str, column: Column) -> int | None:
    """Return the place of the unexplained column that its cells point to, if there is one."""
    left = [place for place in unread if not is_idle(grid, place)]
    if column.kind is dt.datetime:
        return next((place for place in left if holds_dates(grid, place)), None)
    suited = [place for place in left if could_be(grid, place, name, column)]
    if column.kind is bool and not suited:
        suited = [place for place in left if has_few_words(grid, place)]
    return suited[0] if len(suited) == 1 else None


def _other_kind(headings: list[str], schema: Schema, fields: Fields) -> str:
    """Return a kind of table that has all it needs, and explains as many headings as this one."""
    for kind, other in SCHEMAS.items():
        if kind == "failure times" and schema is SCHEMAS["failures"]:
            continue  # such a list is a log that lacks only its status
        if other is not schema and _would_serve(headings, other):
            explained = [text for text in headings if _named_by([text], other)]
            if len(explained) >= max(_FEWEST_FOR_ANOTHER_KIND, len(fields)):
                return kind
    return ""


def _likeliest(
    grid: Grid, unread: list[int], names: list[str], columns: dict[str, Column]
) -> tuple[str, int | None]:
    """Return which of some columns an unread one is likeliest to be, and the place of that one."""
    for name in names:
        if (place := _misspelt(grid, unread, name)) is not None:
            return name, place
    # Any number could be hours or a counter, so of a log's times only dates show by their cells.
    name = "date" if "date" in names else names[0]
    if (place := _by_cells(grid, unread, name, columns[name])) is not None:
        return name, place
    return names[0], None


def _is_vague_text(field: Field) -> bool:
    return field.column.kind is str and field.match.tier >= Tier.WEAK


def _rule_hints(grid: Grid, schema: Schema, fields: Fields, missing: list[str]) -> list[str]:
    """Show the rule that names the missing columns, with any heading that is likely meant."""
    columns = schema.columns_for(fields)
    unread = sorted(grid.cells.keys() - places_read(fields))
    if missing == ["failed"]:  # a heading such as "Type" may have been taken for a name
        unread += [field.place for field in fields.values() if _is_vague_text(field)]
    free = list(unread)
    hints = []
    sources: dict[str, Source] = {}
    for choices in missing:
        name, place = _likeliest(grid, free, choices.split(" or "), columns)
        sources[name] = "its heading"
        if place is not None:
            hints.append(f"is {quoted(grid.heading_at(place))} meant as {name}?")
            sources[name] = source_of(grid, place)
            free.remove(place)
    by_heading = []
    if unread:
        lead = "if it stands" if len(missing) == 1 else "if they stand"
        by_heading = [f"{lead} under another heading, {grid.rules.advice(columns=sources)}"]
    if missing != ["failed"]:
        return hints + by_heading
    no_status = [
        "add it, with yes for a failure and no for a unit that was still running",
        f"if every row is a failure, {grid.rules.advice(columns={'failed': ''})}",
    ]
    return hints + by_heading + no_status if hints else no_status + by_heading


def missing_columns_error(
    grid: Grid, schema: Schema, fields: Fields, missing: list[str]
) -> InputError:
    """Return the refusal of a header that has these `fields`, and lacks the `missing` columns."""
    rules = grid.rules
    if denied := [name for name in missing if rules.denies(name)]:
        return rules.error(f"columns.{denied[0]}", "this table cannot do without that column")
    headings = [shown(heading) for heading in grid.headings.values()]
    if len(missing) == 1:
        lacking = f"column {missing[0]}: this column is missing"
    else:
        lacking = f"columns {', '.join(missing)}: these columns are missing"
    if hint := _layout_hint(grid, headings, schema):
        hints = [hint]
    elif kind := _other_kind(headings, schema, fields):
        hints = [f"this looks like a table of {kind}"]
    else:
        hints = _rule_hints(grid, schema, fields, missing)
    if rules.header_row != (0,):
        lacking = f"{row_list(grid.header_rows[:1], rules.sheets)}, {lacking}"
    clauses = [
        f"{grid.sheet.source}, {lacking}",
        f"the header holds {some(map(quoted, headings), _MOST_HEADINGS_SHOWN)}",
        *hints,
    ]
    return InputError("; ".join(clauses))
