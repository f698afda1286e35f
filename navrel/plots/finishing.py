"""What every figure of a Study gets once it is drawn, and a check that its text can be read."""

import re
from collections.abc import Iterator, Sequence
from itertools import count, product
from string import ascii_lowercase
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from navrel.plots.axes import finish_ticks
from navrel.plots.legends import share
from navrel.plots.style import MM, POINTS_PER_INCH, SETTING, fit_slide, is_sheet, small
from navrel.plots.text import printed_width, refolded

_TITLE_PLACES: tuple[Literal["left", "center"], ...] = ("left", "center")
_LETTERED = re.compile(r"\(?\w\)(\s|$)")
_OVERHANG = 1.5  # ems by which a label may be longer than its panel
_SHORTEST_LINE = 7  # ems
_FILLED = 0.98  # the share of the figure's width that a label may take
_SURE_TO_FIT = 0.6  # the share of its panel that a label may take, whatever the layout does
_SLACK = 0.5  # pixels
_SMALLEST_TYPE = 7  # points


def _panels(figure: Figure) -> list[Axes]:
    """Return the panels in reading order, without colour bars, insets, twins and blanks."""
    by_place: dict[Any, Axes] = {}
    for ax in figure.axes:
        spec = ax.get_subplotspec()
        is_colour_bar = not ax.get_navigate()  # matplotlib's one public sign of it
        is_blank = not ax.has_data() and not ax.texts
        if spec is not None and ax.get_visible() and not is_colour_bar and not is_blank:
            box = spec.get_position(figure)
            by_place.setdefault((round(-box.y1, 6), round(box.x0, 6)), ax)
    return [by_place[place] for place in sorted(by_place)]


def _letters() -> Iterator[str]:
    for length in count(1):
        for letters in product(ascii_lowercase, repeat=length):
            yield f"({''.join(letters)})"


def _titles(ax: Axes) -> list[Text]:
    words = [ax.get_title(place) for place in _TITLE_PLACES]
    texts = [child for child in ax.get_children() if isinstance(child, Text)]
    titles = [text for text in texts if text not in ax.texts and text.get_text()]
    return [title for each in words for title in titles if title.get_text() == each]


def _key_title(ax: Axes) -> Text | None:
    """Return the title of a legend of ours above the panel: it stands where a title would."""
    legend = ax.get_legend()
    if legend is None or not hasattr(legend, "navrel_key"):
        return None
    legend.set_alignment("left")
    return legend.get_title()


def _letter_panels(panels: Sequence[Axes]) -> None:
    """Put a letter before each panel's title, unless the notebook has given letters itself."""
    headings = [text for ax in panels for text in (*_titles(ax), _key_title(ax)) if text]
    if any(_LETTERED.match(heading.get_text()) for heading in headings):
        return
    for ax, letter in zip(panels, _letters()):
        if titles := _titles(ax):
            titles[0].set_text(f"{letter} {titles[0].get_text()}")
        elif _key_title(ax) and (legend := ax.get_legend()):
            legend.set_title(letter)
        else:
            ax.set_title(letter, loc="left")


def _fold(text: Text, pixels: float) -> None:
    """Break a label that is longer than so many pixels."""
    figure: Any = text.get_figure(root=True)
    if text.get_text() and text.get_parse_math():
        ems = pixels / figure.dpi * POINTS_PER_INCH / float(text.get_fontsize())
        text.set_text(refolded(text.get_text(), max(ems, _SHORTEST_LINE)))


def _room(ax: Axes, along: int, has_neighbours: bool, size: float) -> float:
    """Return the pixels for a label of this type `size`, centred `along` x (0) or y (1)."""
    start, end = ax.bbox.get_points()[:, along]
    middle = (start + end) / 2
    to_edges = 2 * min(middle, ax.figure.bbox.size[along] - middle)
    overhang = _OVERHANG * size * ax.figure.dpi / POINTS_PER_INCH
    return min(to_edges, end - start + overhang) if has_neighbours else to_edges


def _room_across(ax: Axes, text: Text, has_neighbours: bool) -> float:
    """Return the pixels for a title, or for the label under a panel."""
    size = float(text.get_fontsize())
    if text.get_horizontalalignment() == "center":
        return _room(ax, 0, has_neighbours, size)
    # It starts where its panel does, so all its overhang is on the right.
    to_right_edge = _FILLED * (ax.figure.bbox.x1 - ax.bbox.x0)
    return min(_room(ax, 0, has_neighbours=True, size=size), to_right_edge)


def _may_overflow(ax: Axes) -> bool:
    """Return whether a label is long, for the room that its panel has before any layout."""
    pixels = ax.figure.dpi / POINTS_PER_INCH
    rooms = [(text, ax.bbox.width) for text in (ax.xaxis.label, *_titles(ax))]
    rooms.append((ax.yaxis.label, ax.bbox.height))
    return any(
        printed_width(text.get_text()) * float(text.get_fontsize()) * pixels > _SURE_TO_FIT * room
        for text, room in rooms
        if text.get_parse_math()
    )


def _fold_labels(panels: Sequence[Axes]) -> None:
    """Break titles and axis labels that would run off the figure, or into their neighbours."""
    for ax in panels:
        spec: Any = ax.get_subplotspec()
        rows, columns = spec.get_gridspec().get_geometry()
        for text in [ax.xaxis.label, *_titles(ax)]:
            _fold(text, _room_across(ax, text, has_neighbours=columns > 1))
        label = ax.yaxis.label
        _fold(label, _room(ax, 1, rows > 1, float(label.get_fontsize())))


def _fold_shared_labels(figure: Figure) -> None:
    """Break the labels that all panels share, and the titles of the figure's legends."""
    across = [figure.get_supxlabel(), figure.get_suptitle()]
    texts = [text for text in figure.texts if text.get_text() in across]
    for text in texts + [legend.get_title() for legend in figure.legends]:
        _fold(text, _FILLED * figure.bbox.width)


def finish(figure: Figure) -> None:
    """Make a figure ready to be saved. Take its values first."""
    fit_slide(figure)
    for ax in figure.axes:
        for each in (ax, *ax.child_axes):
            finish_ticks(each)
    panels = _panels(figure)
    share(panels)
    _fold_shared_labels(figure)
    if len(panels) > 1 and not is_sheet(figure):
        _letter_panels(panels)
    flat = [ax for ax in panels if ax.name == "rectilinear"]
    figure.align_ylabels(flat)
    figure.align_xlabels(flat)

    engine = figure.get_layout_engine()
    if engine and any(map(_may_overflow, flat)):
        engine.execute(figure)  # only a layout shows how much room there is
        _fold_labels(flat)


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
