"""Text in figures: measured, wrapped, and never read as TeX unless it is marked so."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any

from matplotlib.cbook import is_math_text
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from navrel import language

LETTER = 0.6  # ems across an average letter, with some to spare
_LONGEST_WORD = 24  # letters
_MEASURED_AT = 10  # points
_WORD = re.compile(r"[\S\xa0]+")  # a no-break space joins its neighbours
_WORD_OR_FORMULA = re.compile(r"(?:\\\$|\$[^$]+\$|[\S\xa0])+")
_SPARE_LINES = 2  # for a label of ours, which may be longer in another language


class _Typeset(str):
    """Text of our own, whose mathematics is to be set."""


def typeset(text: str) -> str:
    """Mark a label of your own, such as "$P_a$", so that plots set its mathematics."""
    return _Typeset(text)


class Label(_Typeset, language.Phrase):
    """A phrase of ours for a figure."""

    def as_text(self) -> language.Phrase:
        return language.Phrase(unescaped(self), unescaped(self.english))


# By the words that are shown, as matplotlib keeps only those of an axis's label or a title.
LABELS: dict[str, Label] = {}


def as_given(shown: str) -> str:
    """Return the label that a text of matplotlib's was made from, or else that text."""
    return LABELS.get(" ".join(shown.split())) or typeset(shown)


def _label_text(text: str, many: str, values: dict[str, Any], spoken: language.Language) -> str:
    def write(value: Any, spec: str, in_mathematics: bool) -> str:
        words = language.written(value, spoken, spec)
        if isinstance(value, _Typeset):
            return words
        if in_mathematics:
            return words.replace(",", "{,}").replace("%", r"\%")  # no gap after a decimal comma
        return escaped(words)

    return language.filled(spoken.text(text, many, values.get("n", 1)), values, write)


def tr(text: str, many: str = "", /, *, key: str | None = None, **values: Any) -> str:
    """Return a label or a caption in the run's language, with its {values} filled in.

    `text` is a whole English phrase, whose $mathematics$ a figure sets. Values stay text, and
    numbers get the language's decimal mark. With `many`, the English plural, the value `n` picks
    the form. The result's `english` is the same text in English, as the figure's saved values have
    it; `key` gives a series or a panel a name there that holds no result.

    Examples
    --------
    >>> tr("{n} radar at ${p:.2f}$", "{n} radars at ${p:.2f}$", n=2, p=0.5)
    '2 radars at $0.50$'
    """
    english = _label_text(text, many, values, language.ENGLISH)
    label = Label(_label_text(text, many, values, language.in_force()), english)
    if key is not None:
        label.key = _label_text("{key}", "", {"key": key}, language.ENGLISH)
    LABELS[" ".join(label.split())] = label
    return label


def joined_labels(separator: str, parts: Sequence[str]) -> str:
    """Return labels and `plain` text as one label. Among decimal commas, a semicolon parts them."""
    english = language.joined(separator, parts).english
    if language.in_force().decimal_mark == ",":
        separator = separator.replace(",", ";")
    label = Label(separator.join(parts), english)
    LABELS[" ".join(label.split())] = label
    return label


def escaped(text: object) -> str:
    """Return text that matplotlib prints as it stands, unless it is marked by `typeset`."""
    if isinstance(text, _Typeset):
        return text
    return str(text).replace("$", r"\$")


def marked_like(whole: str, part: str) -> str:
    """Return text that was made from `whole`, with mathematics to be set if `whole` has any."""
    return _Typeset(part) if isinstance(whole, _Typeset) else part


def unescaped(text: str) -> str:
    """Return what matplotlib prints for `escaped` text."""
    return text.replace(r"\$", "$")


@lru_cache(maxsize=2**14)  # a diagram or a page tries many layouts of the same words
def _width_in(font: FontProperties, line: str, math: bool) -> float:
    width, _, _ = text_to_path.get_text_width_height_descent(line, font, ismath=math)
    return float(width) / _MEASURED_AT


def text_width(line: str, weight: str = "normal", *, math: bool = False) -> float:
    """Return the width of one line in the style's font, in ems. With `math`, $…$ is mathematics."""
    own_weight = None if weight == "normal" else weight  # the style may make all text bold
    return _width_in(FontProperties(size=_MEASURED_AT, weight=own_weight), line, math)


def printed_width(text: str, weight: str = "normal") -> float:
    """Return the ems across the longest line of text as matplotlib sets it, mathematics too."""
    return max(
        text_width(line, weight, math=True)
        if is_math_text(line)
        else text_width(unescaped(line), weight)
        for line in text.split("\n")
    )


