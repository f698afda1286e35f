"""A result table as a booktabs fragment for `\\input`. Widths are counted in letters."""

import math
import re
import textwrap
from dataclasses import dataclass
from numbers import Integral

from anyascii import anyascii

from navrel.language import numeral
from navrel.outputs.latex_text import TEXT_MACRO, escape, math_number
from navrel.outputs.tables import Table, is_number
from navrel.wording import number

_LINES_PER_PAGE = 36
# Letters across the 345 pt of a standard A4 article's text, in each size of type.
_SIZES = {"small": 72, "footnotesize": 78, "scriptsize": 83}
_TEXT_WIDTHS = range(60, 13, -2)  # to wrap text at, in the order tried
_COLUMN_GAP = 2
_ROOM_ABOUT_TIMES = 2  # TeX sets a space on each side of ×
_RAGGED_END = 5  # what a wrapped line leaves unused
_EMS_PER_LETTER = 0.5
_MOST_KEYS = 2  # columns that are repeated in each part of a wide table
_SPARE_DIGITS = 2  # that a number may gain, to line up with a smaller one


@dataclass(frozen=True)
class _Column:
    heading: str
    is_numeric: bool
    width: int
    is_wrapped: bool = False

    def narrowed(self, most: int) -> "_Column":
        """Return the column with its text wrapped at `most`. Numbers never wrap."""
        if self.is_numeric or self.width <= most:
            return self
        return _Column(self.heading, is_numeric=False, width=most, is_wrapped=True)

    @property
    def side(self) -> str:
        return "r" if self.is_numeric else "l"

    def specifier(self) -> str:
        if self.is_wrapped:
            return f"p{{{self.width * _EMS_PER_LETTER:.1f}em}}"
        return self.side

    def head(self) -> str:
        lines = textwrap.wrap(self.heading, self.width, break_long_words=False)
        stacked = r" \\ ".join(map(escape, lines))
        return rf"\begin{{tabular}}[b]{{@{{}}{self.side}@{{}}}}{stacked}\end{{tabular}}"

    def cell(self, text: str) -> str:
        if self.is_numeric:
            return math_number(text)
        if self.is_wrapped:
            return rf"\raggedright {escape(text)}"
        return escape(text)

    def lines_of(self, text: str) -> int:
        """Return about how many lines a cell takes."""
        if not self.is_wrapped:
            return 1
        return _letters(text) // (self.width - _RAGGED_END) + 1


def _letters(text: str) -> int:
    """Return a text's width, in which a capital counts for a letter and a half."""
    capitals = sum(char.isupper() for char in text)
    return len(text) + math.ceil(capitals / 2) + _ROOM_ABOUT_TIMES * text.count("×")


def _shared_decimals(values: list[float], digits: int) -> int | None:
    """Return the decimals that suit all the values, or None if their sizes differ too much."""
    texts = [number(value, digits) for value in values]
    if any("e" in text for text in texts) or all(isinstance(v, Integral) for v in values):
        return None
    decimals = max(len(text.partition(".")[2]) for text in texts)
    whole_digits = len(str(int(max(map(abs, values)))).lstrip("0"))
    if whole_digits and whole_digits + decimals > digits + _SPARE_DIGITS:
        return None
    return decimals


def _cells(table: Table) -> list[list[str]]:
    """Return the rows, with one number of decimals in each column whose values allow it."""
    rows = table.cells()
    for place in range(len(table.columns)):
        values = {
            line: row[place]
            for line, row in enumerate(table.rows)
            if is_number(row[place]) and math.isfinite(row[place])
        }
        if (decimals := _shared_decimals(list(values.values()), table.digits)) is not None:
            for line, value in values.items():
                rows[line][place] = numeral(f"{value:z,.{decimals}f}".replace("-", "−"))
    return rows


