"""The columns and units that a rules file states."""

from dataclasses import replace

from navrel.errors import InputError
from navrel.tables.columns.evidence import is_bare_unit, sample
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Match, Tier, meanings
from navrel.tables.headings.parts import group_unit, joined_unit, parse_heading
from navrel.tables.lexicon.units import HOURS_OR_YEARS, KNOWN, Unit, hours_or_years, parse, target
from navrel.tables.lexicon.values import Unreadable, key, quoted, tidy
from navrel.tables.lexicon.vocabulary import holds, words
from navrel.tables.notes import Notes, refuse_all, some
from navrel.tables.plan import Field, Fields
from navrel.tables.rules import Source
from navrel.tables.schemas import Column, Schema

_MOST_HEADINGS_SHOWN = 30


def _places_headed(grid: Grid, text: str) -> list[int]:
    """Find a heading as it is written, or else but for case and spaces, or by its last row."""
    exact = [place for place in grid.headings if grid.heading_at(place) == tidy(text)]
    alike = [place for place in grid.headings if key(grid.heading_at(place)) == key(text)]
    partly = [place for place, rows in grid.headings.items() if key(text) in map(key, rows)]
    return exact or alike or partly


def _place_of(grid: Grid, source: Source) -> int:
    if isinstance(source, int):
        if source - 1 not in grid.cells:
            raise Unreadable(f"{grid.sheet.source} has nothing in column {source}")
        return source - 1
    places = _places_headed(grid, source)
    if len(places) > 1:
        numbers = " and ".join(str(place + 1) for place in places)
        raise Unreadable(f"{quoted(source)} heads columns {numbers}; give the number instead")
    if not places:
        headings = some(map(quoted, map(grid.heading_at, grid.headings)), _MOST_HEADINGS_SHOWN)
        raise Unreadable(
            f"{grid.sheet.source} has no heading {quoted(source)}; its header holds {headings}"
        )
    return places[0]


def unit_of_heading(grid: Grid, match: Match, column: Column) -> Unit | None:
    """Return the unit of a match, with "год" decided."""
    if match.unit and match.unit.base == HOURS_OR_YEARS:
        return hours_or_years(match.unit, grid.language, target(column.unit))
    return match.unit


def _match(grid: Grid, place: int, name: str, column: Column, schema: Schema) -> Match:
    """A stated heading still gives its unit, and says whether 1 means failed or censored."""
    heading = grid.headings.get(place, ())
    for match in meanings(heading, schema):
        if match.column == name and (match.unit or match.inverted):
            return match._replace(tier=Tier.EXACT)
    quantity = target(column.unit).kind
    if not heading or not quantity:
        return Match(name, Tier.EXACT)
    parsed = parse_heading(heading, quantity)
    unit = joined_unit(parsed.units) or group_unit(heading, quantity)
    foreign = quantity in KNOWN and holds(parsed.written, "units", "other", "foreign")
    return Match(name, Tier.EXACT, unit, strange_unit=foreign)


def _field(grid: Grid, name: str, column: Column, schema: Schema) -> Field:
    first, *others = places = [_place_of(grid, source) for source in grid.rules.columns[name]]
    match = _match(grid, first, name, column, schema)
    heading = grid.heading_at(first) or f"column {first + 1}"
    field = Field(first, heading, column, match, unit_of_heading(grid, match, column), stated=True)
    if not others:
        return field
    if not field.is_numeric:
        heading = " + ".join(grid.heading_at(place) or str(place + 1) for place in places)
        return replace(field, heading=heading, joined=tuple(places))
    if len(others) > 1 or not all(map(is_bare_unit, sample(grid, others[0]))):
        raise Unreadable("a column of numbers can be joined only with a column of their units")
    return replace(field, units_place=others[0])


def stated_fields(grid: Grid, schema: Schema) -> dict[str, Field]:
    """Return the fields that the rules name, or refuse the headings that are not there."""
    rules = grid.rules
    columns = schema.columns_for(rules.columns) | schema.aids
    fields = {}
    faults: list[InputError] = []
    for name, sources in rules.columns.items():
        try:
            if sources:
                fields[name] = _field(grid, name, columns[name], schema)
        except Unreadable as cause:
            faults.append(rules.error(f"columns.{name}", cause))
    refuse_all(faults)
    return fields


def with_stated_units(grid: Grid, fields: Fields, notes: Notes) -> dict[str, Field]:
    """Return the fields with the units that the rules give, in place of their headings'."""
    changed = dict(fields)
    for name, text in grid.rules.units.items():
        if field := fields.get(name):
            unit = parse(words(text), field.wanted.kind)
            match = field.match._replace(unit=unit, strange_unit=False)
            unit = unit_of_heading(grid, match, field.column)
            changed[name] = replace(field, unit=unit, match=match._replace(unit=unit))
    if idle := [name for name in grid.rules.units if name not in fields]:
        # It may have been meant for a column that is read under another name.
        has_bare = any(each.wanted.kind in KNOWN and not each.unit for each in changed.values())
        text = f"{grid.rules.file} gives a unit for {some(idle)}, but no column is read as that."
        notes.say(text, warn=has_bare)
    return changed


def source_of(grid: Grid, place: int) -> Source:
    """Return how a rule names a column: by its heading if that is enough, or else by number."""
    heading = grid.heading_at(place)
    if heading and _places_headed(grid, heading) == [place]:
        return heading
    return place + 1
