"""What commands print."""

import shutil
import sys
import textwrap
from collections.abc import Sequence


def complain(message: str) -> None:
    print(f"navrel: {message}", file=sys.stderr, flush=True)


def print_notes(notes: Sequence[str]) -> None:
    for note in notes:
        print(f"note: {note}", flush=True)


def print_item(sentence: str) -> None:
    """Print one item of a list, wrapped between words if a person is reading."""
    if sys.stdout.isatty():
        width = max(40, min(100, shutil.get_terminal_size().columns) - 3)
        lines = textwrap.wrap(sentence, width, break_long_words=False, break_on_hyphens=False)
        sentence = "\n  ".join(lines)
    print(f"- {sentence}")


def print_columns(rows: Sequence[Sequence[str]], right: bool = False) -> None:
    """Print rows with their columns aligned: all but the first to the right, if `right`."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    align = str.rjust if right else str.ljust
    for row in rows:
        first = row[0].ljust(widths[0])
        others = [align(cell, width) for cell, width in zip(row[1:], widths[1:])]
        print("  ".join([first, *others]).rstrip())
