"""What the two studies of the nomogram say, at the paper's parameters and at others."""

import json
from contextlib import contextmanager
from unittest import mock

import numpy as np
import pytest
from pytest import approx

from navrel import Study, plots
from support.helpers import ROOT, execute, rows


@pytest.fixture
def told(monkeypatch, tmp_path):
    """Run a study without drawing it; give its conclusions and its warnings."""

    @contextmanager
    def figure(self, name, caption, nrows=0, panels=0, **others):
        axes = np.empty(nrows or panels, dtype=object)
        axes.fill(mock.MagicMock())
        yield axes if axes.size else mock.Mock()

    monkeypatch.setattr(Study, "figure", figure)
    for name in set(plots.__all__) - {"tr", "plain", "typeset"}:
        monkeypatch.setattr(plots, name, mock.Mock())

    def run(study, **parameters):
        execute(study, tmp_path, samples=2000, **parameters)
        record = json.loads((tmp_path / study / "run.json").read_bytes())
        said = [sentence.replace("\xa0", " ") for sentence in record["conclusions"]]
        return said, " ".join(record["warnings"])

    return run


def test_the_papers_chart_is_judged_over_its_whole_range(told, tmp_path):
    conclusions, warnings = told("nomogram")
    assert "85.7 % of them, where the exact answer is 81.1 %: the chart rightly" in conclusions[0]
    assert "reads 0.857, and the exact Q is 0.811" in conclusions[1]
    assert "whole chart the linear fit errs by up to 0.138" in conclusions[3]
    assert "λ = 20, ν = 1, γ = 12, μ = 40 an hour, the chart reads 0.733" in conclusions[4]
    assert warnings == ""
    ledger = rows(tmp_path / "nomogram/ledger.csv")
    assert "mismatch" not in {row["verdict"] for row in ledger}
    assert len({row["finding"] for row in ledger if row["verdict"] == "erratum"}) == 4
    constants = list(rows(tmp_path / "nomogram/regressions.csv")[0].values())[1:4]
    assert -np.diff(np.float64(constants)) == approx([0.19, 0.33], abs=0.005)  # as a finding says
    (claim,) = [row for row in ledger if "depends on γ and not μ" in row["quantity"]]
    assert claim["verdict"] == "reproduced"
    assert "31 of the 42 points" in claim["note"]  # by differences; the table is by formula
    assert rows(tmp_path / "nomogram/elasticities.csv")[2]["service_leads"] == "31"


def test_a_wrongly_safe_reading_is_called_so(told):
    conclusions, _ = told("nomogram", arrival_rate=20, recovery_rate=12, service_rate=40)
    assert "wrongly says that the share reaches the target" in conclusions[0]


def test_impossible_readings_are_warned_of(told):
    _, warnings = told("nomogram", arrival_rate=10, recovery_rate=12)
    assert "no share is above 1" in warnings
    assert "outside the fitted range" not in warnings


def test_the_exact_chart_tells_its_answer_and_its_limits(told):
    conclusions, warnings = told("exact_chart")
    assert "serves 81.1 % of them, which reaches the target of 70 %" in conclusions[0]
    assert "whose requests cannot wait" in conclusions[1]
    assert (
        "At λ = 20, ν = 1, γ = 12, μ = 40 an hour it reads 0.733, where Q is 0.631"
        in conclusions[3]
    )
    assert warnings == ""
    conclusions, warnings = told("exact_chart", arrival_rate=5000, target=0.1)
    assert "is below the target of 10 %" in conclusions[0]
    assert "0.1 or more, 0 are wrongly safe" in conclusions[2]
    assert "off the A4 sheet in arrival_rate" in warnings


@pytest.mark.parametrize("study", ["nomogram", "exact_chart"])
def test_a_near_miss_is_not_rounded_onto_the_target(told, study):
    conclusions, _ = told(study, service_rate=83)  # Q = 830 / 1186.8
    assert "69.9 %" in conclusions[0]
    assert not set("λνγμQ") & set(conclusions[0])


def test_the_headline_example_is_wrongly_safe_by_the_printed_equation_too():
    ledger = rows(ROOT / "data/published/abramov2024.csv")
    printed = {row["quantity"]: row["printed"] for row in ledger if row["item"] == "Eq. 13"}
    point = {"arrival": 20, "failure": 1, "recovery": 12, "service": 40}
    reading = sum(float(printed[name]) * rate for name, rate in point.items())
    assert reading + abs(float(printed["intercept"])) == approx(0.731, abs=5e-4)
    assert "reads 0.73 at one of its own points" in (ROOT / "README.md").read_text("utf-8")
