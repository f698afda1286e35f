"""Whether each row of a log is a failure, from the words of its status."""

import re
from collections.abc import Collection, Iterable
from itertools import combinations
from typing import Any

from navrel.tables.columns import Columns
from navrel.tables.questions import Answer
from navrel.tables.values import Spoilt, as_text, key, quoted
from navrel.tables.words import entry, listed, texts, words
from navrel.wording import listed as in_a_row

# The groups of words.toml. A failure may be `found` only later, or name a `lasting` state.
FAILURES = ("failed", "found", "lasting", "mended")
# A row of these groups says that a record begins or ends there. One that is `routine` does not.
BOUNDS = ("opening", "bound")

_MOST_WORDS_COMBINED = 3
MOST_WORDS = 30
_DETAIL = re.compile(r" [-–—] | \(|: ")  # as in "Failed - leaking"


def group_of(cell: Any) -> str:
    """Return the group in which a status is listed, or "" if it is in none."""
    found = words(_DETAIL.split(as_text(cell))[0])
    return next((group for group in entry("status") if found in listed("status", group)), "")


def _is_among(text: str, stated: Iterable[str] | None) -> bool:
    return key(text) in map(key, stated or ())


def _truth(text: str) -> bool | None:
    if text.casefold() in texts("cells", "yes") or text.casefold() in texts("cells", "tick"):
        return True
    return False if text.casefold() in texts("cells", "no") else None


def _listed_groups(said: Collection[str], columns: Columns) -> dict[str, str]:
    """Return the group of each word that can mean only one thing under this heading."""
    field = columns.fields["failed"]
    is_reversed = columns.is_listed(field.place, "running")
    is_a_question = field.exact or is_reversed or columns.is_listed(field.place, "failed")
    groups = {text: group_of(text) for text in said}
    for text in said:
        if is_a_question and (truth := _truth(text)) is not None:
            groups[text] = "failed" if truth != is_reversed else "bound"
    # Alone, "repaired" is a failure. Beside a word for one, it may only end the stop.
    if {"failed", "lasting"} & set(groups.values()):
        groups = {text: "" if group == "mended" else group for text, group in groups.items()}
    return groups


def _by_rules(text: str, group: str, columns: Columns) -> str:
    rules = columns.notes.rules
    if _is_among(text, rules.found_words):
        return "found"
    if _is_among(text, rules.failed_words):
        return group if group in FAILURES else "failed"
    lists_all_failures = rules.failed_words is not None and rules.running_words is None
    if lists_all_failures or _is_among(text, rules.running_words):
        return group if group in BOUNDS else "routine"
    return group


def _ask(unknown: list[str], known: list[str], columns: Columns) -> None:
    rules = columns.notes.rules

    def named(texts: Iterable[str]) -> str:
        return in_a_row((quoted(text) if text else "an empty cell" for text in texts), MOST_WORDS)

    def answer(failures: Collection[str], meaning: str, own: tuple[str, ...] = ()) -> Answer:
        others = [text for text in unknown if text not in failures]
        keys = {
            "failed_words": list(dict.fromkeys([*(rules.failed_words or ()), *known, *failures])),
            "running_words": [*(rules.running_words or ()), *others],
        }
        return Answer(meaning, keys, own)

    sizes = range(1, len(unknown)) if len(unknown) <= _MOST_WORDS_COMBINED else [1]
    answers = [answer([], "none"), answer(unknown, "all" if len(unknown) > 1 else named(unknown))]
    for size in sizes:
        answers += [answer(each, f"only {named(each)}") for each in combinations(unknown, size)]
    if len(unknown) > _MOST_WORDS_COMBINED:
        answers.append(answer(unknown[:2], "some others", ("failed_words", "running_words")))
    place = columns.fields["failed"].place
    text = f"In {columns.grid.named(place)}, which of these is a failure: {named(unknown)}?"
    columns.notes.ask(text, *answers)


def read_groups(columns: Columns) -> list[str]:
    """Return the group of each row's status. A word that could mean two things is asked about."""
    grid, notes = columns.grid, columns.notes
    cells = grid.cells[columns.fields["failed"].place]
    said = {cell: "" if cell is None else as_text(cell) for cell in dict.fromkeys(cells)}
    for cell in said:
        if isinstance(cell, Spoilt):
            notes.refuse([grid.rows[cells.index(cell)]], "failed", cell.cause)
    groups = _listed_groups(set(said.values()), columns)
    groups = {text: _by_rules(text, groups[text], columns) for text in said.values()}
    unknown = list({key(text): text for text, group in groups.items() if not group}.values())
    if len(unknown) > MOST_WORDS:
        rows = [row for row, cell in zip(grid.rows, cells) if said[cell] in unknown[:3]]
        advice = notes.advice(failed_words=unknown[:1])
        notes.fault(
            rows, "failed", f"has {len(unknown)} words that are not known; {advice}, or others"
        )
    elif unknown:
        _ask(unknown, [text for text, group in groups.items() if group in FAILURES], columns)
    return [groups[said[cell]] for cell in cells]
