"""Q over the service and recovery rates, as a surface."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from contourpy import contour_generator
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection
from numpy.typing import ArrayLike

from navrel.plots.core.layout import figure_ems
from navrel.plots.core.style import outline_colour, small, stroke
from navrel.plots.core.text import line_count
from navrel.plots.studies.scenarios import (
    Bands,
    Mesh,
    case_title,
    colour_bands,
    colour_key,
    critical_line,
    recorded_mesh,
    recovery_label,
    service_label,
    throughput_label,
)

# The view that fills a square.
_ELEVATION, _AZIMUTH = 22, -128  # degrees
_BOX = 1, 1, 0.7  # its width, depth and height

_WIRES = 11  # in each direction
_WIRE_COLOUR = "#33333388"  # on the bands, which are pale in every style
_TICK_STEPS = [1, 2, 4, 5, 10]

# The room that the labels leave, in ems.
_LEFT_MARGIN = 4.2
_RIGHT_MARGIN = 2
_KEY_ROOM = 4.7  # the colour key at the foot, with its ticks and its label
_BOTTOM_MARGIN = 1 + _KEY_ROOM
_TITLE_GAP = 0.5
_TITLE_LINE = 1.2

# The colour key, in ems.
_KEY_BOTTOM = 3.6
_KEY_HEIGHT = 0.8
_KEY_WIDTH = 18

# Height over width. The box fills no more of a flatter or a taller room.
_FLATTEST, _TALLEST = 0.7, 1.3

# From an axis to its text, in ems of small type, and the points that matplotlib adds to each.
_TO_LABEL, _ADDED_TO_LABEL = 2.8, 21
_TO_TICKS, _ADDED_TO_TICKS = 0.9, 8


def _of_one_length(outlines: list[Any]) -> Any:
    """Repeat last corners: matplotlib pads a short outline with stray numbers, which may warn."""
    longest = max(map(len, outlines))
    padded = []
    for corners in outlines:
        repeats = np.tile(corners[-1], (longest - len(corners), 1))
        padded.append(np.vstack([corners, repeats]))
    return np.array(padded)


def _draw_sheet(ax: Any, mesh: Mesh, bands: Bands, critical: float) -> None:
    """Lift whole bands onto the surface, so that the colour changes exactly at each level."""
    from scipy.interpolate import RegularGridInterpolator  # only a study with a surface loads it

    tracer: Any = contour_generator(*mesh, fill_type="OuterOffset")
    height = RegularGridInterpolator(
        (mesh.service, mesh.recovery), mesh.q.T, bounds_error=False, fill_value=None
    )
    pieces, colours = [], []
    for colour, (low, high) in zip(bands.colours, pairwise(bands.levels)):
        outlines, _ = tracer.filled(low, high)
        for outline in outlines:
            pieces.append(np.column_stack([outline, height(outline)]))
            colours.append(colour)
    if pieces:
        faces = _of_one_length(pieces)
        sheet = Poly3DCollection(faces, facecolors=colours, edgecolors=colours, lw=stroke(0.1))
        ax.add_collection3d(sheet, autolim=False)
    for line in tracer.lines(critical):
        ax.plot(*line.T, critical, zorder=5, **critical_line())


def _draw_wires(ax: Any, mesh: Mesh, floor: float) -> None:
    x, y = np.meshgrid(mesh.service, mesh.recovery)
    look = {"color": _WIRE_COLOUR, "linewidth": stroke(0.2)}
    ax.plot_wireframe(x, y, mesh.q, rcount=_WIRES, ccount=_WIRES, **look)
    # Plumb lines tie the near corners to the floor; the axis of Q stands at the third.
    corners = [(x[0, column], y[0, column], mesh.q[0, column]) for column in (0, -1)]
    plumbs = [[(across, back, floor), (across, back, up)] for across, back, up in corners]
    lines = Line3DCollection(
        plumbs, colors=outline_colour(), linestyles=":", linewidths=stroke(0.45)
    )
    ax.add_collection3d(lines, autolim=False)


def _label_axes(ax: Any) -> None:
    ax.set(xlabel=service_label(), ylabel=recovery_label(), zlabel=throughput_label())
    ax.xaxis.set_major_locator(MaxNLocator(4, steps=_TICK_STEPS))
    ax.yaxis.set_major_locator(MaxNLocator(4, steps=_TICK_STEPS))
    ax.zaxis.set_major_locator(MaxNLocator(5, steps=_TICK_STEPS, prune="lower"))
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        axis.set_pane_color((1, 1, 1, 0))
        axis.labelpad = _TO_LABEL * small() - _ADDED_TO_LABEL
        axis.set_tick_params(pad=_TO_TICKS * small() - _ADDED_TO_TICKS)
    ax.zaxis.set_rotate_label(False)
    ax.zaxis.label.set_rotation(90)


def _set_view(ax: Any, stretch: float) -> None:
    """Choose the view and the box whose picture is `stretch` times as high as the usual one.

    On the page the floor rises with the sine of the elevation, and the walls with its cosine.
    """
    usual = math.radians(_ELEVATION)
    elevation = math.asin(stretch * math.sin(usual))
    width, depth, height = _BOX
    box = width, depth, stretch * height * math.cos(usual) / math.cos(elevation)
    ax.view_init(elev=math.degrees(elevation), azim=_AZIMUTH)
    # matplotlib scales every box to one diagonal; the zoom keeps the floor at its size.
    ax.set_box_aspect(box, zoom=math.hypot(*box) / math.hypot(*_BOX))


def _fill_figure(ax: Any, title: str) -> None:
    """Place 3-D axes by hand under their title, as constrained layout cannot measure them."""
    width, height = figure_ems(ax)
    ax.figure.set_layout_engine(None)
    ax.figure.suptitle(title, y=1 - _TITLE_GAP / height)
    room_across = width - _LEFT_MARGIN - _RIGHT_MARGIN
    room_up = height - _KEY_ROOM - _TITLE_LINE * (line_count(title) - 1)

    # 3-D axes are always square. This square spans the room's width; the view fits its height.
    side = min(room_across, room_up / _FLATTEST)
    left = _LEFT_MARGIN + (room_across - side) / 2
    bottom = _BOTTOM_MARGIN + (room_up - side) / 2
    ax.set_position((left / width, bottom / height, side / width, side / height))
    _set_view(ax, stretch=min(room_up / side, _TALLEST))


def _draw_key(ax: Any, bands: Bands, critical: float) -> None:
    width, height = figure_ems(ax)
    length = min(_KEY_WIDTH, width - _LEFT_MARGIN) / width
    box = (1 - length) / 2, _KEY_BOTTOM / height, length, _KEY_HEIGHT / height
    place = ax.figure.add_axes(box, label="<colorbar>")
    colour_key(ax.figure, bands, critical, ticks=5, cax=place, orientation="horizontal")


def surface(
    ax: Any, grid: pd.DataFrame, critical: float, *, name: str = "", scale: ArrayLike | None = None
) -> None:
    """Draw Q over μ and γ from a `scenario_grid` on 3-D axes, with its key and `critical` line.

    The height and the colours span the values in `scale`: give the same to figures that are to
    be compared. The title gives the scenario's `name` and its fixed rates.
    """
    mesh = recorded_mesh(ax, grid, name)
    bands = colour_bands(mesh.q, critical, scale)
    ax.computed_zorder = False  # the lines lie on the sheet, so depth cannot order them
    _draw_sheet(ax, mesh, bands, critical)
    _draw_wires(ax, mesh, floor=bands.levels[0])
    _label_axes(ax)
    ax.set(xlim=mesh.service[[0, -1]], ylim=mesh.recovery[[0, -1]], zlim=bands.levels[[0, -1]])
    _fill_figure(ax, case_title(ax, grid, name, critical))
    _draw_key(ax, bands, critical)
