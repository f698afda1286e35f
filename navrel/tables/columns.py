"""Which heading is which column. It is known from a rule or a listed name, or else it is asked."""

import datetime as dt
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from navrel.errors import InputError
from navrel.tables.dates import is_clock, is_date
from navrel.tables.headings import among, hints_at, match, unit_in
from navrel.tables.layout import SECTION, SHEET, Grid
from navrel.tables.questions import Answer, Notes
from navrel.tables.schemas import Column, Schema
from navrel.tables.units import Unit, amount, is_unit, target
from navrel.tables.values import Unreadable, is_number, quoted, unknown, value_of
from navrel.tables.words import listed, mentions, words
from navrel.wording import listed as in_a_row

_MOST_OFFERED = 8


class Field(NamedTuple):
    """The file's columns that make one of the table's; several are joined.

    It is `stated` by a rule, or has the `exact` documented name, or else another that is listed.
    """

    places: tuple[int, ...]
    unit: Unit | None = None
    exact: bool = False
    stated: bool = False

    @property
    def place(self) -> int:
        return self.places[0]


def _suits(cell: Any, column: Column) -> bool:
    if column.kind is dt.time:
        return is_clock(cell)
    if column.kind is dt.datetime:
        return is_date(cell)
    if column.kind in (str, bool):
        is_text = isinstance(cell, str) and not is_number(cell) and not is_date(cell)
        return is_text or column.kind is bool
    try:
        number, _ = amount(cell, target(column.unit).kind)
        if column.kind is int:
            column.limits.check(value_of(number) or 0, whole=True)
    except Unreadable:
        return False
    return True


