"""What commands print."""

import sys
from collections.abc import Sequence


def complain(message: str) -> None:
    print(f"navrel: {message}", file=sys.stderr, flush=True)


def print_columns(rows: Sequence[Sequence[str]], right: bool = False) -> None:
    """Print rows with their columns aligned: all but the first to the right, if `right`."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        cells = [
            cell.rjust(width) if right and i else cell.ljust(width)
            for i, (cell, width) in enumerate(zip(row, widths))
        ]
        print("  ".join(cells).rstrip())
