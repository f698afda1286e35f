"""Decide which heading is which column, and say how."""

import datetime as dt
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from navrel.tables.columns.evidence import cells_suit, could_be, holds_units, sample
from navrel.tables.columns.stated import (
    source_of,
    stated_fields,
    unit_of_heading,
    with_stated_units,
)
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Match, Tier, meanings, surest_first
from navrel.tables.lexicon.units import KNOWN, parse
from navrel.tables.lexicon.values import key, quoted
from navrel.tables.lexicon.vocabulary import words
from navrel.tables.notes import Notes
from navrel.tables.plan import Field, Fields, places_read
from navrel.tables.schemas import Column, Schema


class _Turn(IntEnum):
    """The order in which columns take their headings, where these are equally sure."""

    TIME_OF_DAY = 0  # or "Time", over a clock's times, would be taken for hours
    REQUIRED_VALUE = 1
    REQUIRED_TEXT = 2
    OPTIONAL_VALUE = 3
    OPTIONAL_TEXT = 4


class _Rank(NamedTuple):
    """What puts one offer before another, the weightiest first. The lowest is the best."""

    unsuited: bool  # the cells do not bear the heading out
    tier: Tier
    second_choice: bool  # the heading is closer to the name of another column
    turn: _Turn
    group_rows: int
    list_place: int
    place: int


class _Offer(NamedTuple):
    """One heading as one column."""

    rank: _Rank
    field: Field


def _turn(column: Column) -> _Turn:
    if column.kind is dt.time:
        return _Turn.TIME_OF_DAY
    if column.kind is str:
        return _Turn.REQUIRED_TEXT if column.required else _Turn.OPTIONAL_TEXT
    return _Turn.REQUIRED_VALUE if column.required else _Turn.OPTIONAL_VALUE


def _field(grid: Grid, place: int, column: Column, match: Match) -> Field:
    return Field(place, grid.heading_at(place), column, match, unit_of_heading(grid, match, column))


def _is_worth_offering(match: Match, suits: bool, needed: bool) -> bool:
    """A column that the table needs may take a vaguer heading, or cells that do not suit it."""
    if match.tier == Tier.PARTIAL:
        return suits and needed
    return suits or (needed and match.tier <= Tier.WEAK)


def _offers(grid: Grid, places: list[int], schema: Schema, loosest: Tier) -> list[_Offer]:
    """Return each meaning that the headings at these places may have."""
    matches = {place: surest_first(meanings(grid.headings[place], schema)) for place in places}
    named = {match.column for found in matches.values() for match in found}
    named |= {name for name, sources in grid.rules.columns.items() if sources}
    columns = schema.columns_for(named) | schema.aids
    offers = []
    for place, found in matches.items():
        for match in found:
            column = columns[match.column]
            is_clock = column.kind is dt.time
            if match.tier > loosest or (is_clock and "date" not in named):
                continue
            if match.column in grid.rules.columns:
                continue
            suits = cells_suit(grid, place, match, column)
            needed = column.required or match.column in schema.one_of
            if not _is_worth_offering(match, suits, needed):
                continue
            rank = _Rank(
                unsuited=not suits,
                tier=match.tier,
                second_choice=match.distance > found[0].distance and not is_clock,
                turn=_turn(column),
                group_rows=match.group_rows,
                list_place=match.list_place,
                place=place,
            )
            offers.append(_Offer(rank, _field(grid, place, column, match)))
    return offers


def _offers_of_parts(grid: Grid, stated: Fields, schema: Schema) -> list[_Offer]:
    """A text that is joined into one column may be another too, as a unit's kind is."""
    texts = [field for field in stated.values() if field.column.kind is str]
    parts = {place for field in texts for place in field.joined}
    parts -= {field.place for field in stated.values() if not field.joined}
    offers = _offers(grid, sorted(parts & grid.headings.keys()), schema, Tier.USUAL)
    return [offer for offer in offers if offer.field.column.kind is str]


def _accept(
    offers: list[_Offer], stated: Fields, schema: Schema
) -> tuple[dict[str, Field], list[Field]]:
    """Take the offers in turn. Return the fields, and the unread headings that were as good."""
    fields = dict(stated)
    taken = set()
    rivals = []
    for rank, field in offers:
        if field.name in fields:
            if not rank.unsuited and rank.tier == fields[field.name].match.tier:
                rivals.append(field)
            continue
        last_resort = rank.unsuited or rank.tier == Tier.PARTIAL
        has_alternative = field.name in schema.one_of and not fields.keys().isdisjoint(
            schema.one_of
        )
        if field.place in taken or (last_resort and has_alternative):
            continue
        fields[field.name] = field
        taken.add(field.place)
    return fields, [rival for rival in rivals if rival.place not in taken]


