"""State graphs. Lengths are in ems."""

import math
from collections.abc import Collection, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.text import Text

from navrel.plots.core.layout import grow_panels, width_in_ems
from navrel.plots.core.legends import LETTERS_PER_EM, legend_above, text_legend
from navrel.plots.core.style import (
    SMALL,
    colour,
    diluted,
    failure_colour,
    is_grey,
    neutral,
    stroke,
    wire_colour,
)
from navrel.plots.core.text import line_count, plain, printed_width, tr
from navrel.plots.diagrams.arrows import LOOP, draw_arrow, draw_loop

_LINE = 1.25  # down a line of text
_BOX_PADDING = 1.2  # both sides together
_ARROW = 4  # what an arrow needs between two states, to carry a label
_LABEL_GAP = 1  # between the labels of two opposite arrows
_WIDEST_PAIR = 3.5  # two opposite arrows bend no further apart, unless their labels need it
_FLATTEST = 0.4  # the least height of a step down, as a share of a step across

_FIGURE_MARGINS = 3
_SIDE_MARGIN = 0.7
_END_MARGIN = 1.2  # above and below the boxes
_FIGURE_PADDING = 1
_LEGEND_HEIGHT = 2.5
_KEY_PADDING = 1.5
_KEY_LINE = 1.2
_KEY_GAP = 1.5  # beside each column

# The strengths of the faces' colours.
_FACES = {"working": 0.08, "marked": 0.34, "failed": 0.5}
_GREY_FACES = {"working": 0, "marked": 0.115, "failed": 0.23}

_Move = tuple[str, str, str]  # from, to, label


class _Size(NamedTuple):
    width: float
    height: float


def _largest_box(names: Collection[str]) -> _Size:
    lines = max(map(line_count, names))
    return _Size(max(map(printed_width, names)) + _BOX_PADDING, _LINE * lines + _BOX_PADDING)


def _look(kind: str) -> dict[str, Any]:
    """Return a box's colours. A failed state is darker and has a bold edge, for print in grey."""
    if is_grey():
        face = neutral(_GREY_FACES[kind])
    else:
        face = diluted(failure_colour() if kind == "failed" else colour(0), _FACES[kind])
    edge = stroke(1.2 if kind == "failed" else 0.45)
    return {"facecolor": face, "edgecolor": wire_colour(), "linewidth": edge}


def _turned_to_fit(places: Any, box: _Size, room: float) -> Any:
    """Turn a graph that is too wide, since a page can grow down but not across."""
    columns, rows = (np.unique(along).size for along in places.T)
    if columns > rows and room / (columns - 1) < box.width + _ARROW:
        return -places[:, ::-1]
    return places


def _scale_down(places: Any, box: _Size, scale_across: float) -> float:
    """Return the ems to a unit of height that leave room for an arrow between any two boxes."""
    pitch = box.height + _ARROW
    needed = _FLATTEST * scale_across
    for one, other in combinations(places, 2):
        dx, dy = np.abs(one - other)
        if dy > 0 and scale_across * dx < box.width + _ARROW:
            needed = max(needed, pitch / dy)
    row_for_each = pitch * len(places) / (np.ptp(places[:, 1]) or 1)
    return min(needed, row_for_each)


def _fit(ax: Axes, places: Any, box: _Size, margin: float, spare_height: float) -> Any:
    """Return the places in ems, stretched over the width; grow the figure to keep rows apart."""
    room = max(1.0, width_in_ems(ax) - box.width - _FIGURE_MARGINS)
    places = _turned_to_fit(places, box, room)
    breadth = np.ptp(places[:, 0])
    scale_across = room / breadth if breadth else 0.0
    places = (places - places.min(axis=0)) * (scale_across, _scale_down(places, box, scale_across))
    if not breadth:  # a single column stands in the middle
        places[:, 0] = room / 2

    side = box.width / 2 + _SIDE_MARGIN
    end = box.height / 2 + margin
    top = places[:, 1].max()
    ax.set(xlim=(-side, room + side), ylim=(-end, top + end))
    grow_panels(ax, top + 2 * end, spare_height)
    return places


