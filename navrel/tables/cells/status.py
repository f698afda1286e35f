"""Whether a unit had failed, from the words that logs use."""

import re
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from navrel.tables.lexicon.values import Unreadable, as_text, quoted, spellings, to_truth
from navrel.tables.lexicon.vocabulary import Tokens, phrases, stem, wordings, words


class Status(NamedTuple):
    """`form` is what said so: a "word", a "guess" at a word, a "truth" value, or a "tick"."""

    failed: bool
    form: str


def _core(text: str) -> Tokens:
    kept = (word for word in words(text) if (word,) not in wordings("status", "padding"))
    return tuple(stem(word) for word in kept if word != "/")


@cache
def _known() -> dict[Tokens, Status]:
    return {
        _core(phrase): Status(name != "running", "guess" if phrase.endswith("?") else "word")
        for name in ("running", "mended", "failed")
        for phrase in phrases("status", name)
    }


def _word(text: str) -> Status | None:
    if whole := _known().get(_core(text)):
        return whole
    negated = words(text)[:1] in wordings("status", "negation") or _core(text)[:1] == ("not",)
    if negated and (opposite := _known().get(_core(text)[1:])):
        # What is not planned or not new need not have failed.
        return Status(not opposite.failed, opposite.form if opposite.failed else "guess")
    # "Failed (bearing)" and "OK, inspected" begin with their status.
    first = _known().get(_core(re.split(r"[(,;:]| [-–—] ", text)[0]))
    return first and first._replace(form="guess")


def read_status(cell: Any, heading: str = "", inverted: bool = False) -> Status:
    """Read a status. Under an `inverted` heading, such as "Censored", yes means not failed."""
    text = as_text(cell)
    # A heading may bring its own key, as in "Status (0 = failed, 1 = running)".
    for code, meaning in re.findall(r"(\w+) ?[=–—-] ?([^\W\d][^,;()/=\d]*)", heading):
        if code.casefold() == text.casefold():
            if found := _word(meaning):
                return found
            text = (
                meaning.strip()
                if meaning.strip().casefold() in spellings("yes") | spellings("no")
                else text
            )
    with suppress(Unreadable):
        return Status(to_truth(text) != inverted, "truth")
    if text.casefold() in spellings("tick"):
        return Status(not inverted, "tick")
    if found := _word(text):
        return found
    raise Unreadable(
        f"{quoted(cell)} is not yes/no, true/false or 1/0, nor a word like failed or running"
    )


def is_mended(cell: Any) -> bool:
    """Return whether a status, such as "repaired", may end a failure and not report one."""
    return _core(as_text(cell)) in map(_core, phrases("status", "mended"))


def is_status(cell: Any, heading: str = "") -> bool:
    try:
        read_status(cell, heading)
    except Unreadable:
        return False
    return True
