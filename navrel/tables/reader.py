"""A user's table as a typed DataFrame, indexed by the row numbers that the user sees.

The stages are `files`, `layout`, `rows`, `columns` and `cells`, and then what a kind of table adds:
`lists`, or `logs` and `spells`. Each tells one `Notes` what it has found, and what it must ask.
"""

import hashlib
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from navrel.errors import InputError
from navrel.tables import lists, logs
from navrel.tables.cells import Cells, Values
from navrel.tables.columns import Columns
from navrel.tables.files import MAX_ROWS, File, Sheet, is_workbook, open_file, read_bytes
from navrel.tables.layout import find_header, read_grid
from navrel.tables.questions import Answer, Notes, Question, Unanswered
from navrel.tables.rows import data_rows
from navrel.tables.rules import Keys, checked, merged, rules_bytes, sections_in
from navrel.tables.schemas import MAX_KINDS, SCHEMAS, Schema
from navrel.tables.spells import to_spells
from navrel.tables.sums import in_one_line
from navrel.tables.template import is_example
from navrel.tables.values import key, quoted
from navrel.wording import plural

_MERIT_OF_A_TABLE = 5  # two known columns, one of which tells the kind
_MOST_TRIALS = 400
_ROWS_IN_TRIALS = 400_000  # all trials together, so that a long table is refused soon


class Reading(NamedTuple):
    """A table, the notes on how it was read, and the SHA-256 of its file and of its rules."""

    table: Any
    notes: list[str]
    columns: Columns
    digest: str
    rules_digest: str | None


def _any_columns(columns: Columns) -> None:
    for name in columns.schema.names:
        lists.name_loosely(columns, name)
    columns.doubt_the_rest()
    if series := columns.schema.series:  # another rate would be that of a further state
        further = f"{series}_{sum(name.startswith(series) for name in columns.declared) + 1}"
        columns.doubt(further, columns.hinted(f"{series}_1"))
    for name, column in columns.declared.items():
        if column.required:
            columns.require(name)


_COLUMNS_OF = {
    "equipment": lists.equipment_columns,
    "failure modes": lists.failure_mode_columns,
    "failures": logs.log_columns,
    "failure times": logs.time_columns,
}


def _ask_about_unseen(columns: Columns) -> None:
    """Ask where what an .xls or .ods file does not show could change a number."""
    grid = columns.grid
    optional = [
        each.place for name, each in columns.fields.items() if not columns.declared[name].carried
    ]
    has_gaps = any(None in grid.cells[place] for place in optional)
    unseen = {"units": "number formats that show a unit", "merges": "merged rows" * has_gaps}
    found = " and ".join(filter(None, map(unseen.get, grid.unseen)))
    if found and not columns.notes.rules.unseen_formats:
        columns.notes.ask(
            f"The workbook has {found}, which are read only in .xlsx. Save it so; or can it be "
            "read without them?",
            Answer(
                "it can: the table's numbers do not depend on them", {"unseen_formats": "harmless"}
            ),
        )


def find_columns(file: File, schema: Schema, notes: Notes) -> Columns:
    """Return a file's rows of data, and the columns that rules and listed headings settle."""
    grid = read_grid(file, schema, notes)
    read = {name: field.place for name, field in Columns(grid, schema, notes).fields.items()}
    grid = data_rows(grid, schema, read, notes)
    if not grid.rows:
        notes.stop()
        raise InputError(f"{notes.source} has no rows of data")
    if len(grid.rows) > schema.max_rows:
        raise InputError(
            f"{notes.source} has {len(grid.rows):,} rows; the limit is {schema.max_rows:,}"
        )
    columns = Columns(grid, schema, notes)
    _ask_about_unseen(columns)
    return columns


def _carried(name: str, cells: list[Any], values: Values, columns: Columns) -> list[Any]:
    """Let a name hold on over the empty cells below it, if the column is written in that way."""
    is_export = columns.schema.kind == "failures" and not columns.is_plain()
    if is_export and any(above == cell and cell for above, cell in pairwise(cells)):
        return cells
    # A severity holds on over the further causes of its own mode, and not into the next.
    stops = values["failure_mode"] if name == "severity" else [None] * len(cells)
    carried = cells[:1]
    for index in range(1, len(cells)):
        goes_on = stops[index] in (None, stops[index - 1])
        carried.append(carried[-1] if cells[index] is None and goes_on else cells[index])
    if carried != cells:
        columns.notes.note(f"an empty {name} is that of the row above.")
    return carried


def _filled(values: Values, columns: Columns) -> Values:
    """Give empty cells their defaults, and refuse those that have none."""
    filled = dict(values)
    for name, cells in values.items():
        if None not in cells:
            continue
        column = columns.declared[name]
        if column.carried:
            cells = _carried(name, cells, values, columns)
        if column.required or column.filled:
            empty = (row for row, cell in zip(columns.grid.rows, cells) if cell is None)
            columns.notes.fault(empty, name, "the cell is empty")
        filled[name] = [column.default if cell is None else cell for cell in cells]
    return filled


