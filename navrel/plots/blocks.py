"""Reliability block diagrams, and that of a ship's bridge. Lengths are in ems."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any, TypeVar

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from navrel import wording
from navrel.language import translated
from navrel.plots.style import (
    SMALL,
    clearing,
    colour,
    diluted,
    set_height,
    small,
    stroke,
    width_in_ems,
    wire_colour,
)
from navrel.plots.text import Label, escaped, line_count, plain, printed_width

ELLIPSIS = "…"
WIRE = 0.5  # the wire beside a block
ROW_GAP = 1
_LINE = 1.1  # down a line of text
_LABEL_GAP = 0.4
_BRANCH_GAP = 0.6
_NARROWEST_NAME = 2.5
_PADDING_ACROSS = 1
_PADDING_DOWN = 0.9
_PAGE_HEIGHT = 70
# Lengths of a line of text, in letters.
_LETTERS_TO_TRY = (26, 20, 16, 12, 9)  # until the diagram fits one row
_LETTERS_IF_FOLDED = (16, 12, 9)  # until its widest stage does
_MOST_LETTERS = 30
_LETTER = 0.52  # ems across a letter of a name
_RAGGED = 1.4  # lines that break between words need so much more room than their letters
_MOST_STAGES = 40
_MOST_BRANCHES = 10
_BRANCHES_IF_CROWDED = 4
_FEWEST_BLOCKS = 3  # a shortened branch keeps its first and its last, with the gap between
_Item = TypeVar("_Item")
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
# Beyond these, a kind's units share one block.
_MOST_UNITS_APART = 4  # in one function
_MOST_KINDS_APART = 12
_LEAST_RISK = 1e-5


class Gap(str):
    """Stands where blocks are left out."""

    __slots__ = ()


@dataclass(frozen=True)
class Branch:
    """Blocks in series."""

    blocks: Sequence[str]
    label: str = ""

    @property
    def is_gap(self) -> bool:
        """Whether it only stands for branches that are left out."""
        return len(self.blocks) == 1 and is_gap(self.blocks[0])


@dataclass(frozen=True)
class Stage:
    """Branches in parallel."""

    branches: Sequence[Branch]
    caption: str = ""


def is_gap(block: str) -> bool:
    return block == ELLIPSIS or isinstance(block, Gap)


def lone_block(name: str) -> Stage:
    return Stage([Branch([name])])


def _width(text: str) -> float:
    return SMALL * printed_width(text)


def _height(text: str) -> float:
    return _LINE * line_count(text) if text else 0


def _letters_needed(text: str, lines: int) -> int:
    """Return the shortest line that holds the longest word, and all the text in so many lines."""
    words = text.split()
    longest = max(map(len, words), default=0)
    widest = max((_width(escaped(word[:_MOST_LETTERS])) / _LETTER for word in words), default=0)
    return math.ceil(max(longest, widest, _RAGGED * len(text) / lines))


def _shortened(items: Sequence[_Item], most: int, stand_in: Callable[[Gap], _Item]) -> list[_Item]:
    """Leave out the middle; `stand_in` makes what stands there from the words for it."""
    if len(items) <= most:
        return list(items)
    head = items[: most - 2]
    left_out = len(items) - len(head) - 1
    return [*head, stand_in(Gap(translated("{n} more", n=left_out))), items[-1]]


@dataclass(frozen=True)
class Layout:
    """Stages with their text wrapped, the size of a block, and the width of a row."""

    stages: Sequence[Stage]
    block_width: float
    block_height: float
    room: float

    @property
    def block_pitch(self) -> float:
        """The distance between blocks in series."""
        return self.block_width + 2 * WIRE

    def label_width(self, stage: Stage) -> float:
        labels = [branch.label for branch in stage.branches if branch.label]
        return max((_width(label) + WIRE for label in labels), default=0)

    def width(self, stage: Stage) -> float:
        blocks = max(len(branch.blocks) for branch in stage.branches)
        body = self.label_width(stage) + blocks * self.block_pitch
        forks = 2 * WIRE if len(stage.branches) > 1 else 0
        return max(body, _width(stage.caption)) + forks

    def branch_pitch(self, row: Sequence[Stage]) -> float:
        """Return the distance between branches; a label stands above its branch's wire."""
        label = max(_height(branch.label) for stage in row for branch in stage.branches)
        return max(self.block_height, label + _LABEL_GAP) + _BRANCH_GAP

    def body_height(self, row: Sequence[Stage]) -> float:
        return self.branch_pitch(row) * max(len(stage.branches) for stage in row)

    def row_height(self, row: Sequence[Stage]) -> float:
        captions = max(_height(stage.caption) for stage in row)
        return self.body_height(row) + captions + ROW_GAP

    def span(self, row: Sequence[Stage]) -> float:
        return sum(self.width(stage) + WIRE for stage in row)

    def _folded(self, most_in_row: int) -> list[list[Stage]]:
        first, *rest = self.stages
        rows = [[first]]
        for stage in rest:
            longer = [*rows[-1], stage]
            if len(longer) <= most_in_row and self.span(longer) <= self.room:
                rows[-1] = longer
            else:
                rows.append([stage])
        return rows

    def rows(self) -> list[list[Stage]]:
        """Fold the stages into the fewest rows, and those as even as may be."""
        full = self._folded(len(self.stages))
        even = self._folded(math.ceil(len(self.stages) / len(full)))
        return even if len(even) <= len(full) else full

    def clipped(self, stage: Stage) -> Stage:
        """Shorten branches to the row: side by side, they cannot fold."""
        free = self.room - self.label_width(stage) - 3 * WIRE
        most = max(_FEWEST_BLOCKS, int(free // self.block_pitch))
        branches = [
            Branch(_shortened(branch.blocks, most, Gap), branch.label) for branch in stage.branches
        ]
        return Stage(branches, stage.caption)


def _measured(
    stages: Sequence[Stage], letters: int, lines: int, most_branches: int, room: float
) -> Layout:
    """Return the layout with text in so many `lines`, of so many `letters` where that holds it."""

    def fitted(text: str) -> str:
        if is_gap(text):
            return text
        if not text.strip():
            return ""
        width = min(max(letters, _letters_needed(text, lines)), _MOST_LETTERS)
        if isinstance(text, Label):
            return plain(text, width, lines)
        return "\n".join(plain(part, width, lines) for part in text.split("\n"))

    shown = []
    for stage in stages:
        branches = [
            Branch([fitted(name) for name in branch.blocks], fitted(branch.label))
            for branch in _shortened(stage.branches, most_branches, lambda gap: Branch([gap]))
        ]
        shown.append(Stage(branches, fitted(stage.caption)))
    names = {name for stage in shown for branch in stage.branches for name in branch.blocks}
    block_width = max(_NARROWEST_NAME, *map(_width, names)) + _PADDING_ACROSS
    block_height = max(map(_height, names)) + _PADDING_DOWN
    return Layout(shown, block_width, block_height, room)


def _clipped(stages: Sequence[Stage], lines: int, most_branches: int, room: float) -> Layout:
    """Return a layout that may fold, with each stage shortened to the row."""
    for letters in _LETTERS_IF_FOLDED:
        layout = _measured(stages, letters, lines, most_branches, room)
        layout = replace(layout, stages=[layout.clipped(stage) for stage in layout.stages])
        if all(layout.span([stage]) <= room for stage in layout.stages):
            break
    return layout


def laid_out(stages: Sequence[Stage], lines: int, room: float) -> Layout:
    """Prefer one row with long lines, then one row with short lines, then several rows."""
    stages = _shortened(stages, _MOST_STAGES, lone_block)
    for letters in _LETTERS_TO_TRY:
        layout = _measured(stages, letters, lines, _MOST_BRANCHES, room)
        if layout.span(layout.stages) <= room:
            return layout
    for most_branches in (_MOST_BRANCHES, _BRANCHES_IF_CROWDED):
        layout = _clipped(stages, lines, most_branches, room)
        if sum(map(layout.row_height, layout.rows())) <= _PAGE_HEIGHT:
            break
    return layout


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


def risk(chance: float) -> str:
    """Return a chance of loss in per cent, without digits that no list of equipment can support."""
    if 0 < chance < _LEAST_RISK:
        return translated("under {share}", share=wording.percent(_LEAST_RISK))
    return translated("{share}", share=wording.percent(chance))


def function_name(name: object, stand_ins: int) -> str:
    """Return a function's name, with the number of its stand-ins if it has any."""
    if not stand_ins:
        return str(name)
    return translated(
        "{name} with {n} stand-in", "{name} with {n} stand-ins", name=str(name), n=stand_ins
    )


def _blocks(kind: Any, apart: bool) -> list[str]:
    name = " ".join(str(kind.equipment).split())
    if kind.units == 1:
        return [name]
    if apart and kind.required == 1:
        units = [translated("unit\xa0{n}", n=unit + 1) for unit in range(kind.units)]
        return [f"{name}\n{unit}" for unit in units]
    needed = translated("{k}\xa0of\xa0{n} needed", k=kind.required, n=kind.units)
    return [f"{name}\n{needed}"]


def bridge_diagram(ax: Axes, bridge: pd.DataFrame, common_cause: float = 0.0) -> None:
    """Draw functions in series, with their units and stand-ins side by side.

    `bridge` is an equipment list with the columns of `ship.functions`. Units that share a common
    cause, or of which several are needed, are not simply parallel, and make one block.
    """
    stages, captions = [], []
    roomy = len(bridge) <= _MOST_KINDS_APART and not common_cause
    for function, kinds in bridge.groupby("function", sort=False):
        own_first = sorted(kinds.itertuples(), key=lambda kind: kind.equipment != function)
        apart = roomy and kinds["units"].sum() <= _MOST_UNITS_APART
        stages.append([[block] for kind in own_first for block in _blocks(kind, apart)])
        chance = risk(kinds["function_loss_chance"].iloc[0])
        captions.append(translated("risk\xa0{chance}", chance=chance))
    block_diagram(ax, stages, captions)
