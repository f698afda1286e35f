"""A figure with a style in force: its room, its colours, its pens and its fills.

Lengths are counted in ems, so a figure that is laid out well in one style is so in all.
"""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import Collection
from matplotlib.colors import rgb_to_hsv, to_hex, to_rgb, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from navrel.errors import InputError
from navrel.styles import Sheet, setting_of
from navrel.styles.stack import SIZES, mixed, stacked

POINTS_PER_INCH = 72
MM = 1 / 25.4  # inches
A4 = 210 * MM, 297 * MM
SLIDE_HEIGHT = 7.5  # inches
# "screen", "journal" or "slides" in a figure of ours, and "" in a user's own.
SETTING = ContextVar("setting", default="")
_WIDE = {"screen": 7.6, "journal": 170 * MM, "slides": 40 / 3}  # inches
_SCREEN_POINTS = 10  # a screen has no edge, so with larger type its wide figures grow
_A4_POINTS = 9.0
_A4_MARGIN = 10 * MM  # printers cannot reach the edge of the paper
# Lengths in ems. The usual heights are those of a single plot, and of panels with what they share.
_PLOT_HEIGHT = 26
_PANEL_HEIGHT = 15
_SHARED_HEIGHT = 6
_NARROWEST_PANEL = 14
_PANELS_ACROSS = 3
SMALL = 0.9  # the size of secondary text, in ems: at least 7 points in each of our styles
HATCHES = ["", "////", "....", "xxxx", "\\\\\\\\", "----"]
MARKERS = "osD^vP<>"
_GREENS = 0.2, 0.49  # hues, as shares of the colour circle
_VERMILION = "#D55E00"
# The strengths of a colour on which text can be read.
_PALEST_FILL = 0.06
_FILL_RANGE, _GREY_FILL_RANGE = 0.64, 0.46


def em() -> float:
    """Return the size of the style's type, in points."""
    return mpl.rcParams["font.size"]


def inches(ems: float) -> float:
    return ems * em() / POINTS_PER_INCH


def figure_ems(ax: Axes) -> tuple[float, float]:
    """Return the width and the height of the figure that holds these axes."""
    width, height = np.array(ax.figure.bbox.size) / ax.figure.dpi * POINTS_PER_INCH / em()
    return width, height


def grid_shape(ax: Axes) -> tuple[int, int]:
    """Return the rows and the columns of the grid of panels in which these axes stand."""
    spec = ax.get_subplotspec()
    return spec.get_topmost_subplotspec().get_gridspec().get_geometry() if spec else (1, 1)


def cell_ems(ax: Axes) -> tuple[float, float]:
    """Return the width and the height of these axes' share of their figure, labels included."""
    width, height = figure_ems(ax)
    spec = ax.get_subplotspec()
    if spec is None:
        return width * ax.get_position().width, height * ax.get_position().height
    spec = spec.get_topmost_subplotspec()  # a colour bar divides its parent's place
    grid = spec.get_gridspec()
    across, down = np.array(grid.get_width_ratios()), np.array(grid.get_height_ratios())
    return (
        width * across[spec.colspan].sum() / across.sum(),
        height * down[spec.rowspan].sum() / down.sum(),
    )


def width_in_ems(ax: Axes) -> float:
    return cell_ems(ax)[0]


def panel_grid(figure: Figure, count: int, across: int) -> list[Axes]:
    """Return `count` Axes, at most `across` to a row; four go two by two."""
    columns = min(2 if count == 4 else count, across)
    grid = figure.add_gridspec(math.ceil(count / columns), columns)
    return [figure.add_subplot(grid[index]) for index in range(count)]


def is_sheet(figure: Figure) -> bool:
    return np.allclose(figure.get_size_inches(), A4)


def scale_settings(factor: float) -> None:
    """Scale the type and the lines of all that is yet to be drawn."""
    settings: Any = mpl.rcParams
    for key in SIZES:
        if not isinstance(settings[key], str):  # a size such as "small" follows by itself
            settings[key] *= factor


