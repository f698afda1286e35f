"""The board that both nomograms are drawn on, and its marks. Its coordinates are ems."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise, repeat
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from navrel.errors import InputError
from navrel.language import translated
from navrel.plots.style import (
    MM,
    POINTS_PER_INCH,
    SETTING,
    SMALL,
    cell_ems,
    clearing,
    colour,
    em,
    grid_shape,
    grow_panels,
    guide_colour,
    inches,
    neutral,
    outline_colour,
    paper_colour,
    shows_headlines,
    stroke,
    text_colour,
    width_in_ems,
)
from navrel.plots.text import FORMULA, LETTER, escaped, marked_like, text_width, wrap
from navrel.plots.values import keep_values
from navrel.styles.stack import luminance, mixed

SYMBOLS = {"arrival": "λ", "failure": "ν", "recovery": "γ", "service": "μ"}
_VARIABLE = re.compile(r"(?<![\w\\])(?:[λνγμ]+|[Qr])(?!\w)")
LINE = 1.2  # from one line of small text to the next
_STEP_GAP = 0.4  # below a numbered step
_BASELINE = 0.75  # how far down its line the text stands, as a share of the line
_FILLED = 0.98  # the share of its width that a line may take
# From the top left of a step, to its number and to its words.
_TO_NUMBER = (0.7, -0.8)
_STEP_INDENT, _STEP_DROP = 1.8, 0.75
_AFTER_STEP = 0.5  # between a step's words and the next step's number
_LEAST_WIDTH = 22
_EASY_WIDTH = 36  # a narrower chart gives more lines to its words, and grows to hold them
_TITLE_SIZE = 1.15
_TITLE_MIDDLE = 0.8  # below the top of the board
_TITLE_HEIGHT = 1.7
_BELOW_TITLE = 0.5
_ABOVE_TERMS = 0.3
_TERM_INDENT = 1.4
_LEAST_CONTRAST = 0.58  # of small text with its paper, as a share of that of the style's text
# The board keeps its own margins.
_UNMEASURED: dict[str, Any] = {"in_layout": False, "clip_on": False}
# Lengths in ems.
_ABOVE_FRAME = 0.75  # to a target's name above its line
_BESIDE_LINE = 1  # to a target's name at its foot
_ABOVE_READING = 2.7
_NEAR_EDGE = 5  # within this of the right edge, the name stands on the left of the line
_CLEAR_OF_PATH = 0.85
_READING_LIFT = 1.5
_READING_PADDING = 0.4
_HEAD_BREADTH = 0.7  # of an arrowhead, as a share of its length
_PATH_LAYER, _READING_LAYER = 4, 5


@dataclass(frozen=True)
class Box:
    """A quadrant's edges."""

    left: float
    right: float
    bottom: float
    top: float


def _step_lines(words: str, room: float) -> list[str]:
    return wrap(words, (room - _STEP_INDENT - _AFTER_STEP) / SMALL)


@dataclass
class Heading:
    """A numbered step in `room` ems across, and under its words the values of the worked path."""

    number: Text
    lines: list[Text]
    room: float
    used: int = 0  # lines, by the words

    def instruct(self, number: int, words: str) -> None:
        self.number.set_text(str(number))
        parts = _step_lines(words, self.room)
        self.used = len(parts)
        for line, part in zip(self.lines, chain(parts, repeat(""))):
            line.set(text=italicised(part), color=text_colour(), fontweight="normal")

    def work(self, words: str, weight: str = "normal") -> None:
        self.lines[self.used].set(text=italicised(words), color=ink(1), fontweight=weight)


class _Ruling(NamedTuple):
    gap: float
    strength: float


_FINE_RULING = _Ruling(1.0, 0.176)


_COARSE_RULING = _Ruling(2.0, 0.114)


def italicised(words: str) -> str:
    """Return words as matplotlib takes them, with the charts' variables in italics."""
    parts = FORMULA.split(escaped(words))
    parts[::2] = [_VARIABLE.sub(r"$\g<0>$", part) for part in parts[::2]]  # between formulas
    return "".join(parts)


