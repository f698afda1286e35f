"""Graphs of states and moves, and those of the studies' chains. Lengths are in ems."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import ConnectionStyle, Patch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, BboxTransformTo, ScaledTranslation, Transform

from navrel.language import numeral, translated
from navrel.models.standby import Standby
from navrel.plots.legends import LETTERS_PER_EM, legend_above, text_legend
from navrel.plots.style import (
    SMALL,
    clearing,
    colour,
    diluted,
    failure_colour,
    grow_panels,
    inches,
    is_grey,
    neutral,
    small,
    stroke,
    width_in_ems,
    wire_colour,
)
from navrel.plots.text import line_count, plain, printed_width, tr
from navrel.wording import number

# Lengths in ems.
LOOP = 1.4  # how far a loop stands off its box
_BOX_EDGE = 0.65  # from a state's text to the outside of its box
_LOOP_LABEL = 0.8  # from a loop to the middle of its label
# A loop's Bézier points as (sideways, outwards), in units of the way from its foot to its tip.
_LOOP_SHAPE = np.array([(-0.4, 0), (-1.4, 1.4), (1.4, 1.4), (0.4, 0)])
_ARROW_LAYER, _LABEL_LAYER = 4, 5
# Coordinates that matplotlib asks for as it draws, when the boxes have their final places.
_Frame = Callable[[Any], Transform]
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
_STATES_IN_ROW = 5
_ROW_STEP = 0.8  # down to the next row, where a step across is 1
_ABOVE_ROW = 1.3


def _arrow_look(**shape: Any) -> dict[str, Any]:
    return {"arrowstyle": "-|>", "color": wire_colour(), "linewidth": stroke(0.6), **shape}


def _label(ax: Axes, label: str, place: Any, frame: _Frame, **look: Any) -> None:
    look |= {"ha": "center", "va": "center", "fontsize": small(), "zorder": _LABEL_LAYER}
    ax.annotate(label, place, xycoords=frame, **look)


def _loop_path(foot: Any, tip: Any, **_ends: Any) -> Path:
    """Connect a point to itself, which none of matplotlib's connection styles does."""
    dx, dy = np.subtract(tip, foot)
    sideways, outwards = (dy, -dx), (dx, dy)
    points = foot + _LOOP_SHAPE @ [sideways, outwards]
    return Path(points, [Path.MOVETO, Path.CURVE4, Path.CURVE4, Path.CURVE4])


def draw_loop(ax: Axes, state: Text, label: str, above: bool) -> None:
    """Draw a move from a state to itself, with its label beyond the loop."""
    direction = 1 if above else -1
    side = (0.5, 1) if above else (0.5, 0)

    def beyond_box(ems: float) -> _Frame:
        shift = direction * inches(_BOX_EDGE + ems)
        moved = ScaledTranslation(0, shift, ax.figure.dpi_scale_trans)
        return lambda renderer: BboxTransformTo(state.get_window_extent(renderer)) + moved

    ax.annotate(
        "",
        xy=side,
        xycoords=beyond_box(LOOP),
        xytext=side,
        textcoords=beyond_box(0),
        arrowprops=_arrow_look(connectionstyle=_loop_path),
        zorder=_ARROW_LAYER,
    )
    _label(ax, label, side, beyond_box(LOOP + _LOOP_LABEL))


def draw_arrow(ax: Axes, start: Text, end: Text, label: str, curve: float) -> None:
    """Join two states by an arc that bends left by `curve`, with the label on its middle."""
    tail, head = start.get_position(), end.get_position()
    look = _arrow_look(
        connectionstyle=ConnectionStyle("arc3", rad=-curve),
        patchA=start.get_bbox_patch(),
        patchB=end.get_bbox_patch(),
    )
    ax.annotate("", xy=head, xytext=tail, arrowprops=look, zorder=_ARROW_LAYER)

    def middle(_renderer: Any) -> Transform:
        first, last = ax.transData.transform([tail, head])
        dx, dy = last - first
        bulge = curve / 2 * np.array([-dy, dx])
        return Affine2D().translate(*((first + last) / 2 + bulge))

    _label(ax, label, (0, 0), middle, bbox=clearing(1.5))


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
    ems = width_in_ems(ax)
    entries = [tr("{symbol}: {meaning}", symbol=each, meaning=key[each]) for each in key]
    fits_twice = 2 * (SMALL * max(map(printed_width, entries)) + _KEY_GAP) < ems
    columns = 2 if len(entries) > 3 and fits_twice else 1
    entries = [plain(entry, int(LETTERS_PER_EM * ems), 3) for entry in entries]
    text_legend(ax, entries, "below", ncols=columns, labelspacing=0.3)
    lines = math.ceil(sum(map(line_count, entries)) / columns)
    return _KEY_PADDING + _KEY_LINE * lines