def _refuse_twice(grid: Grid, fields: Fields, rivals: list[Field], notes: Notes) -> None:
    """One exact name twice is a slip; a whole block twice is the scores after some action."""
    if len(rivals) != 1:
        return
    (rival,) = rivals
    if rival.match.tier == Tier.EXACT and rival.name not in ("date", "unit"):
        advice = grid.rules.advice(columns={rival.name: fields[rival.name].place + 1})
        cause = f"this heading stands twice. To read the first, {advice}"
        raise notes.error(grid.header_rows[0], rival.name, cause)


def _matters(grid: Grid, rival: Field, schema: Schema) -> bool:
    column = rival.column
    if schema.unique and schema.names == (rival.name,):  # a row's label changes no number
        return False
    if column.kind is str:
        return column.required or column.filled
    return could_be(grid, rival.place, rival.name, column)


def _report_rivals(
    grid: Grid, fields: Fields, rivals: list[Field], schema: Schema, notes: Notes
) -> None:
    """Warn, once for all, of the unread headings that were as good as one that is read."""
    _refuse_twice(grid, fields, rivals, notes)
    clauses = []
    chosen = {}
    for rival in rivals:
        field = fields[rival.name]
        if _matters(grid, rival, schema):
            chosen[rival.name] = source_of(grid, field.place)
            clauses.append(
                f"{quoted(rival.heading)} (column {rival.place + 1}) is not read, though it could "
                f"be {rival.name} as well as {quoted(field.heading)} (column "
                f"{field.place + 1}), which is."
            )
    if clauses:
        advice = grid.rules.advice(columns=chosen)
        notes.warn(f"{' '.join(clauses)} If that is right, {advice}; if not, name the other there.")


def _owner_of_units(grid: Grid, fields: Fields, place: int) -> Field | None:
    """Return the nearest field that a column of units suits; of two as near, that on its left."""
    unit = words(sample(grid, place)[0])
    suited = [
        field
        for field in fields.values()
        if field.units_place is None and field.wanted.kind and parse(unit, field.wanted.kind)
    ]
    return min(suited, key=lambda field: (abs(field.place - place), field.place), default=None)


def assign_columns(
    grid: Grid, schema: Schema, notes: Notes, loosest: Tier = Tier.PARTIAL
) -> Fields:
    """Give each column its best heading: an exact name, then a usual one whose cells suit it.

    A heading that is less sure than `loosest` names no column.
    """
    stated = stated_fields(grid, schema)
    free_places = sorted(grid.headings.keys() - places_read(stated))
    units_places = [place for place in free_places if holds_units(grid, place)]
    value_places = [place for place in free_places if place not in units_places]
    offers = _offers(grid, value_places, schema, loosest) + _offers_of_parts(grid, stated, schema)
    fields, rivals = _accept(sorted(offers, key=lambda offer: offer.rank), stated, schema)
    _report_rivals(grid, fields, rivals, schema, notes)
    for place in units_places:
        if owner := _owner_of_units(grid, fields, place):
            fields[owner.name] = replace(owner, units_place=place)
            heading = quoted(grid.heading_at(place))
            notes.note(f"{heading} is read as the unit of {owner.name} in each row.")
    fields = with_stated_units(grid, fields, notes)
    return {field.name: field for field in sorted(fields.values(), key=lambda field: field.place)}


def _meaning(field: Field) -> str:
    meaning = f"the opposite of {field.name}" if field.match.inverted else field.name
    if field.unit and field.unit.kind != "count":
        return f"{meaning}, {field.unit}"
    return meaning


def _is_doubtful(field: Field) -> bool:
    """A weak name is enough for a status, which its cells prove, and for a required text."""
    if field.match.tier != Tier.WEAK:
        return field.match.tier > Tier.WEAK
    column = field.column
    return not (column.kind is bool or (column.kind is str and column.required))


def _is_warned_of_with_start(name: str, fields: Fields) -> bool:
    """A log gives one warning for both dates of a spell, unless a rule states its start."""
    return name == "date" and "start" in fields and not fields["start"].stated


def report_headings(grid: Grid, fields: Fields, notes: Notes) -> None:
    """Say how each heading that is not an exact name was understood; refuse an unknown unit."""
    understood = []
    for name, field in fields.items():
        heading = quoted(field.heading)
        if field.match.strange_unit:
            known = KNOWN[field.wanted.kind]
            cause = f"the heading {heading} has a unit that is not known here; use {known}"
            advice = grid.rules.advice(units={name: str(field.wanted).removeprefix("in ")})
            cause += f". If its numbers are {field.wanted} all the same, {advice}"
            raise notes.error(grid.header_rows[0], name, cause)
        if _is_doubtful(field) and not _is_warned_of_with_start(name, fields):
            advice = grid.rules.advice(columns={name: source_of(grid, field.place)})
            notes.warn(
                f"{heading} is taken to be {_meaning(field)}. If that is right, {advice}; if not, "
                'name another heading there, or "" for none.'
            )
        elif key(field.heading) != name and not field.stated:
            understood.append(f"{heading} as {_meaning(field)}")
    if understood:
        notes.note(f"headings are read so: {'; '.join(understood)}.")
