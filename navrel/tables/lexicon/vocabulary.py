"""The word lists of words.toml, and the forms in which words are compared."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

Tokens = tuple[str, ...]

_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_SIGNS = str.maketrans({"ł": "l", "−": "-", "–": "-", "×": " x ", "№": " no ", "ʼ": "", "’": "'"})
# A power, a number, a word, or a sign that means something in a unit.
_TOKEN = re.compile(r"\d*\^-?\d+|1e[+-]?\d+|\d+|[^\W\d_]+|[/%$€£₴₽¥₹#′∑]")
_ENDING = re.compile(
    r"(?<=\w{3})(ами|ями|ого|ому|ів|ов|еи|ах|ях|их|ых|[аеиіоуыьюяє]+|ies|ow|ego|ych|e?s|[aeiouy]+)$"
)
_LOOK_ALIKES = str.maketrans("асеіорху", "aceiopxy")


@cache
def entry(*path: str) -> Any:
    """Return a part of words.toml, or an empty table if it has none of that name."""
    if not path:
        return tomllib.loads(Path(__file__).with_name("words.toml").read_text("utf-8"))
    return entry(*path[:-1]).get(path[-1], {})


@cache
def phrases(*path: str) -> tuple[str, ...]:
    """Return a list's entries as they are written, in all its languages."""
    found = entry(*path)
    lists = [found] if isinstance(found, str) else found.values()
    return tuple(" ".join(phrase.split()) for text in lists for phrase in text.split(","))


@lru_cache(maxsize=20_000)
def words(text: str) -> Tokens:
    """Split text into words, numbers and signs, without case or accents.

    >>> words("Intensywność (10⁻⁶/h)")
    ('intensywnosc', '10^-6', '/', 'h')
    """
    text = _SUPERSCRIPT.sub(r"^\g<0>", text.casefold()).translate(_SIGNS)
    if not text.isascii():
        text = "".join(
            c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
        )
    text = re.sub(r"(?:(?<=ν)|(?<=\bnu))'", "′", text.replace("−", "-"))
    text = re.sub(r"(?<=[а-яі])'(?=[а-яєі])|(?<=[a-z])'s\b|(?<=\d)[ ,.'](?=000)", "", text)
    return tuple(_TOKEN.findall(re.sub(r"\b10(?:\*\*|(?=-\d\b))", "10^", text)))


@lru_cache(maxsize=20_000)
def stem(word: str) -> str:
    """Drop a word's ending, and level the letters that Latin and Cyrillic keyboards share."""
    if re.search("[а-я]", word):
        word = word.replace("i", "і")
    return _ENDING.sub("", word).translate(_LOOK_ALIKES)


@cache
def wordings(*path: str) -> frozenset[Tokens]:
    """Return a list's entries, each split into words."""
    return frozenset(map(words, phrases(*path)))


def holds(text: Tokens, *path: str) -> bool:
    """Return whether some run of the words is an entry of a list."""
    known = wordings(*path)
    return any(text[i : i + n] in known for n in (1, 2, 3) for i in range(len(text)))


def language(text: str) -> str:
    """Tell Ukrainian ("uk") from Russian ("ru") by letters, then by words; "" if neither shows."""
    lower, written = text.casefold(), set(words(text)) - {"год"}
    lead = len(re.findall("[іїєґ]", lower)) - len(re.findall("[ыэъё]", lower))
    if not lead:
        uk, ru = (
            {word for name in entry("columns") for phrase in _names(name, code) for word in phrase}
            for code in ("uk", "ru")
        )
        lead = len(written & uk - ru) - len(written & ru - uk)
    return "uk" if lead > 0 else "ru" if lead < 0 else ""


def _names(column: str, code: str) -> frozenset[Tokens]:
    return wordings("columns", column, code)
