"""Columns of numbers: their decimal marks, their units, and what may have split them."""

import re
from contextlib import suppress
from typing import Any

from navrel.inputs.columns import Field
from navrel.inputs.grid import Grid
from navrel.inputs.headings import Tier
from navrel.inputs.units import HOURS_OR_YEARS, Amount, Unit, amount, parse, value_of
from navrel.inputs.values import Unreadable, as_text, decimal_mark, is_blank, quoted, to_number
from navrel.inputs.vocabulary import holds, words

# A number that needs no thought; three decimals could be a thousand.
PLAIN = re.compile(r"[0-9]{1,15}(?:\.(?:[0-9]{1,2}|[0-9]{4,20}))?")


def written_amounts(grid: Grid, field: Field) -> dict[Any, Amount]:
    """Return each different cell that is more than a plain number, parted from its unit."""
    found = {}
    for cell in dict.fromkeys(grid.cells[field.place]):
        if cell is not None and type(cell) is not float and not PLAIN.fullmatch(str(cell)):
            with suppress(Unreadable):
                found[cell] = amount(cell, field.wanted.kind)
    return found


def _first_row(grid: Grid, field: Field, cell: Any) -> list[int]:
    return [grid.rows[grid.cells[field.place].index(cell)]]


def decimal_marks(
    grid: Grid, fields: dict[str, Field], amounts: dict[str, dict[Any, Amount]]
) -> dict[str, str | None]:
    """Decide what `1,250` means in each column: by the column's other numbers, then the table's.

    With no such evidence it is a fraction if its mark is the usual one for the file: a comma
    between semicolons, and a point otherwise. If not, it is refused, unless it is plainly round.
    """
    proven: dict[str, set[str]] = {}
    doubtful: dict[str, dict[Any, Amount]] = {}
    for name, written in amounts.items():
        marks = {c: decimal_mark(a.number) for c, a in written.items() if isinstance(a.number, str)}
        doubtful[name] = {cell: written[cell] for cell, mark in marks.items() if mark == "?"}
        proven[name] = {mark for mark in marks.values() if mark and mark != "?"}
        cells = grid.cells[fields[name].place]
        if any(type(c) is str and "." in c and PLAIN.fullmatch(c) for c in cells):
            proven[name].add(".")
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


def check_thousands(grid: Grid, fields: dict[str, Field]) -> None:
    """Catch 6,000 without quotation marks, which a comma-separated file makes into two cells."""
    names = {field.place: name for name, field in fields.items()}
    for name, field in fields.items() if grid.sheet.delimiter == "," else ():
        after = grid.cells.get(field.place + 1, [])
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
                if cell.startswith("000") or field.place + 1 in names:
                    raise grid.error(row, column, cause)
                grid.say(f"{cause}.", warn=True, rows=[row], column=column)
                break


def join_measure(grid: Grid, field: Field) -> None:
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


def heading_unit(grid: Grid, name: str, field: Field, written: dict[Any, Amount]) -> Unit | None:
    """Return the unit of a column's bare numbers, and say what its units leave in doubt."""
    unit, wanted, cells = field.match.unit, field.wanted, grid.cells[field.place]
    own = {each.unit: cell for cell, each in reversed(written.items()) if each.unit}
    bare = [
        c
        for c in dict.fromkeys(cells)
        if not is_blank(c) and not (c in written and written[c].unit)
    ]
    every = [each for each in (*own, unit) if each]
    if wanted.kind == "money" and len(kinds := {each.base for each in every if each.base}) > 1:
        cell = next(cell for each, cell in own.items() if each.base and each.base != every[-1].base)
        cause = f"{quoted(cell)} is in another currency ({' and '.join(sorted(kinds))}); use one"
        raise grid.error(_first_row(grid, field, cell)[0], name, cause)
    if wanted.kind == "share" and unit:
        values = [value_of(cell, "share") or 0 for cell in bare if "%" not in str(cell)]
        if values and max(values) <= 1:  # a workbook keeps 85 % as 0.85
            text = f"{values[0]:g} is read as {100 * values[0]:g} %, as no number there is above 1."
            grid.say(text, warn=bool(grid.sheet.delimiter), column=name)
            return None
    if any(each.base == HOURS_OR_YEARS for each in every) and not grid.language:
        text = f"'год' is an hour in Ukrainian and a year in Russian; it is read as {wanted.base}."
        grid.say(text, warn=True, column=name)
    if wanted.kind in ("money", "mass") and any(each.size != 1 for each in every):
        whole = wanted.base or "whole units of the currency"
        grid.say(f"converted to {whole}; give any limit on it in the same.", warn=True, column=name)
    converted = {
        grid.settled(each, wanted): cell
        for each, cell in own.items()
        if wanted.kind in ("time", "rate") and each.base
    }
    if foreign := [(each, cell) for each, cell in converted.items() if each.size != wanted.size]:
        each, cell = foreign[0]
        text = f"{quoted(cell)} is read {each}, and converted."
        grid.say(text, rows=_first_row(grid, field, cell), column=name)
    if wanted.kind in ("time", "rate") and bare and not (unit and unit.base):
        titled = words(grid.title)
        stated = [
            parse(titled[i : i + 2], "time")
            for i, w in enumerate(titled)
            if w in ("in", "в", "у", "w")
        ]
        usual = field.match.tier == Tier.EXACT or (
            holds(words(field.heading), "headings", "in_hours") or field.column.kind is int
        )
        doubt = bool(foreign) or any(each and each.size != wanted.size for each in stated)
        if doubt or field.match.tier != Tier.EXACT:
            text = f"{quoted(field.heading)} names no unit, so its numbers are read {wanted}."
            grid.say(text, warn=doubt or not usual)
    return unit
