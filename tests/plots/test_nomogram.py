"""Use the drawn chart as a person with a ruler would: by its lines and its printed scale alone."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import minimize

from navrel import InputError
from navrel.models.nomogram import Nomogram
from navrel.models.regression import fit_linear, fit_quadratic, scenario_grid
from navrel.plots import NomogramChart, tr
from navrel.plots.style import canvas
from support.audit import faults
from support.helpers import ROOT
from support.ruler import ACROSS, Page, read_linear, straight

CASES = pd.read_csv(ROOT / "data/inputs/scenarios_2024.csv")
POINTS = pd.concat([scenario_grid(case, 7, 6) for _, case in CASES.iterrows()], ignore_index=True)
RANGES = {"arrival": (10, 40), "failure": (1, 5), "recovery": (2, 12), "service": (40, 160)}
MODEL = Nomogram(fit_linear(POINTS).coefficients, RANGES)
EXAMPLE = {"arrival": 30, "failure": 1, "recovery": 10, "service": 160}
LEFT, UP, RIGHT, DOWN = [-1, 0], [0, 1], [1, 0], [0, -1]


def regression(point):
    terms = np.column_stack([np.ones(len(POINTS)), POINTS[list(RANGES)]])
    return np.linalg.lstsq(terms, POINTS.throughput)[0] @ [1, *(point[name] for name in RANGES)]


@pytest.mark.parametrize(
    ("style", "size"), [("screen", "wide"), ("journal", "wide"), ("screen", "a4")]
)
def test_following_the_lines_arrives_at_the_regression(style, size):
    with canvas(style, size, 48) as figure:
        ax = figure.subplots()
        fine = size == "a4"
        NomogramChart(ax, MODEL, 0.7, fine, title="a\nb", notes=["c"] * 4 * fine).path(EXAMPLE)
        page = Page(ax)
    values = np.transpose(list(product((10, 23, 40), (1, 3.3, 5), (2, 7, 12), (40, 115, 160))))
    points = dict(zip(RANGES, values))
    true = [regression(dict(zip(RANGES, point))) for point in values.T]
    assert read_linear(page, points) == approx(true, abs=1e-9)
    assert page.legs() == page.arrows() == [LEFT, UP, RIGHT, DOWN]
    (path,) = page.lines("path")
    assert straight(path[-1, 0], *page.scale("Q", ACROSS)[::-1]) == approx(0.857, abs=5e-4)
    assert [len(page.labels(f"{name} label")) for name in RANGES] == [7, 5, 6, 7]
    if fine:
        assert figure.get_size_inches() * 25.4 == approx([210, 297])
        assert any(text.get_text().startswith("A request is") for text in ax.texts)
        for slips in product((-0.25, 0.25), repeat=4):  # millimetres
            assert read_linear(page, points, slips) == approx(true, abs=0.01)


def test_the_steps_are_numbered_the_way_the_arrows_run():
    with canvas("screen", "wide") as figure:
        ax = figure.subplots()
        NomogramChart(ax, MODEL, 0.7).path(EXAMPLE, backward=True)
        page = Page(ax)
    ways = {"left": LEFT, "up": UP, "right,": RIGHT, "down": DOWN}
    assert [ways[step.split()[1]] for step in page.steps()[1:]] == page.arrows()
    assert page.arrows() == [UP, LEFT, DOWN, RIGHT]


def test_the_survey_finds_the_largest_error_of_the_whole_chart():
    def excess(rates):
        lam, nu, gamma, mu = rates
        exact = mu * gamma / ((mu + nu) * (gamma + nu / 5) + lam * (gamma + nu))
        return MODEL.read(dict(zip(RANGES, rates))) - exact

    starts = list(product(*RANGES.values()))
    peaks = [minimize(lambda r: -abs(excess(r)), x, bounds=RANGES.values()).fun for x in starts]
    survey = MODEL.survey()
    assert (survey.linear - survey.exact).abs().max() == approx(-min(peaks), abs=1e-4)
    assert -min(peaks) == approx(0.138, abs=5e-4)


def test_the_four_examples():
    assert regression(EXAMPLE | {"arrival": MODEL.solve("arrival", EXAMPLE, 0.8)}) == approx(0.8)
    assert [regression(pair) for pair in MODEL.pairs(EXAMPLE, 0.7)] == approx([0.7] * 5)
    assert MODEL.pairs({"arrival": 40, "failure": 5}, 0.7) == []
    corners = [regression(dict(zip(RANGES, values))) for values in product(*RANGES.values())]
    assert [MODEL.read(corner) for corner in MODEL.extremes(RANGES)] == approx(
        [min(corners), max(corners)]
    )


@pytest.mark.parametrize("wide", RANGES)
def test_scales_stay_readable_when_one_range_dwarfs_the_others(wide):
    with canvas("journal", "wide", 48) as figure:
        NomogramChart(
            figure.subplots(),
            Nomogram(MODEL.coefficients, dict.fromkeys(RANGES, (1, 2)) | {wide: (1, 1000)}),
            0.7,
        )
        assert faults(figure) == []


def test_fits_recover_known_coefficients_and_refuse_a_singular_design():
    grid = scenario_grid(CASES.iloc[0], 7, 6).assign(recovery=lambda g: g.recovery * 1e-9)
    grid["throughput"] = 0.1 + 2e7 * grid.recovery - 1e-5 * grid.service**2
    assert fit_quadratic(grid).coefficients[
        ["intercept", "recovery", "service2"]
    ].tolist() == approx([0.1, 2e7, -1e-5])
    with pytest.raises(InputError, match="vary independently"):
        fit_linear(POINTS[POINTS.failure == 1])


def test_steps_without_a_path_still_run_backward_and_a_band_may_be_partly_possible():
    with canvas("screen", "wide") as figure:
        ax = figure.subplots()
        chart = NomogramChart(ax, MODEL, 0.9)
        chart.path(None, backward=True)
        assert Page(ax).steps()[0].startswith("Start at the wanted share")
        chart.band(EXAMPLE, EXAMPLE | {"arrival": 10, "recovery": 12})
        assert any(text.get_text().endswith("1.013, one end of it impossible") for text in ax.texts)


def test_a_narrow_chart_breaks_its_steps_and_sets_a_titles_mathematics():
    title = tr("The share $P_a$ on the {ship}, and other words that run past the edge", ship="$5")
    with canvas("screen,serif", "wide", millimetres=140) as figure:
        ax = figure.subplots()
        NomogramChart(ax, MODEL, 0.7, title=title).meeting([EXAMPLE])
        assert faults(figure) == []
        assert ax.texts[0].get_text().startswith(r"The share $P_a$ on the \$5,")


def test_a_chart_that_cannot_fit_names_the_width_that_it_needs():
    refusal = pytest.raises(InputError, match="at least 63 mm")
    with refusal, canvas("journal", "wide", millimetres=62) as figure:
        NomogramChart(figure.subplots(), MODEL, 0.7)
    with canvas("journal", "wide", millimetres=63) as figure:
        NomogramChart(figure.subplots(), MODEL, 0.7).path(EXAMPLE)
