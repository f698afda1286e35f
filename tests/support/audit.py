"""Find text in a figure that is clipped, overlaps other text, or is too small."""

from itertools import combinations
from typing import NamedTuple

from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox

from navrel.plots.framing import finish


class Line(NamedTuple):
    text: str
    points: float
    outline: Path
    is_math: bool


class _TextRecorder(RendererAgg):
    """A renderer that notes where each line of text goes, in place of drawing it."""

    def __init__(self, width, height, dpi):
        super().__init__(width, height, dpi)
        self.lines = []

    def draw_text(self, gc, x, y, text, font, angle, ismath=False, mtext=None):
        if not text.strip():
            return
        width, height, descent = self.get_text_width_height_descent(text, font, ismath)
        top = height - descent
        corners = [(0, -descent), (width, -descent), (width, top), (0, top)]
        placed = Affine2D().rotate_deg(angle).translate(x, self.height - y).transform(corners)
        outline = Path([*placed, placed[0]], closed=True)
        self.lines.append(Line(text, font.get_size_in_points(), outline, ismath))


def lay_out(figure):
    """Give the figure its final layout, as saving it does."""
    finish(figure)
    figure.draw_without_rendering()


def drawn_text(figure, dpi=173):
    """Return each line of text that the renderer really draws: its string, size and outline."""
    lay_out(figure)
    figure.set_dpi(dpi)  # not the resolution that it was laid out at
    renderer = _TextRecorder(*figure.bbox.size, dpi)
    figure.draw(renderer)
    return renderer.lines


def _box(line):
    return Bbox([line.outline.vertices.min(axis=0), line.outline.vertices.max(axis=0)])


def faults(figure, texts=None):
    boxed = [(line, _box(line)) for line in texts or drawn_text(figure)]
    found = []
    for line, box in boxed:
        if line.points < 7:
            found.append(f"under 7 pt: {line.text!r}")
        if line.is_math and "x_^" in line.text:
            found.append(f"set as TeX: {line.text!r}")
        if not (figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)):
            found.append(f"clipped: {line.text!r}")
    for (one, one_box), (other, other_box) in combinations(boxed, 2):
        if one_box.overlaps(other_box) and one.outline.intersects_path(other.outline, filled=True):
            found.append(f"overlap: {one.text!r} and {other.text!r}")
    return found
