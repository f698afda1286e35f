"""What is particular to a list of equipment and to an FMEA sheet."""

import math
import re
from collections import Counter
from typing import Any

from navrel.tables.cells import Values
from navrel.tables.columns import Columns, Field
from navrel.tables.layout import SECTION
from navrel.tables.questions import Answer
from navrel.tables.values import as_text, is_blank, quoted, value_of

_SCORES = ("severity", "likelihood", "detection")
_COUNT_IN_NAME = re.compile(r"(?<!\w)([x×] ?[2-9]|[2-9] ?[x×])(?!\w)")  # Radar x2


def _numbers(columns: Columns, place: int) -> list[float]:
    """Return a column's numbers, with NaN where there is none."""
    found = map(value_of, columns.grid.cells[place])
    return [math.nan if number is None else number for number in found]


def name_loosely(columns: Columns, name: str) -> None:
    """A name only labels its row, so a heading such as "Description" will do if no other does."""
    unread = columns.unread()
    for place in sorted(unread, key=lambda place: columns.is_listed(place, "equipment")):
        is_title = columns.grid.headings[place] == (SECTION,) and columns.declared[name].carried
        is_loose = is_title or columns.is_listed(place, f"loose_{name}")
        if columns.is_open(name) and is_loose and columns.suits(place, name):
            columns.fields[name] = Field((place,))


def _could_count(columns: Columns, name: str) -> list[int]:
    """Return the columns that could be the numbers fitted or required, and are not all 1."""
    fitted = [math.inf] * len(columns.grid.rows)
    if "units" in columns.fields:
        fitted = _numbers(columns, columns.fields["units"].place)
    found = []
    for place in columns.candidates(name):
        numbers = _numbers(columns, place)
        numbers_the_rows = len(numbers) > 3 and numbers == list(range(1, len(numbers) + 1))
        fits = not any(number < 1 or number > most for number, most in zip(numbers, fitted))
        is_numbering = numbers_the_rows or columns.is_listed(place, "numbering")
        if fits and any(number > 1 for number in numbers) and not is_numbering:
            found.append(place)
    return found


def _could_name_rows(columns: Columns) -> list[int]:
    """Return the columns in which a row names another, as a stand-in does."""
    names = columns.grid.cells[columns.fields["equipment"].place]
    known = {as_text(name).casefold() for name in names}
    found = []
    for place in columns.unread():
        cells = columns.grid.cells[place]
        pairs = [(as_text(a).casefold(), as_text(b).casefold()) for a, b in zip(cells, names) if a]
        if any(cell in known and cell != own for cell, own in pairs):
            found.append(place)
    return found


def equipment_columns(columns: Columns) -> None:
    fields = columns.fields
    name_loosely(columns, "equipment")
    if "mtbf_hours" in fields:
        fields.pop("failure_rate", None)
        rivals = [place for place in columns.unread() if columns.mentions(place, "an_mtbf")]
        rivals = [place for place in rivals if columns.suits(place, "mtbf_hours")]
        if rivals and not fields["mtbf_hours"].exact and not fields["mtbf_hours"].stated:
            columns.doubt("mtbf_hours", [fields.pop("mtbf_hours").place, *rivals])
    elif "failure_rate" not in fields:
        columns.doubt("mtbf_hours", columns.hinted("mtbf_hours"))
        if columns.is_open("mtbf_hours"):
            columns.doubt("failure_rate", columns.hinted("failure_rate"))
    columns.doubt("units", _could_count(columns, "units"))
    voting = [place for place in columns.unread() if columns.mentions(place, "voting")]
    columns.doubt("required", dict.fromkeys(_could_count(columns, "required") + voting))
    if "equipment" in fields:
        columns.doubt("backs_up", _could_name_rows(columns))
    columns.doubt_the_rest(never=["units", "required", "mtbf_hours", "failure_rate"])
    columns.require("equipment")
    if "units" not in columns.notes.rules.columns:
        columns.require("units", "mtbf_hours", "failure_rate")


def equipment_values(values: Values, columns: Columns) -> Values:
    notes = columns.notes
    if "units" not in values:
        counted = [name for name in values["equipment"] if _COUNT_IN_NAME.search(name)]
        if counted and "units" not in notes.rules.columns:
            text = (
                f"Is there one of each, even of {quoted(counted[0])}? If not, add a column units."
            )
            notes.ask(text, Answer("one of each", {"columns": {"units": ""}}))
        notes.note("no column gives the units fitted, so there is one of each.")
        values["units"] = [1] * len(columns.grid.rows)
    if "failure_rate" in values:
        notes.note("the MTBF is one over the failure rate.")
        # Fifteen digits make one over 1e-5 exactly 100,000.
        values["mtbf_hours"] = [float(f"{1 / rate:.15g}") for rate in values["failure_rate"]]
    return values


