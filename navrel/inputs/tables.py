"""A user's table as a typed DataFrame, indexed by the row numbers that the user sees."""

import gc
import re
from bisect import bisect
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from navrel.inputs.cells import fill_dittos, read_columns
from navrel.inputs.columns import Field, assign, report_headings
from navrel.inputs.gaps import refuse_missing, report_unread
from navrel.inputs.grid import Grid
from navrel.inputs.headings import Match, Tier
from navrel.inputs.layout import read_grid
from navrel.inputs.logs import to_spells
from navrel.inputs.reading import Reading
from navrel.inputs.rows import sift
from navrel.inputs.schemas import SCHEMAS, Schema
from navrel.inputs.sheets import MAX_ROWS
from navrel.inputs.values import quoted
from navrel.models.errors import InputError

Values = dict[str, list[Any]]


def _name_by_sections(
    grid: Grid, schema: Schema, fields: dict[str, Field], sections: dict[int, str]
) -> None:
    """Where titles head all the rows and no column names them, let the titles do so."""
    name = schema.names[0]
    if (
        name not in fields
        and schema.columns[name].carried
        and sections
        and min(sections) < grid.rows[0]
    ):
        place = max(grid.cells) + 1
        grid.cells[place] = [None] * len(grid.rows)
        fields[name] = Field(place, schema.columns[name], Match(name, Tier.EXACT), name)


def _carry_down(
    grid: Grid, schema: Schema, fields: dict[str, Field], sections: dict[int, str]
) -> None:
    """Fill the empty cells under a group's first row, as a merged cell leaves them in CSV."""
    titles = sorted(sections)
    outer: list[list[Any]] = []  # the wider groups, within which a cell may hold on
    for name, column in schema.columns.items():
        if not column.carried or name not in fields:
            continue
        cells, rows = grid.cells[fields[name].place], []
        for index in range(len(cells)) if None in cells else ():
            if cells[index] is not None:
                continue
            above = bisect(titles, grid.rows[index])
            if not outer and above and (index == 0 or titles[above - 1] > grid.rows[index - 1]):
                cells[index] = sections[titles[above - 1]]
            elif index and all(wider[index] == wider[index - 1] for wider in outer):
                cells[index] = cells[index - 1]
            rows += [grid.rows[index]] * (cells[index] is not None)
        if rows:
            first = quoted(cells[grid.rows.index(rows[0])])
            text = f"nothing is given, so what stands above holds on ({first} in the first)."
            grid.say(text, warn=True, rows=rows, column=name)
        outer.append(cells)


def _finish_failure_modes(grid: Grid, fields: dict[str, Field], values: Values) -> None:
    """Choose between a score and a rate, and tell the rows of one mode apart by their causes."""
    both = [name for name in ("likelihood", "failure_rate") if name in values]
    if len(both) == 2 and any(fields[name].match.tier != Tier.EXACT for name in both):
        kept, other = sorted(both, key=lambda name: fields[name].match.tier != Tier.EXACT)
        given = [not (pd.isna(a) or pd.isna(b)) for a, b in zip(values[kept], values[other])]
        values[other] = [float("nan") if both else x for x, both in zip(values[other], given)]
        if any(given):
            grid.say(f"where a row gives both {kept} and {other}, {kept} is used.", warn=True)
    for aid in ("cause", "effect"):
        names = [
            (a.casefold(), b.casefold())
            for a, b in zip(values["equipment"], values["failure_mode"])
        ]
        counts = Counter(names)
        if aid in values and len(counts) < len(names):
            values["failure_mode"] = [
                f"{mode} ({detail})" if counts[name] > 1 and detail else mode
                for name, mode, detail in zip(names, values["failure_mode"], values[aid])
            ]
            grid.say(f"the rows of one failure mode are told apart by their {aid}.")


def _finish_equipment(grid: Grid, fields: dict[str, Field], values: Values) -> None:
    if "failure_rate" in values:
        values["mtbf_hours"] = [float(f"{1 / rate:.15g}") for rate in values["failure_rate"]]
        unit = fields["failure_rate"].match.unit
        doubt = "" if unit and unit.base else ", which is per hour unless a cell says otherwise"
        grid.say(f"the MTBF is one over the failure rate{doubt}.", warn=bool(doubt))


def _finish_failures(grid: Grid, fields: dict[str, Field], values: Values) -> None:
    if "clock" in values and "date" in values:
        values["date"] = [
            day if day is None or clock is None else day.replace(hour=0, minute=0, second=0) + clock
            for day, clock in zip(values["date"], values["clock"])
        ]
    if "equipment" not in values:
        name = Path(grid.file).stem
        values["equipment"] = [name] * len(grid.rows)
        kinds = {re.sub(r"[\W\d]", "", unit.casefold()) for unit in set(values.get("unit", ()))}
        several = sum(len(kind) > 2 for kind in kinds) > 1
        advice = " If its units are of different kinds, head their column equipment." * several
        grid.say(
            f"with no equipment column, all rows are one kind, {quoted(name)}.{advice}",
            warn=several,
        )