def _scale_drawn(figure: Figure, factor: float) -> None:
    for artist in set(figure.findobj()):
        if isinstance(artist, Text):
            artist.set_fontsize(factor * float(artist.get_fontsize()))
        elif isinstance(artist, Line2D | Patch):
            artist.set_linewidth(factor * artist.get_linewidth())
        elif isinstance(artist, Collection):
            artist.set_linewidth(np.multiply(factor, artist.get_linewidth()).tolist())
        if isinstance(artist, Line2D):
            artist.set_markersize(factor * artist.get_markersize())


def fit_slide(figure: Figure) -> None:
    """Bring a figure down to the height of a slide, and its type and its lines with it."""
    factor = SLIDE_HEIGHT / figure.get_figheight()
    if SETTING.get() == "slides" and factor < 1 and not is_sheet(figure):
        _scale_drawn(figure, factor)
        scale_settings(factor)
        figure.set_figheight(SLIDE_HEIGHT)


def set_height(figure: Figure, ems: float) -> None:
    figure.set_figheight(inches(ems))
    fit_slide(figure)


def grow(ax: Axes, ems: float) -> None:
    """Make the figure at least so high. An A4 sheet and a user's own figure keep their size."""
    figure: Any = ax.get_figure(root=True)
    if SETTING.get() and not is_sheet(figure) and inches(ems) > figure.get_figheight():
        set_height(figure, ems)


def grow_panels(ax: Axes, each: float, shared: float = 0) -> None:
    """Make the figure high enough for `each` ems to a row of panels, and `shared` ems more."""
    rows, _ = grid_shape(ax)
    grow(ax, shared + rows * each)


def panels_across(figure: Figure) -> int:
    """Return how many panels a row of this figure holds."""
    return max(1, min(_PANELS_ACROSS, int(figure.get_figwidth() / inches(_NARROWEST_PANEL))))


def _usual_height(figure: Figure, panels: int) -> float:
    if panels <= 1:
        return _PLOT_HEIGHT
    return _SHARED_HEIGHT + _PANEL_HEIGHT * math.ceil(panels / panels_across(figure))


def _usual_width(size: str) -> float:
    column, _ = mpl.rcParams["figure.figsize"]
    if size == "column":
        return column
    wide = _WIDE[SETTING.get()]
    if SETTING.get() == "screen":
        wide *= max(1, em() / _SCREEN_POINTS)
    return max(column, wide)


@contextmanager
def _in_force(sheets: Sequence[Sheet]) -> Iterator[None]:
    settings: Any = stacked(sheets)
    token = SETTING.set(setting_of(sheets))
    try:
        with mpl.rc_context(), warnings.catch_warnings():
            # A letter that the font lacks shows as a box, which says enough.
            warnings.filterwarnings("ignore", "Glyph .* missing")
            # What does not fit is reported by `fit_notes`, in plainer words.
            warnings.filterwarnings("ignore", "constrained_layout not applied")
            mpl.rcdefaults()  # so that Jupyter or a user's matplotlibrc changes nothing
            mpl.rcParams["timezone"] = "UTC"  # `rcdefaults` leaves this one as it was
            mpl.rcParams.update(settings)
            yield
    finally:
        SETTING.reset(token)


@contextmanager
def canvas(
    style: str | Sequence[Sheet],
    size: str,
    height: float | None = None,
    panels: int = 0,
    millimetres: float | None = None,
) -> Iterator[Figure]:
    """Give an empty figure, with the style in force: some of our names, or any sheets.

    It is so many `millimetres` wide, if they are given. An A4 sheet keeps its size and its type.
    """
    if size not in ("column", "wide", "a4"):
        raise InputError(f"size must be column, wide or a4, not {size!r}")
    with _in_force(style.split(",") if isinstance(style, str) else style):
        if size == "a4":
            scale_settings(_A4_POINTS / em())
            figure = Figure(figsize=A4)
            figure.set_layout_engine("constrained", w_pad=_A4_MARGIN, h_pad=_A4_MARGIN)
        else:
            figure = Figure(layout="constrained")
            figure.set_figwidth(millimetres * MM if millimetres else _usual_width(size))
            set_height(figure, height or _usual_height(figure, panels))
        FigureCanvasAgg(figure)
        yield figure


