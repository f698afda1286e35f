"""Answer a table's questions as its owner would, by writing the rules that a refusal shows."""

import re

import pytest

from navrel.tables.questions import Unanswered
from navrel.tables.reader import read_table
from navrel.tables.rules import rules_path
from navrel.tables.schemas import SCHEMAS


def write_rules(table, text):
    """Put a rules file beside a table, and return the table's path."""
    rules_path(table).write_text(text + "\n", encoding="utf-8")
    return table


def refusal(path, kind):
    with pytest.raises(Unanswered) as caught:
        read_table(path, SCHEMAS[kind])
    return caught.value


def _add_rules(path, question, answer, kind):
    lines = question._replace(answers=[answer]).lines(kind.replace(" ", "_"))
    with rules_path(path).open("a", encoding="utf-8") as rules:
        rules.write("\n".join(["", *re.findall("`([^`]+)`", "\n".join(lines)), ""]))


def answered(path, kind, *replies):
    """Return the table, once each question in turn has had the answer that holds those words."""
    for reply in replies:
        question = refusal(path, kind).questions[0]
        fitting = [answer for answer in question.answers if reply in answer.meaning]
        assert fitting, "\n".join([f"no answer says {reply!r}:", *question.lines()])
        _add_rules(path, question, fitting[0], kind)
    return read_table(path, SCHEMAS[kind]).table


def every_outcome(path, kind):
    """Return the table that each chain of offered answers leads to. A dead end raises."""
    rules = rules_path(path)
    before = rules.read_bytes() if rules.exists() else b""
    try:
        return [read_table(path, SCHEMAS[kind]).table]
    except Unanswered as refused:
        question = refused.questions[0]
    tables = []
    for answer in question.answers:
        _add_rules(path, question, answer, kind)
        tables += every_outcome(path, kind)
        rules.write_bytes(before)
    return tables
