"""The columns of a log or a list of lifetimes whose cells belie their headings."""

from collections import defaultdict
from statistics import mean
from typing import Any

from navrel.tables.columns.evidence import holds_dates, sample, suited_share
from navrel.tables.columns.stated import source_of
from navrel.tables.grid import Grid
from navrel.tables.headings.matching import Match, Tier
from navrel.tables.kinds.kind import without
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.status import is_among, is_in_group, known_status
from navrel.tables.lexicon.values import is_blank, quoted
from navrel.tables.lexicon.vocabulary import holds, is_entry, words
from navrel.tables.notes import Notes
from navrel.tables.plan import Field, Fields, places_read
from navrel.tables.schemas import SCHEMAS

_LOG = SCHEMAS["failures"]
_LARGE_COUNT = 100  # in every row, so many are more likely a job's interval than units
_THOUSANDFOLD = 1000


def checked_fields(grid: Grid, fields: Fields, notes: Notes) -> Fields:
    """Return the fields with the status and the count that the cells bear out."""
    fields = _with_column_of_stated_words(grid, fields)
    fields = _with_failure_count(grid, fields)
    fields = _without_ticket_status(grid, fields, notes)
    return _without_false_count(grid, fields, notes)


def names_failure(field: Field) -> bool:
    """Return whether a time is headed as that of a failure."""
    return holds(words(field.heading), "headings", "failure")


def _is_guessed(fields: Fields, name: str) -> bool:
    return name in fields and not fields[name].stated


def _filled(grid: Grid, place: int) -> list[Any]:
    """Return a column's different cells, but for empty ones and repeats of its heading."""
    heading = grid.headings.get(place, ())
    cells = dict.fromkeys(grid.cells[place])
    return [cell for cell in cells if not is_blank(cell) and cell not in heading]


def _new_field(grid: Grid, place: int, name: str) -> Field:
    column = (_LOG.columns | _LOG.aids)[name]
    return Field(place, grid.heading_at(place), column, Match(name, Tier.USUAL))


def _with_column_of_stated_words(grid: Grid, fields: Fields) -> Fields:
    """Take for the status the column that has the rules' `failed_words`."""
    stated = [word for word in grid.rules.failed_words or () if word]
    if not stated or "failed" in grid.rules.columns:
        return fields
    places = sorted(grid.cells.keys() - places_read(fields))
    if "failed" in fields:
        places.insert(0, fields["failed"].place)
    for place in places:
        if any(is_among(cell, stated) for cell in _filled(grid, place)):
            return {**fields, "failed": _new_field(grid, place, "failed")}
    return fields


def _counts_failures(grid: Grid, place: int) -> bool:
    heading = words(grid.heading_at(place))
    rest = [word for word in heading if not is_entry(word, "headings", "tally")]
    if len(rest) != 1 or not is_entry(rest[0], "headings", "failures"):
        return False
    numbers = [value_of(cell, "count") for cell in _filled(grid, place)]
    if not numbers or None in numbers:
        return False
    return len(heading) > 1 or any(number not in (0, 1) for number in numbers)


def _with_failure_count(grid: Grid, fields: Fields) -> Fields:
    """Read whole numbers under a heading such as "Failures" as so many failures."""
    if not grid.rules.columns.keys() & {"failed", "failure_count"}:
        stated = {field.place for field in fields.values() if field.stated}
        status = fields.get("failed")
        places = [status.place] if status else sorted(grid.headings.keys() - stated)
        for place in places:
            if _counts_failures(grid, place):
                others = {name: field for name, field in fields.items() if field.place != place}
                return {**others, "failure_count": _new_field(grid, place, "failure_count")}
    return fields


def with_failure_date(grid: Grid, fields: Fields) -> Fields:
    """Read dates under a heading such as "Failed at" as the dates of failure."""
    if not _is_guessed(fields, "failed") or "date" in fields or "date" in grid.rules.columns:
        return fields
    status = fields["failed"]
    if not names_failure(status) or not holds_dates(grid, status.place):
        return fields
    has_other_time = not fields.keys().isdisjoint({"hours", "counter"})
    if has_other_time and any(map(is_blank, grid.cells[status.place])):
        return fields  # the units with no date would be counted as failed
    return {**without(fields, {"failed"}), "date": _new_field(grid, status.place, "date")}


def _rows_by_record(grid: Grid, fields: Fields, place: int) -> list[list[Any]]:
    """Return a column's cells for each unit of each kind, in the order of the file."""
    names = [grid.cells[fields[name].place] for name in ("equipment", "unit") if name in fields]
    records = defaultdict(list)
    for cell, *record in zip(grid.cells[place], *names):
        records[tuple(record)].append(cell)
    return list(records.values())


def _bounds_the_records(grid: Grid, fields: Fields) -> bool:
    """Return whether a status has failures, and anything else only at the ends of a record."""
    status = fields["failed"]
    cells = _filled(grid, status.place)
    known = {cell: known_status(cell, status.heading, status.match.inverted) for cell in cells}
    failing = {cell for cell, each in known.items() if each and each.failed}
    if not failing or None in known.values():
        return False
    records = _rows_by_record(grid, fields, status.place)
    return all(failing.issuperset(filter(None, record[1:-1])) for record in records)


