"""Reliability block diagrams."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from navrel.plots._style import small, stroke, tint, width_in_ems
from navrel.plots._text import plain

GAP = "…"
_INK = "#222222"


def _shortened(items: Sequence[Any], most: int, gap: Any) -> list[Any]:
    return list(items) if len(items) <= most else [*items[: most - 2], gap, items[-1]]


def _wire(ax: Axes, x: Sequence[float], y: Sequence[float]) -> None:
    ax.plot(x, y, color=_INK, linestyle="-", linewidth=stroke(0.6), zorder=1)


def block_diagram(
    ax: Axes,
    stages: Sequence[Sequence[Sequence[str]]],
    captions: Sequence[str] = (),
    lines: int = 1,
) -> None:
    """Draw stages in series; a stage holds branches in parallel, and a branch blocks in series.

    A block named "…" is an ellipsis. Past 8 stages, 4 branches or 5 blocks the middle is left
    out. `captions` stand under the stages, and a block's name may take `lines` lines.
    """
    shown = [
        [_shortened(branch, 5, GAP) for branch in _shortened(stage, 4, [GAP])]
        for stage in _shortened(stages, 8, [[GAP]])
    ]
    widths = [max(map(len, stage)) for stage in shown]
    total, tallest = sum(widths) + 0.2 * len(shown), max(map(len, shown))
    ems = 0.92 * width_in_ems(ax) / total  # across one block and its wires
    left = 0.1
    for stage, width, caption in zip(
        shown, widths, _shortened(captions, 8, "") or [""] * len(shown)
    ):
        heights = (len(stage) - 1) / 2 - np.arange(len(stage))
        for x, outward in ((left, -0.1), (left + width, 0.1)):
            _wire(ax, (x, x, x, x + outward), (heights[0], heights[-1], 0, 0))
        for branch, y in zip(stage, heights):
            if branch != [GAP] or len(stage) == 1:
                _wire(ax, (left, left + width), (y, y))
            for index, name in enumerate(branch):
                x = left + width * (index + 0.5) / len(branch)
                if name == GAP:
                    dots = "⋮" if len(stage) > 1 and branch == [GAP] else "⋯"
                    ax.text(x, y, dots, ha="center", va="center", bbox={"color": "white"})
                    continue
                ax.add_patch(
                    Rectangle(
                        (x - 0.42, y - 0.38),
                        0.84,
                        0.76,
                        facecolor=tint(0.1),
                        edgecolor=_INK,
                        zorder=2,
                    )
                )
                ax.text(
                    x,
                    y,
                    plain(name, max(4, int(1.45 * ems)), lines),
                    ha="center",
                    va="center",
                    fontsize=small(),
                )
        if caption:
            text = "\n".join(
                plain(part, int(1.85 * ems * width), 3) for part in caption.split("\n")
            )
            ax.text(
                left + width / 2, -tallest / 2 - 0.1, text, ha="center", va="top", fontsize=small()
            )
        left += width + 0.2
    ax.set(xlim=(-0.04 * total, 1.04 * total), ylim=(-tallest / 2 - 0.05, tallest / 2 + 0.05))
    ax.set_axis_off()
