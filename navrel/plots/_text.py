"""Text in figures: users' names made harmless, and labels that keep clear of each other."""

import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.text import Annotation
from matplotlib.textpath import text_to_path
from matplotlib.transforms import IdentityTransform
from scipy.optimize import isotonic_regression

from navrel.plots._style import small, width_in_ems


def _ems(line: str) -> float:
    return text_to_path.get_text_width_height_descent(line, FontProperties(size=10), False)[0] / 10


def plain(text: object, width: int = 30, lines: int = 1) -> str:
    """Return text for a figure: never read as TeX, and cut to `lines` of `width` average letters.

    A cut takes out the middle, since names in a list often differ only at their ends.
    """
    whole = " ".join(str(text).split())
    keep, letters = min(len(whole), width * lines), width
    while True:
        tail = keep // 3
        shown = (
            whole
            if keep == len(whole)
            else f"{whole[: keep - tail - 1].rstrip()}…{whole[len(whole) - tail :].lstrip()}"
        )
        wrapped = textwrap.wrap(shown, letters)
        # Capitals and Cyrillic run wider than the average letter.
        if letters > 4 and any(
            len(line) > 0.55 * width and _ems(line) > 0.6 * width for line in wrapped
        ):
            letters -= 1
        elif len(wrapped) > lines:
            keep -= 1
        else:
            return "\n".join(wrapped).replace("$", r"\$")


class _EdgeLabel(Annotation):
    """A label right of the axes, moved from its line no further than its neighbours force it."""

    level: float

    def update_positions(self, renderer: Any) -> None:
        ax: Any = self.axes
        group = [text for text in ax.texts if isinstance(text, _EdgeLabel)]
        group.sort(key=lambda text: text.level)
        wanted = ax.transData.transform([(ax.get_xlim()[1], text.level) for text in group])[:, 1]
        line = 1.25 * float(self.get_fontsize()) * ax.figure.dpi / 72
        steps = line * np.arange(len(group))
        bottom, top = ax.bbox.y0 + 0.4 * line, ax.bbox.y1 - 0.4 * line
        packed = np.clip(
            isotonic_regression(np.nan_to_num(wanted) - steps).x,
            bottom,
            max(bottom, top - steps[-1]),
        )
        self.xy = 1, ((packed + steps)[group.index(self)] - ax.bbox.y0) / ax.bbox.height
        super().update_positions(renderer)


def edge_label(ax: Axes, level: float, text: str, colour: Any) -> None:
    """Name the line that meets the right edge at `level`."""
    label = _EdgeLabel(
        text,
        (1, 0.5),
        (0.4 * small(), 0),
        "axes fraction",
        "offset points",
        va="center",
        color=colour,
        fontsize=small(),
        annotation_clip=False,
        clip_on=False,
    )
    label.level = level
    # Until it is drawn, a label would count as data, and the layout of a log scale would drop it.
    label.set_transform(IdentityTransform())
    ax.add_artist(label).set_clip_on(False)


def legend_above(
    ax: Axes, handles: Sequence[Any], labels: Sequence[str], whole_figure: bool = False
) -> None:
    """Put a legend where it cannot cover data: above the axes, or once above the figure."""
    figure_ems = ax.figure.bbox.width / ax.figure.dpi * 72 / mpl.rcParams["font.size"]
    room = figure_ems - 2 if whole_figure else width_in_ems(ax) - 7
    most = max(1, int(room // (0.9 * max(map(_ems, labels)) + 4)))
    rows = -(-len(labels) // most)
    columns = -(-len(labels) // rows)
    if not whole_figure:
        ax.legend(
            handles,
            labels,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=columns,
            borderaxespad=0.1,
        )
    elif not ax.figure.legends:
        ax.figure.legend(handles, labels, loc="outside upper center", ncols=columns)
