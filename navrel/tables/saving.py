"""Answers and open questions, added to the end of a rules file. What is there already stays."""

import textwrap
from pathlib import Path

from navrel.paths import write_whole
from navrel.tables.columns import Columns
from navrel.tables.files import decode
from navrel.tables.questions import Question
from navrel.tables.rules import Keys, rules_bytes, rules_path, toml_lines

_WIDTH = 98
_OPENING = (
    "How navrel reads {file}, wherever it is used. A line that starts with # has no effect. To "
    "give an answer, remove the # from its lines. If a key stands twice, the later one counts."
)


def _comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return [f"## {line}" for line in textwrap.wrap(printable, _WIDTH, break_on_hyphens=False)]


def answered(question: Question, section: str, rules: Keys) -> list[str]:
    """Return a question as a comment, and its owner's answer as rules."""
    return [*_comment(question.text), *toml_lines(section, rules)]


def unanswered(question: Question, section: str) -> list[str]:
    """Return a question and all its answers as comments."""
    lines = _comment(question.text)
    for number, answer in enumerate(question.answers, 1):
        own = f" (with your own {' and '.join(answer.own)})" if answer.own else ""
        lines += _comment(f"{number}. {answer.meaning}{own}")
        lines += [f"# {line}" for line in toml_lines(section, answer.rules)]
    return lines


def as_read(columns: Columns) -> list[str]:
    """Return how the headings are read, as comments from which to correct that."""
    sources = {name: columns.grid.source(field.place) for name, field in columns.fields.items()}
    lines = toml_lines(columns.notes.rules.section, {"columns": sources})
    return [*_comment("The headings are read so."), *(f"# {line}" for line in lines)]


def add_to_rules(table: Path, blocks: list[list[str]]) -> Path:
    """Add these blocks of lines to a table's rules file, but no comment that it has already."""
    path = rules_path(table)
    data = rules_bytes(table)
    opening = "\n".join(_comment(_OPENING.format(file=table.name)))
    text = decode(data, path.name).replace("\r\n", "\n") if data else opening
    for lines in blocks:
        block = "\n".join(lines)
        if block not in text or not lines[-1].startswith("#"):
            text = f"{text.rstrip()}\n\n{block}\n"
    write_whole(path, text.encode())
    return path
