"""Named regions over two factors."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from navrel.plots.core.axes import log_axis
from navrel.plots.core.legends import legend_above
from navrel.plots.core.style import fill, neutral
from navrel.plots.core.text import refolded
from navrel.plots.core.values import UP_TO, X, Y, keep_values

_INSIDE = [0.5, 1.5]  # the levels between which a mask is true
_LEGEND_EMS = 24
_HATCH_STRENGTH = 0.53


def _keep_runs(ax: Axes, name: str, x: ArrayLike, y: ArrayLike, mask: ArrayLike) -> None:
    """Record a region as the stretches of y that it covers at each x."""
    x, y = np.asarray(x), np.asarray(y)
    if x.ndim == 2:  # a mesh
        x, y = x[0], y[:, 0]
    steps = np.diff(np.asarray(mask, dtype=int).T, prepend=0, append=0)
    column, first = np.nonzero(steps == 1)
    _, after = np.nonzero(steps == -1)
    keep_values(ax, name, {X: x[column], Y: y[first], UP_TO: y[after - 1]})


def regions(ax: Axes, x: ArrayLike, y: ArrayLike, members: Mapping[str, ArrayLike]) -> None:
    """Shade named regions, each a mask over (y, x), on logarithmic axes."""
    handles = []
    for index, (name, mask) in enumerate(members.items()):
        look = fill(index, len(members))
        handles.append(Patch(**look))
        if not np.any(mask):
            continue
        _keep_runs(ax, name, x, y, mask)
        heights = np.asarray(mask, dtype=float)
        sparse_hatch = look["hatch"][:2]
        area = ax.contourf(
            x, y, heights, _INSIDE, colors=[look["facecolor"]], hatches=[sparse_hatch]
        )
        area.set_hatchcolor(neutral(_HATCH_STRENGTH))
    log_axis(ax, "x", 4)
    log_axis(ax, "y", 5)
    ax.grid(False)
    labels = [refolded(name, _LEGEND_EMS) for name in members]
    legend_above(ax, handles, labels, whole_figure=True)
