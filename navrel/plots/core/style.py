"""The one style sheet, at three sizes of type.

Lengths are counted in ems, so a figure that is laid out well in one style is so in all.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from navrel.errors import InputError

_MM = 1 / 25.4
_A4 = 210 * _MM, 297 * _MM
# Points of type, and the inches across a column and a wide figure.
_STYLES = {
    "screen": (10.0, {"column": 5.8, "wide": 7.6}),
    "journal": (8.0, {"column": 85 * _MM, "wide": 170 * _MM}),
    "slides": (18.0, {"column": 10.0, "wide": 40 / 3}),
}
# From Okabe and Ito's and Tol's palettes for colour-blind readers; dashes carry the same order.
# None is green, since any series may be a failure.
_COLOURS = ["#0072B2", "#D55E00", "#AA4499", "#000000", "#E69F00", "#56B4E9", "#666666", "#882255"]
_GREYS = ["#000000", "#555555", "#222222", "#666666"] * 2
_DASHES = [
    "-",
    (0, (4, 1.6)),
    (0, (5, 1.4, 1, 1.4)),
    (0, (1, 1.3)),
    (0, (8, 2)),
    (0, (2.2, 2.2)),
    (0, (5, 1.2, 1, 1.2, 1, 1.2)),
    (0, (1, 3)),
]
HATCHES = ["", "////", "....", "xxxx", "\\\\\\\\", "----"]
MARKERS = "osD^vP<>"
GUIDE = "#555555"


def _settings(style: str, points: float) -> dict[str, Any]:
    grey, stroke = style == "journal", points / 10
    return {
        "font.family": "DejaVu Sans",  # ships with matplotlib, and has Greek and Cyrillic
        "font.size": points,
        "text.hinting": "no_hinting",  # or text would change its width with the resolution
        **dict.fromkeys(["axes.titlesize", "figure.titlesize", "figure.labelsize"], points),
        **dict.fromkeys(["xtick.labelsize", "ytick.labelsize", "legend.fontsize"], 0.9 * points),
        "axes.prop_cycle": cycler(color=_GREYS if grey else _COLOURS) + cycler(linestyle=_DASHES),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-4, 7),
        "axes.linewidth": 0.8 * stroke,
        "grid.color": "#e6e6e6",
        "grid.linewidth": 0.6 * stroke,
        "lines.linewidth": 1.7 * stroke,
        "lines.markersize": 4.5 * stroke,
        "lines.markeredgewidth": 0.9 * stroke,
        "patch.linewidth": 0.8 * stroke,
        "hatch.linewidth": 0.45,
        "axes.labelpad": 5 * stroke,
        "axes.titlepad": 6 * stroke,
        "legend.frameon": False,
        "legend.handlelength": 2.4,
        "legend.columnspacing": 1.2,
        "image.cmap": "Greys" if grey else "Blues",
        "figure.constrained_layout.w_pad": 0.06 * stroke,
        "figure.constrained_layout.h_pad": 0.06 * stroke,
        "pdf.fonttype": 42,  # embedded TrueType, as publishers ask
        "svg.hashsalt": "navrel",
    }


@contextmanager
def canvas(style: str, size: str, height: float | None = None, panels: int = 0) -> Iterator[Figure]:
    """Give an empty figure, with the style in force. An A4 sheet keeps its size and its type."""
    points, widths = _STYLES[style]
    if size == "a4":
        points, inches = 9.0, _A4
    elif size in widths:
        lines = height or (6 + 15 * -(-panels // 3) if panels > 1 else 26)
        inches = widths[size], lines * points / 72
    else:
        raise InputError(f"size must be column, wide or a4, not {size!r}")
    # From matplotlib's defaults, so that Jupyter or a user's matplotlibrc changes nothing.
    stock: Any = mpl.rcParamsDefault
    defaults = {key: stock[key] for key in stock if key not in ("backend", "interactive")}
    with mpl.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", "Glyph .* missing"
        )  # it shows as a box, which says enough
        mpl.rcParams.update(
            {key: value for key, value in defaults.items() if mpl.rcParams[key] != value}
        )
        mpl.rcParams.update(_settings(style, points))  # type: ignore[arg-type]
        figure = Figure(figsize=inches, layout="constrained")
        FigureCanvasAgg(figure)
        if size == "a4":  # printers cannot reach the edge of the paper
            figure.set_layout_engine("constrained", w_pad=10 * _MM, h_pad=10 * _MM)
        yield figure


def panel_grid(figure: Figure, count: int, across: int) -> list[Axes]:
    """Return `count` Axes, at most `across` to a row; four go two by two."""
    columns = 2 if count == 4 else min(count, across)
    grid = figure.add_gridspec(-(-count // columns), columns)
    return [figure.add_subplot(grid[index]) for index in range(count)]


def grow(ax: Axes, lines: float) -> None:
    """Make the figure at least so many lines of text high. An A4 sheet keeps its size."""
    figure: Any = ax.get_figure(root=True)
    if not np.allclose(figure.get_size_inches(), _A4):
        figure.set_figheight(max(figure.get_figheight(), lines * mpl.rcParams["font.size"] / 72))


def small() -> float:
    """Return the size of secondary text, in points: at least 7 in every style."""
    return 0.9 * mpl.rcParams["font.size"]


def stroke(share: float) -> float:
    """Return a share of the style's line width."""
    return share * mpl.rcParams["lines.linewidth"]


def pen(index: int) -> dict[str, Any]:
    """Return the colour and dashes of the index-th series."""
    pens = list(mpl.rcParams["axes.prop_cycle"])
    return {"linestyle": "-", **pens[index % len(pens)]}


def tint(share: float) -> Any:
    """Return a fill on which black text can be read, from palest (0) to darkest (1)."""
    return mpl.colormaps[mpl.rcParams["image.cmap"]](0.06 + 0.54 * share)


def fill(index: int, count: int) -> dict[str, Any]:
    """Return the index-th of `count` fills that differ in shade and in hatching."""
    return {
        "facecolor": tint(1 - index / max(count, 2)),
        "hatch": HATCHES[index % len(HATCHES)],
        "edgecolor": "#333333",
    }


def width_in_ems(ax: Axes) -> float:
    """Return the width of the figure's column that holds these axes."""
    spec = ax.get_subplotspec()
    columns = spec.get_gridspec().ncols if spec else 1
    return ax.figure.bbox.width / ax.figure.dpi * 72 / mpl.rcParams["font.size"] / columns
