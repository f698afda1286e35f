"""The drawing board that both nomograms share. Its coordinates are ems of the figure's type."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.transforms import offset_copy

from navrel.errors import InputError
from navrel.language import translated
from navrel.plots.core.layout import MM, POINTS_PER_INCH, em, figure_ems, grow, inches, width_in_ems
from navrel.plots.core.style import (
    SMALL,
    colour,
    guide_colour,
    neutral,
    paper_colour,
    shows_headlines,
    small,
    stroke,
    text_colour,
)
from navrel.plots.core.text import escaped, marked_like, wrap
from navrel.plots.core.values import keep_values
from navrel.styles.stack import luminance, mixed

SYMBOLS = {"arrival": "λ", "failure": "ν", "recovery": "γ", "service": "μ"}
_FORMULA = re.compile(r"((?<!\\)\$.+?\$)")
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

# The board keeps its own margins. If the layout shrank it to make more, a unit would not be an em.
_UNMEASURED: dict[str, Any] = {"in_layout": False, "clip_on": False}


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
    parts = _FORMULA.split(escaped(words))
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


def make_room(ax: Axes, height: float) -> None:
    """Give a chart so many ems of height, or more if it is narrow. Refuse one that cannot fit."""
    grow(ax, height * max(1, _EASY_WIDTH / max(width_in_ems(ax), _LEAST_WIDTH)))
    if width_in_ems(ax) < _LEAST_WIDTH:
        raise InputError(
            f"with type of {em():.3g} pt, a nomogram needs a width of at least "
            f"{math.ceil(inches(_LEAST_WIDTH) / MM)} mm: give a greater --width, or smaller type"
        )


def _even_places(start: float, end: float, gap: float) -> Any:
    return np.linspace(start, end, round((end - start) / gap) + 1)


class Board:
    """Lines and text on one bare Axes. `fine` is for a sheet that is read with a ruler."""

    def __init__(self, ax: Axes, fine: bool) -> None:
        self.ax = ax
        self.fine = fine
        _, figure_height = figure_ems(ax)
        self.width = width_in_ems(ax) - _margins(ax)
        self.height = figure_height - _margins(ax)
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
        self, at: Sequence[float], words: str, shift: Sequence[float] = (0, 0), **look: Any
    ) -> Text:
        """Write small text `shift` ems from a point, a distance that no later layout shrinks."""
        figure: Any = self.ax.figure
        across, up = np.multiply(shift, em())
        moved = offset_copy(self.ax.transData, figure, across, up, "points")
        look = {"fontsize": small(), "va": "center", **_UNMEASURED, **look}
        x, y = at
        return self.ax.text(x, y, italicised(words), transform=moved, **look)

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
            self.text(at, marked_like(words, line), fontsize=_TITLE_SIZE * em(), weight="bold")
            top -= _TITLE_HEIGHT
        for part in rest:
            top = self.paragraph(0, top, part)
        return top - _BELOW_TITLE

    def terms(self, left: float, top: float, **more: str) -> float:
        """Say what a request and each symbol is; return the height at which that ends."""
        request = translated(
            "A request is any call on the navigator: a radar contact, an alarm, a change of "
            "course. It is lost if the navigator is busy or has failed, or fails while serving it."
        )
        meanings = {
            "Q": translated("throughput: the share of requests served"),
            "λ": translated("arrival rate: requests per hour"),
            "ν": translated("failure rate: failures per busy hour; ν/5 if idle"),
            "γ": translated("recovery rate: 60 ÷ mean minutes to recover"),
            "μ": translated("service rate: 60 ÷ mean minutes per request"),
        }
        top = self.paragraph(left, top, request) - _ABOVE_TERMS
        for symbol, meaning in (meanings | more).items():
            self.paragraph(left, top, symbol, weight="bold")
            top = self.paragraph(left + _TERM_INDENT, top, meaning)
        return top
