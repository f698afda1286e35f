"""Know a row of totals by its words and by its sums."""

import math
import re
from collections import Counter
from functools import cache

from navrel.tables.lexicon.amounts import value_of
from navrel.tables.lexicon.vocabulary import phrases, wordings, words
from navrel.tables.rows.body import SECTION, TOTAL, Body, Line, Verdict

SUMMED_WITHIN = 10_000  # rows; in a longer table a total is known by its words alone


@cache
def total_word() -> re.Pattern[str]:
    lists = ("total", "perhaps_total", "statistic")
    listed = sorted(
        (each for name in lists for each in phrases("rows", name)), key=len, reverse=True
    )
    choices = "|".join(phrase.replace(" ", "[ -]") for phrase in listed)
    return re.compile(rf"(?<![\w-])({choices})(?![\w-])", re.IGNORECASE)


class Totals:
    """Judges the rows of one table, from the top down."""

    def __init__(self, body: Body) -> None:
        self.body = body
        self.column = cache(self._column)
        self.counts = cache(lambda place: Counter(body.grid.cells[place]))

    def agreeing(self, line: Line, fewest: int = 2, mean: bool = False) -> int:
        """Count the numbers of a row that sum those above it, or those since the last break."""
        body = self.body
        if len(body.grid.rows) > SUMMED_WITHIN:
            return 0
        breaks = [at + 1 for at, each in body.left_out.items() if each.kind in (SECTION, TOTAL)]
        counts = [0]
        for start in {0, *breaks[-1:]}:
            above = [at for at in range(start, line.at) if at not in body.left_out]
            for mark in ".," if len(above) >= fewest else "":
                columns = [self.column(place, mark) for place in line.numbers]
                sums = [
                    sum(map(c.__getitem__, above)) / (len(above) if mean else 1) for c in columns
                ]
                counts.append(
                    sum(
                        s > 0 and math.isclose(s, c[line.at], rel_tol=1e-4)
                        for s, c in zip(sums, columns)
                    )
                )
        return max(counts)

    def _column(self, place: int, mark: str) -> list[float]:
        cells, kind = self.body.grid.cells[place], self.body.numeric[place]
        # Nobody adds up scores, but small ones would often add up by chance.
        return [(kind != "score" and value_of(cell, kind, mark)) or 0 for cell in cells]

    def judge(self, line: Line) -> Verdict | None:
        body = self.body
        named = [place for place in body.names if place in line.cells]
        values = body.read - body.numeric.keys() if body.is_sweep else ()
        texts = [p for p, cell in line.cells.items() if isinstance(cell, str) and p not in values]
        for place in named or texts[:2]:
            if word := total_word().search(str(line.cells[place])):
                return self.labelled(
                    line, word, leading=place == (named or [place])[0], place=place
                )
        if body.is_sweep or not line.numbers:
            return None
        if not named and (body.names or not line.complete):
            bare = body.read & line.cells.keys() <= set(line.numbers)
            if bare and 2 * self.agreeing(line) >= len(line.numbers):
                return Verdict(TOTAL, sure=False)
            return None
        # Too few numbers would add up by chance.
        closing = line.at == len(body.grid.rows) - 1 and line.at + len(line.numbers) > 3
        if (
            closing
            and (len(line.numbers) > 1 or not named)
            and self.agreeing(line) == len(line.numbers)
        ):
            body.doubtful_totals.append(line.at)
        return None

    def labelled(
        self, line: Line, word: re.Match[str], leading: bool, place: int
    ) -> Verdict | None:
        """Judge a row with a word like "total", as a total station or a total loss has too."""
        body, label = self.body, word.string
        before, after = words(label[: word.start()]), words(label[word.end() :])
        mean = words(word[0]) in wordings("rows", "statistic")
        doubtful = words(word[0]) in wordings("rows", "perhaps_total")
        subjects = [*body.sections.values(), *(each[-1] for each in body.grid.headings.values())]
        plain = (
            not (before or after or (line.complete and doubtful))
            or label.endswith(":")
            or (not before and (":" in label or after[:1] in wordings("rows", "total_of")))
            or (before or after) in filter(None, map(words, subjects))
        )
        if not plain and (body.is_sweep or (before and after)):
            return None
        if line.complete and not plain and self.counts(place)[label] > 1:
            return None
        agreeing = self.agreeing(line, fewest=1 if plain and not mean else 2, mean=mean)
        if not line.complete:
            total = plain or agreeing or (line.numbers and not doubtful)
            return Verdict(TOTAL, sure=plain or agreeing > 0) if total else None
        if mean:  # a case may well be called "average"
            last = line.at == len(body.grid.rows) - 1 and not body.is_sweep
            return (
                Verdict(TOTAL, sure=False) if last and agreeing == len(line.numbers) > 0 else None
            )
        if agreeing and (plain or 2 * agreeing >= len(line.numbers)):
            return Verdict(TOTAL, sure=plain)
        if plain and leading:
            return Verdict(TOTAL, sure=False)
        if body.names[:1] == [place] and not (doubtful and (before or after)):
            body.doubtful_totals.append(line.at)
        return None
