"""What throughput, risk and bridge_team say, at the defaults and where wording could mislead."""

from types import SimpleNamespace
from unittest import mock

import pytest
from pytest import approx

from navrel import InputError
from support.helpers import execute, rows

SCENARIOS = (
    "scenario,arrival_rate,failure_rate,idle_failure_rate,"
    "service_min,service_max,recovery_min,recovery_max\n"
    "calm,2,0.5,0.1,20,80,1,6\nriver,40,5,1,40,160,2,12\n"
)
ACCIDENTS = "fleet,accident,convention,cause,vessels,reduction_rate\nferry,fire,SOLAS,crew,40,0.5\n"


@pytest.fixture
def lesson(tmp_path):
    """Run a study with empty figures. A parameter with line breaks is a table's text."""

    def run(study, **parameters):
        for name, value in parameters.items():
            if "\n" in str(value):
                parameters[name] = tmp_path / f"{name}.csv"
                parameters[name].write_text(value)
        with mock.patch("navrel.plots"):
            summary = execute(study, tmp_path, samples=100, **parameters)
        folder = tmp_path / study
        return SimpleNamespace(
            summary=summary,
            said=(folder / "conclusions.md").read_text("utf-8").replace("\xa0", " "),
            captions={row["name"]: row["caption"] for row in rows(folder / "contents.csv")},
            folder=folder,
        )

    return run


def test_throughput_never_rounds_onto_the_target_or_promises_a_missing_line(lesson):
    rates = {"arrival_rate": 40, "failure_rate": 5, "idle_failure_rate": 1}
    run = lesson("throughput", scenarios=SCENARIOS, target=0.68, **rates)
    assert "serves 67.96 % of them, which is below the critical level of 68 %" in run.said
    assert "never reaches 68 %, within their ranges of rates: river." in run.said
    assert "the officer would serve 82.2 %" in run.said
    assert "75.5 % if it gave up after 30 s" in run.said
    assert not [name for name, caption in run.captions.items() if "bold" in caption]
    assert "scenario river" in run.captions["fig04"]


def test_risk_gives_the_share_of_all_vessels_beside_that_of_the_preventable(lesson):
    run = lesson("risk")
    spared = sum(
        int(r["vessels"]) * float(r["reduction_rate"]) for r in rows(run.folder / "table3.csv")
    )
    assert round(spared) == 1920
    assert run.summary["accident_reduction"] == approx(100 * spared / 3366)
    assert run.summary["accident_reduction_of_all"] == approx(100 * spared / 4871)
    assert "39.4 % of all 4,871" in run.said
    assert "severity 9 or 10: Autopilot: rudder hard over" in run.said


def test_risk_ranks_a_sheet_without_detection_and_says_so(lesson):
    modes = "equipment,failure_mode,severity,likelihood\nLog,fouled,2,6\nAIS,off,5,3"
    run = lesson("risk", failure_modes=modes)
    assert run.summary["highest_rpn"] == 15
    assert "AIS: off. The sheet scores no detection" in run.said
    assert [row["detection"] for row in rows(run.folder / "fmeca.csv")] == ["", ""]


def test_risk_on_own_tables_names_ties_and_borrows_no_denominator(lesson):
    modes = "equipment,failure_mode,severity,likelihood,detection\nLog,fouled,2,6,1\nAIS,off,4,3,1"
    run = lesson("risk", failure_modes=modes, accidents=ACCIDENTS)
    assert "12, goes to AIS: off and Log: fouled" in run.said
    assert "4,871" not in run.said
    assert "Illustrative" not in run.said
    assert "accident_reduction_of_all" not in run.summary
    assert "20 % of all 100" in lesson("risk", accidents=ACCIDENTS, all_vessels=100).said
    with pytest.raises(InputError, match="all_vessels: 39 is below the table's 40"):
        lesson("risk", accidents=ACCIDENTS, all_vessels=39)


def test_a_waiting_place_saves_an_officer(lesson):
    run = lesson("bridge_team", scenarios=SCENARIOS, officers=1, waiting_places=1)
    assert run.summary["throughput"] == approx(0.822479725, abs=5e-10)
    assert "it takes 1 officer, with 1 waiting place and a mean patience of ∞ s" in run.said
    assert "0 waiting places, one officer would serve 68 %" in run.said
    assert "For the target it takes 2 officers" in run.said
    assert "waiting 16.1 s on average, or 70.4 s" in run.said
    assert "neither lower nor upper limits" in run.said


def test_the_gain_from_a_waiting_place_comes_with_its_wait(lesson):
    run = lesson("bridge_team", scenarios=SCENARIOS)
    assert "1 waiting place, one officer would serve 82.2 %, with a mean wait of 70.4 s" in run.said
    assert "a patience of 30 s, one officer would serve 75.5 %" in run.said


def test_above_the_ceiling_no_team_suffices(lesson):
    run = lesson("bridge_team", scenarios=SCENARIOS, officers=6, target=0.97)
    assert "no team of up to 50 suffices" in run.said
    assert "no team serves more than 96.97 %" in run.said
    assert "serves 97 %" not in run.said


def test_below_the_ceiling_a_larger_team_would_do(lesson):
    rates = {"arrival_rate": 1e7, "failure_rate": 0, "idle_failure_rate": 0}
    run = lesson("bridge_team", scenarios=SCENARIOS, **rates)
    assert "no team of up to 50 suffices" in run.said
    assert "no team serves more than 100 %" in run.said


def test_another_law_has_its_own_answer_and_leaves_the_papers(lesson):
    rates = {"arrival_rate": 40, "failure_rate": 5, "idle_failure_rate": 1, "target": 0.69}
    run = lesson("throughput", service_law="lognormal", service_shape=1.5, **rates)
    assert run.summary["throughput"] == approx(1920 / 2825)
    assert run.summary["throughput_any_law"] == approx(0.693339491, abs=5e-10)
    assert run.summary["throughput_fixed_service"] == approx(0.676827818, abs=5e-10)
    assert "68 % of them, which is below" in run.said
    assert "(lognormal) gives 69.3 %, and the worst, a fixed time, 67.7 %" in run.said
    with pytest.raises(InputError, match="service_shape is missing"):
        lesson("throughput", service_law="weibull")


def test_a_short_patience_brings_the_second_officer_back(lesson):
    team = {"scenarios": SCENARIOS, "officers": 1, "waiting_places": 1, "target": 0.75}
    run = lesson("bridge_team", patience=10 / 3600, **team)
    assert run.summary["throughput"] == approx(0.720051185, abs=5e-10)
    assert "it takes 2 officers, with 1 waiting place and a mean patience of 10 s" in run.said
    assert "30 s, one officer would serve 75.5 %. For the target it takes 1 officer" in run.said
    assert "mean patience: 10 s" in run.captions["waiting"]


def test_a_team_that_never_fails_is_simulated_without_an_alarm(lesson):
    sound = {"failure_rate": 0, "idle_failure_rate": 0}
    run = lesson("bridge_team", scenarios=SCENARIOS, officers=3, waiting_places=10, **sound)
    assert max(float(row["simulated"]) for row in rows(run.folder / "simulation.csv")) <= 1
    assert "disagrees" not in run.said