def _checked_table(values: Values, columns: Columns) -> pd.DataFrame:
    """Return the declared columns as a table, or refuse the rows that break its rules."""
    schema, notes, rows = columns.schema, columns.notes, columns.grid.rows
    declared = schema.columns_for(columns.declared)
    cells = {
        name: values.get(name) or [each.default] * len(rows) for name, each in declared.items()
    }
    for name in schema.names:  # names that differ only in case or a full stop are the first's
        spellings: dict[str, str] = {}
        first = {}
        for text in dict.fromkeys(cells[name]):
            first[text] = spellings.setdefault(text.casefold().rstrip("."), text)
        cells[name] = [first[text] for text in cells[name]]
        if len(spellings) > MAX_KINDS and name == schema.names[0]:
            raise InputError(f"{notes.source}, column {name}: over {MAX_KINDS:,} names, the limit")
    table = pd.DataFrame(cells, index=pd.Index(rows, name="row"))
    if schema.unique and schema.names:
        for row, names in table.loc[table.duplicated(schema.names), list(schema.names)].iterrows():
            shown = quoted(" / ".join(filter(None, names)))
            notes.fault([row], schema.names[0], f"{shown} is repeated")
    for name, broken, cause in schema.rules(table):
        notes.fault(table.index[broken], name, cause)
    notes.stop()
    return table


def _as_times(table: pd.DataFrame, values: Values, notes: Notes) -> pd.DataFrame:
    """Give each failure time a row. A total's hours are shared among its failures."""
    cause = (
        "was only found failed by then, which failure times cannot say; life_data reads such rows"
    )
    notes.refuse(table.index[[group == "found" for group in values["group"]]], "failed", cause)
    counts = table.pop("count")
    if "failure_count" in values:
        notes.note("totals give the rate, but no single lifetime: each is drawn as the mean.")
        spells = pd.Series(values["failure_count"], table.index).clip(lower=1)
        table, counts = table.assign(hours=table["hours"] * counts / spells), spells
    if not 0 < counts.sum() <= MAX_ROWS:
        raise InputError(f"{notes.source}: the counts must add up to from 1 to {MAX_ROWS:,}")
    return table.loc[table.index.repeat(counts)]


def _log(columns: Columns, name: str) -> pd.DataFrame:
    logs.without_unknown_counts(columns)
    notes = columns.notes
    values = _filled(logs.log_values(columns, Cells(columns)), columns)
    notes.stop()
    if columns.schema.kind == "failure times":
        return _as_times(_checked_table(values, columns), values, notes)
    if "equipment" not in values:
        notes.note(f"with no equipment column, all rows are one kind, {quoted(name)}.")
        values["equipment"] = [name] * len(columns.grid.rows)
    aids = {each: values[each] for each in ("group", *columns.schema.aids) if each in values}
    return to_spells(_checked_table(values, columns).assign(**aids), columns.is_plain(), notes)


def _list(columns: Columns, name: str) -> pd.DataFrame:
    cells = Cells(columns)
    values = _filled({each: cells.read(each) for each in columns.fields}, columns)
    columns.notes.stop()
    facts = {"currency": cells.currency}
    if columns.schema.kind == "equipment":
        values = lists.equipment_values(values, columns)
    elif columns.schema.kind == "failure modes":
        facts["unscored"] = "" if "detection" in values else "detection"
        values = lists.failure_mode_values(values, columns, item=name)
    table = _checked_table(values, columns)
    if columns.schema.series and "shape" not in values:  # notebooks may sum all its numbers
        table = table.drop(columns="shape")
    table.attrs = {fact: text for fact, text in facts.items() if text}
    return table


def _table(columns: Columns, name: str) -> pd.DataFrame:
    """Return the table. `name` stands for the equipment of one that names none."""
    notes, kind, grid = columns.notes, columns.schema.kind, columns.grid
    _COLUMNS_OF.get(kind, _any_columns)(columns)
    columns.ask()
    columns.report()
    table = (_log if kind in ("failures", "failure times") else _list)(columns, name)
    table.attrs["source"] = notes.source
    if all(map(is_example, zip(*grid.cells))):
        table.attrs["origin"] = "example"
    if notes.sheets and kind == "equipment":  # a model may have to name a row, with its sheet
        table.attrs["row_names"] = {row: notes.rows([row]) for row in table.index}
    if notes.sheets and kind == "table":
        table.index = pd.Index([notes.rows([row]) for row in table.index], name="row")
    return table


