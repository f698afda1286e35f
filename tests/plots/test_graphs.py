"""State graphs and regions: what their colours say, and that they stay legible as they grow."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from navrel import plots
from navrel.models.standby import Standby
from navrel.plots.style import canvas
from navrel.plots.values import figure_values
from support.audit import drawn_text, faults


def boxes(ax):
    return {text.get_text(): text.get_bbox_patch() for text in ax.texts if text.zorder == 3}


@pytest.mark.parametrize("style", ["screen", "journal"])
def test_a_failed_state_is_not_green_and_stands_out_in_grey(style):
    with canvas(style, "column", 17) as figure:
        plots.channel_graph(figure.subplots(), idle_failures=True)
        idle, _, failed = boxes(figure.axes[0]).values()
        red, green, blue = to_rgb(failed.get_facecolor())
        assert red >= green >= blue
        assert np.mean(to_rgb(idle.get_facecolor())) - np.mean([red, green, blue]) > 0.2
        assert failed.get_linewidth() > 2 * idle.get_linewidth()
        shown = {text for text, *_ in drawn_text(figure)}
        assert {"failed state", "$ν$′: failure rate while idle", "$μ$: service rate"} <= shown


def test_a_marked_state_is_shaded_but_not_called_failed():
    with canvas("screen", "column") as figure:
        ax = figure.subplots()
        plots.state_graph(ax, {"a": (0, 0), "b": (1, 0)}, [("a", "b", "λ")], ["b"], 0.3)
        assert len({box.get_facecolor() for box in boxes(ax).values()}) == 2
        assert not figure.legends


def test_a_move_from_a_state_to_itself_is_a_loop_clear_of_the_box():
    with canvas("screen", "column") as figure:
        ax = figure.subplots()
        moves = [("up", "up", "0.9"), ("up", "down", "0.1"), ("down", "down", "1")]
        plots.state_graph(ax, {"up": (0, 1), "down": (0, 0)}, moves)
        assert faults(figure) == []
        up, down = (box.get_window_extent() for box in boxes(ax).values())
        over, _, under = (t.arrow_patch.get_window_extent() for t in ax.texts if t.zorder == 4)
        high, _, low = (text.get_window_extent() for text in ax.texts if text.zorder == 5)
        assert low.y1 < under.y0 < under.y1 <= down.y0 + 1
        assert up.y1 - 1 <= over.y0 < over.y1 < high.y0
        assert min(over.height, under.height) > up.height / 2


def test_opposite_arrows_run_from_box_to_box_under_their_own_labels():
    with canvas("screen", "column") as figure:
        ax = figure.subplots()
        plots.state_graph(ax, {"a": (0, 0), "b": (1, 0)}, [("a", "b", "λ"), ("b", "a", "μ")])
        assert faults(figure) == []
        a, b = (box.get_window_extent() for box in boxes(ax).values())
        there, back = (t.arrow_patch.get_window_extent() for t in ax.texts if t.zorder == 4)
        over, under = (text.get_window_extent() for text in ax.texts if text.zorder == 5)
    for arrow in (there, back):
        assert a.x1 < arrow.x0 < a.x1 + a.width / 2
        assert b.x0 - b.width / 2 < arrow.x1 < b.x0
    assert over.overlaps(there) and not over.overlaps(back)
    assert under.overlaps(back) and not under.overlaps(there)


@pytest.mark.parametrize(("switch", "cause", "states"), [(1, 0, 10), (0.9, 0.1, 18)])
def test_the_graph_grows_to_hold_eight_backups(switch, cause, states):
    with canvas("screen", "wide", 10) as figure:
        ax = figure.subplots()
        plots.standby_graph(ax, Standby(0.45, 8, 1, 12, 1, switch, cause))
        assert faults(figure) == []
        extents = [box.get_window_extent() for box in boxes(ax).values()]
        assert len(extents) == states
        assert not any(one.overlaps(other) for one, other in combinations(extents, 2))


def test_a_region_is_saved_as_its_stretches():
    mask = np.array([[1, 0], [0, 1], [1, 1]], dtype=bool)
    with canvas("screen", "column") as figure:
        plots.regions(figure.subplots(), [1, 2], [10, 20, 30], {"in": mask})
        saved = figure_values(figure).values.tolist()
    assert saved == [["in", 1, 10, 10], ["in", 1, 30, 30], ["in", 2, 20, 30]]


@pytest.mark.parametrize("apart", [0, 0.01])
def test_states_that_share_a_place_are_still_drawn(apart):
    with canvas("screen", "column") as figure:
        ax = figure.subplots()
        states = {"a": (0, 0), "b": (apart, 0), "c": (1, 1)}
        plots.state_graph(ax, states, [("a", "b", "λ"), ("b", "a", "μ")])
        assert {"a", "b", "λ", "μ"} <= {text for text, *_ in drawn_text(figure)}
