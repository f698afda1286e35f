"""Each heading of a file, with the meaning and the unit that it was given."""

from navrel.tables.checking.sums import Lines
from navrel.tables.columns.evidence import sample
from navrel.tables.grid import Grid
from navrel.tables.lexicon.values import as_text, quoted
from navrel.tables.plan import Field, Fields

_LONGEST_SHOWN = 40  # characters


def unit_name(field: Field) -> str:
    """Return the unit of a field's bare numbers as a rule spells it, or "" if they need none."""
    unit = field.unit or field.wanted
    if unit.kind == "count" or not (unit.base or unit.times != 1):
        return ""
    return str(unit).removeprefix("in ")


def _unit(grid: Grid, field: Field) -> str:
    if field.units_place is not None:
        return f"as in column {field.units_place + 1}"
    if field.match.strange_unit:
        return "not known"
    name = unit_name(field)
    if name and not field.unit and field.name not in grid.rules.units:
        return f"{name}, unless a cell has its own"
    return name


def _meanings(place: int, fields: Fields) -> str:
    meanings = []
    for name, field in fields.items():
        if place in field.joined:
            meanings.append(f"a part of {name}")
        elif place == field.units_place:
            meanings.append(f"the unit of {name}")
        elif place == field.place:
            meanings.append(f"the opposite of {name}" if field.match.inverted else name)
    return ", ".join(meanings) or "not read"


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_SHOWN else quoted(text)


def headings_as_taken(grid: Grid, fields: Fields) -> Lines:
    """Return a line for each column of the file."""
    units = {field.place: _unit(grid, field) for field in fields.values() if field.is_numeric}
    lines: Lines = [("column", "heading", "first cell", "read as", "unit")]
    for place in grid.cells:
        first = next(iter(sample(grid, place)), "")
        shown = as_text(first).removesuffix(" 00:00:00")
        heading = _short(grid.heading_at(place))
        meaning = _meanings(place, fields)
        lines.append((str(place + 1), heading, _short(shown), meaning, units.get(place, "")))
    return lines
