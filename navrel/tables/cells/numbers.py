"""Columns of numbers: their decimal marks, their units, and what may have split them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from navrel.tables.columns.assignment import Field
from navrel.tables.columns.headings import Tier
from navrel.tables.grid import Grid, some
from navrel.tables.lexicon.amounts import Amount, amount, value_of
from navrel.tables.lexicon.units import HOURS_OR_YEARS, Unit, parse
from navrel.tables.lexicon.values import (
    Unreadable,
    as_text,
    decimal_mark,
    is_blank,
    quoted,
    to_number,
)
from navrel.tables.lexicon.vocabulary import holds, words

_SIMPLE = re.compile(r"[0-9]{1,15}(?:[.,][0-9]{1,20})?")
_TWOFOLD = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")  # a fraction, or thousands


class Numbers(NamedTuple):
    """How to read a column. Its `plain` cells are read already, but not converted from `unit`."""

    plain: dict[Any, float]
    mark: str | None
    unit: Unit | None


class _Sorted(NamedTuple):
    """A column's different cells: simple numbers, those like 1,250, and the rest that are read.

    `written` also holds the few twofold cells that show all there is to know about them.
    """

    simple: list[str]
    twofold: list[str]
    written: dict[Any, Amount]


def survey_numbers(grid: Grid, fields: dict[str, Field]) -> dict[str, Numbers]:
    """Settle the decimal marks and units of a table's columns of numbers, and say how."""
    numeric = {name: field for name, field in fields.items() if field.column.kind in (int, float)}
    _check_thousands(grid, numeric)
    for field in numeric.values():
        _join_measure(grid, field)
    columns = {name: _sort(grid, field) for name, field in numeric.items()}
    marks = _decimal_marks(grid, numeric, columns)
    _report_unitless(grid, numeric, {name: each.written for name, each in columns.items()})
    found = {}
    for name, (simple, twofold, written) in columns.items():
        mark, field = marks[name], numeric[name]
        texts = simple + [cell for cell in twofold if cell[-4] == mark]
        plain: dict[Any, float] = {
            cell: cell for cell in grid.cells[field.place] if type(cell) is float
        }
        plain.update(zip(texts, map(float, " ".join(texts).replace(",", ".").split())))
        found[name] = Numbers(plain, mark, _heading_unit(grid, name, field, written))
    return found


def _sort(grid: Grid, field: Field) -> _Sorted:
    cells = grid.cells[field.place]
    if bool in set(map(type, cells)):  # TRUE would pass for the 1 that it equals
        cells[:] = [str(cell) if type(cell) is bool else cell for cell in cells]
    found = _Sorted([], [], {})
    for cell in dict.fromkeys(cells):
        if type(cell) is str and _SIMPLE.fullmatch(cell):
            (found.twofold if _TWOFOLD.fullmatch(cell) else found.simple).append(cell)
        elif cell is not None and type(cell) is not float:
            with suppress(Unreadable):
                found.written[cell] = amount(cell, field.wanted.kind)
    telling = {(cell[-4], cell.endswith("000")): cell for cell in reversed(found.twofold)}
    found.written.update(
        (cell, Amount(cell)) for cell in sorted(telling.values(), key=found.twofold.index)
    )
    return found


def _first_row(grid: Grid, field: Field, cell: Any) -> list[int]:
    return [grid.rows[grid.cells[field.place].index(cell)]]


