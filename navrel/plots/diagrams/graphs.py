"""State graphs."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING, Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.transforms import Affine2D, BboxTransformTo, ScaledTranslation

from navrel.plots.core.style import grow, small, stroke, width_in_ems
from navrel.plots.core.text import legend_above, plain
from navrel.plots.diagrams.arcs import arc_between, loop_between
from navrel.wording import number

if TYPE_CHECKING:
    from navrel.models.standby import Standby


_INK = "#222222"
_LETTER, _LINE = 0.6, 1.25  # ems across an average letter, and down a line
_ARROW = 4  # ems that an arrow needs between two states, to carry a label
_LOOP = 1.4  # ems by which a move from a state to itself stands off the box


class _Size(NamedTuple):
    width: float
    height: float


def _box(name: str) -> _Size:
    lines = name.split("\n")
    return _Size(_LETTER * max(map(len, lines)) + 1.2, _LINE * len(lines) + 1.2)


def _look(kind: str) -> dict[str, Any]:
    """Return a box's colours. A failed state is darker and has a bold edge, for print in grey."""
    grey = mpl.rcParams["image.cmap"] == "Greys"
    faces = {
        "working": "white" if grey else "#EAF3FA",
        "marked": "#E2E2E2" if grey else "#A9CFE8",
        "failed": "#C4C4C4" if grey else "#F2A97F",
    }
    width = stroke(1.2 if kind == "failed" else 0.45)
    return {"facecolor": faces[kind], "edgecolor": _INK, "linewidth": width}


def _fit(ax: Axes, places: Any, box: _Size, spare_lines: float, margin: float) -> Any:
    """Return the places in ems, stretched over the width; grow the figure to keep rows apart."""
    room = max(1.0, width_in_ems(ax) - box.width - 3)
    columns, rows = (np.unique(along).size for along in places.T)
    if columns > rows and room / (columns - 1) < box.width + _ARROW:
        places = -places[:, ::-1]  # a page can grow down but not across
    span = np.ptp(places, axis=0)
    across = room / span[0] if span[0] else 0.0
    down = [
        (box.height + _ARROW) / abs(one[1] - other[1])
        for one, other in combinations(places, 2)
        if one[1] != other[1] and across * abs(one[0] - other[0]) < box.width + _ARROW
    ]
    tallest = (box.height + _ARROW) * len(places) / (span[1] or 1)
    places = (places - places.min(axis=0)) * (across, min(max([0.4 * across, *down]), tallest))
    places[:, 0] += 0 if span[0] else room / 2
    side, edge, top = box.width / 2 + 0.7, box.height / 2 + margin, places[:, 1].max()
    ax.set(xlim=(-side, room + side), ylim=(-edge, top + edge))
    spec = ax.get_subplotspec()
    grow(ax, (spec.get_gridspec().nrows if spec else 1) * (top + 2 * edge) + spare_lines)
    return places


def _head(**shape: Any) -> dict[str, Any]:
    return {"arrowstyle": "-|>", "color": _INK, "linewidth": stroke(0.6), **shape}


def _label(ax: Axes, label: str, place: Any, frame: Any, **look: Any) -> None:
    ax.annotate(
        label, place, xycoords=frame, zorder=5, ha="center", va="center", fontsize=small(), **look
    )


def _loop(ax: Axes, state: Any, label: str, above: bool) -> None:
    """Draw a move from a state to itself, with its label beyond the loop."""
    em = state.get_fontsize() * (1 if above else -1)

    def beyond(ems: float) -> Any:
        shift = ScaledTranslation(0, (0.65 + ems) * em / 72, ax.figure.dpi_scale_trans)
        return lambda renderer: BboxTransformTo(state.get_window_extent(renderer)) + shift

    side, arrow = (0.5, int(above)), _head(connectionstyle=loop_between)
    ax.annotate("", side, side, beyond(_LOOP), beyond(0), arrow, zorder=4, in_layout=False)
    _label(ax, label, side, beyond(_LOOP + 0.8))


def _arrow(ax: Axes, start: Any, end: Any, label: str, curve: float) -> None:
    """Join two states' texts, and put the label on the middle of the arc as it is drawn."""
    ends = start.get_position(), end.get_position()
    arrow = _head(
        connectionstyle=partial(arc_between, curve=curve),
        patchA=start.get_bbox_patch(),
        patchB=end.get_bbox_patch(),
    )
    ax.annotate("", ends[1], ends[0], arrowprops=arrow, zorder=4, in_layout=False)

    def middle(_: Any) -> Affine2D:
        first, last = ax.transData.transform(ends)
        dx, dy = last - first
        return Affine2D().translate(*(first + last + (-curve * dy, curve * dx)) / 2)

    clear = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
    _label(ax, label, (0, 0), middle, bbox=clear)


