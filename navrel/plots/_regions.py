"""Named regions over two factors."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from navrel.plots._axes import log_axis
from navrel.plots._style import fill
from navrel.plots._text import legend_above


def regions(ax: Axes, x: ArrayLike, y: ArrayLike, members: Mapping[str, ArrayLike]) -> None:
    """Shade named regions, each a mask over (y, x), on logarithmic axes."""
    handles = []
    for index, mask in enumerate(members.values()):
        look = fill(index, len(members))
        handles.append(Patch(**look))
        if np.any(mask):
            area = ax.contourf(
                x,
                y,
                np.asarray(mask, dtype=float),
                [0.5, 1.5],
                colors=[look["facecolor"]],
                hatches=[look["hatch"][:2]],
            )
            area.set_hatchcolor("#777777")
    log_axis(ax, "x", 4)
    log_axis(ax, "y", 5)
    ax.grid(False)
    legend_above(ax, handles, list(members), whole_figure=True)