def ink(index: int) -> Any:
    """Return the style's index-th colour, brought near enough to the text's for small type."""
    paper = luminance(paper_colour())
    full = luminance(text_colour()) - paper
    contrast = (luminance(colour(index)) - paper) / (full or 1)
    if contrast >= _LEAST_CONTRAST:
        return colour(index)
    return mixed(text_colour(), colour(index), (1 - _LEAST_CONTRAST) / (1 - contrast))


def badge(shape: str) -> dict[str, Any]:
    """Return the look of paper-coloured text on a box of this style, in the colour of the path."""
    box = {"boxstyle": shape, "facecolor": ink(1), "linewidth": 0}
    return {"ha": "center", "color": paper_colour(), "weight": "bold", "bbox": box}


def _margins(ax: Axes) -> float:
    """Return what the figure's padding takes from its width, or from its height."""
    figure: Any = ax.get_figure(root=True)
    engine = figure.get_layout_engine()
    inches = engine.get().get("w_pad", 0) if engine else 0
    return 2 * POINTS_PER_INCH / em() * inches


def _size(ax: Axes, height: float, is_terse: bool) -> tuple[float, float]:
    """Return a board's width and height. Where the axes offer too few ems, its ems are smaller."""
    is_alone = bool(SETTING.get()) and grid_shape(ax) == (1, 1)
    if is_alone and width_in_ems(ax) < _LEAST_WIDTH:
        raise InputError(
            f"with type of {em():.3g} pt, a nomogram needs a width of at least "
            f"{math.ceil(inches(_LEAST_WIDTH) / MM)} mm: give a greater --width, or smaller type"
        )
    if is_alone and not is_terse:
        height *= max(1, _EASY_WIDTH / width_in_ems(ax))
    grow_panels(ax, height)
    across, up = np.subtract(cell_ems(ax), _margins(ax))
    shrinking = 1 if is_alone else max(1, _EASY_WIDTH / across, height / up)
    return shrinking * across, shrinking * up


class _Lettering(Text):
    """Text that keeps its size in the board's units, whatever room a layout gives the axes."""

    ems = SMALL

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        pixels = min(ax.bbox.size / ax.viewLim.size)
        self.set_fontsize(round(self.ems * pixels / renderer.points_to_pixels(1), 1))
        super().draw(renderer)


def _even_places(start: float, end: float, gap: float) -> Any:
    return np.linspace(start, end, round((end - start) / gap) + 1)


