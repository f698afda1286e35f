"""The word lists of words.toml, and the forms in which words are compared."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

Tokens = tuple[str, ...]  # a text as `words` splits it

_LONGEST_ENTRY = 3  # words, of an entry that `holds` can find
_TEXTS_REMEMBERED = 20_000

_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_SIGNS = str.maketrans({"ł": "l", "−": "-", "–": "-", "×": " x ", "№": " no ", "ʼ": "", "’": "'"})
_PRIME_OF_NU = re.compile(r"(?:(?<=ν)|(?<=\bnu))'")
_IDLE_MARK = re.compile(
    r"""
      (?<=[а-яі]) ' (?=[а-яєі])  # the apostrophe in a Ukrainian word
    | (?<=[a-z]) 's \b           # an English possessive
    | (?<=\d) [ ,.'] (?=000)     # a mark of thousands
    """,
    re.VERBOSE,
)
_TYPED_POWER = re.compile(r"\b10(?:\*\*|(?=-\d\b))")  # 10**6 or 10-6
_TOKEN = re.compile(
    r"""
      \d* \^ -? \d+       # a power: 10^-6
    | 1e [+-]? \d+        # a power: 1e-6
    | \d+                 # a number
    | [^\W\d_]+           # a word
    | [/%$€£₴₽¥₹\#′∑]     # a sign that means something
    """,
    re.VERBOSE,
)
_ENDING = re.compile(
    r"""
    (?<=\w{3})  # at least three letters stay
    (?: ами|ями|ого|ому|ів|ов|еи|ах|ях|их|ых|[аеиіоуыьюяє]+  # Ukrainian and Russian
      | ies|ow|ego|ych|e?s|[aeiouy]+                         # English and Polish
    )$
    """,
    re.VERBOSE,
)
_CYRILLIC = re.compile("[а-я]")
_CYRILLIC_TO_LATIN = str.maketrans("асеіорху", "aceiopxy")  # the letters that look alike
_ONLY_UKRAINIAN = re.compile("[іїєґ]")
_ONLY_RUSSIAN = re.compile("[ыэъё]")


@cache
def _word_lists() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("words.toml").read_text("utf-8"))


def entry(*path: str) -> Any:
    """Return a part of words.toml, or an empty table if it has none of that name."""
    part = _word_lists()
    for name in path:
        part = part.get(name, {})
    return part


@cache
def phrases(*path: str) -> tuple[str, ...]:
    """Return a list's entries as they are written, in all its languages."""
    found = entry(*path)
    listing = [found] if isinstance(found, str) else found.values()
    return tuple(" ".join(phrase.split()) for text in listing for phrase in text.split(","))


def _without_accents(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text)
    return "".join(char for char in decomposed if not unicodedata.combining(char))


@lru_cache(maxsize=_TEXTS_REMEMBERED)  # a long column names the same unit in every cell
def words(text: str) -> Tokens:
    """Split text into words, numbers and signs, without case or accents.

    >>> words("Intensywność (10⁻⁶/h)")
    ('intensywnosc', '10^-6', '/', 'h')
    """
    text = _SUPERSCRIPT.sub(r"^\g<0>", text.casefold())
    text = _without_accents(text.translate(_SIGNS))
    text = text.replace("−", "-")  # what a superscript minus has become
    text = _PRIME_OF_NU.sub("′", text)
    text = _IDLE_MARK.sub("", text)
    text = _TYPED_POWER.sub("10^", text)
    return tuple(_TOKEN.findall(text))


def stem(word: str) -> str:
    """Drop a word's ending, and level the letters that Latin and Cyrillic keyboards share."""
    if _CYRILLIC.search(word):
        word = word.replace("i", "і")  # a Latin i, typed for the Ukrainian one
    return _ENDING.sub("", word).translate(_CYRILLIC_TO_LATIN)


@cache
def wordings(*path: str) -> frozenset[Tokens]:
    """Return a list's entries, each split into words."""
    return frozenset(words(phrase) for phrase in phrases(*path))


def is_entry(word: str, *path: str) -> bool:
    """Return whether one word is a whole entry of a list."""
    return (word,) in wordings(*path)


def holds(text: Tokens, *path: str) -> bool:
    """Return whether some run of the words is an entry of a list."""
    known = wordings(*path)
    return any(
        text[start : start + length] in known
        for length in range(1, _LONGEST_ENTRY + 1)
        for start in range(len(text))
    )


def _heading_words(language_code: str) -> set[str]:
    """Return every word that the usual headings of one language use."""
    found: set[str] = set()
    for column in entry("columns"):
        for heading in wordings("columns", column, language_code):
            found.update(heading)
    return found


def language(text: str) -> str:
    """Tell Ukrainian ("uk") from Russian ("ru") by letters, then by words; "" if neither shows."""
    ukrainian = len(_ONLY_UKRAINIAN.findall(text.casefold()))
    russian = len(_ONLY_RUSSIAN.findall(text.casefold()))
    if ukrainian == russian:
        written = set(words(text)) - {"год"}  # the very word whose language is in question
        ukrainian = len(written & _heading_words("uk"))
        russian = len(written & _heading_words("ru"))
    if ukrainian == russian:
        return ""
    return "uk" if ukrainian > russian else "ru"