class TableFile:
    """A table's file and its rules, read once. `finish` makes a table from settled columns."""

    def __init__(
        self, path: Path, schema: Schema, finish: Callable[[Columns, str], Any] = _table
    ) -> None:
        self.path = path
        self.schema = schema
        self._finish = finish
        self._data = read_bytes(path)
        self._rules_data = rules_bytes(path)
        self.stated = sections_in(self._rules_data, path).get(key(schema.kind), {})
        rules = checked(self.stated, schema, path)
        self.file = open_file(self._data, path.name, rules.encoding, rules.delimiter)
        self._trials = 0

    def attempt(self, keys: Keys) -> Reading:
        """Read the table by these rules. The questions that it raises are not yet tried."""
        notes = Notes(self.path.name, checked(keys, self.schema, self.path))
        columns = find_columns(self.file, self.schema, notes)
        table = self._finish(columns, self.path.stem)
        rules = self._rules_data
        rules_digest = None if rules is None else hashlib.sha256(rules).hexdigest()
        return Reading(
            table, notes.notes, columns, hashlib.sha256(self._data).hexdigest(), rules_digest
        )

    def read(self, answers: Keys | None = None) -> Reading:
        """Return the table, or refuse it: with its faults, or questions that have answers."""
        keys = merged(self.stated, answers or {})
        try:
            return self.attempt(keys)
        except Unanswered as open_ones:
            rows = sum(len(sheet.rows) for sheet in self.file.sheets)
            self._trials = min(_MOST_TRIALS, _ROWS_IN_TRIALS // rows)
            questions = [self._tried(question, keys) for question in open_ones.questions]
            raise Unanswered(self._refusal(str(open_ones), questions), questions) from None

    def questions(self, answers: Keys) -> list[Question]:
        """Return what these answers leave open; raise if the table has a fault."""
        try:
            self.read(answers)
        except Unanswered as refusal:
            return refusal.questions
        return []

    def _outcome(self, keys: Keys) -> str:
        """Return what the table adds up to, or "" if more is asked; raise if no way leads on."""
        self._trials -= 1
        if self._trials < 0:
            return ""
        try:
            return in_one_line(self.attempt(keys).table, self.schema.kind)
        except Unanswered as open_ones:
            faults = []
            for answer in open_ones.questions[0].answers:
                try:
                    self._outcome(merged(keys, answer.rules))
                except InputError as fault:
                    faults.append(fault)
                else:
                    return ""
            raise faults[0] from None

    def _tried(self, question: Question, keys: Keys) -> Question:
        """Return a question with the answers that work. If none does, the table has a fault."""
        answers, faults = [], {}
        for answer in question.answers:
            try:
                outcome = self._outcome(merged(keys, answer.rules))
            except InputError as fault:
                faults[answer.meaning] = fault
            else:
                answers.append(answer._replace(adds_up_to="" if answer.own else outcome))
        if not answers:
            raise next(iter(faults.values()))
        reasons = {
            meaning: str(fault).splitlines()[0].split(". Its headings")[0]
            for meaning, fault in faults.items()
        }
        ruled_out = [
            f"Not possible: {meaning}, as {reason}." for meaning, reason in reasons.items()
        ]
        return Question(question.text, answers, tuple(ruled_out))

    def _refusal(self, source: str, questions: list[Question]) -> str:
        lines = [f"{source} leaves {plural(len(questions), 'question')} open."]
        for question in questions:
            lines += ["", *question.lines(key(self.schema.kind))]
        lines += [
            "",
            f'To answer, run: navrel check "{self.path}" --as {key(self.schema.kind)} --save'
            if self.schema.kind not in ("table", "sweep")
            else "",
            f"The lines of an answer can also be added to {self.path.name}.rules.toml, beside it.",
        ]
        return "\n".join(lines)


def read_table(path: Path, schema: Schema) -> Reading:
    return TableFile(path, schema).read()


def _likeliest_kind(sheet: Sheet, path: Path) -> tuple[float, str]:
    merits = {}
    for kind, schema in SCHEMAS.items():
        header = find_header(sheet, schema, checked({}, schema, path))
        is_told = header.named & set(schema.telling)
        is_hinted = (header.named | header.hinted) & set(schema.telling)
        if is_hinted if schema.telling else len(header.named) > 1:
            merits[kind] = 2 * len(header.named) + len(is_told) + len(header.hinted) / 2
    merits.pop("failure times", None)  # any such list is a log too
    kind = max(merits, key=merits.__getitem__, default="")
    return merits.get(kind, 0), kind


def kinds_in(path: Path) -> list[str]:
    """Return the kinds of table that a file's rules name, or that its sheets' headings show."""
    data = read_bytes(path)
    sections = sections_in(rules_bytes(path), path)
    stated = [kind for kind in SCHEMAS if key(kind) in sections]
    if stated and not is_workbook(data):
        return stated
    sheets = [sheet for sheet in open_file(data, path.name).sheets if not sheet.is_hidden]
    if stated and len(sheets) == 1:
        return stated
    likeliest = [_likeliest_kind(sheet, path) for sheet in sheets]
    best, _ = max(likeliest, default=(0, ""))
    # A cover or a sheet of notes may happen to have a heading or two.
    shown = [kind for merit, kind in likeliest if merit >= min(best, _MERIT_OF_A_TABLE)]
    return list(dict.fromkeys(filter(None, stated + shown)))


def rules_change(path: Path, schema: Schema) -> bool:
    """Return whether a table reads otherwise with the rules beside it than without them."""
    try:
        file = TableFile(path, schema)
        return not file.attempt(file.stated).table.equals(file.attempt({}).table)
    except InputError:
        return True
