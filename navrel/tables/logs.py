"""A failure log's columns and cells: what gives its time, its units and its failures."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate, pairwise, repeat
from typing import Any

from navrel.tables.cells import Cells, Values
from navrel.tables.columns import Columns, Field
from navrel.tables.dates import is_date, to_date
from navrel.tables.headings import unit_in
from navrel.tables.layout import SHEET
from navrel.tables.questions import Answer
from navrel.tables.status import BOUNDS, FAILURES, MOST_WORDS, group_of, read_groups
from navrel.tables.values import as_text, is_blank, quoted, value_of

_TIMES = ("hours", "counter", "date")
_SHARE_OF_SLIPS = 0.1  # of a meter's steps, that may go the wrong way
_LONGEST_NAME = 4  # words, of a unit or a kind
_LETTERS_IN_A_CODE = 2  # as in the unit "DG1"; more are the name of a kind


def _carried_names(cells: list[Any]) -> Iterable[str]:
    """Return a column's names without their case. An empty cell has the name above."""
    folded = {cell: "" if cell is None else str(cell).casefold() for cell in set(cells)}
    return accumulate(map(folded.__getitem__, cells), lambda above, name: name or above)


def _records(columns: Columns, also: Iterable[int] = ()) -> list[list[int]]:
    """Return the places of each unit's rows, with the units told apart by further columns too."""
    grid, fields = columns.grid, columns.fields
    places = [
        place for name in ("equipment", "unit") if name in fields for place in fields[name].places
    ]
    names = [_carried_names(grid.cells[place]) for place in (*places, *also)]
    records = defaultdict(list)
    for index, name in enumerate(zip(*names) if names else repeat((), len(grid.rows))):
        records[name].append(index)
    return list(records.values())


def _runs_one_way(numbers: list[float], records: list[list[int]]) -> bool:
    """Return whether numbers rise within each unit, or fall in each, as a meter's readings do."""
    steps = [numbers[b] - numbers[a] for record in records for a, b in pairwise(record)]
    fewer, more = sorted([sum(step > 0 for step in steps), sum(step < 0 for step in steps)])
    return more > 0 and fewer <= _SHARE_OF_SLIPS * more


def _could_be_units(columns: Columns) -> list[int]:
    """Return the unread columns that divide a kind's rows, as the names of units or ships would."""
    found = []
    for place in columns.unread():
        cells = columns.grid.sample(place)
        is_named_so = columns.mentions(place, "unit")
        are_short = all(len(as_text(cell).split()) <= _LONGEST_NAME for cell in cells)
        are_names = are_short and not any(map(is_date, cells)) and not any(map(group_of, cells))
        is_idle = columns.mentions(place, "idle") or columns.mentions(place, "hours")
        is_idle |= columns.grid.headings[place] == (SHEET,)  # the choice of sheets has asked
        if len(cells) > 1 and (is_named_so or (are_names and not is_idle)):
            divided = len(_records(columns, [place]))
            repeats = divided < len(columns.grid.rows)
            is_numbering = columns.is_listed(place, "numbering") and not repeats
            if divided > len(_records(columns)) and (repeats or is_named_so) and not is_numbering:
                found.append(place)
    return found


def _could_be_a_meter(columns: Columns, place: int, units: list[int]) -> bool:
    if "count" in columns.fields and "unit" not in columns.fields:
        counts = columns.grid.sample(columns.fields["count"].place)
        if any((value_of(count) or 0) > 1 for count in counts):
            return False  # a row for many units has no one meter
    groupings = [[], *([each] for each in units)]
    cells = columns.grid.cells[place]
    readings = [[value_of(cell, mark) or 0 for cell in cells] for mark in ".,"]
    by_unit = [_records(columns, also) for also in groupings]
    return any(_runs_one_way(numbers, records) for numbers in readings for records in by_unit)


