"""Refuse a header that lacks columns, and name the likeliest cause."""

import re

from navrel.errors import InputError
from navrel.tables.columns.evidence import sample
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Tier, meanings
from navrel.tables.headings.parts import shown
from navrel.tables.lexicon.values import as_text, is_number, nearest, quoted
from navrel.tables.notes import some
from navrel.tables.schemas import SCHEMAS, Schema
from navrel.wording import row_list

_MISSPELT = 0.75  # the least likeness of a heading to the name that was meant
_FEWEST_FOR_ANOTHER_KIND = 3  # columns
_MOST_HEADINGS_SHOWN = 20


def _would_serve(texts: list[str], schema: Schema, fewest: int = 1) -> bool:
    """Return whether these texts, as a header, would name all that a table needs."""
    matches = [match for text in texts for match in meanings((text,), schema)]
    found = {match.column for match in matches if match.tier <= Tier.WEAK}
    return len(found) >= fewest and not schema.missing(found)


def _layout_hint(grid: Grid, headings: list[str], schema: Schema) -> str:
    """Return what is wrong with the header as a whole, or "" if nothing shows."""
    first_column = [headings[0], *map(as_text, sample(grid, min(grid.headings)))]
    if len(headings) > 1 and _would_serve(first_column, schema):
        return "the headings seem to run down the first column, but must stand in a row"
    if len(headings) == 1 and _would_serve(re.split("[ :]+", headings[0]), schema):
        return "divide the columns by commas, semicolons or tabs"
    if sum(map(is_number, headings)) >= len(headings) / 2:
        return "no header was found in the first 50 rows"
    return ""


def _hints(grid: Grid, headings: list[str], schema: Schema, missing: list[str]) -> list[str]:
    if hint := _layout_hint(grid, headings, schema):
        return [hint]
    names = [name for choice in missing for name in choice.split(" or ")]
    misspelt = []
    for heading in headings:
        if meant := nearest(heading, names, cutoff=_MISSPELT):
            misspelt.append(f"is {quoted(heading)} meant as {meant}?")
    if misspelt:
        return misspelt
    for kind, other in SCHEMAS.items():
        if other is not schema and _would_serve(headings, other, _FEWEST_FOR_ANOTHER_KIND):
            return [f"this looks like a table of {kind}"]
    if missing == ["failed"]:
        return ["add it, with yes for a failure and no for a unit that was still running"]
    return []


def missing_columns_error(grid: Grid, schema: Schema, missing: list[str]) -> InputError:
    """Return the refusal of a header that lacks the `missing` columns."""
    headings = [shown(heading) for heading in grid.headings.values()]
    if len(missing) == 1:
        lacking = f"column {missing[0]}: this column is missing"
    else:
        lacking = f"columns {', '.join(missing)}: these columns are missing"
    clauses = [
        f"{grid.sheet.source}, {row_list(grid.header_rows[:1], grid.rules.sheets)}, {lacking}",
        f"the header holds {some(map(quoted, headings), _MOST_HEADINGS_SHOWN)}",
        *_hints(grid, headings, schema, missing),
    ]
    return InputError("; ".join(clauses))
