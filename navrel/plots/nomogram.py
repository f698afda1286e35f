"""The paper's four-quadrant nomogram, and readings drawn on it. Lengths are in ems."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import chain, repeat
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from navrel.language import translated
from navrel.models.nomogram import ORDER, Nomogram
from navrel.plots.board import (
    LINE,
    SYMBOLS,
    Board,
    Box,
    Target,
    draw_arrowheads,
    draw_path,
    ink,
    italicised,
)
from navrel.plots.scales import Family, draw_family, draw_scale, figures, rounded, scale
from navrel.plots.style import SETTING, cell_ems, colour, guide_colour, shows_headlines
from navrel.plots.text import marked_like

_HEIGHT, _TERSE_HEIGHT = 52, 40
_GUTTER = 1.0
_SCALE_OF_Q = 2.4  # with its step, it stands between the upper and the lower quadrants
_LEFT_SHARE, _BOTTOM_SHARE = 0.4, 0.3
_MARGIN = 0.03  # of a span, so that no path runs along a frame
_BELOW_TERMS = 0.6
_BELOW_ORDER = 0.5  # below the words that give the order of the steps
_ABOVE_NOTES = 0.7
_STEP_OUTDENT = 1.8  # a step's number stands left of its quadrant
_STEP_LIFT = 0.3
_STEP_DROP = 0.2
_LABEL_START = 3.0  # a leader, a symbol and its equals sign
_DIGIT = 0.58
_COINCIDING = 0.07  # lines that cover a lesser share of their span get one label
_UPRIGHT_TEXT = 1  # the width that turned text needs
_TEXT_INSET = 0.4
_LABELLED_EDGES = {"arrival": "right", "failure": "bottom", "recovery": "left", "service": "top"}
_INKS = {"failure": 7, "recovery": 0, "service": 2}
_FINE_PARTS = {"arrival": 5, "failure": 2, "recovery": 2, "service": 2}


class Step(NamedTuple):
    number: int
    words: str


class Instructions(NamedTuple):
    """The order of a reading, and its numbered steps as they stand at λ, ν, γ, μ and Q."""

    order: str
    steps: Sequence[Step]
    ends_at_q: bool = False


def forward_way() -> Instructions:
    return Instructions(
        translated("Follow steps 1 to 5 clockwise from the lower right: λ → ν → γ → μ → Q."),
        [
            Step(1, translated("Enter on the line of the arrival rate λ")),
            Step(2, translated("Go left to the failure rate ν")),
            Step(3, translated("Go up to the recovery rate γ")),
            Step(4, translated("Go right to the service rate μ")),
            Step(5, translated("Go down to Q, the share of requests served")),
        ],
        ends_at_q=True,
    )


def backward_way() -> Instructions:
    return Instructions(
        translated("Follow steps 1 to 5 anticlockwise from the scale of Q: Q → μ → γ → ν → λ."),
        [
            Step(5, translated("Go right, and read the arrival rate λ")),
            Step(4, translated("Go down to the failure rate ν")),
            Step(3, translated("Go left to the recovery rate γ")),
            Step(2, translated("Go up to the service rate μ")),
            Step(1, translated("Start at the wanted share Q of requests served")),
        ],
    )


def meeting_way() -> Instructions:
    return Instructions(
        translated("Come from both ends: steps 1 to 3 are λ → ν → γ; steps 4 and 5 are Q → μ."),
        [
            Step(1, translated("Enter on the line of the arrival rate λ")),
            Step(2, translated("Go left to the failure rate ν")),
            Step(3, translated("Go up past each recovery rate γ")),
            Step(5, translated("Go up: each crossbar joins a service rate μ to its γ")),
            Step(4, translated("Start at the wanted share Q of requests served")),
        ],
    )


def range_words(values: Sequence[float]) -> str:
    """Return "first to last", so that the ends of all steps pair up, or one value if alike."""
    first, last = figures(values[0]), figures(values[-1])
    return first if first == last else translated("{first} to {last}", first=first, last=last)


def reading_words(readings: Sequence[float]) -> str:
    """Return the range of some readings of Q, and say if they lie outside 0 to 1."""
    possible = [0 <= reading <= 1 for reading in readings]
    if all(possible):
        return range_words([rounded(reading, 3) for reading in readings])
    if any(possible):
        return translated("{span}, one end of it impossible", span=range_words(readings))
    return translated("{span}, which is impossible", span=range_words(readings))


def _padded(values: Any) -> Any:
    low, high = np.min(values), np.max(values)
    margin = _MARGIN * (high - low)
    return np.array([low - margin, high + margin])


def _with_spaced_signs(text: str) -> str:
    """Set the signs of an equation's coefficients as operators: "a -2" becomes "a − 2"."""
    spaced = re.sub(r" \+(?=\d)", " + ", text)
    return marked_like(text, re.sub(r" -(?=\d)", " − ", spaced))


