"""A result table as a booktabs fragment for `\\input`. Widths are counted in letters."""

import re
import textwrap
from dataclasses import dataclass

from navrel.outputs.latex_text import TEXT_MACRO, escape, math_number
from navrel.outputs.tables import Table

_LINES_PER_PAGE = 38
# Letters across a page 16 cm wide, in each size of type.
_SIZES = {"small": 90, "footnotesize": 98, "scriptsize": 108, "tiny": 132}
_TEXT_WIDTHS = range(70, 15, -2)  # to wrap text at, in the order tried
_COLUMN_GAP = 2
_ROOM_ABOUT_TIMES = 2  # TeX sets a space on each side of ×
_RAGGED_END = 5  # what a wrapped line leaves unused
_EMS_PER_LETTER = 0.47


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
        return len(text) // (self.width - _RAGGED_END) + 1


def _natural_column(heading: str, is_numeric: bool, cells: list[str]) -> _Column:
    """Return a column as wide as its longest cell, or the longest word of its heading."""
    widths = [1, *map(len, heading.split())]
    widths += [len(cell) + _ROOM_ABOUT_TIMES * cell.count("×") for cell in cells]
    return _Column(heading, is_numeric, max(widths))


def _fitted(natural: list[_Column]) -> tuple[str, list[_Column]]:
    """Return the largest type, then the widest columns, that fit a page; or else the smallest."""
    for size, room in _SIZES.items():
        for most in _TEXT_WIDTHS:
            columns = [column.narrowed(most) for column in natural]
            if sum(column.width + _COLUMN_GAP for column in columns) <= room:
                return size, columns
    return "tiny", [column.narrowed(min(_TEXT_WIDTHS)) for column in natural]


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


def to_latex(table: Table) -> bytes:
    """Return the table, wrapped to the width of a page and continued over as many as it needs."""
    rows = table.cells()
    natural = [
        _natural_column(heading, is_numeric, [row[index] for row in rows])
        for index, (heading, is_numeric) in enumerate(zip(table.headings(), table.numeric()))
    ]
    size, columns = _fitted(natural)
    first_page, *later_pages = _pages(columns, rows)

    title = re.sub(r"^(Table|Таблиця) \d+\. ", "", table.caption)  # LaTeX numbers its tables itself
    blocks = [_environment(rf"\caption{{{escape(title)}}}\smallskip", size, columns, first_page)]
    for page in later_pages:
        blocks.append(_environment(r"\emph{(continued)}\par", size, columns, page))
    body = "\n\\clearpage\n".join(blocks)

    preface = [r"% Needs \usepackage{booktabs}"]
    if not body.isascii():
        preface.append(r"% Cyrillic is transliterated unless you add \usepackage[T2A,T1]{fontenc}")
        preface.append(TEXT_MACRO)
    return "\n".join([*preface, body, ""]).encode()