class Board:
    """Lines and text on one bare Axes. `fine` is for a sheet that is read with a ruler."""

    def __init__(self, ax: Axes, height: float, fine: bool, is_terse: bool = False) -> None:
        self.ax = ax
        self.fine = fine
        self.width, self.height = _size(ax, height, is_terse)
        ax.set(xlim=(0, self.width), ylim=(0, self.height))
        ax.set_axis_off()
        self._step_lines = 1

    def keep_values(self, series: str, x: Any, y: Any) -> None:
        """Record a line by its place on the chart, which has no other coordinates."""
        columns = {
            "Across (share of width)": np.asarray(x) / self.width,
            "Up (share of height)": np.asarray(y) / self.height,
        }
        keep_values(self.ax, series, columns)

    def line(self, x: Any, y: Any, width: float, colour: Any = None, **look: Any) -> None:
        look = {"linestyle": "-", **_UNMEASURED, **look}
        colour = colour or text_colour()
        self.ax.add_line(Line2D(x, y, color=colour, linewidth=stroke(width), **look))

    def strokes(self, segments: Iterable[Any], width: float, colour: Any, **look: Any) -> None:
        look |= _UNMEASURED
        lines = LineCollection(list(segments), colors=[colour], linewidths=stroke(width), **look)
        self.ax.add_collection(lines)

    def polygon(self, outline: Any, colour: Any, **look: Any) -> None:
        self.ax.add_artist(Polygon(outline, facecolor=colour, linewidth=0, **_UNMEASURED, **look))

    def shade(self, outline: Any, colour: Any, alpha: float) -> None:
        self.polygon(outline, colour, alpha=alpha, zorder=0)

    def text(
        self,
        at: Sequence[float],
        words: str,
        shift: Sequence[float] = (0, 0),
        ems: float = SMALL,
        **look: Any,
    ) -> Text:
        """Write text `shift` ems from a point."""
        moved = Affine2D().translate(*shift) + self.ax.transData
        look = {"fontsize": ems * em(), "va": "center", **_UNMEASURED, **look}
        x, y = at
        lettering = _Lettering(x, y, italicised(words), transform=moved, **look)
        lettering.ems = ems
        self.ax.add_artist(lettering)
        return lettering

    def grid(self, box: Box, xs: Any = None, ys: Any = None) -> None:
        """Rule a box: at the given places, or evenly."""
        ruling = _FINE_RULING if self.fine else _COARSE_RULING
        if xs is None:
            xs = _even_places(box.left, box.right, ruling.gap)
        if ys is None:
            ys = _even_places(box.bottom, box.top, ruling.gap)
        upright = [[(x, box.bottom), (x, box.top)] for x in xs]
        level = [[(box.left, y), (box.right, y)] for y in ys]
        self.strokes(upright + level, 0.22, neutral(ruling.strength), zorder=0.5, gid="grid")

    def frame(self, box: Box) -> None:
        x = [box.left, box.right, box.right, box.left, box.left]
        y = [box.bottom, box.bottom, box.top, box.top, box.bottom]
        self.line(x, y, 0.4, guide_colour())

    def step_height(self, steps: Iterable[tuple[str, float]]) -> float:
        """Return the height that headings take, to hold any of these words in their room."""
        self._step_lines = max(len(_step_lines(words, room)) for words, room in steps)
        return (self._step_lines + 1) * LINE + _STEP_GAP

    def heading(self, at: Sequence[float], room: float) -> Heading:
        """Make a place for a numbered step, below and to the right of a point."""
        number = self.text(at, "", _TO_NUMBER, gid="step", **badge("circle,pad=0.2"))
        drops = _STEP_DROP + LINE * np.arange(self._step_lines + 1)
        return Heading(number, [self.text(at, "", (_STEP_INDENT, -drop)) for drop in drops], room)

    def lines_of(self, text: str, left: float = 0) -> list[str]:
        """Return the lines of a paragraph that runs from `left` to the edge of the board."""
        lines = wrap(text, _FILLED * (self.width - left) / SMALL)
        return [marked_like(text, line) for line in lines]

    def paragraph(self, left: float, top: float, text: str, **look: Any) -> float:
        """Write text from a point to the edge of the board; return the height at which it ends."""
        lines = self.lines_of(text, left)
        for row, words in enumerate(lines):
            self.text((left, top - LINE * (row + _BASELINE)), words, va="baseline", **look)
        return top - LINE * len(lines)

    def title(self, words: str) -> float:
        """Head the board, further lines in small type; return the height at which it ends.

        A journal leaves that to the caption, except on a sheet for the ruler.
        """
        if not words or not (self.fine or shows_headlines()):
            return self.height
        first, *rest = (marked_like(words, line) for line in words.split("\n"))
        top = self.height
        for line in wrap(first, _FILLED * self.width / _TITLE_SIZE, weight="bold"):
            at = 0, top - _TITLE_MIDDLE
            self.text(at, marked_like(words, line), ems=_TITLE_SIZE, weight="bold")
            top -= _TITLE_HEIGHT
        for part in rest:
            top = self.paragraph(0, top, part)
        return top - _BELOW_TITLE

    def terms(self, left: float, top: float, idle_ratio: float, **more: str) -> float:
        """Say what a request and each symbol is; return the height at which that ends."""
        request = translated(
            "A request is any call on the navigator: a radar contact, an alarm, a change of "
            "course. It is lost if the navigator is busy or has failed, or fails while serving it."
        )
        meanings = {
            "Q": translated("throughput: the share of requests served"),
            "λ": translated("arrival rate: requests per hour"),
            "ν": translated(
                "failure rate: failures per busy hour; {ratio:.4g} ν if idle", ratio=idle_ratio
            ),
            "γ": translated("recovery rate: 60 ÷ mean minutes to recover"),
            "μ": translated("service rate: 60 ÷ mean minutes per request"),
        }
        top = self.paragraph(left, top, request) - _ABOVE_TERMS
        for symbol, meaning in (meanings | more).items():
            self.paragraph(left, top, symbol, weight="bold")
            top = self.paragraph(left + _TERM_INDENT, top, meaning)
        return top