def _explain(ax: Axes, kinds: Mapping[str, str], key: Mapping[str, str] | None) -> float:
    """Say what the colours and the symbols mean, and return the height that this takes."""
    height = 0.0
    if kinds:
        handles = [Patch(**_look(kind)) for kind in kinds]
        legend_above(ax, handles, [plain(words) for words in kinds.values()], wide=True)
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


def _rates_key() -> dict[str, str]:
    return {
        tr("$λ$"): tr("arrival rate of requests"),
        tr("$μ$"): tr("service rate"),
        tr("$γ$"): tr("recovery rate"),
        tr("$ν$"): tr("failure rate while busy"),
    }


def channel_graph(ax: Axes, idle_failures: bool) -> None:
    """Draw the state graph of one channel, with or without failures while it is idle."""
    idle, busy, failed = tr("$S$₀\nidle"), tr("$S$₁\nbusy"), tr("$S$₂\nfailed")
    moves = [(idle, busy, "$λ$"), (busy, idle, "$μ$"), (busy, failed, "$ν$"), (failed, idle, "$γ$")]
    key = _rates_key()
    if idle_failures:
        moves.append((idle, failed, "$ν$′"))
        key[tr("$ν$′")] = tr("failure rate while idle")
    places = {idle: (0, 2.1), busy: (2, 2.1), failed: (1, 0)}
    state_graph(ax, places, moves, bend=0.08, failed=[failed], key=key)


def team_graph(ax: Axes) -> None:
    """Draw the five ways out of a team's state: n requests present, and f officers failed."""
    here = "$n, f$"
    interrupted = "$n-1, f+1$"
    idle_failure = "$n, f+1$"
    ways_out = {
        "$n+1, f$": ((2, 0), "$λ$"),
        "$n-1, f$": ((-2, 0), "$bμ+wθ$"),
        interrupted: ((-2, 1.1), "$bν$"),
        idle_failure: ((0, 1.1), "$iν$′"),
        "$n, f-1$": ((0, -1.1), "$fγ$"),
    }
    places = {here: (0, 0)} | {state: place for state, (place, _) in ways_out.items()}
    moves = [(here, state, rate) for state, (_, rate) in ways_out.items()]
    key = {
        tr("$n$"): tr("requests present"),
        tr("$w$"): tr("requests waiting"),
        tr("$f$"): tr("failed officers"),
        tr("$b$"): tr("busy officers"),
        tr("$i$"): tr("idle officers"),
        tr("$θ$"): tr("rate of giving up"),
        **_rates_key(),
        tr("$ν$′"): tr("failure rate while idle"),
    }
    kinds = {
        "marked": tr("present state"),
        "failed": tr("after a failure"),
        "working": tr("after another event"),
    }
    state_graph(ax, places, moves, [here], failed=[interrupted, idle_failure], kinds=kinds, key=key)


def _standby_name(system: Standby, lost: int, down: int) -> str:
    if down and lost <= system.backups:
        return translated("{n} failed,\nno switch", n=lost)
    return translated("{n} failed", n=lost)


def _standby_place(system: Standby, lost: int, down: int) -> tuple[float, float]:
    spares = system.backups
    if system.switch_success == 1 and system.common_cause == 0:  # a plain chain winds in rows
        row, column = divmod(lost, _STATES_IN_ROW)
        if row % 2:
            column = _STATES_IN_ROW - 1 - column
        return column, -_ROW_STEP * row
    if down and lost <= spares:  # beside the state that it comes from, and returns to
        return lost - 1, -1
    if down and spares and system.common_cause:  # every state leads here: stand clear of them
        return spares - (spares + 1) // 4, _ABOVE_ROW
    return lost, 0


def standby_graph(ax: Axes, system: Standby, unit: str = "year") -> None:
    """Draw the states of a standby system, with its rates per `unit` of time."""
    chain = system.chain()
    names = [_standby_name(system, *state) for state in chain.states]
    places = {name: _standby_place(system, *state) for name, state in zip(names, chain.states)}
    moves = [
        (names[start], names[end], numeral(number(chain.rates[start, end], 3)))
        for start, end in zip(*chain.rates.nonzero())
    ]
    failed = [name for name, (_, down) in zip(names, chain.states) if down]
    rates = translated("failures and repairs per year")
    if unit != "year":
        rates = translated("failures and repairs per {unit}", unit=unit)
    key: dict[str, str] = {
        translated("Boxes"): translated("units that have failed"),
        translated("Arrows"): rates,
    }
    if any(down and lost <= system.backups for lost, down in chain.states):
        key[translated("No switch")] = translated("a sound spare did not take over")
    kinds = {"working": translated("system works"), "failed": translated("system is down")}
    state_graph(ax, places, moves, bend=0.15, failed=failed, kinds=kinds, key=key)
