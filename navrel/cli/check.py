"""`navrel check`: show how a table is read, and take the answers to its questions."""

import sys
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from navrel.batch.console import complain, print_columns
from navrel.batch.job import Status
from navrel.errors import InputError
from navrel.tables import saving
from navrel.tables.questions import Question, Unanswered
from navrel.tables.reader import Reading, TableFile, kinds_in
from navrel.tables.rules import SUFFIX, Keys, merged, toml_value
from navrel.tables.schemas import SCHEMAS
from navrel.tables.sums import Lines, adds_up_to
from navrel.tables.values import key, unknown
from navrel.wording import plural

_KINDS = {key(kind): kind for kind in SCHEMAS}
_MOST_LINES = 60


def _kinds(path: Path, given: str | None) -> list[str]:
    if path.name.endswith(SUFFIX):
        raise InputError(f"{path.name} is a rules file; give the table that it describes")
    if given is not None and key(given) not in _KINDS:
        raise InputError(unknown("kind of table", given, _KINDS))
    kinds = kinds_in(path) if given is None else [_KINDS[key(given)]]
    if not kinds:
        choices = ", ".join(_KINDS)
        raise InputError(f"{path.name}: its headings show no kind of table; give --as {choices}")
    return kinds


def _print_lines(title: str, lines: Lines) -> None:
    print(f"\n{title}")
    print_columns([(f"  {first}", *others) for first, *others in lines[:_MOST_LINES]])
    if len(lines) > _MOST_LINES:
        print(f"  and {len(lines) - _MOST_LINES:,} more")


def _show(reading: Reading) -> None:
    columns = reading.columns
    grid, kind = columns.grid, columns.schema.kind
    print(
        f"{columns.notes.source}: a table of {kind}, with {plural(len(grid.rows), 'row')} of data"
    )
    meanings = {place: name for name, field in columns.fields.items() for place in field.places}
    headings: Lines = [
        (grid.named(place), meanings.get(place, "not read"))
        for place, heading in enumerate(grid.headings)
        if heading or place in meanings
    ]
    _print_lines("Headings", headings)
    _print_lines("It adds up to", adds_up_to(reading.table, kind))
    if reading.notes:
        print("", *(f"note: {note}" for note in reading.notes), sep="\n")


def _typed(name: str, example: Any) -> Any:
    """Ask for the value of one rule. Words need no quotation marks."""
    text = input(f"Your {name}, such as {toml_value(example)}: ").strip()
    with suppress(tomllib.TOMLDecodeError):
        return tomllib.loads(f"value = {text}")["value"]
    if isinstance(example, list):
        return [word.strip() for word in text.split(",") if word.strip()]
    return text


def _put(question: Question) -> Keys:
    """Put a question to the user, and return the rules of the answer."""
    print("", *question.lines(), sep="\n")
    by_number = {str(number): each for number, each in enumerate(question.answers, 1)}
    while (answer := by_number.get(input("The number of your answer: ").strip())) is None:
        print(f"Type a number from 1 to {len(by_number)}, or press Ctrl+C to stop.")
    return {**answer.rules, **{name: _typed(name, answer.rules[name]) for name in answer.own}}


def _interview(file: TableFile) -> None:
    """Put the questions one by one. Each answer is saved as soon as it is known to work."""
    answers: Keys = {}
    while questions := file.questions(answers):
        rules = _put(questions[0])
        try:
            file.questions(merged(answers, rules))
        except InputError as fault:
            print(f"That does not work: {fault}")
            continue
        answers = merged(answers, rules)
        block = saving.answered(questions[0], key(file.schema.kind), rules)
        print(f"Saved in {saving.add_to_rules(file.path, [block])}.\n")


def _check(path: Path, kind: str, save: bool) -> None:
    if save and sys.stdin.isatty():
        with suppress(EOFError):
            _interview(TableFile(path, SCHEMAS[kind]))
    file = TableFile(path, SCHEMAS[kind])
    try:
        reading = file.read()
    except Unanswered as refusal:
        if save:
            blocks = [saving.unanswered(each, key(kind)) for each in refusal.questions]
            print(f"The questions are in {saving.add_to_rules(path, blocks)}, as comments.")
        raise
    _show(reading)
    if save and not file.stated:
        saved = saving.add_to_rules(path, [saving.as_read(reading.columns)])
        print(f"\nNothing is left to answer. To correct this reading, edit {saved}.")


def check_file(path: Path, given_kind: str | None, save: bool) -> Status:
    """Print the reading of each table in a file. With `save`, write its rules file."""
    status = Status.DONE
    for number, kind in enumerate(_kinds(path, given_kind)):
        print(end="\n" if number else "")
        try:
            _check(path, kind, save)
        except InputError as refusal:
            sys.stdout.flush()
            complain(str(refusal))
            status = Status.BAD_INPUT
            if given_kind is None:
                print(f"It is taken as a table of {kind}; name another kind with --as.")
    return status
