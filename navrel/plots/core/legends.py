"""Legends that stand outside the axes, where they cannot cover data."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.patches import Patch

from navrel.plots.core.layout import em, figure_ems, width_in_ems
from navrel.plots.core.style import SMALL
from navrel.plots.core.text import as_given, plain, printed_width

# Lengths in ems.
_FIGURE_MARGINS = 2
_AXIS_LABELS = 7  # beside the axes, which a legend above them does not reach over
_HANDLE = 4  # the sample of a line before a label, with the gaps on both sides

LETTERS_PER_EM = 1.7  # of a legend's text


class _Entry(NamedTuple):
    handle: Any
    label: str


def _columns(labels: Sequence[str], room: float) -> int:
    """Return the columns that give the fewest rows in this room, and those evenly filled."""
    size = FontProperties(size=mpl.rcParams["legend.fontsize"]).get_size_in_points() / em()
    column_width = size * (max(map(printed_width, labels)) + _HANDLE / SMALL)
    most = max(1, int(room // column_width))
    rows = math.ceil(len(labels) / most)
    return math.ceil(len(labels) / rows)


def columns_across(ax: Axes, labels: Sequence[str]) -> int:
    """Return the columns of a legend that spans the figure of these axes."""
    width, _ = figure_ems(ax)
    return _columns(labels, width - _FIGURE_MARGINS)


def _draw(ax: Axes, entries: list[_Entry], whole_figure: bool) -> None:
    handles = [entry.handle for entry in entries]
    labels = [entry.label for entry in entries]
    legend: Any
    if whole_figure:
        columns = columns_across(ax, labels)
        legend = ax.figure.legend(handles, labels, loc="outside upper center", ncols=columns)
    else:
        legend = ax.legend(
            handles,
            labels,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=_columns(labels, width_in_ems(ax) - _AXIS_LABELS),
            borderaxespad=0.1,
        )
    # A legend cannot be added to, and does not give back whole handles, so ours carry a list.
    legend.navrel_entries = entries


def legend_above(
    ax: Axes, handles: Sequence[Any], labels: Sequence[str], whole_figure: bool = False
) -> None:
    """Put a legend above the axes, or once above the figure.

    A later call adds the labels that the legend lacks.
    """
    entries = [_Entry(*pair) for pair in zip(handles, labels)]
    earlier = next(iter(ax.figure.legends), None) if whole_figure else ax.get_legend()
    if earlier is not None:
        kept: list[_Entry] = getattr(earlier, "navrel_entries", [])
        if whole_figure and not kept:  # a legend drawn by hand
            return
        known = {entry.label for entry in kept}
        entries = kept + [entry for entry in entries if entry.label not in known]
        earlier.remove()
    _draw(ax, entries, whole_figure)


def add_to_legend(ax: Axes, handles: Sequence[Any] = (), names: Sequence[str] = ()) -> None:
    """Name marks in the legend, after those that plain matplotlib has labelled.

    Long names are wrapped. Panels of one figure share one legend.
    """
    labelled, their_names = ax.get_legend_handles_labels()
    marks = dict(zip([*map(as_given, their_names), *names], [*labelled, *handles]))
    is_panel = len(ax.figure.axes) > 1 and ax.get_legend() is None
    width, _ = figure_ems(ax)
    letters = int(LETTERS_PER_EM * (width - _AXIS_LABELS - _HANDLE))
    labels = [plain(name, letters, 2) for name in marks]
    legend_above(ax, list(marks.values()), labels, whole_figure=is_panel or bool(ax.figure.legends))


def text_legend(ax: Axes, entries: Sequence[str], **look: Any) -> Legend:
    """Give the figure a legend of words alone."""
    blanks = [Patch(visible=False) for _ in entries]
    return ax.figure.legend(blanks, entries, handlelength=0, handletextpad=0, **look)
