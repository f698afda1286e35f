"""A user's own axes come out as in matplotlib alone, given the same style sheet."""

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from navrel.plots.framing import canvas, figure_values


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