def _decimal_marks(
    grid: Grid, fields: dict[str, Field], columns: dict[str, _Sorted]
) -> dict[str, str | None]:
    """Decide what `1,250` means in each column: by the column's other numbers, then the table's.

    With no such evidence it is a fraction if its mark is the usual one for the file: a comma
    between semicolons, and a point otherwise. If not, it is refused, unless it is plainly round.
    """
    proven: dict[str, set[str]] = {}
    doubtful: dict[str, dict[Any, Amount]] = {}
    for name, (simple, _, written) in columns.items():
        marks = {c: decimal_mark(a.number) for c, a in written.items() if isinstance(a.number, str)}
        doubtful[name] = {cell: written[cell] for cell, mark in marks.items() if mark == "?"}
        proven[name] = {mark for mark in marks.values() if mark and mark != "?"}
        proven[name].update(set(".,").intersection("".join(simple)))
    overall = set().union(*proven.values())
    return {
        name: _decide(grid, name, fields[name], cells, proven[name], overall) if cells else None
        for name, cells in doubtful.items()
    }


def _decide(
    grid: Grid, name: str, field: Field, cells: dict[Any, Amount], own: set[str], overall: set[str]
) -> str | None:
    usual = "," if grid.sheet.delimiter == ";" else "."
    numbers = [str(each.number) for each in cells.values()]
    signs = {"," if "," in number else "." for number in numbers}
    units = [each.unit for each in cells.values() if each.unit]
    # Money has two decimals at most, unless it is counted in thousands.
    priced = field.wanted.kind == "money" and units and all(unit.times == 1 for unit in units)
    grouping = {".,".replace(sign, "") for sign in signs}
    evidence = own or (grouping if priced else overall)
    guessed = not evidence
    if guessed and signs == {usual}:
        evidence = signs
    elif guessed and (units or any(number.endswith("000") for number in numbers)):
        evidence = grouping
    if len(evidence) != 1:
        return None
    (mark,) = evidence
    cell, number = next(iter(cells)), numbers[0]
    value, other = (to_number(number, each) for each in (mark, ".,".replace(mark, "")))
    scale = field.match.unit.size if field.match.unit else 1
    could_be_other = other * min(scale, 1) <= field.column.limits.high and not number.endswith("%")
    # Another column's fractions are weak evidence against a round thousand.
    warn = could_be_other and (guessed or (not own and number.endswith(f"{mark}000")))
    if warn or signs != {"."} or (mark, grid.sheet.delimiter) != (".", ","):
        advice = f" If {other:g} is meant, write it so." if warn else ""
        grid.say(
            f"{cell} is read as {value:g}, taking {mark!r} as the decimal mark.{advice}",
            warn=warn,
            rows=_first_row(grid, field, cell),
            column=name,
        )
    return mark


def _check_thousands(grid: Grid, fields: dict[str, Field]) -> None:
    """Catch 6,000 without quotation marks, which a comma-separated file makes into two cells."""
    names = {field.place: name for name, field in fields.items()}
    for name, field in fields.items() if grid.sheet.delimiter == "," else ():
        after = grid.cells.get(field.place + 1, []) if field.column.limits.high > 1000 else []
        odd = {
            c for c in set(after) if c and c[0] == "0" and re.fullmatch(r"0\d\d(\.\d+| ?\D+)?", c)
        }
        for row, before, cell in zip(grid.rows, grid.cells[field.place], after) if odd else ():
            if cell in odd and re.fullmatch(r"\D?[1-9]\d{0,2}", before or ""):
                cause = (
                    f"{quoted(cell)} looks like the end of {before},{cell} in column {name}; a "
                    "comma of thousands needs quotation marks"
                )
                column = names.get(field.place + 1, str(field.place + 2))
                if cell == "000" or field.place + 1 in names:
                    raise grid.error(row, column, cause)
                grid.say(f"{cause}.", warn=True, rows=[row], column=column)
                break


def _join_measure(grid: Grid, field: Field) -> None:
    """Write each row's unit beside its number, from a column of units."""
    if field.measure is not None and field.wanted.kind != "count":
        grid.cells[field.place] = [
            cell
            if is_blank(cell) or is_blank(unit)
            else f"{cell if isinstance(cell, str) else _unmistakable(cell)} {unit}"
            for cell, unit in zip(grid.cells[field.place], grid.cells[field.measure])
        ]


