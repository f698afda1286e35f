"""Text in figures: users' names made harmless, and labels that keep clear of each other."""

import re
from collections.abc import Sequence
from functools import lru_cache
from statistics import fmean
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.text import Annotation
from matplotlib.textpath import text_to_path
from matplotlib.transforms import IdentityTransform

from navrel.plots.core.style import small, width_in_ems

_LONGEST_WORD = 24  # letters; only a longer word is ever divided


class _Typeset(str):
    """Text of our own, whose mathematics is to be set."""


def typeset(text: str) -> str:
    """Mark a label of your own, such as "$P_a$", so that plots set its mathematics."""
    return _Typeset(text)


@lru_cache(maxsize=4096)
def _ems(line: str) -> float:
    if line.count("$") - line.count(r"\$") > 1:  # near enough, and without parsing it
        line = re.sub(r"\\[A-Za-z]+", "m", line).translate(dict.fromkeys(map(ord, "$_^{}")))
    return text_to_path.get_text_width_height_descent(line, FontProperties(size=10), False)[0] / 10


def _fits(line: str, width: int) -> bool:
    # Capitals and Cyrillic run wider than the average letter.
    return len(line) <= 0.55 * width or (
        len(line) <= 1.2 * width and _ems(line.replace("$", "S")) <= 0.6 * width
    )


def _wrapped(words: list[str], width: int) -> list[str]:
    lines: list[str] = []
    for word in words:
        if lines and _fits(f"{lines[-1]} {word}", width):
            lines[-1] += f" {word}"
            continue
        whole = len(word) <= _LONGEST_WORD
        while not whole and not _fits(word, width):
            cut = next(n for n in range(2 * width, 0, -1) if n == 1 or _fits(word[:n], width))
            lines.append(word[:cut])
            word = word[cut:]
        lines.append(word)
    return lines


def plain(text: object, width: int = 30, lines: int = 1) -> str:
    """Return text for a figure: never read as TeX, in `lines` of `width` average letters.

    It wraps between words. What does not fit is left out of the middle, a word at a time, since
    names in a list often differ only at their ends.
    """
    if isinstance(text, _Typeset):
        return text
    words, width = [word for word in re.split(r"[^\S\xa0]+", str(text)) if word], max(width, 2)
    wrapped, keep = _wrapped(words, width), min(len(words), width * lines)
    while len(wrapped) > lines and keep > 1:
        keep -= 1
        tail = (keep + 1) // 3
        head = words[: keep - tail]
        wrapped = _wrapped([*head[:-1], f"{head[-1]}…", *words[len(words) - tail :]], width)
    if len(wrapped) > lines:
        wrapped = [*wrapped[: lines - 1], f"{wrapped[lines - 1][:-1]}…"]
    return "\n".join(wrapped).replace("$", r"\$")


def nearest_rising(values: Any) -> list[float]:
    """Return the isotonic regression of a few values. SciPy's would take 0.3 s to import."""
    pools: list[list[float]] = []
    for value in values:
        pools.append([value])
        while len(pools) > 1 and fmean(pools[-2]) > fmean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    return [fmean(pool) for pool in pools for _ in pool]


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
            nearest_rising(np.nan_to_num(wanted) - steps),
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
    """Put a legend where it cannot cover data: above the axes, or once above the figure.

    A later call adds the labels that the legend lacks.
    """
    earlier: Any = next(iter(ax.figure.legends), None) if whole_figure else ax.get_legend()
    entries = list(zip(handles, labels))
    if earlier is not None:
        kept = getattr(earlier, "entries", None)
        if kept is None and whole_figure:  # a legend drawn by hand
            return
        known = {label for _, label in kept or ()}
        entries = [*(kept or ()), *(entry for entry in entries if entry[1] not in known)]
        if entries == kept:
            return
        earlier.remove()
    handles, labels = zip(*entries)
    figure_ems = ax.figure.bbox.width / ax.figure.dpi * 72 / mpl.rcParams["font.size"]
    room = figure_ems - 2 if whole_figure else width_in_ems(ax) - 7
    widest = max(_ems(line) for label in labels for line in label.split("\n"))
    rows = -(-len(labels) // max(1, int(room // (0.9 * widest + 4))))
    columns = -(-len(labels) // rows)
    legend: Any = (
        ax.figure.legend(handles, labels, loc="outside upper center", ncols=columns)
        if whole_figure
        else ax.legend(
            handles,
            labels,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=columns,
            borderaxespad=0.1,
        )
    )
    legend.entries = entries


def add_to_legend(ax: Axes, handles: Sequence[Any], names: Sequence[str]) -> None:
    """Name marks in the legend, wrapping long names. Panels of one figure share one legend."""
    shared = bool(ax.figure.legends) or (len(ax.figure.axes) > 1 and ax.get_legend() is None)
    ems = ax.figure.bbox.width / ax.figure.dpi * 72 / mpl.rcParams["font.size"]
    labels = [plain(name, int(1.7 * (ems - 11)), 2) for name in names]
    legend_above(ax, handles, labels, whole_figure=shared)