def _is_framed_like_a_meter(columns: Columns) -> bool:
    """Return whether documented `hours` only rise, from an opening row or to a closing one."""
    fields, grid = columns.fields, columns.grid
    if "failed" not in fields or "counter" in fields or "failure_count" in fields:
        return False
    cells = grid.cells[fields["hours"].place]

    def hours(index: int) -> float:
        return value_of(cells[index]) or 0

    records = [record for record in _records(columns) if len(record) > 1]
    if not records or any(hours(b) < hours(a) for record in records for a, b in pairwise(record)):
        return False
    groups = read_groups(columns)
    columns.notes.questions.clear()  # the status is read again in its turn
    for first, *inner, last in records:
        opens, closes = groups[first] not in FAILURES, groups[last] not in FAILURES
        is_framed = (
            opens and closes and len(inner) > 2 and all(groups[i] in FAILURES for i in inner)
        )
        is_named = "unit" in fields and (opens or closes or ("date" in fields and bool(inner)))
        if hours(last) > hours(first) and (is_framed or is_named or (opens and not hours(first))):
            return _could_be_a_meter(columns, fields["hours"].place, [])
    return False


def _ask_about_pair(columns: Columns, first: int, second: int) -> None:
    earlier, later = columns.grid.source(first), columns.grid.source(second)
    inspected = {"hours_from": earlier, "hours": later}
    metered = {"counter_from": earlier, "counter": later}
    columns.notes.ask(
        f"What are {columns.grid.named(first)} and {columns.grid.named(second)}?",
        Answer(
            "inspections: a unit was sound at one age, and failed by the other",
            {"columns": inspected},
        ),
        Answer("a meter's readings at the start and the end of one spell", {"columns": metered}),
        Answer("neither", {"columns": {"hours_from": "", "counter_from": ""}}),
    )
    columns.notes.stop()


def _times(columns: Columns) -> list[int]:
    """Return the unread columns that could hold running time."""
    numbers = [
        each for each in columns.candidates("hours") if not columns.is_listed(each, "numbering")
    ]
    numbers = [each for each in numbers if not columns.mentions(each, "not_running")]
    hinted = [each for each in numbers if columns.mentions(each, "hours")]
    if hinted or "date" not in columns.fields:
        return hinted or numbers
    return [each for each in numbers if _could_be_a_meter(columns, each, [])]


def _as_hours(columns: Columns, place: int) -> Field:
    return Field((place,), unit_in(columns.grid.headings[place], columns.declared["hours"]))


def _settle_time(columns: Columns, is_plain: bool, units: list[int]) -> bool:
    """Find the column of running time, or ask. Return whether a unit's own clock may give it."""
    fields, grid = columns.fields, columns.grid
    doubted = []
    is_only_named = "hours" in fields and fields["hours"].exact and not fields["hours"].stated
    if is_only_named and (not is_plain or _is_framed_like_a_meter(columns)):
        doubted = [fields.pop("hours").place]
    if "hours" in fields or ("counter" in fields and not doubted):
        doubted = []
        later = [fields[name].place for name in ("hours", "counter") if name in fields]
    else:
        later = doubted = list(dict.fromkeys(doubted + _times(columns)))
    earlier = columns.hinted("hours_from")
    if earlier and columns.is_open("hours_from") and columns.is_open("counter_from"):
        for second in [each for each in later if each != earlier[0]][:1]:
            _ask_about_pair(columns, earlier[0], second)
    has_dates = any(
        is_date(cell) for place in range(len(grid.cells)) for cell in grid.sample(place)[:1]
    )
    if len(doubted) == 1 and columns.is_open("hours") and columns.is_listed(doubted[0], "elapsed"):
        # Without dates they cannot be hours of labour, and a meter does not go up and down.
        is_other = has_dates or "counter" in fields or _could_be_a_meter(columns, doubted[0], units)
        if not is_other:
            fields["hours"] = _as_hours(columns, doubted[0])
    if "hours" not in fields:
        columns.doubt(["hours", "counter"], doubted)
    return "hours" not in fields and not ("start" in fields or "counter_from" in fields)


def _settle_dates(columns: Columns) -> None:
    fields = columns.fields
    is_timed = "hours" in fields or "counter" in fields
    if is_timed:
        fields.pop("start", None)
        if "date" in fields and not columns.suits(fields["date"].place, "date"):
            del fields["date"]  # such as months; they would only have put the rows in order
    elif "start" in fields and "date" not in fields:
        removals = [each for each in columns.unread() if columns.is_listed(each, "removed")]
        if removals and columns.is_open("date"):
            fields["date"] = Field((removals[0],))
    elif "start" in fields and not fields["start"].stated and not fields["start"].exact:
        columns.doubt("start", [fields.pop("start").place])
    if not is_timed:
        columns.doubt("date", columns.candidates("date"))
    if not is_timed and "date" in fields:
        columns.doubt("start", columns.hinted("start"))
    clock = fields.pop("clock", None)
    if clock and "date" in fields:
        fields["date"] = fields["date"]._replace(places=fields["date"].places + clock.places)