def paper_colour() -> str:
    """Return the colour behind the figure. A clear figure is taken to lie on white."""
    face = mpl.rcParams["figure.facecolor"]
    return to_hex(face if to_rgba(face)[-1] else "white")


def text_colour() -> str:
    return to_hex(mpl.rcParams["text.color"])


def diluted(full: Any, strength: float) -> str:
    """Return a colour mixed with the paper's, from all paper (0) to the full colour (1)."""
    return mixed(paper_colour(), full, strength)


def neutral(strength: float) -> str:
    """Return the text's colour, diluted: a grey, where the text is black and the paper white."""
    return diluted(text_colour(), strength)


def wire_colour() -> str:
    """Return the colour of wires and arrows."""
    return neutral(0.867)


def outline_colour() -> str:
    """Return the colour of the edges of filled shapes."""
    return neutral(0.8)


def guide_colour() -> str:
    """Return the colour of lines and words that are not data."""
    return neutral(0.667)


def _series_colours() -> list[Any]:
    return mpl.rcParams["axes.prop_cycle"].by_key()["color"]


def colour(index: int) -> Any:
    """Return the colour of the index-th series."""
    colours = _series_colours()
    return colours[index % len(colours)]


def is_grey() -> bool:
    """Return whether the style in force is for print in grey."""
    return all(len(set(to_rgb(each))) == 1 for each in _series_colours())


def failure_colour() -> Any:
    """Return the second colour of the style, unless it is green, or the same as the first."""
    hue, _, _ = rgb_to_hsv(to_rgb(colour(1)))
    first_green, last_green = _GREENS
    if first_green < hue < last_green or colour(1) == colour(0):
        return _VERMILION
    return colour(1)


def shows_headlines() -> bool:
    """Return whether a figure may have a title that its caption repeats. A journal's may not."""
    return SETTING.get() != "journal"


def small() -> float:
    """Return the size of secondary text, in points."""
    return SMALL * em()


def stroke(share: float) -> float:
    """Return a share of the style's line width."""
    return share * mpl.rcParams["lines.linewidth"]


def pen(index: int) -> dict[str, Any]:
    """Return the colour, the dashes and any marker of the index-th series."""
    pens = list(mpl.rcParams["axes.prop_cycle"])
    return {"linestyle": "-", **pens[index % len(pens)]}


def overridden(ours: dict[str, Any], given: dict[str, Any], artist: type = Line2D) -> Any:
    """Return our keywords for an artist, with the caller's in their place under any alias."""
    return normalize_kwargs(ours, artist) | normalize_kwargs(given, artist)


def as_face(look: dict[str, Any]) -> dict[str, Any]:
    """Return keywords for a filled shape, whose `color` is that of its face."""
    return {"facecolor" if name == "color" else name: value for name, value in look.items()}


def limit_line() -> dict[str, Any]:
    """Return the look of a line that marks a target or a limit."""
    return {"color": guide_colour(), "linewidth": stroke(0.55), "linestyle": (0, (2, 2))}


def whiskers() -> dict[str, Any]:
    """Return the look of error bars, with no line between them."""
    return {"linestyle": "", "elinewidth": stroke(0.55), "capsize": stroke(1.4), "zorder": 3}


def clearing(pad: float) -> dict[str, Any]:
    """Return a box of paper to stand behind text that lines may cross; `pad` is in points."""
    return {"facecolor": paper_colour(), "edgecolor": "none", "pad": pad}


def fill(index: int, count: int) -> dict[str, Any]:
    """Return the index-th of `count` fills that differ in shade and hatching, darkest first."""
    depth = 1 - index / max(count, 2)
    strengths = _GREY_FILL_RANGE if is_grey() else _FILL_RANGE
    return {
        "facecolor": diluted(colour(0), _PALEST_FILL + strengths * depth),
        "hatch": HATCHES[index % len(HATCHES)],
        "edgecolor": outline_colour(),
    }