_FINISH = {
    "failure modes": _finish_failure_modes,
    "equipment": _finish_equipment,
    "failures": _finish_failures,
}


def _drop_idle(grid: Grid, fields: dict[str, Field]) -> None:
    """Forget columns that could only help where another is absent."""
    if "mtbf_hours" in fields:
        fields.pop("failure_rate", None)
    if "date" not in fields:
        fields.pop("clock", None)


def _check_names(grid: Grid, values: Values, schema: Schema) -> None:
    """Merge spellings that differ in case alone, and refuse repeats."""
    for name in schema.names:
        spellings: dict[str, str] = {}
        merged = {
            text: spellings.setdefault(text.casefold(), text)
            for text in dict.fromkeys(values[name])
        }
        if changed := next(((a, b) for a, b in merged.items() if a != b), None):
            grid.say(f"{quoted(changed[0])} is taken to be {quoted(changed[1])}.", column=name)
            values[name] = [merged[text] for text in values[name]]
    first = schema.names[0]
    if (kinds := len(set(values[first]))) > schema.max_kinds:
        raise InputError(
            f"{grid.sheet.source}, column {first}: {kinds:,} different names; the limit is "
            f"{schema.max_kinds:,}"
        )
    earlier: dict[tuple[str, ...], int] = {}
    for row, names in (
        zip(grid.rows, zip(*(values[name] for name in schema.names))) if schema.unique else ()
    ):
        if earlier.setdefault(names, row) != row:
            shown = quoted(" / ".join(filter(None, names)))
            raise grid.error(row, first, f"{shown} is repeated from row {earlier[names]}")


def _one_row_each(grid: Grid, table: pd.DataFrame) -> pd.DataFrame:
    """Repeat each row as often as its count says."""
    counts = table.pop("count")
    if not 0 < counts.sum() <= MAX_ROWS:
        raise InputError(
            f"{grid.sheet.source}, column count: the counts add up to {counts.sum():,}, but must "
            f"be from 1 to {MAX_ROWS:,}"
        )
    return table if (counts == 1).all() else table.loc[table.index.repeat(counts)]


def _read(grid: Grid, schema: Schema, kind: str) -> pd.DataFrame:
    fields = assign(grid, schema)
    _drop_idle(grid, fields)
    report_headings(grid, fields)
    missing = schema.missing(fields)
    by_sections = schema.names and schema.columns[schema.names[0]].carried
    if missing and not (by_sections and missing == [schema.names[0]]):
        raise refuse_missing(grid, schema, missing)
    sections = sift(grid, schema, fields)
    if schema.names:
        _name_by_sections(grid, schema, fields, sections)
    if missing := schema.missing(fields):
        raise refuse_missing(grid, schema, missing)
    found = set(fields) | (
        {"mtbf_hours"} if kind == "equipment" and "failure_rate" in fields else set()
    )
    report_unread(grid, schema, fields, found)
    fill_dittos(grid, fields)
    _carry_down(grid, schema, fields, sections)
    values = read_columns(grid, fields)
    if kind in _FINISH:
        _FINISH[kind](grid, fields, values)
    columns = schema.columns_for(fields)
    values = {
        name: values.get(name) or [column.default] * len(grid.rows)
        for name, column in columns.items()
    }
    if schema.names:
        _check_names(grid, values, schema)
    table = pd.DataFrame(values, index=pd.Index(grid.rows, name="row"))
    for name, broken, why in schema.rules(table):
        if broken.any():
            raise grid.error(int(broken.idxmax()), name, why)
    if kind == "failures":
        table["date"] = table["date"].astype("datetime64[us]")
    return _one_row_each(grid, table) if kind == "failure times" else table


@contextmanager
def _uncollected() -> Iterator[None]:
    """Pause the garbage collector, which would go through a long table's rows again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_uncollected()
def read_table(path: Path, schema: Schema) -> Reading:
    """Return the table, with notes on how it was understood and warnings of what was guessed."""
    kind = next((name for name, known in SCHEMAS.items() if known is schema), "")
    grid = read_grid(path, schema)
    with grid.explaining():
        table = _read(grid, schema, kind)
        table.attrs["source"] = grid.sheet.source
        reading = Reading(table, grid.notes, grid.warnings)
        return to_spells(reading) if kind == "failures" else reading