def _explain(ax: Axes, key: Mapping[str, str]) -> int:
    """List the symbols under the graph, and return how many lines that takes."""
    figure: Any = ax.figure
    for earlier in [legend for legend in figure.legends if hasattr(legend, "key")]:
        key = {**earlier.key, **key}  # panels share one list
        earlier.remove()
    ems = width_in_ems(ax)
    entries = [f"{symbol}: {meaning}" for symbol, meaning in key.items()]
    columns = 2 if len(key) > 3 and max(map(len, entries)) < 0.9 * ems else 1
    entries = [plain(entry, int(1.7 * ems), 3) for entry in entries]
    legend = figure.legend(
        [Patch(visible=False) for _ in entries],
        entries,
        loc="outside lower center",
        ncols=columns,
        handlelength=0,
        handletextpad=0,
        labelspacing=0.3,
    )
    legend.key = key
    return -(-sum(entry.count("\n") + 1 for entry in entries) // columns)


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
        kinds = {"working": "working state", "failed": "failed state"} if failed else {}
    if kinds:
        handles = [Patch(**_look(kind)) for kind in kinds]
        legend_above(ax, handles, [plain(words) for words in kinds.values()], whole_figure=True)
    spare_lines = 1 + (2.5 if kinds else 0) + (1.5 + 1.2 * _explain(ax, key) if key else 0)
    largest = _Size(*np.max([_box(name) for name in states], axis=0))
    margin = 1.2 + _LOOP * any(start == end for start, end, _ in moves)
    places = _fit(ax, np.array(list(states.values()), dtype=float), largest, spare_lines, margin)
    ax.set_axis_off()
    texts = {}
    for name, (x, y) in zip(states, places):
        kind = "failed" if name in failed else "marked" if name in marked else "working"
        look = {"boxstyle": "round,pad=0.55", **_look(kind)}
        texts[name] = ax.text(x, y, name, ha="center", va="center", bbox=look, zorder=3)
    height = dict(zip(states, places[:, 1].tolist()))
    joined = {(start, end) for start, end, _ in moves}
    for start, end, label in moves:
        if start == end:  # on the side that the state's other arrows leave free
            near = [name for move in moves if end in move[:2] for name in move[:2]]
            _loop(ax, texts[end], label, above=sum(height[n] - height[end] for n in near) <= 0)
            continue
        dx, dy = np.abs(np.subtract(texts[end].get_position(), texts[start].get_position()))
        length = max(float(np.hypot(dx, dy)), 1.0)
        # Two labels side by side need more room than one above the other.
        apart = (0.9 * _LETTER * len(label) * dy + _LINE * dx) / length + 1
        curve = max(min(bend, 3.5 / length), apart / length) if (end, start) in joined else 0
        _arrow(ax, texts[start], texts[end], label, curve)


def channel_graph(ax: Axes, idle_failures: bool) -> None:
    """Draw the state graph of one channel, with or without failures while it is idle."""
    idle, busy, failed = "S₀\nidle", "S₁\nbusy", "S₂\nfailed"
    moves = [(idle, busy, "λ"), (busy, idle, "μ"), (busy, failed, "ν"), (failed, idle, "γ")]
    key = {
        "λ": "arrival rate of requests",
        "μ": "service rate",
        "γ": "recovery rate",
        "ν": "failure rate while busy",
    }
    if idle_failures:
        moves.append((idle, failed, "ν′"))
        key["ν′"] = "failure rate while idle"
    places = {idle: (0, 2.1), busy: (2, 2.1), failed: (1, 0)}
    state_graph(ax, places, moves, bend=0.08, failed=[failed], key=key)


def _standby_place(system: "Standby", lost: int, down: int) -> tuple[float, float]:
    spares = system.backups
    if system.switch_success == 1 and system.common_cause == 0:  # a plain chain winds in rows
        row, column = divmod(lost, 5)
        return (4 - column if row % 2 else column), -0.8 * row
    if down and lost <= spares:  # beside the state that it comes from, and returns to
        return lost - 1, -1
    if down and spares and system.common_cause:  # every state leads here: stand clear of them
        return spares - (spares + 1) // 4, 1.3
    return lost, 0


def standby_graph(ax: Axes, system: "Standby", unit: str = "year") -> None:
    """Draw the states of a standby system, with its rates per `unit` of time."""
    chain = system.chain()
    names = [
        f"{lost} failed,\nno switch" if down and lost <= system.backups else f"{lost} failed"
        for lost, down in chain.states
    ]
    places = {name: _standby_place(system, *state) for name, state in zip(names, chain.states)}
    moves = [
        (names[i], names[j], number(chain.rates[i, j], 3)) for i, j in zip(*chain.rates.nonzero())
    ]
    failed = [name for name, (_, down) in zip(names, chain.states) if down]
    key = {"Boxes": "units that have failed", "Arrows": f"failures and repairs per {unit}"}
    if any("switch" in name for name in names):
        key["No switch"] = "a sound spare did not take over"
    kinds = {"working": "system works", "failed": "system is down"}
    state_graph(ax, places, moves, bend=0.15, failed=failed, kinds=kinds, key=key)
