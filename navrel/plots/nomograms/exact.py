"""The exact four-quadrant nomogram, with its aid for r."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from navrel.models.exact import ExactNomogram, idle_factor, weighted_arrivals
from navrel.plots.core.style import GUIDE, grow
from navrel.plots.nomograms.board import CLEARING, HEADING, Board, Box, ink, scale, wrap
from navrel.plots.nomograms.families import Family, draw_family, draw_scale, keep_on_board
from navrel.plots.nomograms.graduation import figures
from navrel.wording import number

_LABELS = 1.9  # ems for a row of labels
_SIDE = 2.7  # and for a stack of them
_GUTTER = 1.3
# A slip of the ruler costs most on the scales of Q and w, so these get the longer sides.
_LEFT_SHARE, _BOTTOM_SHARE = 0.54, 0.55
_AID = 0.47  # of the width


def _served(w: Any) -> Any:
    """Graduate w by 1/(1 + w), so that a millimetre is worth as much of Q everywhere."""
    return 1 / (1 + w)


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
        grow(ax, 68)
        self._model, self._board = nomogram, Board(ax, fine)
        (_, most), (least, _) = nomogram.ranges["failure"], nomogram.ranges["recovery"]
        unit = 10.0 ** math.floor(math.log10(most / least)) / 2
        self._ratios = 0.0, math.ceil(most / least / unit - 1e-9) * unit
        top = self._aid(self._board.title(title), notes)
        self._lay_out(top - 0.7)
        self._rule(target)
        self._families()

    def _aid(self, top: float, notes: Sequence[str]) -> float:
        board, ranges = self._board, self._model.ranges
        beside = _AID * board.width + 2.5
        end = board.terms(beside, top - 0.1, r="ν/γ: hours out of action per busy hour")
        for note in notes:
            end = board.paragraph((beside, end - 0.4), wrap(note, board.width - beside))
        self._steps = [
            board.heading((_SIDE, top), 1, "Find r = ν/γ, or go right from ν to γ, then down")
        ]
        end = min(end, top - (20 if board.fine else 14.5))
        box = Box(_SIDE, _AID * board.width, end + _LABELS, top - HEADING - _LABELS + 0.3)
        low, high = ranges["failure"]
        # A logarithmic scale cannot start at 0. The margins keep paths off the frame.
        self._aided = (0.9 if board.fine else 0.7) * (low or high / 10), 1.04 * high
        ratios = self._aided[0] / ranges["recovery"][1], self._aided[1] / ranges["recovery"][0]
        self._aid_box = box
        self._aid_failure = scale(self._aided, (box.bottom, box.top), np.log)
        self._aid_ratio = scale(ratios, (box.left, box.right), np.log)
        failures = np.array(self._aided[::-1])

        def curve(recovery: float) -> tuple[Any, Any]:
            return self._aid_ratio(failures / recovery), self._aid_failure(failures)

        xs = draw_scale(board, "r", ratios, self._aid_ratio, "bottom", box.bottom)
        ys = draw_scale(board, "ν", self._aided, self._aid_failure, "left", box.left)
        board.text(
            (box.left, (box.bottom + box.top) / 2), "ν", (-2.3, 0), weight="bold", ha="center"
        )
        board.text((box.left, box.bottom), "r", (-0.9, -1.25), weight="bold", ha="right")
        board.grid(box, xs, ys)
        board.frame(box)
        family = Family("recovery", "γ", ranges["recovery"], curve, "top", GUIDE)
        draw_family(board, family, family.levels(4 if board.fine else 2))
        return end

    def _lay_out(self, top: float) -> None:
        board, ranges = self._board, self._model.ranges
        left, right = _SIDE, board.width - _SIDE - 0.1
        high, low = top - HEADING - _LABELS + 0.2, HEADING + _LABELS + 0.2
        middle = left + _LEFT_SHARE * (right - left - _GUTTER)
        waist = low + _BOTTOM_SHARE * (high - low - _LABELS - 0.2)
        self._boxes = [
            Box(left, middle, waist + _LABELS + 0.2, high),
            Box(middle + _GUTTER, right, waist + _LABELS + 0.2, high),
            Box(middle + _GUTTER, right, low, waist),
            Box(left, middle, low, waist),
        ]
        self._xs = weighted_arrivals(ranges["arrival"], self._ratios)
        self._us = self._xs + ranges["failure"]
        self._us[0] *= (self._us[0] / self._us[1]) ** 0.11  # room for the labels of ν
        self._ws = self._us / ranges["service"][::-1]
        best, worst = _served(self._ws) / idle_factor(self._ratios)
        self._qs = math.floor(100 * worst) / 100, math.ceil(100 * best) / 100
        self._arrival = scale(ranges["arrival"], (left, middle), np.log)
        self._x = scale(self._xs, (high, self._boxes[0].bottom), np.log)
        self._u = scale(self._us, (middle + _GUTTER, right), np.log)
        self._w = scale(self._ws, (waist, low), _served)
        self._q = scale(self._qs, (left, middle))
        self._steps += [
            board.heading((left, top), 2, "From the arrival rate λ, go down to the line of r"),
            board.heading((middle + _GUTTER, top), 3, "Go right to the line of the failure rate ν"),
            board.heading(
                (middle + _GUTTER, HEADING), 4, "Go down to the line of the service rate μ"
            ),
            board.heading((left, HEADING), 5, "Go left to the line of r, and down to Q"),
        ]

    def _rule(self, target: float) -> None:
        board, (first, second, third, last) = self._board, self._boxes
        arrivals = self._model.ranges["arrival"]
        board.grid(first, draw_scale(board, "λ", arrivals, self._arrival, "top", first.top), ())
        board.grid(last, draw_scale(board, "Q", self._qs, self._q, "bottom", last.bottom), ())
        board.text((first.left, first.top), "λ", (-1.4, 1.25), weight="bold", ha="right")
        board.text((last.left, last.bottom), "Q", (-1.4, -1.25), weight="bold", ha="right")
        # These run on across the gutters, as the ruler does.
        board.grid(Box(first.left, second.right, first.bottom, first.top), xs=())
        board.grid(Box(last.left, third.right, last.bottom, last.top), xs=())
        board.grid(Box(third.left, third.right, third.bottom, second.top), ys=())
        for box in self._boxes:
            board.frame(box)
        # Each quadrant's step, in the corner that no path crosses.
        look = {"color": GUIDE, "style": "italic", "bbox": CLEARING}
        board.text((first.left, first.bottom), "x = λ(1 + r)/A", (0.8, 2.4), **look)
        board.text((first.left, first.bottom), "A = 1 + r/5", (0.8, 1.1), **look)
        board.text((second.right, second.top), "u = x + ν", (-0.8, -1.1), ha="right", **look)
        board.text((third.left, third.bottom), "w = u/μ", (0.8, 1.1), **look)
        board.text((last.left, last.top), "Q = 1/(A(1 + w))", (0.8, -1.1), **look)
        if self._qs[0] <= target <= self._qs[1]:
            labelled = self._q(_served(self._ws[0]) / idle_factor(self._ratios[1]))
            board.target(last, self._q(target), f"target {target:.6g}", (last.left, labelled - 3.5))

    def _families(self) -> None:
        ranges = self._model.ranges
        arrivals, ws = np.array(ranges["arrival"]), self._ws
        xs = np.geomspace(self._xs[0], self._xs[1], 33)
        us = np.geomspace(self._us[1], self._us[0], 33)

        def weigh(r: float) -> tuple[Any, Any]:
            return self._arrival(arrivals), self._x(weighted_arrivals(arrivals, r))

        def add(failure: float) -> tuple[Any, Any]:
            return self._u(xs + failure), self._x(xs)

        def divide(service: float) -> tuple[Any, Any]:
            return self._u(us), self._w(us / service)

        def finish(r: float) -> tuple[Any, Any]:
            return self._q(_served(ws) / idle_factor(r)), self._w(ws)

        first = Family("first r", "r", self._ratios, weigh, "left", ink(0))
        second = Family("failure", "ν", ranges["failure"], add, "top", ink(7))
        third = Family("service", "μ", ranges["service"], divide, "right", ink(2))
        last = Family("second r", "r", self._ratios, finish, "top", ink(0))
        ratios = first.levels(5)
        draw_family(self._board, first, ratios)
        draw_family(self._board, second, second.levels(1))  # thin lines would run into a blot
        draw_family(self._board, third, third.levels(4 if self._board.fine else 2))
        draw_family(self._board, last, ratios)

    def path(self, point: Mapping[str, float]) -> None:
        """Draw the way from λ to Q through a point, and write its values under the steps.

        A point that is off the chart gets its values, but no path.
        """
        board, steps = self._board, self._model.steps(point)
        given = {name: figures(value) for name, value in point.items()}
        r, off = figures(float(f"{steps.r:.3g}")), bool(self._model.outside(point))
        worked = [
            f"Here ν = {given['failure']} and γ = {given['recovery']}, so r = {r}",
            f"λ = {given['arrival']}, r = {r}",
            f"ν = {given['failure']}",
            f"μ = {given['service']}",
            f"Off the chart; by formula Q = {number(steps.throughput, 3)}" if off else f"r = {r}",
        ]
        for heading, words in zip(self._steps, worked):
            heading.worked.set_text(words)
        if off:
            return
        start, end = self._arrival(point["arrival"]), self._q(steps.throughput)
        x, u, w = self._x(steps.x), self._u(steps.u), self._w(steps.w)
        top, bottom = self._boxes[0].top, self._boxes[-1].bottom
        board.reading(self._boxes[-1], end, f"Q = {number(steps.throughput, 3)}")
        ways = {"path": [(start, top), (start, x), (u, x), (u, w), (end, w), (end, bottom)]}
        if point["failure"] >= self._aided[0]:
            box, level = self._aid_box, self._aid_failure(point["failure"])
            ratio = self._aid_ratio(steps.r)
            ways["aid path"] = [(box.left, level), (ratio, level), (ratio, box.bottom)]
        for name, corners in ways.items():
            board.trace(corners, name)
            board.arrows(corners)
            keep_on_board(board, name, *np.transpose(corners))