def _advance(text: str, weight: str) -> float:
    """Return the ems that text takes within a line, with the white space at its two ends."""
    measure = printed_width if isinstance(text, _Typeset) else text_width
    return measure(f"|{text}|", weight) - text_width("||", weight)


def _divided(word: str, ems: float, weight: str) -> Iterator[str]:
    """Yield a word in pieces that each fill a line, but for the last."""
    piece, used = "", 0.0
    for letter in word:
        width = _advance(letter, weight)
        if piece and used + width > ems:
            yield piece
            piece, used = "", 0.0
        piece += letter
        used += width
    yield piece


def _lines(words: Sequence[str], ems: float, weight: str, longest_word: int) -> Iterator[str]:
    """Yield lines, each with as many of the words as fit."""
    space = _advance(" ", weight)
    line, used = "", 0.0
    for word in words:
        is_divided = len(word) > longest_word and not isinstance(word, _Typeset)
        pieces = _divided(word, ems, weight) if is_divided else [word]
        for index, piece in enumerate(pieces):
            width = _advance(piece, weight)
            if line and index == 0 and used + space + width <= ems:
                line += f" {piece}"
                used += space + width
                continue
            if line:
                yield line
            line, used = piece, width
    if line:
        yield line


def _without_middle(words: Sequence[str], keep: int) -> list[str]:
    """Return `keep` of the words: two thirds from the start, an ellipsis, the rest from the end."""
    if keep >= len(words):
        return list(words)
    from_end = (keep + 1) // 3
    *head, last = words[: keep - from_end]
    return [*head, type(last)(f"{last}…"), *words[len(words) - from_end :]]


def _words(text: str) -> list[str]:
    if not isinstance(text, _Typeset):
        return _WORD.findall(text)
    return [_Typeset(word) if "$" in word else word for word in _WORD_OR_FORMULA.findall(text)]


def wrap(
    text: str,
    ems: float,
    most_lines: int | None = None,
    *,
    weight: str = "normal",
    longest_word: int = _LONGEST_WORD,
) -> list[str]:
    """Break text between words, into lines that are `ems` wide in their own type.

    What does not fit in `most_lines` is left out of the middle, since names in a list often differ
    only at their ends. A word is divided only if it has more letters than `longest_word`.
    Text that is marked by `typeset` or `tr` is never broken within its mathematics.
    """
    words = _words(text)
    if most_lines is None:
        return list(_lines(words, ems, weight, longest_word))

    def first_lines(keep: int) -> list[str]:
        lines = _lines(_without_middle(words, keep), ems, weight, longest_word)
        return list(islice(lines, most_lines + 1))

    def overflows(keep: int) -> bool:
        return len(first_lines(keep)) > most_lines

    keep = len(words)
    if overflows(keep):
        keep = bisect_left(range(1, len(words)), True, key=overflows)
    if keep or not words:
        return first_lines(keep)
    *whole, last = first_lines(1)[:most_lines]  # even the first word is too long
    return [*whole, last if isinstance(words[0], _Typeset) else f"{last[:-1]}…"]


def refolded(text: str, ems: float, most_lines: int | None = None) -> str:
    """Return text as matplotlib takes it, with each line that is wider than `ems` broken."""
    lines = []
    for line in text.split("\n"):
        fits = printed_width(line) <= ems
        lines += [line] if fits else wrap(_Typeset(line), ems, most_lines)
    return "\n".join(lines)


def _wrapped_label(label: Label, ems: float, lines: int) -> Label:
    wrapped = Label(refolded(label, ems, lines + _SPARE_LINES), label.english)
    wrapped.key = label.key
    LABELS[" ".join(wrapped.split())] = wrapped
    return wrapped


def plain(text: object, width: int = 30, lines: int = 1) -> str:
    """Return text for a figure: never read as TeX, in `lines` of `width` average letters.

    It wraps between words. What does not fit is left out of the middle, a word at a time.
    A label from `tr` keeps its mathematics, and may take two lines more.
    """
    ems = LETTER * max(width, 2)
    if isinstance(text, Label):
        return _wrapped_label(text, ems, lines)
    if isinstance(text, _Typeset):
        return text
    wrapped = wrap(str(text), ems, max(lines, 1))
    return escaped("\n".join(wrapped))


def line_count(text: str) -> int:
    return text.count("\n") + 1
