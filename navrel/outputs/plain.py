"""Text formats in which a user's words stay words: CSV and Markdown."""

import csv
import io
import math
import numbers
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from navrel.language import Phrase

_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*([eE][+-]?\d+)?|inf)")
_FORMULA_STARTS = ("=", "+", "-", "@")
_GUARD = re.compile(r"^'(?='*\s*[=+@-])")  # the apostrophe that keeps such a text from being run
_NEARLY_ONE = 1 - 1e-6


def is_missing(value: Any) -> bool:
    """Return whether a cell is None, NaN, or pandas' NA or NaT."""
    if isinstance(value, float):
        return math.isnan(value)
    # Types go by name here, as a command loads this module and need not wait for pandas.
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def is_truth(value: Any) -> bool:
    """Return whether a cell is Python's bool or NumPy's."""
    return type(value).__name__ == "bool"


def _float_text(value: float) -> str:
    if math.isnan(value):
        return ""
    if _NEARLY_ONE < value < 1:  # what matters in such a reliability is its gap below 1
        return f"{value:.15g}"
    return f"{value + 0.0:.12g}"  # adding 0 turns −0 into 0


def cell_text(value: Any) -> str:
    """Return a cell at full precision: 12 digits, few enough to be equal on every processor."""
    if is_missing(value):
        return ""
    if isinstance(value, Phrase):  # a CSV file is the same in every language
        return value.english
    if is_truth(value):
        return "true" if value else "false"
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        return _float_text(float(value))
    return str(value)


def _csv_cell(value: Any) -> str:
    """Return a cell's text, after an apostrophe if a spreadsheet would take it for a formula."""
    if isinstance(value, float):
        return _float_text(value)
    text = cell_text(value)
    is_formula = text.lstrip().startswith(_FORMULA_STARTS) and not _PLAIN_NUMBER.fullmatch(text)
    if is_formula or _GUARD.match(text):  # a user's own apostrophe must not pass for ours
        return f"'{text}"
    return text


def unguarded(cell: str) -> str:
    """Return a cell of navrel's CSV without the apostrophe that was put before a formula."""
    return _GUARD.sub("", cell)


def to_csv(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> bytes:
    """Return a CSV file that a spreadsheet opens correctly, and runs nothing from."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    for row in (header, *rows):
        writer.writerow(map(_csv_cell, row))
    text = stream.getvalue()
    # Without a byte-order mark, Excel reads anything beyond ASCII in the local code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def from_csv(path: Path) -> list[dict[str, str]]:
    """Read back a CSV file of navrel's own; a missing file has no rows."""
    if not path.is_file():
        return []
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as stream:
        rows = list(csv.DictReader(stream, restval=""))
    return [{name: unguarded(text) for name, text in row.items() if name} for row in rows]


def to_markdown(text: str) -> str:
    """Escape text so that Markdown shows it as it is."""
    return re.sub(r"([\\`*_\[\]<>|$#&~])", r"\\\1", " ".join(text.split()))
