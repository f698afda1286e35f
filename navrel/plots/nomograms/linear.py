"""The paper's four-quadrant nomogram, and readings drawn on it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from navrel.models.nomogram import ORDER, Nomogram
from navrel.plots.core.style import GUIDE, grow, pen
from navrel.plots.nomograms.board import HEADING, LINE, SYMBOLS, Board, Box, ink, scale, wrap
from navrel.plots.nomograms.families import Family, draw_family, draw_scale, keep_on_board
from navrel.plots.nomograms.graduation import figures

_GUTTER = 1.0
_LEFT_SHARE, _BOTTOM_SHARE = 0.4, 0.3
_MARGIN = 0.03  # of a span, so that no path runs along a frame
_EDGES = "right", "bottom", "left", "top"
_INKS = 7, 0, 2  # of ν, γ and μ

# The order of a reading, then its numbered steps at λ, ν, γ, μ and Q.
_FORWARD = (
    "Follow steps 1 to 5 clockwise from the lower right: λ → ν → γ → μ → Q.",
    (1, "Enter on the line of the arrival rate λ"),
    (2, "Go left to the failure rate ν"),
    (3, "Go up to the recovery rate γ"),
    (4, "Go right to the service rate μ"),
    (5, "Go down to Q, the share of requests served"),
)
_BACKWARD = (
    "Follow steps 1 to 5 anticlockwise from the scale of Q: Q → μ → γ → ν → λ.",
    (5, "Go right, and read the arrival rate λ"),
    (4, "Go down to the failure rate ν"),
    (3, "Go left to the recovery rate γ"),
    (2, "Go up to the service rate μ"),
    (1, "Start at the wanted share Q of requests served"),
)
_MEETING = (
    "Come from both ends: steps 1 to 3 are λ → ν → γ; steps 4 and 5 are Q → μ.",
    (1, "Enter on the line of the arrival rate λ"),
    (2, "Go left to the failure rate ν"),
    (3, "Go up past each recovery rate γ"),
    (5, "Go up: each level joins a service rate μ to its γ"),
    (4, "Start at the wanted share Q of requests served"),
)


def _padded(values: Any) -> Any:
    low, high = np.min(values), np.max(values)
    return np.array([low, high]) + _MARGIN * (high - low) * np.array([-1, 1])


def _span(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(figures(value) for value in (min(values), max(values))))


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
        grow(ax, 52)
        self._model, self._board = nomogram, Board(ax, fine)
        self._spans = []  # of the running total, after each factor
        total = np.array([nomogram.coefficients["intercept"]] * 2)
        for name in ORDER:
            total = _padded(total + np.sort(self._term(name, np.array(nomogram.ranges[name]))))
            self._spans.append(total)
        self._spans[3] = np.array([min(total[0], target), max(total[1], target)])
        top = self._board.title(title)
        if fine:
            top = self._board.terms(0, top) - 0.6
        self._order = self._board.text((0, top - 0.6), "")
        lines = [line for note in notes for line in wrap(note, self._board.width)]
        self._board.paragraph((0, LINE * len(lines)), lines)
        self._lay_out(top - 1.7, LINE * len(lines) + (0.7 if lines else 0))
        self._say(_FORWARD)
        self._rule(target)
        for stage in range(4):
            self._family(stage)

    def _term(self, name: str, value: Any) -> Any:
        return self._model.coefficients[name] * value

    def _label_room(self, name: str) -> float:
        """Return the ems for a family's longest label, which is a range if its lines coincide."""
        stage, limits = ORDER.index(name), self._model.ranges[name]
        letters = [len(figures(value)) for value in limits]
        narrow = np.ptp(self._term(name, np.array(limits))) < 0.07 * np.ptp(self._spans[stage])
        return 3.0 + 0.58 * (sum(letters) + 1 if narrow else max(letters))

    def _lay_out(self, top: float, bottom: float) -> None:
        board = self._board
        right, low, left, high = (self._label_room(name) for name in ORDER)
        right, low, high = board.width - right, bottom + HEADING + low, top - HEADING - high + 0.3
        middle, belt = left + _LEFT_SHARE * (right - left), HEADING + 2.4
        waist = low + _BOTTOM_SHARE * (high - low - belt)
        self._boxes = [
            Box(middle + _GUTTER, right, low, waist),
            Box(left, middle, low, waist),
            Box(left, middle, waist + belt, high),
            Box(middle + _GUTTER, right, waist + belt, high),
        ]
        sides = (low, waist), (left, middle), (waist + belt, high), (middle + _GUTTER, right)
        self._scales = [scale(span, side) for span, side in zip(self._spans, sides)]
        near, far, foot = max(left - 1.8, 0), middle + _GUTTER, bottom + HEADING - 0.2
        places = (far, foot), (near, foot), (near, top), (far, top), (far, waist + HEADING + 0.3)
        self._steps = [board.heading(place, 0, "") for place in places]

    def _say(self, script: Any, points: Sequence[Mapping[str, float]] = ()) -> None:
        """Word the steps for this way of reading, with the values at the points."""
        self._order.set_text(script[0] + " Rates are per hour.")
        for heading, (count, words) in zip(self._steps, script[1:]):
            heading.number.set_text(str(count))
            heading.words.set_text(words)
        if not points:
            return
        for heading, name in zip(self._steps, ORDER):
            heading.worked.set_text(f"{SYMBOLS[name]} = {_span([p[name] for p in points])}")
        readings = [self._model.read(point) for point in points]
        possible = [0 <= reading <= 1 for reading in readings]
        beyond = "" if all(possible) else ", which is impossible"
        if beyond and any(possible):
            beyond = ", one end of it impossible"
        shown = _span([float(f"{reading:.{4 if beyond else 3}g}") for reading in readings])
        verb = "reads" if script is _FORWARD else "="
        self._steps[4].worked.set_text(f"Q {verb} {shown}{beyond}")
        for heading, (count, _) in zip(self._steps, script[1:]):
            heading.worked.set_fontweight("bold" if count == 5 else "normal")  # the answer

    def _rule(self, target: float) -> None:
        board, (entry, second, third, last), q = self._board, self._boxes, self._scales[3]
        low, high = self._spans[3]
        board.grid(last, draw_scale(board, "Q", (low, high), q, "bottom", last.bottom), ())
        # These run on across the gutters, as the ruler does.
        board.grid(Box(second.left, entry.left, entry.bottom, entry.top), xs=())
        board.grid(Box(third.left, last.right, last.bottom, last.top), xs=())
        board.grid(Box(second.left, second.right, second.bottom, third.top), ys=())
        for box in self._boxes:
            board.frame(box)
        labelled = min(self._ends(3, mu)[0][0] for mu in self._model.ranges["service"])
        board.target(last, q(target), f"target {target:.6g}", (last.left, labelled - 1))
        # A plane passes 0 and 1, which no share can.
        for words, start, end in (("above 1", max(low, 1), high), ("below 0", low, min(high, 0))):
            if start < end:
                across, up = q([start, end, end, start]), [last.bottom] * 2 + [last.top] * 2
                board.shade(np.transpose([across, up]), GUIDE, 0.16)
                if np.ptp(across) > 1 and abs(across.mean() - q(target)) > 1:
                    # The lines rise to the right, and leave the other two corners free.
                    side, inwards = ("bottom", 0.4) if start >= 1 else ("top", -0.4)
                    look = {"rotation": 90, "ha": "center", "va": side, "color": GUIDE}
                    at = across.mean(), getattr(last, side)
                    board.text(at, f"{words}: impossible", (0, inwards), **look)

    def _ends(self, stage: int, value: float) -> tuple[Any, Any]:
        """Return the x and y of both ends of one line; the first end carries the label."""
        term = self._term(ORDER[stage], value)
        if stage == 0:
            level = self._scales[0](self._model.coefficients["intercept"] + term)
            return [self._boxes[0].right, self._boxes[0].left], [level, level]
        before = self._spans[stage - 1][:: -1 if stage == 3 else 1]
        given, result = self._scales[stage - 1](before), self._scales[stage](before + term)
        return (given, result) if stage == 2 else (result, given)

    def _family(self, stage: int) -> None:
        name = ORDER[stage]
        family = Family(
            name,
            SYMBOLS[name],
            self._model.ranges[name],
            lambda value: self._ends(stage, value),
            _EDGES[stage],
            ink(_INKS[stage - 1]) if stage else GUIDE,
            spelt=True,
        )
        parts = (5 if stage == 0 else 2) if self._board.fine else 1
        draw_family(self._board, family, family.levels(parts))

    def _corners(self, point: Mapping[str, float]) -> Any:
        totals = self._model.partial_sums(point)
        down, left, up, right = (place(total) for place, total in zip(self._scales, totals))
        entry, foot = self._boxes[0].right, self._boxes[3].bottom
        return np.array([(entry, down), (left, down), (left, up), (right, up), (right, foot)])

    def _trace(self, point: Mapping[str, float]) -> Any:
        corners = self._corners(point)
        self._board.trace(corners)
        given = ", ".join(f"{SYMBOLS[name]} = {point[name]:.6g}" for name in ORDER)
        keep_on_board(self._board, f"path through {given}", *corners.T)
        return corners

    def path(self, point: Mapping[str, float] | None, backward: bool = False) -> None:
        """Draw the way from λ to Q through a point, or `backward` from Q to λ.

        With no point, the steps are only numbered that way.
        """
        if point is not None:
            self._board.arrows(self._trace(point)[:: -1 if backward else 1])
        self._say(_BACKWARD if backward else _FORWARD, [] if point is None else [point])

    def meeting(self, points: Sequence[Mapping[str, float]]) -> None:
        """Draw ways that come from both ends, and meet at each of these points."""
        for corners in [self._trace(point) for point in points][:1]:
            self._board.arrows(corners[:3])
            self._board.arrows(corners[:2:-1])
        self._say(_MEETING, points)

    def band(self, first: Mapping[str, float], second: Mapping[str, float]) -> None:
        """Draw the paths through two points, and shade what lies between them."""
        one, other = self._corners(first), self._corners(second)
        self._board.shade(np.vstack([one, other[::-1]]), pen(1)["color"], 0.18)
        self.path(first)
        self.path(second)
        self._say(_FORWARD, [first, second])
