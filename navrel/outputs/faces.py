"""Typefaces held in memory.

matplotlib has FreeType read each glyph from the font's file, every time that it measures or draws
one. From memory, text takes a quarter of the time.
"""

import io
from pathlib import Path
from typing import Any

from matplotlib import font_manager, get_data_path

_FOLDER = Path(get_data_path(), "fonts", "ttf").resolve()
FACES = [str(_FOLDER / f"DejaVuSans{face}.ttf") for face in ("", "-Bold", "-Oblique")]


class _HeldFile(io.BytesIO):
    def __init__(self, path: str) -> None:
        with io.FileIO(path) as file:
            super().__init__(file.readall())
        self.name = path  # a PDF embeds the font from its file


def hold_faces() -> None:
    """Have matplotlib open the usual faces from memory, unless it has them open already."""
    usual = io.open

    def from_memory(file: Any, *arguments: Any, **options: Any) -> Any:
        return _HeldFile(file) if file in FACES else usual(file, *arguments, **options)

    io.open = from_memory  # it does take an open file, but then no PDF can be saved
    try:
        for face in FACES:
            font_manager.get_font(face)
    finally:
        io.open = usual
