"""What a reading has to say: its notes, its questions, and the faults for which it is refused."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from navrel.errors import InputError
from navrel.tables.rules import Keys, Rules, toml_lines
from navrel.wording import row_list

MOST_FAULTS = 20


class Answer(NamedTuple):
    """An answer in words, and as rules. The keys in `own` hold examples, to be replaced."""

    meaning: str
    rules: Keys
    own: tuple[str, ...] = ()
    adds_up_to: str = ""


class Question(NamedTuple):
    """A question, its answers, and those answers that the table itself rules out, with why."""

    text: str
    answers: list[Answer]
    ruled_out: tuple[str, ...] = ()

    def lines(self, section: str = "") -> list[str]:
        """Return the question and its numbered answers; with a `section`, their rules too."""
        lines = [self.text]
        for number, answer in enumerate(self.answers, 1):
            lines.append(f"  {number}. {answer.meaning}")
            if answer.adds_up_to:
                lines.append(f"     That gives {answer.adds_up_to}.")
            if section:
                rules = " ".join(f"`{line}`" for line in toml_lines(section, answer.rules))
                own = f", with your own {' and '.join(answer.own)}" if answer.own else ""
                lines.append(f"     {rules}{own}")
        return lines + [f"  {text}" for text in self.ruled_out]


class Unanswered(InputError):
    """A table cannot be read until its questions are answered."""

    def __init__(self, message: str, questions: list[Question]) -> None:
        super().__init__(message)
        self.questions = questions


@dataclass
class Notes:
    """Collects what the stages have to say. `source` names the file, and its sheet."""

    source: str
    rules: Rules
    sheets: Sequence[str] = ()  # if several are read as one table
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def rows(self, numbers: Iterable[int]) -> str:
        return row_list(sorted(set(numbers)), self.sheets)

    def note(self, text: str) -> None:
        self.notes.append(f"{self.source}: {text}")

    def ask(self, text: str, *answers: Answer) -> None:
        self.questions.append(Question(text, list(answers)))

    def fault(self, rows: Iterable[int], column: str, cause: object) -> None:
        """Keep a fault of these rows, if there are any, until `stop`."""
        if place := self.rows(rows):
            self.faults.append(f"{self.source}, {place}, column {column}: {cause}")

    def refuse(self, rows: Iterable[int], column: str, cause: object) -> None:
        """Refuse these rows at once, if there are any."""
        self.fault(rows, column, cause)
        if self.faults:
            self.stop()

    def stop(self) -> None:
        """Raise the questions so far, or else the faults, which may only follow from them."""
        if self.questions:
            raise Unanswered(self.source, self.questions)
        if self.faults:
            raise InputError("\n".join(self.faults[:MOST_FAULTS]))

    def advice(self, **keys: object) -> str:
        """Return a clause that shows rules to write, each line between backticks."""
        lines = " ".join(f"`{line}`" for line in toml_lines(self.rules.section, keys))
        return f"write in {self.rules.file} the lines {lines}"
