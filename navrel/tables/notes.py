"""What the reader has to say about a table, each sentence beginning with its place."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from navrel.errors import InputError
from navrel.tables.rules import Rules
from navrel.wording import row_list

_MOST_IN_A_REFUSAL = 12
_MOST_FAULTS_SHOWN = 20


def some(items: Iterable[object], most: int = 8) -> str:
    """List the first few items, and count the rest."""
    names = [str(item) for item in items]
    first = ", ".join(names[:most])
    if len(names) <= most:
        return first
    return f"{first} and {len(names) - most:,} more"


def refuse_all(faults: Sequence[InputError]) -> None:
    """Raise one refusal with a line for each fault, up to a screenful, if there are any."""
    if faults:
        raise Refusals(faults)


class WrongCells(InputError):
    """The refusal of some `rows` for a fault of their own."""

    def __init__(self, message: str, rows: Sequence[int] = ()) -> None:
        super().__init__(message)
        self.rows = rows


class Refusals(InputError):
    """Several refusals as one. Any of them may itself be several."""

    def __init__(self, faults: Sequence[InputError]) -> None:
        self.each: list[InputError] = []
        for fault in faults:
            self.each += fault.each if isinstance(fault, Refusals) else [fault]
        lines = [str(fault) for fault in self.each[:_MOST_FAULTS_SHOWN]]
        if len(self.each) > _MOST_FAULTS_SHOWN:
            lines.append(f"and {len(self.each) - _MOST_FAULTS_SHOWN:,} more")
        super().__init__("\n".join(lines))


@dataclass(frozen=True)
class Notes:
    """`notes` say how a file was understood; `warnings` say what could change the answer.

    A note or a warning begins with `file`. A refusal begins with `source`, which also names a
    workbook's sheet. `rules` are the file's, and word the advice.
    """

    file: str
    source: str
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    rules: Rules = field(default_factory=Rules)

    def note(self, text: str, *, rows: Sequence[int] = (), column: str = "") -> None:
        self.notes.append(self._placed(text, rows, column))

    def warn(self, text: str, *, rows: Sequence[int] = (), column: str = "") -> None:
        self.warnings.append(self._placed(text, rows, column))

    def withdraw(self, advice: str) -> None:
        """Take back each warning that offers this advice, which the table has since disproved."""
        self.warnings[:] = [warning for warning in self.warnings if advice not in warning]

    def say(self, text: str, *, warn: bool, rows: Sequence[int] = (), column: str = "") -> None:
        """Keep a sentence as a warning if `warn`, and otherwise as a note."""
        keep = self.warn if warn else self.note
        keep(text, rows=rows, column=column)

    def error(self, row: int, column: str, cause: object) -> InputError:
        """Return the refusal of one cell, for the caller to raise."""
        return InputError(f"{self.source}, {self.row_list([row])}, column {column}: {cause}")

    def error_in_rows(self, rows: Sequence[int], column: str, cause: object) -> "WrongCells":
        """Return the refusal of the cells of a column that have one fault."""
        others = f" (also in {self.row_list(rows[1:])})" if len(rows) > 1 else ""
        return WrongCells(f"{self.error(rows[0], column, cause)}{others}", rows)

    def row_list(self, rows: Sequence[int]) -> str:
        """Name rows by their numbers in the file, with their sheets if several are read."""
        return row_list(rows, self.rules.sheets)

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Add the notes so far to any refusal, since its cause often lies in one of them."""
        try:
            yield
        except InputError as error:
            said = (self.warnings + self.notes)[:_MOST_IN_A_REFUSAL]
            if not said:
                raise
            so_far = " ".join(self._without_file(text) for text in said)
            cause = f"{error}\n" if "\n" in str(error) else f"{str(error).rstrip('.')}. "
            raise InputError(f"{cause}Notes so far: {so_far}") from None

    def _placed(self, text: str, rows: Sequence[int], column: str) -> str:
        place = [self.file]
        if rows:
            place.append(self.row_list(rows))
        if column:
            place.append(f"column {column}")
        return f"{', '.join(place)}: {text}"

    def _without_file(self, text: str) -> str:
        rest = text.removeprefix(self.file).lstrip(",: ")
        return rest[0].upper() + rest[1:]
