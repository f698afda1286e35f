"""The language of figures, captions and table headings. Prose and conclusions stay English.

The English text is the key to its translation, as in gettext.
"""

import numbers
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from navrel.wording import Numeral, number

_PLACEHOLDER = re.compile(r"\{(\w+)(?::([^{}]*))?\}")
_SEPARATOR = re.compile(r"(?<=\d)[.,](?=\d)")


def _english_form(count: float) -> int:
    return 0 if count == 1 else 1


@dataclass(frozen=True)
class Language:
    """Translations by their English text: each is one text, or its plural forms in order.

    `form_for` gives the place of the form that suits a count. A text that is asked for in vain
    is added to `missing`, unless the language `is_english`, which needs no translation.
    """

    texts: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    form_for: Callable[[float], int] = _english_form
    decimal_mark: str = "."
    thousands_mark: str = ","
    is_english: bool = True
    missing: list[str] = field(default_factory=list)

    def text(self, english: str, many: str = "", count: float = 1) -> str:
        """Return the translation, or else the English; `many` is the English plural."""
        if forms := self.texts.get(english):
            place = self.form_for(count) if many else 0
            return forms[min(place, len(forms) - 1)]
        if not self.is_english and has_words(english) and english not in self.missing:
            self.missing.append(english)
        return many if many and count != 1 else english

    def numeral(self, text: str) -> str:
        """Return digits that were written in the English way, with this language's marks."""
        marks = {".": self.decimal_mark, ",": self.thousands_mark}
        return _SEPARATOR.sub(lambda found: marks[found[0]], text)


class Phrase(str):
    """Words of ours in the language in force, which remember their `english` and their `key`."""

    english: str
    key: str


ENGLISH = Language()
_in_force = ENGLISH


def use(language: Language) -> None:
    """Put a language in force. A Study does so for its notebook."""
    global _in_force
    _in_force = language


def in_force() -> Language:
    return _in_force


def has_words(text: str) -> bool:
    """Return whether there is anything to translate, beside placeholders and mathematics."""
    bare = re.sub(r"\{\{.*?\}\}|\{%.*?%\}|\$.*?\$|\{\w+(:[^{}]*)?\}", "", text)
    return bool(re.search(r"[A-Za-z]{2}|\bh\b|^s$|\(s\)", bare))  # h and s are units


def placeholders(text: str) -> set[str]:
    """Return the names that stand in {braces}."""
    return {found[1] for found in _PLACEHOLDER.finditer(text)}


def numeral(text: str) -> str:
    """Return a number such as 1,250.5 with the marks of the language in force."""
    return _in_force.numeral(text)


def written(value: Any, language: Language, spec: str = "") -> str:
    """Return a value as it stands in a text. A user's words stay as they are."""
    if isinstance(value, Phrase):
        return value.english if language is ENGLISH else str(value)
    if isinstance(value, Numeral):
        return language.numeral(value)
    if isinstance(value, numbers.Real):
        return language.numeral(format(value, spec) if spec else number(float(value)))
    return format(value, spec)


def filled(template: str, values: Mapping[str, Any], write: Callable[..., str]) -> str:
    """Fill the {placeholders} that `values` has. Other braces may be those of mathematics."""

    def one(found: re.Match[str]) -> str:
        if found[1] not in values:
            return found[0]
        in_mathematics = template.count("$", 0, found.start()) % 2 == 1
        return write(values[found[1]], found[2] or "", in_mathematics)

    return _PLACEHOLDER.sub(one, template)


def translated(text: str, many: str = "", /, *, key: str | None = None, **values: Any) -> Phrase:
    """Return a whole phrase of ours in the language in force, with its {placeholders} filled.

    With `many`, the English plural, the value `n` picks the form.

    Examples
    --------
    >>> translated("{n} back-up", "{n} back-ups", n=1200)
    '1,200 back-ups'
    """

    def in_language(language: Language) -> str:
        template = language.text(text, many, values.get("n", 1))
        return filled(template, values, lambda value, spec, _: written(value, language, spec))

    phrase = Phrase(in_language(_in_force))
    phrase.english = in_language(ENGLISH)
    phrase.key = phrase.english if key is None else written(key, ENGLISH)
    return phrase


def joined(separator: str, parts: Sequence[str]) -> Phrase:
    """Return phrases and users' words in a row, as one phrase that remembers its English."""
    phrase = Phrase(separator.join(parts))
    phrase.english = phrase.key = separator.join(written(part, ENGLISH) for part in parts)
    return phrase
