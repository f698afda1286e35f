"""The exact chart: its algebra, and its ink as a person with a ruler follows it."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from navrel import InputError
from navrel.models.exact import ExactNomogram, fit_reciprocal
from navrel.models.regression import scenario_grid
from navrel.outputs.results import Results
from navrel.plots import ExactChart
from navrel.plots.style import canvas
from support.audit import faults
from support.helpers import ROOT, execute
from support.ruler import ACROSS, Page, read_exact, shown, straight

RANGES = {"arrival": (10, 40), "failure": (1, 5), "recovery": (2, 12), "service": (40, 160)}


def eq8(point):
    lam, nu, gamma, mu = (point[name] for name in RANGES)
    return mu * gamma / ((mu + nu) * (gamma + nu / 5) + lam * (gamma + nu))


def scattered(ranges, count):
    """Return random points; about half lie on a face, an edge or a corner of the ranges."""
    rng = np.random.default_rng(1)
    shares = np.clip(rng.uniform(-0.1, 1.1, (4, count)), 0, 1)
    shares[:, :16] = np.transpose(list(product((0, 1), repeat=4)))
    return {name: low + (high - low) * s for (name, (low, high)), s in zip(ranges.items(), shares)}


@pytest.fixture(scope="module")
def sheet():
    """The A4 sheet that the study itself draws."""
    figures = {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Results, "add_figure", lambda _, name, c, f, o: figures.update({name: f}))
        execute("exact_chart", arrival_rate=23, failure_rate=3.3, recovery_rate=7, samples=1000)
    return Page(figures["exact_a4"].axes[0])


def test_the_steps_give_the_papers_formula_at_any_rates():
    for rates in 10 ** np.random.default_rng(0).uniform(-9, 9, (100, 4)):
        point = dict(zip(RANGES, rates))
        assert ExactNomogram().steps(point).throughput == approx(eq8(point), rel=1e-12, abs=0)
    with pytest.raises(InputError, match="recovery must be"):
        ExactNomogram().steps(point | {"recovery": 0})


def test_a_ruler_on_the_sheet_gives_q_within_a_hundredth(sheet):
    assert sheet.ax.figure.get_size_inches() * 25.4 == approx([210, 297])
    points = scattered(RANGES, 10_000)
    true = eq8(points)

    def worst(slips):
        return np.abs(read_exact(sheet, points, slips) - true).max()

    assert worst(np.zeros(7)) < 0.002  # the eye's straight line between neighbours, alone
    # The way in which a slip at each mark raises Q.
    plain = read_exact(sheet, points)
    effects = np.array([read_exact(sheet, points, 0.1 * slip) - plain for slip in np.eye(7)])
    assert np.abs(effects).max() < 0.00105  # a millimetre is worth about 0.01 at most
    for way in (np.sign(effects), -np.sign(effects)):
        assert worst(0.2 * way) < 0.01
        assert worst(0.25 * way * np.c_[[0, 0, 1, 1, 1, 1, 1]]) < 0.01  # r found by division
    assert worst(np.random.default_rng(2).uniform(-0.25, 0.25, (7, 10_000))) < 0.01


def test_the_sheet_teaches_its_own_use(sheet):
    text = " ".join(shown(each) for each in sheet.ax.texts)
    for words in (
        "A request is",
        "arrival rate:",
        "failure rate:",
        "recovery rate:",
        "service rate:",
    ):
        assert words in text
    moves = [
        "Find r",
        "down to the line of r",
        "right to",
        "down to the line of the service",
        "left to",
    ]
    assert [move in step for move, step in zip(moves, sheet.steps(), strict=True)] == [True] * 5
    down, right, left = [0, -1], [1, 0], [-1, 0]
    assert sheet.legs() == [down, right, down, left, down]
    assert sheet.arrows() == sheet.legs() + sheet.legs("aid path")
    (path,) = sheet.lines("path")
    worked = {"arrival": 23, "failure": 3.3, "recovery": 7, "service": 160}
    assert straight(path[-1, 0], *sheet.scale("Q", ACROSS)[::-1]) == approx(eq8(worked))
    assert "Thin lines divide the gaps between labelled ones evenly" in text
    assert sheet.family("service")[0] == approx(np.arange(40, 161, 5))
    assert sheet.family("recovery")[0][::-1] == approx(np.arange(2, 12.1, 0.5))
    assert sheet.family("first r")[0][::-1] == approx([*np.arange(10) / 10, *np.arange(4, 11) / 4])


@pytest.mark.parametrize(
    ("style", "rates"),
    [
        ("screen", (40, 5, 2, 40)),
        ("slides", (400, 50, 0.2, 1600)),
        ("journal", (1, 0, 120, 4)),
    ],
)
def test_a_widened_chart_is_legible_and_true(style, rates):
    point = dict(zip(RANGES, rates))
    model = ExactNomogram().including(point)
    assert model.outside(point) == []
    with canvas(style, "wide") as figure:
        ax = figure.subplots()
        ExactChart(ax, model, 0.7, title="A title").path(point)
        assert faults(figure) == []
        page = Page(ax)
        (path,) = page.lines("path")
        assert straight(path[-1, 0], *page.scale("Q", ACROSS)[::-1]) == approx(eq8(point))


@pytest.mark.parametrize("ratio", [0, 0.5, 1, 3])
def test_a_chart_for_any_ratio_of_idle_failures_stays_on_its_page_and_is_true(ratio):
    point = {"arrival": 30, "failure": 2, "recovery": 10, "service": 125}
    with canvas("screen", "a4") as figure:
        ax = figure.subplots()
        ExactChart(ax, ExactNomogram(idle_ratio=ratio), 0.7, fine=True).path(point)
        assert faults(figure) == []
        page = Page(ax)
        (path,) = page.lines("path")
        true = 125 * 10 / (127 * (10 + 2 * ratio) + 30 * 12)
        assert straight(path[-1, 0], *page.scale("Q", ACROSS)[::-1]) == approx(true)
        assert ratio == 0 or len(page.family("second r")[0]) > 10
        for line in ax.lines:
            inside = ax.transAxes.inverted().transform(
                line.get_transform().transform(line.get_xydata())
            )
            assert np.nanmax(np.abs(inside - 0.5)) <= 0.5


def test_a_point_far_off_the_chart_gets_its_value_and_no_path():
    point = {"arrival": 0, "failure": 1, "recovery": 10, "service": 160}
    assert ExactNomogram().including(point).ranges == RANGES
    with canvas("screen", "wide") as figure:
        ax = figure.subplots()
        ExactChart(ax, ExactNomogram(), 0.7).path(point)
    assert not [line for line in ax.lines if line.get_gid() == "path"]
    assert f"Off the chart; by formula Q = {eq8(point):.3f}" in map(shown, ax.texts)


@pytest.mark.parametrize("unit", [1, 1e-9])
def test_four_terms_fit_every_scenario_without_error(unit):
    cases = pd.read_csv(ROOT / "data/inputs/scenarios_2023.csv", index_col=0) * unit
    cases.loc["no rule for ν′"] = np.array([7, 3, 2.5, 10, 500, 1, 9]) * unit
    for _, case in cases.iterrows():
        grid = scenario_grid(case, 7, 6)
        fit, (lam, nu, idle) = fit_reciprocal(grid), case.iloc[:3]
        expected = [1, lam + nu, idle, nu * (lam + idle)]
        assert fit.coefficients.tolist() == approx(expected, rel=1e-9, abs=0)
        assert (1 / fit.fitted).tolist() == approx(grid.throughput.tolist(), abs=1e-13)