def _without_ticket_status(grid: Grid, fields: Fields, notes: Notes) -> Fields:
    """Under "Date of failure", a status such as OK or Closed is the state of the repair."""
    if not _is_guessed(fields, "failed") or grid.rules.failed_words is not None:
        return fields
    status = fields["failed"]
    if status.match.tier <= Tier.USUAL or "date" not in fields or not names_failure(fields["date"]):
        return fields
    cells = _filled(grid, status.place)
    groups = ("opening", "closing", "planned")
    if any(is_in_group(cell, group) for cell in cells for group in groups):
        return fields
    date = quoted(fields["date"].heading)
    heading = quoted(status.heading)
    known = [known_status(cell, status.heading) for cell in cells]
    if _bounds_the_records(grid, fields):
        if any(each and each.form == "word" and not each.failed for each in known):
            advice = notes.rules.advice(columns={"failed": ""})
            notes.warn(
                f"{heading} is read as whether the unit failed. If each row under {date} is a "
                f"failure, and {heading} tells how its repair stands, {advice}."
            )
        return fields
    text = f"each row under {date} is a failure, and {heading} is taken for the state of its repair"
    if None in known:
        notes.note(f"{text}.")
    else:
        advice = notes.rules.advice(columns={"failed": source_of(grid, status.place)})
        confirm = notes.rules.advice(columns={"failed": ""})
        notes.warn(
            f"{text}. To confirm that, {confirm}. If it says whether the unit failed, {advice}."
        )
    return without(fields, {"failed"})


def _counts(grid: Grid, place: int) -> list[float]:
    values = {cell: value_of(cell, "count") for cell in _filled(grid, place)}
    return [value for value in map(values.get, grid.cells[place]) if value is not None]


def _is_log_of_jobs(grid: Grid, fields: Fields) -> bool:
    if any(holds(words(grid.heading_at(place)), "headings", "jobs") for place in grid.headings):
        return True
    statuses = _filled(grid, fields["failed"].place) if "failed" in fields else []
    return any(is_in_group(cell, "planned") for cell in statuses)


def _why_not_units(grid: Grid, fields: Fields) -> str:
    """Return why a count such as "Qty" can hardly be a number of units, or "" if it can."""
    count = fields["count"]
    if "failure_count" in fields:
        return "the hours beside a number of failures are taken as a total"
    if count.match.tier == Tier.EXACT:
        return ""
    if "hours" not in fields:
        return "a row with a date or a counter is one event"
    if _is_log_of_jobs(grid, fields):
        return "in a log of jobs it may well be an interval or a quantity of parts"
    if min(_counts(grid, count.place)) >= _LARGE_COUNT:
        return f"it is {_LARGE_COUNT} or more in every row, as the interval of a job would be"
    return ""


def _is_doubtful_count(grid: Grid, fields: Fields, counts: list[float]) -> bool:
    # Many survivors in one row are usual, so under its own name a count must be large throughout.
    if fields["count"].match.tier == Tier.EXACT:
        return min(counts) >= _THOUSANDFOLD
    # A row that stands for many units has no date or story of its own.
    unread = grid.headings.keys() - places_read(fields)
    texts = [place for place in unread if suited_share(grid, place, "", _LOG.columns["equipment"])]
    has_story = any(len(_filled(grid, place)) > 1 for place in texts)
    return "date" in fields or has_story or mean(counts) >= _THOUSANDFOLD


def _without_false_count(grid: Grid, fields: Fields, notes: Notes) -> Fields:
    if not _is_guessed(fields, "count"):
        return fields
    count = fields["count"]
    counts = _counts(grid, count.place)
    if set(counts) <= {1}:
        return fields
    heading = quoted(count.heading)
    confirm = notes.rules.advice(columns={"count": source_of(grid, count.place)})
    deny = notes.rules.advice(columns={"count": ""})
    if cause := _why_not_units(grid, fields):
        text = f"{heading} is not read as a number of units, as {cause}. To confirm that, {deny}"
        if "hours" in fields:
            text += f". If each row does stand for so many units, {confirm}"
        notes.warn(f"{text}.")
        return without(fields, {"count"})
    if "hours" in fields and _is_doubtful_count(grid, fields, counts):
        notes.warn(
            f"by {heading}, {len(counts):,} rows stand for {sum(counts):,.0f} units. If it is no "
            f"number of units, {deny}. If it is, {confirm}."
        )
    return fields


def with_names_of_totals(grid: Grid, fields: Fields, notes: Notes) -> Fields:
    """In a table of totals with no column of equipment, let the rows' own names be the kinds."""
    is_totals = "failure_count" in fields and fields.keys().isdisjoint({"date", "counter"})
    if not is_totals or "equipment" in fields or grid.rules.denies("equipment"):
        return fields
    for place in sorted(grid.headings.keys() - places_read(fields)):
        cells = sample(grid, place)
        is_text = suited_share(grid, place, "equipment", _LOG.columns["equipment"]) == 1
        if is_text and len(set(cells)) == len(cells):
            advice = notes.rules.advice(columns={"equipment": ""})
            heading = quoted(grid.heading_at(place))
            notes.note(f"each row of {heading} is a kind of its own. To pool them, {advice}.")
            return {**fields, "equipment": _new_field(grid, place, "equipment")}
    return fields
