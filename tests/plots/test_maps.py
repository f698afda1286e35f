"""Maps of Q and the criticality matrix show what they say."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from navrel import plots
from navrel.models.queue import Channel, throughput
from navrel.models.regression import scenario_grid
from navrel.models.risk import rank
from navrel.paths import DATA
from navrel.plots.finishing import finish
from navrel.plots.style import canvas
from support.audit import faults, lay_out

CASES = pd.read_csv(DATA / "inputs" / "scenarios_2023.csv", index_col="scenario")


@pytest.mark.parametrize("name", ["coastal (light)", "confined (heavy)"])
def test_a_contour_label_stands_on_its_own_line(name):
    case = CASES.loc[name]

    def q(service, recovery):
        rates = case.arrival_rate, service, recovery, case.failure_rate, case.idle_failure_rate
        return throughput(Channel(*rates))

    with canvas("journal", "column", 29) as figure:
        ax = figure.subplots()
        plots.contour(ax, scenario_grid(case, 31, 31), 0.7, name=name)
        lay_out(figure)
        _, lines = ax.collections
        assert len(ax.texts) >= 3
        for label in ax.texts:
            assert q(*label.get_position()) == approx(float(label.get_text()), abs=2e-3)
        bold = max(lines.get_linewidth()) > 1
        assert bold == (name == "coastal (light)")
        assert ax.get_title() == ""  # a journal's caption says it


def test_surfaces_on_one_scale_share_their_height_and_it_stops_at_one():
    limits = []
    for name in ("open sea (light)", "coastal (light)", "confined (heavy)"):
        with canvas("screen", "column") as figure:
            ax = figure.add_subplot(projection="3d")
            plots.surface(ax, scenario_grid(CASES.loc[name], 5, 5), 0.7, name=name, scale=[0.1, 1])
            assert name in ax.get_title()
            assert ("Bold line" in ax.get_title()) == (name == "coastal (light)")
            _, key = figure.axes
            assert key.get_xlim() == approx(ax.get_zlim())
            limits.append(ax.get_zlim())
    assert np.array(limits) == approx(np.array([[0.1, 1]] * 3))


@pytest.mark.parametrize("style", ["screen", "journal", "slides"])
@pytest.mark.parametrize(("size", "height"), [("column", 33), ("column", None), ("wide", None)])
def test_a_surface_keeps_its_labels_on_the_page_and_apart(style, size, height):
    name = "coastal (light)"
    with canvas(style, size, height) as figure:
        ax = figure.add_subplot(projection="3d")
        plots.surface(ax, scenario_grid(CASES.loc[name], 9, 9), 0.7, name=name)
        assert faults(figure) == []


def test_the_criticality_matrix_accounts_for_every_mode():
    scores = np.random.default_rng(0).integers(6, 11, (40, 3))
    ranked = rank(pd.DataFrame(scores, columns=["severity", "likelihood", "detection"]))
    with canvas("screen", "wide") as figure:
        ax = figure.subplots()
        plots.criticality_matrix(ax, ranked, list("abcde"))
        marks = [mark for text in ax.texts for mark in text.get_text().split()]
        finish(figure)
        key = [text.get_text() for text in figure.legends[0].texts]
    assert sum(int(mark) if mark[0] == "+" else 1 for mark in marks) == 40
    assert {mark for mark in marks if mark[0] != "+"} <= {entry.split(".")[0] for entry in key}
    assert key[0] == f"1. a ({ranked.severity[0]}, {ranked.likelihood[0]})"
