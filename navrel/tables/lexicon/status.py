"""Whether a unit had failed, from the words that logs use."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from navrel.tables.lexicon.values import Unreadable, as_text, quoted, spellings, to_truth
from navrel.tables.lexicon.vocabulary import Tokens, is_entry, phrases, stem, wordings, words

# A heading may bring its own key, as in "Status (0 = failed, 1 = running)".
_KEY_IN_HEADING = re.compile(r"(?P<code>\w+) ?[=–—-] ?(?P<meaning>[^\W\d][^,;()/=\d]*)")
_START_OF_COMMENT = re.compile(r"[(,;:]| [-–—] ")
_NO_FAILURE = ("running", "opening", "closing", "planned")


class Status(NamedTuple):
    """`form` is what said so: a "word", a "guess" at a word, a "truth" value, or a "tick"."""

    failed: bool
    form: str


def _stems(text: str) -> Tokens:
    """Return the form in which statuses are compared: without endings or words like "still"."""
    return tuple(
        stem(word)
        for word in words(text)
        if word != "/" and not is_entry(word, "status", "padding")
    )


@cache
def _listed_statuses() -> dict[Tokens, Status]:
    statuses = {}
    for group in (*_NO_FAILURE, "mended", "failed", "found"):
        for phrase in phrases("status", group):
            form = "guess" if phrase.endswith("?") else "word"
            statuses[_stems(phrase)] = Status(group not in _NO_FAILURE, form)
    return statuses


def _negated_status(text: str) -> Status | None:
    """Read "not" and a status."""
    stems = _stems(text)
    negated = words(text)[:1] in wordings("status", "negation") or stems[:1] == ("not",)
    opposite = _listed_statuses().get(stems[1:])
    if not negated or opposite is None:
        return None
    if opposite.failed:
        return Status(failed=False, form=opposite.form)
    return Status(failed=True, form="guess")  # what is not planned or not new need not have failed


def _status_in_words(text: str) -> Status | None:
    if status := _listed_statuses().get(_stems(text)) or _negated_status(text):
        return status
    # "Failed (bearing)" and "OK, inspected" begin with their status.
    beginning = _START_OF_COMMENT.split(text)[0]
    if status := _listed_statuses().get(_stems(beginning)):
        return Status(status.failed, form="guess")
    return None


def read_status(cell: Any, heading: str = "", inverted: bool = False) -> Status:
    """Read a status. Under an `inverted` heading, such as "Censored", yes means not failed."""
    text = as_text(cell)
    for code, meaning in _KEY_IN_HEADING.findall(heading):
        if code.casefold() != text.casefold():
            continue
        if status := _status_in_words(meaning):
            return status
        if meaning.strip().casefold() in spellings("yes") | spellings("no"):
            text = meaning.strip()
    with suppress(Unreadable):
        return Status(failed=to_truth(text) != inverted, form="truth")
    if text.casefold() in spellings("tick"):
        return Status(failed=not inverted, form="tick")
    if status := _status_in_words(text):
        return status
    raise Unreadable(
        f"{quoted(cell)} is not yes/no, true/false or 1/0, nor a word like failed or running"
    )


def known_status(cell: Any, heading: str = "", inverted: bool = False) -> Status | None:
    """Return what `read_status` makes of a cell, or None if it cannot read it."""
    try:
        return read_status(cell, heading, inverted)
    except Unreadable:
        return None


def is_status(cell: Any, heading: str = "") -> bool:
    """Return whether `read_status` can read a cell."""
    return known_status(cell, heading) is not None


def is_in_group(cell: Any, group: str) -> bool:
    """Return whether a cell is, or begins with, a status from one list, such as "mended"."""
    text = as_text(cell)
    forms = {_stems(text), _stems(_START_OF_COMMENT.split(text)[0])}
    return not forms.isdisjoint(_stems_in(group))


@cache
def _stems_in(group: str) -> frozenset[Tokens]:
    return frozenset(map(_stems, phrases("status", group)))


def is_among(cell: Any, stated: Iterable[str]) -> bool:
    """Return whether a cell is one of a rule's words, but for case. "" is an empty cell."""
    text = "" if cell is None else as_text(cell)
    return any(text.casefold() == " ".join(word.casefold().split()) for word in stated)
