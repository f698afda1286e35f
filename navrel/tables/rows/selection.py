"""Tell a table's own rows from its sections, totals, repeated headers and signatures."""

from collections.abc import Mapping

from navrel.errors import InputError
from navrel.tables.files.sheets import Unsaved, is_fault, too_many_rows
from navrel.tables.grid import Grid
from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.values import as_text, is_blank, quoted
from navrel.tables.lexicon.vocabulary import holds, words
from navrel.tables.notes import Notes, some
from navrel.tables.plan import Fields, Omission, Reason
from navrel.tables.rows.body import Body, Line
from navrel.tables.rows.text_rows import judge_text_row
from navrel.tables.rows.totals import Totals
from navrel.tables.rows.unused import is_unused
from navrel.tables.schemas import Schema

_NAMES_COMPARED = 3  # under a row of 1, 2, 3…, to see that rows are not named by numbers


def _is_empty(line: Line) -> bool:
    """Return whether a row has nothing, or only unsaved formulas that may give nothing."""
    return all(isinstance(cell, Unsaved) and '""' in cell for cell in line.cells.values())


def _repeats_header(body: Body, line: Line) -> bool:
    return all(cell in body.grid.headings.get(place, ()) for place, cell in line.cells.items())


def _numbers_the_columns(body: Body, line: Line) -> bool:
    """Know the 1, 2, 3… that official forms put under the header, on each page."""
    if not body.names or len(line.cells) < max(2, len(body.grid.headings)):
        return False
    for number, cell in enumerate(line.cells.values(), 1):
        if as_text(cell) != str(number):
            return False
    start = line.at + 1
    names_below = body.grid.cells[body.names[0]][start : start + _NAMES_COMPARED]
    return bool(names_below) and all(value_of(name, "") is None for name in names_below)


def _is_lower_part(body: Body, line: Line) -> bool:
    """Return whether all that would be read in a row is merged with the row above."""
    merged = body.grid.sheet.copied.get(body.grid.rows[line.at])
    if not merged or body.is_sweep or merged.isdisjoint(body.read):
        return False
    return body.read.intersection(line.cells) <= merged


def _begins_with_signature_label(line: Line) -> bool:
    """Know "Date:" and "Prepared by", whatever follows them but a whole row of numbers."""
    if line.complete and len(line.numbers) > 1:
        return False
    first = as_text(next(iter(line.cells.values())))
    is_label = first.endswith(":") or (not line.complete and first.lower().endswith(" by"))
    return is_label and holds(words(first), "rows", "signature")


def _has_values(body: Body, line: Line) -> bool:
    """Return whether a row has something that only data has."""
    if line.numbers or any(map(is_fault, line.cells.values())):
        return True
    if body.is_sweep:  # "none" clears a parameter
        return any(is_blank(line.cells[place]) for place in body.read.intersection(line.cells))
    all_text = not body.numeric and not body.dates
    return line.complete and (all_text or body.is_dated(line))


def _judge(body: Body, totals: Totals, line: Line) -> Omission | None:
    """Return why a row is left out, or None if it is data."""
    if _is_empty(line):
        return Omission(Reason.EMPTY, sure=not line.cells)
    if is_unused(body, line):
        return Omission(Reason.EMPTY)
    if _repeats_header(body, line) or _numbers_the_columns(body, line):
        return Omission(Reason.HEADER)
    if _is_lower_part(body, line):
        return Omission(Reason.LOWER_PART)
    if total := totals.judge(line):
        return total
    if _begins_with_signature_label(line):
        return Omission(Reason.REMARK)
    if _has_values(body, line):
        return None
    return judge_text_row(body, line)


def _label(grid: Grid, at: int) -> str:
    """Quote a row's first words, or else its first cell."""
    cells = [column[at] for column in grid.cells.values() if column[at] is not None]
    texts = [cell for cell in cells if isinstance(cell, str) and not cell.isdigit()]
    return quoted((texts or cells)[0])


