"""Reliability block diagrams."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb

from navrel.plots.core.style import pen, small, stroke, width_in_ems
from navrel.plots.diagrams.block_layout import (
    GAP,
    WIRE,
    Branch,
    Gap,
    Layout,
    Stage,
    is_gap,
    laid_out,
)

_INK = "#222222"


class _Sketch:
    """Gathers wires and boxes, so that each kind is drawn as one artist."""

    def __init__(self, ax: Axes, layout: Layout) -> None:
        self.ax, self.layout = ax, layout
        self.wires: list[list[tuple[float, float]]] = []
        self.boxes: list[list[tuple[float, float]]] = []

    def write(self, x: float, y: float, text: str, **look: Any) -> None:
        if text:
            centred: dict[str, Any] = {"ha": "center", "va": "center"}
            self.ax.text(x, y, text, fontsize=small(), in_layout=False, **centred | look)

    def block(self, x: float, y: float, name: str, dots: str) -> None:
        if name == GAP or isinstance(name, Gap):
            clear = {"facecolor": "white", "edgecolor": "none", "pad": 2}
            self.write(x, y, dots if name == GAP else name, bbox=clear, style="italic")
            return
        dx, dy = self.layout.block_width / 2, self.layout.block_height / 2
        self.boxes.append([(x - dx, y - dy), (x + dx, y - dy), (x + dx, y + dy), (x - dx, y + dy)])
        self.write(x, y, name)

    def stage(self, stage: Stage, left: float, right: float, middle: float, pitch: float) -> None:
        count, first = len(stage.branches), left + self.layout.label_width(stage)
        levels = [middle + pitch * (index - (count - 1) / 2) for index in range(count)]
        self.wires += [[(x, levels[0]), (x, levels[-1])] for x in (left, right) if count > 1]
        for branch, y in zip(stage.branches, levels):
            absent = count > 1 and is_gap(branch)
            if not absent:
                self.wires.append([(left, y), (right, y)])
            self.write(left + WIRE, y - 0.2, branch.label, ha="left", va="bottom")
            for index, name in enumerate(branch.blocks):
                x = first + (right - first) * (index + 0.5) / len(branch.blocks)
                self.block(x, y, name, "⋮" if absent else "⋯")

    def row(self, row: Sequence[Stage], top: float, ends: float, spread: float) -> float:
        """Draw a row whose wire runs from −ends to ends, and return the wire's level."""
        body = self.layout.body_height(row)
        middle, x, reached = top + body / 2, -spread * self.layout.span(row) / 2, -ends
        for stage in row:
            across = spread * (self.layout.width(stage) + WIRE)
            left, right = x + 1.5 * WIRE, x + across - 1.5 * WIRE
            self.wires.append([(reached, middle), (left, middle)])
            self.stage(stage, left, right, middle, self.layout.pitch(row))
            self.write(x + across / 2, top + body, stage.caption, va="top")
            x, reached = x + across, right
        self.wires.append([(reached, middle), (ends, middle)])
        return middle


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
    parts: list[Stage] = []
    for stage, caption, names in zip_longest(stages, captions, labels, fillvalue=""):
        if len(stage) == 1 and not caption and not names:  # a plain chain may fold anywhere
            parts += [Stage([Branch([str(name)])]) for name in stage[0]]
        elif len(stage):
            pairs = zip_longest(stage, names[: len(stage)], fillvalue="")
            parts.append(Stage([Branch([*map(str, b)], str(name)) for b, name in pairs], caption))
    ax.set_axis_off()
    if not parts:
        return
    across = width_in_ems(ax) - 0.9  # less the figure's padding
    layout = laid_out(parts, max(5, lines), across - 5 * WIRE)
    rows, sketch = layout.rows(), _Sketch(ax, layout)
    widest = max(map(layout.span, rows))
    spread = max(1, min(1.25, layout.room / widest))
    ends, top, level = spread * widest / 2 + 2 * WIRE, 0.0, None
    for row in rows:
        above, level = level, sketch.row(row, top, ends, spread)
        if above is not None:  # the wire that leads back to the start of this row
            back = top - 0.5
            sketch.wires.append([(ends, above), (ends, back), (-ends, back), (-ends, level)])
        top += layout.row_height(row)
    wires = LineCollection(
        sketch.wires, colors=_INK, linewidths=stroke(0.6), capstyle="projecting", zorder=1
    )
    ax.add_collection(wires, autolim=False)
    pale = [0.9 + 0.1 * part for part in to_rgb(pen(0)["color"])]
    boxes = PolyCollection(sketch.boxes, facecolors=[pale], edgecolors=_INK, zorder=2)
    ax.add_collection(boxes, autolim=False)
    half = max(across / 2, ends + 0.1)
    ax.set(xlim=(-half, half), ylim=(top - 0.7, -0.3))
    figure: Any = ax.figure
    if len(figure.axes) == 1:
        figure.set_figheight((top + 0.5) * mpl.rcParams["font.size"] / 72)
