"""Text in figures: measured, wrapped, and never read as TeX unless it is marked so."""

import re
import textwrap
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from matplotlib.cbook import is_math_text
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from navrel import language

LETTER = 0.6  # ems across an average letter, with some to spare
_LONGEST_WORD = 24  # letters
_MEASURED_AT = 10  # points
_WORD = re.compile(r"[\S\xa0]+")  # a no-break space joins its neighbours
FORMULA = re.compile(r"((?<!\\)\$.+?\$)")
_GENEROUS = 1.15  # a line of narrow letters holds so many more than the average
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


def _lines(text: str, letters: int, divides: bool) -> list[str]:
    return textwrap.wrap(text, letters, break_long_words=divides, break_on_hyphens=False)


def _shortened(text: str, letters: int, most_lines: int, divides: bool) -> list[str]:
    """Leave words out of the middle, since names in a list often differ only at their ends."""
    words = text.split(" ")
    for keep in range(min(len(words) - 1, letters * most_lines), 0, -1):
        from_end = (keep + 1) // 3
        kept = [f"{' '.join(words[: keep - from_end])}…", *words[len(words) - from_end :]]
        if len(lines := _lines(" ".join(kept), letters, divides)) <= most_lines:
            return lines
    *whole, last = _lines(text, letters, divides)[:most_lines]
    return [*whole, last if "$" in last else f"{last[:-1]}…"]


def wrap(
    text: str,
    ems: float,
    most_lines: int | None = None,
    *,
    weight: str = "normal",
    longest_word: int = _LONGEST_WORD,
) -> list[str]:
    """Break text between words, into at most so many lines that are `ems` wide in their own type.

    A word is divided only if it has more letters than `longest_word`. Text that is marked by
    `typeset` or `tr` is never broken within its mathematics.
    """
    measure = printed_width if isinstance(text, _Typeset) else text_width
    whole = " ".join(_WORD.findall(text))
    if not whole or (width := measure(whole, weight)) <= ems:
        return [whole] if whole else []
    if isinstance(text, _Typeset):
        whole = FORMULA.sub(lambda formula: formula[0].replace(" ", "\0"), whole)
    divides = any(len(word) > longest_word and "$" not in word for word in whole.split(" "))
    # Letters differ in width, so the longest line that fits is found by trying.
    for letters in range(max(1, int(_GENEROUS * len(whole) * ems / width)), 0, -1):
        lines = _lines(whole, letters, divides)
        if most_lines and len(lines) > most_lines:
            lines = _shortened(whole, letters, most_lines, divides)
        breakable = [line for line in lines if " " in line or divides]
        if all(measure(line.replace("\0", " "), weight) <= ems for line in breakable):
            break
    return [line.replace("\0", " ") for line in lines]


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
