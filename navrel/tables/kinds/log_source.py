"""The file behind a failure log, for checking a reading against it and for wording advice."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from navrel.tables.columns.stated import source_of
from navrel.tables.headings.parts import is_listed
from navrel.tables.lexicon.status import is_in_group
from navrel.tables.lexicon.values import quoted
from navrel.tables.notes import Notes
from navrel.tables.plan import Plan, places_read
from navrel.tables.rules import Rules, Source


class Split(NamedTuple):
    """The rows with other records, as if the unread column under `heading` named units too."""

    heading: str
    sources: list[Source]
    rows: pd.DataFrame


@dataclass(frozen=True)
class LogSource:
    """A log that came from no file has no `plan`, and its columns go by their own names."""

    notes: Notes
    plan: Plan | None = None

    @property
    def rules(self) -> Rules:
        return self.notes.rules

    def has(self, name: str) -> bool:
        """Return whether a column of the file is read under this name."""
        return self.plan is not None and name in self.plan.fields

    def states(self, name: str) -> bool:
        """Return whether a rule says which column this is, or that there is none."""
        return name in self.rules.columns

    def heading(self, name: str) -> str:
        if self.plan is None or name not in self.plan.fields:
            return quoted(name)
        return quoted(self.plan.fields[name].heading)

    def source(self, name: str) -> Source:
        """Return how a rule names the column that is read under this name."""
        if self.plan is None or name not in self.plan.fields:
            return name
        return source_of(self.plan.grid, self.plan.fields[name].place)

    def as_counter(self, counter_start: str = "", **columns: Any) -> str:
        """Return the advice for reading the column of hours as a counter, in the same unit."""
        keys: dict[str, Any] = {}
        if counter_start:
            keys["counter_start"] = counter_start
        keys["columns"] = {**columns, "counter": self.source("hours"), "hours": ""}
        if unit := self.rules.units.get("hours"):  # one in the heading goes with the column
            keys["units"] = {"counter": unit}
        return self.rules.advice(**keys)

    def says(self, rows: pd.DataFrame, group: str) -> pd.Series:
        """Flag the rows whose status is from one list of words.toml, such as "opening"."""
        if self.plan is None or "failed" not in self.plan.fields:
            return pd.Series(False, index=rows.index)
        cells = _cells(self.plan, self.plan.fields["failed"].place, rows)
        return cells.isin([cell for cell in cells.dropna().unique() if is_in_group(cell, group)])

    def unread(self, rows: pd.DataFrame) -> Iterator[tuple[Source, pd.Series]]:
        """Yield each unread column as a rule names it, with its cells in these rows."""
        if self.plan is None:
            return
        grid = self.plan.grid
        for place in sorted(grid.cells.keys() - places_read(self.plan.fields)):
            yield source_of(grid, place), _cells(self.plan, place, rows)

    def unit_sources(self) -> list[Source]:
        """Return the columns that name the unit, as a rule names them."""
        if self.plan is None or "unit" not in self.plan.fields:
            return []
        unit = self.plan.fields["unit"]
        return [source_of(self.plan.grid, place) for place in unit.joined or (unit.place,)]

    def splits(self, rows: pd.DataFrame, headed: str = "") -> Iterator[Split]:
        """Yield the rows as each unread column would divide their records, keeping their order.

        `headed` names a list of headings in words.toml, to which the columns are then limited.
        """
        if self.plan is None:
            return
        grid = self.plan.grid
        for place in sorted(grid.cells.keys() - places_read(self.plan.fields)):
            if headed and not is_listed(grid.headings.get(place, ("",)), "headings", headed):
                continue
            cells = _cells(self.plan, place, rows)
            if cells.isna().any():
                continue
            record = rows.groupby([rows["record"], pd.factorize(cells)[0]], sort=False).ngroup()
            divides = record.nunique() > rows["record"].nunique()
            describes_each_row = record.nunique() == len(rows) and not headed
            if describes_each_row or not divides:
                continue
            yield Split(
                heading=quoted(grid.heading_at(place) or f"column {place + 1}"),
                sources=[source_of(grid, place)],
                rows=rows.assign(record=record).sort_values("record", kind="stable"),
            )

    def unit_rule(self, split: Split) -> Source | list[Source]:
        """Return the value of a rule that joins a split's columns to those that name the unit."""
        sources = split.sources + self.unit_sources()
        return sources if len(sources) > 1 else sources[0]

    def split_advice(self, split: Split | None) -> str:
        """Return a clause on how to tell several units apart."""
        if split is None:
            return "if there are several units, name each in a column unit"
        advice = self.rules.advice(columns={"unit": self.unit_rule(split)})
        return f"if {split.heading} tells units apart, {advice}"

    def skipping(self, rows: pd.DataFrame) -> str:
        """Return the advice for leaving out these rows."""
        return self.rules.advice(skip_rows=sorted(set(rows["row"].tolist())))


def _cells(plan: Plan, place: int, rows: pd.DataFrame) -> pd.Series:
    """Return a column of the file as it is written, in these rows."""
    column = pd.Series(plan.grid.cells[place], index=plan.grid.rows, dtype=object)
    return column.loc[rows["row"]].set_axis(rows.index)