def settle_status(columns: Columns) -> None:
    """Find the column that says which rows are failures, or that all are, or ask."""
    fields, grid = columns.fields, columns.grid
    if not columns.is_open("failed"):
        return
    reversed_ones = [each for each in columns.unread() if columns.is_listed(each, "running")]
    undated = [each for each in columns.unread() if not any(map(is_date, grid.sample(each)[:1]))]
    worded = {each: grid.sample(each) for each in undated}
    worded = {each: cells for each, cells in worded.items() if 0 < len(cells) <= MOST_WORDS}
    groups = {each: set(map(group_of, cells)) - {""} for each, cells in worded.items()}
    headed = [each for each in worded if columns.is_listed(each, "status")]
    telling = [each for each in worded if groups[each] and not columns.mentions(each, "prose")]
    failing = [each for each in headed if groups[each].intersection(FAILURES)]
    others = list(dict.fromkeys([*reversed_ones, *headed, *telling]))
    if "date" in fields and columns.mentions(fields["date"].place, "failure"):
        # Beside the date of a failure, a status such as OK or Closed is that of its repair.
        columns.doubt(
            "failed",
            [each for each in others if groups.get(each, set()) & {"opening", "bound", "planned"}],
        )
    elif len(sure := reversed_ones or failing) == 1:
        fields["failed"] = Field((sure[0],))
    elif "failure_count" not in fields:
        codes = [each for each in columns.hinted("failed") if each in worded]
        codes += [
            each for each in worded if len(worded[each]) == 2 and not columns.mentions(each, "idle")
        ]
        columns.doubt("failed", dict.fromkeys(failing or others + codes))


def settle_counts(columns: Columns, is_plain: bool) -> None:
    fields = columns.fields
    count = fields.get("count")
    if count and not count.stated and "unit" in fields:  # a named unit is one unit
        numbers = set(map(value_of, columns.grid.sample(count.place)))
        if 0 in numbers or (numbers - {1} and not is_plain):
            columns.doubt(["count", "failure_count"], [fields.pop("count").place])
    elif count and not count.stated and "failure_count" in fields and not is_plain:
        columns.doubt("count", [fields.pop("count").place])  # the hours may be a sum over them
    places = dict.fromkeys(columns.hinted("count") + columns.hinted("failure_count"))
    varied = [each for each in places if set(map(value_of, columns.grid.sample(each))) != {1}]
    varied = [each for each in varied if not columns.mentions(each, "hours")]
    columns.doubt(["count", "failure_count"], varied)


def _doubt_kinds(columns: Columns, is_plain: bool) -> None:
    """In a log that names no equipment, look for a column that tells kinds apart."""
    grid, fields = columns.grid, columns.fields
    found = []
    for place in columns.candidates("equipment"):
        cells = grid.sample(place)
        repeats = len(cells) < len(grid.rows) or "failure_count" in fields
        if len(cells) > 1 and not all(map(group_of, cells)):
            found += [place] if repeats or place in columns.hinted("equipment") else []
    if "unit" in fields and not is_plain and not fields["unit"].stated:
        names = {re.sub(r"[\W\d]", "", as_text(cell)) for cell in grid.sample(fields["unit"].place)}
        if sum(len(name) > _LETTERS_IN_A_CODE for name in names) > 1:
            found.append(fields["unit"].place)
    columns.doubt("equipment", found)


def _doubt_units(columns: Columns, units: list[int]) -> None:
    known, grid = columns.fields.get("unit"), columns.grid
    if known is None:
        columns.doubt("unit", units)
    elif not known.stated and (ships := [each for each in units if columns.mentions(each, "unit")]):
        own = grid.source(known.place)
        both = [*map(grid.source, ships), own]
        columns.notes.ask(
            f"Does {' or '.join(map(grid.named, ships))} tell units apart, beside {quoted(own)}?",
            Answer("yes", {"columns": {"unit": both}}),
            Answer("no", {"columns": {"unit": own}}),
        )


