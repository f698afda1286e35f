"""Reliability block diagrams. Lengths are in ems, and y runs down the page."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from navrel.plots.core.layout import set_height, width_in_ems
from navrel.plots.core.style import clearing, colour, diluted, small, stroke, wire_colour
from navrel.plots.diagrams.block_layout import (
    ELLIPSIS,
    ROW_GAP,
    WIRE,
    Branch,
    Layout,
    Stage,
    is_gap,
    laid_out,
    lone_block,
)

_FEWEST_LINES = 5
_MOST_STRETCH = 1.25  # of a diagram that is narrower than its figure
_LEAD = 2 * WIRE  # before the first stage and after the last
_STAGE_INSET = 1.5 * WIRE
_LABEL_LIFT = 0.2
_FIGURE_PADDING = 0.9  # both sides together
_HEIGHT_PADDING = 0.5
_SIDE_MARGIN = 0.1
_TOP_MARGIN = 0.3

_Points = list[tuple[float, float]]


class _Sketch:
    """A diagram's text, wires and boxes, set row by row."""

    def __init__(self, ax: Axes, layout: Layout) -> None:
        self.ax = ax
        self.layout = layout
        self.rows = layout.rows()
        widest = max(map(layout.span, self.rows))
        self.stretch = max(1, min(_MOST_STRETCH, layout.room / widest))
        self.reach = self.stretch * widest / 2 + _LEAD  # each row's wire runs from −reach to reach
        self.wires: list[_Points] = []
        self.boxes: list[_Points] = []

    def write(self, x: float, y: float, text: str, **look: Any) -> None:
        if text:
            look = {"ha": "center", "va": "center", "fontsize": small(), **look}
            # If the layout shrank the axes to make room for text, the boxes would not hold it.
            self.ax.text(x, y, text, in_layout=False, **look)

    def block(self, x: float, y: float, name: str, dots: str) -> None:
        if is_gap(name):
            words = dots if name == ELLIPSIS else name
            self.write(x, y, words, bbox=clearing(2), style="italic")
            return
        dx = self.layout.block_width / 2
        dy = self.layout.block_height / 2
        self.boxes.append([(x - dx, y - dy), (x + dx, y - dy), (x + dx, y + dy), (x - dx, y + dy)])
        self.write(x, y, name)

    def stage(self, stage: Stage, left: float, right: float, middle: float, pitch: float) -> None:
        count = len(stage.branches)
        levels = [middle + pitch * (index - (count - 1) / 2) for index in range(count)]
        if count > 1:
            self.wires += [[(x, levels[0]), (x, levels[-1])] for x in (left, right)]
        start = left + self.layout.label_width(stage)
        for branch, y in zip(stage.branches, levels):
            is_left_out = count > 1 and branch.is_gap
            if not is_left_out:
                self.wires.append([(left, y), (right, y)])
            self.write(left + WIRE, y - _LABEL_LIFT, branch.label, ha="left", va="bottom")
            for index, name in enumerate(branch.blocks):
                x = start + (right - start) * (index + 0.5) / len(branch.blocks)
                self.block(x, y, name, dots="⋮" if is_left_out else "⋯")

    def row(self, row: Sequence[Stage], top: float) -> float:
        """Set a row in the middle of the page, and return the level of its wire."""
        body = self.layout.body_height(row)
        middle = top + body / 2
        x = -self.stretch * self.layout.span(row) / 2
        wire_end = -self.reach
        for stage in row:
            width = self.stretch * (self.layout.width(stage) + WIRE)
            left = x + _STAGE_INSET
            right = x + width - _STAGE_INSET
            self.wires.append([(wire_end, middle), (left, middle)])
            self.stage(stage, left, right, middle, self.layout.branch_pitch(row))
            self.write(x + width / 2, top + body, stage.caption, va="top")
            x += width
            wire_end = right
        self.wires.append([(wire_end, middle), (self.reach, middle)])
        return middle

    def lead_back(self, above: float, between: float, below: float) -> None:
        """Join the end of one row to the start of the next."""
        end = self.reach
        self.wires.append([(end, above), (end, between), (-end, between), (-end, below)])

    def draw(self) -> float:
        """Draw all the rows, and return their height."""
        top = 0.0
        above = None
        for row in self.rows:
            level = self.row(row, top)
            if above is not None:
                self.lead_back(above, top - ROW_GAP / 2, level)
            above = level
            top += self.layout.row_height(row)
        wires = LineCollection(
            self.wires,
            colors=wire_colour(),
            linewidths=stroke(0.6),
            capstyle="projecting",
            zorder=1,
        )
        pale = diluted(colour(0), 0.1)
        boxes = PolyCollection(self.boxes, facecolors=[pale], edgecolors=wire_colour(), zorder=2)
        self.ax.add_collection(wires)
        self.ax.add_collection(boxes)
        return top


def _text(name: object) -> str:
    """Return a name as text. `str` alone would strip a label of the mark on its mathematics."""
    return name if isinstance(name, str) else str(name)


def _stages(
    stages: Sequence[Sequence[Sequence[str]]],
    captions: Sequence[str],
    labels: Sequence[Sequence[str]],
) -> list[Stage]:
    parts: list[Stage] = []
    for branches, caption, names in zip_longest(stages, captions, labels, fillvalue=""):
        if len(branches) == 1 and not caption and not names:  # a plain chain may fold anywhere
            parts += [lone_block(_text(name)) for name in branches[0]]
        elif len(branches):
            pairs = zip_longest(branches, names[: len(branches)], fillvalue="")
            named = [Branch(list(map(_text, blocks)), _text(name)) for blocks, name in pairs]
            parts.append(Stage(named, caption))
    return parts


def block_diagram(
    ax: Axes,
    stages: Sequence[Sequence[Sequence[str]]],
    captions: Sequence[str] = (),
    lines: int = 1,
    *,
    labels: Sequence[Sequence[str]] = (),
) -> None:
    """Draw stages in series; a stage holds branches in parallel, and a branch blocks in series.

    `captions` stand under the stages, and `labels` name the branches of each stage. A block named
    "…" is an ellipsis. Text wraps between words, on up to five lines or `lines` if that is more.
    A long series folds into rows, and a figure that holds nothing else takes the height that the
    diagram needs. Past 40 stages or 10 branches, the middle is left out and counted.
    """
    ax.set_axis_off()
    parts = _stages(stages, captions, labels)
    if not parts:
        return
    width = width_in_ems(ax) - _FIGURE_PADDING
    layout = laid_out(parts, max(_FEWEST_LINES, lines), room=width - 2 * _LEAD - WIRE)
    sketch = _Sketch(ax, layout)
    height = sketch.draw()

    half = max(width / 2, sketch.reach + _SIDE_MARGIN)
    ax.set(xlim=(-half, half), ylim=(height - ROW_GAP + _TOP_MARGIN, -_TOP_MARGIN))
    figure: Any = ax.figure
    if len(figure.axes) == 1:
        set_height(figure, height + _HEIGHT_PADDING)
