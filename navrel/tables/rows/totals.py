"""Know a row of totals by its words and by its sums."""

import re
from collections import Counter
from functools import cache, lru_cache
from typing import Any, NamedTuple

from navrel.tables.lexicon.vocabulary import Tokens, phrases, wordings, words
from navrel.tables.plan import Omission, Reason
from navrel.tables.rows.body import Body, Line
from navrel.tables.rows.sums import RunningSums
from navrel.tables.schemas import MAX_KINDS

_LIKELY_TOTAL = Omission(Reason.TOTAL, sure=False)
_LABELS_SEARCHED = 2  # the first cells of text, in a row that has no name
_FEWEST_AGAINST_CHANCE = 4  # rows above and numbers beside, together: fewer add up by chance


class _Label(NamedTuple):
    """A cell with a word like "total", as a total station or a total loss has too."""

    text: str
    place: int
    before: Tokens  # the words around that word
    after: Tokens
    is_statistic: bool  # the word is one like "average"
    is_vague: bool  # the word often means something else


@cache
def _total_words() -> re.Pattern[str]:
    lists = ("total", "perhaps_total", "statistic")
    listed = [phrase for name in lists for phrase in phrases("rows", name)]
    longest_first = sorted(listed, key=len, reverse=True)
    choices = "|".join(phrase.replace(" ", "[ -]") for phrase in longest_first)
    return re.compile(rf"(?<![\w-])({choices})(?![\w-])", re.IGNORECASE)


@lru_cache(maxsize=MAX_KINDS)  # a long log repeats its names
def _as_label(text: str, place: int) -> _Label | None:
    word = _total_words().search(text)
    if not word:
        return None
    return _Label(
        text,
        place,
        before=words(text[: word.start()]),
        after=words(text[word.end() :]),
        is_statistic=words(word[0]) in wordings("rows", "statistic"),
        is_vague=words(word[0]) in wordings("rows", "perhaps_total"),
    )


class Totals:
    """Judges the rows of one table, from the top down.

    `doubtful` are the rows, by `Line.at`, that could be totals but are not left out as such.
    """

    def __init__(self, body: Body) -> None:
        self.doubtful: list[int] = []
        self._body = body
        self._sums = RunningSums(body)
        # What a total may be of: a column, or a section.
        self._subjects = {words(heading[-1]) for heading in body.grid.headings.values()}
        self._cell_counts: dict[int, Counter[Any]] = {}

    def begin_section(self, title: str) -> None:
        self._subjects.add(words(title))

    def judge(self, line: Line) -> Omission | None:
        """Return the omission of a row that is a total, and None for any other."""
        named = [place for place in self._body.names if place in line.cells]
        for place in named or self._text_places(line):
            if label := _as_label(str(line.cells[place]), place):
                return self._judge_labelled(line, label, leads=not named or place == named[0])
        if self._body.is_sweep or not line.numbers:
            return None
        if not named and (self._body.names or not line.complete):
            return self._judge_nameless(line)
        if self._body.is_last(line) and self._sums_the_table(line, bool(named)):
            self.doubtful.append(line.at)
        return None

    def _text_places(self, line: Line) -> list[int]:
        body = self._body
        places = [place for place, cell in line.cells.items() if isinstance(cell, str)]
        if body.is_sweep:  # the value of a text parameter is no label
            places = [place for place in places if place in body.numeric or place not in body.read]
        return places[:_LABELS_SEARCHED]

    def _judge_nameless(self, line: Line) -> Omission | None:
        only_numbers = self._body.read.intersection(line.cells) <= set(line.numbers)
        if only_numbers and self._sums.agreeing(line) >= len(line.numbers) / 2:
            return _LIKELY_TOTAL
        return None

    def _sums_the_table(self, line: Line, is_named: bool) -> bool:
        numbers = len(line.numbers)
        if line.at + numbers < _FEWEST_AGAINST_CHANCE or (is_named and numbers == 1):
            return False
        return self._sums.agreeing(line) == numbers

    def _is_plain(self, line: Line, label: _Label) -> bool:
        """Return whether a label reads as nothing but a total: "Total", "Total for the bridge"."""
        if label.text.endswith(":"):
            return True
        if label.before:
            return label.before in self._subjects
        if ":" in label.text:
            return True
        if label.after:
            return label.after[:1] in wordings("rows", "total_of") or label.after in self._subjects
        return not (line.complete and label.is_vague)

    def _is_repeated(self, label: _Label) -> bool:
        if label.place not in self._cell_counts:
            self._cell_counts[label.place] = Counter(self._body.grid.cells[label.place])
        return self._cell_counts[label.place][label.text] > 1

    def _is_ordinary_name(self, line: Line, label: _Label) -> bool:
        """Return whether a label that is not plain is a name, whatever its row adds up to."""
        if self._body.is_sweep or (label.before and label.after):
            return True
        return line.complete and self._is_repeated(label)

    def _judge_labelled(self, line: Line, label: _Label, leads: bool) -> Omission | None:
        """Judge a row by its label, which `leads` unless another of its names stands before it."""
        plain = self._is_plain(line, label)
        if not plain and self._is_ordinary_name(line, label):
            return None
        fewest_rows = 1 if plain and not label.is_statistic else 2
        agreeing = self._sums.agreeing(line, fewest_rows, mean=label.is_statistic)
        if not line.complete:
            return _judge_incomplete(line, label, plain, agreeing)
        if label.is_statistic:
            return self._judge_statistic(line, agreeing)
        if agreeing and (plain or agreeing >= len(line.numbers) / 2):
            return Omission(Reason.TOTAL, sure=plain)
        if plain and leads:
            return _LIKELY_TOTAL
        vague_among_words = label.is_vague and (label.before or label.after)
        if self._body.names[:1] == [label.place] and not vague_among_words:
            self.doubtful.append(line.at)
        return None

    def _judge_statistic(self, line: Line, agreeing: int) -> Omission | None:
        """A case may well be called "average", so only a last row of nothing but means is none."""
        all_means = agreeing > 0 and agreeing == len(line.numbers)
        if all_means and self._body.is_last(line) and not self._body.is_sweep:
            return _LIKELY_TOTAL
        return None


def _judge_incomplete(line: Line, label: _Label, plain: bool, agreeing: int) -> Omission | None:
    """Judge a labelled row that could not be read as data anyway."""
    if plain or agreeing:
        return Omission(Reason.TOTAL)
    if line.numbers and not label.is_vague:
        return _LIKELY_TOTAL
    return None
