"""What is marked on a finished chart: the target, a way through it, and the reading at its end."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.text import Text

from navrel.language import translated
from navrel.plots.core.style import SMALL, clearing, colour, outline_colour, stroke
from navrel.plots.core.text import LETTER, text_width
from navrel.plots.nomograms.board import Board, Box, badge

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
