"""State graphs."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from navrel.plots._style import small, stroke, tint

_INK = "#222222"


def state_graph(
    ax: Axes,
    states: Mapping[str, tuple[float, float]],
    moves: Sequence[tuple[str, str, str]],
    marked: Collection[str] = (),
    bend: float = 0.2,
) -> None:
    """Draw states at (x, y), and arrows (from, to, label). `marked` states are shaded.

    An arrow bends if there is one coming back, so that the two stay apart.
    """
    boxes = {}
    for name, place in states.items():
        look = {
            "boxstyle": "round,pad=0.55",
            "facecolor": tint(0.6 if name in marked else 0.1),
            "edgecolor": _INK,
        }
        boxes[name] = ax.text(
            *place, name, ha="center", va="center", bbox=look, zorder=3
        ).get_bbox_patch()
    places = np.array(list(states.values()), dtype=float)
    low, high = places.min(axis=0) - (0.4, 0.3), places.max(axis=0) + np.array((0.4, 0.3))
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    joined = {(start, end) for start, end, _ in moves}
    for start, end, label in moves:
        curve = bend if (end, start) in joined else 0
        arrow = {
            "arrowstyle": "-|>",
            "connectionstyle": f"arc3,rad={-curve}",
            "patchA": boxes[start],
            "patchB": boxes[end],
            "color": _INK,
            "linewidth": stroke(0.6),
        }
        ax.annotate("", states[end], states[start], arrowprops=arrow, zorder=4)
        dx, dy = np.subtract(states[end], states[start])
        x, y = np.add(states[start], (dx / 2 - curve * dy / 2, dy / 2 + curve * dx / 2))
        clear = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
        ax.text(x, y, label, ha="center", va="center", fontsize=small(), bbox=clear, zorder=5)


def channel_graph(ax: Axes, idle_failures: bool) -> None:
    """Draw the state graph of one channel, with or without failures while it is idle."""
    idle, busy, failed = "S₀\nidle", "S₁\nbusy", "S₂\nfailed"
    moves = [(idle, busy, "λ"), (busy, idle, "μ"), (busy, failed, "ν"), (failed, idle, "γ")]
    moves += [(idle, failed, "ν′")] * idle_failures
    state_graph(ax, {idle: (0, 1.2), busy: (2, 1.2), failed: (1, 0)}, moves, [failed])