def _unmistakable(cell: Any) -> str:
    return re.sub(r"\.\d{3}$", r"\g<0>0", as_text(cell))


def _heading_unit(grid: Grid, name: str, field: Field, written: dict[Any, Amount]) -> Unit | None:
    """Return the unit of a column's bare numbers, and say what its units leave in doubt."""
    unit, wanted = field.match.unit, field.wanted
    own: dict[Unit, Any] = {}
    for cell, written_as in written.items():
        if written_as.unit:
            own.setdefault(written_as.unit, cell)
    every = [each for each in (*own, unit) if each]
    if wanted.kind == "money" and len(kinds := {each.base for each in every if each.base}) > 1:
        cell = next(cell for each, cell in own.items() if each.base and each.base != every[-1].base)
        cause = f"{quoted(cell)} is in another currency ({' and '.join(sorted(kinds))}); use one"
        raise grid.error(_first_row(grid, field, cell)[0], name, cause)
    if wanted.kind == "share" and unit:
        bare = _bare(grid, field, written)
        values = [value_of(cell, "share") or 0 for cell in bare if "%" not in str(cell)]
        if values and max(values) <= 1:  # a workbook keeps 85 % as 0.85
            text = f"{values[0]:g} is read as {100 * values[0]:g} %, as no number there is above 1."
            grid.say(text, warn=bool(grid.sheet.delimiter), column=name)
            return None
    if any(each.base == HOURS_OR_YEARS for each in every) and not grid.headings_language:
        base = grid.settled(Unit("time", HOURS_OR_YEARS), wanted).base
        text = f"'год' is an hour in Ukrainian and a year in Russian; it is read as {base}."
        grid.say(text, warn=True, column=name)
    if wanted.kind in ("money", "mass") and any(each.size != 1 for each in every):
        whole = wanted.base or "whole units of the currency"
        grid.say(f"converted to {whole}; give any limit on it in the same.", warn=True, column=name)
    converted = {
        grid.settled(each, wanted): cell
        for each, cell in own.items()
        if wanted.kind in ("time", "rate") and each.base
    }
    if foreign := [cell for each, cell in converted.items() if each.size != wanted.size]:
        cell = foreign[0]
        text = f"{quoted(cell)} and its like are converted, to be read {wanted}."
        grid.say(text, rows=_first_row(grid, field, cell), column=name)
    return unit and grid.settled(unit, wanted)


def _report_unitless(
    grid: Grid, fields: dict[str, Field], amounts: dict[str, dict[Any, Amount]]
) -> None:
    """Say in which unit the times and rates are read that have none in heading or cell."""
    title = words(grid.title)
    stated = [
        parse(title[i : i + 2], "time") for i, w in enumerate(title) if w in ("in", "в", "у", "w")
    ]
    groups: dict[tuple[Unit, bool], list[str]] = {}
    for name, written in amounts.items():
        field = fields[name]
        wanted, unit = field.wanted, field.match.unit
        if wanted.kind not in ("time", "rate") or (unit and unit.base):
            continue
        if next(_bare(grid, field, written), None) is None:
            continue
        others = [each.unit for each in written.values()] + stated * (wanted.kind == "time")
        doubt = any(each and each.base and each.size != wanted.size for each in others)
        exact = field.match.tier == Tier.EXACT
        usual = exact or holds(words(field.heading), "headings", "in_hours")
        if doubt or not exact:
            groups.setdefault((wanted, doubt or not usual), []).append(quoted(field.heading))
    for (wanted, warn), headings in groups.items():
        grid.say(
            f"no unit is given for {some(headings)}, so the numbers are read {wanted}.", warn=warn
        )


def _bare(grid: Grid, field: Field, written: dict[Any, Amount]) -> Iterator[Any]:
    """Yield the cells that have no unit of their own."""
    for cell in grid.cells[field.place]:
        if not is_blank(cell) and not (cell in written and written[cell].unit):
            yield cell
