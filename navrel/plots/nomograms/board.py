"""The drawing board that both nomograms share. Its coordinates are ems of the figure's type."""

import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.transforms import offset_copy

from navrel.plots.core.style import GUIDE, pen, small, stroke, width_in_ems

SYMBOLS = {"arrival": "λ", "failure": "ν", "recovery": "γ", "service": "μ"}
TERMS = {
    "": "A request is any call on the navigator: a radar contact, an alarm, a change of "
    "course. It is lost if the navigator is busy or has failed, or fails while serving it.",
    "Q": "throughput: the share of requests served",
    "λ": "arrival rate: requests per hour",
    "ν": "failure rate: failures per busy hour; ν/5 if idle",
    "γ": "recovery rate: 60 ÷ mean minutes to recover",
    "μ": "service rate: 60 ÷ mean minutes per request",
}
CLEARING = {"facecolor": "white", "linewidth": 0, "pad": 0.5}  # behind text that lines may cross
LINE = 1.2  # ems from one line of small text to the next
HEADING = 2 * LINE + 0.4
_LETTER = 0.485  # ems across an average letter of small text, with a little to spare


@dataclass(frozen=True)
class Box:
    """A quadrant's edges."""

    left: float
    right: float
    bottom: float
    top: float


def scale(
    values: Any, places: Sequence[float], warp: Callable[[Any], Any] = np.asarray
) -> Callable[[Any], Any]:
    """Return the function that puts two values at two places, and is even in `warp`."""
    first, last = warp(np.asarray(values, dtype=float))
    slope = (places[1] - places[0]) / ((last - first) or 1)
    return lambda value: places[0] + slope * (warp(np.asarray(value, dtype=float)) - first)


def ink(index: int) -> Any:
    """Return the style's index-th colour, dark enough for small text."""
    colour = np.array(to_rgb(pen(index)["color"]))
    return tuple(colour * min(1, 0.42 / max(colour @ [0.3, 0.59, 0.11], 0.01)))


def wrap(text: str, ems: float) -> list[str]:
    """Break small text into lines of this width."""
    return textwrap.wrap(text, int(ems / _LETTER), break_on_hyphens=False)


@dataclass(frozen=True)
class Heading:
    """A numbered step, and under it the values of the worked path."""

    number: Text
    words: Text
    worked: Text


