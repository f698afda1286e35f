"""The arc of an arrow between two boxes, or from a box to itself."""

from typing import Any

import numpy as np
from matplotlib.path import Path

_STEPS = np.linspace(0, 1, 513)
_LOOP = np.array([(-0.4, 0), (-1.4, 1.4), (1.4, 1.4), (0.4, 0)])


def _blossom(controls: Any, one: Any, other: Any) -> Any:
    """Return the arc's points where the two steps are equal, else the control between them."""
    weights = (1 - one) * (1 - other), one + other - 2 * one * other, one * other
    return sum(np.multiply.outer(weight, point) for weight, point in zip(weights, controls))


def _steps_to_clear(points: Any, box: Any, gap: float) -> int:
    """Return the first of the points that is `gap` beyond the edge of the box they start in."""
    edge = box.get_path().contains_points(points, box.get_transform()).argmin()
    return edge + (np.hypot(*(points[edge:] - points[edge]).T) >= gap).argmax()


def arc_between(start: Any, end: Any, *, curve: float, **ends: Any) -> Path:
    """Connect two boxes as matplotlib's "arc3" does, which is slow to find their edges."""
    dx, dy = np.subtract(end, start)
    controls = start, np.add(start, end) / 2 + (-curve * dy, curve * dx), end
    points = _blossom(controls, _STEPS, _STEPS)
    first = _STEPS[_steps_to_clear(points, ends["patchA"], ends["shrinkA"])]
    last = 1 - _STEPS[_steps_to_clear(points[::-1], ends["patchB"], ends["shrinkB"])]
    if first >= last:  # the boxes overlap
        first, last = 0, 1
    part = _blossom(controls, np.array([first, first, last]), np.array([first, last, last]))
    return Path(part, [Path.MOVETO, Path.CURVE3, Path.CURVE3])


def loop_between(foot: Any, tip: Any, **_: Any) -> Path:
    """Return a loop that leaves from beside `foot`, turns near `tip` and comes back."""
    dx, dy = np.subtract(tip, foot)
    return Path(foot + _LOOP @ [(dy, -dx), (dx, dy)], [Path.MOVETO, *[Path.CURVE4] * 3])
