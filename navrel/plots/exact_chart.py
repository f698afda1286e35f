"""The exact four-quadrant nomogram, with its aid that divides ν by γ. Lengths are in ems."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from navrel.language import translated
from navrel.models.exact import ExactNomogram
from navrel.plots.board import Board, Box, Target, draw_arrowheads, draw_path, ink, write_reading
from navrel.plots.scales import Family, draw_family, draw_scale, figures, rounded, scale
from navrel.plots.style import clearing, guide_colour
from navrel.wording import number

# The scale of ν reaches beyond its range by these ratios, to keep paths off the frame.
_FINE_LOW_MARGIN = 0.9
_LOW_MARGIN = 0.7
_HIGH_MARGIN = 1.04
_TO_FAILURE_SYMBOL = (-2.3, 0)  # from the middle of the left edge
_TO_RATIO_SYMBOL = (-0.9, -1.25)  # from the lower left corner
_HEIGHT = 68
_LABEL_ROW = 1.9
_LABEL_STACK = 2.7
_RIGHT_MARGIN = 0.1
_GUTTER = 1.3
_GAP = 0.2
# A slip of the ruler costs most on the scales of Q and w, so these get the longer sides.
_LEFT_SHARE, _BOTTOM_SHARE = 0.54, 0.55
_ROOM_FOR_LABELS = 0.11  # the share by which the scale of u is lengthened for the labels of ν
_ROOM_FOR_SYMBOL = 3.5  # before the labels of r in the last quadrant
_POINTS_ON_CURVE = 33
_AID_SHARE = 0.47  # of the width
_AID_HEIGHT, _FINE_AID_HEIGHT = 11.7, 17.2  # without its step
_ABOVE_AID = _LABEL_ROW - 0.3  # and below its step
_BELOW_AID = 0.7
_BESIDE_AID = 2.5
_ABOVE_TERMS = 0.1
_ABOVE_NOTE = 0.4
# From the corner of a quadrant.
_SYMBOL_ACROSS, _SYMBOL_UP = 1.4, 1.25
_FORMULA_ACROSS, _FORMULA_UP = 0.8, 1.1
_FORMULA_LINE = 1.3


class RatioAid:
    """Draws lines of γ between a scale of ν on the left and one of r = ν/γ below."""

    def __init__(self, board: Board, box: Box, ranges: Mapping[str, tuple[float, float]]) -> None:
        self._box = box
        low, high = ranges["failure"]
        low = low or high / 10  # a logarithmic scale cannot start at 0
        low *= _FINE_LOW_MARGIN if board.fine else _LOW_MARGIN
        high *= _HIGH_MARGIN
        self._failures = low, high
        slowest, quickest = ranges["recovery"]
        ratios = low / quickest, high / slowest
        self._place_failure = scale(self._failures, (box.bottom, box.top), np.log)
        self._place_ratio = scale(ratios, (box.left, box.right), np.log)

        xs = draw_scale(board, "r", ratios, self._place_ratio, "bottom", box.bottom)
        ys = draw_scale(board, "ν", self._failures, self._place_failure, "left", box.left)
        middle = (box.bottom + box.top) / 2
        board.text((box.left, middle), "ν", _TO_FAILURE_SYMBOL, weight="bold", ha="center")
        board.text((box.left, box.bottom), "r", _TO_RATIO_SYMBOL, weight="bold", ha="right")
        board.grid(box, xs, ys)
        board.frame(box)
        family = Family("recovery", "γ", ranges["recovery"], self._line, "top", guide_colour())
        draw_family(board, family, family.levels(4 if board.fine else 2))

    def _line(self, recovery: float) -> tuple[Any, Any]:
        from_top = np.array(self._failures[::-1])
        return self._place_ratio(from_top / recovery), self._place_failure(from_top)

    def corners(self, failure: float, ratio: float) -> list[tuple[float, float]]:
        """Return the way from ν to r; there is none for a ν below the scale."""
        lowest, _ = self._failures
        if failure < lowest:
            return []
        x = self._place_ratio(ratio)
        y = self._place_failure(failure)
        return [(self._box.left, y), (x, y), (x, self._box.bottom)]


def _served(w: Any) -> Any:
    """Graduate w by 1/(1 + w), so that a millimetre is worth as much of Q everywhere."""
    return 1 / (1 + w)


def _ratio_limits(ranges: Mapping[str, tuple[float, float]]) -> tuple[float, float]:
    """Return the range of r = ν/γ: from 0 to a round number."""
    largest = max(ranges["failure"]) / min(ranges["recovery"])
    step = 10.0 ** math.floor(math.log10(largest)) / 2
    return 0.0, math.ceil(largest / step - 1e-9) * step


def _steps(width: float) -> list[tuple[str, float]]:
    """Return each step's words, and the room that they have across."""
    first, second, *_ = _quadrants(width, top=0, step=0)
    beside_terms = _AID_SHARE * width + _BESIDE_AID - first.left
    on_left = second.left - first.left
    on_right = width - second.left
    return [
        (translated("Find r = ν/γ, or go right from ν to γ, then down"), beside_terms),
        (translated("From the arrival rate λ, go down to the line of r"), on_left),
        (translated("Go right to the line of the failure rate ν"), on_right),
        (translated("Go down to the line of the service rate μ"), on_right),
        (translated("Go left to the line of r, and down to Q"), on_left),
    ]


