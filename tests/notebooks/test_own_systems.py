"""The papers' studies, for a system of one's own."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, stats

from navrel import InputError
from navrel.models.backup import BackedUp, Series
from navrel.simulation import simulate_ageing
from support.helpers import execute, rows

SCENARIOS = """scenario,arrival_rate,failure_rate,idle_failure_rate,service_min,service_max,recovery_min,recovery_max
River by day,15,0.8,0.4,60,200,4,20
River by night,15,2.5,1.25,60,200,4,20
Strait,55,0.8,0.4,50,180,3,15
"""  # noqa: E501
POINT = {"arrival_rate": 35, "failure_rate": 2, "recovery_rate": 10, "service_rate": 125}
Q = 125 * 10 / ((125 + 2) * (10 + 1) + 35 * (10 + 2))  # Eq. 9, with ν′ = ν/2


@pytest.fixture
def table(tmp_path):
    def write(text, name="table.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


def test_the_charts_follow_the_users_ratio_and_names(table, tmp_path):
    path = table(SCENARIOS)
    found = execute("nomogram", tmp_path, scenarios=path, samples=20_000, **POINT)
    assert found["throughput_exact"] == approx(Q)
    assert execute("exact_chart", chart_scenarios=path, samples=100, **POINT)[
        "throughput"
    ] == approx(Q)
    assert json.loads((tmp_path / "nomogram/run.json").read_bytes())["unconfirmed"] == []
    assert "eq_9" in rows(tmp_path / "nomogram/regressions.csv")[0]
    written = (tmp_path / "nomogram/regressions.tex").read_text("utf-8")
    assert "Eq." not in written + (tmp_path / "nomogram/contents.csv").read_text("utf-8")


def test_scenarios_with_no_one_ratio_need_the_parameter(table):
    path = table(SCENARIOS.replace("1.25", "0.1"))
    with pytest.raises(InputError, match="parameter idle_ratio"):
        execute("nomogram", scenarios=path)
    found = execute("nomogram", scenarios=path, idle_ratio=0.5, samples=100, **POINT)
    assert found["throughput_exact"] == approx(Q)


def test_an_unlike_back_up_has_the_closed_form_of_two_exponential_lives(table):
    master, spare = table("subsystem,rate_1\nA,0.45"), table("subsystem,rate_1\nB,0.9", "b.csv")
    found = execute("backup", subsystems=master, backup_subsystems=spare, samples=1000)
    assert found["mean_life"] == approx(1 / 0.45 + 1 / 0.9 - 1 / 1.35)
    failed = [1 - math.exp(-rate * found["time_to_level"]) for rate in (0.45, 0.9)]
    assert math.prod(failed) == approx(0.2)


@pytest.mark.parametrize("shapes", [(2, 2), (0.4, 1), (1, 12), (0.7, 3.5)])
@pytest.mark.parametrize("backups", [0, 1, 40])
def test_ageing_agrees_with_scipy_and_with_simulation(shapes, backups):
    rates = 0.3, 0.1
    laws = [
        stats.weibull_min(k, scale=1 / (r * stats.weibull_min.mean(k)))
        for r, k in zip(rates, shapes)
    ]

    def reliability(time):
        return 1 - (1 - laws[0].sf(time) * laws[1].sf(time)) * laws[0].cdf(time) ** backups

    system = BackedUp(Series(rates, shapes), Series(rates[:1], shapes[:1]))
    mean = system.mean_life(backups)
    assert mean == approx(integrate.quad(reliability, 0, math.inf, limit=500)[0], rel=1e-7)
    assert reliability(system.time_to_level(0.8, backups)) == approx(0.8)
    master, spare = ([[0.3], [0.1]], shapes), ([[0.3]], shapes[:1])
    lives, _ = simulate_ageing(master, spare, backups, [1], samples=20_000, seed=1)
    assert abs(lives.value[0] - mean) < 4 * system.sd_life(backups) / math.sqrt(20_000)


@pytest.mark.parametrize(
    ("parts", "states", "spare_parts"), [(4, 3, 0), (1, 3, 2), (2, 1, 5), (3, 5, 1)]
)
def test_ageing_is_confirmed_for_any_numbers_of_parts_and_states(
    table, tmp_path, parts, states, spare_parts
):
    rng = np.random.default_rng(parts)

    def subsystems(count, name):
        rates = rng.uniform(0.02, 0.3, (count, states)).cumsum(axis=1)
        frame = pd.DataFrame(rates, columns=[f"rate_{u + 1}" for u in range(states)])
        frame = frame.assign(shape=rng.uniform(0.6, 4, count)).rename(index="part {}".format)
        return table(frame.to_csv(index_label="subsystem"), name)

    given = {"subsystems": subsystems(parts, "master.csv"), "critical_state": states}
    if spare_parts:
        given["backup_subsystems"] = subsystems(spare_parts, "spare.csv")
    execute("backup", tmp_path, backups=2, samples=5000, **given)
    assert json.loads((tmp_path / "backup/run.json").read_bytes())["unconfirmed"] == []
    simulated = [row["simulation"] for row in rows(tmp_path / "backup/simulation.csv")]
    assert simulated.count("Mean life") == states


def test_a_log_with_wear_out_goes_through_life_data_into_backup(table, tmp_path):
    lives = stats.weibull_min(3, scale=20_000)
    log = "".join(
        f"Seal,{hours:.0f},yes\n" for hours in lives.ppf([n / 200 + 0.0025 for n in range(200)])
    )
    execute("life_data", tmp_path, failure_log=table(f"equipment,hours,failed\n{log}"), samples=100)
    found = execute(
        "backup", subsystems=tmp_path / "life_data/for_backup.csv", backups=0, samples=1000
    )
    assert (found["mean_life"], found["sd_life"]) == approx(
        (lives.mean() / 8760, lives.std() / 8760), rel=0.01
    )


def test_elements_have_their_names_and_the_verdicts_stay(tmp_path):
    execute("duplication", tmp_path, names="Gyro; Radar, X; AIS; 007; Log", samples=100)
    folder = tmp_path / "duplication"
    assert [row["element"] for row in rows(folder / "example.csv")][1:4] == [
        "Radar, X",
        "AIS",
        "007",
    ]
    assert "AIS and 007" in (folder / "conclusions.md").read_text("utf-8")
    assert "mismatch" not in {row["verdict"] for row in rows(folder / "ledger.csv")}
