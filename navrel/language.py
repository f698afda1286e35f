"""The language of figures, captions and table headings. Prose and conclusions stay English.

The English text is the key to its translation, as in gettext.
"""

import numbers
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from navrel.wording import Numeral, number

PLACEHOLDER = re.compile(r"\{(\w+)(?::([^{}]*))?\}")
FORMULA = re.compile(r"(?<!\\)\$.*?(?<!\\)\$")
_SEPARATOR = re.compile(r"(?<=\d)[.,](?=\d)")


def _english_form(count: int) -> int:
    return 0 if count == 1 else 1


@dataclass(frozen=True)
class Language:
    """Translations by their English text: each is one text, or its plural forms in order.

    `form_for` gives the place of the form that suits a count. A text that is asked for in vain
    is added to `missing`, unless the language `is_english`, which needs no translation.
    """

    texts: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    form_for: Callable[[int], int] = _english_form
    decimal_mark: str = "."
    thousands_mark: str = ","
    is_english: bool = True
    missing: list[str] = field(default_factory=list)

    def text(self, english: str, many: str = "", count: float = 1) -> str:
        """Return the translation, or else the English; `many` is the English plural."""
        if forms := self.texts.get(english):
            return forms[self._place(count, len(forms)) if many else 0]
        if not self.is_english and has_words(english) and english not in self.missing:
            self.missing.append(english)
        return many if many and count != 1 else english

    def _place(self, count: float, forms: int) -> int:
        """gettext knows no fractions, so they take the last form, as do counts that lack theirs."""
        if not float(count).is_integer():
            return forms - 1
        return min(self.form_for(int(count)), forms - 1) % forms

    def numeral(self, text: str) -> str:
        """Return digits that were written in the English way, with this language's marks."""
        marks = {".": self.decimal_mark, ",": self.thousands_mark}
        return _SEPARATOR.sub(lambda found: marks[found[0]], text)


class Phrase(str):
    """Words of ours in the language in force, which remember their `english` and their `key`."""

    english: str
    key: str

    def __new__(cls, text: str, english: str | None = None) -> Self:
        phrase = super().__new__(cls, text)
        phrase.english = phrase.key = text if english is None else english
        return phrase

    def as_text(self) -> "Phrase":
        """Return the phrase as a page or a table shows it."""
        return self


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
    bare = PLACEHOLDER.sub("", FORMULA.sub("", text))
    return bool(re.search(r"[A-Za-z]{2}|\bh\b|^s$|\(s\)", bare))  # h and s are units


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
    formulas = [found.span() for found in FORMULA.finditer(template)]

    def one(found: re.Match[str]) -> str:
        if found[1] not in values:
            return found[0]
        in_mathematics = any(start < found.start() < end for start, end in formulas)
        return write(values[found[1]], found[2] or "", in_mathematics)

    return PLACEHOLDER.sub(one, template)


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

    phrase = Phrase(in_language(_in_force), in_language(ENGLISH))
    if key is not None:
        phrase.key = written(key, ENGLISH)
    return phrase


def as_text(text: str) -> Phrase:
    """Return a label for a page or a table. One that is not translated yet is looked up."""
    return text.as_text() if isinstance(text, Phrase) else translated(text)


def joined(separator: str, parts: Sequence[str]) -> Phrase:
    """Return phrases and users' words in a row, as one phrase that remembers its English."""
    return Phrase(separator.join(parts), separator.join(written(part, ENGLISH) for part in parts))
