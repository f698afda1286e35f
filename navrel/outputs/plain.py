"""Text formats in which a user's words stay words: CSV and Markdown."""

import csv
import io
import math
import numbers
import re
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*([eE][+-]?\d+)?|inf)")


def is_missing(value: Any) -> bool:
    return (
        value is None
        or type(value).__name__ in ("NAType", "NaTType")
        or (isinstance(value, float) and math.isnan(value))
    )


def _float_text(value: float) -> str:
    if math.isnan(value):
        return ""
    return format(value + 0.0, ".15g" if 1 - 1e-6 < value < 1 else ".12g")


def cell_text(value: Any) -> str:
    """Return a cell at full precision: 12 digits, few enough to be equal on every processor."""
    if is_missing(value):
        return ""
    if type(value).__name__ == "bool":
        return "true" if value else "false"
    if isinstance(value, float) or (
        isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral)
    ):
        return _float_text(float(value))
    return str(value)


def to_csv(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> bytes:
    """Return a CSV file that a spreadsheet opens correctly, and runs nothing from."""

    @cache  # a figure's values repeat the name of their series in every row
    def harmless(text: str) -> str:
        signed = text.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{text}" if signed and not _PLAIN_NUMBER.fullmatch(text) else text

    def guarded(value: Any) -> str:
        if isinstance(value, float):
            return _float_text(value)
        return harmless(value if type(value) is str else cell_text(value))

    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(map(guarded, row) for row in (header, *rows))
    text = stream.getvalue()
    # Without a byte-order mark, Excel reads anything beyond ASCII in the local code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def from_csv(path: Path) -> list[dict[str, str]]:
    """Read back a CSV file of navrel's own; a missing file has no rows."""
    if not path.is_file():
        return []
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as stream:
        rows = list(csv.DictReader(stream, restval=""))
    return [
        {name: re.sub(r"^'(?=\s*[=+@-])", "", text) for name, text in row.items() if name}
        for row in rows
    ]


def to_markdown(text: str) -> str:
    """Escape text so that Markdown shows it as it is."""
    return re.sub(r"([\\`*_\[\]<>|$#&~])", r"\\\1", " ".join(text.split()))