class NomogramChart:
    """Draws a `Nomogram` on an Axes: λ lower right, ν lower left, γ upper left, μ upper right.

    Each family of lines adds its factor's term to the running total, which the next axis carries.
    `fine` makes a sheet for a ruler, with thin lines between the labelled ones and the meaning of
    each symbol. `title` heads the chart, and `notes` are paragraphs at its foot.
    """

    def __init__(
        self,
        ax: Axes,
        nomogram: Nomogram,
        target: float,
        fine: bool = False,
        *,
        title: str = "",
        notes: Sequence[str] = (),
    ) -> None:
        # In a journal, or in a small part of a user's figure, the steps have only their values.
        is_cramped = not SETTING.get() and cell_ems(ax)[1] < _HEIGHT
        self._is_terse = not fine and (is_cramped or not shows_headlines())
        self._model = nomogram
        self._board = board = Board(
            ax, _TERSE_HEIGHT if self._is_terse else _HEIGHT, fine, self._is_terse
        )
        self._spans = self._spans_of_total(target)

        top = board.title(_with_spaced_signs(title))
        if fine:
            top = board.terms(0, top, nomogram.idle_ratio) - _BELOW_TERMS
        ways = list(map(self._worded, (forward_way(), backward_way(), meeting_way())))
        rows = max(len(board.lines_of(way.order)) for way in ways)
        self._order = [board.text((0, top - LINE * (row + 0.5)), "") for row in range(rows)]
        top -= LINE * rows + _BELOW_ORDER
        rooms = self._step_rooms()
        self._step = board.step_height(
            (step.words, room) for way in ways for step, room in zip(way.steps, rooms)
        )
        bottom = self._write_notes(notes)

        self._boxes = self._quadrants(top, bottom)
        self._set_scales()
        self._place_steps(top, bottom)
        self._instruct(forward_way())
        self._rule()
        self._target = self._draw_target(target)
        self._shade_impossible(target)
        for name in ORDER:
            self._draw_family(name)

    def _worded(self, way: Instructions) -> Instructions:
        if self._is_terse:
            return way._replace(order="", steps=[step._replace(words="") for step in way.steps])
        return way._replace(order=translated("{order} Rates are per hour.", order=way.order))

    def _term(self, name: str, value: Any) -> Any:
        return self._model.coefficients[name] * np.asarray(value)

    def _spans_of_total(self, target: float) -> dict[str, Any]:
        """Return the least and the greatest running total after each factor."""
        spans = {}
        total: Any = self._model.coefficients["intercept"]
        for name in ORDER:
            total = _padded(total + np.sort(self._term(name, self._model.ranges[name])))
            spans[name] = total
        low, high = total
        spans["service"] = np.array([min(low, target), max(high, target)])  # the scale of Q
        return spans

    def _write_notes(self, notes: Sequence[str]) -> float:
        """Write the notes at the foot of the board, and return the height that they take."""
        height = LINE * sum(len(self._board.lines_of(note)) for note in notes)
        top = height
        for note in notes:
            top = self._board.paragraph(0, top, note)
        return height + _ABOVE_NOTES if height else 0

    def _label_room(self, name: str) -> float:
        """Return the room for a family's longest label, which is a range if its lines coincide."""
        limits = self._model.ranges[name]
        labels = [figures(value) for value in (*limits, float(np.mean(limits)))]
        if np.ptp(self._term(name, limits)) < _COINCIDING * np.ptp(self._spans[name]):
            labels = ["–".join(map(figures, limits))]
        return _LABEL_START + _DIGIT * max(map(len, labels))

    def _sides(self) -> tuple[float, float, float]:
        """Return the left edge of the quadrants, the right edge of the left ones, and the right."""
        left = self._label_room("recovery")
        right = self._board.width - self._label_room("arrival")
        return left, left + _LEFT_SHARE * (right - left), right

    def _step_rooms(self) -> list[float]:
        """Return the room across for the steps at λ, ν, γ, μ and Q."""
        left, middle, _ = self._sides()
        on_left = middle + _GUTTER - max(left - _STEP_OUTDENT, 0)
        on_right = self._board.width - middle - _GUTTER
        return [on_right, on_left, on_left, on_right, on_right]

    def _quadrants(self, top: float, bottom: float) -> list[Box]:
        """Return the quadrants of λ, ν, γ and μ."""
        left, middle, right = self._sides()
        belt = self._step + _SCALE_OF_Q
        low = bottom + self._step + self._label_room("failure")
        high = top - self._step - self._label_room("service") + _STEP_LIFT
        waist = low + _BOTTOM_SHARE * (high - low - belt)
        return [
            Box(middle + _GUTTER, right, low, waist),
            Box(left, middle, low, waist),
            Box(left, middle, waist + belt, high),
            Box(middle + _GUTTER, right, waist + belt, high),
        ]

    def _set_scales(self) -> None:
        """Lay the total after each factor along a side of that factor's quadrant."""
        first, second, third, last = self._boxes
        sides = {
            "arrival": (first.bottom, first.top),
            "failure": (second.left, second.right),
            "recovery": (third.bottom, third.top),
            "service": (last.left, last.right),
        }
        self._scales = {name: scale(self._spans[name], sides[name]) for name in ORDER}
        self._place_q = self._scales["service"]

    def _place_steps(self, top: float, bottom: float) -> None:
        first, second, *_ = self._boxes
        left = max(second.left - _STEP_OUTDENT, 0)
        right = first.left
        foot = bottom + self._step - _STEP_DROP
        belt = first.top + self._step + _STEP_LIFT
        places = [(right, foot), (left, foot), (left, top), (right, top), (right, belt)]
        self._headings = [
            self._board.heading(at, room) for at, room in zip(places, self._step_rooms())
        ]

    def _instruct(self, way: Instructions, points: Sequence[Mapping[str, float]] = ()) -> None:
        """Word the steps for this way of reading, with the values at the points."""
        way = self._worded(way)
        for line, words in zip(self._order, chain(self._board.lines_of(way.order), repeat(""))):
            line.set_text(italicised(words))
        for heading, step in zip(self._headings, way.steps):
            heading.instruct(step.number, step.words)
        if not points:
            return
        worked = [
            f"{SYMBOLS[name]} = {range_words([point[name] for point in points])}" for name in ORDER
        ]
        reading = reading_words([self._model.read(point) for point in points])
        if way.ends_at_q:
            worked.append(translated("Q reads {reading}", reading=reading))
        else:
            worked.append(f"Q = {reading}")
        for heading, step, words in zip(self._headings, way.steps, worked):
            is_answer = step.number == len(way.steps)
            heading.work(words, "bold" if is_answer else "normal")

    def _rule(self) -> None:
        board = self._board
        first, second, third, last = self._boxes
        low, high = self._spans["service"]
        ticks = draw_scale(board, "Q", (low, high), self._place_q, "bottom", last.bottom)
        board.grid(last, xs=ticks, ys=())
        # These run on across the gutters, as the ruler does.
        board.grid(Box(second.left, first.left, first.bottom, first.top), xs=())
        board.grid(Box(third.left, last.right, last.bottom, last.top), xs=())
        board.grid(Box(second.left, second.right, second.bottom, third.top), ys=())
        for box in self._boxes:
            board.frame(box)

    def _draw_target(self, target: float) -> Target:
        lines = [self._line("service", rate) for rate in self._model.ranges["service"]]
        first_label = min(x[0] for x, _ in lines)
        free_until = first_label - _UPRIGHT_TEXT
        return Target(self._board, self._boxes[-1], self._place_q(target), target, free_until)

    def _shade_impossible(self, target: float) -> None:
        """Shade where the plane passes 0 or 1, which no share can."""
        low, high = self._spans["service"]
        # The lines rise to the right, and leave the other two corners free for the words.
        if high > 1:
            self._shade_strip(
                max(low, 1), high, translated("above 1: impossible"), "bottom", target
            )
        if low < 0:
            self._shade_strip(low, min(high, 0), translated("below 0: impossible"), "top", target)

    def _shade_strip(self, low: float, high: float, words: str, end: str, target: float) -> None:
        """Shade a strip of Q. Name it at its "top" or "bottom" `end`, if the target leaves room."""
        box = self._boxes[-1]
        left, right = self._place_q([low, high])
        outline = [(left, box.bottom), (right, box.bottom), (right, box.top), (left, box.top)]
        self._board.shade(outline, guide_colour(), alpha=0.16)
        middle = (left + right) / 2
        if min(right - left, abs(middle - self._place_q(target))) > _UPRIGHT_TEXT:
            y = box.top - _TEXT_INSET if end == "top" else box.bottom + _TEXT_INSET
            look: dict[str, Any] = {
                "rotation": 90,
                "ha": "center",
                "va": end,
                "color": guide_colour(),
            }
            self._board.text((middle, y), words, **look)

    def _line(self, name: str, value: float) -> tuple[Any, Any]:
        """Return the x and y of both ends of one line; the first end carries the label."""
        term = self._term(name, value)
        if name == "arrival":
            box = self._boxes[0]
            level = self._scales[name](self._model.coefficients["intercept"] + term)
            return [box.right, box.left], [level, level]
        previous = ORDER[ORDER.index(name) - 1]
        totals = self._spans[previous]
        if name == "service":  # labelled at the top
            totals = totals[::-1]
        before = self._scales[previous](totals)
        after = self._scales[name](totals + term)
        if name == "recovery":  # the only quadrant that is entered from below
            return before, after
        return after, before

    def _draw_family(self, name: str) -> None:
        family = Family(
            name,
            SYMBOLS[name],
            self._model.ranges[name],
            partial(self._line, name),
            _LABELLED_EDGES[name],
            ink(_INKS[name]) if name in _INKS else guide_colour(),
            spelt=True,
        )
        parts = _FINE_PARTS[name] if self._board.fine else 1
        draw_family(self._board, family, family.levels(parts))

    def _corners(self, point: Mapping[str, float]) -> Any:
        totals = self._model.partial_sums(point)
        low, left, high, right = (self._scales[name](total) for name, total in zip(ORDER, totals))
        first, *_, last = self._boxes
        return np.array(
            [(first.right, low), (left, low), (left, high), (right, high), (right, last.bottom)]
        )

    def _trace(self, point: Mapping[str, float]) -> Any:
        """Draw the path through a point, with no arrowheads, and return its corners."""
        corners = self._corners(point)
        x, y = corners.T
        draw_path(self._board, corners)
        self._target.make_way(x[-1])
        given = ", ".join(f"{SYMBOLS[name]} = {point[name]:.6g}" for name in ORDER)
        self._board.keep_values(f"path through {given}", x, y)
        return corners

    def path(self, point: Mapping[str, float] | None, backward: bool = False) -> None:
        """Draw the way from λ to Q through a point, or `backward` from Q to λ.

        With no point, the steps are only numbered that way.
        """
        way = backward_way() if backward else forward_way()
        if point is None:
            self._instruct(way)
            return
        corners = self._trace(point)
        draw_arrowheads(self._board, corners[::-1] if backward else corners)
        self._instruct(way, [point])

    def meeting(self, points: Sequence[Mapping[str, float]]) -> None:
        """Draw ways that come from both ends, and meet at each of these points."""
        paths = [self._trace(point) for point in points]
        if paths:
            entry, at_failure, at_recovery, at_service, at_q = paths[0]
            draw_arrowheads(self._board, [entry, at_failure, at_recovery])
            draw_arrowheads(self._board, [at_q, at_service])
        self._instruct(meeting_way(), points)

    def band(self, first: Mapping[str, float], second: Mapping[str, float]) -> None:
        """Draw the paths through two points, and shade what lies between them."""
        outline = np.vstack([self._corners(first), self._corners(second)[::-1]])
        self._board.shade(outline, colour(1), alpha=0.18)
        self.path(first)
        self.path(second)
        self._instruct(forward_way(), [first, second])