def _natural_column(heading: str, is_numeric: bool, cells: list[str]) -> _Column:
    """Return a column as wide as its longest cell, or the longest word of its heading."""
    return _Column(heading, is_numeric, max(map(_letters, [" ", *heading.split(), *cells])))


def _fitted(natural: list[_Column]) -> tuple[str, list[_Column]] | None:
    """Return the largest type, then the widest columns, that fit a page, if any do."""
    for size, room in _SIZES.items():
        for most in _TEXT_WIDTHS:
            columns = [column.narrowed(most) for column in natural]
            if sum(column.width + _COLUMN_GAP for column in columns) <= room:
                return size, columns
    return None


def _parts(natural: list[_Column], rows: list[list[str]]) -> list[list[int]]:
    """Return the places of the columns, in as few parts as fit. Each repeats what names a row."""
    places = list(range(len(natural)))
    named_by_first = len({tuple(row[:1]) for row in rows}) == len(rows)
    keys = places[: 1 if named_by_first else _MOST_KEYS]
    others = places[len(keys) :]
    parts = [places]
    for count in range(1, len(others) + 1):
        length = math.ceil(len(others) / count)
        parts = [keys + others[at : at + length] for at in range(0, len(others), length)]
        if all(_fitted([natural[place] for place in part]) for part in parts):
            break
    return parts


def _pages(columns: list[_Column], rows: list[list[str]]) -> list[list[str]]:
    """Return the rows in LaTeX, divided into pages."""
    pages: list[list[str]] = [[]]
    lines_used = 0
    for row in rows:
        height = max((column.lines_of(text) for column, text in zip(columns, row)), default=1)
        if lines_used and lines_used + height > _LINES_PER_PAGE:
            pages.append([])
            lines_used = 0
        lines_used += height
        cells = [column.cell(text) for column, text in zip(columns, row)]
        pages[-1].append(" & ".join(cells) + r" \tabularnewline")
    return pages


def _environment(caption: str, size: str, columns: list[_Column], rows: list[str]) -> str:
    specifiers = "".join(column.specifier() for column in columns)
    heads = " & ".join(column.head() for column in columns)
    lines = [
        r"\begin{table}[htbp]",
        r"\centering",
        caption,
        rf"\{size}\setlength{{\tabcolsep}}{{4pt}}",
        rf"\begin{{tabular}}{{{specifiers}}}",
        r"\toprule",
        heads + r" \\",
        r"\midrule",
        *rows,
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines)


def to_latex(table: Table, study: str) -> bytes:
    """Return the table, fitted to the width of a page and continued as often as it needs."""
    table = table.for_reading()
    rows = _cells(table)
    natural = [
        _natural_column(heading, is_numeric, [row[index] for row in rows])
        for index, (heading, is_numeric) in enumerate(zip(table.headings(), table.numeric()))
    ]
    title = re.sub(r"^(Table|Таблиця) \d+\. ", "", table.caption)  # LaTeX numbers its tables itself
    label = re.sub(r"[^\w:]+", "-", anyascii(f"tab:{study}:{table.name}"))
    caption = rf"\caption{{{escape(title)}}}\label{{{label}}}\smallskip"

    blocks = []
    for part in _parts(natural, rows):
        chosen = [natural[place] for place in part]
        size, columns = _fitted(chosen) or ("tiny", chosen)
        for page in _pages(columns, [[row[place] for place in part] for row in rows]):
            blocks.append(_environment(caption, size, columns, page))
            caption = r"\emph{(continued)}\par"
    # LaTeX can hold only a few floats back, so a long table must let them out as it goes.
    body = ("\n\\clearpage\n" if len(rows) > _LINES_PER_PAGE else "\n").join(blocks)

    preface = [r"% Needs \usepackage{booktabs}"]
    if not body.isascii():
        preface.append(r"% Cyrillic is transliterated unless you add \usepackage[T2A,T1]{fontenc}")
        preface.append(TEXT_MACRO)
    return "\n".join([*preface, body, ""]).encode()