def _quadrants(width: float, top: float, step: float) -> list[Box]:
    """Return the four quadrants under `top`, clockwise from the upper left; a `step` is so high."""
    left = _LABEL_STACK
    right = width - _LABEL_STACK - _RIGHT_MARGIN
    high = top - step - _LABEL_ROW + _GAP
    low = step + _LABEL_ROW + _GAP
    belt = _LABEL_ROW + _GAP
    middle = left + _LEFT_SHARE * (right - left - _GUTTER)
    waist = low + _BOTTOM_SHARE * (high - low - belt)
    return [
        Box(left, middle, waist + belt, high),
        Box(middle + _GUTTER, right, waist + belt, high),
        Box(middle + _GUTTER, right, low, waist),
        Box(left, middle, low, waist),
    ]


class ExactChart:
    """Draws an `ExactNomogram` on an Axes, to be read clockwise from the upper left.

    The aid gives r = ν/γ; then come the lines of r, ν, μ and r again. `fine` rules the chart more
    closely, for a ruler. `title` heads the chart, and `notes` are paragraphs beside the aid.
    """

    def __init__(
        self,
        ax: Axes,
        nomogram: ExactNomogram,
        target: float,
        fine: bool = False,
        *,
        title: str = "",
        notes: Sequence[str] = (),
    ) -> None:
        self._model = nomogram
        self._board = board = Board(ax, _HEIGHT, fine)

        self._step = board.step_height(_steps(board.width))
        aid_top = board.title(title)
        aid_bottom = self._explain(aid_top, notes)
        aid_box = Box(
            _LABEL_STACK,
            _AID_SHARE * board.width,
            aid_bottom + _LABEL_ROW,
            aid_top - self._step - _ABOVE_AID,
        )
        self._aid = RatioAid(board, aid_box, nomogram.ranges)

        top = aid_bottom - _BELOW_AID
        self._boxes = _quadrants(board.width, top, self._step)
        self._set_limits()
        self._set_scales()
        self._write_steps(aid_top, top)
        self._rule()
        self._write_formulas()
        self._target = self._draw_target(target)
        self._draw_families()

    def _explain(self, top: float, notes: Sequence[str]) -> float:
        """Write the terms and the notes beside the aid; return the height at which both end."""
        board = self._board
        left = _AID_SHARE * board.width + _BESIDE_AID
        end = board.terms(
            left,
            top - _ABOVE_TERMS,
            self._model.idle_ratio,
            r=translated("ν/γ: hours out of action per busy hour"),
        )
        for note in notes:
            end = board.paragraph(left, end - _ABOVE_NOTE, note)
        aid_height = _FINE_AID_HEIGHT if board.fine else _AID_HEIGHT
        return min(end, top - aid_height - self._step)

    def _set_limits(self) -> None:
        """Find the least and the greatest value of each step, named as in the chart's formulas."""
        ranges = self._model.ranges
        self._r_limits = _ratio_limits(ranges)
        # x rises with r, unless the navigator fails more often when idle than when busy.
        corners = self._model.weighted_arrivals(*np.meshgrid(ranges["arrival"], self._r_limits))
        self._x_limits = np.array([np.min(corners), np.max(corners)])
        low, high = self._x_limits + ranges["failure"]
        self._u_limits = np.array([low * (low / high) ** _ROOM_FOR_LABELS, high])
        self._w_limits = self._u_limits / ranges["service"][::-1]
        best, worst = _served(self._w_limits) / self._model.idle_factor(self._r_limits)
        self._q_limits = math.floor(100 * worst) / 100, math.ceil(100 * best) / 100

    def _set_scales(self) -> None:
        first, second, third, last = self._boxes
        arrivals = self._model.ranges["arrival"]
        self._place_arrival = scale(arrivals, (first.left, first.right), np.log)
        self._place_x = scale(self._x_limits, (first.top, first.bottom), np.log)
        self._place_u = scale(self._u_limits, (second.left, second.right), np.log)
        self._place_w = scale(self._w_limits, (third.top, third.bottom), _served)
        self._place_q = scale(self._q_limits, (last.left, last.right))

    def _write_steps(self, aid_top: float, top: float) -> None:
        first, second, third, last = self._boxes
        places = [
            (first.left, aid_top),
            (first.left, top),
            (second.left, top),
            (third.left, self._step),
            (last.left, self._step),
        ]
        self._headings = []
        for count, (at, (words, room)) in enumerate(zip(places, _steps(self._board.width)), 1):
            self._headings.append(self._board.heading(at, room))
            self._headings[-1].instruct(count, words)

    def _rule(self) -> None:
        board = self._board
        first, second, third, last = self._boxes
        arrivals = self._model.ranges["arrival"]
        ticks = draw_scale(board, "λ", arrivals, self._place_arrival, "top", first.top)
        board.grid(first, xs=ticks, ys=())
        ticks = draw_scale(board, "Q", self._q_limits, self._place_q, "bottom", last.bottom)
        board.grid(last, xs=ticks, ys=())
        look: dict[str, Any] = {"weight": "bold", "ha": "right"}
        board.text((first.left, first.top), "λ", (-_SYMBOL_ACROSS, _SYMBOL_UP), **look)
        board.text((last.left, last.bottom), "Q", (-_SYMBOL_ACROSS, -_SYMBOL_UP), **look)
        # These run on across the gutters, as the ruler does.
        board.grid(Box(first.left, second.right, first.bottom, first.top), xs=())
        board.grid(Box(last.left, third.right, last.bottom, last.top), xs=())
        board.grid(Box(third.left, third.right, third.bottom, second.top), ys=())
        for box in self._boxes:
            board.frame(box)

    def _write_formulas(self) -> None:
        """Write each quadrant's step in the corner that no path crosses."""
        write = self._board.text
        first, second, third, last = self._boxes
        across, up = _FORMULA_ACROSS, _FORMULA_UP
        look: dict[str, Any] = {"color": guide_colour(), "style": "italic", "bbox": clearing(0.5)}
        write((first.left, first.bottom), "x = λ(1 + r)/A", (across, up + _FORMULA_LINE), **look)
        write(
            (first.left, first.bottom),
            f"A = 1 + {figures(self._model.idle_ratio)} r",
            (across, up),
            **look,
        )
        write((second.right, second.top), "u = x + ν", (-across, -up), ha="right", **look)
        write((third.left, third.bottom), "w = u/μ", (across, up), **look)
        write((last.left, last.top), "Q = 1/(A(1 + w))", (across, -up), **look)

    def _draw_target(self, target: float) -> Target | None:
        low, high = self._q_limits
        if not low <= target <= high:
            return None
        xs, _ = self._second_r_line(max(self._r_limits))
        free_until = xs[0] - _ROOM_FOR_SYMBOL
        return Target(self._board, self._boxes[-1], self._place_q(target), target, free_until)

    def _first_r_line(self, r: float) -> tuple[Any, Any]:
        arrivals = np.array(self._model.ranges["arrival"])
        weighted = self._model.weighted_arrivals(arrivals, r)
        return self._place_arrival(arrivals), self._place_x(weighted)

    def _failure_line(self, failure: float) -> tuple[Any, Any]:
        low, high = self._x_limits
        x = np.geomspace(low, high, _POINTS_ON_CURVE)
        return self._place_u(x + failure), self._place_x(x)

    def _service_line(self, service: float) -> tuple[Any, Any]:
        low, high = self._u_limits
        u = np.geomspace(high, low, _POINTS_ON_CURVE)
        return self._place_u(u), self._place_w(u / service)

    def _second_r_line(self, r: float) -> tuple[Any, Any]:
        w = self._w_limits
        return self._place_q(_served(w) / self._model.idle_factor(r)), self._place_w(w)

    def _draw_families(self) -> None:
        board = self._board
        ranges = self._model.ranges
        first = Family("first r", "r", self._r_limits, self._first_r_line, "left", ink(0))
        second = Family("failure", "ν", ranges["failure"], self._failure_line, "top", ink(7))
        third = Family("service", "μ", ranges["service"], self._service_line, "right", ink(2))
        last = Family("second r", "r", self._r_limits, self._second_r_line, "top", ink(0))
        # Each takes its own values: where ν′ is near ν, the first lines all but coincide.
        draw_family(board, first, first.levels(5))
        draw_family(board, second, second.levels(1))  # thin lines would run into a blot
        draw_family(board, third, third.levels(4 if board.fine else 2))
        draw_family(board, last, last.levels(5))

    def _write_values(self, point: Mapping[str, float], r: float, last_words: str) -> None:
        """Write the point's values under the steps; `last_words`, if any, under the last."""
        given = {name: figures(value) for name, value in point.items()}
        ratio = f"r = {figures(rounded(r, 3))}"
        worked = [
            translated("Here ν = {failure} and γ = {recovery}, so {ratio}", ratio=ratio, **given),
            f"λ = {given['arrival']}, {ratio}",
            f"ν = {given['failure']}",
            f"μ = {given['service']}",
            last_words or ratio,
        ]
        for heading, words in zip(self._headings, worked):
            heading.work(words)

    def _draw_way(self, name: str, corners: Sequence[tuple[float, float]]) -> None:
        draw_path(self._board, corners, name)
        draw_arrowheads(self._board, corners)
        self._board.keep_values(name, *np.transpose(corners))

    def path(self, point: Mapping[str, float]) -> None:
        """Draw the way from λ to Q through a point, and write its values under the steps.

        A point that is off the chart gets its values, but no path.
        """
        steps = self._model.steps(point)
        result = translated("Q = {q}", q=number(steps.throughput, 3))
        if self._model.outside(point):
            self._write_values(
                point, steps.r, translated("Off the chart; by formula {result}", result=result)
            )
            return
        self._write_values(point, steps.r, "")

        first, *_, last = self._boxes
        start = self._place_arrival(point["arrival"])
        x = self._place_x(steps.x)
        u = self._place_u(steps.u)
        w = self._place_w(steps.w)
        end = self._place_q(steps.throughput)
        corners = [(start, first.top), (start, x), (u, x), (u, w), (end, w), (end, last.bottom)]
        self._draw_way("path", corners)
        write_reading(self._board, last, end, result)
        if self._target:
            self._target.make_way(end)
        if aid_corners := self._aid.corners(point["failure"], steps.r):
            self._draw_way("aid path", aid_corners)
