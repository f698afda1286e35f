"""Whether a figure's text can be read: all of it in the figure, and none over other text."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from navrel.plots.core.layout import MM, SETTING
from navrel.plots.core.style import small

_SLACK = 0.5  # pixels
_SMALLEST_TYPE = 7  # points


class Line(NamedTuple):
    """A line of text as it is drawn."""

    text: str
    points: float
    outline: Path
    is_math: bool


class _TextRecorder(RendererAgg):
    """A renderer that notes where each line of text goes, in place of drawing it."""

    def __init__(self, width: float, height: float, dpi: float) -> None:
        super().__init__(width, height, dpi)
        self.lines: list[Line] = []

    def draw_text(  # type: ignore[override]
        self, _gc: Any, x: float, y: float, text: str, font: Any, angle: float, **how: Any
    ) -> None:
        if not text.strip():
            return
        is_math = how.get("ismath", False)
        width, height, descent = self.get_text_width_height_descent(text, font, is_math)
        top = height - descent
        corners = [(0, -descent), (width, -descent), (width, top), (0, top)]
        placed = Affine2D().rotate_deg(angle).translate(x, self.height - y).transform(corners)
        outline = Path([*placed, placed[0]], closed=True)
        self.lines.append(Line(text, font.get_size_in_points(), outline, is_math))


def drawn_lines(figure: Figure) -> list[Line]:
    """Return each line of text that a renderer really draws."""
    width, height = figure.bbox.size
    renderer = _TextRecorder(width, height, figure.dpi)
    figure.draw(renderer)
    return renderer.lines


def clipped(figure: Figure, lines: Sequence[Line], slack: float = 0) -> Iterator[Line]:
    box = figure.bbox.padded(slack)
    for line in lines:
        if not all(box.contains(x, y) for x, y in np.asarray(line.outline.vertices)):
            yield line


def overlapping(lines: Sequence[Line]) -> Iterator[tuple[Line, Line]]:
    corners = np.reshape([np.asarray(line.outline.vertices) for line in lines], (-1, 5, 2))
    low, high = corners.min(axis=1), corners.max(axis=1)
    reaches = (low[:, None] <= high).all(axis=2)
    for one, other in np.argwhere(np.triu(reaches & reaches.T, 1)):
        if lines[one].outline.intersects_path(lines[other].outline, filled=True):
            yield lines[one], lines[other]


def _misfit(figure: Figure) -> str:
    """Return the first sign that a figure's text has too little room, or ""."""
    lines = drawn_lines(figure)
    if line := next(clipped(figure, lines, _SLACK), None):
        return f"“{line.text}” is cut off"
    if pair := next(overlapping(lines), None):
        return f"“{pair[0].text}” runs into “{pair[1].text}”"
    return ""


def fit_notes(figure: Figure, name: str, is_custom: bool) -> Iterator[str]:
    """Say where a figure does not fit a slide, or a `custom` width or style."""
    if SETTING.get() == "slides" and small() < _SMALLEST_TYPE:
        yield f"The figure {name} holds too much for a slide: its type is {small():.1f} pt."
    if is_custom and (misfit := _misfit(figure)):
        yield (
            f"The figure {name} does not fit {figure.get_figwidth() / MM:.0f} mm in this style: "
            f"{misfit}. Give it a greater --width, or smaller type."
        )
