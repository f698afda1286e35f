"""A result table as CSV, HTML and a sheet of a workbook."""

import html
import io
import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from navrel.outputs.plain import cell_text, is_missing, to_csv
from navrel.wording import number

_ROWS_SHOWN = 40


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

    def headings(self) -> list[str]:
        """Return the columns as words, each with its unit."""
        return [
            self.labels.get(name, name.replace("_", " "))
            + (f" ({self.units[name]})" if self.units.get(name) else "")
            for name in self.columns
        ]

    def numeric(self) -> list[bool]:
        """Return which columns hold only numbers."""
        return [
            all(_is_number(row[i]) or is_missing(row[i]) for row in self.rows)
            for i in range(len(self.columns))
        ]

    def cells(self, most: int | None = None) -> list[list[str]]:
        """Return the rows, or the first `most`, as a reader wants them."""
        return [list(map(self.readable, row, self.columns)) for row in self.rows[:most]]

    def cut_notice(self, most: int) -> str:
        if len(self.rows) <= most:
            return ""
        return f" The first {most} of {len(self.rows):,} rows; the CSV file holds all."

    def readable(self, value: Any, column: str) -> str:
        if isinstance(value, str):
            return self.cell_labels.get(column, {}).get(value, value)
        if type(value).__name__ == "bool":
            return "yes" if value else "no"
        if _is_number(value) and not is_missing(value) and not isinstance(value, numbers.Integral):
            return number(value, self.digits)
        return cell_text(value)

    def csv(self) -> bytes:
        return to_csv(self.columns, self.rows)

    def html(self) -> str:
        """Return the first rows for a notebook or a page, hidden from the mathematics renderer."""
        sides = ["right" if numeric else "left" for numeric in self.numeric()]

        def line(tag: str, cells: Iterable[str]) -> str:
            parts = (
                f'<{tag} style="text-align:{side}{_wrapping(cell)}">{html.escape(cell)}</{tag}>'
                for side, cell in zip(sides, cells)
            )
            return f"<tr>{''.join(parts)}</tr>"

        body = "".join(line("td", row) for row in self.cells(_ROWS_SHOWN))
        cut = self.cut_notice(_ROWS_SHOWN)
        return (
            '<div class="mathjax_ignore '
            f'tex2jax_ignore"><p><em>{html.escape(self.caption)}{cut}</em></p>'
            f'<div style="overflow-x:auto"><table><thead>{line("th", self.headings())}</thead>'
            f"<tbody>{body}</tbody></table></div></div>"
        )


def _wrapping(cell: str) -> str:
    """Keep a short cell on one line, and a long one from being squeezed into a strip."""
    return ";white-space:nowrap" if len(cell) < 12 else ";min-width:14em" * (len(cell) > 40)


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def to_workbook(tables: Iterable[Table]) -> bytes:
    """Return an .xlsx file with a sheet for each table: caption, headings with units, values."""
    from xlsxwriter import Workbook

    stream = io.BytesIO()
    book = Workbook(stream, {"in_memory": True})
    book.set_properties({"created": datetime(2000, 1, 1)})  # or each run would differ
    bold = book.add_format({"bold": True})
    head = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"})
    taken: set[str] = set()
    for table in tables:
        title = (
            table.name[:31]
            if table.name[:31].lower() not in taken
            else f"{table.name[:26]}_{len(taken)}"
        )
        taken.add(title.lower())
        sheet = book.add_worksheet(title)
        sheet.write_string(0, 0, table.caption, bold)
        sheet.freeze_panes(3, 0)
        for column, heading in enumerate(table.headings()):
            sheet.write_string(2, column, heading, head)
            name = table.columns[column]
            texts = (row[column] for row in table.rows if isinstance(row[column], str))
            widest = max((len(table.readable(cell, name)) for cell in texts), default=0)
            sheet.set_column(column, column, min(60, max(14, widest + 2)))
        for line, row in enumerate(table.rows, 3):
            for column, value in enumerate(row):
                if _is_number(value) and math.isfinite(value):
                    sheet.write_number(line, column, float(cell_text(value)))
                elif not is_missing(value):
                    sheet.write_string(
                        line, column, table.readable(value, table.columns[column])
                    )  # never a formula
    book.close()
    return stream.getvalue()