class Board:
    """Lines, text and paths on one bare Axes. `fine` is for a sheet that is read with a ruler."""

    def __init__(self, ax: Axes, fine: bool) -> None:
        self.ax, self.fine = ax, fine
        self._target: tuple[float, Text] | None = None
        self._em = mpl.rcParams["font.size"]
        figure: Any = ax.get_figure(root=True)
        engine = figure.get_layout_engine()
        margin = 2 * 72 / self._em * (engine.get().get("w_pad", 0) if engine else 0)
        self.width = width_in_ems(ax) - margin
        self.height = ax.figure.bbox.height / ax.figure.dpi * 72 / self._em - margin
        ax.set(xlim=(0, self.width), ylim=(0, self.height))
        ax.set_axis_off()

    def line(self, x: Any, y: Any, width: float, colour: Any = "black", **look: Any) -> None:
        look = {"linestyle": "-", "clip_on": False, "in_layout": False, **look}
        self.ax.add_line(Line2D(x, y, color=colour, linewidth=stroke(width), **look))

    def strokes(self, segments: Iterable[Any], width: float, colour: Any, **look: Any) -> None:
        lines = LineCollection(list(segments), colors=[colour], linewidths=stroke(width), **look)
        lines.set(clip_on=False, in_layout=False)
        self.ax.add_collection(lines, autolim=False)

    def shade(self, outline: Any, colour: Any, alpha: float) -> None:
        look: dict[str, Any] = {"linewidth": 0, "zorder": 0, "in_layout": False}
        self.ax.add_artist(Polygon(outline, facecolor=colour, alpha=alpha, **look))

    def text(
        self, at: Sequence[float], words: str, shift: Sequence[float] = (0, 0), **look: Any
    ) -> Text:
        """Write small text `shift` ems from a point, a distance that no later layout shrinks."""
        figure: Any = self.ax.figure
        across, up = np.multiply(shift, self._em)
        moved = offset_copy(self.ax.transData, figure, across, up, "points")
        plain: Any = {"fontsize": small(), "va": "center", "in_layout": False, "parse_math": False}
        return self.ax.text(at[0], at[1], words, transform=moved, **(plain | look))

    def grid(self, box: Box, xs: Any = None, ys: Any = None) -> None:
        """Rule a box: at the given places, or evenly."""
        gap = 1.0 if self.fine else 2.0
        if xs is None:
            xs = np.linspace(box.left, box.right, round((box.right - box.left) / gap) + 1)
        if ys is None:
            ys = np.linspace(box.bottom, box.top, round((box.top - box.bottom) / gap) + 1)
        upright = [[(x, box.bottom), (x, box.top)] for x in xs]
        level = [[(box.left, y), (box.right, y)] for y in ys]
        grey = "#d2d2d2" if self.fine else "#e2e2e2"
        self.strokes(upright + level, 0.22, grey, zorder=0.5, gid="grid")

    def frame(self, box: Box) -> None:
        x = [box.left, box.right, box.right, box.left, box.left]
        self.line(x, [box.bottom, box.bottom, box.top, box.top, box.bottom], 0.4, GUIDE)

    def heading(self, at: Sequence[float], number: int, words: str) -> Heading:
        """Write a numbered step below and to the right of a point."""
        disc = {"boxstyle": "circle,pad=0.2", "facecolor": ink(1), "linewidth": 0}
        look = {"ha": "center", "color": "white", "weight": "bold", "bbox": disc, "gid": "step"}
        return Heading(
            self.text(at, str(number), (0.7, -0.8), **look),
            self.text(at, words, (1.8, -0.75)),
            self.text(at, "", (1.8, -0.75 - LINE), color=ink(1)),
        )

    def paragraph(self, at: Sequence[float], lines: Sequence[str], **look: Any) -> float:
        """Write lines downwards from a point; return the height at which they end."""
        for row, words in enumerate(lines):
            self.text((at[0], at[1] - LINE * (row + 0.75)), words, va="baseline", **look)
        return at[1] - LINE * len(lines)

    def title(self, words: str) -> float:
        """Head the board, further lines in small type; return the height at which it ends."""
        if not words:
            return self.height
        first, *rest = words.split("\n")
        self.text((0, self.height - 0.8), first, fontsize=1.15 * self._em, weight="bold")
        lines = [line for part in rest for line in wrap(part, self.width)]
        return self.paragraph((0, self.height - 1.7), lines) - 0.5

    def terms(self, left: float, top: float, **more: str) -> float:
        """Say what a request and each symbol is; return the height at which that ends."""
        top = self.paragraph((left, top), wrap(TERMS[""], self.width - left)) - 0.3
        for symbol, meaning in [*TERMS.items(), *more.items()][1:]:
            self.paragraph((left, top), [symbol], weight="bold")
            top = self.paragraph((left + 1.4, top), wrap(meaning, self.width - left - 1.4))
        return top

    def target(self, box: Box, x: float, words: str, free: Sequence[float] = (0, 0)) -> None:
        """Draw the target's line across the last quadrant, and name it.

        The name stands above the line if it fits between the `free` places, or else at its foot.
        """
        self.line([x, x], [box.bottom, box.top], 0.6, "#333333", linestyle=(0, (3, 2)))
        half = _LETTER * len(words) / 2
        if free[0] + half < x < free[1] - half:
            self.text((x, box.top), words, (0, 0.75), ha="center", color="#333333")
            return
        side = 1 if x < box.right - 5 else -1
        look = {
            "rotation": 90,
            "ha": "center",
            "va": "bottom",
            "color": "#333333",
            "bbox": CLEARING,
        }
        self._target = x, self.text((x + side, box.bottom), words, (0, 2.7), **look)

    def reading(self, box: Box, x: float, words: str) -> None:
        """Write the result where a path meets the last scale."""
        half = 0.3 * len(words) + 0.4
        middle = min(max(x, box.left + half), box.right - half)
        card = {"boxstyle": "round,pad=0.25", "facecolor": ink(1), "linewidth": 0}
        look = {"color": "white", "weight": "bold", "bbox": card, "zorder": 5}
        self.text((middle, box.bottom), words, (0, 1.5), ha="center", **look)

    def trace(self, corners: Any, gid: str = "path") -> None:
        """Draw a way through the chart, with a dot at each turn."""
        width, dot = (0.65, 1.7) if self.fine else (1.05, 2.5)
        look = {"marker": "o", "markersize": stroke(dot), "zorder": 4, "gid": gid}
        x, y = np.transpose(corners)
        self.line(x, y, width, pen(1)["color"], **look)
        if self._target and gid == "path":  # its name steps aside from the last leg
            line, label = self._target
            if abs(label.get_position()[0] - x[-1]) < 0.85:
                label.set_x(2 * line - label.get_position()[0])

    def arrows(self, corners: Any) -> None:
        """Put an arrowhead on each leg that is long enough to hold one."""
        for start, end in pairwise(np.asarray(corners)):
            if (length := np.hypot(*(end - start))) > (1.5 if self.fine else 2.2):
                ahead = (end - start) / length * (0.4 if self.fine else 0.55)
                aside, middle = 0.7 * ahead[::-1], (start + end) / 2
                head = [middle + ahead, middle - ahead + aside, middle - ahead - aside]
                look: dict[str, Any] = {
                    "linewidth": 0,
                    "zorder": 4,
                    "in_layout": False,
                    "clip_on": False,
                }
                self.ax.add_artist(Polygon(head, facecolor=pen(1)["color"], gid="arrow", **look))
