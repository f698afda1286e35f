"""The word lists of words.toml, and the form in which words are compared."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

Words = tuple[str, ...]

_LANGUAGES = ("en", "uk", "ru", "pl")
_RAISED = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_GROUPED_ZEROS = re.compile(r"(?<=\d)[ ,.](?=000)")
_WORD = re.compile(
    r"""
    (?<!\d) 10 [ ]? (?: \^ \(? [+-]? | - ) \d\d? (?!\d)     # 10^6, 10-6
    | (?<![^\W\d]) 1? e [+-]? \d\d? (?!\d)                  # 1e-6
    | \^-1 | \d+ | [^\W\d_]+ | [%/#$€£₴₽¥₹′]
    """,
    re.VERBOSE,
)
_CHOICE = re.compile(r"\(([^()]*)\)")


@lru_cache(maxsize=2**14)
def words(text: str) -> Words:
    """Return a text's words, without case, accents and punctuation.

    >>> words("Żyrokompas_ID, λ·10⁻⁶")
    ('zyrokompas', 'id', 'λ', '10^-6')
    """
    text = _RAISED.sub(r"^\g<0>", _CAMEL_HUMP.sub(" ", text))
    text = unicodedata.normalize("NFKD", text.casefold()).replace("ł", "l").replace("−", "-")
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return tuple(_WORD.findall(_GROUPED_ZEROS.sub("", text)))


@cache
def _lists() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("words.toml").read_text("utf-8"))


def entry(*path: str) -> Any:
    """Return a part of words.toml, or an empty table if it has none of that name."""
    found = _lists()
    for name in path:
        found = found.get(name, {})
    return found


def _spelt_out(pattern: str) -> Iterator[str]:
    """Yield each text that a pattern such as "(mean|) life" stands for."""
    choice = _CHOICE.search(pattern)
    if choice is None:
        yield pattern.strip()
        return
    for option in choice[1].split("|"):
        yield from _spelt_out(pattern[: choice.start()] + option + pattern[choice.end() :])


@cache
def texts(*path: str) -> tuple[str, ...]:
    """Return the entries of a list as they are written, in all its languages."""
    found = entry(*path)
    if isinstance(found, dict):
        found = ",".join(found[language] for language in _LANGUAGES if language in found)
    return tuple(text for pattern in found.split(",") for text in _spelt_out(pattern) if text)


@cache
def listed(*path: str) -> frozenset[Words]:
    """Return the entries of a list, each as its words."""
    return frozenset(map(words, texts(*path)))


def mentions(found: Words, *path: str) -> bool:
    """Return whether an entry of a list stands anywhere among these words."""
    entries = listed(*path)
    starts = range(len(found))
    return any(found[start : start + length] in entries for start in starts for length in (1, 2, 3))


def begins_with(found: Words, *path: str) -> bool:
    return any(found[:length] in listed(*path) for length in (1, 2, 3))
