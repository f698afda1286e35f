"""The sizes and rows of a block diagram. Lengths are in ems, and the text decides them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from navrel.language import translated
from navrel.plots.core.style import SMALL
from navrel.plots.core.text import Label, escaped, line_count, plain, printed_width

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
