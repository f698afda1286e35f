"""A user's own axes come out as in matplotlib alone, given the same style sheet."""

import subprocess
import sys

import matplotlib as mpl
import matplotlib.style
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from pytest import approx

from navrel import InputError, plots
from navrel.models.nomogram import Nomogram
from navrel.models.regression import scenario_grid
from navrel.plots.finishing import clipped, drawn_lines
from navrel.plots.style import canvas
from navrel.plots.values import figure_values
from navrel.styles.stack import SIZES, stacked


def polar(figure):
    ax = figure.add_subplot(projection="polar")
    ax.set_theta_zero_location("N")
    ax.set_theta_direction(-1)
    ax.plot(np.radians([0, 90, 200]), [1, 2, 3], label="bearings")
    ax.bar([1, 2], [2, 1])


def three_dimensions(figure):
    figure.add_subplot(projection="3d").plot([0, 1], [0, 1], [2, 3])


def twin(figure):
    ax = figure.subplots()
    ax.plot([0, 1], [2, 3])
    ax.twinx().plot([0, 1], [50, 40])


def inset(figure):
    ax = figure.subplots()
    ax.plot([0, 1], [2, 3])
    ax.inset_axes((0.6, 0.1, 0.3, 0.3)).plot([0, 0.1], [2, 2.1])


def colour_bar(figure):
    figure.colorbar(figure.subplots().scatter([0, 1], [2, 3], c=[5, 6]))


def pixels(figure):
    FigureCanvasAgg(figure).draw()
    return np.array(figure.canvas.buffer_rgba())


@pytest.mark.parametrize(
    ("draw", "saved"),
    [
        (polar, []),
        (three_dimensions, []),
        (twin, [2, 3, 50, 40]),
        (inset, [2, 3]),
        (colour_bar, [2, 3]),
    ],
)
def test_saving_the_values_leaves_the_picture_as_matplotlib_draws_it(draw, saved):
    with canvas("screen", "column") as figure:
        settings = mpl.rcParams.copy()
        draw(figure)
        values = figure_values(figure)
        ours = pixels(figure)
    with mpl.rc_context(settings):
        stock = Figure(figsize=figure.get_size_inches(), layout="constrained")
        draw(stock)
        assert np.array_equal(ours, pixels(stock))
    assert list(values.get("y", [])) == saved


def test_a_polar_plot_has_its_bearings_outside_the_circle():
    with canvas("screen", "column") as figure:
        polar(figure)
        figure.draw_without_rendering()
        (ax,) = figure.axes
        centre = ax.bbox.get_points().mean(axis=0)
        corners = np.array([label.get_window_extent().corners() for label in ax.get_xticklabels()])
    assert len(corners) == 8
    assert np.linalg.norm(corners - centre, axis=2).min() > ax.bbox.width / 2


def test_a_users_settings_change_no_figure_and_are_given_back():
    with mpl.rc_context({"axes.facecolor": "red", "font.size": 30}):
        with canvas("screen", "column") as figure:
            assert figure.subplots().get_facecolor() == (1, 1, 1, 1)
        assert mpl.rcParams["axes.facecolor"] == "red"
        assert mpl.rcParams["font.size"] == 30


GRID = scenario_grid(
    {"arrival_rate": 20, "failure_rate": 1, "idle_failure_rate": 0.2}
    | {"service_min": 40, "service_max": 160, "recovery_min": 2, "recovery_max": 12},
    9,
    9,
)
CHART = Nomogram(
    {"intercept": 0.6, "arrival": -0.006, "failure": -0.02, "recovery": 0.015, "service": 0.002},
    {"arrival": (10, 40), "failure": (1, 5), "recovery": (2, 12), "service": (40, 160)},
)
DRAWINGS = {
    "surface": lambda ax, **look: plots.surface(ax, GRID, 0.7, **look),
    "contour": lambda ax, **look: plots.contour(ax, GRID, 0.7, **look),
    "curves": lambda ax, **look: plots.curves(
        ax, [0, 1], {"a": [1, 2]}, "x", "y", legend=True, **look
    ),
    "bars": lambda ax, **look: plots.bars(ax, "AB", {"a": [1, 2], "b": [2, 1]}, "x", **look),
    "residuals": lambda ax, **look: plots.residual_map(
        ax, GRID, GRID.throughput - 0.7, 0.2, **look
    ),
    "nomogram": lambda ax: plots.NomogramChart(ax, CHART, 0.7),
    "graph": lambda ax: plots.channel_graph(ax, idle_failures=True),
}


@pytest.mark.parametrize("name", DRAWINGS)
def test_a_plot_stays_in_its_half_of_a_users_figure(name):
    figure = Figure(figsize=(10, 4.5), layout="constrained")
    FigureCanvasAgg(figure)
    ax = figure.add_subplot(121, projection="3d" if name == "surface" else None)
    neighbour = figure.add_subplot(122, xticks=[], yticks=[])
    DRAWINGS[name](ax)
    lines = drawn_lines(figure)
    assert (tuple(figure.get_size_inches()), figure.legends, figure.texts) == ((10, 4.5), [], [])
    assert list(clipped(figure, lines, slack=1)) == []
    assert max(line.outline.vertices[:, 0].max() for line in lines) < neighbour.bbox.x0
    assert ax.bbox.x1 < neighbour.bbox.x0


@pytest.mark.parametrize("name", ["surface", "contour", "curves", "bars", "residuals"])
def test_keywords_are_passed_on(name):
    ax = Figure().add_subplot(projection="3d" if name == "surface" else None)
    DRAWINGS[name](ax, alpha=0.37)
    assert any(child.get_alpha() == 0.37 for child in ax.get_children())


@pytest.mark.parametrize("names", [["screen"], ["journal"], ["slides"], ["journal", "serif"]])
def test_a_plain_script_gets_the_style_of_a_study(names):
    keys = [*SIZES, "axes.grid", "mathtext.fontset"]
    with canvas(names, "column"):
        ours = mpl.rcParams.copy()
    with matplotlib.style.context([f"navrel.styles.{name}" for name in names], after_reset=True):
        assert {key: mpl.rcParams[key] for key in keys} == approx({key: ours[key] for key in keys})
        plain, own = (each["axes.prop_cycle"].by_key() for each in (mpl.rcParams, ours))
    assert plain["linestyle"] == own["linestyle"]
    assert len(set(map(str, plain["linestyle"]))) == 8


def test_sheets_are_judged_once_they_are_stacked():
    with canvas([{"text.usetex": "True"}, {"text.usetex": "False"}], "column"):
        assert not mpl.rcParams["text.usetex"]
    with pytest.raises(InputError, match="without LaTeX"):
        stacked([{"text.usetex": "True"}])
    with pytest.raises(InputError, match="neither a line nor a marker"):
        stacked([{"axes.prop_cycle": "cycler(linestyle=['none'])"}])
    with canvas([{"axes.prop_cycle": "cycler(marker=['s'], ls=['none'])"}], "column") as figure:
        DRAWINGS["curves"](figure.subplots())
        assert figure.axes[0].lines[0].get_marker() == "s"


def test_importing_plots_loads_no_solver():
    code = "import sys; from navrel.plots import curves; sys.exit('navrel.models' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