class Columns:
    """A grid's columns as far as they are known, in `fields`, and the doubts about the others."""

    def __init__(self, grid: Grid, schema: Schema, notes: Notes) -> None:
        self.grid = grid
        self.schema = schema
        self.notes = notes
        stated = {name: sources for name, sources in notes.rules.columns.items() if sources}
        headings = [*map(" ".join, grid.headings), *stated]
        self.declared = schema.columns_for(headings) | schema.aids
        self.fields: dict[str, Field] = {}
        self._doubts: list[tuple[list[str], list[int]]] = []
        for name, sources in stated.items():
            self._state(name, sources)
        for exact in (True, False):
            for name in self.declared:
                if self.is_open(name):
                    self._recognise(name, exact)

    def _state(self, name: str, sources: Sequence[Any]) -> None:
        grid, places = self.grid, []
        for source in sources:
            found = grid.places_of(source)
            if source == SECTION and not found:
                return  # it comes to be once the rows are judged
            if len(found) != 1:
                cause = unknown("heading", str(source), filter(None, map(" ".join, grid.headings)))
                cause = f"{quoted(source)} heads several columns; give a number" if found else cause
                raise self.notes.rules.error(f"columns.{name}", cause)
            places += found
        heading, column = grid.headings[places[0]], self.declared[name]
        named = match(heading, name, column)
        unit = named.unit if named else unit_in(heading, column)
        self.fields[name] = Field(tuple(places), unit, bool(named and named.exact), stated=True)

    def _recognise(self, name: str, exact: bool) -> None:
        column = self.declared[name]
        found = {}
        for place in self.unread():
            named = match(self.grid.headings[place], name, column)
            if named and named.exact == exact and not self._holds_only_units(place):
                found[place] = Field((place,), named.unit, exact)
        # A heading such as "Item" or "Installed" may be over row numbers or years.
        suited = [place for place in found if self.suits(place, name)]
        if not suited:
            suited = [place for place in found if exact or not self.is_listed(place, "if_suited")]
        suited = [place for place in suited if self.grid.sample(place)] or suited[:1]
        differ = any(self.grid.cells[place] != self.grid.cells[suited[0]] for place in suited)
        if differ and not column.is_label:
            self.doubt(name, suited)
        elif suited:
            self.fields[name] = found[suited[0]]

    def _holds_only_units(self, place: int) -> bool:
        """Under "Units", a list of stores has "pcs", and a list of times "hours"."""
        cells = self.grid.sample(place)
        are_units = all(isinstance(cell, str) and len(cell) > 1 and is_unit(cell) for cell in cells)
        return bool(cells) and are_units and not any(map(is_number, cells))

    def is_listed(self, place: int, *lists: str) -> bool:
        heading = self.grid.headings[place]
        kind = "time" if lists == ("elapsed",) else ""  # only that list's headings have a unit
        return any(among(heading, listed("headings", each), kind) for each in lists)

    def mentions(self, place: int, hints: str) -> bool:
        return mentions(words(self.grid.heading(place)), "hints", hints)

    def suits(self, place: int, name: str) -> bool:
        """Return whether most of a column's cells could be those of this field."""
        cells = self.grid.sample(place)
        return sum(_suits(cell, self.declared[name]) for cell in cells) > len(cells) / 2

    def is_open(self, name: str) -> bool:
        """Return whether nothing is known or asked of a field so far."""
        is_asked = any(name in names for names, _ in self._doubts)
        return name not in self.fields and name not in self.notes.rules.columns and not is_asked

    def is_plain(self) -> bool:
        """Return whether every heading is a documented name, so that nothing is left open."""
        used = {place for place, heading in enumerate(self.grid.headings) if heading}
        exact = {field.place for field in self.fields.values() if field.exact}
        return all(self.grid.headings[place] in ((SHEET,), (SECTION,)) for place in used - exact)

    def unread(self) -> list[int]:
        taken = {place for field in self.fields.values() for place in field.places}
        return [place for place in range(len(self.grid.cells)) if place not in taken]

    def candidates(self, name: str) -> list[int]:
        """Return the unread columns whose cells suit a field, but for those that cannot matter."""
        column = self.declared[name]
        return [
            place
            for place in self.unread()
            if self.suits(place, name) and self.grid.headings[place] != (SHEET,)
            if hints_at(self.grid.headings[place], name, column) or not self.mentions(place, "idle")
        ]

    def hinted(self, name: str) -> list[int]:
        """Return the candidates whose headings have a word of that field's."""
        column = self.declared[name]
        places = self.candidates(name)
        return [place for place in places if hints_at(self.grid.headings[place], name, column)]

    def doubt(self, names: str | list[str], places: Iterable[int]) -> None:
        """Note that any of these columns may be one of these fields, if it is still open."""
        names = [
            name for name in ([names] if isinstance(names, str) else names) if self.is_open(name)
        ]
        places = list(places)[:_MOST_OFFERED]
        if not names or not places:
            return
        for earlier_names, earlier_places in self._doubts:
            if len(places) == 1 and earlier_places == places:
                earlier_names += names
                return
        self._doubts.append((names, places))

    def doubt_the_rest(self, never: Iterable[str] = ()) -> None:
        """Doubt what hints at an open field, and whatever could be one that is required."""
        for name, column in self.declared.items():
            if name not in never and self.is_open(name):
                places = self.hinted(name)
                self.doubt(name, places or (self.candidates(name) if column.required else []))

    def ask(self) -> None:
        """Ask about each doubt. One that shares a heading with another waits for that answer."""
        asked: set[int] = set()
        for names, places in self._doubts:
            if asked.isdisjoint(places):
                self._ask(names, places)
                asked.update(places)
        for name, field in self.fields.items():
            if field.place in self.grid.hidden_columns and not field.stated:
                self._ask([name], [field.place], " It is hidden.")

    def _ask(self, names: list[str], places: list[int], remark: str = "") -> None:
        grid = self.grid
        meanings = {name: self.declared.get(name, Column(str)).meaning or name for name in names}
        answers = []
        for place in places:
            for name, meaning in meanings.items():
                words = meaning if len(places) == 1 else f"{grid.named(place)} is {meaning}"
                answers.append(Answer(words, {"columns": {name: grid.source(place)}}))
        denial = {"columns": dict.fromkeys(names, "")}
        if len(places) == 1:
            examples = ", ".join(map(quoted, grid.sample(places[0])[:3]))
            text = f"What is {grid.named(places[0])} ({examples})?{remark}"
            answers.append(Answer("something else: do not read it", denial))
        else:
            text = f"Which column gives {' or '.join(names).replace('_', ' ')}?"
            answers.append(Answer("none of them", denial))
        if names == ["failed"]:
            answers[-1] = Answer("not that: every row is a failure", denial)
        self.notes.ask(text, *answers)

    def require(self, *choices: str) -> None:
        """Refuse the table if it has none of these columns, and none is asked about."""
        if any(name in self.fields for name in choices) or self._doubts or self.notes.questions:
            return
        headings = [quoted(" ".join(heading)) for heading in self.grid.headings if heading]
        example = self.notes.advice(columns={choices[0]: "Its heading"})
        raise InputError(
            f"{self.notes.source} has no column {' or '.join(choices)}. Its headings are "
            f"{in_a_row(headings, 20) or 'missing'}. If one is that column, {example}; the rules "
            "header_row, delimiter and encoding say how the headings are found"
        )

    def report(self) -> None:
        """Say how the headings are read."""
        grid = self.grid
        renamed = [
            f"{' and '.join(map(grid.named, field.places))} as {name}"
            for name, field in self.fields.items()
            if not field.exact
        ]
        if renamed:
            self.notes.note(f"headings are read so: {', '.join(renamed)}.")
        extra = [
            place for place in self.unread() if grid.headings[place] not in ((SHEET,), (SECTION,))
        ]
        if unread := [grid.named(place) for place in extra if grid.sample(place)]:
            self.notes.note(f"extra columns are not used: {in_a_row(unread, 20)}.")
