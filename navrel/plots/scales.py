"""A nomogram's labelled parts: graduated scales, and families of lines. Lengths are in ems."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from navrel.language import numeral
from navrel.plots.board import Board
from navrel.plots.legends import spread
from navrel.plots.style import text_colour

Place = Callable[[Any], Any]  # from values to positions, in ems
ROUND_FACTORS = (1, 2, 5)
_DECADES = 3  # over which round steps are sought
_SLACK = 1e-9  # for rounding errors
_MOST_STEPS = 9
_MOST_STEPS_WITH_ENDS = 7
_STRETCHED = 0.4  # a first step that takes a greater share of the scale is divided further
_OUTWARDS = {"left": (-1, 0), "right": (1, 0), "top": (0, 1), "bottom": (0, -1)}
_ALIGNED: dict[str, dict[str, Any]] = {
    "left": {"ha": "right"},
    "right": {"ha": "left"},
    "top": {"ha": "center", "va": "bottom"},
    "bottom": {"ha": "center", "va": "top"},
}
_UPRIGHT_EDGES = ("left", "right")
_STACKED = 1.05  # what a label needs in a stack of them
_DIGIT = 0.55
_LABEL_GAP = 0.45  # between labels in a row
_LEADER = 0.55
_BEYOND_LEADER = 0.15
_SYMBOL_GAP = 0.65
_CROWDING = 0.55  # leaders fan the labels out, so lines need only this share of their labels' room
_SPELT_CROWDING = 0.8
_FEWEST_LABELLED = 3
_THIN_TICK, _HALF_TICK, _LABELLED_TICK = 0.28, 0.42, 0.55
_TO_TICK_LABEL = 0.72
_TICK_GAP = 0.25
_SCALE_LABEL_GAP = 0.2  # more than in a family, since no leaders part a scale's labels
_TOO_MANY_TO_RULE = 30  # thin ticks


@dataclass(frozen=True)
class Division:
    """How finely the gap between two labels may be divided: into `parts` of at least `gap` ems."""

    parts: int
    gap: float = 0.28
    factors: tuple[float, ...] = (1, 2.5, 5)


@dataclass(frozen=True)
class Graduation:
    """Round values to label, and thin ones that divide the gaps between them evenly."""

    labelled: list[float]
    thin: list[float]


class _Roundness(NamedTuple):
    """Sorts the roundest value first: 0, then 100 before 50, 50 before 20, and 20 before 25."""

    decimals: float
    not_ending_in_five: bool


def scale(values: Any, places: Sequence[float], warp: Callable[[Any], Any] = np.asarray) -> Place:
    """Return the function that puts two values at two places, and is even in `warp`."""
    first, last = warp(np.asarray(values, dtype=float))
    start, end = places
    slope = (end - start) / ((last - first) or 1)
    return lambda value: start + slope * (warp(np.asarray(value, dtype=float)) - first)


def figures(value: float) -> str:
    """Return a value as a chart prints it."""
    return numeral(f"{value:z.4g}").replace("-", "−")


def rounded(value: float, digits: int = 12) -> float:
    """Return a value to so many significant digits; by default, without its rounding error."""
    return float(f"{value:.{digits}g}")


def _round_steps(least: float, factors: tuple[float, ...]) -> list[float]:
    """Return round steps of at least `least`, the smallest first."""
    first = math.floor(math.log10(least))
    decades = [10.0**power for power in range(first, first + _DECADES)]
    steps = [factor * decade for decade in decades for factor in factors]
    return [step for step in steps if step >= least * (1 - _SLACK)]


def _multiples(step: float, low: float, high: float) -> list[float]:
    first = math.ceil(low / step - _SLACK)
    last = math.floor(high / step + _SLACK)
    return [rounded(count * step) for count in range(first, last + 1)]


def _roundness(value: float) -> _Roundness:
    _, digits, exponent = Decimal(f"{value:.12g}").normalize().as_tuple()
    decimals = -int(exponent) if value else -math.inf
    return _Roundness(decimals, not_ending_in_five=digits[-1] != 5)


def _candidates(low: float, high: float, place: Place, most_steps: int) -> list[float]:
    """Return the values that may be labelled, the most deserving first."""
    step = _round_steps((high - low) / most_steps, ROUND_FACTORS)[0]
    even = _multiples(step, low, high)
    first = next((value for value in even if value > low), high)
    extra: list[float] = []
    # A logarithmic scale stretches its first step, which then has room for 1, 2, 5, 10 …
    if abs(place(first) - place(low)) > _STRETCHED * abs(place(high) - place(low)):
        extra = [rounded(value) for value in _round_steps(max(low, first / 100), ROUND_FACTORS)]
    if rounded(low, 1) == low:
        extra.append(low)
    return sorted(even, key=_roundness) + [value for value in extra if value < first]


def _between(low: float, high: float, place: Place, division: Division) -> list[float]:
    """Return the finest even division of a gap that has room, without its ends."""
    for step in _round_steps((high - low) / division.parts, division.factors):
        values = _multiples(step, low, high)
        divides = len(values) > 2 and np.allclose([values[0], values[-1]], [low, high], atol=0)
        if divides and np.abs(np.diff(place(np.array(values)))).min() >= division.gap:
            return values[1:-1]
    return []


def _carried_on(inner: Graduation, low: float, high: float) -> Graduation:
    """Carry the outermost divisions on to the limits."""
    marks = sorted(inner.labelled + inner.thin)
    before = _multiples(marks[1] - marks[0], low, marks[0])[:-1]
    after = _multiples(marks[-1] - marks[-2], marks[-1], high)[1:]
    return Graduation(inner.labelled, before + inner.thin + after)


def graduate(
    limits: tuple[float, float],
    place: Place,
    room: Callable[[float], float],
    division: Division,
    ends: bool = True,
) -> Graduation:
    """Choose values between the limits, the roundest first.

    `room` gives the ems that a value's label needs. With `ends`, both limits are labelled,
    round or not.
    """
    low, high = limits
    if high <= low:
        return Graduation([low], [])

    def are_apart(one: float, other: float) -> bool:
        return abs(place(one) - place(other)) >= (room(one) + room(other)) / 2

    labelled = [low, high] if ends else []
    most_steps = _MOST_STEPS_WITH_ENDS if ends else _MOST_STEPS
    for value in _candidates(low, high, place, most_steps):
        if all(are_apart(value, other) for other in labelled):
            labelled.append(value)
    labelled.sort()
    thin = [value for pair in pairwise(labelled) for value in _between(*pair, place, division)]
    graduation = Graduation(labelled, thin)
    if ends or len(labelled) < 2:
        return graduation
    return _carried_on(graduation, low, high)


def _label_width(value: float) -> float:
    return _DIGIT * len(figures(value)) + _LABEL_GAP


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
    def is_upright(self) -> bool:
        """Whether the labelled edge runs up the board."""
        return self.edge in _UPRIGHT_EDGES

    def start(self, value: float) -> Any:
        """Return the point at which a line meets the labelled edge."""
        x, y = self.curve(value)
        return np.array([x[0], y[0]])

    def place(self, values: Any) -> Any:
        """Return how far along the labelled edge the lines meet it."""
        x, y = np.transpose([self.start(value) for value in np.ravel(values)])
        return np.reshape(y if self.is_upright else x, np.shape(values))

    def room(self, value: float) -> float:
        """Return how much of the edge a label takes. Spelt labels are turned, and so stack."""
        return _STACKED if self.is_upright or self.spelt else _label_width(value)

    def levels(self, parts: int) -> Graduation:
        """Choose the lines to draw; thin ones divide each gap into at most `parts`."""
        share = _SPELT_CROWDING if self.spelt else _CROWDING
        levels = self._levels(share, parts)
        if self.spelt and len(levels.labelled) < _FEWEST_LABELLED:
            return self._levels(share / 3, parts)
        return levels

    def _levels(self, share: float, parts: int) -> Graduation:
        return graduate(
            self.limits, self.place, lambda value: share * self.room(value), Division(parts)
        )


def _labels(family: Family, values: list[float]) -> list[tuple[float, str]]:
    """Return each value with its label, in their order along the edge."""
    values = sorted(values, key=lambda value: float(family.place(value)))
    if not family.spelt:
        return [(value, figures(value)) for value in values]
    if len(values) == 2 and np.ptp(family.place(values)) < _STACKED:  # they all but coincide
        low, high = family.limits
        return [(values[0], numeral(f"{family.symbol} = {low:.3g}–{high:.3g}"))]
    return [(value, f"{family.symbol} = {figures(value)}") for value in values]


def _label_family(board: Board, family: Family, labelled: list[float]) -> None:
    values, labels = zip(*_labels(family, labelled))
    rooms = np.array([family.room(value) for value in values])
    wanted = family.place(values)
    shifts = spread(wanted, np.cumsum(rooms) - rooms / 2) - wanted

    outwards = np.array(_OUTWARDS[family.edge])
    along = np.array((0, 1) if family.is_upright else (1, 0))
    is_turned = family.spelt and not family.is_upright
    look = {"color": family.colour, "rotation": 90 if is_turned else 0, **_ALIGNED[family.edge]}
    tips = []
    for value, label, shift in zip(values, labels, shifts):
        start = family.start(value)
        tip = start + _LEADER * outwards + shift * along
        x, y = np.transpose([start, tip])
        board.line(x, y, 0.3, family.colour, gid=f"{family.name} leader")
        board.text(tip, label, _BEYOND_LEADER * outwards, gid=f"{family.name} label", **look)
        tips.append(tip)
    if not family.spelt:  # below a stack of labels, or before a row of them
        to_symbol = _BEYOND_LEADER * outwards - (rooms[0] / 2 + _SYMBOL_GAP) * along
        board.text(tips[0], family.symbol, to_symbol, weight="bold", **look)


def draw_family(board: Board, family: Family, levels: Graduation) -> None:
    """Draw the lines over a pale band, and label them beyond the edge."""
    first, last = (np.transpose(family.curve(value)) for value in family.limits)
    board.shade(np.vstack([first, last[::-1]]), family.colour, alpha=0.07)

    def draw_lines(values: list[float], width: float) -> None:
        for value in values:
            x, y = family.curve(value)
            board.line(x, y, width, family.colour, gid=f"{family.name}={value:.12g}")
            board.keep_values(f"{family.symbol} = {value:.12g} ({family.name})", x, y)

    draw_lines(levels.thin, width=0.2)
    draw_lines(levels.labelled, width=0.5 if board.fine else 0.6)
    _label_family(board, family, levels.labelled)


def _halves(marks: Graduation) -> list[float]:
    """Return the thin marks that lie midway between two labels."""
    labelled = np.array(marks.labelled)
    middles = (labelled[1:] + labelled[:-1]) / 2
    return [value for value in marks.thin if np.isclose(value, middles, atol=0).any()]


def draw_scale(
    board: Board, symbol: str, limits: tuple[float, float], place: Place, edge: str, at: float
) -> Any:
    """Graduate an edge that lies at the coordinate `at`; return the places to rule a grid at."""
    is_upright = edge in _UPRIGHT_EDGES
    outwards = np.array(_OUTWARDS[edge])

    def room(value: float) -> float:
        return _STACKED if is_upright else _label_width(value) + _SCALE_LABEL_GAP

    def foot(value: float) -> Any:
        return np.array((at, place(value)) if is_upright else (place(value), at))

    parts = 10 if symbol == "Q" else 6  # the answer is read most closely
    marks = graduate(limits, place, room, Division(parts, _TICK_GAP, ROUND_FACTORS), ends=False)
    halves = _halves(marks)
    lengths = dict.fromkeys(marks.thin, _THIN_TICK)
    lengths |= dict.fromkeys(halves, _HALF_TICK)
    lengths |= dict.fromkeys(marks.labelled, _LABELLED_TICK)
    ticks = [[foot(value), foot(value) + length * outwards] for value, length in lengths.items()]
    board.strokes(ticks, 0.33, text_colour(), gid=f"{symbol} ticks")
    x, y = np.transpose([foot(value) for value in limits])
    board.line(x, y, 0.6)
    for value in marks.labelled:
        shift = _TO_TICK_LABEL * outwards
        board.text(foot(value), figures(value), shift, gid=symbol, **_ALIGNED[edge])
        board.keep_values(f"{symbol} = {value:.12g} (scale)", *foot(value))

    rules_every_tick = board.fine and not is_upright and len(marks.thin) < _TOO_MANY_TO_RULE
    ruled = marks.thin if rules_every_tick else halves
    return place(np.array(marks.labelled + ruled))
