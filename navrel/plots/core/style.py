"""The one style sheet, at three sizes of type, and its pens and fills."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib as mpl
from cycler import cycler
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from navrel.errors import InputError
from navrel.plots.core.layout import A4, MM, POINTS_PER_INCH, em


class _Style(NamedTuple):
    points: float  # the size of the type
    widths: dict[str, float]  # inches across each size of figure


_STYLES = {
    "screen": _Style(10.0, {"column": 5.8, "wide": 7.6}),
    "journal": _Style(8.0, {"column": 85 * MM, "wide": 170 * MM}),
    "slides": _Style(18.0, {"column": 10.0, "wide": 40 / 3}),
}
_A4_POINTS = 9.0
_A4_MARGIN = 10 * MM  # printers cannot reach the edge of the paper

# The usual heights, in ems: of a single plot, and of panels with what they share.
_PLOT_HEIGHT = 26
_PANEL_HEIGHT = 15
_SHARED_HEIGHT = 6
_PANELS_ACROSS = 3

FONT = "DejaVu Sans"  # ships with matplotlib, and has Greek and Cyrillic
SMALL = 0.9  # the size of secondary text, in ems: at least 7 points in every style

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
INK = "#222222"  # wires and arrows
OUTLINE = "#333333"  # the edges of filled shapes
GUIDE = "#555555"  # lines and words that are not data

# The stretch of the colour map on which black text can be read.
_PALEST_FILL = 0.06
_FILL_RANGE = 0.54


def _settings(points: float, grey: bool) -> dict[Any, Any]:
    scale = points / 10  # lines and gaps grow with the type
    return {
        "font.family": FONT,
        "font.size": points,
        "text.hinting": "no_hinting",  # or text would change its width with the resolution
        "axes.titlesize": points,
        "figure.titlesize": points,
        "figure.labelsize": points,
        "xtick.labelsize": SMALL * points,
        "ytick.labelsize": SMALL * points,
        "legend.fontsize": SMALL * points,
        "axes.prop_cycle": cycler(color=_GREYS if grey else _COLOURS) + cycler(linestyle=_DASHES),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-4, 7),
        "axes.linewidth": 0.8 * scale,
        "grid.color": "#e6e6e6",
        "grid.linewidth": 0.6 * scale,
        "lines.linewidth": 1.7 * scale,
        "lines.markersize": 4.5 * scale,
        "lines.markeredgewidth": 0.9 * scale,
        "patch.linewidth": 0.8 * scale,
        "hatch.linewidth": 0.45,
        "axes.labelpad": 5 * scale,
        "axes.titlepad": 6 * scale,
        "legend.frameon": False,
        "legend.handlelength": 2.4,
        "legend.columnspacing": 1.2,
        "image.cmap": "Greys" if grey else "Blues",
        "figure.constrained_layout.w_pad": 0.06 * scale,
        "figure.constrained_layout.h_pad": 0.06 * scale,
        "pdf.fonttype": 42,  # embedded TrueType, as publishers ask
        "svg.hashsalt": "navrel",
        "timezone": "UTC",  # `rcdefaults` leaves this one as it was
    }


def _usual_height(panels: int) -> float:
    if panels <= 1:
        return _PLOT_HEIGHT
    return _SHARED_HEIGHT + _PANEL_HEIGHT * math.ceil(panels / _PANELS_ACROSS)


@contextmanager
def canvas(style: str, size: str, height: float | None = None, panels: int = 0) -> Iterator[Figure]:
    """Give an empty figure, with the style in force. An A4 sheet keeps its size and its type."""
    points, widths = _STYLES[style]
    if size == "a4":
        points = _A4_POINTS
        figure_size = A4
    elif size in widths:
        ems = height or _usual_height(panels)
        figure_size = widths[size], ems * points / POINTS_PER_INCH
    else:
        raise InputError(f"size must be column, wide or a4, not {size!r}")

    with mpl.rc_context(), warnings.catch_warnings():
        # A letter that the font lacks shows as a box, which says enough.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        mpl.rcdefaults()  # so that Jupyter or a user's matplotlibrc changes nothing
        mpl.rcParams.update(_settings(points, grey=style == "journal"))
        figure = Figure(figsize=figure_size, layout="constrained")
        FigureCanvasAgg(figure)
        if size == "a4":
            figure.set_layout_engine("constrained", w_pad=_A4_MARGIN, h_pad=_A4_MARGIN)
        yield figure


def is_grey() -> bool:
    """Return whether the style in force is for print in grey."""
    return mpl.rcParams["image.cmap"] == "Greys"


def shows_headlines() -> bool:
    """Return whether a figure may have a title that its caption repeats. A journal's may not."""
    return not is_grey()


def small() -> float:
    """Return the size of secondary text, in points."""
    return SMALL * em()


def stroke(share: float) -> float:
    """Return a share of the style's line width."""
    return share * mpl.rcParams["lines.linewidth"]


def pen(index: int) -> dict[str, Any]:
    """Return the colour and dashes of the index-th series."""
    pens = list(mpl.rcParams["axes.prop_cycle"])
    return {"linestyle": "-", **pens[index % len(pens)]}


def colour(index: int) -> Any:
    """Return the colour of the index-th series."""
    return pen(index)["color"]


def diluted(full: Any, strength: float) -> list[float]:
    """Return a colour mixed with white, from all white (0) to the full colour (1)."""
    return [1 - strength * (1 - part) for part in to_rgb(full)]


def limit_line() -> dict[str, Any]:
    """Return the look of a line that marks a target or a limit."""
    return {"color": GUIDE, "linewidth": stroke(0.55), "linestyle": (0, (2, 2))}


def whiskers() -> dict[str, Any]:
    """Return the look of error bars, with no line between them."""
    return {"linestyle": "", "elinewidth": stroke(0.55), "capsize": stroke(1.4), "zorder": 3}


def clearing(pad: float) -> dict[str, Any]:
    """Return a white box to stand behind text that lines may cross; `pad` is in points."""
    return {"facecolor": "white", "edgecolor": "none", "pad": pad}


def fill(index: int, count: int) -> dict[str, Any]:
    """Return the index-th of `count` fills that differ in shade and hatching, darkest first."""
    depth = 1 - index / max(count, 2)
    shades = mpl.colormaps[mpl.rcParams["image.cmap"]]
    return {
        "facecolor": shades(_PALEST_FILL + _FILL_RANGE * depth),
        "hatch": HATCHES[index % len(HATCHES)],
        "edgecolor": OUTLINE,
    }
