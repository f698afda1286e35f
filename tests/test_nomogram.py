"""Use the drawn chart as a person with a ruler would: by its lines and its printed scale alone."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from audit import faults
from helpers import ROOT
from pytest import approx

from navrel import InputError
from navrel.models.nomogram import Nomogram
from navrel.models.regression import fit_linear, fit_quadratic, scenario_grid
from navrel.outputs.figures import settle
from navrel.plots import NomogramChart
from navrel.plots._style import canvas

CASES = pd.read_csv(ROOT / "data/inputs/scenarios_2024.csv")
POINTS = pd.concat([scenario_grid(case, 7, 6) for _, case in CASES.iterrows()], ignore_index=True)
RANGES = {"arrival": (10, 40), "failure": (1, 5), "recovery": (2, 12), "service": (40, 160)}
MODEL = Nomogram(fit_linear(POINTS).coefficients, RANGES)
EXAMPLE = {"arrival": 30, "failure": 1, "recovery": 10, "service": 160}


def regression(point):
    terms = np.column_stack([np.ones(len(POINTS)), POINTS[list(RANGES)]])
    return np.linalg.lstsq(terms, POINTS.throughput)[0] @ [1, *(point[name] for name in RANGES)]


class Paper:
    """The chart in millimetres on the page."""

    def __init__(self, ax):
        settle(ax.figure)
        self.mm = lambda xy: ax.transData.transform(xy) * 25.4 / ax.figure.dpi
        self.lines = {name: {} for name in RANGES}
        for line in ax.lines:
            if "=" in (line.get_gid() or ""):
                name, value = line.get_gid().split("=")
                self.lines[name][float(value)] = self.mm(line.get_xydata())
        marks = [
            (self.mm(t.get_position())[0], float(t.get_text()))
            for t in ax.texts
            if t.get_gid() == "Q"
        ]
        self.scale = np.polyfit(*np.transpose(marks), 1)
        self.labels = [
            (t.get_text(), self.mm(t.get_position())) for t in ax.texts if " = " in t.get_text()
        ]

    def meet(self, name, value, position, along):
        """Return where a ruler at `position` meets the line of `value`, between drawn lines."""
        levels = sorted(self.lines[name])
        ends = [self.lines[name][level] for level in levels]
        return np.interp(
            value,
            levels,
            [np.polyval(np.polyfit(e[:, along], e[:, 1 - along], 1), position) for e in ends],
        )

    def read(self, point, slips=(0, 0, 0, 0)):
        position = self.meet("arrival", point["arrival"], 0, 0) + slips[0]
        for name, along, slip in zip(list(RANGES)[1:], (1, 0, 1), slips[1:]):
            position = self.meet(name, point[name], position, along) + slip
        return np.polyval(self.scale, position)


@pytest.mark.parametrize(
    ("style", "size"), [("screen", "wide"), ("journal", "wide"), ("screen", "a4")]
)
def test_following_the_lines_arrives_at_the_regression(style, size):
    with canvas(style, size, 48) as figure:
        ax = figure.subplots()
        NomogramChart(ax, MODEL, 0.7, fine=size == "a4").path(EXAMPLE)
        paper = Paper(ax)
    for values in product((10, 23, 40), (1, 3.3, 5), (2, 7, 12), (40, 115, 160)):
        point = dict(zip(RANGES, values))
        assert paper.read(point) == approx(regression(point), abs=1e-9)
    (path,) = [paper.mm(line.get_xydata()) for line in ax.lines if line.get_gid() == "path"]
    assert np.sign(np.diff(path, axis=0).round(6)).tolist() == [[-1, 0], [0, 1], [1, 0], [0, -1]]
    assert np.polyval(paper.scale, path[-1, 0]) == approx(0.857, abs=5e-4)
    assert len(paper.labels) == 7 + 5 + 6 + 7
    for text, place in paper.labels:  # each label stands at the end of its own line
        name = dict(zip("λνγμ", RANGES))[text[0]]
        nearest = min(
            paper.lines[name], key=lambda v, n=name, p=place: np.hypot(*(paper.lines[n][v][1] - p))
        )
        assert nearest == float(text[4:])


def test_a_ruler_on_the_a4_sheet_gives_q_within_a_hundredth():
    with canvas("screen", "a4") as figure:
        ax = figure.subplots()
        NomogramChart(ax, MODEL, 0.7, fine=True)
        ax.set_title("\n" * 3)  # the room that the sheet's heading and notes take
        figure.supxlabel("x\n" * 3)
        paper = Paper(ax)
    assert figure.get_size_inches() * 25.4 == approx([210, 297])
    worst = max(
        abs(paper.read(EXAMPLE, slips) - regression(EXAMPLE))
        for slips in product((-0.25, 0.25), repeat=4)
    )
    assert worst < 0.01  # with every step a quarter of a millimetre off, all the same way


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