def _explain_symbols(ax: Axes, key: Mapping[str, str]) -> float:
    """List the symbols under the graph, and return the height of the list."""
    for earlier in list(ax.figure.legends):
        if hasattr(earlier, "navrel_key"):  # panels share one list
            key = {**earlier.navrel_key, **key}
            earlier.remove()
    ems = width_in_ems(ax)
    entries = [tr("{symbol}: {meaning}", symbol=each, meaning=key[each]) for each in key]
    fits_twice = 2 * (SMALL * max(map(printed_width, entries)) + _KEY_GAP) < ems
    columns = 2 if len(entries) > 3 and fits_twice else 1
    entries = [plain(entry, int(LETTERS_PER_EM * ems), 3) for entry in entries]
    legend: Any = text_legend(
        ax, entries, loc="outside lower center", ncols=columns, labelspacing=0.3
    )
    legend.navrel_key = key
    lines = math.ceil(sum(map(line_count, entries)) / columns)
    return _KEY_PADDING + _KEY_LINE * lines


def _explain(ax: Axes, kinds: Mapping[str, str], key: Mapping[str, str] | None) -> float:
    """Say what the colours and the symbols mean, and return the height that this takes."""
    height = 0.0
    if kinds:
        handles = [Patch(**_look(kind)) for kind in kinds]
        legend_above(ax, handles, [plain(words) for words in kinds.values()], whole_figure=True)
        height += _LEGEND_HEIGHT
    if key:
        height += _explain_symbols(ax, key)
    return height


def _is_free_above(state: str, moves: Sequence[_Move], boxes: Mapping[str, Text]) -> bool:
    """Return whether the state's other arrows run mostly downwards from it, or level."""
    heights = {name: box.get_position()[1] for name, box in boxes.items()}
    neighbours = [end for start, end, _ in moves if start == state]
    neighbours += [start for start, end, _ in moves if end == state]
    return sum(heights[name] - heights[state] for name in neighbours) <= 0


def _curve(start: Text, end: Text, label: str, bend: float) -> float:
    """Return how far to bend an arrow, so that its label clears that of the one coming back."""
    dx, dy = np.abs(np.subtract(end.get_position(), start.get_position()))
    length = max(math.hypot(dx, dy), 1.0)
    # Two labels side by side need more room than one above the other.
    label_width = SMALL * printed_width(label)
    apart = (label_width * dy + _LINE * dx) / length + _LABEL_GAP
    return max(min(bend, _WIDEST_PAIR / length), apart / length)


def _draw_moves(ax: Axes, moves: Sequence[_Move], boxes: Mapping[str, Text], bend: float) -> None:
    joined = {(start, end) for start, end, _ in moves}
    for start, end, label in moves:
        if start == end:
            draw_loop(ax, boxes[start], label, above=_is_free_above(start, moves, boxes))
            continue
        comes_back = (end, start) in joined
        curve = _curve(boxes[start], boxes[end], label, bend) if comes_back else 0
        draw_arrow(ax, boxes[start], boxes[end], label, curve)


def state_graph(
    ax: Axes,
    states: Mapping[str, tuple[float, float]],
    moves: Sequence[tuple[str, str, str]],
    marked: Collection[str] = (),
    bend: float = 0.2,
    *,
    failed: Collection[str] = (),
    kinds: Mapping[str, str] | None = None,
    key: Mapping[str, str] | None = None,
) -> None:
    """Draw states at (x, y), and arrows (from, to, label). `marked` states are shaded.

    `failed` states get a warning colour and a bold edge. `kinds` gives the legend's words for
    "working", "marked" and "failed" states, and `key` the meaning of each symbol. An arrow bends
    if there is one coming back, and a move from a state to itself is a loop. The figure grows to
    hold the states, and a graph too wide for it is turned to run down the page.
    """
    if kinds is None:
        kinds = {"working": tr("working state"), "failed": tr("failed state")} if failed else {}
    spare_height = _FIGURE_PADDING + _explain(ax, kinds, key)
    has_loop = any(start == end for start, end, _ in moves)
    margin = _END_MARGIN + LOOP if has_loop else _END_MARGIN
    given = np.array(list(states.values()), dtype=float)
    places = _fit(ax, given, _largest_box(states), margin, spare_height)
    ax.set_axis_off()

    boxes = {}
    for name, (x, y) in zip(states, places):
        kind = "working"
        if name in failed:
            kind = "failed"
        elif name in marked:
            kind = "marked"
        look = {"boxstyle": "round,pad=0.55", **_look(kind)}
        boxes[name] = ax.text(x, y, name, ha="center", va="center", bbox=look, zorder=3)
    _draw_moves(ax, moves, boxes, bend)
