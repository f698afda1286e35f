"""Legends and labels that stand outside the axes, where they cannot cover data.

Each legend is drawn on its own Axes. In a Study's figure, `share` then joins those of like panels.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.patches import Patch
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from navrel.plots.style import (
    POINTS_PER_INCH,
    SETTING,
    SMALL,
    em,
    figure_ems,
    grid_shape,
    small,
    width_in_ems,
)
from navrel.plots.text import as_given, line_count, plain, printed_width

# Lengths in ems.
_FIGURE_MARGINS = 2
_AXIS_LABELS = 7  # beside the axes, which a legend above them does not reach over
_HANDLE = 4  # the sample of a line before a label, with the gaps on both sides
# Each side's place beside an Axes, and then in a figure.
_PLACES: dict[str, tuple[dict[str, Any], str]] = {
    "above": ({"loc": "lower left", "bbox_to_anchor": (0, 1)}, "outside upper center"),
    "below": ({"loc": "upper center", "bbox_to_anchor": (0.5, 0)}, "outside lower center"),
    "right": ({"loc": "upper left", "bbox_to_anchor": (1.25, 1)}, "outside right upper"),
}
LETTERS_PER_EM = 1.7  # of a legend's text
# Lengths in ems of the labels' type.
_LINE = 1.25
_OVERHANG = 0.125  # of a label's line, beyond the top or the bottom of the axes
_SIDE_GAP = 0.4


class Key(NamedTuple):
    """A legend of ours: its handles by label, its side, and its keywords.

    A `wide` one takes the figure's whole width if its panel is the only one.
    """

    handles: Mapping[str, Any]
    side: str
    wide: bool
    look: Mapping[str, Any]


def _columns(labels: Sequence[str], room: float) -> int:
    """Return the columns that give the fewest rows in this room, and those evenly filled."""
    size = FontProperties(size=mpl.rcParams["legend.fontsize"]).get_size_in_points() / em()
    column_width = size * (max(map(printed_width, labels)) + _HANDLE / SMALL)
    most = max(1, int(room // column_width))
    rows = math.ceil(len(labels) / most)
    return math.ceil(len(labels) / rows)


def _keywords(key: Key, room: float) -> dict[str, Any]:
    labels = list(key.handles)
    columns = _columns(labels, room) if key.side == "above" else 1
    return {"handles": list(key.handles.values()), "labels": labels, "ncols": columns, **key.look}


def _own_legends(ax: Axes) -> list[Any]:
    return [child for child in ax.get_children() if hasattr(child, "navrel_key")]


def _draw(ax: Axes, key: Key) -> None:
    place, _ = _PLACES[key.side]
    keywords: Any = _keywords(key, width_in_ems(ax) - _AXIS_LABELS) | place | {"borderaxespad": 0.1}
    legend: Any
    if key.side == "above":
        legend = ax.legend(**keywords)
    else:
        legend = ax.add_artist(Legend(ax, **keywords))
        legend.set_clip_on(False)
    legend.navrel_key = key  # a legend cannot be added to, and does not give back whole handles


def legend_above(
    ax: Axes, handles: Sequence[Any], labels: Sequence[str], wide: bool = False, **look: Any
) -> None:
    """Put a legend above the axes. A later call adds the labels that it lacks."""
    earlier = getattr(ax.get_legend(), "navrel_key", Key({}, "above", wide, look))
    added = {
        label: handle for label, handle in zip(labels, handles) if label not in earlier.handles
    }
    _draw(ax, earlier._replace(handles={**earlier.handles, **added}))


def add_to_legend(ax: Axes, handles: Sequence[Any] = (), names: Sequence[str] = ()) -> None:
    """Name marks in the legend, after those that plain matplotlib has labelled."""
    labelled, their_names = ax.get_legend_handles_labels()
    marks = dict(zip([*map(as_given, their_names), *names], [*labelled, *handles]))
    width = figure_ems(ax)[0] if SETTING.get() else width_in_ems(ax)  # ours may come to be shared
    letters = int(LETTERS_PER_EM * (width - _AXIS_LABELS - _HANDLE))
    legend_above(ax, list(marks.values()), [plain(name, letters, 2) for name in marks])


def text_legend(ax: Axes, entries: Sequence[str], side: str, **look: Any) -> None:
    """Give the axes a legend of words alone, "below" them or to their "right"."""
    blanks = {entry: Patch(visible=False) for entry in entries}
    _draw(ax, Key(blanks, side, True, {"handlelength": 0, "handletextpad": 0, **look}))


def share_labels(ax: Axes, xlabel: str, ylabel: str) -> None:
    """Label the axes of one of a set of panels, which may then have their labels and key once."""
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.navrel_shares = True  # type: ignore[attr-defined]


def over_figure(legends: Sequence[Any]) -> Any:
    """Replace legends of ours, all of one side, with one for their whole figure."""
    first = legends[0]
    ax = first.axes
    handles = {
        label: each
        for legend in reversed(legends)
        for label, each in legend.navrel_key.handles.items()
    }
    key = first.navrel_key._replace(handles=handles)
    for legend in legends:
        legend.remove()
    width, _ = figure_ems(ax)
    return ax.figure.legend(**_keywords(key, width - _FIGURE_MARGINS), loc=_PLACES[key.side][1])


def share(panels: Sequence[Axes]) -> None:
    """Give a set of panels their labels once, and join the legends that have entries in common."""
    is_a_set = all(hasattr(ax, "navrel_shares") for ax in panels)
    labels = {(ax.get_xlabel(), ax.get_ylabel()) for ax in panels}
    if is_a_set and len(panels) > 1 and len(labels) == 1:
        xlabel, ylabel = labels.pop()
        panels[0].figure.supxlabel(xlabel)
        panels[0].figure.supylabel(ylabel)
        for ax in panels:
            ax.set(xlabel="", ylabel="")
    is_a_column = len(panels) > 1 and grid_shape(panels[0])[1] == 1
    for side in _PLACES:
        legends = [
            each for ax in panels for each in _own_legends(ax) if each.navrel_key.side == side
        ]
        entries = [set(each.navrel_key.handles) for each in legends]
        are_alike = len(legends) > 1 and bool(set.intersection(*entries))
        is_wide = any(each.navrel_key.wide for each in legends) and (is_a_set or len(panels) == 1)
        heads_a_column = is_a_column and [each.axes for each in legends] == [panels[0]]
        if are_alike or is_wide or heads_a_column:
            over_figure(legends)


def spread(wanted: ArrayLike, offsets: ArrayLike) -> Any:
    """Return the places nearest to those `wanted` that are at least as far apart as `offsets`.

    Both are in rising order. Less its offset, no place may lie below the one before it, so the
    least squares are an isotonic regression.
    """
    from scipy.optimize import isotonic_regression  # here: a run that saves no figure needs none

    return isotonic_regression(np.subtract(wanted, offsets)).x + offsets


@dataclass(eq=False)
class _EdgePlace:
    """A label's place on the right edge. matplotlib asks for it whenever it draws the label."""

    ax: Axes
    level: float
    label: Text = field(init=False)

    def _all_on_edge(self) -> list["_EdgePlace"]:
        frames = [text.xycoords for text in self.ax.texts if isinstance(text, Annotation)]
        places = [frame for frame in frames if isinstance(frame, _EdgePlace)]
        return sorted(places, key=lambda place: place.level)

    def __call__(self, _renderer: Any) -> Affine2D:
        ax = self.ax
        places = self._all_on_edge()
        _, right = ax.get_xlim()
        wanted = ax.transData.transform([(right, place.level) for place in places])[:, 1]

        pixels = float(self.label.get_fontsize()) * ax.figure.dpi / POINTS_PER_INCH
        rooms = _LINE * pixels * np.array([line_count(place.label.get_text()) for place in places])
        offsets = np.cumsum(rooms) - rooms / 2
        lowest = ax.bbox.y0 - _OVERHANG * pixels + offsets
        highest = ax.bbox.y1 + _OVERHANG * pixels - (rooms.sum() - offsets)
        heights = spread(np.nan_to_num(wanted), offsets)
        heights = np.clip(heights, lowest, np.maximum(lowest, highest))
        return Affine2D().translate(ax.bbox.x1, heights[places.index(self)])


def edge_label(ax: Axes, level: float, text: str, colour: Any) -> None:
    """Name the line that meets the right edge at `level`, as near to it as other names allow."""
    place = _EdgePlace(ax, level)
    place.label = ax.annotate(
        text,
        (0, 0),
        xycoords=place,
        xytext=(_SIDE_GAP * small(), 0),
        textcoords="offset points",
        va="center",
        color=colour,
        fontsize=small(),
    )
