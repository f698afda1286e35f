"""Recognise copies of the tables that navrel ships."""

import codecs
from pathlib import Path

from navrel.paths import DATA


def _lines(path: Path) -> list[bytes]:
    return path.read_bytes().removeprefix(codecs.BOM_UTF8).rstrip().splitlines()


def is_copy(table: Path, original: Path) -> bool:
    """Return whether two files hold the same lines; Windows and Git change what ends them."""
    if table.stat().st_size >= 2 * original.stat().st_size:
        return False  # without reading what may be a very long file
    return _lines(table) == _lines(original)


def is_example(table: Path) -> bool:
    """Return whether a table is a made-up example, under whatever name."""
    return any(is_copy(table, example) for example in (DATA / "examples").glob("*.csv"))