def _doubt_by_own_rpn(columns: Columns) -> None:
    """Ask about a score if another column in its place would give the sheet's own products."""
    own = [place for place in columns.unread() if columns.is_listed(place, "rpn")]
    places = {name: columns.fields[name].place for name in _SCORES if name in columns.fields}

    def gives_own(factors: list[int]) -> bool:
        products = list(map(math.prod, zip(*(_numbers(columns, place) for place in factors))))
        return any(products == _numbers(columns, place) for place in own)

    if not own or gives_own(list(places.values())):
        return
    for name, place in places.items():
        others = [each for each in places.values() if each != place]
        rivals = [each for each in columns.unread() if gives_own([each, *others])]
        if rivals and not columns.fields[name].stated:
            del columns.fields[name]
            columns.doubt(name, [*rivals, place])
            return
    columns.notes.note(
        "the sheet's own RPN is not read, and differs from the product of the scores."
    )


def failure_mode_columns(columns: Columns) -> None:
    fields = columns.fields
    name_loosely(columns, "equipment")
    name_loosely(columns, "failure_mode")
    for name in ("detection", "likelihood", "failure_rate"):  # a template's unused columns
        if name in fields and all(map(is_blank, columns.grid.cells[fields[name].place])):
            del fields[name]
    _doubt_by_own_rpn(columns)
    for name in _SCORES:
        if name != "likelihood" or "failure_rate" not in fields:
            scores = [
                each
                for each in columns.candidates(name)
                if not columns.is_listed(each, "numbering")
            ]
            columns.doubt(name, [each for each in scores if each in columns.hinted(name)] or scores)
    columns.doubt(
        "failure_mode", columns.hinted("failure_mode") or columns.candidates("failure_mode")
    )
    columns.doubt("equipment", columns.hinted("equipment"))
    if "likelihood" not in fields:
        columns.doubt("failure_rate", columns.hinted("failure_rate"))
    if "likelihood" in fields and "failure_rate" in fields and not fields["failure_rate"].stated:
        is_scored = not any(map(is_blank, columns.grid.cells[fields["likelihood"].place]))
        if is_scored and not fields["failure_rate"].exact:
            del fields["failure_rate"]
    columns.require("failure_mode")
    columns.require("severity")
    columns.require("likelihood", "failure_rate")


def _told_apart(values: Values, aid: str) -> list[str]:
    """Return the failure modes, with its cause or its effect added to each of several rows."""
    pairs = zip(values["equipment"], values["failure_mode"])
    names = [(equipment.casefold(), mode.casefold()) for equipment, mode in pairs]
    counts = Counter(names)
    return [
        f"{mode} ({detail})" if counts[name] > 1 and detail else mode
        for name, mode, detail in zip(names, values["failure_mode"], values[aid])
    ]


def _one_of_two(kept: list[Any], other: list[Any]) -> list[Any]:
    return [each if math.isnan(first) else math.nan for first, each in zip(kept, other)]


def failure_mode_values(values: Values, columns: Columns, item: str) -> Values:
    """Complete a sheet's values. One that names no equipment is of one `item`."""
    rows, fields = len(columns.grid.rows), columns.fields
    if "equipment" not in values:
        columns.notes.note(f"with no equipment column, all modes are of one item, {quoted(item)}.")
        values["equipment"] = [item] * rows
    if "detection" not in values:
        columns.notes.note("no detection is scored, so modes are ranked by severity × likelihood.")
        values["detection"] = [1] * rows  # which leaves a product as it is
    # Where a row gives both, the one with its documented name counts, or else the score.
    if "likelihood" in values and "failure_rate" in values:
        if not fields["failure_rate"].exact:
            values["failure_rate"] = _one_of_two(values["likelihood"], values["failure_rate"])
        elif not fields["likelihood"].exact:
            values["likelihood"] = _one_of_two(values["failure_rate"], values["likelihood"])
    for aid in ("cause", "effect"):
        if aid in values:
            values["failure_mode"] = _told_apart(values, aid)
    return values