def log_columns(columns: Columns) -> None:
    fields, notes = columns.fields, columns.notes
    if (
        "failed" in fields
        and "date" not in fields
        and columns.suits(fields["failed"].place, "date")
    ):
        del fields["failed"]  # as in "Installed, Failed"
    is_plain = columns.is_plain()
    settle_counts(columns, is_plain)
    settle_status(columns)
    units = _could_be_units(columns)
    has_clock = _settle_time(columns, is_plain, units)
    _settle_dates(columns)
    _doubt_kinds(columns, is_plain)
    if has_clock and "start" not in fields:
        _doubt_units(columns, units)
    columns.require(*_TIMES)
    says_failure = any(
        columns.mentions(fields[name].place, "failure") for name in _TIMES if name in fields
    )
    is_told = says_failure or any(name in fields for name in ("failure_count", "hours_from"))
    if columns.is_open("failed") and not is_told and columns.is_open("failure_count"):
        text = "Is every row a failure? If not, add a column failed, with yes or no."
        notes.ask(text, Answer("yes", {"columns": {"failed": ""}}))


def time_columns(columns: Columns) -> None:
    """Settle the columns of a list of failure times, whose hours are always spells."""
    fields = columns.fields
    settle_counts(columns, columns.is_plain())
    settle_status(columns)
    elapsed = [each for each in columns.unread() if columns.is_listed(each, "elapsed")]
    if columns.is_open("hours") and len(elapsed) == 1:
        fields["hours"] = _as_hours(columns, elapsed[0])
    columns.doubt("hours", _times(columns))
    columns.require("hours")


def without_unknown_counts(columns: Columns) -> None:
    """Ask what an empty count means, and leave out its row if it is not known."""
    grid, notes = columns.grid, columns.notes
    for name in ("failure_count", "count"):
        if name not in columns.fields or (name == "count" and columns.is_plain()):
            continue
        place = columns.fields[name].place
        rows = [row for row, cell in zip(grid.rows, grid.cells[place]) if is_blank(cell)]
        if rows and not notes.rules.empty_count:
            meanings = {"unknown": "not known: leave out the row", "zero": "0", "one": "1"}
            answers = [Answer(words, {"empty_count": rule}) for rule, words in meanings.items()]
            notes.ask(f"What is an empty {grid.named(place)}, as in {notes.rows(rows)}?", *answers)
            return
        if rows and notes.rules.empty_count == "unknown":
            notes.note(f"left out, as the count is not known: {notes.rows(rows)}.")
            columns.grid = grid.without(rows)


def _open_ends(values: Values) -> list[str]:
    """Read inspections with no status: no From means from new, and no To still running."""
    groups = ["bound" if hours is None else "found" for hours in values["hours"]]
    values["hours_from"] = [each or 0.0 for each in values["hours_from"]]
    return groups


def log_values(columns: Columns, cells: Cells) -> Values:
    """Return a log's values, with each row's `group` of status and whether it has `failed`."""
    fields, notes = columns.fields, columns.notes
    is_metered = "counter" in fields and "hours" not in fields
    if (
        is_metered
        and "date" in fields
        and not (notes.rules.dates or notes.rules.start or notes.rules.end)
    ):
        dates = columns.grid.sample(fields["date"].place)
        is_open = all(
            to_date(cell, "month first") and to_date(cell) and "/" in str(cell) for cell in dates
        )
        if is_open and not any(map(is_blank, columns.grid.cells[fields["counter"].place])):
            del fields["date"]  # the meter gives the order, so there is no need to ask for theirs
    values = {name: cells.read(name) for name in fields if name != "failed"}
    for name in {"count", "failure_count"} & values.keys():
        empty = {"zero": 0, "one": 1}.get(notes.rules.empty_count, columns.declared[name].default)
        values[name] = [empty if each is None else each for each in values[name]]
    if "failed" in fields:
        groups = read_groups(columns)
    elif "failure_count" in values:
        groups = ["failed" if count else "routine" for count in values["failure_count"]]
    elif "hours_from" in values and "hours" in values:
        groups = _open_ends(values)
    else:
        notes.note("every row is a failure.")
        groups = ["failed"] * len(columns.grid.rows)
    if columns.is_plain():  # where every column is documented, so is what a first or last row means
        groups = [
            "bound" if group and group not in (*FAILURES, *BOUNDS) else group for group in groups
        ]
    return values | {"group": groups, "failed": [group in FAILURES for group in groups]}