def _advice_on_omitted(body: Body, reason: Reason, group: list[int]) -> str:
    """Say how to confirm that some rows are no data, and how to have them read."""
    rules = body.grid.rules
    rows = [body.grid.rows[at] for at in group]
    to_read = "fill in the row"
    if all(body.line(at).complete for at in group):
        to_read = rules.advice(keep_rows=rows)
    if reason == Reason.SECTION and body.has_groups:  # a skipped title would name no group
        return f"If that is wrong, {to_read}."
    return f"If that is right, {rules.advice(skip_rows=rows)}; if not, {to_read}."


def _report_judged(body: Body, doubtful_totals: list[int], notes: Notes) -> None:
    grid = body.grid
    groups: dict[tuple[Reason, bool], list[int]] = {}
    for at, omission in body.left_out.items():
        groups.setdefault((omission.reason, omission.sure), []).append(at)
    for (reason, sure), group in groups.items():
        text = f"left out as {reason}: {some(_label(grid, at) for at in group)}."
        rows = [grid.rows[at] for at in group]
        if sure:
            notes.note(text, rows=rows)
        else:
            notes.warn(f"{text} {_advice_on_omitted(body, reason, group)}", rows=rows)
    if doubtful_totals:
        labels = some(_label(grid, at) for at in doubtful_totals)
        rows = [grid.rows[at] for at in doubtful_totals]
        skip, keep = grid.rules.advice(skip_rows=rows), grid.rules.advice(keep_rows=rows)
        text = f"read as data, but could be a total: {labels}. If so, {skip}; if not, {keep}."
        notes.warn(text, rows=rows)


def _report_hidden_and_merged(grid: Grid, rows: list[int], fields: Fields, notes: Notes) -> None:
    """Say what is read although it is out of sight, or shared between rows."""
    sheet = grid.sheet
    if hidden := [row for row in rows if row in sheet.hidden_rows and row not in grid.kept_rows]:
        verb = "is" if len(hidden) == 1 else "are"
        advice = grid.rules.advice(skip_rows=hidden)
        text = f"hidden {notes.row_list(hidden)} {verb} read. To leave out what is hidden"
        notes.warn(f"{text}, {advice}.")
    for name, field in fields.items():
        if field.place in sheet.hidden_columns and not field.stated:
            notes.warn(f"hidden column {quoted(field.heading)} is read as {name}.")
        if merged := [row for row in rows if field.place in sheet.copied.get(row, ())]:
            notes.note("a merged cell counts for each of its rows.", rows=merged, column=name)


def _report_sheets_without(grid: Grid, fields: Fields, notes: Notes) -> None:
    """Warn of a column that only some of the sheets have, as its heading may differ there."""
    if len(grid.rules.sheets) < 2:
        return
    sheets = list(map(grid.sheet_of, grid.rows))
    for field in fields.values():
        filled = {sheet for sheet, cell in zip(sheets, grid.cells[field.place]) if cell is not None}
        if filled and (without := sorted(set(sheets) - filled)):
            notes.warn(
                f"nothing is headed {quoted(field.heading)} in sheet {some(map(quoted, without))}. "
                "If it has another heading there, make the headings alike."
            )


def rows_left_out(grid: Grid, schema: Schema, fields: Fields, notes: Notes) -> dict[int, Omission]:
    """Judge every row under the header. Return those that are no data, by number, and say so."""
    body = Body(grid, schema, fields)
    totals = Totals(body)
    for at in range(len(grid.rows)):
        if grid.rows[at] in grid.kept_rows:
            continue
        if omission := _judge(body, totals, body.line(at)):
            body.left_out[at] = omission
            if omission.title:
                totals.begin_section(omission.title)
    _report_sheets_without(grid, fields, notes)
    _report_judged(body, totals.doubtful, notes)
    data_rows = [row for at, row in enumerate(grid.rows) if at not in body.left_out]
    if not data_rows:
        raise InputError(f"{grid.sheet.source} has no rows under its header")
    if len(data_rows) > schema.max_rows:
        raise too_many_rows(grid.sheet.source, schema.max_rows)
    _report_hidden_and_merged(grid, data_rows, fields, notes)
    return {grid.rows[at]: omission for at, omission in body.left_out.items()}


def begins_with_section(grid: Grid, left_out: Mapping[int, Omission]) -> bool:
    """Return whether a section's title stands above the first row of data, and so above all."""
    for row in grid.rows:
        if row not in left_out:
            break
        if left_out[row].title is not None:
            return True
    return False
