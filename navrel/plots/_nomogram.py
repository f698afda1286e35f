"""The four-quadrant nomogram, and readings drawn on it."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from navrel.models.nomogram import ORDER, Nomogram
from navrel.plots._style import GUIDE, pen, small, stroke, tint

_SYMBOLS = {"arrival": "λ", "failure": "ν", "recovery": "γ", "service": "μ"}
_NEAR, _FAR = 0.04, 0.98  # each quadrant is one unit square; the lines keep inside it
_ENTRY = 0.45
# The crowded families lie above and to the right, so those halves of the chart are stretched.
_STRETCH = {"x": (0.68, 1.32), "y": (0.76, 1.24)}
_LIMITS = {"x": (-1.33, 1.2), "y": (-1.56, 1.36)}
_STEPS = [
    (0.5, -1.5, "1. Enter at the arrival rate λ (1/h)"),
    (-0.55, -1.5, "2. Left to the failure rate ν (1/h)"),
    (-0.55, 1.32, "3. Up to the recovery rate γ (1/h)"),
    (0.5, 1.32, "4. Right to the service rate μ (1/h)"),
    (0.5, -0.2, "5. Down to the throughput Q"),
]


def _stretched(negative: float, positive: float) -> Any:
    return lambda value: value * np.where(np.asarray(value) < 0, negative, positive)


def _scale(source: tuple[float, float], target: tuple[float, float]) -> Any:
    slope = (target[1] - target[0]) / ((source[1] - source[0]) or 1)
    return lambda value: target[0] + slope * (np.asarray(value) - source[0])


class NomogramChart:
    """Draws a `Nomogram` on an Axes: λ lower right, ν lower left, γ upper left, μ upper right.

    Each family of lines adds its factor's term to the running total, which the next axis carries.
    `fine` adds unlabelled lines between the labelled ones, for reading with a ruler.
    """

    def __init__(self, ax: Axes, nomogram: Nomogram, target: float, fine: bool = False) -> None:
        self._ax, self._model, self._fine = ax, nomogram, fine
        self._spans = np.transpose(
            [nomogram.partial_sums(corner) for corner in nomogram.extremes(nomogram.ranges)]
        )
        low, high = min(self._spans[3][0], target), max(self._spans[3][1], target)
        self._q_range = low - 0.02 * (high - low), high + 0.02 * (high - low)
        first_arrival = nomogram.coefficients["intercept"] + nomogram.coefficients[
            "arrival"
        ] * np.array(nomogram.ranges["arrival"])
        self._scales = [
            _scale(tuple(first_arrival), (-0.32, -_FAR)),
            _scale(tuple(self._spans[1]), (-_FAR, -_NEAR)),
            _scale(tuple(self._spans[2]), (_NEAR, _FAR)),
            _scale(self._q_range, (_NEAR, 1)),
        ]
        self._frame(target)
        for stage in range(4):
            self._family(stage)

    def _line(self, x: Any, y: Any, width: float, colour: Any = "black", **look: Any) -> None:
        self._ax.plot(x, y, color=colour, linewidth=stroke(width), **{"linestyle": "-", **look})

    def _frame(self, target: float) -> None:
        ax, q = self._ax, self._scales[3]
        for which, (negative, positive) in _STRETCH.items():
            functions = _stretched(negative, positive), _stretched(1 / negative, 1 / positive)
            getattr(ax, f"set_{which}scale")("function", functions=functions)
        ax.set(xlim=_LIMITS["x"], ylim=_LIMITS["y"])
        ax.set_axis_off()
        rules = np.linspace(0, 1, 21 if self._fine else 11)[1:]
        ax.vlines(-rules, -1, 1, "#e2e2e2", "-", linewidth=stroke(0.3), zorder=0)
        ax.hlines(rules, -1, 1, "#e2e2e2", "-", linewidth=stroke(0.3), zorder=0)
        self._line([-1, 1], [0, 0], 0.7)
        self._line([0, 0], [-1, 1], 0.7)
        low, high = self._q_range
        ticks = np.asarray(MaxNLocator(9, steps=[1, 2, 5, 10]).tick_values(low, high))
        minor = np.linspace(ticks[0], ticks[-1], 10 * len(ticks) - 9)
        lengths = np.resize([0.045, *[0.018] * 4, 0.032, *[0.018] * 4], minor.size)
        on_axis = (low <= minor) & (minor <= high)
        ax.vlines(q(minor[on_axis]), -lengths[on_axis], 0, "black", "-", linewidth=stroke(0.3))
        ticks = ticks[(low <= ticks) & (ticks <= high)]
        ax.vlines(q(ticks), 0, 1, "#e2e2e2", "-", linewidth=stroke(0.3), zorder=0)
        labels = [f"{tick + 0.0:.4g}" for tick in ticks.round(10)]
        for tick, label in list(zip(ticks, labels))[:: 1 + max(map(len, labels)) // 5]:
            ax.text(q(tick), -0.06, label, ha="center", va="top", fontsize=small(), gid="Q")
        self._line(q([target, target]), [0, 1], 0.6, GUIDE, linestyle=(0, (2, 2)))
        if high > 1:  # the linear model passes 1, which no probability can
            ax.fill_betweenx([0, 1], max(q(1), 0), 1, color="#eeeeee", linewidth=0, zorder=0)
        for x, y, text in _STEPS:
            ax.text(x, y, text, ha="center", va="center", fontsize=small(), fontstyle="italic")

    def _ends(self, stage: int, value: float) -> tuple[Any, Any]:
        """Return the x and y of both ends of one line; the second end carries the label."""
        term = self._model.coefficients[ORDER[stage]] * value
        if stage == 0:
            return [0, 1], self._scales[0]([self._model.coefficients["intercept"] + term] * 2)
        before = self._spans[stage - 1]
        given, result = self._scales[stage - 1](before), self._scales[stage](before + term)
        order = np.argsort(given)[:: 1 if stage == 3 else -1]
        return (given[order], result[order]) if stage == 2 else (result[order], given[order])

    def _family(self, stage: int) -> None:
        name = ORDER[stage]
        low, high = self._model.ranges[name]
        along = 0 if stage % 2 else 1
        width = abs(self._ends(stage, high)[along][1] - self._ends(stage, low)[along][1])
        # As many round levels as have room for their labels, however narrow the family.
        which = "xy"[along]
        extent = np.ptp(_stretched(*_STRETCH[which])(np.array(_LIMITS[which])))
        points = 0.93 * 72 * self._ax.figure.bbox.size[along] / self._ax.figure.dpi
        gap = 1.1 * small() * extent / points / _STRETCH[which][stage > 1]
        room = int(min(7, width / gap))
        apart = (high - low) * gap / max(width, 1e-300)
        rounded = np.asarray(MaxNLocator(max(room, 1), steps=[1, 2, 5, 10]).tick_values(low, high))
        levels = [low, *(v for v in rounded if low + apart <= v <= high - apart), high]
        if self._fine:
            step = (rounded[1] - rounded[0]) / (5 if stage == 0 else 2)
            for value in np.arange(np.ceil(low / step), high / step) * step:
                self._line(*self._ends(stage, value), 0.22, "#888888", gid=f"{name}={value:.12g}")
        colour = pen(0)["color"]
        for value in levels:
            x, y = self._ends(stage, value)
            self._line(x, y, 0.55, colour, gid=f"{name}={value:.12g}")
            if room or value == high:
                text = (
                    f"{_SYMBOLS[name]} = {value:.4g}"
                    if room
                    else f"{_SYMBOLS[name]} = {low:.3g}–{high:.3g}"
                )
                dx, dy, ha, va = [
                    (1, 0, "left", "center"),
                    (0, -1, "center", "top"),
                    (-1, 0, "right", "center"),
                    (0, 1, "center", "bottom"),
                ][stage]
                self._ax.text(
                    x[1] + 0.02 * dx,
                    y[1] + 0.02 * dy,
                    text,
                    ha=ha,
                    va=va,
                    rotation=90 * (stage % 2),
                    color=colour,
                    fontsize=small(),
                )

    def _corners(self, point: Mapping[str, float]) -> Any:
        down, left, up, right = (
            scale(total) for scale, total in zip(self._scales, self._model.partial_sums(point))
        )
        return np.array([(_ENTRY, down), (left, down), (left, up), (right, up), (right, 0)])

    def _arrow(self, start: Any, end: Any) -> None:
        middle, step = 0.35 * start + 0.65 * end, 1e-3 * (end - start)
        head = {
            "arrowstyle": "-|>",
            "color": pen(1)["color"],
            "mutation_scale": 1.7 * small(),
            "shrinkA": 0,
            "shrinkB": 0,
        }
        self._ax.annotate("", middle + step, middle - step, arrowprops=head, zorder=4)

    def _trace(self, point: Mapping[str, float]) -> Any:
        corners = self._corners(point)
        self._line(
            corners[:, 0],
            corners[:, 1],
            1.0,
            pen(1)["color"],
            marker="o",
            markersize=stroke(2.2),
            gid="path",
            zorder=4,
        )
        return corners

    def path(self, point: Mapping[str, float], backward: bool = False) -> None:
        """Draw the way from λ to Q through a point, or `backward` from Q to λ."""
        for start, end in pairwise(self._trace(point)[:: -1 if backward else 1]):
            self._arrow(start, end)

    def meeting(self, points: Sequence[Mapping[str, float]]) -> None:
        """Draw ways that come from both ends, and meet at each of these points."""
        for corners in [self._trace(point) for point in points][:1]:
            for start, end in ((0, 1), (1, 2), (4, 3)):
                self._arrow(corners[start], corners[end])

    def band(self, first: Mapping[str, float], second: Mapping[str, float]) -> None:
        """Draw the paths through two points, and shade what lies between them."""
        one, other = self._corners(first), self._corners(second)
        for leg in range(4):
            outline = np.array([one[leg], one[leg + 1], other[leg + 1], other[leg]])
            self._ax.fill(*outline.T, facecolor=tint(0.6), alpha=0.45, linewidth=0, zorder=1)
        self.path(first)
        self.path(second)
