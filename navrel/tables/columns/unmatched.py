"""What a header lacks, and what it holds that is not read."""

import re

from navrel.errors import InputError
from navrel.tables.columns.assignment import Field, sample, suiting
from navrel.tables.columns.headings import Heading, Tier, is_listed, meanings, shown
from navrel.tables.grid import Grid, some
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.values import as_text, is_number, key, nearest, quoted
from navrel.tables.schemas import SCHEMAS, Column, Schema


def refuse_missing(grid: Grid, schema: Schema, missing: list[str]) -> InputError:
    """Word the refusal of a header that lacks columns, with the likeliest cause."""
    texts = list(map(shown, grid.headings.values()))
    hints = [
        f"is {quoted(text)} meant as {meant}?"
        for text in texts
        if (meant := nearest(text, " or ".join(missing).split(" or "), cutoff=0.75))
    ]
    down = [texts[0], *map(as_text, sample(grid, min(grid.headings)))]
    others = [
        kind
        for kind, other in SCHEMAS.items()
        if other is not schema and _serves(texts, other, fewest=3)
    ]
    if len(texts) > 1 and _serves(down, schema):
        hints = ["the headings seem to run down the first column, but must stand in a row"]
    elif len(texts) == 1 and _serves(re.split("[ :]+", texts[0]), schema):
        hints = ["divide the columns by commas, semicolons or tabs"]
    elif sum(map(is_number, texts)) * 2 >= len(texts):
        hints = ["no header was found in the first 50 rows"]
    elif others and not hints:
        hints = [f"this looks like a table of {others[0]}"]
    elif missing == ["failed"] and not hints:
        hints = ["add it, with yes for a failure and no for a unit that was still running"]
    lacking = (
        f"column {missing[0]}: this column is missing"
        if len(missing) == 1
        else f"columns {', '.join(missing)}: these columns are missing"
    )
    found = f"the header holds {some(map(quoted, texts), 20)}"
    return InputError(
        "; ".join([f"{grid.sheet.source}, row {grid.header_row}, {lacking}", found, *hints])
    )


def _serves(texts: list[str], schema: Schema, fewest: int = 1) -> bool:
    found = {m.column for text in texts for m in meanings((text,), schema) if m.tier <= Tier.WEAK}
    return len(found) >= fewest and not schema.missing(found)


def _is_idle(grid: Grid, place: int, heading: Heading) -> bool:
    cells = sample(grid, place)
    numbers_rows = not heading or is_listed(heading, "headings", "numbering")
    if numbers_rows and len(set(cells)) == len(cells):
        return bool(heading) or (place < min(grid.headings) and all(map(is_number, cells)))
    return bool(heading) and is_listed(heading, "headings", "idle")


def _could_be(grid: Grid, place: int, name: str, column: Column) -> bool:
    cells = sample(grid, place)
    if not suiting(grid, place, name, column):
        return False
    if column.kind is int:
        values = (value_of(cell, "count") for cell in cells)
        return any(v is not None and not v % 1 and v <= column.limits.high for v in values)
    return name != "unit" or 1 < len(set(cells)) < len(cells)


def _candidates(grid: Grid, place: int, schema: Schema, found: set[str]) -> list[str]:
    """Return the absent columns that an unread one could be; refuse one that is misspelt."""
    heading, cells = grid.headings.get(place, ()), sample(grid, place)
    absent = {name: each for name, each in schema.columns_for(found).items() if name not in found}
    if schema.series:  # it could always go on
        last = sum(name.startswith(schema.series) for name in found)
        absent[f"{schema.series}_{last + 1}"] = schema.columns[f"{schema.series}_1"]
    matches = meanings(heading, schema)
    named = [match.column for match in matches if match.tier < Tier.WEAK]
    if _is_idle(grid, place, heading) or found.intersection(named):
        return []
    suited = [name for name, column in absent.items() if _could_be(grid, place, name, column)]
    if "failed" in absent and "failed" not in suited and len(set(cells)) < 5:
        suited.insert(0, "failed")
    # Reading on past a misspelt column would change the answer.
    bare = re.sub(r"_?[(\[,].*", "", key(shown(heading)))
    if not named and (meant := nearest(bare, suited, cutoff=0.82)) and not bare.startswith(meant):
        cause = f"did you mean {meant}? Correct the heading, or rename it to something else"
        raise grid.error(grid.header_row, key(shown(heading)), cause)
    hinted = [m.column for m in matches if m.column in absent and m.column in suited + named]
    return hinted or suited


def report_unread(grid: Grid, schema: Schema, fields: dict[str, Field], found: set[str]) -> None:
    """Name the columns that are not read, and warn of those that could be an absent one."""
    used = {place for field in fields.values() for place in (field.place, field.measure)}
    by_date = found.intersection(schema.one_of) == {"date"}
    unused = []
    doubtful: dict[str, list[str]] = {}
    for place in sorted(grid.cells.keys() - used):
        heading = shown(grid.headings.get(place, ()))
        text = quoted(heading) if heading else f"column {place + 1} (with no heading)"
        if not sample(grid, place):
            unused += [heading] if heading else []
        elif by_date and suiting(grid, place, "date", schema.columns["date"]) > 0.5:
            advice = "give that date a row of its own, with failed = no"
            grid.say(f"{text} is not read. If it is when a spell began, {advice}.", warn=True)
        elif could_be := _candidates(grid, place, schema, found):
            doubtful.setdefault(" or ".join(could_be), []).append(text)
        elif heading:
            unused.append(heading)
        else:
            grid.say(f"column {place + 1} has no heading and is not read.")
    for names, texts in doubtful.items():
        subject = "is not read. If it" if len(texts) == 1 else "are not read. If one"
        advice = "give it that heading, and cells of that kind"
        grid.say(f"{some(texts, 200)} {subject} is {names}, {advice}.", warn=True)
    if unused:
        grid.say(f"extra columns are not used: {some(unused, 30).rstrip('.')}.")