class _Pen(NamedTuple):
    width: float  # in the style's line widths
    dot: float  # likewise
    half_head: float  # half an arrowhead's length, in ems
    shortest_leg: float  # that holds an arrowhead, in ems


_FINE_PEN = _Pen(width=0.65, dot=1.7, half_head=0.4, shortest_leg=1.5)


_BOLD_PEN = _Pen(width=1.05, dot=2.5, half_head=0.55, shortest_leg=2.2)


class Target:
    """The target's line across the last quadrant, and its name."""

    def __init__(self, board: Board, box: Box, x: float, value: float, free_until: float) -> None:
        """Name it above the line if that fits left of `free_until`, or else at its foot."""
        self._x = x
        self._name_at_foot: Text | None = None
        board.line([x, x], [box.bottom, box.top], 0.6, outline_colour(), linestyle=(0, (3, 2)))
        words = translated("target {value:.6g}", value=value)
        look: dict[str, Any] = {"ha": "center", "color": outline_colour()}
        half = SMALL * text_width(words) / 2
        if box.left + half < x < free_until - half:
            board.text((x, box.top), words, (0, _ABOVE_FRAME), **look)
            return
        aside = _BESIDE_LINE if x < box.right - _NEAR_EDGE else -_BESIDE_LINE
        look |= {"rotation": 90, "va": "bottom", "bbox": clearing(0.5)}
        self._name_at_foot = board.text((x + aside, box.bottom), words, (0, _ABOVE_READING), **look)

    def make_way(self, x: float) -> None:
        """Move the name to the other side of its line, if a path comes down through it at x."""
        if self._name_at_foot is None:
            return
        name_x, _ = self._name_at_foot.get_position()
        if abs(name_x - x) < _CLEAR_OF_PATH:
            self._name_at_foot.set_x(2 * self._x - name_x)


def _pen(board: Board) -> _Pen:
    return _FINE_PEN if board.fine else _BOLD_PEN


def draw_path(board: Board, corners: Any, gid: str = "path") -> None:
    """Draw a way through the chart, with a dot at each turn."""
    pen = _pen(board)
    x, y = np.transpose(corners)
    look = {"marker": "o", "markersize": stroke(pen.dot), "zorder": _PATH_LAYER, "gid": gid}
    board.line(x, y, pen.width, colour(1), **look)


def draw_arrowheads(board: Board, corners: Any) -> None:
    """Put an arrowhead on each leg that is long enough to hold one. Legs are level or upright."""
    pen = _pen(board)
    for start, end in pairwise(np.asarray(corners)):
        length = np.hypot(*(end - start))
        if length <= pen.shortest_leg:
            continue
        middle = (start + end) / 2
        ahead = (end - start) / length * pen.half_head
        aside = _HEAD_BREADTH * ahead[::-1]
        head = [middle + ahead, middle - ahead + aside, middle - ahead - aside]
        board.polygon(head, colour(1), zorder=_PATH_LAYER, gid="arrow")


def write_reading(board: Board, box: Box, x: float, words: str) -> None:
    """Write the result where a path meets the last scale."""
    half = LETTER * len(words) / 2 + _READING_PADDING
    middle = min(max(x, box.left + half), box.right - half)
    look = {"zorder": _READING_LAYER, **badge("round,pad=0.25")}
    board.text((middle, box.bottom), words, (0, _READING_LIFT), **look)
