"""The sizes and rows of a block diagram. Lengths are in ems, and the text decides them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from navrel.plots.core.text import plain

GAP = "…"
_LINE, WIRE = 1.1, 0.5  # a line of text, and the wire beside a block
_LETTERS = (26, 20, 16, 12, 9)  # line lengths to try, until the diagram fits one row
_MOST_STAGES, _MOST_BRANCHES, _PAGE = 40, 10, 70
_T = TypeVar("_T")


class Gap(str):
    """Stands where blocks are left out."""

    __slots__ = ()


class Branch(NamedTuple):
    blocks: Sequence[str]
    label: str = ""


class Stage(NamedTuple):
    branches: Sequence[Branch]
    caption: str = ""


@lru_cache(4096)
def _width(text: str) -> float:
    font = FontProperties(family="DejaVu Sans", size=9)
    lines = text.replace(r"\$", "$").split("\n")
    return max(text_to_path.get_text_width_height_descent(x, font, False)[0] for x in lines) / 10


def _height(text: str) -> float:
    return _LINE * (text.count("\n") + 1) if text else 0


@lru_cache(4096, typed=True)
def _wrapped(text: str, letters: int, lines: int) -> str:
    """Wrap each line of the text, no narrower than its longest word."""
    if text == GAP or not text.strip():
        return text.strip()
    longest = max(max(len(word), _width(word[:30]) / 0.52) for word in text.split())
    width = min(30, max(letters, math.ceil(longest), math.ceil(1.4 * len(text) / lines)))
    return "\n".join(plain(part, width, lines) for part in text.split("\n"))


def _shortened(items: Sequence[_T], most: int, gap: Any) -> list[_T]:
    """Leave out the middle; `gap` makes what stands there from the words for it."""
    if len(items) <= most:
        return list(items)
    return [*items[: most - 2], gap(Gap(f"{len(items) - most + 1:,} more")), items[-1]]


def is_gap(branch: Branch) -> bool:
    return len(branch.blocks) == 1 and (
        branch.blocks[0] == GAP or isinstance(branch.blocks[0], Gap)
    )


@dataclass(frozen=True)
class Layout:
    """Stages with their text wrapped, the size of a block, and the width of a row."""

    stages: Sequence[Stage]
    block_width: float
    block_height: float
    room: float

    def label_width(self, stage: Stage) -> float:
        return max(_width(b.label) + WIRE if b.label else 0 for b in stage.branches)

    def width(self, stage: Stage) -> float:
        blocks = max(len(branch.blocks) for branch in stage.branches)
        body = self.label_width(stage) + blocks * (self.block_width + 2 * WIRE)
        return max(body, _width(stage.caption)) + 2 * WIRE * (len(stage.branches) > 1)

    def pitch(self, row: Sequence[Stage]) -> float:
        """Return the distance between branches; a label stands above its branch's wire."""
        label = max(_height(branch.label) for stage in row for branch in stage.branches)
        return max(self.block_height, label + 0.4) + 0.6

    def body_height(self, row: Sequence[Stage]) -> float:
        return self.pitch(row) * max(len(stage.branches) for stage in row)

    def row_height(self, row: Sequence[Stage]) -> float:
        return self.body_height(row) + max(_height(stage.caption) for stage in row) + 1

    def span(self, row: Sequence[Stage]) -> float:
        return sum(self.width(stage) + WIRE for stage in row)

    def rows(self) -> list[list[Stage]]:
        """Fold the stages into the fewest rows, and those as even as may be."""

        def folded(most: int) -> list[list[Stage]]:
            rows: list[list[Stage]] = []
            for stage in self.stages:
                if rows and len(rows[-1]) < most and self.span([*rows[-1], stage]) <= self.room:
                    rows[-1].append(stage)
                else:
                    rows.append([stage])
            return rows

        full = folded(len(self.stages))
        return min(folded(math.ceil(len(self.stages) / len(full))), full, key=len)

    def clipped(self, stage: Stage) -> Stage:
        """Shorten branches to the row: side by side, they cannot fold."""
        free = self.room - self.label_width(stage) - 3 * WIRE
        most = max(3, int(free // (self.block_width + 2 * WIRE)))
        branches = [b._replace(blocks=_shortened(b.blocks, most, Gap)) for b in stage.branches]
        return stage._replace(branches=branches)


def _measured(stages: Sequence[Stage], letters: int, lines: int, most: int, room: float) -> Layout:
    def wrap(text: str) -> str:
        return text if isinstance(text, Gap) else _wrapped(text, letters, lines)

    shown = [
        Stage(
            [
                Branch([wrap(name) for name in branch.blocks], wrap(branch.label))
                for branch in _shortened(stage.branches, most, lambda gap: Branch([gap]))
            ],
            wrap(stage.caption),
        )
        for stage in stages
    ]
    names = {name for stage in shown for branch in stage.branches for name in branch.blocks}
    return Layout(shown, max(2.5, *map(_width, names)) + 1, max(map(_height, names)) + 0.9, room)


def laid_out(stages: Sequence[Stage], lines: int, room: float) -> Layout:
    """Prefer one row with long lines, then one row with short lines, then several rows."""
    stages = _shortened(stages, _MOST_STAGES, lambda gap: Stage([Branch([gap])]))
    for letters in _LETTERS:
        layout = _measured(stages, letters, lines, _MOST_BRANCHES, room)
        if layout.span(layout.stages) <= room:
            return layout
    for most in (_MOST_BRANCHES, 4):
        layout = _measured(stages, _LETTERS[2], lines, most, room)
        layout = replace(layout, stages=[layout.clipped(stage) for stage in layout.stages])
        if sum(map(layout.row_height, layout.rows())) <= _PAGE:
            break
    return layout
