"""A result table, its cells as a reader wants them, and the table as CSV and HTML."""

import html
import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from navrel.language import numeral, translated
from navrel.outputs.plain import cell_text, is_missing, is_truth, to_csv
from navrel.wording import number, with_powers

_ROWS_SHOWN = 40
_NUMBERS_AS_NAMES = ("year", "seed", "id", "row", "imo")  # columns with no mark for thousands
_SHORT_CELL, _LONG_CELL = 12, 40  # letters


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not is_truth(value)


@dataclass(frozen=True)
class Table:
    """Rows under named columns, with a caption and the units of the columns that have one."""

    name: str
    caption: str
    columns: list[str]
    rows: list[tuple[Any, ...]]
    units: Mapping[str, str]
    digits: int = 4
    labels: Mapping[str, str] = field(default_factory=dict)
    cell_labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by column

    def _heading(self, column: str) -> str:
        label = self.labels.get(column, column.replace("_", " "))
        unit = self.units.get(column)
        return f"{label} ({unit})" if unit else label

    def headings(self) -> list[str]:
        """Return the columns as words, each with its unit."""
        return [self._heading(column) for column in self.columns]

    def for_reading(self) -> "Table":
        """Return the table without its empty columns, which only the CSV and workbook keep."""
        filled = [
            place
            for place in range(len(self.columns))
            if any(not is_missing(row[place]) and row[place] != "" for row in self.rows)
        ]
        if not filled:
            return self
        columns = [self.columns[place] for place in filled]
        rows = [tuple(row[place] for place in filled) for row in self.rows]
        return replace(self, columns=columns, rows=rows)

    def numeric(self) -> list[bool]:
        """Return which columns hold only numbers."""
        return [
            all(is_number(row[index]) or is_missing(row[index]) for row in self.rows)
            for index in range(len(self.columns))
        ]

    def sides(self) -> list[str]:
        """Return the side that each column is aligned to."""
        return ["right" if numeric else "left" for numeric in self.numeric()]

    def cells(self, most: int | None = None) -> list[list[str]]:
        """Return the rows, or the first `most`, as a reader wants them."""
        return [list(map(self.readable, row, self.columns)) for row in self.rows[:most]]

    def cut_notice(self, most: int) -> str:
        """Return words to end the caption with, if only the first `most` rows are shown."""
        if len(self.rows) <= most:
            return ""
        notice = translated(
            "The first {shown} of {rows} rows; the CSV file holds all.",
            shown=most,
            rows=len(self.rows),
        )
        return f" {notice}"

    def readable(self, value: Any, column: str) -> str:
        """Return one cell: a name by its label, a truth as yes or no, a number rounded."""
        if isinstance(value, str):
            return self.cell_labels.get(column, {}).get(value, value)
        if is_missing(value):
            return ""
        if is_truth(value):
            return translated("yes") if value else translated("no")
        if not is_number(value):
            return cell_text(value)
        if not isinstance(value, numbers.Integral):
            digits = with_powers(number(value, self.digits))
        elif column.casefold() in _NUMBERS_AS_NAMES:
            digits = str(value)
        else:
            digits = f"{value:,}"
        return numeral(digits.replace("-", "−"))

    def csv(self) -> bytes:
        return to_csv(self.columns, self.rows)

    def html(self, most: int = _ROWS_SHOWN) -> str:
        """Return the first rows for a notebook or a page, hidden from the mathematics renderer."""
        sides = self.sides()
        caption = html.escape(self.caption) + self.cut_notice(most)
        head = _html_row("th", self.headings(), sides)
        body = "".join(_html_row("td", row, sides) for row in self.cells(most))
        return (
            '<div class="mathjax_ignore tex2jax_ignore">'
            f"<p><em>{caption}</em></p>"
            '<div style="overflow-x:auto">'
            f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"
            "</div></div>"
        )


def _html_row(tag: str, cells: Sequence[str], sides: Sequence[str]) -> str:
    row = "".join(
        f'<{tag} style="{_cell_style(cell, side)}">{html.escape(cell)}</{tag}>'
        for cell, side in zip(cells, sides)
    )
    return f"<tr>{row}</tr>"


def _cell_style(cell: str, side: str) -> str:
    """Keep a short cell on one line, and a long one from being squeezed into a strip."""
    style = f"text-align:{side}"
    if len(cell) < _SHORT_CELL:
        return f"{style};white-space:nowrap"
    if len(cell) > _LONG_CELL:
        return f"{style};min-width:14em"
    return style
