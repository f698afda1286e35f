"""A nomogram's labelled parts: families of lines, and graduated scales."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from navrel.plots.core.text import nearest_rising
from navrel.plots.core.values import keep_values
from navrel.plots.nomograms.board import Board
from navrel.plots.nomograms.graduation import Division, Graduation, Place, figures, graduate

_OUTWARDS = {"left": (-1, 0), "right": (1, 0), "top": (0, 1), "bottom": (0, -1)}
_ALIGNED = {
    "left": {"ha": "right"},
    "right": {"ha": "left"},
    "top": {"ha": "center", "va": "bottom"},
    "bottom": {"ha": "center", "va": "top"},
}
_STACKED = 1.05  # ems that a label needs in a stack of them
_LEADER = 0.55
_CROWDING = 0.55  # leaders fan out the labels of lines that are this much closer than they need


def _across(value: float) -> float:
    return 0.55 * len(figures(value)) + 0.45


@dataclass(frozen=True)
class Family:
    """One line for each value of a factor.

    `curve` gives a value's x and y on the board, starting at the `edge` that bears its label.
    With `spelt`, each label repeats the symbol; otherwise the symbol stands once beside them.
    """

    name: str
    symbol: str
    limits: tuple[float, float]
    curve: Callable[[float], tuple[Any, Any]]
    edge: str
    colour: Any
    spelt: bool = False

    @property
    def along(self) -> int:
        """The coordinate that runs along the labelled edge."""
        return int(self.edge in ("left", "right"))

    def place(self, values: Any) -> Any:
        """Return where lines meet the labelled edge."""
        ends = [self.curve(value)[self.along][0] for value in np.ravel(values)]
        return np.reshape(ends, np.shape(values))

    def room(self, value: float) -> float:
        """Return the ems of the edge that a label takes."""
        return _STACKED if self.along or self.spelt else _across(value)

    def levels(self, parts: int) -> Graduation:
        """Choose the lines to draw; thin ones divide each gap into at most `parts`."""
        share = 0.8 if self.spelt else _CROWDING
        return graduate(self.limits, self.place, lambda v: share * self.room(v), Division(parts))


def draw_family(board: Board, family: Family, levels: Graduation) -> None:
    """Draw the lines over a pale band, and label them beyond the edge."""
    first, last = (np.transpose(family.curve(value)) for value in family.limits)
    board.shade(np.vstack([first, last[::-1]]), family.colour, 0.07)
    for values, width in ((levels.thin, 0.2), (levels.labelled, 0.5 if board.fine else 0.6)):
        for value in values:
            x, y = family.curve(value)
            board.line(x, y, width, family.colour, gid=f"{family.name}={value:.12g}")
            keep_on_board(board, f"{family.symbol} = {value:.12g} ({family.name})", x, y)
    _label(board, family, levels.labelled)


def keep_on_board(board: Board, series: str, x: Any, y: Any) -> None:
    """Record a line by its place on the chart, which has no other coordinates."""
    across, up = np.asarray(x) / board.width, np.asarray(y) / board.height
    keep_values(board.ax, series, {"Across (share of width)": across, "Up (share of height)": up})


def _label(board: Board, family: Family, values: list[float]) -> None:
    values = sorted(values, key=lambda value: float(family.place(value)))
    words = [f"{family.symbol} = {figures(v)}" if family.spelt else figures(v) for v in values]
    if family.spelt and len(values) == 2 and np.ptp(family.place(values)) < _STACKED:
        words = [f"{family.symbol} = " + "–".join(f"{value:.3g}" for value in family.limits)]
        values = values[:1]  # the lines all but coincide
    rooms = np.array([family.room(value) for value in values])
    packed = np.cumsum(rooms) - rooms / 2
    places = nearest_rising(family.place(values) - packed) + packed
    outwards, along = np.array(_OUTWARDS[family.edge]), np.eye(2)[family.along]
    look = {"color": family.colour, **_ALIGNED[family.edge]}
    look["rotation"] = 90 if family.spelt and not family.along else 0
    tips = []
    for value, text, place in zip(values, words, places):
        end = np.transpose(family.curve(value))[0]
        tips.append(end + _LEADER * outwards + (place - end[family.along]) * along)
        x, y = np.transpose([end, tips[-1]])
        board.line(x, y, 0.3, family.colour, gid=f"{family.name} leader")
        board.text(tips[-1], text, 0.15 * outwards, gid=f"{family.name} label", **look)
    if not family.spelt:  # below a stack of labels, or before a row of them
        shift = 0.15 * outwards - (rooms[0] / 2 + 0.65) * along
        board.text(tips[0], family.symbol, shift, weight="bold", **look)


def draw_scale(
    board: Board, symbol: str, limits: tuple[float, float], place: Place, edge: str, at: float
) -> Any:
    """Graduate an edge that lies at the coordinate `at`; return the places to rule a grid at."""
    upright, outwards = edge in ("left", "right"), np.array(_OUTWARDS[edge])
    division = Division(10 if symbol == "Q" else 6, 0.25, (1, 2, 5))
    marks = graduate(
        limits, place, lambda v: _STACKED if upright else _across(v) + 0.2, division, ends=False
    )

    def foot(value: float) -> Any:
        return np.array((at, place(value)) if upright else (place(value), at))

    bounds = np.array(marks.labelled)
    halves = [v for v in marks.thin if np.isclose(v, (bounds[1:] + bounds[:-1]) / 2, atol=0).any()]
    lengths = dict.fromkeys(marks.thin, 0.28) | dict.fromkeys(halves, 0.42)
    lengths |= dict.fromkeys(marks.labelled, 0.55)
    ticks = [[foot(value), foot(value) + size * outwards] for value, size in lengths.items()]
    board.strokes(ticks, 0.33, "black", gid=f"{symbol} ticks")
    x, y = np.transpose([foot(value) for value in limits])
    board.line(x, y, 0.6)
    for value in marks.labelled:
        board.text(foot(value), figures(value), 0.72 * outwards, gid=symbol, **_ALIGNED[edge])
        keep_on_board(board, f"{symbol} = {value:.12g} (scale)", *foot(value))
    ruled = marks.thin if board.fine and len(marks.thin) < 30 and not upright else halves
    return place(np.array(marks.labelled + ruled))
